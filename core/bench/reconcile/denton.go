package reconcile

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"
)

// smooth moves u, which meets the constraints, to the minimum of u'Qu among the points that do.
//
// It is the projected conjugate gradient method, with g the projected gradient and p the direction. No step
// disturbs a constraint. Within kept years Q's condition number is about 0.4 times the square of the periods
// in a year, so the number of steps depends on neither the number of series nor the number of years.
func (t *table) smooth(ctx context.Context, u []float64) error {
	const accuracy, mostSteps = 1e-13, 100000
	g, p, qp := make([]float64, len(u)), make([]float64, len(u)), make([]float64, len(u))
	t.applyPenalty(g, u)
	t.project(g)
	t.project(g) // Once more, because nearly all of the first gradient is projected away.
	floats.ScaleTo(p, -1, g)
	squaredNorm := floats.Dot(g, g)
	enough := accuracy * accuracy * floats.Dot(u, u)
	for range mostSteps {
		if squaredNorm <= enough || ctx.Err() != nil {
			return ctx.Err()
		}
		t.applyPenalty(qp, p)
		curvature := floats.Dot(p, qp)
		if !(curvature > 0) {
			return errScale
		}
		floats.AddScaled(u, squaredNorm/curvature, p)
		floats.AddScaled(g, squaredNorm/curvature, qp)
		t.project(g)
		previous := squaredNorm
		squaredNorm = floats.Dot(g, g)
		floats.Scale(squaredNorm/previous, p)
		floats.Sub(p, g)
	}
	return errors.New("the adjustments did not settle: try a lower rho")
}

// applyPenalty sets out to Q u, where for each series u'Qu = (1 - ρ²) u₁² + Σ (uₜ - ρ uₜ₋₁)².
func (t *table) applyPenalty(out, u []float64) {
	floats.ScaleTo(out[:t.count], 1-t.Rho*t.Rho, u[:t.count])
	for c := t.count; c < len(u); c++ {
		out[c] = u[c] - t.Rho*u[c-t.count]
		out[c-t.count] -= t.Rho * out[c]
	}
}
