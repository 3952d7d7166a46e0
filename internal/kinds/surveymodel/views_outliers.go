package surveymodel

import (
	"context"
	"fmt"

	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

var shapeTitles = map[survey.Shape]string{
	survey.Additive:   "Additive outlier",
	survey.Temporary:  "Temporary change",
	survey.LevelShift: "Level shift",
}

func (r *run) outlierView() {
	r.View(kind.Page{
		ID: "outliers", Group: "Outliers", Title: "Outliers",
		Help: "The t-value that an outlier of each type would have in each period. " +
			"One shock raises its neighbours too, so follow the suggestions.",
	}, r.outlierContent)
}

func (r *run) outlierContent(context.Context) (report.Content, error) {
	all, err := r.model.Shocks(r.fit.Values)
	if err != nil {
		return report.Content{}, err
	}
	limit := r.outlierLimit()
	chart := &report.Chart{
		Title: r.Report.Name + ": search for outliers",
		Units: fmt.Sprintf("t-value. Beyond the dashed lines at ±%g, an outlier is suggested", limit),
	}
	for _, shocks := range all {
		title := shapeTitles[shocks.Shape]
		if shocks.Auxiliary {
			title += ", auxiliary"
		}
		chart.Panels = append(chart.Panels, report.Panel{
			Title: title, Rules: []float64{-limit, 0, limit},
			Lines: []report.Line{{Name: "t-value", Series: shocks.Series, Mark: report.Bars, Role: report.Main}},
		})
	}
	content := r.suggestionContent()
	content.Chart = chart
	content.Tables = append(content.Tables, chart.Tables()...)
	return content, nil
}

func (r *run) suggestionContent() report.Content {
	var content report.Content
	names, values := report.Texts("Outlier"), report.Numbers("t-value", report.Aligned)
	for _, s := range r.suggestions {
		names.Text = append(names.Text, words.UpperFirst(s.String()))
		values.Numbers = append(values.Numbers, s.T)
		content.Fixes = append(content.Fixes, *addOutliers("Add "+s.String(), s))
	}
	if count := len(r.suggestions); count > 1 {
		content.Fixes = append(content.Fixes, *addOutliers(fmt.Sprintf("Add all %d", count), r.suggestions...))
	}
	if r.unsound {
		content.Fixes = nil
	}
	if len(r.suggestions) > 0 {
		content.Tables = []report.Table{{Title: "Suggested", Columns: []report.Column{names, values}}}
	} else {
		content.Notes = []string{fmt.Sprintf("No t-value reaches %g, so no outlier is suggested.", r.outlierLimit())}
	}
	if len(r.Report.Coefficients) > 0 {
		content.Tables = append(content.Tables, report.EstimateTable("In the model", r.Report.Coefficients))
	}
	return content
}
