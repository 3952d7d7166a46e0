package reconcile

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"benchdesk/core/series"
)

// randomBalancing has a solution, the series that its constraints are read from, and starts far from it.
// Its inequalities and bounds are met by that solution with little to spare, or nothing, so that many bind.
func randomBalancing(random *rand.Rand) Problem {
	const count, length = 7, 5
	span := periods(series.Quarterly, 1, length)
	p := Problem{NonNegative: true, Kept: []series.Span{{From: span.From, To: span.From.Add(3)}}, Totals: [][]Total{nil}}
	level := make([]float64, count)
	for i := range level {
		level[i] = math.Exp(2*random.NormFloat64()) * float64(min(random.IntN(5), 1))
		disturbed := func(x float64) float64 { return (x + 0.1) * math.Exp(random.NormFloat64()) }
		p.Series = append(p.Series, series.Constant(span, level[i]).Map(disturbed))
		p.Alterability = append(p.Alterability, 0.1+random.Float64())
		kinds := []Total{{Sum: 4 * level[i]}, {Sum: 5 * level[i], Alterability: 1}, {Sum: math.NaN()}}
		p.Totals[0] = append(p.Totals[0], kinds[random.IntN(len(kinds))])
	}
	for range 6 {
		id := Identity{Relation: Relation(random.IntN(3))}
		for _, i := range random.Perm(count)[:1+random.IntN(4)] {
			id.Terms = append(id.Terms, Term{i, []float64{1, -1, 0.25, 3}[random.IntN(4)]})
			id.Constant += id.Terms[len(id.Terms)-1].Weight * level[i]
		}
		id.Constant += []float64{Equal: 0, AtMost: 0.1, AtLeast: -0.1}[id.Relation] * float64(random.IntN(2))
		p.Identities = append(p.Identities, id)
	}
	return p
}

// denseRow says that the weights times all the values, a series after another, stand in the relation to the constant.
type denseRow struct {
	weights  []float64
	relation Relation
	constant float64
}

func denseRows(p Problem) (rows []denseRow) {
	length := p.Series[0].Len()
	add := func(relation Relation, constant float64) []float64 {
		rows = append(rows, denseRow{make([]float64, len(p.Series)*length), relation, constant})
		return rows[len(rows)-1].weights
	}
	for t := range length {
		for _, id := range p.Identities {
			weights := add(id.Relation, id.Constant)
			for _, term := range id.Terms {
				weights[term.Series*length+t] = term.Weight
			}
		}
		for i := range p.Series {
			add(AtLeast, 0)[i*length+t] = 1
		}
	}
	for i, total := range p.Totals[0] {
		if total.isExact() {
			copy(add(Equal, total.Sum)[i*length:], []float64{1, 1, 1, 1})
		}
	}
	return rows
}

// objectiveGradient is half that of Σ (y - x)² / (c x) and of the penalties on the soft totals.
func objectiveGradient(p Problem, results []series.Series) (gradient []float64) {
	for i, y := range results {
		for t, x := range p.Series[i].Values {
			g := (y.Values[t] - x) / (p.Alterability[i] * x)
			if total := p.Totals[0][i]; t < 4 && total.variance() > 0 {
				g += (y.Total(p.Kept[0], series.Sum) - total.Sum) / total.variance()
			}
			gradient = append(gradient, g)
		}
	}
	return gradient
}

// distanceFromCone is the least total error with which the gradient is a sum of the normals with weights that are
// not negative. Karush, Kuhn and Tucker's conditions say that it is zero at the optimum, and only there.
func distanceFromCone(t *testing.T, gradient []float64, normals [][]float64) float64 {
	n := len(gradient)
	a, costs := mat.NewDense(n, 2*n+len(normals), nil), make([]float64, 2*n+len(normals))
	var basis []int
	for i, g := range gradient {
		a.Set(i, i, math.Copysign(1, g))
		a.Set(i, n+i, -math.Copysign(1, g))
		costs[i], costs[n+i] = 1, 1
		basis = append(basis, i)
	}
	for k, normal := range normals {
		a.SetCol(2*n+k, normal)
	}
	distance, _, err := lp.Simplex(costs, a, gradient, 1e-10, basis)
	if err != nil {
		t.Fatal(err)
	}
	return distance
}

func TestBalancingMeetsTheConditionsOfOptimality(t *testing.T) {
	binding := 0
	for seed := range uint64(60) {
		p := randomBalancing(rand.New(rand.NewPCG(seed, 5)))
		results, err := p.Solve(t.Context())
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		var y []float64
		for _, s := range results {
			y = append(y, s.Values...)
		}
		var normals [][]float64
		for _, row := range denseRows(p) {
			weights := mat.NewVecDense(len(y), row.weights)
			excess, rounding := mat.Dot(weights, mat.NewVecDense(len(y), y))-row.constant, 1e-10*slices.Max(y)
			if row.relation != AtLeast && excess > rounding || row.relation != AtMost && excess < -rounding {
				t.Fatalf("seed %d: %+v is missed by %g", seed, row, excess)
			}
			if math.Abs(excess) > rounding {
				continue
			}
			if row.relation != AtMost {
				normals = append(normals, slices.Clone(row.weights))
			}
			if row.relation != AtLeast {
				weights.ScaleVec(-1, weights)
				normals = append(normals, row.weights)
			}
			binding += min(int(row.relation), 1)
		}
		if distance := distanceFromCone(t, objectiveGradient(p, results), normals); distance > 1e-7 {
			t.Errorf("seed %d: the gradient is %g from the cone of the binding constraints", seed, distance)
		}
	}
	if binding < 300 {
		t.Errorf("only %d inequalities and bounds were binding", binding)
	}
}

func TestBalancingScalesWithItsUnits(t *testing.T) {
	for seed := range uint64(40) {
		p := randomBalancing(rand.New(rand.NewPCG(seed, 6)))
		want := solved(t, p)
		const unit = 1e9
		for i, s := range p.Series {
			p.Series[i] = s.Map(func(x float64) float64 { return unit * x })
			p.Totals[0][i].Sum *= unit
		}
		for k := range p.Identities {
			p.Identities[k].Constant *= unit
		}
		for i, s := range solved(t, p) {
			for n, x := range s.Values {
				if math.Abs(x/unit-want[i].Values[n]) > 1e-8*(1+x/unit) {
					t.Fatalf("seed %d: %g in the larger unit, and %g in the smaller", seed, x/unit, want[i].Values[n])
				}
			}
		}
	}
}

// only keeps the constraints that a contradiction names, but for the one at this position among them.
func only(p Problem, c Contradiction, spared int) Problem {
	part := p
	part.NonNegative, part.Identities = false, nil
	part.Totals = [][]Total{slices.Repeat([]Total{{Sum: math.NaN()}}, len(p.Series))}
	for position, place := range slices.Concat(c.Sums, c.NonNegative, c.Kept) {
		switch {
		case position == spared:
		case position < len(c.Sums):
			part.Identities = append(part.Identities, p.Identities[place])
		case position < len(c.Sums)+len(c.NonNegative):
			part.Identities = append(part.Identities, Identity{Terms: []Term{{place, 1}}, Relation: AtLeast})
		default:
			part.Totals[0][place] = p.Totals[0][place]
		}
	}
	return part
}

func TestNoConstraintOfAContradictionCanBeSpared(t *testing.T) {
	bounded := 0
	for seed := range uint64(250) {
		random := rand.New(rand.NewPCG(seed, 7))
		p := randomBalancing(random)
		p.Identities[0].Constant += 10 * random.NormFloat64()
		_, err := p.Solve(t.Context())
		found, ok := errors.AsType[Contradictions](err)
		if err != nil && !ok {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if !ok || !found[0].Bounded {
			continue
		}
		bounded++
		c := found[0]
		for spared := -1; spared < len(c.Sums)+len(c.NonNegative)+len(c.Kept); spared++ {
			if _, err := only(p, c, spared).Solve(t.Context()); (err != nil) != (spared < 0) || !(c.Gap > 0) {
				t.Errorf("seed %d: %+v without number %d: %v", seed, c, spared, err)
			}
		}
	}
	if bounded < 20 {
		t.Errorf("only %d problems had contradicting bounds", bounded)
	}
}

// roughTable has margins and annual totals from an uneven table, and cells that are so far from it
// that nearly half of them end at zero.
func roughTable(side, years int) Problem {
	random := rand.New(rand.NewPCG(1, 8))
	span := periods(series.Quarterly, 1, 4*years)
	p := Problem{NonNegative: true, Sums: make([]Sum, 2*side)}
	for k := range p.Sums {
		p.Sums[k].Total = k
		p.Series, p.Alterability = append(p.Series, series.Constant(span, 0)), append(p.Alterability, 0)
	}
	for year := range years {
		p.Kept = append(p.Kept, series.Span{From: span.From.Add(4 * year), To: span.From.Add(4*year + 3)})
	}
	for cell := range side * side {
		size := math.Exp(1.5 * random.NormFloat64())
		draw := func(float64) float64 { return size * math.Exp(2*random.NormFloat64()) }
		truth, start := series.Constant(span, 0).Map(draw), series.Constant(span, 0).Map(draw)
		for t := range start.Values {
			year := p.Kept[t/4]
			if t%4 == 0 {
				factor := truth.Total(year, series.Sum) / start.Total(year, series.Sum)
				for q := range 4 {
					start.Values[t+q] *= factor
				}
			}
			p.Series[cell/side].Values[t] += truth.Values[t]
			p.Series[side+cell%side].Values[t] += truth.Values[t]
		}
		for _, k := range []int{cell / side, side + cell%side} {
			p.Sums[k].Parts = append(p.Sums[k].Parts, len(p.Series))
		}
		p.Series, p.Alterability = append(p.Series, start), append(p.Alterability, 1)
	}
	return p
}

func BenchmarkBalanceTable(b *testing.B) {
	for _, years := range []int{10, 20} {
		p := roughTable(60, years)
		b.Run(fmt.Sprintf("years=%d", years), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				results, err := p.Solve(b.Context())
				if err != nil {
					b.Fatal(err)
				}
				zeros := 0
				for _, s := range results {
					zeros += len(s.Where(func(x float64) bool { return x == 0 }))
				}
				b.ReportMetric(float64(zeros), "bounds")
			}
		})
	}
}
