package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/stats/slips"
)

const fewestFigures, recentFigures = 5, 8

// slip is one kind of mistake.
type slip struct {
	name string
	// plant spoils a positive series, and returns the periods of which a finding must name one.
	// They are zero if the slip does not apply.
	plant func(s series.Series, random *rand.Rand) series.Span
	// kinds are the findings whose message names this slip.
	kinds []slips.Kind
}

const newBase = "A new base, 1.25 to 2 times higher or lower"

var planted = []slip{
	{"A decimal point, in the latest figure", scaling(latest, false, either(10)), []slips.Kind{slips.Decimal}},
	{"A decimal point, anywhere", scaling(anywhere, false, either(10)), []slips.Kind{slips.Decimal}},
	{"A unit of 1,000, from a recent period on", scaling(recent, true, either(1000)), []slips.Kind{slips.Unit}},
	{newBase, scaling(recent, true, baseFactor), []slips.Kind{slips.Jump}},
	{"A zero, in the latest figure", scaling(latest, false, constant(0)), []slips.Kind{slips.Zero}},
	{"A zero, anywhere", scaling(anywhere, false, constant(0)), []slips.Kind{slips.Zero}},
	{"Year-to-date figures, throughout", cumulating(false), []slips.Kind{slips.YearToDate}},
	{"Year-to-date figures, in the last year", cumulating(true), []slips.Kind{slips.YearToDate}},
}

// A place chooses one of n figures.
type place func(n int, random *rand.Rand) int

func latest(n int, _ *rand.Rand) int        { return n - 1 }
func anywhere(n int, random *rand.Rand) int { return random.IntN(n) }
func recent(n int, random *rand.Rand) int   { return n - 1 - random.IntN(min(recentFigures, n/2)) }
func earlier(n int, random *rand.Rand) int  { return 1 + random.IntN(n-recentFigures-1) }

type factor func(random *rand.Rand) float64

func constant(x float64) factor { return func(*rand.Rand) float64 { return x } }

func either(x float64) factor {
	return func(random *rand.Rand) float64 { return []float64{x, 1 / x}[random.IntN(2)] }
}

func baseFactor(random *rand.Rand) float64 { return either(1.25 + 0.75*random.Float64())(random) }

// positions lists those of the figures that are not missing.
func positions(s series.Series) (list []int) {
	for i, x := range s.Values {
		if !math.IsNaN(x) {
			list = append(list, i)
		}
	}
	return list
}

func scaling(where place, onwards bool, by factor) func(series.Series, *rand.Rand) series.Span {
	return func(s series.Series, random *rand.Rand) series.Span {
		present := positions(s)
		at, times := present[where(len(present), random)], by(random)
		s.Values[at] *= times
		for i := at + 1; onwards && i < s.Len(); i++ {
			s.Values[i] *= times
		}
		return series.Span{From: s.Start.Add(at), To: s.Start.Add(at)}
	}
}

func cumulating(lastYearOnly bool) func(series.Series, *rand.Rand) series.Span {
	return func(s series.Series, _ *rand.Rand) series.Span {
		spoiled := s.Span()
		if lastYearOnly {
			spoiled.From = series.NewPeriod(s.Freq(), s.End().Year(), 1)
		}
		if !isSubAnnual(s) || spoiled.Len() < 2 {
			return series.Span{}
		}
		for i := spoiled.From.Sub(s.Start) + 1; i < s.Len(); i++ {
			if s.Start.Add(i).Position() > 1 {
				s.Values[i] += s.Values[i-1]
			}
		}
		return spoiled
	}
}

// isSubAnnual reports whether a series is quarterly or monthly, and has no gap.
func isSubAnnual(s series.Series) bool {
	return (s.Freq() == series.Quarterly || s.Freq() == series.Monthly) && len(positions(s)) == s.Len()
}

func isPositive(s series.Series) bool { return s.Where(func(x float64) bool { return x <= 0 }) == nil }

// isErratic reports whether the growth of a positive series differs from that a year earlier by a root mean square
// of more than 7%. A slip of 25% is then within about three standard deviations. It does not use the check's measures.
func isErratic(s series.Series) bool {
	present := positions(s)
	lag := 1
	if isSubAnnual(s) {
		lag = int(s.Freq())
	}
	growth := func(k int) float64 { return math.Log(s.Values[present[k]] / s.Values[present[k-1]]) }
	squares := 0.0
	for k := lag + 1; k < len(present); k++ {
		squares += math.Pow(growth(k)-growth(k-lag), 2)
	}
	return math.Sqrt(squares/float64(len(present)-lag-1)) > 0.07
}

func copyOf(s series.Series) series.Series {
	return series.Series{Start: s.Start, Values: slices.Clone(s.Values)}
}

// naming returns the findings that name a spoiled period.
func naming(found []slips.Finding, spoiled series.Span) []slips.Finding {
	return slices.DeleteFunc(found, func(f slips.Finding) bool {
		return f.Span.To.Index < spoiled.From.Index || f.Span.From.Index > spoiled.To.Index
	})
}

// countApart is for a slip that is harder to find: one that is old, or that the series' noise may hide.
func (t tally) countApart(row string, found []slips.Finding) {
	t.add(row, len(found) > 0)
	t.add(everySlip, len(found) > 0)
}

func (t tally) count(row string, found []slips.Finding, kinds ...slips.Kind) {
	t.countApart(row, found)
	t.add(allSlips, len(found) > 0)
	if len(found) > 0 {
		t.add(namedRightly, slices.ContainsFunc(found, func(f slips.Finding) bool {
			return slices.Contains(kinds, f.Kind)
		}))
	}
}

func plantEach(t tally, clean series.Series, random *rand.Rand) {
	if !isPositive(clean) {
		for i, row := range []string{decimalNear0, unitNear0} {
			s := copyOf(clean)
			spoiled := scaling(latest, false, constant([]float64{10, 1000}[i]))(s, random)
			if s.At(spoiled.From) != 0 {
				t.countApart(row, naming(slips.Find(s), spoiled))
			}
		}
		return
	}
	for _, slip := range planted {
		s := copyOf(clean)
		spoiled := slip.plant(s, random)
		if spoiled.From.IsZero() {
			continue
		}
		found := naming(slips.Find(s), spoiled)
		if slip.name == newBase && isErratic(clean) {
			t.countApart(erraticBase, found)
		} else {
			t.count(slip.name, found, slip.kinds...)
		}
	}
	if len(positions(clean)) > recentFigures+1 && !isErratic(clean) {
		s := copyOf(clean)
		spoiled := scaling(earlier, true, baseFactor)(s, random)
		t.countApart(earlierBase, naming(slips.Find(s), spoiled))
	}
}

const (
	partTotal      = "A last total of one to three quarters, with an indicator"
	partTotalAlone = "The same, with no indicator"
)

// plantInTotals makes annual totals of a series, which drift from it by 2% a year so that it is no perfect indicator.
// The last then covers one to three quarters, and in half of the cases the indicator ends there too.
func (g group) plantInTotals(t tally, s series.Series, random *rand.Rand) {
	if !isSubAnnual(s) || !isPositive(s) {
		return
	}
	totals, drift := s.Aggregate(series.Annual, series.Sum).Trim(), 1.0
	if totals.Len() < 4 {
		return
	}
	for i := range totals.Values {
		drift *= math.Exp(0.02 * random.NormFloat64())
		totals.Values[i] *= drift
	}
	t.add(totalsWarning, g.hasFalse(slips.FindInTotals(totals, s)))
	t.add(aloneWarning, g.hasFalse(slips.FindInTotals(totals, series.Series{})))
	erratic := isErratic(totals)
	last := series.Span{From: totals.End(), To: totals.End()}
	covered := last.In(s.Freq())
	covered.To = covered.From.Add((1+random.IntN(3))*int(s.Freq())/4 - 1)
	totals.Values[totals.Len()-1] = drift * s.Total(covered, series.Sum)
	indicator := s
	if random.IntN(2) == 0 {
		indicator = s.Over(series.Span{From: s.Start, To: covered.To})
	}
	t.count(partTotal, naming(slips.FindInTotals(totals, indicator), last), slips.PartTotal)
	alone := naming(slips.FindInTotals(totals, series.Series{}), last)
	if erratic {
		t.countApart(erraticTotal, alone)
	} else {
		t.count(partTotalAlone, alone, slips.PartTotal)
	}
}
