package views

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/parallel"
	"benchdesk/internal/stats/profile"
	"benchdesk/project/report"
)

const (
	// LikelihoodGroup is the tab of the likelihood views.
	LikelihoodGroup = "Likelihood"
	// IntervalDrop is half the 95% point of chi-squared with one degree of freedom.
	IntervalDrop = arith.Z95 * arith.Z95 / 2
)

// Axis is a parameter, its value in use, and the rising values at which to draw the likelihood.
type Axis struct {
	Name   string
	Best   float64
	Values []float64
}

// Function is a log-likelihood. It gives NaN where there is no value.
type Function = func(at []float64) float64

// LikelihoodPlot describes a log-likelihood over one or two parameters.
type LikelihoodPlot struct {
	Axes []Axis
	// Fixed says that the values in use were not estimated. They are then marked as such, and so is the peak.
	Fixed bool
	// Function is called once for each goroutine.
	Function func() Function
	// Fix gives the settings that fix the parameters at a point.
	Fix func(at []float64) []report.Setting
}

// Symbol spells a parameter's key for the axis of a chart.
var Symbol = strings.NewReplacer(
	"seasonal_rho", "Seasonal ρ", "rho", "ρ", "theta", "θ", "_sd", " σ", "_", " ",
).Replace

var (
	curvePage = kind.Page{
		ID: "likelihood", Group: LikelihoodGroup, Title: "Likelihood curve", Costly: true,
		Help: "Values whose likelihood is above the line form the 95% interval.",
	}
	mapPage = kind.Page{
		ID: "likelihood-map", Group: LikelihoodGroup, Title: "Likelihood map", Costly: true,
		Help: "Points within 3 of the top form the 95% region.",
	}
	surfacePage = kind.Page{
		ID: "likelihood-surface", Group: LikelihoodGroup, Title: "Likelihood surface", Costly: true,
		Help: "A long ridge means that the data cannot tell the parameters apart.",
	}
)

// Likelihood adds a curve for one parameter, or a map and a surface for two.
func Likelihood(j *kind.Job, plot func() LikelihoodPlot, parameters int) {
	if parameters == 1 {
		j.View(curvePage, func(ctx context.Context) (report.Content, error) { return plot().curve(ctx) })
		return
	}
	computed := kind.Shared(func(ctx context.Context) (*report.Grid, error) { return plot().grid(ctx) })
	for _, page := range []kind.Page{mapPage, surfacePage} {
		j.View(page, func(ctx context.Context) (report.Content, error) {
			values, err := computed(ctx)
			if err != nil {
				return report.Content{}, err
			}
			grid := *values
			grid.Surface = page == surfacePage
			return report.Content{Chart: &report.Chart{Units: "Log-likelihood", Grid: &grid, Pick: plot().pick}}, nil
		})
	}
}

// pick rounds a clicked point to the digits that a click can mean.
func (p LikelihoodPlot) pick(x, y float64) report.Fix {
	const steps = 500
	at := []float64{x, y}[:len(p.Axes)]
	var parts []string
	for i, a := range p.Axes {
		low, high := a.Values[0], a.Values[len(a.Values)-1]
		perUnit := math.Pow(10, math.Ceil(-math.Log10((high-low)/steps)))
		at[i] = min(max(math.Round(at[i]*perUnit)/perUnit, low), high)
		parts = append(parts, fmt.Sprintf("%s at %.6g", a.Name, at[i]))
	}
	return report.Fix{Label: "Fix " + strings.Join(parts, " and "), Settings: p.Fix(at)}
}

// evaluate visits n points on every core, each core with a function of its own.
func (p LikelihoodPlot) evaluate(ctx context.Context, n int, visit func(f Function, i int)) error {
	functions := make([]Function, parallel.Workers())
	return parallel.ForWorkers(ctx, len(functions), n, func(worker, i int) error {
		if functions[worker] == nil {
			functions[worker] = p.Function()
		}
		visit(functions[worker], i)
		return nil
	})
}

func (p LikelihoodPlot) grid(ctx context.Context) (*report.Grid, error) {
	x, y := p.Axes[0], p.Axes[1]
	grid := &report.Grid{
		XLabel: Symbol(x.Name), YLabel: Symbol(y.Name),
		X: x.Values, Y: y.Values, Best: &[2]float64{x.Best, y.Best},
	}
	for range x.Values {
		grid.Z = append(grid.Z, make([]float64, len(y.Values)))
	}
	err := p.evaluate(ctx, len(x.Values)*len(y.Values), func(f Function, cell int) {
		i, k := cell/len(y.Values), cell%len(y.Values)
		grid.Z[i][k] = f([]float64{x.Values[i], y.Values[k]})
	})
	if err != nil {
		return nil, err
	}
	if p.Fixed {
		grid.Fixed, grid.Best = grid.Best, peakOf(grid)
	}
	return grid, nil
}

// peakOf is the highest point of a grid, or nil if it has no value.
func peakOf(grid *report.Grid) *[2]float64 {
	var peak *[2]float64
	highest := math.Inf(-1)
	for i, row := range grid.Z {
		for k, z := range row {
			if z > highest {
				peak, highest = &[2]float64{grid.X[i], grid.Y[k]}, z
			}
		}
	}
	return peak
}

func (p LikelihoodPlot) curve(ctx context.Context) (report.Content, error) {
	a := p.Axes[0]
	xs := slices.Compact(slices.Sorted(slices.Values(append(slices.Clone(a.Values), a.Best))))
	ys := make([]float64, len(xs))
	if err := p.evaluate(ctx, len(xs), func(f Function, i int) { ys[i] = f(xs[i : i+1]) }); err != nil {
		return report.Content{}, err
	}
	if len(arith.Present(ys)) == 0 {
		return report.Content{Notes: []string{"The likelihood has no value here."}}, nil
	}
	highest := slices.Max(arith.Present(ys))
	cut := highest - IntervalDrop
	ends := profile.Interval(p.Function(), xs, ys, cut)
	inUse := ys[slices.Index(xs, a.Best)]
	plot := &report.Plot{
		XLabel: Symbol(a.Name), RuleName: "95% interval", Depth: 30, XRules: ends, YRules: []float64{cut},
		Curves: []report.Curve{
			{Name: "Log-likelihood", X: xs, Y: ys, Role: report.Main},
			{Name: "Value in use", X: []float64{a.Best}, Y: []float64{inUse}, Mark: report.Points},
		},
	}
	note := fmt.Sprintf("The value in use is %.4g.", a.Best)
	if p.Fixed {
		peak := xs[slices.Index(ys, highest)]
		plot.Curves[1].Name = "Fixed value"
		plot.Curves = append(plot.Curves,
			report.Curve{Name: "Highest likelihood", X: []float64{peak}, Y: []float64{highest}, Mark: report.Points})
		if depth := 1.1 * (highest - inUse); depth > plot.Depth {
			plot.Depth = depth
		}
		note = fmt.Sprintf("The value is fixed at %.4g, and the likelihood is highest near %.3g.", a.Best, peak)
	}
	note += " " + describeInterval(a, ends)
	if ends[0] == xs[0] || ends[len(ends)-1] == xs[len(xs)-1] {
		note += " It reaches the end of the range that is drawn."
	}
	chart := &report.Chart{Units: "Log-likelihood", Plot: plot, Pick: p.pick}
	return report.Content{Chart: chart, Notes: []string{note}}, nil
}

func describeInterval(a Axis, ends []float64) string {
	var stretches []string
	for stretch := range slices.Chunk(ends, 2) {
		stretches = append(stretches, fmt.Sprintf("from %.4g to %.4g", stretch[0], stretch[1]))
	}
	return fmt.Sprintf("The 95%% interval of %s runs %s.", Symbol(a.Name), strings.Join(stretches, ", and "))
}
