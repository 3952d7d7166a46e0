package bench

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"benchdesk/core/series"

	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/mat"
)

// simulated is a problem on made-up data: the indicator starts lead periods before the first total
// and ends as many after the last.
func simulated(seed uint64, low, high series.Frequency, a series.Aggregation, totals, lead int) Problem {
	rng := rand.New(rand.NewPCG(seed, 1))
	first := series.NewPeriod(low, 1990, 1)
	covered := series.Span{From: first, To: first.Add(totals - 1)}
	span := covered.In(high)
	span.From, span.To = span.From.Add(-lead), span.To.Add(lead)
	x, y := series.Missing(span), series.Missing(span)
	level, ratio, step := 100.0, 3.0, 1/math.Sqrt(float64(high))
	for t := range x.Values {
		level *= math.Exp(0.06*step*rng.NormFloat64() + 0.02*step*step)
		ratio *= math.Exp(0.02 * step * rng.NormFloat64())
		x.Values[t] = level * (1 + 0.05*math.Sin(float64(t)*math.Pi/2))
		y.Values[t] = ratio * x.Values[t]
	}
	return Problem{
		Target: Named{"y", y.Aggregate(low, a).Over(covered)}, Indicators: []Named{{"x", x}},
		Frequency: high, Aggregation: a, Method: Regression,
		Model: Model{
			Residuals: AR1, Constant: true, Objective: MaximumLikelihood, Upper: 0.999,
			Logs: NoLogs, LogIndicators: true,
		},
		Adjustment: Adjustment{Proportional: true, Differences: 1, Rho: 0.8, Lambda: 1, EstimateBias: true},
	}
}

func usual() Problem { return simulated(1, series.Annual, series.Quarterly, series.Sum, 12, 2) }

func solve(t testing.TB, p Problem) *Result {
	t.Helper()
	r, err := Disaggregate(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func same(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d values, want %d", what, len(got), len(want))
	}
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance*math.Abs(want[i])) {
			t.Fatalf("%s, element %d: got %.12g, want %.12g", what, i, got[i], want[i])
		}
	}
}

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

func inverse(t *testing.T, m mat.Matrix) *mat.Dense {
	t.Helper()
	var inv mat.Dense
	if err := inv.Inverse(m); err != nil {
		t.Fatal(err)
	}
	return &inv
}

func filled(rows, cols int, at func(i, j int) float64) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(i, j int, _ float64) float64 { return at(i, j) }, m)
	return m
}

// summing is the matrix that takes the periods of usual() to its years.
func summing() *mat.Dense {
	return filled(12, 52, func(year, t int) float64 {
		if t >= 2 && (t-2)/4 == year {
			return 1
		}
		return 0
	})
}

// TestRegressionsEqualDenseGLS uses the formulas of Chow and Lin (1971),
// with the variance of Bournay and Laroque (1979).
// A diffuse level or slope is a regressor there.
func TestRegressionsEqualDenseGLS(t *testing.T) {
	walk := func(i, j int) float64 { return float64(min(i, j)) }
	white := func(i, j int) float64 { return 1 - math.Min(math.Abs(float64(i-j)), 1) }
	twice := func(i, j int) (sum float64) {
		for s := 1; s < min(i, j); s++ {
			sum += float64((i - s) * (j - s))
		}
		return sum
	}
	for _, c := range []struct {
		residuals  Residuals
		parameters []float64
		terms      int
		covariance func(i, j int) float64
	}{
		{AR1, []float64{0.7}, 1, func(i, j int) float64 { return math.Pow(0.7, math.Abs(float64(i-j))) / (1 - 0.49) }},
		{RW, nil, 1, walk},
		{RW2, nil, 2, twice},
		{LocalLevel, []float64{0.3}, 1, func(i, j int) float64 { return 0.3*walk(i, j) + 0.7*white(i, j) }},
		{LocalLinearTrend, []float64{0.3, 0.1}, 2, func(i, j int) float64 {
			return 0.1*twice(i, j) + 0.27*walk(i, j) + 0.63*white(i, j)
		}},
	} {
		p := usual()
		p.Model.Residuals, p.Model.Constant = c.residuals, c.residuals == AR1
		p.Model.Objective, p.Model.Parameters = FixedParameters, c.parameters
		p.Model.Outliers = []Outlier{{series.NewPeriod(series.Quarterly, 1995, 3), LevelShift}}
		x := filled(52, c.terms+2, func(t, j int) float64 {
			return []float64{p.Indicators[0].Values[t], math.Min(math.Max(float64(t-23), 0), 1), 1, float64(t)}[j]
		})
		v, sums, y := filled(52, 52, c.covariance), summing(), mat.NewDense(12, 1, p.Target.Values)
		precision, cx := inverse(t, product(sums, v, sums.T())), product(sums, x)
		spread, covariance := product(v, sums.T(), precision), inverse(t, product(cx.T(), precision, cx))
		beta := product(covariance, cx.T(), precision, y)
		var residual, estimate, unexplained, variance mat.Dense
		residual.Sub(y, product(cx, beta))
		estimate.Add(product(x, beta), product(spread, &residual))
		unexplained.Sub(x, product(spread, cx))
		variance.Sub(v, product(spread, sums, v))
		variance.Add(&variance, product(&unexplained, covariance, unexplained.T()))
		sigma2 := product(residual.T(), precision, &residual).At(0, 0) / float64(12-c.terms-2)
		std := filled(52, 1, func(t, _ int) float64 { return math.Sqrt(sigma2 * variance.At(t, t)) })

		r := solve(t, p)
		same(t, string(c.residuals), r.Estimate.Values, estimate.RawMatrix().Data, 1e-8)
		same(t, string(c.residuals)+" std", r.Std.Values, std.RawMatrix().Data, 1e-6)
	}
}

// TestDentonEqualsItsQuadraticProgramme solves the first-order conditions directly.
func TestDentonEqualsItsQuadraticProgramme(t *testing.T) {
	for _, method := range []Method{Denton, DentonCholette} {
		for variant := range 4 {
			p := usual()
			p.Method, p.Adjustment.Differences, p.Adjustment.Proportional = method, 1+variant%2, variant >= 2
			x, order := p.Indicators[0].Values, p.Adjustment.Differences
			difference := filled(52, 52, func(i, j int) float64 {
				if j > i || i-j > order || method == DentonCholette && i < order {
					return 0
				}
				if weight := [][]float64{{1, -1}, {1, -2, 1}}[order-1][i-j]; !p.Adjustment.Proportional {
					return weight
				} else {
					return 100 * weight / x[j]
				}
			})
			system, right := mat.NewDense(64, 64, nil), mat.NewDense(64, 1, nil)
			system.Slice(0, 52, 0, 52).(*mat.Dense).Mul(difference.T(), difference)
			system.Slice(52, 64, 0, 52).(*mat.Dense).Copy(summing())
			system.Slice(0, 52, 52, 64).(*mat.Dense).Copy(summing().T())
			right.Slice(0, 52, 0, 1).(*mat.Dense).Product(difference.T(), difference, mat.NewDense(52, 1, x))
			copy(right.RawMatrix().Data[52:], p.Target.Values)
			want := product(inverse(t, system), right).RawMatrix().Data[:52]
			same(t, string(method), solve(t, p).Estimate.Values, want, 1e-9)
		}
	}
}

func TestSplineIsTheNaturalCubicOne(t *testing.T) {
	p := simulated(2, series.Annual, series.Monthly, series.Last, 7, 0)
	p.Method, p.Indicators, p.Adjustment.Proportional = Spline, nil, false
	var spline interp.NaturalCubic
	if err := spline.Fit([]float64{11, 23, 35, 47, 59, 71, 83}, p.Target.Values); err != nil {
		t.Fatal(err)
	}
	want := filled(73, 1, func(t, _ int) float64 { return spline.Predict(float64(t + 11)) })
	same(t, "spline", solve(t, p).Estimate.Values[11:], want.RawMatrix().Data, 1e-10)
}

func TestGrowthRatesCannotBeImproved(t *testing.T) {
	p := usual()
	p.Method, p.Target.Values[5] = GrowthRates, p.Target.Values[5]/20
	r := solve(t, p)
	y, x := r.Estimate.Values, p.Indicators[0].Values
	if slices.Min(y) <= 0 || r.Unsettled {
		t.Fatalf("unsettled %v, least value %g", r.Unsettled, slices.Min(y))
	}
	for from := 2; from < 49; from++ {
		for _, step := range []float64{-1e-5, 1e-5} {
			moved := slices.Clone(y)
			moved[from], moved[from+1] = y[from]+step*y[from], y[from+1]-step*y[from]
			if sameYear := (from-2)%4 != 3; sameYear && growthLoss(moved, x) < growthLoss(y, x) {
				t.Fatalf("moving %g from period %d to the next lowers the loss", step, from)
			}
		}
	}
	p.Method = DentonCholette
	if slices.Min(solve(t, p).Estimate.Values) > 0 {
		t.Error("Denton should go negative on these data, or the test shows little")
	}
}

func TestRecursiveCoefficientsAndResidualsEqualShorterFits(t *testing.T) {
	p := usual()
	p.Model.Objective, p.Model.Parameters = FixedParameters, []float64{0.6}
	fit := solve(t, p).Fit
	paths, err := fit.Recursive()
	if err != nil || !math.IsNaN(paths[1].Value.Values[0]) || !math.IsNaN(fit.Residuals.Values[1]) {
		t.Fatalf("the first totals fix nothing yet, but gave %v and %v (%v)", paths, fit.Residuals, err)
	}
	for n := 3; n < 12; n++ {
		shorter, longer := solve(t, p.Until(p.Target.Start.Add(n-1))).Fit, solve(t, p.Until(p.Target.Start.Add(n))).Fit
		same(t, "coefficient", paths[1].Value.Values[n-1:n], []float64{shorter.Coefficients[1].Value}, 1e-9)
		gain := (longer.Likelihood.SumSquares - shorter.Likelihood.SumSquares) / fit.Sigma2
		same(t, "squared residual", []float64{fit.Residuals.Values[n] * fit.Residuals.Values[n]}, []float64{gain}, 1e-7)
	}
}
