package surveyfit

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"benchdesk/core/survey"
)

// Profile makes, for one goroutine, the greatest log-likelihood with the named parameters held.
// That function gives NaN where there is none.
func Profile(fit *survey.Fit, names ...survey.Name) func(at []float64) float64 {
	system, err := fit.Sample()
	if err != nil {
		return func([]float64) float64 { return math.NaN() }
	}
	search := survey.Search{Fixed: fit.Fixed(), From: fit, Tolerance: 1e-4}
	return func(at []float64) float64 {
		for i, name := range names {
			search.Fixed[name] = at[i]
		}
		held, err := system.Fit(context.Background(), search)
		if err != nil {
			return math.NaN()
		}
		return held.LogLikelihood
	}
}

// LikelyRange steps out on both sides of a parameter's value until the profile has fallen well out of the 95% region,
// or a bound is met.
func LikelyRange(fit *survey.Fit, name survey.Name) (from, to float64) {
	const drop, growth, mostSteps = 4, 1.5, 30
	p, value := fit.Parameters[survey.Index(fit.Parameters, name)], fit.Value(name)
	profile := Profile(fit, name)
	floor := profile([]float64{value}) - drop
	reach := func(step float64) (x float64) {
		for range mostSteps {
			x = min(max(value+step, p.Lower), p.Upper)
			if x == p.Lower || x == p.Upper || profile([]float64{x}) < floor {
				break
			}
			step *= growth
		}
		return x
	}
	step := max(p.Scale/4, math.Abs(value)/10)
	return reach(-step), reach(step)
}

// Freed estimates every parameter of a fit's model, those that it held fixed too.
func Freed(ctx context.Context, fit *survey.Fit) (*survey.Fit, error) {
	return fit.Model.Fit(ctx, survey.Search{Tolerance: 1e-3}, fit.Fitted.To)
}

// OutsideRegion reports whether fixing so many parameters costs more log-likelihood than chance would, at this level.
func OutsideRegion(loss float64, fixed int, significance float64) bool {
	return fixed > 0 && 2*loss > distuv.ChiSquared{K: float64(fixed)}.Quantile(1-significance)
}
