package areahistory

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"benchdesk/core/bench/areas"
)

// method picks one kind of estimate of an area's part.
type method func(e estimated, s, q int) areas.Part

var methods = map[string]method{
	"filter":  func(e estimated, s, q int) areas.Part { return e.filtered[s][q] },
	"history": func(e estimated, s, q int) areas.Part { return e.history[s][q] },
	"revised": func(e estimated, s, q int) areas.Part {
		early, later := e.early[s][q], e.filtered[s][q]
		var p areas.Part
		p.Value = slices.Concat(early.Value, later.Value[revised:])
		p.Std = slices.Concat(early.Std, later.Std[revised:])
		for k := range early.ChangeStd {
			p.ChangeStd = append(p.ChangeStd, ChangeStd(early, later, k, lags[k]))
		}
		return p
	},
}

// dense finds the true errors. Every estimate is linear in the data, so its weights are its responses to single ones.
type dense struct {
	world
	responses   []estimated
	data, truth []*mat.Dense
}

func (w world) dense(t *testing.T) dense {
	d := dense{world: w}
	for i := range 2 * periods * w.leaves {
		impulse := make([]float64, 2*periods*w.leaves)
		impulse[i] = 1
		d.responses = append(d.responses, w.estimate(t, impulse))
	}
	for _, a := range w.Areas[:w.leaves] {
		data, truth := shocksOf(t, a)
		d.data, d.truth = append(d.data, data), append(d.truth, truth)
	}
	return d
}

// errors has, for each period, the weight of every shock in the error.
func (d dense) errors(of method, s, q int) [][]float64 {
	rows := make([][]float64, periods)
	for leaf := range d.leaves {
		weights := mat.NewDense(periods, 2*periods, nil)
		for i := range 2 * periods {
			weights.SetCol(i, of(d.responses[2*periods*leaf+i], s, q).Value)
		}
		var estimates mat.Dense
		estimates.Mul(weights, d.data[leaf])
		for p := range periods {
			row := estimates.RawRowView(p)
			floats.AddScaled(row, -d.weightIn(s, leaf, p), d.truth[leaf].RawRowView(q*periods+p))
			rows[p] = append(rows[p], row...)
		}
	}
	return rows
}

// ratios gives the least and the greatest true variance over the stated one, of levels and changes.
func (d dense) ratios(t *testing.T, of method) (least, greatest float64) {
	stated := d.estimate(t, make([]float64, 2*periods*d.leaves), lags...)
	var all []float64
	for s := range stated.filtered {
		for q := range Parts {
			part, errors := of(stated, s, q), d.errors(of, s, q)
			for p, value := range part.Value {
				if !math.IsNaN(value) {
					all = append(all, floats.Dot(errors[p], errors[p])/(part.Std[p]*part.Std[p]))
				}
				for k, std := range part.ChangeStd {
					if p >= lags[k] && !math.IsNaN(value-part.Value[p-lags[k]]) {
						all = append(all, math.Pow(floats.Distance(errors[p], errors[p-lags[k]], 2)/std[p], 2))
					}
				}
			}
		}
	}
	if floats.HasNaN(all) {
		t.Error("an estimate lacks its standard deviation")
	}
	return floats.Min(all), floats.Max(all)
}

var (
	oneStage  = []areas.Group{{Parent: areas.Top, Members: []int{0, 1, 2}}}
	twoStages = []areas.Group{
		{Parent: areas.Top, Members: []int{5, 6}},
		{Parent: 5, Members: []int{0, 1, 2}}, {Parent: 6, Members: []int{3, 4}},
	}
	sizes, unlikeSizes = []float64{1, 2, 0.5, 3, 1}, []float64{1.5, 1.5, 1, 2, 1.5}
)

func TestVariancesAgreeWithDenseAlgebra(t *testing.T) {
	const exact, approximate = 1e-7, 0.1
	for _, c := range []struct {
		name      string
		world     world
		tolerance float64
	}{
		{"one stage", newWorld(t, sizes[:3], unlikeSizes[:3], oneStage, areas.BySize), exact},
		{"two stages in proportion", newWorld(t, sizes, sizes, twoStages, areas.Sum), exact},
		{"two stages", newWorld(t, sizes, unlikeSizes, twoStages, areas.Sum), approximate},
	} {
		d := c.world.dense(t)
		for name, of := range methods {
			lowest, highest := 1-c.tolerance, 1+c.tolerance
			if name == "revised" { // After so short a history, the changes across its end are stated with caution.
				lowest, highest = 1-2*approximate, 1+approximate
			}
			least, greatest := d.ratios(t, of)
			t.Logf("%s, %s: the true variance is %.3f to %.3f times the stated", c.name, name, least, greatest)
			if least < lowest || greatest > highest {
				t.Errorf("%s, %s: ratios run from %.9f to %.9f", c.name, name, least, greatest)
			}
		}
	}
}

func TestEveryPartAddsUpAtEveryStage(t *testing.T) {
	w, rng := newWorld(t, sizes, unlikeSizes, twoStages, areas.Sum), rand.New(rand.NewPCG(3, 3))
	data := make([]float64, 2*periods*w.leaves)
	for i := range data {
		data[i] = 100 + rng.NormFloat64()
	}
	e := w.estimate(t, data)
	for name, of := range methods {
		for _, g := range w.Groups {
			parent := g.Parent
			if parent == areas.Top {
				parent = len(w.Areas)
			}
			for q := range Parts {
				sum := make([]float64, periods)
				for _, s := range g.Members {
					floats.Add(sum, of(e, s, q).Value)
				}
				const started = 4
				if want := of(e, parent, q).Value; !floats.EqualApprox(sum[started:], want[started:], 1e-11) {
					t.Errorf("%s: part %d of area %d is %v, and its members give %v", name, q, parent, want, sum)
				}
			}
		}
	}
}
