package bench

import "context"

// Method is a way of distributing the totals.
type Method string

// The methods. The first three fit a regression on any indicators; the others adjust at most one.
const (
	Regression     Method = "regression"
	Dynamic        Method = "dynamic"
	TwoStep        Method = "two-step"
	DentonCholette Method = "denton-cholette"
	Denton         Method = "denton"
	CholetteDagum  Method = "cholette-dagum"
	GrowthRates    Method = "growth-rates"
	ProRata        Method = "pro-rata"
	Uniform        Method = "uniform"
	Spline         Method = "spline"
	StockSpline    Method = "stock-spline"
)

// A solver fills in the estimate, and the standard deviations if the method has a model of its errors.
type solver func(ctx context.Context, l *layout, r *Result) error

// traits is all that the rest of the package knows of a method.
type traits struct {
	solve solver
	// regression marks a method that reads Problem.Model. The others read Problem.Adjustment.
	regression bool
	// lagged marks a regression on the result's own last value.
	lagged bool
	// twoStep marks a regression whose residuals move from total to total, and are spread afterwards.
	twoStep bool
	// modelBased marks an adjustment that in first differences takes shocks and fixed ratios.
	modelBased bool
	// flat marks a method that takes only its span from an indicator.
	flat bool
	// alterable marks a method that takes totals that may move, and extra benchmarks.
	alterable bool
	// overlapping marks a method that can keep totals that overlap.
	overlapping bool
	// hasErrors marks an adjustment that has a model of its errors.
	hasErrors bool
	// proportional says whether it works on the ratio to the indicator, and keepsZeros whether it can then
	// follow an indicator that is zero.
	proportional, keepsZeros condition
}

var methods = map[Method]traits{
	Regression:     {solve: regress, regression: true},
	Dynamic:        {solve: regress, regression: true, lagged: true},
	TwoStep:        {solve: regress, regression: true, twoStep: true},
	DentonCholette: following(dentonCholette).withShocks(),
	Denton:         following(originalDenton),
	Spline:         following(spline),
	StockSpline:    {solve: adjusting(stockSpline), proportional: unlessAdditive},
	GrowthRates:    {solve: adjusting(preserveGrowth), proportional: always},
	ProRata:        {solve: adjusting(proRata), proportional: always, keepsZeros: always},
	Uniform:        {solve: adjusting(uniform), flat: true},
	CholetteDagum: {
		solve:        adjusting(choletteDagum),
		alterable:    true,
		overlapping:  true,
		hasErrors:    true,
		proportional: unlessAdditive,
		keepsZeros:   func(a Adjustment) bool { return a.Lambda > 0 },
	},
}

// following gives the traits of a method that lets the ratio to its indicator, or the difference, follow a model.
func following(adjust adjuster) traits {
	return traits{
		solve: adjusting(adjust), overlapping: true, hasErrors: true, proportional: ifAsked, keepsZeros: always,
	}
}

func (t traits) withShocks() traits {
	t.modelBased = true
	return t
}

// A condition is a trait that may depend on the settings. Nil never holds.
type condition func(Adjustment) bool

func (c condition) holds(a Adjustment) bool { return c != nil && c(a) }

func always(Adjustment) bool           { return true }
func ifAsked(a Adjustment) bool        { return a.Proportional }
func unlessAdditive(a Adjustment) bool { return a.Lambda != 0 }

// IsRegression reports whether the method estimates coefficients.
func (m Method) IsRegression() bool { return methods[m].regression }

// IsProportional reports whether the method works on the ratio of the result to its indicator.
func (p *Problem) IsProportional() bool { return methods[p.Method].proportional.holds(p.Adjustment) }
