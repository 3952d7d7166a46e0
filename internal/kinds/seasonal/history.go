package seasonal

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/adjust"
	"benchdesk/project/report"
)

const (
	historyGroup = "Revisions"
	historyYears = 4
)

var (
	historyPage = kind.Page{
		ID: "revision-growth", Group: historyGroup, Title: "Revisions to growth", Costly: true,
		Help: "What would have been estimated when each period was the latest, with the present model and outliers " +
			"estimated on the figures up to then.",
	}
	vintagesPage = kind.Page{
		ID: "revision-estimates", Group: historyGroup, Title: "First and present levels", Costly: true,
		Help: "The adjusted figure of each period when it was the latest, beside the present one.",
	}
)

// firsts holds the adjusted figure of each period when it was the latest, and that of the period before it then.
type firsts struct{ latest, before series.Series }

func (r *run) firstEstimates(ctx context.Context) (firsts, error) {
	y, period := r.problem.Series, int(r.problem.Series.Freq())
	span := series.Span{From: y.Start.Add(max(y.Len()-1-historyYears*period, adjust.FewestYears*period-1)), To: y.End()}
	f := firsts{series.Missing(span), series.Missing(span)}
	for i := range span.Len() {
		p := span.From.Add(i)
		// A period stays blank if the figures up to it cannot bear the model.
		if then, err := adjust.Adjust(ctx, r.fit.Chosen.Until(p)); err == nil {
			f.latest.Values[i], f.before.Values[i] = then.Adjusted.At(p), then.Adjusted.At(p.Add(-1))
		}
	}
	return f, ctx.Err()
}

func (r *run) historyViews() {
	if !r.isSeasonal() || r.fit.Exact {
		return
	}
	history := kind.Shared(r.firstEstimates)
	add := func(page kind.Page, build func(firsts) report.Content) {
		r.View(page, func(ctx context.Context) (report.Content, error) {
			f, err := history(ctx)
			if err != nil {
				return report.Content{}, err
			}
			return build(f), nil
		})
	}
	add(historyPage, r.growthHistory)
	add(vintagesPage, func(f firsts) report.Content { return thenAndNow(f.latest, r.fit.Adjusted, "") })
}

func (r *run) growthHistory(f firsts) report.Content {
	now := r.fit.Adjusted
	first, present := arith.Minus(f.latest, f.before), arith.Minus(now, previous(now))
	units, unit := "Change on the previous "+r.noun(), ""
	if r.staysPositive() {
		first = f.latest.Combine(f.before, percentOn)
		present, units, unit = now.Growth(1), "Per cent on the previous "+r.noun(), " points"
	}
	content := thenAndNow(first, present, units)
	content.Chart.Panels[0].Rules = []float64{0}
	revisions := arith.Minus(first, present).Values
	if sizes := arith.Present(revisions[:len(revisions)-1]); len(sizes) > 0 {
		content.Notes = []string{fmt.Sprintf("These first estimates have been revised by %s%s on average. "+
			"The verdict's figure holds the parameters fixed, and leaves out the last year.",
			twoDigits(floats.Norm(sizes, 1)/float64(len(sizes))), unit)}
	}
	return content
}

func thenAndNow(first, present series.Series, units string) report.Content {
	present = present.Over(first.Span())
	lines := []report.Line{
		{Name: "Present estimate", Series: present, Role: report.Main},
		{Name: "First estimate", Series: first, Mark: report.Points},
	}
	return report.Content{
		Chart: &report.Chart{Units: units, Panels: []report.Panel{{Lines: lines}}},
		Tables: []report.Table{report.SeriesTable("Revisions",
			report.Series{Label: "First estimate", Series: first},
			report.Series{Label: "Present estimate", Series: present},
			report.Series{Label: "Revision", Series: arith.Minus(present, first)})},
	}
}
