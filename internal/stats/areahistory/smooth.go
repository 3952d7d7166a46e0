package areahistory

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/bench/areas"
	"benchdesk/core/statespace"
)

// changing lists the parts whose changes get standard deviations.
var changing = []int{Signal, Adjusted}

func levelsOf(e areas.Estimates) (levels [Parts]process) {
	for q, part := range []areas.Estimate{e.Estimate, e.Components[Trend-1], e.Components[Adjusted-1]} {
		variance := floats.MulTo(make([]float64, len(part.Std)), part.Std, part.Std)
		levels[q] = process{value: part.Value, lags: []int{0}, cov: [][]float64{variance}}
	}
	return levels
}

// smooth finds the covariances between periods from the variances of the changes.
func smooth(a areas.Area, lags []int) (parts [Parts]process, err error) {
	if len(lags) > 0 {
		a = withChanges(a, lags)
	}
	_, smoothed, err := a.Optimal()
	if err != nil {
		return parts, err
	}
	parts = levelsOf(smoothed)
	changes := smoothed.Components[Parts-1:]
	for j, q := range changing {
		x := &parts[q]
		for k, lag := range lags {
			std, cov := changes[j*len(lags)+k].Std, make([]float64, len(x.value))
			for t := lag; t < len(cov); t++ {
				cov[t] = (x.cov[0][t] + x.cov[0][t-lag] - std[t]*std[t]) / 2
			}
			x.lags, x.cov = append(x.lags, lag), append(x.cov, cov)
		}
	}
	return parts, nil
}

// withChanges adds a component for each changing part and lag, and to the state the earlier values that they need.
func withChanges(a areas.Area, lags []int) areas.Area {
	d := &remembering{Dynamics: a.Signal.Dynamics, depth: slices.Max(lags)}
	loading := a.Signal.Loading
	signal := func(t int) statespace.Row {
		z, _ := loading.Load(t, 0, nil)
		return z
	}
	rows := append([]func(int) statespace.Row{signal}, a.Components...)
	a.Components = slices.Clone(a.Components)
	for j, q := range changing {
		d.parts = append(d.parts, rows[q])
		for _, lag := range lags {
			earlier := statespace.Term{State: d.first(j) + lag - 1, Weight: -1}
			a.Components = append(a.Components, func(t int) statespace.Row {
				return append(slices.Clip(rows[q](t)), earlier)
			})
		}
	}
	// The sum with a model of zeros makes the start as large as the new state.
	zeros := statespace.Model{Dynamics: &statespace.Sparse{Size: len(changing) * d.depth}}
	a.Signal = statespace.Model{Start: statespace.Sum(a.Signal, zeros).Start, Dynamics: d, Loading: loading}
	return a
}

// remembering adds states that hold the last depth values of some parts, the latest first.
type remembering struct {
	statespace.Dynamics
	parts []func(t int) statespace.Row
	depth int
}

func (r *remembering) first(part int) int { return r.Dynamics.Dim() + part*r.depth }
func (r *remembering) Dim() int           { return r.first(len(r.parts)) }

func rowsOf(m statespace.Matrix, first, count int) statespace.Matrix {
	return statespace.Matrix{Rows: count, Cols: m.Cols, Data: slices.Clip(m.Data[first*m.Cols:][:count*m.Cols])}
}

func (r *remembering) Advance(t int, dst, src statespace.Matrix) {
	r.Dynamics.Advance(t, rowsOf(dst, 0, r.first(0)), rowsOf(src, 0, r.first(0)))
	for j, part := range r.parts {
		at := r.first(j)
		copy(rowsOf(dst, at+1, r.depth-1).Data, rowsOf(src, at, r.depth-1).Data)
		clear(dst.Row(at))
		for _, term := range part(t) {
			floats.AddScaled(dst.Row(at), term.Weight, src.Row(term.State))
		}
	}
}

func (r *remembering) Retreat(t int, dst, src statespace.Matrix) {
	r.Dynamics.Retreat(t, rowsOf(dst, 0, r.first(0)), rowsOf(src, 0, r.first(0)))
	for j, part := range r.parts {
		at := r.first(j)
		copy(rowsOf(dst, at, r.depth-1).Data, rowsOf(src, at+1, r.depth-1).Data)
		clear(dst.Row(at + r.depth - 1))
		for _, term := range part(t) {
			floats.AddScaled(dst.Row(term.State), term.Weight, src.Row(at))
		}
	}
}
