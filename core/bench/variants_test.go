package bench

import (
	"math"
	"strings"
	"testing"

	"benchdesk/core/series"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// denseWalk conditions a random walk with a diffuse start, whose step into period t has the variance steps[t], on
// observed = rows times the walk. It gives the mean, and the covariance with the variance estimated.
func denseWalk(t *testing.T, steps []float64, rows *mat.Dense, observed []float64) (mean, covariance *mat.Dense) {
	count, n := rows.Dims()
	difference := filled(n-1, n, func(i, j int) float64 {
		return map[int]float64{i: -1, i + 1: 1}[j] / math.Sqrt(steps[i+1])
	})
	system := mat.NewDense(n+count, n+count, nil)
	system.Slice(0, n, 0, n).(*mat.Dense).Mul(difference.T(), difference)
	system.Slice(n, n+count, 0, n).(*mat.Dense).Copy(rows)
	system.Slice(0, n, n, n+count).(*mat.Dense).Copy(rows.T())
	solution := inverse(t, system)
	mean = product(solution.Slice(0, n, n, n+count), mat.NewDense(count, 1, observed))
	moves := product(difference, mean)
	covariance = &mat.Dense{}
	covariance.Scale(product(moves.T(), moves).At(0, 0)/float64(count-1), solution.Slice(0, n, 0, n))
	return mean, covariance
}

func near(t *testing.T, what string, got, want []float64, share float64) {
	t.Helper()
	if len(got) != len(want) || !(floats.Distance(got, want, 1) <= share*floats.Norm(want, 1)) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestShocksAndFixedRatiosEqualDenseAlgebra(t *testing.T) {
	p := usual()
	x := p.Indicators[0]
	p.Method = DentonCholette
	p.Adjustment.Shocks = map[series.Period]float64{x.Start.Add(20): 100, x.Start.Add(21): 0.1}
	p.Adjustment.FixedRatios = map[series.Period]float64{x.Start.Add(9): 3.1, x.Start.Add(51): 2.9}
	steps := series.Constant(x.Span(), 1).Values
	steps[20], steps[21] = 100, 0.1
	sums, rows := summing(), mat.NewDense(14, 52, nil)
	rows.Slice(0, 12, 0, 52).(*mat.Dense).Apply(func(_, j int, v float64) float64 { return v * x.Values[j] }, sums)
	rows.Set(12, 9, 1)
	rows.Set(13, 51, 1)
	mean, covariance := denseWalk(t, steps, rows, append(p.Target.Values[:12:12], 3.1, 2.9))
	want, std := make([]float64, 52), make([]float64, 52)
	for i, v := range x.Values {
		want[i], std[i] = v*mean.At(i, 0), v*math.Sqrt(math.Abs(covariance.At(i, i)))
	}
	r := solve(t, p)
	same(t, "estimate", r.Estimate.Values, want, 1e-9)
	near(t, "std", r.Std.Values, std, 1e-6)
	lower, upper, _ := r.Band(t.Context())
	if lower.Values[9] != upper.Values[9] || !(upper.Values[20]-lower.Values[20] > upper.Values[30]-lower.Values[30]) {
		t.Errorf("the band should close at a fixed ratio and widen at a shock: %v to %v", lower, upper)
	}
}

func TestFixedRatiosCannotTakeAWholeTotal(t *testing.T) {
	p := simulated(1, series.Annual, series.Quarterly, series.Last, 6, 0)
	p.Method = DentonCholette
	p.Adjustment.FixedRatios = map[series.Period]float64{series.NewPeriod(series.Quarterly, 1992, 4): 3}
	if _, err := Disaggregate(t.Context(), p); err == nil || !strings.Contains(err.Error(), "total of 1992") {
		t.Errorf("got %v", err)
	}
}

func TestCalendarizationEqualsDenseAlgebra(t *testing.T) {
	days := series.Span{From: series.NewPeriod(series.Monthly, 2024, 1), To: series.NewPeriod(series.Monthly, 2024, 3)}
	x := series.Missing(days.In(series.Daily))
	for i := range x.Values {
		x.Values[i] = float64(i % 7) // One day a week is closed.
	}
	ends, figures := []int{3, 17, 30, 52, 66, 85}, []float64{410, 380, 720, 400, 650}
	p := Problem{
		Target: Named{"y", series.Missing(x.Span())}, Indicators: []Named{{"x", x}},
		Frequency: series.Daily, Calendar: series.Monthly, Aggregation: series.Sum, Method: DentonCholette,
		Coverage: Coverage{From: x.Start.Add(ends[0] + 1)}, Adjustment: Adjustment{Proportional: true, Differences: 1},
	}
	for k, figure := range figures {
		p.Target.Values[ends[k+1]] = figure
	}
	weighted := func(ends ...int) *mat.Dense {
		return filled(len(ends)-1, x.Len(), func(k, day int) float64 {
			if day > ends[k] && day <= ends[k+1] {
				return x.Values[day]
			}
			return 0
		})
	}
	mean, covariance := denseWalk(t, series.Constant(x.Span(), 1).Values, weighted(ends...), figures)
	months := weighted(-1, 30, 59, 90)
	variance := product(months, covariance, months.T())
	got := solve(t, p).Calendar
	same(t, "months", got.Estimate.Values, product(months, mean).RawMatrix().Data, 1e-8)
	std := filled(3, 1, func(i, _ int) float64 { return math.Sqrt(variance.At(i, i)) }).RawMatrix().Data
	same(t, "std", got.Std.Values, std, 1e-6)
	_, upper, _ := got.Band(t.Context())
	const student4 = 2.7764451052
	same(t, "band", upper.Values, floats.AddScaledTo(make([]float64, 3), got.Estimate.Values, student4, std), 1e-6)
}

func TestTwoStepsEqualGLSAndThenAdditiveDenton(t *testing.T) {
	const rho = 0.6
	p := usual()
	p.Method, p.Model.Objective, p.Model.Parameters = TwoStep, FixedParameters, []float64{rho}
	x := filled(52, 2, func(t, j int) float64 { return []float64{0.25, p.Indicators[0].Values[t]}[j] })
	precision := inverse(t, filled(12, 12, func(i, j int) float64 { return math.Pow(rho, math.Abs(float64(i-j))) }))
	cx, y := product(summing(), x), mat.NewDense(12, 1, p.Target.Values)
	beta := product(inverse(t, product(cx.T(), precision, cx)), cx.T(), precision, y)
	inner := floats.SubTo(make([]float64, 12), p.Target.Values, product(cx, beta).RawMatrix().Data)
	residuals := append(append([]float64{inner[0] / rho}, inner...), rho*inner[11])
	years := filled(14, 56, func(year, t int) float64 { return map[int]float64{year: 1}[t/4] })
	steps := filled(56, 1, func(int, int) float64 { return 1 }).RawMatrix().Data
	smooth, _ := denseWalk(t, steps, years, residuals)
	want := product(x, beta).RawMatrix().Data
	floats.Add(want, smooth.RawMatrix().Data[2:54])
	same(t, "estimate", solve(t, p).Estimate.Values, want, 1e-9)
}

func TestTwoStepsGiveAveragesTheFiguresOfSums(t *testing.T) {
	for _, residuals := range []Residuals{AR1, RWAR1} {
		p := usual()
		p.Method, p.Model.Residuals, p.Model.Objective = TwoStep, residuals, LeastSquares
		sums := solve(t, p)
		p.Aggregation, p.Target.Series = series.Average, p.Target.Map(func(v float64) float64 { return v / 4 })
		averages := solve(t, p)
		same(t, "estimate", averages.Estimate.Values, sums.Estimate.Values, 1e-9)
		ofAverages, ofSums := averages.Fit.Coefficients[0].Value, sums.Fit.Coefficients[0].Value
		same(t, "constant", []float64{4 * ofAverages}, []float64{ofSums}, 1e-8)
	}
}

func TestStockSplineKeepsStocksAndReturnsToItsBias(t *testing.T) {
	for seed := range uint64(12) {
		a := []series.Aggregation{series.First, series.Last}[seed%2]
		p := simulated(seed, series.Annual, series.Quarterly, a, 1+int(seed), 10)
		p.Method, p.Adjustment.Lambda = StockSpline, float64(seed/2%2)
		r := solve(t, p)
		checkKept(t, "stocks", p, r)
		distance := r.Estimate.Combine(p.Indicators[0].Series, func(y, x float64) float64 {
			if p.Adjustment.Lambda == 0 {
				return y - x - r.Bias
			}
			return y/x - r.Bias
		})
		last, _ := a.Covers(r.Totals[len(r.Totals)-1].Span)
		for d := 4; d <= 10; d++ {
			want := math.Pow(p.Adjustment.Rho, float64(d)) * distance.At(last.To)
			if got := distance.At(last.To.Add(d)); !(math.Abs(got-want) < 1e-9) {
				t.Errorf("seed %d, %d quarters on: %v from the bias, want %v", seed, d, got, want)
			}
		}
	}
}
