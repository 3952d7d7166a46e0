package reconciliation

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/bench/reconcile"
	"benchdesk/core/series"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// placeBenchmarked lets a series that has a benchmark take part although it is in no sum.
func (r *run) placeBenchmarked() error {
	for _, row := range r.spec.Benchmarks {
		r.place(row.Series)
	}
	return nil
}

func (r *run) readBenchmark(row Benchmark) error {
	annual, i := r.Series(row.Annual), r.places[row.Series]
	switch {
	case annual.Freq() != series.Annual:
		return benchmarksOption.Errorf("the benchmark %q is %s, but must be annual", row.Annual, annual.Freq())
	case r.span.From.Freq == series.Annual:
		return benchmarksOption.Errorf("%q is annual itself, so it takes no benchmark", row.Series)
	case r.benchmarked[i]:
		return benchmarksOption.Errorf("%q has two benchmarks", row.Series)
	}
	for year, span := range r.problem.Kept {
		if value := annual.At(r.years[year].From.First(series.Annual)); !math.IsNaN(value) {
			_, weight := r.aggregation.Covers(span)
			r.problem.Totals[year][i].Sum = value / weight
			r.benchmarked[i] = true
		}
	}
	if !r.benchmarked[i] {
		return benchmarksOption.Errorf("the benchmark %q has no figure for any year that lies wholly within %s",
			row.Annual, r.span)
	}
	if changesSign(r.problem.Series[i]) { // Its history says nothing of the next year's size or sign.
		r.Outcome.Roles.Exempt = append(r.Outcome.Roles.Exempt, row.Annual)
	}
	if last := r.years[len(r.years)-1].From.First(series.Annual); annual.End().Index > last.Index {
		r.Report.Notef("The benchmark %q is not used after %s, because the series end in %s.",
			row.Annual, last, r.span.To)
	}
	return nil
}

// warnOfLooseLevels names the series whose level nothing holds. With ρ = 1 a constant adjustment costs nothing, so
// two such series can move far against each other for a slight gain in smoothness.
func (r *run) warnOfLooseLevels() {
	if r.problem.Rho < 1 || len(r.benchmarked) == 0 || r.spec.keepsAnnualTotals(r.span.From.Freq) {
		return
	}
	free := r.movable()
	for i := range r.benchmarked {
		free[i] = false
	}
	isHeld := func(term reconcile.Term) bool { return !free[term.Series] }
	for settled := false; !settled; {
		settled = true
		for _, k := range r.equalities() {
			if open := slices.DeleteFunc(slices.Clone(r.rules[k].Terms), isHeld); len(open) == 1 {
				free[open[0].Series], settled = false, false
			}
		}
	}
	var loose []int
	for i, isFree := range free {
		if isFree {
			loose = append(loose, i)
		}
	}
	if loose != nil {
		rho := words.Rounded(r.usualRho(), 3)
		r.Report.Add(report.Message{
			Level: report.Warning, Option: rhoOption.Key, View: adjustmentsPage.ID,
			Fix: rhoOption.Fix("Use ρ = "+rho, rho),
			Text: fmt.Sprintf("No benchmark holds the levels of %s. With ρ = 1 they can drift far from their inputs.",
				r.named(loose)),
		})
	}
}

// warnOfSteps finds the largest jump between two years in the adjustment of a series that is raked to its benchmarks.
func (r *run) warnOfSteps() {
	if r.problem.Method != reconcile.Raking {
		return
	}
	largest, text := 1.0, "" // In percentage points.
	for _, a := range r.adjustments {
		if !r.benchmarked[a.place] || changesSign(r.problem.Series[a.place]) {
			continue
		}
		for _, year := range r.problem.Kept {
			for _, p := range []series.Period{year.From, year.To.Add(1)} {
				if step := math.Abs(a.share.At(p) - a.share.At(p.Add(-1))); step > largest {
					largest = step
					text = fmt.Sprintf("Raking leaves steps between the years: the benchmarks move the growth of %q "+
						"by about %.1f points in %s.", r.names[a.place], step, p)
				}
			}
		}
	}
	if text != "" {
		fix := methodOption.Fix("Use multivariate Denton", string(MultivariateDenton))
		r.Report.Add(report.Message{Level: report.Warning, View: adjustmentsPage.ID, Fix: fix, Text: text})
	}
}

// warnOfFading finds a large adjustment that a ρ below 1 lets die away after the last benchmark, as false growth.
func (r *run) warnOfFading() {
	if r.problem.Method == reconcile.Raking || r.problem.Rho == 1 {
		return
	}
	for _, a := range r.adjustments {
		if !r.benchmarked[a.place] || changesSign(r.problem.Series[a.place]) {
			continue
		}
		year := len(r.problem.Kept) - 1
		for math.IsNaN(r.problem.Totals[year][a.place].Sum) {
			year--
		}
		if last := r.problem.Kept[year].To; last != r.span.To && math.Abs(a.share.At(last)) > largeAdjustment {
			r.Report.Add(report.Message{
				Level: report.Warning, Option: rhoOption.Key, View: adjustmentsPage.ID,
				Fix: rhoOption.Fix("Use ρ = 1", "1"),
				Text: fmt.Sprintf("After its last benchmark %q falls back towards its input: it is adjusted by %s%% "+
					"in %s, and with ρ below 1 that fades.",
					r.names[a.place], words.Rounded(a.share.At(last), 3), last),
			})
			return
		}
	}
}

// letFollow offers to let a total follow its parts, without its own benchmark if that is among the totals at odds.
func (r *run) letFollow(totals, atOdds []int) *report.Fix {
	if len(totals) != 1 || !r.benchmarked[totals[0]] || !slices.Contains(atOdds, totals[0]) || len(atOdds) < 2 {
		return r.letMove(totals)
	}
	name := r.names[totals[0]]
	var others []string
	for _, row := range r.spec.Benchmarks {
		if row.Series != name {
			others = append(others, csvCell(row.Series)+","+csvCell(row.Annual))
		}
	}
	fix := benchmarksOption.Fix(fmt.Sprintf("Let %q follow its parts", name), strings.Join(others, "\n"))
	if move := r.letMove(totals); move != nil {
		fix.Settings = append(fix.Settings, move.Settings...)
	}
	return fix
}
