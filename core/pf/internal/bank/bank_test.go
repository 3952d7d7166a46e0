package bank

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"benchdesk/core/pf/internal/lanes"
	"benchdesk/core/statespace"
)

// listed is a loading that differs by observation.
type listed struct {
	count int
	rows  []statespace.Row
}

func (l listed) Count() int { return l.count }

func (l listed) Load(t, i int, z statespace.Row) (statespace.Row, float64) {
	return append(z, l.rows[t*l.count+i]...), 0.1 + float64(i%3)
}

// randomModel has diffuse and stationary states, gaps, and up to width observations a period.
// Its second diffuse state is not observed before the third period.
func randomModel(random *rand.Rand, states, width, periods int) *Model {
	term := func(state int, weight float64) statespace.Term { return statespace.Term{State: state, Weight: weight} }
	d := &statespace.Sparse{Size: states}
	start := statespace.Start{
		Mean:    make([]float64, states),
		Cov:     statespace.NewMatrix(states, states),
		Diffuse: statespace.NewMatrix(states, 2),
	}
	for i := range states {
		d.V = append(d.V, statespace.Entry{Row: i, Col: i, Value: 0.5 + random.Float64()})
		if i < 2 {
			d.T = append(d.T, statespace.Entry{Row: i, Col: i, Value: 1})
			start.Diffuse.Set(i, i, 1)
			continue
		}
		start.Mean[i] = random.NormFloat64()
		start.Cov.Set(i, i, 1+random.Float64())
		d.T = append(d.T,
			statespace.Entry{Row: i, Col: i, Value: random.Float64() - 0.5},
			statespace.Entry{Row: i, Col: 2 + random.IntN(states-2), Value: 0.4})
	}
	loading, data := listed{count: width}, make([]float64, periods*width)
	for i := range data {
		t, n := i/width, i%width
		z := statespace.Row{term(0, 1+random.Float64()), term(4+random.IntN(states-4), random.NormFloat64())}
		if n < 3 && t%2 == 1 { // These share a signal.
			z = append(z[1:], term(0, 1), term(2, 0.5), term(3, -1))
		} else if t >= 2 && n%2 == 1 {
			z[0].State = 1
		}
		loading.rows, data[i] = append(loading.rows, z), 3*random.NormFloat64()
		if t == 4 || t > 2 && random.IntN(5) == 0 {
			data[i] = math.NaN()
		}
	}
	return NewModel(statespace.Model{Start: start, Dynamics: d, Loading: loading}, data, [2]int{0, 1})
}

// denseLogLikelihood writes each observation as a sum of the start and all the disturbances, and
// applies generalised least squares. rho[t] is the correlation of the step into period t.
func denseLogLikelihood(m *Model, rho []float64) float64 {
	n, periods := m.Size()
	transition, shocks := mat.NewDense(n, n, nil), mat.NewDense(n*periods, n*periods, nil)
	for i, row := range m.transition {
		for _, e := range row {
			transition.Set(i, e.State, e.Weight)
		}
	}
	state := mat.NewDense(n, n*periods, nil)
	var loadings, y, h []float64
	for t, period := range m.periods {
		state.Mul(transition, mat.DenseCopyOf(state))
		for i := range n {
			state.Set(i, t*n+i, 1)
			shocks.Set(t*n+i, t*n+i, m.noise.At(i, i))
			if t == 0 {
				shocks.Set(i, i, m.variance.At(i, i))
			}
		}
		if t > 0 {
			shocks.Set(t*n, t*n+1, rho[t]*math.Sqrt(m.noise.At(0, 0)*m.noise.At(1, 1)))
			shocks.Set(t*n+1, t*n, shocks.At(t*n, t*n+1))
		}
		for _, o := range period.observations {
			row := make([]float64, n*periods)
			for j := range row {
				row[j] = o.z.Dot(mat.Col(nil, j, state))
			}
			loadings, h = append(loadings, row...), append(h, o.h)
			y = append(y, o.y-mat.Dot(mat.NewVecDense(n, row[:n]), mat.NewVecDense(n, m.mean)))
		}
	}
	a, e := mat.NewDense(len(y), n*periods, loadings), mat.NewDense(len(y), 1, y)
	x := a.Slice(0, len(y), 0, 2)
	var sigma, inverse, information, score, beta, fitted, form mat.Dense
	sigma.Product(a, shocks, a.T())
	sigma.Add(&sigma, mat.NewDiagDense(len(h), h))
	_ = inverse.Inverse(&sigma) // A failure shows in the comparison.
	information.Product(x.T(), &inverse, x)
	score.Product(x.T(), &inverse, e)
	_ = beta.Solve(&information, &score)
	fitted.Mul(x, &beta)
	e.Sub(e, &fitted)
	form.Product(e.T(), &inverse, e)
	logDet, _ := mat.LogDet(&sigma)
	return -(float64(len(y)-2)*math.Log(2*math.Pi) + logDet + math.Log(mat.Det(&information)) + form.At(0, 0)) / 2
}

// descend runs a bank with random ancestors and correlations, and returns each last filter's
// log-likelihood and the correlations of its line.
func descend(m *Model, filters int, path *lanes.Path) (totals []float64, lines [][]float64) {
	random := rand.New(rand.NewPCG(3, 4))
	b := New(m, filters, path)
	w := b.NewWorker()
	totals, lines = make([]float64, filters), make([][]float64, filters)
	for range m.periods {
		ancestors, rho, density := make([]int32, filters), make([]float64, filters), make([]float64, filters)
		for i := range ancestors {
			// Cubes crowd some blocks' ancestors together and spread those of others over many.
			ancestors[i], rho[i] = int32(math.Pow(random.Float64(), 3)*float64(filters)), 2*random.Float64()-1
		}
		slices.Sort(ancestors)
		b.Begin(ancestors)
		w.Step(2*lanes.MaxWidth, filters, rho, density)
		w.Step(0, 2*lanes.MaxWidth, rho, density)
		next := make([][]float64, filters)
		for i, a := range ancestors {
			density[i] += totals[a]
			next[i] = append(slices.Clone(lines[a]), rho[i])
		}
		totals, lines = density, next
	}
	return totals, lines
}

func TestEveryPathMatchesDenseAlgebraThroughResampling(t *testing.T) {
	for width := 2; width <= 13; width++ {
		m := randomModel(rand.New(rand.NewPCG(1, uint64(width))), 5+width%4, width, 7)
		for _, path := range lanes.Paths() {
			t.Run(fmt.Sprint(path.Name, "/", width), func(t *testing.T) {
				totals, lines := descend(m, 43, path)
				for i := 0; i < len(totals); i += 3 {
					if want := denseLogLikelihood(m, lines[i]); !(math.Abs(totals[i]-want) < 1e-9*math.Abs(want)) {
						t.Fatalf("filter %d has log-likelihood %.12g, and dense algebra %.12g", i, totals[i], want)
					}
				}
			})
		}
	}
}

func TestPathsAgree(t *testing.T) {
	m := randomModel(rand.New(rand.NewPCG(5, 6)), 43, 6, 30)
	paths := lanes.Paths()
	want, _ := descend(m, 101, lanes.Fastest())
	for i, path := range paths {
		got, _ := descend(m, 101, path)
		tolerance := 0.0 // The vector paths round alike.
		if i == 0 {
			tolerance = 1e-12
		}
		for n := range got {
			if !(math.Abs(got[n]-want[n]) <= tolerance*math.Abs(want[n])) {
				t.Fatalf("%s gives filter %d %.17g, and %s %.17g", path.Name, n, got[n], lanes.Fastest().Name, want[n])
			}
		}
	}
}
