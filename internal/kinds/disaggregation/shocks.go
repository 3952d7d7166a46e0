package disaggregation

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project/report"

	"gonum.org/v1/gonum/stat"
)

// usualShock makes a step ten times the usual size.
const usualShock = 100

var (
	shocksOption = modelSection.About("shocks", "Shocks",
		"Pairs such as 2020-Q2=100: the ratio's step into that period has 100 times the usual variance.")
	fixedRatiosOption = modelSection.About("fixed_ratios", "Fixed ratios",
		"Pairs such as 2024-Q2=1.05: the result is then that many times the indicator.")

	dentonCholetteOptions = optionGroup{(*Spec).bindDentonCholette, "It applies to Denton-Cholette."}
)

func (s *Spec) bindDentonCholette(c kind.Catalog) []option.Option {
	const needsWalk = "It needs first differences."
	return []option.Option{
		byPeriod(shocksOption, &s.Shocks, 0).When(s.takesShocks(), needsWalk),
		byPeriod(fixedRatiosOption, &s.FixedRatios, math.Inf(-1)).
			When(s.takesShocks(), needsWalk).
			When(s.hasRatio(), "It needs a proportional adjustment of an indicator."),
		s.bindWeekdayWeights(c),
	}
}

func (s *Spec) takesShocks() bool {
	return s.method().key == bench.DentonCholette && differencesOption.Of(s.Differences) == 1
}

func (s *Spec) hasRatio() bool { return len(s.Indicators) == 1 && s.isProportional() }

// shockSpans lists the shocks in force, in the periods of the result and in order.
func (r *run) shockSpans() (spans []series.Span) {
	for period := range r.problem.Adjustment.Shocks {
		spans = append(spans, r.problem.Subperiods(period))
	}
	slices.SortFunc(spans, func(a, b series.Span) int { return a.From.Sub(b.From) })
	return spans
}

// toggleShock is the change that adds a shock in a period, or removes the one that is there.
func (r *run) toggleShock(p series.Period) report.Fix {
	if p.Freq != r.problem.Frequency {
		return report.Fix{}
	}
	shocks, label := map[series.Period]float64{}, "Add a shock in "
	maps.Copy(shocks, r.spec.Shocks)
	if _, there := shocks[p]; there {
		label = "Remove the shock in "
		delete(shocks, p)
	} else {
		shocks[p] = usualShock
	}
	return *shocksOption.Fix(label+p.String(), formatPairs(shocks))
}

// suggestShock names the largest break in the ratio of the totals to the indicator that no shock allows for.
func suggestShock(r *run) {
	const fewestChanges, leastChange = 7, 0.01
	if !r.spec.takesShocks() || !r.spec.hasRatio() || r.problem.Frequency == series.Daily {
		return
	}
	totals := r.targetTotals()
	ratio := func(total bench.CheckedTotal) float64 {
		return arith.Quotient(total.Value, indicatorTotal(r.result, total))
	}
	changes := make([]float64, len(totals)-1)
	for k := range changes {
		changes[k] = logRatio(ratio(totals[k+1]), ratio(totals[k]))
	}
	if len(arith.Present(changes)) < fewestChanges {
		return
	}
	usual, limit := usualRange(changes)
	worst, largest := -1, max(limit, leastChange)
	for k, change := range changes {
		if size := math.Abs(change - usual); size > largest && !r.hasShock(between(totals[k], totals[k+1])) {
			worst, largest = k, size
		}
	}
	if worst < 0 {
		return
	}
	before, after := totals[worst], totals[worst+1]
	where := fmt.Sprintf("between %s and %s, by %s%%",
		r.labelOf(before), r.labelOf(after), words.Fixed(100*math.Expm1(changes[worst]), 1))
	m := report.Message{View: ratioPage.ID, Text: "There is an unusual move in the ratio to the indicator " + where +
		". It may have been gradual. If you know that it came at once, click its period on the ratio's chart."}
	// A recession moves the ratio over several periods, and a shock in any one of them makes the result worse.
	jumps := r.indicatorJumps(between(before, after), changes[worst] > usual)
	if len(jumps) == 1 || largest > 2*limit {
		fix := r.toggleShock(append(jumps, after.Span.From)[0])
		m.Fix = &fix
		m.Text = "The ratio to the indicator breaks " + where + ". Denton's method spreads that over the periods " +
			"around it. If it came at once, add a shock, here or by a click on the ratio's chart."
	}
	r.Report.Add(m)
}

// logRatio is missing unless a and b have the same sign.
func logRatio(a, b float64) float64 {
	if a*b > 0 {
		return math.Log(a / b)
	}
	return math.NaN()
}

func median(values []float64) float64 {
	known := arith.Present(values)
	if len(known) == 0 {
		return math.NaN()
	}
	slices.Sort(known)
	return stat.Quantile(0.5, stat.Empirical, known, nil)
}

// usualRange gives the median, and the distance from it beyond which a value stands out.
func usualRange(values []float64) (centre, limit float64) {
	const deviations, stdPerMedianDistance = 4, 1.4826
	centre = median(values)
	distances := make([]float64, len(values))
	for i, v := range values {
		distances[i] = math.Abs(v - centre)
	}
	return centre, deviations * stdPerMedianDistance * median(distances)
}

// between is the periods whose steps part the ratios of two totals.
func between(before, after bench.CheckedTotal) series.Span {
	first, _ := before.Aggregation.Covers(before.Span)
	last, _ := after.Aggregation.Covers(after.Span)
	return series.Span{From: first.From.Add(1), To: last.To}
}

func (r *run) hasShock(span series.Span) bool {
	return slices.ContainsFunc(r.shockSpans(), func(shock series.Span) bool {
		return shock.From.Index <= span.To.Index && shock.To.Index >= span.From.Index
	})
}

// indicatorJumps lists the periods in which the indicator makes a move that would explain a break, allowing for its
// season. The largest comes first.
func (r *run) indicatorJumps(span series.Span, ratioRises bool) []series.Period {
	x := r.result.Indicators[0]
	moves := x.Combine(series.Series{Start: x.Start.Add(1), Values: x.Values}, logRatio)
	year := int(x.Freq())
	seasons := make([][]float64, year)
	for t, move := range moves.Values {
		seasons[t%year] = append(seasons[t%year], move)
	}
	for season, values := range seasons {
		usual := median(values)
		for t := season; t < moves.Len(); t += year {
			moves.Values[t] -= usual
		}
	}
	if ratioRises {
		moves = moves.Map(func(move float64) float64 { return -move })
	}
	_, limit := usualRange(moves.Values)
	jumps := moves.Over(span).Where(func(move float64) bool { return move > limit })
	slices.SortFunc(jumps, func(a, b series.Period) int { return cmp.Compare(moves.At(b), moves.At(a)) })
	return jumps
}
