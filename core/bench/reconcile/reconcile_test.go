package reconcile

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"benchdesk/core/series"
)

// crossTable is a table of rows by columns with its margins, whose cells are disturbed without changing their
// sums over complete years. With one row it is a one-way problem. Sizes span the given powers of ten.
func crossTable(random *rand.Rand, rows, columns int, span series.Span, powers float64) Problem {
	var p Problem
	for range rows * columns {
		s, level := series.Constant(span, 0), 10*math.Pow(10, powers*random.Float64())
		for t := range s.Values {
			level *= math.Exp(0.05 * random.NormFloat64())
			s.Values[t] = level
		}
		p.Series, p.Alterability = append(p.Series, s), append(p.Alterability, 0.5+random.Float64())
	}
	margin := func(first, step, count int) {
		sum, total := Sum{Total: len(p.Series)}, series.Constant(span, 0)
		for i := range count {
			sum.Parts = append(sum.Parts, first+i*step)
			total = total.Combine(p.Series[first+i*step], func(a, b float64) float64 { return a + b })
		}
		p.Series, p.Alterability, p.Sums = append(p.Series, total), append(p.Alterability, 0), append(p.Sums, sum)
	}
	for i := range rows {
		margin(i*columns, 1, columns)
	}
	for j := 0; rows > 1 && j < columns; j++ {
		margin(j, columns, rows)
	}
	for year := span.From.First(series.Annual); year.Year() <= span.To.Year(); year = year.Add(1) {
		if span.Contains(year) {
			p.Kept = append(p.Kept, series.Span{From: year, To: year})
		}
	}
	for _, s := range p.Series[:rows*columns] {
		for t := 1; t < s.Len(); t++ {
			if shift := 0.03 * random.NormFloat64() * s.Values[t]; s.Start.Add(t).Position() > 1 {
				s.Values[t-1], s.Values[t] = s.Values[t-1]+shift, s.Values[t]-shift
			}
		}
	}
	return p
}

func periods(f series.Frequency, position, count int) series.Span {
	start := series.NewPeriod(f, 2000, position)
	return series.Span{From: start, To: start.Add(count - 1)}
}

// dense solves the first-order conditions of the whole problem, in the adjustments themselves, by a
// singular value decomposition. Values that cannot move are further constraints.
func dense(t *testing.T, p Problem) [][]float64 {
	t.Helper()
	n, length := len(p.Series), p.Series[0].Len()
	penalty := mat.NewDense(n*length, n*length, nil)
	var rows [][]float64
	var targets []float64
	constrain := func(target float64) []float64 {
		rows, targets = append(rows, make([]float64, n*length)), append(targets, target)
		return rows[len(rows)-1]
	}
	for i, s := range p.Series {
		if p.Alterability[i] > 0 {
			own := penalty.Slice(i*length, (i+1)*length, i*length, (i+1)*length).(*mat.Dense)
			own.Scale(1/p.Alterability[i], densePenalty(p, s))
		}
		for at := 0; p.Alterability[i] == 0 && at < length; at++ {
			constrain(0)[i*length+at] = 1
		}
		for _, kept := range p.Kept {
			row := constrain(0)
			for at := range length {
				if kept.Contains(s.Start.Add(at)) {
					row[i*length+at] = 1
				}
			}
		}
	}
	for _, sum := range p.Sums {
		for at := range length {
			row := constrain(p.Series[sum.Total].Values[at])
			row[sum.Total*length+at] = -1
			for _, part := range sum.Parts {
				row[part*length+at] = 1
				targets[len(targets)-1] -= p.Series[part].Values[at]
			}
		}
	}
	adjustments := constrainedMinimum(t, penalty, rows, targets)
	results := make([][]float64, n)
	for i, s := range p.Series {
		for at, x := range s.Values {
			results[i] = append(results[i], x+adjustments.AtVec(i*length+at))
		}
	}
	return results
}

func densePenalty(p Problem, s series.Series) *mat.Dense {
	sizes := s.Map(math.Abs)
	size, rho := sizes.Total(s.Span(), series.Average), p.Rho
	if p.EqualWeights {
		size = 1
	}
	if p.Method == Raking {
		rho = 0
	}
	weight := func(at int) float64 {
		return map[Method]float64{
			Raking:       1 / math.Sqrt(sizes.Values[at]),
			Proportional: math.Sqrt(size) / sizes.Values[at],
			Additive:     1 / math.Sqrt(size),
		}[p.Method]
	}
	d := mat.NewDense(s.Len(), s.Len(), nil)
	d.Set(0, 0, math.Sqrt(1-rho*rho)*weight(0))
	for at := 1; at < s.Len(); at++ {
		d.Set(at, at, weight(at))
		d.Set(at, at-1, -rho*weight(at-1))
	}
	var q mat.Dense
	q.Mul(d.T(), d)
	return &q
}

func constrainedMinimum(t *testing.T, penalty *mat.Dense, rows [][]float64, targets []float64) *mat.VecDense {
	t.Helper()
	n, _ := penalty.Dims()
	system := mat.NewDense(n+len(rows), n+len(rows), nil)
	system.Copy(penalty)
	for r, row := range rows {
		for c, a := range row {
			system.Set(n+r, c, a)
			system.Set(c, n+r, a)
		}
	}
	var svd mat.SVD
	if !svd.Factorize(system, mat.SVDThin) {
		t.Fatal("no decomposition")
	}
	var solution mat.VecDense
	svd.SolveVecTo(&solution, mat.NewVecDense(n+len(rows), append(make([]float64, n), targets...)), svd.Rank(1e-12))
	return &solution
}

func solved(t *testing.T, p Problem) []series.Series {
	t.Helper()
	results, err := p.Solve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func TestAgreesWithDenseAlgebra(t *testing.T) {
	for seed := range uint64(36) {
		random := rand.New(rand.NewPCG(seed, 1))
		p := crossTable(random, 1+int(seed/3%2), 3, periods(series.Quarterly, 1+random.IntN(4), 8+random.IntN(3)), 1)
		p.Method, p.Rho, p.EqualWeights = Method(seed%3), 1, random.IntN(2) == 0
		switch seed / 6 % 3 {
		case 1:
			p.Kept, p.Rho = nil, 0.8
		case 2:
			p.Alterability[0], p.Alterability[len(p.Series)-1] = 0, 2
		}
		if seed >= 18 { // A part turns negative, and its totals follow.
			for _, sum := range p.Sums {
				for at := 0; slices.Contains(sum.Parts, 1) && at < p.Series[1].Len(); at++ {
					p.Series[sum.Total].Values[at] -= 2 * p.Series[1].Values[at]
				}
			}
			p.Series[1] = p.Series[1].Map(func(x float64) float64 { return -x })
		}
		want := dense(t, p)
		for i, s := range solved(t, p) {
			for at, got := range s.Values {
				if !(math.Abs(got-want[i][at]) <= 1e-8) {
					t.Fatalf("seed %d, series %d, period %d: got %v, want %v", seed, i, at, got, want[i][at])
				}
			}
		}
	}
}

func checkConstraints(t *testing.T, p Problem, results []series.Series, tolerance float64) {
	t.Helper()
	for k, sum := range p.Sums {
		for at, total := range results[sum.Total].Values {
			gap := total
			for _, part := range sum.Parts {
				gap -= results[part].Values[at]
			}
			if !(math.Abs(gap) <= tolerance*max(1, math.Abs(total))) {
				t.Fatalf("sum %d misses %v by %v in period %d", k, total, gap, at)
			}
		}
	}
	for i, s := range p.Series {
		if p.Alterability[i] == 0 && !slices.Equal(s.Values, results[i].Values) {
			t.Fatalf("series %d is fixed, but moved", i)
		}
		for _, kept := range p.Kept {
			before, after := s.Total(kept, series.Sum), results[i].Total(kept, series.Sum)
			if !(math.Abs(after-before) <= tolerance*math.Abs(before)) {
				t.Fatalf("series %d went from %v to %v in %s", i, before, after, kept)
			}
		}
	}
}

func TestConstraintsHoldAndASecondPassChangesNothing(t *testing.T) {
	for seed := range uint64(90) {
		random := rand.New(rand.NewPCG(seed, 2))
		f := []series.Frequency{series.HalfYearly, series.Quarterly, series.Monthly}[random.IntN(3)]
		p := crossTable(random, 1+random.IntN(5), 2+random.IntN(5), periods(f, 1+random.IntN(2), 25+random.IntN(20)), 6)
		p.Method, p.Rho, p.EqualWeights = Method(seed%3), 1, seed%2 == 0
		results := solved(t, p)
		checkConstraints(t, p, results, 1e-9)
		p.Series = results
		for i, again := range solved(t, p) {
			for at, x := range again.Values {
				if before := results[i].Values[at]; !(math.Abs(x-before) <= 1e-8*max(1, math.Abs(before))) {
					t.Fatalf("seed %d: a second pass moved %v to %v", seed, before, x)
				}
			}
		}
	}
}

func TestSettledYearsHaveTheTotalsOfSinglePeriods(t *testing.T) {
	p := crossTable(rand.New(rand.NewPCG(1, 8)), 3, 3, periods(series.Quarterly, 3, 15), 2)
	p.Series[0] = p.Series[0].Map(func(x float64) float64 { return 1.1 * x })
	p.Method = Proportional
	alone := p
	alone.Kept = nil
	settled := p
	settled.Series = solved(t, alone)
	p.Settle, p.Rho = true, 1
	results := solved(t, p)
	checkConstraints(t, settled, results, 1e-12)
	if math.Abs(results[0].Values[5]/settled.Series[0].Values[5]-1) < 1e-6 {
		t.Error("the adjustments were not smoothed")
	}
}

func TestDailySeriesKeepYearsOfUnequalLength(t *testing.T) {
	p := crossTable(rand.New(rand.NewPCG(1, 3)), 1, 3, periods(series.Daily, 1, 740), 1)
	p.Method, p.Rho = Proportional, 1
	checkConstraints(t, p, solved(t, p), 1e-12)
}

func quarters(values ...[]float64) (p Problem) {
	for _, v := range values {
		p.Series = append(p.Series, series.Series{Start: series.NewPeriod(series.Quarterly, 2000, 1), Values: v})
		p.Alterability = append(p.Alterability, 1)
	}
	p.Alterability[0], p.Sums = 0, []Sum{{0, []int{1, 2}}}
	return p
}

func TestZerosStayAndNegativesShareByTheirSize(t *testing.T) {
	p := quarters([]float64{12, 24, 0}, []float64{0, 30, 0}, []float64{10, -10, 0})
	results := solved(t, p)
	for i, want := range [][]float64{{12, 24, 0}, {0, 33, 0}, {12, -9, 0}} {
		if !slices.EqualFunc(results[i].Values, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("series %d is %v, want %v", i, results[i].Values, want)
		}
	}
	p.Method, p.Rho = Proportional, 0.7
	results = solved(t, p)
	if checkConstraints(t, p, results, 1e-12); results[1].Values[0] != 0 {
		t.Errorf("a zero became %v", results[1].Values[0])
	}
}

func TestDentonRemovesTheStepThatRakingLeaves(t *testing.T) {
	p := crossTable(rand.New(rand.NewPCG(1, 4)), 1, 4, periods(series.Quarterly, 1, 40), 1)
	roughness := func(method Method) (sum float64) {
		p.Method, p.Rho = method, 1
		for i, s := range solved(t, p)[:4] {
			ratios := s.Combine(p.Series[i], func(a, b float64) float64 { return a / b }).Values
			for at := 1; at < len(ratios); at++ {
				change := ratios[at] - ratios[at-1]
				sum += change * change * p.Series[i].Total(s.Span(), series.Average) / p.Alterability[i]
			}
		}
		return sum
	}
	if denton, raking := roughness(Proportional), roughness(Raking); denton >= raking {
		t.Errorf("Denton's adjustments have roughness %v, and raking's %v", denton, raking)
	}
}

func TestContradictionsAreNamedWithTheirGap(t *testing.T) {
	first, year := periods(series.Quarterly, 1, 1), periods(series.Quarterly, 1, 2)
	margins := crossTable(rand.New(rand.NewPCG(1, 5)), 2, 3, first, 1)
	margins.Series[9].Values[0] += 2.5
	annual := quarters([]float64{10, 10}, []float64{4, 5}, []float64{6, 8})
	annual.Kept = []series.Span{year}
	blocked := quarters([]float64{7, 3}, []float64{5, 0}, []float64{0, 5})
	blocked.Kept = annual.Kept
	for name, c := range map[string]struct {
		Problem
		want Contradiction
	}{
		"margins": {margins, Contradiction{Span: first, Sums: []int{2, 3, 4}, Against: []int{0, 1}, Gap: 2.5}},
		"zero parts": {
			quarters([]float64{4}, []float64{0}, []float64{0}),
			Contradiction{Span: first, Sums: []int{0}, Gap: 4},
		},
		"annual totals": {annual, Contradiction{Span: year, Against: []int{0}, Kept: []int{0, 1, 2}, Gap: 3}},
		"zeros in time": {blocked, Contradiction{Span: year, Sums: []int{0}, Kept: []int{1}, Gap: 2}},
	} {
		_, err := c.Solve(t.Context())
		found, _ := errors.AsType[Contradictions](err)
		if !slices.ContainsFunc(found, func(got Contradiction) bool {
			got.Gap = math.Round(got.Gap*1e9) / 1e9
			return reflect.DeepEqual(got, c.want)
		}) {
			t.Errorf("%s: got %+v, want %+v", name, []Contradiction(found), c.want)
		}
	}
}

func TestRoundingInTheInputsDoesNotFallOnASmallSeries(t *testing.T) {
	for seed := range uint64(10) {
		p := crossTable(rand.New(rand.NewPCG(seed, 6)), 4, 4, periods(series.Quarterly, 1, 8), 6)
		p.Series[len(p.Series)-1].Values[0] *= 1 + 5e-10
		checkConstraints(t, p, solved(t, p), 5e-9)
	}
}

func TestRefusesMalformedProblems(t *testing.T) {
	for name, spoil := range map[string]func(*Problem){
		"no series":    func(p *Problem) { p.Series = nil },
		"gap":          func(p *Problem) { p.Series[1].Values[0] = math.NaN() },
		"short":        func(p *Problem) { p.Series[1].Values = p.Series[1].Values[:1] },
		"alterability": func(p *Problem) { p.Alterability[1] = -1 },
		"twice":        func(p *Problem) { p.Sums[0].Parts = []int{1, 1} },
		"absent":       func(p *Problem) { p.Sums[0].Parts = []int{3} },
		"outside":      func(p *Problem) { p.Kept = []series.Span{periods(series.Annual, 1, 1)} },
		"unanchored":   func(p *Problem) { p.Method, p.Rho = Additive, 1 },
	} {
		p := quarters([]float64{3, 3}, []float64{1, 1}, []float64{1, 1})
		spoil(&p)
		if _, err := p.Solve(t.Context()); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := quarters([]float64{3}, []float64{1}, []float64{1}).Solve(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, size := range []struct {
		rows, columns, periods int
		series.Frequency
	}{{1, 200, 120, series.Quarterly}, {10, 20, 120, series.Quarterly}, {20, 25, 360, series.Monthly}} {
		for method, name := range []string{Raking: "raking", Proportional: "denton"} {
			label := fmt.Sprintf("%dx%d series, %d %ss, %s", size.rows, size.columns, size.periods, size.Noun(), name)
			b.Run(label, func(b *testing.B) {
				span := periods(size.Frequency, 1, size.periods)
				p := crossTable(rand.New(rand.NewPCG(1, 7)), size.rows, size.columns, span, 3)
				p.Method, p.Rho = Method(method), 1
				for b.Loop() {
					if _, err := p.Solve(b.Context()); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
