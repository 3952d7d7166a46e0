package bench

import (
	"math"
	"strings"
	"testing"

	"benchdesk/core/series"

	"gonum.org/v1/gonum/floats"
)

// datedAtEnds writes annual totals at the period of frequency f in which each ends.
func datedAtEnds(p Problem, f series.Frequency) Problem {
	end := func(year series.Period) series.Period { return p.Subperiods(year).To.Last(f) }
	dated := series.Missing(series.Span{From: end(p.Target.Start), To: end(p.Target.End())})
	for i, value := range p.Target.Values {
		dated.Values[end(p.Target.Start.Add(i)).Sub(dated.Start)] = value
	}
	q := p
	q.Target.Series, q.Shift = dated, 0
	q.Coverage = Coverage{Periods: int(f)}
	if f == series.Daily {
		q.Coverage = Coverage{From: p.Subperiods(p.Target.Start).From}
	}
	return q
}

func TestFiguresDatedAtTheirEndsEqualShiftedYears(t *testing.T) {
	for _, a := range []series.Aggregation{series.Sum, series.Average, series.First, series.Last} {
		base := simulated(8, series.Annual, series.Quarterly, a, 9, 2)
		base.Shift = 2
		for name, p := range variants(base) {
			want := solve(t, p)
			past, _ := History(t.Context(), p, 1, 5)
			for _, f := range []series.Frequency{series.Quarterly, series.Monthly, series.Daily} {
				q := datedAtEnds(p, f)
				got := solve(t, q)
				if !floats.EqualApprox(got.Estimate.Values, want.Estimate.Values, 1e-9) {
					t.Fatalf("%s, %s, %v: got %v, want %v", name, a, f, got.Estimate, want.Estimate)
				}
				ours, err := History(t.Context(), q, 1, 5)
				if err != nil || ours[0].Ahead != past[0].Ahead || ours[0].Withheld != past[0].Withheld ||
					!floats.EqualApprox(ours[0].Estimate.Values, past[0].Estimate.Values, 1e-9) {
					t.Fatalf("%s, %s, %v: the histories differ: %v", name, a, f, err)
				}
			}
		}
	}
}

func TestRollingQuartersAreKeptByDentonAndRefusedByARegression(t *testing.T) {
	p := simulated(9, series.Quarterly, series.Monthly, series.Average, 8, 0)
	x := p.Indicators[0].Series
	p.Target.Series = series.Missing(series.Span{From: x.Start.Add(2), To: x.End()})
	for i := range p.Target.Values {
		p.Target.Values[i] = 2*floats.Sum(x.Values[i:i+3])/3 + float64(i)
	}
	p.Coverage = Coverage{Periods: 3}
	if _, err := Disaggregate(t.Context(), p); err == nil || !strings.Contains(err.Error(), "overlap") {
		t.Errorf("the regression gives %v", err)
	}
	p.Method = DentonCholette
	y := solve(t, p).Estimate.Values
	for i, want := range p.Target.Values {
		if got := floats.Sum(y[i:i+3]) / 3; math.Abs(got/want-1) > 1e-9 {
			t.Fatalf("figure %d is %v, want %v", i, got, want)
		}
	}
}

func TestFiguresThatSplitAPeriodOfTheResultAreRefused(t *testing.T) {
	p := datedAtEnds(simulated(10, series.Annual, series.Quarterly, series.Sum, 9, 0), series.Monthly)
	p.Target.Start = p.Target.Start.Add(1)
	if _, err := Disaggregate(t.Context(), p); err == nil || !strings.Contains(err.Error(), "not whole quarters") {
		t.Errorf("got %v", err)
	}
}
