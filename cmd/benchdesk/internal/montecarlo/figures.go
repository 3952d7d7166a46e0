package montecarlo

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/varying"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// Figure is a chart, with a name for its file.
type Figure struct {
	Name  string
	Chart report.Chart
}

// Figures draws the paper's Figures 2 to 4 for each length, as far as the cases allow.
// Figure 4 comes twice: with the paper's tempered weights, and with plain ones.
func (s Study) Figures(results []Result) (figures []Figure) {
	var lengths []int
	for _, r := range results {
		lengths = append(lengths, r.Case.Periods)
	}
	for _, periods := range slices.Compact(slices.Sorted(slices.Values(lengths))) {
		add := func(name, title string, chart report.Chart) {
			if chart.Plot == nil && chart.Panels == nil {
				return
			}
			chart.Title = fmt.Sprintf("%s, T = %d", title, periods)
			chart.Source = fmt.Sprintf("Simulated: %d replications, %d particles, seed %d.",
				s.Replications, s.Particles, s.Seed)
			figures = append(figures, Figure{fmt.Sprintf("%s-%d", name, periods), chart})
		}
		same := slices.DeleteFunc(slices.Clone(results), func(r Result) bool { return r.Case.Periods != periods })
		add("figure-2-deviations", "Indirect inference of the standard deviations", densities(same, false))
		add("figure-2-step", "Indirect inference of the correlation's step", densities(same, true))
		add("figure-3-spline", "Correlation by the spline", fans(same, "spline"))
		add("figure-4-tempered", "Correlation by the tempered filter", fans(same, "tempered filter"))
		add("figure-4-plain", "Correlation by the filter", fans(same, "filter"))
	}
	return figures
}

// densities shows the estimates on the random walk: of its step, or of the other parameters, whose truth is the same.
func densities(results []Result, ofStep bool) report.Chart {
	i := slices.IndexFunc(results, func(r Result) bool { return r.Case.Process == varying.RandomWalk })
	if i < 0 {
		return report.Chart{}
	}
	plot := &report.Plot{XLabel: "Estimate", RuleName: "True value"}
	for _, d := range results[i].Parameters {
		if (d.Name == pf.GammaSD) == ofStep {
			plot.Curves = append(plot.Curves, density(string(d.Name), d.estimates))
			plot.XRules = []float64{d.True}
		}
	}
	return report.Chart{Units: "Density", Plot: plot}
}

// density smooths estimates that cannot be negative, by a normal kernel with Silverman's width, reflected at zero.
func density(name string, estimates []float64) report.Curve {
	const points, leastWidth, reach = 200, 1e-3, 3
	n := float64(len(estimates))
	kernel := distuv.Normal{Sigma: max(0.9*stat.StdDev(estimates, nil)*math.Pow(n, -0.2), leastWidth)}
	from, to := max(slices.Min(estimates)-reach*kernel.Sigma, 0), slices.Max(estimates)+reach*kernel.Sigma
	curve := report.Curve{Name: name, X: arith.Evenly(from, to, points), Y: make([]float64, points)}
	for i, x := range curve.X {
		for _, estimate := range estimates {
			curve.Y[i] += (kernel.Prob(x-estimate) + kernel.Prob(x+estimate)) / n
		}
	}
	return curve
}

// fan is a true path, with quantiles of its estimates over the replications.
type fan struct{ truth, lower95, lower80, median, upper80, upper95 []float64 }

func fanOf(truth []float64, errors [][]float64) fan {
	f := fan{truth: truth[:len(errors[0])]}
	estimates := make([]float64, len(errors))
	for t, rho := range f.truth {
		for i, e := range errors {
			estimates[i] = rho + e[t]
		}
		slices.Sort(estimates)
		quantile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, estimates, nil) }
		f.lower95, f.upper95 = append(f.lower95, quantile(0.025)), append(f.upper95, quantile(0.975))
		f.lower80, f.upper80 = append(f.lower80, quantile(0.1)), append(f.upper80, quantile(0.9))
		f.median = append(f.median, quantile(0.5))
	}
	return f
}

// fans has a panel for each process whose path is fixed.
func fans(results []Result, estimator string) (chart report.Chart) {
	for _, r := range results {
		for _, a := range r.Estimators {
			if a.Estimator == estimator && a.fan.truth != nil {
				title := words.UpperFirst(strings.ReplaceAll(string(r.Case.Process), "-", " "))
				chart.Panels = append(chart.Panels, a.fan.panel(title))
			}
		}
	}
	return chart
}

// panel numbers the periods as years from 1, because a panel's axis is time.
func (f fan) panel(title string) report.Panel {
	const median = "Median estimate"
	dated := func(values []float64) series.Series {
		return series.Series{Start: series.NewPeriod(series.Annual, 1, 1), Values: values}
	}
	return report.Panel{
		Title: title, Rules: []float64{-1, 1},
		Lines: []report.Line{
			{Name: median, Series: dated(f.median), Role: report.Main},
			{Name: "True", Series: dated(f.truth), Mark: report.Dashed},
		},
		Bands: []report.Band{
			{Name: "95% of estimates", Lower: dated(f.lower95), Upper: dated(f.upper95)},
			{Name: "80% of estimates", Of: median, Lower: dated(f.lower80), Upper: dated(f.upper80)},
		},
	}
}
