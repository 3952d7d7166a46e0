package smallarea

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"benchdesk/core/bench/areas"
	"benchdesk/core/series"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/companion"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

func (r *run) checkGaps() {
	if gaps := r.benchmark(0).Where(math.IsNaN); gaps != nil {
		r.Report.Add(report.Message{
			Level: report.Warning, Cause: report.BrokenTotals, View: "total",
			Text: fmt.Sprintf("There is no total in %s, because an estimate is missing. "+
				"The first stage is not benchmarked there.", series.Describe(gaps)),
		})
	}
}

// checkDoubleCounting looks for a total that is ticked as an area. It is then half of the sum.
func (r *run) checkDoubleCounting() {
	const alike = 0.0125
	if r.weighting != areas.Sum || len(r.top.members) <= 2 {
		return
	}
	half := floats.ScaleTo(make([]float64, r.span.Len()), 0.5, r.top.sample.Direct)
	for _, a := range r.top.members {
		if a.own != nil || a.isGroup() || !(surveyfit.RelativeGap(half, a.sample.Direct) < alike) {
			continue
		}
		r.Report.Add(report.Message{
			Level: report.Warning, Cause: report.BrokenTotals, Option: estimatesOption.Key,
			Text: fmt.Sprintf("%q is nearly the sum of the other areas. "+
				"If it is their total, everyone is counted twice.", a.name),
			Fix: estimatesOption.Fix("Untick "+a.name, r.unticked(a.seriesNames()...)),
		})
	}
}

// checkCoverage looks for a benchmark that its areas do not cover.
func (r *run) checkCoverage() {
	// A gap counts if it is gross, or if it matters and is several times what sampling would give.
	const gross, matters, stdErrors = 0.15, 0.03, 3
	for k := range r.groups {
		parent := r.parentOf(k)
		whole, from := parent.sample.Direct, splitsOption
		if parent == &r.top {
			whole, from = r.benchmark(k).Values, totalOption
		}
		gap := surveyfit.RelativeGap(r.hierarchy.Aggregate(k, r.directValue), whole)
		sampling := surveyfit.MeanRatio(r.dated(parent.sample.StdError), r.dated(whole).Map(math.Abs))
		if gap > gross || gap > max(matters, stdErrors*sampling) {
			r.Report.Add(report.Message{
				Level: report.Warning, Cause: report.BrokenTotals, Option: from.Key,
				Text: fmt.Sprintf("The direct estimates under %q differ from it by %.0f%% on average. "+
					"Check that they cover it, and are in the same units.", parent.name, 100*gap),
			})
		}
	}
}

// strayTotals are the periods in which the published total parts from the areas, and no area is to blame.
func (r *run) strayTotals() []series.Period {
	if r.published == nil {
		return nil
	}
	outliers := r.findings()
	return slices.DeleteFunc(surveyfit.StrayTotals(r.dated(r.published), r.wave(&r.top)), func(p series.Period) bool {
		return slices.ContainsFunc(outliers, func(f finding) bool { return f.Period == p })
	})
}

func (r *run) checkPublished() {
	published, direct, periods := r.dated(r.published), r.wave(&r.top), r.strayTotals()
	if len(periods) == 0 {
		return
	}
	last := periods[len(periods)-1]
	r.Report.Add(report.Message{
		Level: report.Warning, Cause: report.SuspectInput, View: "difference", Option: totalOption.Key,
		Text: fmt.Sprintf("The published total %q parts from the areas' direct estimates in %s. "+
			"In %s it is %s, and they give %s. Every area is moved to meet it, so check that figure.",
			r.spec.Total, series.Describe(periods), last,
			words.Significant(published.At(last), 3), words.Significant(direct.Estimate.At(last), 3)),
		Fix: r.ownTotalFix(),
	})
}

// ownTotalFix also unticks the total, which would otherwise become an area.
func (r *run) ownTotalFix() *report.Fix {
	fix := totalOption.Fix("Benchmark to the areas' own total", "")
	total := r.spec.Total
	unticked := r.unticked(total, companion.StdError.Of(total, r.listed), companion.LabourForce.Of(total, r.listed))
	fix.Settings = append(fix.Settings, estimatesOption.Setting(unticked))
	return fix
}

// unticked spells the list of estimates without some names.
func (r *run) unticked(names ...string) string {
	dropped := func(name string) bool { return slices.Contains(names, name) }
	return strings.Join(slices.DeleteFunc(slices.Clone(r.spec.Estimates), dropped), "\n")
}

var rateName = regexp.MustCompile(`(?i)%|(^|\PL)(rates?|per.?cent(age)?|pct|taux|tasa|taxa|tasso)($|\PL)|quote($|\PL)`)

// checkRates warns of a sum of areas that look like rates.
func (r *run) checkRates() {
	surveyed := r.where(func(a *area) bool { return !a.isGroup() })
	if r.weighting != areas.Sum || !r.lookLikeRates(surveyed) {
		return
	}
	total := r.dated(r.top.sample.Direct).Trim()
	if total.Len() == 0 {
		return
	}
	fix := weightsOption.Fix("Average them by labour force", string(areas.BySize))
	if sizes := r.offerCompanions("", companion.LabourForce); sizes != nil {
		fix.Settings = append(fix.Settings, sizes.Settings...)
	}
	r.Report.Add(report.Message{
		Level: report.Warning, Cause: report.SuspectInput, Option: weightsOption.Key, Fix: fix,
		Text: fmt.Sprintf("The areas look like rates, which do not add up: their sum in %s is %s. "+
			"Tick each area's labour force, named like %s_lf, and benchmark to the mean by labour force.",
			total.End(), words.Significant(total.At(total.End()), 3), surveyed[0].estimate),
	})
}

// lookLikeRates wants figures from 0 to 100, and one more sign: names that say so, figures below 1, a published total
// that lies among the areas, or levels that do not grow with the labour forces.
func (r *run) lookLikeRates(surveyed []*area) bool {
	var levels, sizes []float64
	highest, allNamed := 0.0, true
	for _, a := range surveyed {
		values := arith.Present(a.sample.Direct)
		if slices.Min(values) < 0 || slices.Max(values) > 100 {
			return false
		}
		highest = max(highest, slices.Max(values))
		allNamed = allNamed && rateName.MatchString(a.estimate)
		levels = append(levels, stat.Mean(values, nil))
		size, _ := r.Project.Lookup(companion.LabourForce.Of(a.estimate, r.Project.Names()))
		sizes = append(sizes, stat.Mean(arith.Present(size.Values), nil))
	}
	published := stat.Mean(arith.Present(r.published), nil)
	amongAreas := len(r.top.members) > 1 && published >= slices.Min(levels) && published < slices.Max(levels)
	return allNamed || highest <= 1 || amongAreas || surveyfit.IgnoresSize(levels, sizes)
}
