package survey

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"benchdesk/core/series"
)

func TestBenchmarkedEstimatesEqualDenseGLS(t *testing.T) {
	for name, m := range variedModels() {
		if m.Waves[0].StdError.Len() == 0 {
			continue // Its signal is observed, so an exact benchmark has no variance.
		}
		over := func(from, to int) series.Span {
			return series.Span{From: m.Span.From.Add(from), To: m.Span.From.Add(to)}
		}
		m.Benchmarks = []Benchmark{
			{over(8, 11), 7, 0}, {over(12, 15), 5, 0.8}, {over(17, 17), 2, 0}, {over(20, 23), 6, 0},
			{over(30, 41), 9, 0},
		}
		for _, m.Biased = range []bool{false, true} {
			t.Run(fmt.Sprint(name, ", biased ", m.Biased), func(t *testing.T) {
				s := ok(m.System())
				values, named := someValues(s)
				o, e, late := newOracle(m, named), s.Estimate(values), m.Span.Len()-4
				o.compare(t, e, o.solve(t, len(o.y)), o.solve(t, o.known[late]), late)
				for _, b := range m.benchmarks() {
					if b.StdError == 0 {
						near(t, b.Span, e.Smoothed(Component{}).Mean.Total(b.Span, series.Sum), b.Total, 1e-9)
					}
				}
			})
		}
	}
}

func TestBenchmarkedVariancesHoldInSimulation(t *testing.T) {
	const replications, years = 100, 40
	span, rng := spanOf(series.Quarterly, 4*years+2), rand.New(rand.NewPCG(1, 2))
	m := Model{
		Span: span, Trend: LocalLevel, Error: ok(YuleWalker([]float64{0.4})),
		Waves: []Wave{{series.Constant(span, 0), series.Constant(span, 1)}},
	}
	s := ok(m.System())
	cases := []struct {
		name           string
		stdError, bias float64
	}{{"exact", 0, 0}, {"with errors", 1.5, 0}, {"with errors and bias", 1.5, 3}}
	components := []Component{{}, {Change: true}}
	stated, actual := make([][2]float64, len(cases)), make([][2]float64, len(cases))
	for range replications {
		data, signal := s.Simulate([]float64{0.7}, rng)
		copy(s.Data, data)
		fit := ok(s.Fit(t.Context(), Search{Start: map[Name]float64{LevelSD: 1}}))
		for k, c := range cases {
			m.Biased, m.Benchmarks = c.bias != 0, nil
			for year := range years {
				from := span.From.Add(4 * year)
				m.Benchmarks = append(m.Benchmarks, Benchmark{series.Span{From: from, To: from.Add(3)}, 0, c.stdError})
			}
			m.Benchmarks = m.simulateBenchmarks(signal, rng)
			joint := ok(m.System())
			for i, y := range data {
				joint.Data[i] = y + c.bias
			}
			for j, e := range joint.smoothAll(fit.Values, components) {
				for i := 1; i < span.Len(); i++ {
					truth := signal[i] - float64(j)*signal[i-1]
					stated[k][j] += e.Std.Values[i] * e.Std.Values[i]
					miss := e.Mean.Values[i] - truth
					actual[k][j] += miss * miss
				}
			}
		}
	}
	for k, c := range cases {
		level, change := stated[k][0]/actual[k][0], stated[k][1]/actual[k][1]
		t.Logf("%s: stated over true variance %.3f, and for the change %.3f", c.name, level, change)
		near(t, c.name, level, 1, 0.1)
		near(t, c.name+", change", change, 1, 0.1)
	}
}
