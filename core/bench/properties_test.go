package bench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"testing"

	"benchdesk/core/series"
)

// variants turns a Chow-Lin problem into one for each method.
func variants(p Problem) map[string]Problem {
	all := map[string]Problem{}
	add := func(name string, change func(*Problem)) {
		q := p
		change(&q)
		all[name] = q
	}
	for _, m := range []Method{Dynamic, Denton, DentonCholette, CholetteDagum, GrowthRates, ProRata, Uniform, Spline} {
		add(string(m), func(q *Problem) { q.Method = m })
	}
	for _, r := range []Residuals{AR1, RW, RWAR1, RW2, SAR1, IMA11, IMA22, LocalLevel, LocalLinearTrend} {
		add(string(r), func(q *Problem) {
			q.Model.Residuals, q.Model.Constant = r, r.UnitRoots() == 0
			if len(r.Parameters()) == 2 {
				q.Model.Objective, q.Model.Parameters = FixedParameters, []float64{0.5, 0.3}
			}
		})
	}
	for _, logs := range []Logs{ApproximateLogs, ExactLogs} {
		add(string(logs), func(q *Problem) {
			q.Model.Logs, q.Model.Objective, q.Model.Parameters = logs, FixedParameters, []float64{0.9}
		})
	}
	for _, r := range []Residuals{AR1, RWAR1} {
		add("two steps, "+string(r), func(q *Problem) {
			q.Method, q.Model.Residuals = TwoStep, r
			q.Model.Objective, q.Model.Parameters = FixedParameters, []float64{0.5}
		})
	}
	add("additive", func(q *Problem) {
		q.Method, q.Adjustment.Proportional, q.Adjustment.Differences = DentonCholette, false, 2
	})
	return all
}

func scaled(p Problem, factor float64) Problem {
	times := func(v float64) float64 { return factor * v }
	p.Target.Series, p.Indicators = p.Target.Map(times), []Named{{"x", p.Indicators[0].Map(times)}}
	return p
}

func checkKept(t *testing.T, what string, p Problem, r *Result) {
	t.Helper()
	for i, want := range p.Target.Values {
		got := r.Estimate.Total(p.Subperiods(p.Target.Start.Add(i)), p.Aggregation)
		if !(math.Abs(got/want-1) <= 1e-9) || !r.Totals[i].Kept {
			t.Fatalf("%s: total %d is %.15g, want %.15g", what, i, got, want)
		}
	}
}

func TestTotalsAreKeptAtEveryStartAndScale(t *testing.T) {
	for _, a := range []series.Aggregation{series.Sum, series.Average, series.First, series.Last} {
		for month := range 12 {
			base := simulated(uint64(month), series.Annual, series.Monthly, a, 8, month)
			base.Shift = month * (month % 2) // Odd months are also the start of a fiscal year.
			for name, p := range variants(base) {
				what, plain := fmt.Sprintf("%s, %s, month %d", name, a, month), solve(t, p)
				checkKept(t, what, p, plain)
				for _, factor := range []float64{1e-6, 1e15} {
					r := solve(t, scaled(p, factor))
					checkKept(t, fmt.Sprint(what, ", scale ", factor), scaled(p, factor), r)
					// The dynamic backcast divides by powers of rho, which magnifies the last digits of its estimate.
					from := 0
					if p.Method == Dynamic {
						from = month + base.Shift + 12
					}
					unscaled := r.Estimate.Map(func(v float64) float64 { return v / factor })
					same(t, what, unscaled.Values[from:], plain.Estimate.Values[from:], 1e-5)
				}
			}
		}
	}
}

func TestEveryPairOfFrequencies(t *testing.T) {
	all := []series.Frequency{series.Annual, series.HalfYearly, series.Quarterly, series.Monthly, series.Daily}
	for i, low := range all {
		for _, high := range all[i+1:] {
			for name, p := range variants(simulated(3, low, high, series.Average, 7, 1)) {
				checkKept(t, fmt.Sprint(name, ", ", low, " to ", high), p, solve(t, p))
			}
		}
	}
}

func TestTotalsAreKeptWhenTheIndicatorDwarfsThem(t *testing.T) {
	p := usual()
	p.Indicators = []Named{{"x", p.Indicators[0].Map(func(v float64) float64 { return 1e9 * v })}}
	for _, name := range []string{"ar1", "rw2", "denton-cholette", "cholette-dagum", "growth-rates", "exact"} {
		checkKept(t, name, p, solve(t, variants(p)[name]))
	}
}

func TestFortyYearsOfDaysNeedLittleMemory(t *testing.T) {
	for _, name := range []string{"ar1", "sar1", "additive", "cholette-dagum"} {
		p := variants(simulated(4, series.Quarterly, series.Daily, series.Sum, 160, 30))[name]
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		r := solve(t, p)
		runtime.ReadMemStats(&after)
		if checkKept(t, name, p, r); after.TotalAlloc-before.TotalAlloc > 100<<20 {
			t.Errorf("%s allocates %d MB in all", name, (after.TotalAlloc-before.TotalAlloc)>>20)
		}
	}
}

func TestLikelihoodDoesNotAllocate(t *testing.T) {
	for _, name := range []string{"ar1", "rwar1", "sar1", "ima22", "local-linear-trend", "approximate"} {
		fit := solve(t, variants(usual())[name]).Fit
		profile, at := fit.Profile(), fit.ParameterValues()
		if allocations := testing.AllocsPerRun(3, func() { profile(at) }); allocations > 0 {
			t.Errorf("%s: %v allocations", name, allocations)
		}
	}
}

func TestLockedPeriodsStayAndTheRestJoinsSmoothly(t *testing.T) {
	for name, p := range variants(usual()) {
		released := solve(t, p).Estimate
		p.Locked = released.Over(series.Span{To: series.NewPeriod(series.Quarterly, 1999, 4)})
		if name != "pro-rata" && name != "approximate" {
			same(t, name+" on unchanged data", solve(t, p).Estimate.Values, released.Values, 1e-6)
		}
		p.Target.Series = p.Target.Map(func(v float64) float64 { return 1.1 * v })
		r, join := solve(t, p), p.Locked.Len()
		same(t, name, r.Estimate.Values[:join], p.Locked.Values, 0)
		if last := r.Totals[11]; !last.Kept || !r.Totals[10].Kept || r.Totals[9].Kept || r.Totals[9].Binds() {
			t.Errorf("%s: %+v", name, r.Totals[9:])
		}
		// Splicing would put the whole 10% into the first open quarter.
		step := r.Estimate.Values[join]/released.Values[join] - 1
		if step > 0.08 && (name == "rw" || name == "denton-cholette" || name == "growth-rates") {
			t.Errorf("%s: a step of %.3f at the join", name, step)
		}
	}
}

func TestEstimationSpanShapesTheModelButAllTotalsAreKept(t *testing.T) {
	p := usual()
	last := p.Target.Start.Add(8)
	want := solve(t, p.Until(last)).Fit
	p.Model.Estimation.To = last
	r := solve(t, p)
	checkKept(t, "span", p, r)
	same(t, "estimates", []float64{r.Fit.Parameters[0].Value, r.Fit.Coefficients[1].Value},
		[]float64{want.Parameters[0].Value, want.Coefficients[1].Value}, 0)
}

func TestASearchCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Disaggregate(ctx, usual()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestALastTotalThatAnOutlierUsesUpHasNoPredictionVariance(t *testing.T) {
	p := usual()
	p.Model.Outliers = []Outlier{{p.Target.End(), Additive}}
	if got := solve(t, p).Fit.PredictionVariance; !math.IsNaN(got) {
		t.Errorf("got %v", got)
	}
}

func TestForecastRatioSteersTheNextYear(t *testing.T) {
	p := simulated(5, series.Annual, series.Quarterly, series.Sum, 6, 4)
	p.Method, p.Adjustment.NextRatio = DentonCholette, 3.5
	year := p.Subperiods(p.Target.End().Add(1))
	whole := solve(t, p).Estimate
	ratio := whole.Total(year, series.Sum) / p.Indicators[0].Total(year, series.Sum)
	same(t, "ratio", []float64{ratio}, []float64{3.5}, 1e-12)
	p.Indicators = []Named{{"x", p.Indicators[0].Over(series.Span{To: year.From.Add(1)})}}
	half := solve(t, p).Estimate
	same(t, "with half the year known", half.Values, whole.Values[:whole.Len()-2], 0.005)
}

func TestStandardErrorOfRhoMatchesTheProfile(t *testing.T) {
	p := simulated(6, series.Quarterly, series.Monthly, series.Sum, 400, 0)
	p.Model.Residuals, p.Model.Constant, p.Model.Lower = RWAR1, false, -0.5
	fit := solve(t, p).Fit
	rho, profile := fit.Parameters[0], fit.Profile()
	above, below := profile([]float64{rho.Value + rho.StdError/5}), profile([]float64{rho.Value - rho.StdError/5})
	drop := 2*fit.LogLikelihood - above - below
	same(t, "drop at a fifth of a standard error", []float64{drop}, []float64{0.04}, 0.02)
}

func BenchmarkChowLin(b *testing.B) {
	for name, p := range map[string]Problem{
		"36 years to quarters":   simulated(1, series.Annual, series.Quarterly, series.Sum, 36, 0),
		"240 quarters to months": simulated(1, series.Quarterly, series.Monthly, series.Average, 240, 0),
		"40 years of days":       simulated(1, series.Quarterly, series.Daily, series.Sum, 160, 0),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				solve(b, p)
			}
		})
	}
}
