package areahistory

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"benchdesk/core/bench/areas"
	"benchdesk/core/series"
	"benchdesk/core/statespace"
	"benchdesk/core/survey"
)

const periods, revised = 14, 10

var lags = []int{1, 4}

// world is quarterly bivariate areas whose models are true. A group's is that of the sum of its members.
type world struct {
	Problem
	leaves int
}

// newWorld takes the size of each area's signal variances and of its survey variances, and the groups from the top.
// The groups' own areas follow the leaves.
func newWorld(t *testing.T, signal, noise []float64, groups []areas.Group, weighting areas.Weighting) world {
	ar, err := survey.YuleWalker([]float64{0.5, 0.3})
	if err != nil {
		t.Fatal(err)
	}
	w := world{Problem{Groups: groups, Weighting: weighting}, len(signal)}
	for _, g := range groups[1:] {
		signal, noise = append(signal, 0), append(noise, 0)
		for _, s := range g.Members {
			signal[g.Parent] += signal[s]
			noise[g.Parent] += noise[s]
		}
	}
	for s := range signal {
		a := structural(t, math.Sqrt(signal[s]))
		a.Error = ar
		for p := range periods {
			a.StdError = append(a.StdError, math.Sqrt(noise[s])*(1+0.2*math.Sin(float64(p))))
			a.Size = append(a.Size, float64(20+s*p))
		}
		w.Areas = append(w.Areas, a)
	}
	return w
}

func structural(t *testing.T, size float64) areas.Area {
	first := series.NewPeriod(series.Quarterly, 2010, 1)
	span := series.Span{From: first, To: first.Add(periods - 1)}
	ones := series.Constant(span, 1)
	m := survey.Model{
		Span: span, Waves: []survey.Wave{{Estimate: ones}}, Auxiliary: ones,
		Trend: survey.LocalLevel, Seasonal: true, Irregular: true,
	}
	values := map[survey.Name]float64{
		survey.LevelSD: 0.5 * size, survey.SeasonalSD: 0.05 * size, survey.IrregularSD: 0.2 * size,
		survey.LevelSD.Aux(): size, survey.IrregularSD.Aux(): 0.5 * size, survey.LevelCorrelation: 0.6,
	}
	fit := survey.Fit{Model: m, Parameters: m.Parameters()}
	for _, p := range fit.Parameters {
		fit.Values = append(fit.Values, values[p.Name])
	}
	system, err := m.System()
	if err != nil {
		t.Fatal(err)
	}
	a := areas.Area{Signal: fit.Signal()}
	for _, part := range []survey.Part{survey.TrendPart, survey.AdjustedPart} {
		a.Components = append(a.Components, func(t int) statespace.Row { return system.Row(part, t) })
	}
	return a
}

// root is a Cholesky factor, of a covariance that may be singular.
func root(t *testing.T, cov statespace.Matrix) *mat.TriDense {
	m := mat.NewSymDense(cov.Rows, slices.Clone(cov.Data))
	for i := range cov.Rows {
		m.SetSym(i, i, m.At(i, i)+1e-14)
	}
	var factors mat.Cholesky
	if !factors.Factorize(m) {
		t.Fatal("a covariance is not positive")
	}
	var lower mat.TriDense
	factors.LTo(&lower)
	return &lower
}

// shocksOf writes an area's data (direct, then auxiliary) and true parts, a row a period, in independent unit shocks.
func shocksOf(t *testing.T, a areas.Area) (data, truth *mat.Dense) {
	dim := a.Signal.Dynamics.Dim()
	errorsAt, noiseAt := periods*dim, periods*(dim+1)
	count := noiseAt + periods
	data, truth = mat.NewDense(2*periods, count, nil), mat.NewDense(Parts*periods, count, nil)
	correlations, rho := statespace.NewMatrix(periods, periods), a.Error.Correlations(periods)
	for i := range periods * periods {
		correlations.Data[i] = rho[max(i/periods-i%periods, i%periods-i/periods)]
	}
	noise := statespace.NewMatrix(dim, dim)
	a.Signal.Dynamics.AddNoise(0, noise, 0)
	scaled, disturbance := root(t, correlations), root(t, a.Signal.Start.Cov)
	state := statespace.NewMatrix(dim, count)
	add := func(dst []float64, z statespace.Row) {
		for _, term := range z {
			floats.AddScaled(dst, term.Weight, state.Row(term.State))
		}
	}
	for p := range periods {
		for i := range dim {
			mat.Row(state.Row(i)[p*dim:][:dim], i, disturbance)
		}
		signal, _ := a.Signal.Loading.Load(p, 0, nil)
		for q, z := range []statespace.Row{signal, a.Components[0](p), a.Components[1](p)} {
			add(truth.RawRowView(q*periods+p), z)
		}
		add(data.RawRowView(p), signal)
		floats.AddScaled(data.RawRowView(p)[errorsAt:noiseAt], a.StdError[p], mat.Row(nil, p, scaled))
		auxiliary, variance := a.Signal.Loading.Load(p, 1, nil)
		add(data.RawRowView(periods+p), auxiliary)
		data.Set(periods+p, noiseAt+p, math.Sqrt(variance))
		next := statespace.NewMatrix(dim, count)
		a.Signal.Dynamics.Advance(p, next, state)
		state, disturbance = next, root(t, noise)
	}
	return data, truth
}

// estimated holds the parts of every area and the total: filtered, smoothed, and smoothed up to the revision.
type estimated struct{ filtered, history, early [][]areas.Part }

// estimate takes the data of the leaves, one after another.
func (w world) estimate(t *testing.T, data []float64, lags ...int) (e estimated) {
	w.Areas = slices.Clone(w.Areas)
	for s := range w.Areas {
		w.Areas[s].Direct, w.Areas[s].Auxiliary = make([]float64, periods), make([]float64, periods)
		if s < w.leaves {
			copy(w.Areas[s].Direct, data[2*s*periods:])
			copy(w.Areas[s].Auxiliary, data[(2*s+1)*periods:])
		}
	}
	for _, g := range w.Groups[1:] {
		for _, s := range g.Members {
			floats.Add(w.Areas[g.Parent].Direct, w.Areas[s].Direct)
			floats.Add(w.Areas[g.Parent].Auxiliary, w.Areas[s].Auxiliary)
		}
	}
	h, err := areas.NewHierarchy(w.Areas, w.Groups, w.Weighting, nil)
	check(t, err)
	w.Total = h.Benchmark(0, nil)
	e.filtered, err = h.FilterParts(t.Context(), lags...)
	check(t, err)
	e.history, err = w.Smooth(t.Context(), lags...)
	check(t, err)
	for s, a := range w.Areas {
		a.Direct, a.StdError, a.Size = a.Direct[:revised], a.StdError[:revised], a.Size[:revised]
		a.Auxiliary = a.Auxiliary[:revised]
		w.Areas[s] = a
	}
	w.Total = w.Total[:revised]
	e.early, err = w.Smooth(t.Context(), lags...)
	check(t, err)
	return e
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// weightIn is the weight of a leaf in an area, a group or the total.
func (w world) weightIn(whole, leaf, period int) float64 {
	switch {
	case whole == leaf:
		return 1
	case whole == len(w.Areas) && w.Weighting == areas.BySize:
		sum := 0.0
		for _, a := range w.Areas {
			sum += a.Size[period]
		}
		return w.Areas[leaf].Size[period] / sum
	case whole == len(w.Areas):
		return 1
	}
	isIn := func(g areas.Group) bool { return g.Parent == whole && slices.Contains(g.Members, leaf) }
	if slices.ContainsFunc(w.Groups, isIn) {
		return 1
	}
	return 0
}
