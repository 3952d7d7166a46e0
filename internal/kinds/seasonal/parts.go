package seasonal

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/adjust"
	"benchdesk/internal/stats/seasonality"
	"benchdesk/project/report"
)

var partsPage = kind.Page{
	ID: "parts", Group: resultGroup, Title: "Total and parts",
	Help: "The total adjusted on its own, beside the sum of its adjusted parts. " +
		"They differ because each series has its own model and outliers.",
}

// compareParts sets the sum of the adjusted parts beside the adjusted total.
func (r *run) compareParts() error {
	if len(r.spec.Parts) == 0 {
		return nil
	}
	total := r.final.Adjusted
	sum := series.Constant(total.Span(), 0)
	for i, name := range r.spec.Parts {
		part := r.Series(name)
		if part.Freq() != total.Freq() {
			return partsOption.Errorf("the part %q is %v, and the total is %v", name, part.Freq(), total.Freq())
		}
		if slices.Contains(r.spec.Parts[:i], name) {
			return partsOption.Errorf("the part %q is listed twice", name)
		}
		floats.Add(sum.Values, part.Over(total.Span()).Values)
	}
	if sum.Trim().Len() == 0 {
		return partsOption.Errorf("the parts and the total have no period in common")
	}
	r.Report.Series = append(r.Report.Series, report.Series{Key: partsKey, Label: "Sum of adjusted parts", Series: sum})
	r.checkParts(sum)
	r.View(partsPage, func(context.Context) (report.Content, error) { return r.partsContent(sum), nil })
	return nil
}

func (r *run) checkParts(sum series.Series) {
	const largestShare = 0.02
	var gap, size float64
	for t, x := range r.final.Adjusted.Values {
		if arith.IsKnown(sum.Values[t]) {
			gap += sum.Values[t] - x
			size += math.Abs(x)
		}
	}
	if math.Abs(gap) > largestShare*size {
		r.warn(report.BrokenTotals, partsPage, nil,
			"The parts do not make up %q: their sum is off by %+.1f%% on average. One may be missing.",
			r.spec.Series, 100*gap/size)
	} else if seasonality.Test(r.fit.Linear(sum), int(sum.Freq())).Below(adjust.ClearP) {
		r.warn(report.BadResiduals, partsPage, nil, "The sum of the parts is still seasonal. One of them may be raw.")
	}
}

func (r *run) partsContent(sum series.Series) report.Content {
	const direct, indirect = "Adjusted total", "Sum of adjusted parts"
	total := r.final.Adjusted
	gap, growthGap := arith.Minus(sum, total), arith.Minus(sum.Growth(1), total.Growth(1))
	bars := func(title, name string, s series.Series) report.Panel {
		line := report.Line{Name: name, Series: s, Mark: report.Bars, Role: report.Muted}
		return report.Panel{Title: title, Lines: []report.Line{line}, Rules: []float64{0}}
	}
	lines := []report.Line{{Name: direct, Series: total, Role: report.Main}, {Name: indirect, Series: sum}}
	content := report.Content{
		Chart: &report.Chart{Panels: []report.Panel{
			{Title: "Levels", Lines: lines}, bars("Sum of parts less total", "Difference", gap),
		}},
		Tables: []report.Table{report.SeriesTable(partsPage.Title,
			report.Series{Label: direct, Series: total}, report.Series{Label: indirect, Series: sum},
			report.Series{Label: "Difference", Series: gap},
			report.Series{Label: "Difference in growth, points", Series: growthGap})},
	}
	if gaps := arith.Present(growthGap.Values); len(gaps) > 0 && r.staysPositive() {
		content.Notes = []string{fmt.Sprintf("Their growth differs by %s points on average, and by %s at most.",
			twoDigits(floats.Norm(gaps, 1)/float64(len(gaps))), twoDigits(floats.Norm(gaps, math.Inf(1))))}
	}
	return content
}
