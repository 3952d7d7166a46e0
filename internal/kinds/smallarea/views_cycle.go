package smallarea

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/project/report"
)

const cycleView = "cycle"

func (r *run) historyViews() {
	stageViewsOf(r, kind.Page{
		ID: "history", Group: "History", Title: "Smoothed history",
		Help: "Each estimate uses all the data, earlier and later, and the areas still meet their benchmark.",
	}, r.smoothing, r.historyPanel)
	stageViewsOf(r, kind.Page{
		ID: "history-trend", Group: "History", Title: "Smoothed trend",
		Help: "The trend and seasonally adjusted parts of the smoothed history. Both add up at every stage.",
	}, r.smoothing, func(s *smoothing, a *area) report.Panel {
		var f figures
		for q, part := range s.parts[a.place] {
			f[q] = part.Estimate
		}
		return r.trendPanel(f)
	})
	r.View(kind.Page{
		ID: cycleView, Group: "History", Title: "Annual cycle",
		Help: "The figures to publish: the history as it was last revised, and then each period's own estimate.",
	}, r.cycleContent)
}

func (r *run) cycleContent(context.Context) (report.Content, error) {
	chart := r.stageChart(1, "", r.cyclePanel)
	content := report.Content{Chart: &chart, Notes: []string{r.cycleNote()}}
	if r.Baseline != nil && r.Baseline.Result(totalKey).Freq() == r.freq() {
		content.Tables = append([]report.Table{r.revisionTable()}, chart.Tables()...)
	}
	canKeep := r.Baseline != nil && !r.parametersDate(r.Baseline).IsZero()
	if canKeep && freezeOption.Of(r.spec.Freeze) != freezeEverything {
		keep := freezeOption.Fix("Keep the released parameters and figures", string(freezeEverything))
		content.Fixes = append(content.Fixes, *keep)
	}
	if fix := r.yearEndFix(); fix != nil {
		content.Fixes = append(content.Fixes, *fix)
	}
	return content, nil
}

func (r *run) cycleNote() string {
	text := "The history has not been revised, so each figure uses the data up to its own period."
	if r.revised > 0 {
		text = fmt.Sprintf("The history is revised up to %s.", r.spec.RevisedUntil)
	}
	if r.Baseline == nil {
		return text + " Freeze a release, and later rounds can keep its parameters and figures."
	}
	return text + fmt.Sprintf(" The table sums up each area's revisions since the release %q.", r.Baseline.Release)
}

func (r *run) issuedLevel(s int) series.Series { return r.dated(r.issued[s][signalPart].Value) }

func (r *run) cyclePanel(a *area) report.Panel {
	lines := []report.Line{{Name: "To publish", Series: r.issuedLevel(a.place), Role: report.Main}}
	if r.Baseline != nil {
		if then := r.Baseline.Result(r.keyOf(a.place, levelKey)); then.Len() > 0 {
			lines = append(lines, report.Line{Name: "Released", Series: then, Mark: report.Dashed})
		}
	}
	return report.Panel{Levels: true, Lines: lines}
}

// revisionTable covers the last year of the release, which a year-end revision changes most.
func (r *run) revisionTable() report.Table {
	last := r.Baseline.Result(totalKey).End()
	year := series.Span{From: last.Add(1 - int(r.freq())), To: last}
	released, now := report.Numbers("Mean, released", report.Aligned), report.Numbers("Mean, now", report.Aligned)
	largest, periods := report.Numbers("Largest revision", report.Aligned), report.Texts("In")
	for s := range r.all {
		is := r.issuedLevel(s).Over(year)
		was := is.Combine(r.Baseline.Result(r.keyOf(s, levelKey)), func(_, then float64) float64 { return then })
		released.Numbers = append(released.Numbers, stat.Mean(arith.Present(was.Values), nil))
		now.Numbers = append(now.Numbers, stat.Mean(arith.Present(is.Values), nil))
		size, in := 0.0, ""
		for t, revision := range arith.Minus(is, was).Values {
			if math.Abs(revision) > math.Abs(size) {
				size, in = revision, year.From.Add(t).String()
			}
		}
		largest.Numbers, periods.Text = append(largest.Numbers, size), append(periods.Text, in)
	}
	return r.areaTable(fmt.Sprint("Revisions, ", year), released, now, largest, periods)
}
