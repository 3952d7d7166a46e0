package smallarea

import (
	"benchdesk/core/bench/areas"
	"benchdesk/project/report"
)

func (r *run) results() {
	add := func(key, label string, values []float64, publish bool) {
		result := report.Series{Key: key, Label: label, Series: r.dated(values), Publish: publish}
		r.Report.Series = append(r.Report.Series, result)
	}
	for _, a := range r.all {
		add(a.name+"/benchmarked", a.name, r.benchmarked[a.place].Value, true)
	}
	add("total", "Total", r.benchmark(0).Values, true)
	add("total_std", "Total, SD", r.top.sample.StdError, false)
	add("unbenchmarked_total", "Total, unbenchmarked", r.modelled(0).Values, false)
	for s, a := range r.all {
		addBoth := func(key, label string, e areas.Estimate) {
			add(a.name+"/"+key, a.name+", "+label, e.Value, false)
			add(a.name+"/"+key+"_std", a.name+", "+label+" SD", e.Std, false)
		}
		add(a.name+"/benchmarked_std", a.name+", SD", r.benchmarked[s].Std, false)
		addBoth("unbenchmarked", "unbenchmarked", r.unbenchmarked[s].Estimate)
		addBoth("direct", "direct", areas.Estimate{Value: a.sample.Direct, Std: a.sample.StdError})
		addBoth("history", "history", r.history[s])
		addBoth("trend", "trend", r.benchmarked[s].Components[trendComponent])
		if a.model.Seasonal {
			addBoth("adjusted", "seasonally adjusted", r.benchmarked[s].Components[adjustedComponent])
		}
		add(a.name+"/pro_rata", a.name+", pro rata", r.proRata[s], false)
		add(a.name+"/difference", a.name+", equal difference", r.difference[s], false)
	}
	if r.weighting == areas.Sum {
		r.reportSums()
	}
}

func (r *run) reportSums() {
	for k := range r.groups {
		parent := r.parentOf(k)
		sum := report.Sum{Total: parent.name + "/benchmarked"}
		if parent == &r.top {
			sum.Total = "total"
		}
		for _, a := range parent.members {
			sum.Parts = append(sum.Parts, a.name+"/benchmarked")
		}
		r.Report.Sums = append(r.Report.Sums, sum)
	}
}
