package particle

import (
	"context"
	"slices"
)

// history is the genealogy of the particles. It holds gamma's distance from origin in single
// precision, which is far finer than the particles' sampling error.
type history struct {
	origin      float64
	generations []generation
}

type generation struct {
	gamma []float32
	// parents index the generation before.
	parents []int32
}

func (h *history) record(gamma []float64, parents []int32) {
	g := generation{make([]float32, len(gamma)), slices.Clone(parents)}
	for m, x := range gamma {
		g.gamma[m] = float32(x - h.origin)
	}
	h.generations = append(h.generations, g)
}

// smooth traces the last particles back, giving each ancestor the weight of its descendants
// (Kitagawa 1996). Parents are in order, so lineages that merge are neighbours. It uses up the weights.
func (h *history) smooth(ctx context.Context, weights []float64, r *Result) error {
	r.Smoothed, r.Survivors = make([]Summary, len(h.generations)), make([]int, len(h.generations))
	lineages := make([]int32, len(weights))
	for m := range lineages {
		lineages[m] = int32(m)
	}
	gamma, rho := make([]float64, len(lineages)), make([]float64, len(lineages))
	for t, g := range slices.Backward(h.generations) {
		if err := ctx.Err(); err != nil {
			return err
		}
		for i, m := range lineages {
			gamma[i] = h.origin + float64(g.gamma[m])
			rho[i] = tanh(gamma[i])
		}
		r.Smoothed[t], r.Survivors[t] = summarise(gamma, rho, weights), len(lineages)
		merged := 0
		for i, m := range lineages {
			if parent := g.parents[m]; merged > 0 && lineages[merged-1] == parent {
				weights[merged-1] += weights[i]
			} else {
				lineages[merged], weights[merged] = parent, weights[i]
				merged++
			}
		}
		lineages, weights = lineages[:merged], weights[:merged]
	}
	return nil
}
