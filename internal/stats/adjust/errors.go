package adjust

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"benchdesk/internal/stats/airline"
	"benchdesk/internal/stats/canonical"
)

// Estimand is something that has a band.
type Estimand int

// Change is that of the adjusted series on the previous period.
const (
	OfAdjusted Estimand = iota
	OfTrend
	OfSeasonal
	OfCalendar
	OfIrregular
	OfChange
	estimands
)

// Errors are root mean square errors on the model's scale. They allow for the estimated parameters, coefficients
// and gaps, but not for the choice of the model and its outliers.
type Errors struct {
	Of byEstimand
	// Width is the half-width of a 95% band, in errors.
	Width float64
}

type byEstimand [estimands][]float64

func newByEstimand(n int) (b byEstimand) {
	for i := range b {
		b[i] = make([]float64, n)
	}
	return b
}

// addSquares adds weight times the square of a - b.
func (sum byEstimand) addSquares(weight float64, a, b byEstimand) {
	for i := range sum {
		for t := range sum[i] {
			gap := a[i][t] - b[i][t]
			sum[i][t] += weight * gap * gap
		}
	}
}

func (r *Result) estimates(p parts) byEstimand {
	e := newByEstimand(len(p.complete))
	for t, z := range p.complete {
		if *r.Chosen.Seasonal {
			e[OfCalendar][t] = p.calendar[t]
			e[OfSeasonal][t] = p.pattern[t] + p.calendar[t]
		}
		e[OfAdjusted][t] = z - e[OfSeasonal][t]
		e[OfTrend][t] = p.trend[t]
		e[OfIrregular][t] = e[OfAdjusted][t] - p.trend[t]
		e[OfChange][t] = e[OfAdjusted][t] - e[OfAdjusted][max(t-1, 0)]
	}
	return e
}

// Errors adds three things: how far the estimates move over the parameters' posterior, and at its mean the variance
// of the engine's smoother and that of the coefficients.
func (r *Result) Errors(ctx context.Context) (Errors, error) {
	s, n := r.search, len(r.parts.linear)
	squares := newByEstimand(n)
	if r.Exact {
		return Errors{Of: squares}, nil
	}
	g, reported := s.Copy(), r.estimates(r.parts)
	mean, variance := airline.Model{Period: s.period()}, 0.0
	for _, point := range posterior(g, s.free) {
		if err := ctx.Err(); err != nil {
			return Errors{}, err
		}
		d := canonical.Decompose(point.model)
		squares.addSquares(point.weight, r.estimates(s.split(d.Extractor(n), s.Filled, point.coefficients)), reported)
		mean.Theta += point.weight * d.Model.Theta
		mean.SeasonalTheta += point.weight * d.Model.SeasonalTheta
		variance += point.weight * point.variance
	}

	d := canonical.Decompose(mean)
	g.SetModel(d.Model)
	extractor, zero := d.Extractor(n), newByEstimand(n)
	for _, deviation := range g.Deviations() {
		squares.addSquares(variance, r.estimates(s.split(extractor, make([]float64, n), deviation)), zero)
	}
	_, smoothed := d.Smooth(r.parts.linear)
	floats.AddScaled(squares[OfTrend], variance, smoothed.Trend)
	if *r.Chosen.Seasonal {
		floats.AddScaled(squares[OfAdjusted], variance, smoothed.Seasonal)
		floats.AddScaled(squares[OfSeasonal], variance, smoothed.Seasonal)
		floats.AddScaled(squares[OfChange], variance, smoothed.Change)
		floats.AddScaled(squares[OfIrregular], variance, smoothed.Irregular)
	} else {
		floats.AddScaled(squares[OfIrregular], variance, smoothed.Trend)
	}
	for _, list := range squares {
		for t := range list {
			list[t] = math.Sqrt(list[t])
		}
	}
	return Errors{squares, distuv.StudentsT{Sigma: 1, Nu: float64(s.Freedom())}.Quantile(0.975)}, nil
}

// point is a pair of parameters, with what is estimated given them.
type point struct {
	model            airline.Model
	coefficients     []float64
	variance, weight float64
}

// posterior weights a grid around the estimates by the restricted likelihood, and leaves out what hardly counts.
// It changes the model of g.
func posterior(g *airline.Regression, free airline.Free) []point {
	const negligible = 6 // In the log-likelihood.
	best, freedom := g.Model(), float64(g.Freedom())
	var points []point
	top := math.Inf(-1)
	for _, theta := range axis(best.Theta, free.Theta, freedom, 1) {
		for _, seasonalTheta := range axis(best.SeasonalTheta, free.SeasonalTheta, freedom, best.Period) {
			g.SetModel(airline.Model{Period: best.Period, Theta: theta, SeasonalTheta: seasonalTheta})
			points = append(points, point{g.Model(), g.Coefficients(), g.Variance(), g.Restricted()})
			top = max(top, g.Restricted())
		}
	}
	points = slices.DeleteFunc(points, func(p point) bool { return p.weight < top-negligible })
	total := 0.0
	for i := range points {
		points[i].weight = math.Exp(points[i].weight - top)
		total += points[i].weight
	}
	for i := range points {
		points[i].weight /= total
	}
	return points
}

// axis gives the midpoints of equal cells that reach three standard errors from an estimate. Near ±1 the error of
// a moving average at some lag no longer shrinks with the root of the length, but is about lag / length.
func axis(estimate float64, free bool, length float64, lag int) []float64 {
	const cells = 7
	if !free {
		return []float64{estimate}
	}
	reach := 3*math.Sqrt((1-estimate*estimate)/length) + 4*float64(lag)/length
	from, to := max(estimate-reach, -1), min(estimate+reach, 1)
	half := (to - from) / cells / 2
	return floats.Span(make([]float64, cells), from+half, to-half)
}
