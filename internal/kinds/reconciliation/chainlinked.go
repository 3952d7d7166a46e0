package reconciliation

import (
	"fmt"
	"math"

	"benchdesk/core/series"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

const volumesAdvice = "Chain-linked volumes do not add up, and must not be forced to: " +
	`if these are such, the analysis "Volumes" gives their total.`

// annualGaps is a total less its parts, year by year. Chain-linked volumes add up in their reference year and the
// next, and drift apart on either side; the gaps between series that were adjusted one by one jump about instead.
type annualGaps struct {
	total string
	gaps  []float64
	// additive are the years whose gap the rounding of the figures explains.
	additive []series.Period
}

func (r *run) annualGaps(sum rule) annualGaps {
	years := r.years
	if r.span.From.Freq == series.Annual {
		for t := range r.span.Len() {
			year := r.span.From.Add(t)
			years = append(years, series.Span{From: year, To: year})
		}
	}
	g := annualGaps{total: r.names[sum.total()]}
	gap := r.gap(sum, r.problem.Series)
	rounding := r.roundingOfGap(sum, years)
	for _, year := range years {
		x := gap.Total(year, r.aggregation)
		if math.Abs(x) <= rounding {
			g.additive = append(g.additive, year.From.First(series.Annual))
			x = 0
		}
		g.gaps = append(g.gaps, x)
	}
	return g
}

// roundingOfGap is three standard deviations of what the rounding of its figures adds to a sum's annual gap.
func (r *run) roundingOfGap(sum rule, years []series.Span) float64 {
	const mostDecimals = 6
	decimals := 0
	for _, term := range sum.Terms {
		for _, year := range years {
			total := r.problem.Series[term.Series].Total(year, r.aggregation)
			decimals = max(decimals, words.Decimals(total, mostDecimals))
		}
	}
	figures := float64(len(sum.Terms) * int(r.span.From.Freq))
	return 3 * math.Pow10(-decimals) * math.Sqrt(figures/12)
}

// persistent reports whether most years have a gap, and the gaps change by less than their size. That is a von
// Neumann ratio about zero of at most 1, where independent gaps give 2.
func (g annualGaps) persistent() bool {
	const referenceYears = 2
	years, additive := len(g.gaps), len(g.additive)
	if years < 2 || additive == years || additive > max(years/2, referenceYears) {
		return false
	}
	var changes, sizes float64
	for t, x := range g.gaps {
		sizes += x * x
		if t > 0 {
			change := x - g.gaps[t-1]
			changes += change * change
		}
	}
	return changes <= sizes
}

func (g annualGaps) chainLinked() bool { return g.additive != nil && g.persistent() }

func (g annualGaps) describeChainLinking() string {
	return fmt.Sprintf("The parts of %q add up in %s and drift away from it in the other years. %s",
		g.total, series.Describe(g.additive), volumesAdvice)
}

// warnOfChainLinking speaks of the first sum that looks like one of chain-linked volumes.
func (r *run) warnOfChainLinking() {
	if r.keptYears() != nil {
		return // The annual totals add up.
	}
	for _, sum := range r.rules {
		if !sum.hasTotal {
			continue
		}
		if gaps := r.annualGaps(sum); gaps.chainLinked() {
			r.Report.Add(report.Message{Level: report.Warning, View: gapsPage.ID, Text: gaps.describeChainLinking()})
			return
		}
	}
}
