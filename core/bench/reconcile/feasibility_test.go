package reconcile

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"benchdesk/core/series"
)

// isFeasible asks dense algebra whether the gaps lie in the span of the values that can move.
func isFeasible(p Problem) bool {
	length := p.Series[0].Len()
	columns, rows := len(p.Series)*length, len(p.Sums)*length+len(p.Kept)*len(p.Series)
	system, row := mat.NewDense(rows, columns+1, nil), 0
	put := func(i, at int, sign float64) {
		if p.Alterability[i] > 0 && (p.Series[i].Values[at] != 0 || p.Method == Additive) {
			system.Set(row, i*length+at, sign)
		}
	}
	for _, sum := range p.Sums {
		for at := range length {
			gap := p.Series[sum.Total].Values[at]
			put(sum.Total, at, -1)
			for _, part := range sum.Parts {
				put(part, at, 1)
				gap -= p.Series[part].Values[at]
			}
			system.Set(row, columns, gap)
			row++
		}
	}
	for _, kept := range p.Kept {
		for i, s := range p.Series {
			for at := range length {
				if kept.Contains(s.Start.Add(at)) {
					put(i, at, 1)
				}
			}
			row++
		}
	}
	rank := func(m mat.Matrix) (rank int) {
		var svd mat.SVD
		svd.Factorize(m, mat.SVDNone)
		for _, value := range svd.Values(nil) {
			if value > 1e-8 {
				rank++
			}
		}
		return rank
	}
	return rank(system) == rank(system.Slice(0, rows, 0, columns))
}

// emptied moves some values into the next period, which leaves zeros and keeps the sums over years.
func emptied(random *rand.Rand, s series.Series, share float64) {
	for at := range s.Len() - 1 {
		if s.Start.Add(at+1).Position() > 1 && random.Float64() < share {
			s.Values[at], s.Values[at+1] = 0, s.Values[at]+s.Values[at+1]
		}
	}
}

func TestContradictionsAreFoundExactlyWhenThereIsNoSolution(t *testing.T) {
	const trials = 300
	solvable := 0
	for seed := range uint64(trials) {
		random := rand.New(rand.NewPCG(seed, 9))
		p := crossTable(random, 1+random.IntN(3), 2+random.IntN(3), periods(series.Quarterly, 1, 5), 3)
		p.Method, p.Rho = Method(seed%3), 1
		for i, s := range p.Series {
			if p.Alterability[i] > 0 {
				emptied(random, s, 0.3)
			}
			if random.IntN(6) == 0 {
				p.Alterability[i] = 1 - math.Ceil(min(p.Alterability[i], 1))
			}
		}
		results, err := p.Solve(t.Context())
		_, contradicted := errors.AsType[Contradictions](err)
		if contradicted == isFeasible(p) || err != nil && !contradicted {
			t.Fatalf("seed %d: feasible is %v, and the error is %v", seed, isFeasible(p), err)
		}
		if err == nil {
			checkConstraints(t, p, results, 1e-9)
			solvable++
		}
	}
	if solvable < trials/5 || solvable > trials*4/5 {
		t.Errorf("%d of %d problems had a solution, which tries one side too little", solvable, trials)
	}
}
