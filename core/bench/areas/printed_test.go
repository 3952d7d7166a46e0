package areas

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"benchdesk/core/statespace"
)

// printed is equations 4.4, D.3 and D.4 as the paper prints them, in dense matrices. Without weights it
// is 3.9 and 3.11. A diffuse element starts with the variance kappa.
type printed struct {
	areas   []Area
	weights [][]float64
	kappa   float64
	offsets []int
	dim     int
	rho     [][]float64
}

// observation names a row of Z. Area -1 is the benchmark.
type observation struct{ area, index int }

func mul(factors ...mat.Matrix) *mat.Dense {
	var product *mat.Dense
	left := factors[0]
	for _, right := range factors[1:] {
		product = new(mat.Dense)
		product.Mul(left, right)
		left = product
	}
	return product
}

func plus(first *mat.Dense, others ...mat.Matrix) *mat.Dense {
	for _, m := range others {
		first.Add(first, m)
	}
	return first
}

func minus(a, b mat.Matrix) *mat.Dense {
	var difference mat.Dense
	difference.Sub(a, b)
	return &difference
}

func (p *printed) blockDiagonal(block func(a Area, into statespace.Matrix)) *mat.Dense {
	whole := mat.NewDense(p.dim, p.dim, nil)
	for s, a := range p.areas {
		n, at := a.Signal.Dynamics.Dim(), p.offsets[s]
		m := statespace.NewMatrix(n, n)
		block(a, m)
		whole.Slice(at, at+n, at, at+n).(*mat.Dense).Copy(mat.NewDense(n, n, m.Data))
	}
	return whole
}

// observations gives the rows, Z and y of period t.
func (p *printed) observations(t int) (rows []observation, z, y *mat.Dense) {
	var zs, ys []float64
	benchmark, total := make([]float64, p.dim), 0.0
	for s, a := range p.areas {
		for i, values := range [][]float64{a.Direct, a.Auxiliary}[:a.count()] {
			row := make([]float64, p.dim)
			terms, _ := a.Signal.Loading.Load(t, i, nil)
			for _, term := range terms {
				row[p.offsets[s]+term.State] += term.Weight
				if i == 0 && p.weights != nil {
					benchmark[p.offsets[s]+term.State] += p.weights[t][s] * term.Weight
				}
			}
			if i == 0 && p.weights != nil {
				total += p.weights[t][s] * values[t]
			}
			if !math.IsNaN(values[t]) {
				rows, zs, ys = append(rows, observation{s, i}), append(zs, row...), append(ys, values[t])
			}
		}
	}
	if p.weights != nil && !math.IsNaN(total) {
		rows, zs, ys = append(rows, observation{-1, 0}), append(zs, benchmark...), append(ys, total)
	}
	return rows, mat.NewDense(len(rows), p.dim, zs), mat.NewDense(len(rows), 1, ys)
}

// sigma is the covariance of the measurement errors of two periods (4.1).
func (p *printed) sigma(tau int, earlier []observation, t int, now []observation) *mat.Dense {
	m := mat.NewDense(len(earlier), len(now), nil)
	own := func(s int) float64 { return p.areas[s].StdError[tau] * p.areas[s].StdError[t] * p.rho[s][t-tau] }
	for i, a := range earlier {
		for j, b := range now {
			switch {
			case a.index > 0 && a == b && tau == t:
				_, noise := p.areas[a.area].Signal.Loading.Load(t, a.index, nil)
				m.Set(i, j, noise)
			case a.index > 0 || b.index > 0:
			case a.area < 0 && b.area < 0:
				for s := range p.areas {
					m.Set(i, j, m.At(i, j)+p.weights[tau][s]*p.weights[t][s]*own(s))
				}
			case a.area < 0:
				m.Set(i, j, p.weights[tau][b.area]*own(b.area))
			case b.area < 0:
				m.Set(i, j, p.weights[t][a.area]*own(a.area))
			case a.area == b.area:
				m.Set(i, j, own(a.area))
			}
		}
	}
	return m
}

func (p *printed) start() (alpha, cov *mat.Dense) {
	for _, a := range p.areas {
		p.offsets, p.dim = append(p.offsets, p.dim), p.dim+a.Signal.Dynamics.Dim()
		p.rho = append(p.rho, a.Error.Correlations(len(a.Direct)))
	}
	return mat.NewDense(p.dim, 1, nil), p.blockDiagonal(func(a Area, into statespace.Matrix) {
		copy(into.Data, a.Signal.Start.Cov.Data)
		if b := a.Signal.Start.Diffuse; b.Cols > 0 {
			factor := mat.NewDense(b.Rows, b.Cols, b.Data)
			for i, x := range mul(factor, factor.T()).RawMatrix().Data {
				into.Data[i] += p.kappa * x
			}
		}
	})
}

func (p printed) run(tb testing.TB) []Estimates {
	alpha, P := p.start()
	T := p.blockDiagonal(func(a Area, into statespace.Matrix) {
		a.Signal.Dynamics.Advance(0, into, statespace.Identity(into.Rows))
	})
	Q := p.blockDiagonal(func(a Area, into statespace.Matrix) { a.Signal.Dynamics.AddNoise(0, into, 0) })
	I := mat.NewDense(p.dim, p.dim, statespace.Identity(p.dim).Data)
	var results []Estimates
	for _, a := range p.areas {
		results = append(results, a.newEstimates())
	}
	// chain[j] is A(t-1) ... A(j+1) Ã(j).
	var chain []*mat.Dense
	var past [][]observation
	for t := range p.areas[0].Direct {
		rows, Z, y := p.observations(t)
		C := mat.NewDense(p.dim, len(rows), nil)
		for j, link := range chain {
			C.Add(C, mul(link, p.sigma(j, past[j], t, rows))) // D.4
		}
		Sigma := p.sigma(t, rows, t, rows)
		C0, SigmaStar := mat.DenseCopyOf(C), mat.DenseCopyOf(Sigma)
		if last := len(rows) - 1; rows[last].area < 0 { // 4.3
			C0.SetCol(last, make([]float64, p.dim))
			SigmaStar.SetCol(last, make([]float64, len(rows)))
			SigmaStar.SetRow(last, make([]float64, len(rows)))
		}
		var inverse mat.Dense
		R := plus(minus(minus(mul(Z, P, Z.T()), mul(Z, C0)), mul(C0.T(), Z.T())), SigmaStar)
		if err := inverse.Inverse(R); err != nil {
			tb.Fatal(err)
		}
		K := mul(minus(mul(P, Z.T()), C0), &inverse)
		G := minus(I, mul(K, Z))
		alpha = plus(mul(K, minus(y, mul(Z, alpha))), alpha) // 4.4
		cross := mul(G, C, K.T())
		P = plus(mul(G, P, G.T()), mul(K, Sigma, K.T()), cross, cross.T()) // D.3
		for s, a := range p.areas {
			a.record(results[s], t, p.moments(s, alpha, P))
		}
		A := mul(T, G)
		for j := range chain {
			chain[j] = mul(A, chain[j])
		}
		chain, past = append(chain, mul(T, K)), append(past, rows)
		alpha, P = mul(T, alpha), plus(mul(T, P, T.T()), Q)
	}
	return results
}

func (p *printed) moments(s int, alpha, cov *mat.Dense) moments {
	return func(_ int, z statespace.Row) (mean, variance float64) {
		for _, a := range z {
			mean += a.Weight * alpha.At(p.offsets[s]+a.State, 0)
			for _, b := range z {
				variance += a.Weight * b.Weight * cov.At(p.offsets[s]+a.State, p.offsets[s]+b.State)
			}
		}
		return mean, variance
	}
}
