package statespace

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// linear is a variable written as mean + shocks·u + diffuse·δ, with u standard normal.
type linear struct {
	mean            float64
	shocks, diffuse []float64
}

// joint writes every state and observation of a model that way. It is the oracle of these tests.
type joint struct {
	states, disturbances [][]linear
	observed, noises     []linear
	values               []float64
}

func (j *joint) zero() linear {
	like := j.states[0][0]
	return linear{shocks: make([]float64, len(like.shocks)), diffuse: make([]float64, len(like.diffuse))}
}

func (j *joint) combine(z Row, of []linear) linear {
	sum := j.zero()
	for _, term := range z {
		sum.mean += term.Weight * of[term.State].mean
		axpy(sum.shocks, term.Weight, of[term.State].shocks)
		axpy(sum.diffuse, term.Weight, of[term.State].diffuse)
	}
	return sum
}

func squareRoot(v Matrix) Matrix {
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(v.Rows, v.Data), true)
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	root := NewMatrix(v.Rows, v.Rows)
	for j, value := range eigen.Values(nil) {
		for i := range v.Rows {
			root.Set(i, j, vectors.At(i, j)*math.Sqrt(max(value, 0)))
		}
	}
	return root
}

func denseRow(values []float64) (z Row) {
	for i, v := range values {
		z = append(z, Term{i, v})
	}
	return z
}

// newJoint uses the observations of the first known periods.
func newJoint(m Model, y []float64, known int) *joint {
	dim, count := m.Dynamics.Dim(), m.Loading.Count()
	n := len(y) / count
	j := &joint{states: make([][]linear, n+1), disturbances: make([][]linear, n)}
	cov := NewMatrix(dim, dim)
	copy(cov.Data, m.Start.Cov.Data)
	for i := range dim {
		state := linear{shocks: make([]float64, (n+1)*(dim+count)), diffuse: m.Start.Diffuse.Row(i)}
		copy(state.shocks, squareRoot(cov).Row(i))
		if i < len(m.Start.Mean) {
			state.mean = m.Start.Mean[i]
		}
		j.states[0] = append(j.states[0], state)
	}
	for t := range n {
		at := (t + 1) * (dim + count)
		for i := range count {
			if value := y[t*count+i]; t < known && !math.IsNaN(value) {
				z, h := m.Loading.Load(t, i, nil)
				observed, noise := j.combine(z, j.states[t]), j.zero()
				observed.shocks[at+dim+i], noise.shocks[at+dim+i] = math.Sqrt(h), math.Sqrt(h)
				j.observed = append(j.observed, observed)
				j.noises = append(j.noises, noise)
				j.values = append(j.values, value)
			}
		}
		transition, v := NewMatrix(dim, dim), NewMatrix(dim, dim)
		m.Dynamics.Advance(t, transition, Identity(dim))
		m.Dynamics.AddNoise(t, v, 0)
		root := squareRoot(v)
		for i := range dim {
			state, disturbance := j.combine(denseRow(transition.Row(i)), j.states[t]), j.zero()
			copy(state.shocks[at:], root.Row(i))
			copy(disturbance.shocks[at:], root.Row(i))
			j.states[t+1], j.disturbances[t] = append(j.states[t+1], state), append(j.disturbances[t], disturbance)
		}
	}
	return j
}

// system is the bordered matrix [Σ X; X' 0] of generalised least squares, and the centred data.
func (j *joint) system() (*mat.Dense, *mat.VecDense) {
	n := len(j.observed)
	size := n + len(j.zero().diffuse)
	system, centred := mat.NewDense(size, size, nil), mat.NewVecDense(size, nil)
	for a, o := range j.observed {
		border := j.covariances(o)
		system.SetRow(a, border)
		system.SetCol(a, border)
		centred.SetVec(a, j.values[a]-o.mean)
	}
	return system, centred
}

func (j *joint) covariances(x linear) (c []float64) {
	for _, o := range j.observed {
		c = append(c, dot(o.shocks, x.shocks))
	}
	return append(c, x.diffuse...)
}

// predict is the best linear unbiased predictor of x, and its error variance.
func (j *joint) predict(t *testing.T, x linear) (mean, variance float64) {
	t.Helper()
	system, centred := j.system()
	c := mat.NewVecDense(centred.Len(), j.covariances(x))
	var weights mat.VecDense
	if err := weights.SolveVec(system, c); err != nil {
		t.Fatal(err)
	}
	return x.mean + mat.Dot(&weights, centred), dot(x.shocks, x.shocks) - mat.Dot(&weights, c)
}

func (j *joint) likelihood(t *testing.T) Likelihood {
	t.Helper()
	system, centred := j.system()
	var solved mat.VecDense
	if err := solved.SolveVec(system, centred); err != nil {
		t.Fatal(err)
	}
	logDet, _ := mat.LogDet(system)
	return Likelihood{
		Observations: len(j.observed), Diffuse: len(j.zero().diffuse),
		SumSquares: mat.Dot(&solved, centred), LogDet: logDet,
	}
}

// varying is a loading that differs by period, with noise.
type varying struct {
	count int
	rows  []Row
	noise []float64
}

func (v varying) Count() int { return v.count }

func (v varying) Load(t, i int, z Row) (Row, float64) {
	return append(z, v.rows[t*v.count+i]...), v.noise[t*v.count+i]
}

func randomMatrix(rng *rand.Rand, rows, cols int) Matrix {
	m := NewMatrix(rows, cols)
	for i := range m.Data {
		m.Data[i] = rng.NormFloat64()
	}
	return m
}

// randomModel has a start that mixes diffuse and proper parts, and data with gaps. Its first
// observations see only the last element of the state, so ordinary steps fall among the diffuse ones.
func randomModel(rng *rand.Rand, n int) (Model, []float64) {
	dim, count := 2+rng.IntN(3), 1+rng.IntN(3)
	dynamics := &Sparse{Size: dim}
	start := Start{
		Mean:    randomMatrix(rng, dim, 1).Data,
		Cov:     NewMatrix(dim, dim),
		Diffuse: randomMatrix(rng, dim, rng.IntN(dim)),
	}
	clear(start.Diffuse.Row(dim - 1))
	p, v := randomMatrix(rng, dim, dim), randomMatrix(rng, dim, dim-1)
	for i := range dim {
		dynamics.T = append(dynamics.T, Entry{i, i, 0.9}, Entry{i, i + rng.IntN(dim-i), 0.15 * rng.NormFloat64()})
		for k := range dim {
			start.Cov.Set(i, k, dot(p.Row(i), p.Row(k)))
			if k <= i {
				dynamics.V = append(dynamics.V, Entry{i, k, dot(v.Row(i), v.Row(k))})
			}
		}
	}
	loading, y := varying{count: count}, randomMatrix(rng, n*count, 1).Data
	for i := range y {
		z := denseRow(randomMatrix(rng, 1, dim).Data)
		if i == 0 || i == 2 {
			z = z[dim-1:]
		}
		loading.rows = append(loading.rows, z)
		loading.noise = append(loading.noise, float64(min(i%count, 1))*(0.2+rng.Float64()))
		if i%5 == 1 || i%7 == 4 {
			y[i] = math.NaN()
		}
	}
	return Model{start, dynamics, loading}, y
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*max(1, math.Abs(want))) {
		t.Errorf("%s: got %.12g, want %.12g", what, got, want)
	}
}

func sameLikelihood(t *testing.T, got, want Likelihood) {
	t.Helper()
	if got.Observations != want.Observations || got.Diffuse != want.Diffuse || got.Unresolved+got.Redundant > 0 {
		t.Errorf("counts: got %+v, want %+v", got, want)
	}
	near(t, "sum of squares", got.SumSquares, want.SumSquares, 1e-8)
	near(t, "log determinant", got.LogDet, want.LogDet, 1e-8)
}
