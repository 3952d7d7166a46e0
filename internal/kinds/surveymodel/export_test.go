package surveymodel

var MeanRatio = meanRatio
