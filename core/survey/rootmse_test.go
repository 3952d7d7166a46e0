package survey

import (
	"context"
	"errors"
	"math"
	"testing"

	"benchdesk/core/series"
)

var signalAndChange = []Component{{Part: SignalPart}, {Part: TrendPart, Change: true}}

// integrated is the root mean squared error by the midpoint rule, over a box of two free parameters.
func integrated(fit *Fit, from, to [2]float64) []series.Series {
	const steps = 24
	s := ok(fit.Model.System())
	centres := s.smoothAll(fit.Values, signalAndChange)
	sums := []series.Series{series.Constant(fit.Model.Span, 0), series.Constant(fit.Model.Span, 0)}
	values, total := append([]float64(nil), fit.Values...), 0.0
	for cell := range steps * steps {
		for i, place := range []int{cell / steps, cell % steps} {
			values[fit.Free[i]] = from[i] + (to[i]-from[i])*(float64(place)+0.5)/steps
		}
		weight := math.Exp(s.LogLikelihood(values) - fit.LogLikelihood)
		total += weight
		for k, e := range s.smoothAll(values, signalAndChange) {
			for t, std := range e.Std.Values {
				shift := e.Mean.Values[t] - centres[k].Mean.Values[t]
				sums[k].Values[t] += weight * (std*std + shift*shift)
			}
		}
	}
	for k := range sums {
		sums[k] = sums[k].Map(func(sum float64) float64 { return math.Sqrt(sum / total) })
	}
	return sums
}

func TestRootMSEIsNearItsIntegral(t *testing.T) {
	span := spanOf(series.Quarterly, 30)
	level := Model{
		Span: span, Waves: []Wave{{series.Constant(span, 0), series.Constant(span, 1)}},
		Trend: LocalLevel, Irregular: true,
	}
	paired := level
	paired.Auxiliary = series.Constant(span, 0)
	others := map[Name]float64{IrregularSD: 0.3, LevelSD.Aux(): 1, IrregularSD.Aux(): 0.5}
	truth := map[Name]float64{
		LevelSD: 0.3, IrregularSD: 0.3, LevelSD.Aux(): 1, IrregularSD.Aux(): 0.5, LevelCorrelation: 0.7,
	}
	for name, c := range map[string]struct {
		model    Model
		fixed    map[Name]float64
		from, to [2]float64
	}{
		"two variances":                {model: level, to: [2]float64{2, 2}},
		"a variance and a correlation": {paired, others, [2]float64{0, -1}, [2]float64{2, 1}},
	} {
		for seed := range uint64(2) {
			m, _ := simulated(c.model, truth, seed)
			fit := fitted(t, m, Search{Fixed: c.fixed})
			got, worst := ok(fit.RootMSE(t.Context(), signalAndChange)), 0.0
			for k, want := range integrated(fit, c.from, c.to) {
				for i := 1; i < span.Len(); i++ {
					worst = max(worst, math.Abs(got[k].Values[i]/want.Values[i]-1))
				}
			}
			t.Logf("%s: the largest relative difference is %.3f", name, worst)
			if !(worst < 0.1) {
				t.Fail()
			}
		}
	}
}

func TestRootMSEIsTheStdWhenEveryParameterIsFixed(t *testing.T) {
	truth := map[Name]float64{LevelSD: 0.5, SlopeSD: 0.1, SeasonalSD: 0.05, IrregularSD: 0.2}
	m, values := quarterly(24, truth, 1)
	got := ok(fitted(t, m, Search{Fixed: truth}).RootMSE(t.Context(), signalAndChange))
	for k, want := range ok(m.System()).smoothAll(values, signalAndChange) {
		near(t, signalAndChange[k], got[k].Values[10], want.Std.Values[10], 1e-12)
	}
}

func TestRootMSEIsTheSameInAnyUnitAndCanBeCancelled(t *testing.T) {
	m, _ := quarterly(24, map[Name]float64{LevelSD: 0.5, SlopeSD: 0.1, SeasonalSD: 0.05}, 2)
	small := ok(fitted(t, m, Search{}).RootMSE(t.Context(), signalAndChange))
	thousandfold := func(x float64) float64 { return 1000 * x }
	m.Waves = []Wave{{m.Waves[0].Estimate.Map(thousandfold), m.Waves[0].StdError.Map(thousandfold)}}
	fit := fitted(t, m, Search{})
	near(t, "the error", ok(fit.RootMSE(t.Context(), signalAndChange))[1].Values[20]/1000, small[1].Values[20], 1e-3)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := fit.RootMSE(ctx, signalAndChange); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkDutchRootMSE(b *testing.B) {
	m, _ := dutch()
	fit := ok(m.Fit(b.Context(), Search{}, series.Period{}))
	for b.Loop() {
		ok(fit.RootMSE(b.Context(), signalAndChange))
	}
}
