package smallarea

import (
	"benchdesk/core/bench/areas"
	"benchdesk/project/report"
)

const (
	levelKey  = "benchmarked"
	totalKey  = "total"
	stdSuffix = "_std"
)

var (
	partKeys   = [...]string{signalPart: levelKey, trendPart: "trend", adjustedPart: "adjusted"}
	partLabels = [...]string{signalPart: "benchmarked", trendPart: "trend", adjustedPart: "seasonally adjusted"}
)

// keyOf is the key of a result of an area, or of the total.
func (r *run) keyOf(s int, result string) string {
	switch {
	case s != r.total():
		return r.all[s].name + "/" + result
	case result == levelKey:
		return totalKey
	}
	return totalKey + "_" + result
}

func (r *run) nameOf(s int) string {
	if s == r.total() {
		return r.top.name
	}
	return r.all[s].name
}

// resultsOf gives those of the values and their standard deviations that the estimate has.
func (r *run) resultsOf(s int, result, label string, e areas.Estimate) (list []report.Series) {
	key := r.keyOf(s, result)
	label = r.nameOf(s) + ", " + label
	if e.Value != nil {
		list = append(list, report.Series{Key: key, Label: label, Series: r.dated(e.Value)})
	}
	if e.Std != nil {
		list = append(list, report.Series{Key: key + stdSuffix, Label: label + " SD", Series: r.dated(e.Std)})
	}
	return list
}

func (r *run) results() {
	add := func(key, label string, values []float64, publish bool) {
		result := report.Series{Key: key, Label: label, Series: r.dated(values), Publish: publish}
		r.Report.Series = append(r.Report.Series, result)
	}
	for s, own := range r.issued {
		add(r.keyOf(s, levelKey), r.nameOf(s), own[signalPart].Value, true)
	}
	add(totalKey+stdSuffix, "Total, SD", r.issued[r.total()][signalPart].Std, false)
	add("unbenchmarked_total", "Total, unbenchmarked", r.modelled(0).Values, false)
	r.addParts(r.total())
	for s, a := range r.all {
		add(r.keyOf(s, levelKey)+stdSuffix, a.name+", SD", r.issued[s][signalPart].Std, false)
		r.addResults(s, "unbenchmarked", "unbenchmarked", r.unbenchmarked[s].Estimate)
		r.addResults(s, "direct", "direct", areas.Estimate{Value: a.sample.Direct, Std: a.sample.StdError})
		r.addParts(s)
		r.addResults(s, "pro_rata", "pro rata", areas.Estimate{Value: r.proRata[s]})
		r.addResults(s, "difference", "equal difference", areas.Estimate{Value: r.difference[s]})
	}
	r.reportHistory()
	r.deferChanges()
	if r.weighting == areas.Sum {
		r.reportSums()
	}
}

func (r *run) addResults(s int, result, label string, e areas.Estimate) {
	r.Report.Series = append(r.Report.Series, r.resultsOf(s, result, label, e)...)
}

// addParts adds the trend and the adjusted part.
func (r *run) addParts(s int) {
	for _, q := range r.parts()[1:] {
		r.addResults(s, partKeys[q], partLabels[q], r.issued[s][q])
	}
}

func (r *run) reportSums() {
	for k, g := range r.groups {
		sum := report.Sum{Total: r.keyOf(r.placeOfParent(k), levelKey)}
		for _, s := range g.Members {
			sum.Parts = append(sum.Parts, r.keyOf(s, levelKey))
		}
		r.Report.Sums = append(r.Report.Sums, sum)
	}
}

// placeOfParent is the place of what a group is benchmarked to, which may be the total.
func (r *run) placeOfParent(group int) int {
	if parent := r.groups[group].Parent; parent != areas.Top {
		return parent
	}
	return r.total()
}
