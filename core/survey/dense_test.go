package survey

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"benchdesk/core/series"
)

// variable is a linear function of independent standard normal shocks and of the unknown starting values.
type variable struct{ shocks, unknowns map[int]float64 }

func combine(weights []float64, of ...variable) variable {
	out := variable{map[int]float64{}, map[int]float64{}}
	for i, v := range of {
		weight := 1.0
		if weights != nil {
			weight = weights[i]
		}
		for k, x := range v.shocks {
			out.shocks[k] += weight * x
		}
		for k, x := range v.unknowns {
			out.unknowns[k] += weight * x
		}
	}
	return out
}

func plus(of ...variable) variable         { return combine(nil, of...) }
func times(c float64, v variable) variable { return combine([]float64{c}, v) }

// oracle writes a model out from its equations, with no state space form, and solves it by dense GLS.
type oracle struct {
	shocks, unknowns int
	components       map[Component][]variable
	observed         []variable
	y                []float64
	// known[t] counts the observations up to and including period t.
	known []int
}

func (o *oracle) shock(sd float64) variable {
	o.shocks++
	return variable{shocks: map[int]float64{o.shocks - 1: sd}}
}

func (o *oracle) unknown() variable {
	o.unknowns++
	return variable{unknowns: map[int]float64{o.unknowns - 1: 1}}
}

func (o *oracle) walk(n int, step func(t int) variable) []variable {
	path := []variable{o.unknown()}
	for t := range n - 1 {
		path = append(path, plus(path[t], step(t)))
	}
	return path
}

func (o *oracle) randomWalk(n int, sd float64) []variable {
	return o.walk(n, func(int) variable { return o.shock(sd) })
}

// seasonal is a sum of sines and cosines whose amplitudes are random walks.
func (o *oracle) seasonal(m Model, sd float64) []variable {
	n, seasons := m.Span.Len(), int(m.Span.From.Freq)
	total := make([]variable, n)
	for harmonic := 1; m.Seasonal && harmonic < seasons; harmonic++ {
		wave := math.Cos
		if 2*harmonic > seasons {
			wave = math.Sin
		}
		for t, amplitude := range o.randomWalk(n, sd) {
			total[t] = plus(total[t], times(wave(2*math.Pi*float64(harmonic*t)/float64(seasons)), amplitude))
		}
	}
	return total
}

// scaledErrors runs the autoregression, or follows each panel, from long before the first period.
func (o *oracle) scaledErrors(m Model, v map[Name]float64) [][]variable {
	const burnIn = 120
	errors := make([][]variable, len(m.Waves))
	for j := range errors {
		e := make([]variable, burnIn+m.Span.Len())
		for t := range e {
			if len(m.Waves) == 1 {
				e[t] = o.shock(math.Sqrt(m.Error.NoiseVariance()))
			} else {
				e[t] = o.shock(v[WaveSD(j+1)])
			}
			if j > 0 && t >= m.WaveLag && m.Waves[j].StdError.Len() > 0 {
				e[t] = plus(e[t], times(v[WaveAR], errors[j-1][t-m.WaveLag]))
			}
			for k := range min(t, len(m.Error.Coefficients)) {
				e[t] = plus(e[t], times(m.Error.Coefficients[k], e[t-1-k]))
			}
		}
		errors[j] = e
	}
	for j := range errors {
		errors[j] = errors[j][burnIn:]
	}
	return errors
}

// trends gives the survey's and the auxiliary series' levels and slopes.
func (o *oracle) trends(m Model, v map[Name]float64, count int) (levels, slopes [2][]variable) {
	n := m.Span.Len()
	steps := func(correlation Name) (pair [2][]variable) {
		for t := range n {
			rho, first, sd := v[correlation], o.shock(1), correlation.disturbance()
			if m.Path != nil && m.Path.Of == correlation {
				rho = math.Tanh(m.Path.Basis[t][0]*v["a"] + m.Path.Basis[t][1]*v["b"])
			}
			pair[0] = append(pair[0], times(v[sd], first))
			pair[1] = append(pair[1], times(v[sd.Aux()], plus(times(rho, first), o.shock(math.Sqrt(1-rho*rho)))))
		}
		return pair
	}
	levelSteps, slopeSteps := steps(LevelCorrelation), steps(SlopeCorrelation)
	for i := range count {
		slopes[i] = make([]variable, n)
		if m.Trend != LocalLevel {
			slopes[i] = o.walk(n, func(t int) variable { return slopeSteps[i][t] })
		}
		levels[i] = o.walk(n, func(t int) variable { return plus(slopes[i][t], levelSteps[i][t]) })
	}
	return levels, slopes
}

// outlierEffects gives the level shifts and the other outliers of one series.
func (o *oracle) outlierEffects(m Model, auxiliary bool) (shifts, others []variable) {
	shifts, others = make([]variable, m.Span.Len()), make([]variable, m.Span.Len())
	for _, outlier := range m.Outliers {
		if outlier.Auxiliary != auxiliary {
			continue
		}
		size, first := o.unknown(), outlier.Period.Sub(m.Span.From)
		for t := first; t < len(shifts); t++ {
			switch {
			case outlier.Shape == LevelShift:
				shifts[t] = plus(shifts[t], size)
			case t == first || t <= outlier.Until.Sub(m.Span.From):
				others[t] = plus(others[t], size)
			case outlier.Shape == Temporary && outlier.Until.IsZero():
				others[t] = plus(others[t], times(math.Pow(m.Decay, float64(t-first)), size))
			}
		}
	}
	return shifts, others
}

func newOracle(m Model, v map[Name]float64) *oracle {
	o, n := &oracle{components: map[Component][]variable{}}, m.Span.Len()
	keep := func(part Part, wave int, x variable) variable {
		c := Component{Part: part, Wave: wave}
		o.components[c] = append(o.components[c], x)
		return x
	}
	observe := func(x variable, y float64) {
		if !math.IsNaN(y) {
			o.observed, o.y = append(o.observed, x), append(o.y, y)
		}
	}
	levels, slopes := o.trends(m, v, 1+min(m.Auxiliary.Len(), 1))
	seasonal, errors := o.seasonal(m, v[SeasonalSD]), o.scaledErrors(m, v)
	shifts, others := o.outlierEffects(m, false)
	auxShifts, auxOthers := o.outlierEffects(m, true)
	var coefficient, auxSeasonal []variable
	if m.Regressor.Len() > 0 {
		coefficient = o.randomWalk(n, v[RegressorSD])
	}
	if m.Auxiliary.Len() > 0 {
		auxSeasonal = o.seasonal(m, v[SeasonalSD.Aux()])
	}
	biases := [][]variable{make([]variable, n)}
	var constantBias variable
	if m.Biased {
		constantBias = o.unknown()
		biases[0] = slices.Repeat([]variable{constantBias}, n)
	}
	for range m.Waves[1:] {
		biases = append(biases, o.randomWalk(n, v[BiasSD]))
	}
	for t := range n {
		p := m.Span.From.Add(t)
		keep(SlopePart, 0, slopes[0][t])
		trend := keep(TrendPart, 0, plus(levels[0][t], shifts[t]))
		adjusted := plus(trend, keep(IrregularPart, 0, o.shock(v[IrregularSD])), others[t])
		if coefficient != nil {
			adjusted = plus(adjusted, times(m.Regressor.At(p), keep(CoefficientPart, 0, coefficient[t])))
		}
		signal := keep(SignalPart, 0, plus(keep(AdjustedPart, 0, adjusted), keep(SeasonalPart, 0, seasonal[t])))
		for j, w := range m.Waves {
			var e variable
			if w.StdError.Len() > 0 {
				e = keep(ErrorPart, j, times(w.StdError.At(p), errors[j][t]))
			}
			bias := keep(BiasPart, j, biases[j][t])
			if j > 0 {
				bias = plus(bias, constantBias)
			}
			observe(plus(signal, bias, e), w.Estimate.At(p))
		}
		if auxSeasonal != nil {
			trend := keep(AuxiliaryTrendPart, 0, plus(levels[1][t], auxShifts[t]))
			observe(plus(trend, auxSeasonal[t], auxOthers[t], o.shock(v[IrregularSD.Aux()])), m.Auxiliary.At(p))
		}
		for _, b := range m.Benchmarks {
			if b.Span.To == p {
				covered := o.components[Component{Part: SignalPart}][b.Span.From.Sub(m.Span.From):]
				observe(plus(plus(covered...), o.shock(b.StdError)), b.Total)
			}
		}
		o.known = append(o.known, len(o.y))
	}
	for part := range Part(laggedParts) {
		path, changes := o.components[Component{Part: part}], make([]variable, n)
		for t := 1; t < n; t++ {
			changes[t] = plus(path[t], times(-1, path[t-1]))
		}
		o.components[Component{Part: part, Change: true}] = changes
	}
	return o
}

func dense(of map[int]float64, n int) []float64 {
	v := make([]float64, n)
	for k, x := range of {
		v[k] = x
	}
	return v
}

// solution is the factorised matrix [Sigma X; X' 0] of the first observations.
type solution struct {
	*oracle
	rows    [][]float64
	lu      mat.LU
	weights mat.VecDense
	data    *mat.VecDense
}

func (o *oracle) solve(t *testing.T, count int) *solution {
	s, size := &solution{oracle: o}, count+o.unknowns
	for _, x := range o.observed[:count] {
		s.rows = append(s.rows, dense(x.shocks, o.shocks))
	}
	system := mat.NewDense(size, size, nil)
	for i, x := range o.observed[:count] {
		system.SetRow(i, s.border(x))
		system.SetCol(i, s.border(x))
	}
	s.lu.Factorize(system)
	s.data = mat.NewVecDense(size, nil)
	copy(s.data.RawVector().Data, o.y[:count])
	if err := s.lu.SolveVecTo(&s.weights, false, s.data); err != nil {
		t.Fatal(err)
	}
	return s
}

func (s *solution) border(x variable) (border []float64) {
	own := dense(x.shocks, s.shocks)
	for _, row := range s.rows {
		border = append(border, floats.Dot(row, own))
	}
	return append(border, dense(x.unknowns, s.unknowns)...)
}

func (s *solution) logLikelihood() float64 {
	logDet, _ := s.lu.LogDet()
	return -(float64(len(s.rows)-s.unknowns)*math.Log(2*math.Pi) + logDet + mat.Dot(&s.weights, s.data)) / 2
}

func (s *solution) predict(x variable) (mean, std float64) {
	border, own := mat.NewVecDense(s.data.Len(), s.border(x)), dense(x.shocks, s.shocks)
	var solved mat.VecDense
	_ = s.lu.SolveVecTo(&solved, false, border) // solve has checked the condition.
	return mat.Dot(border, &s.weights), math.Sqrt(max(floats.Dot(own, own)-mat.Dot(border, &solved), 0))
}

func near(t *testing.T, what any, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*max(1, math.Abs(want))) {
		t.Errorf("%v: got %.12g, want %.12g", what, got, want)
	}
}

func ok[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func spanOf(f series.Frequency, n int) series.Span {
	from := series.NewPeriod(f, 2001, 2)
	return series.Span{From: from, To: from.Add(n - 1)}
}

// variedModels have every feature between them, with gaps, and a last period without the survey.
func variedModels() map[string]Model {
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func(span series.Span, gaps ...int) series.Series {
		s := series.Missing(span).Map(func(float64) float64 { return 0.5 + 2*rng.Float64() })
		for _, t := range gaps {
			s.Values[t] = math.NaN()
		}
		return s
	}
	q, m := spanOf(series.Quarterly, 24), spanOf(series.Monthly, 32)
	waves := func(count int) (list []Wave) {
		for j := range count {
			list = append(list, Wave{draw(q, j, 9+j, 23), draw(q)})
		}
		return list
	}
	mixed := waves(4)
	mixed[2].StdError = series.Series{}
	path := &Path{Of: SlopeCorrelation, Parameters: []Parameter{
		{Name: "a", Scale: 1, Lower: -3, Upper: 3},
		{Name: "b", Scale: 1, Lower: -3, Upper: 3},
	}}
	for t := range q.Len() {
		path.Basis = append(path.Basis, []float64{1, float64(t)/6 - 2})
	}
	return map[string]Model{
		"monthly bivariate": {
			Span: m, Waves: []Wave{{draw(m, 3, 20, 31), draw(m)}}, Error: ok(YuleWalker([]float64{0.5, 0.35, 0.1})),
			Trend: LocalLinear, Seasonal: true, Irregular: true, Auxiliary: draw(m, 0, 1, 17),
		},
		"regressor and outliers": {
			Span: q, Waves: waves(1), Trend: LocalLinear, Seasonal: true, Irregular: true,
			Regressor: draw(q), Auxiliary: draw(q), Decay: 0.6,
			Outliers: []Outlier{
				{Shape: Additive, Period: q.From.Add(2)},
				{Shape: LevelShift, Period: q.From.Add(15)},
				{Shape: Temporary, Period: q.From.Add(7)},
				{Shape: Temporary, Period: q.From.Add(11), Until: q.From.Add(13)},
				{Shape: LevelShift, Period: q.From.Add(6), Auxiliary: true},
			},
		},
		"three waves, lag 3, path": {
			Span: q, Waves: waves(3), WaveLag: 3, Trend: Smooth, Seasonal: true, Auxiliary: draw(q), Path: path,
		},
		"a wave without error": {Span: q, Waves: mixed, WaveLag: 2, Trend: LocalLevel, Irregular: true},
		"bivariate local level": {
			Span: q, Waves: []Wave{{Estimate: draw(q)}}, Trend: LocalLevel, Irregular: true, Auxiliary: draw(q),
		},
	}
}

func someValues(s *System) (values []float64, named map[Name]float64) {
	rng, named := rand.New(rand.NewPCG(3, 4)), map[Name]float64{}
	for _, p := range s.Parameters() {
		named[p.Name] = 0.2 + 0.6*rng.Float64()
		values = append(values, named[p.Name])
	}
	return values, named
}

func TestEveryEstimateEqualsDenseGLS(t *testing.T) {
	for name, m := range variedModels() {
		t.Run(name, func(t *testing.T) {
			s := ok(m.System())
			values, named := someValues(s)
			o, late := newOracle(m, named), m.Span.Len()-4
			all, past := o.solve(t, len(o.y)), o.solve(t, o.known[late])
			near(t, "the scorer's likelihood", s.LogLikelihood(values), all.logLikelihood(), 1e-9)
			e := s.Estimate(values)
			near(t, "the filter's likelihood", e.Likelihood().Log(), all.logLikelihood(), 1e-9)
			o.compare(t, e, all, past, late)
		})
	}
}

// compare checks every smoothed estimate against all, and the filtered ones of period late against past.
func (o *oracle) compare(t *testing.T, e *Estimates, all, past *solution, late int) {
	for c, path := range o.components {
		check := func(got Estimate, from *solution, period int) {
			mean, std := from.predict(path[period])
			near(t, []any{c, period, "mean"}, got.Mean.Values[period], mean, 1e-7)
			near(t, []any{c, period, "variance"}, got.Std.Values[period]*got.Std.Values[period], std*std, 1e-7)
		}
		check(e.Filtered(c), past, late)
		for smoothed, period := e.Smoothed(c), 0; period < len(path); period++ {
			if period > 0 || !c.Change {
				check(smoothed, all, period)
			}
		}
	}
}

func TestScoreEqualsDifferencesOfTheLikelihood(t *testing.T) {
	for name, m := range variedModels() {
		s := ok(m.System())
		values, _ := someValues(s)
		gradient := make([]float64, len(values))
		if allocations := testing.AllocsPerRun(1, func() { s.Score(values, gradient) }); allocations > 0 {
			t.Errorf("%s: %v allocations", name, allocations)
		}
		for k, p := range s.Parameters() {
			const h = 1e-5
			values[k] += h
			above := s.LogLikelihood(values)
			values[k] -= 2 * h
			near(t, name+", "+string(p.Name), gradient[k], (above-s.LogLikelihood(values))/(2*h), 1e-6)
			values[k] += h
		}
	}
}

func TestShocksAreTheTValuesOfAddedOutliers(t *testing.T) {
	for name, m := range variedModels() {
		m.Decay = 0.6
		values, _ := someValues(ok(m.System()))
		for _, shocks := range ok(m.Shocks(values)) {
			for _, period := range []int{0, 2, 15, m.Span.Len() - 1} {
				with := m
				outlier := Outlier{Shape: shocks.Shape, Period: m.Span.From.Add(period), Auxiliary: shocks.Auxiliary}
				with.Outliers = append([]Outlier{outlier}, m.Outliers...)
				s, err := with.System()
				if err != nil {
					if !math.IsNaN(shocks.Values[period]) {
						t.Errorf("%s: the %s cannot be estimated, but has the t-value %g",
							name, outlier, shocks.Values[period])
					}
					continue
				}
				size, stdError := s.Estimate(values).OutlierSize(0)
				near(t, name+", "+with.Outliers[0].String(), shocks.Values[period], size/stdError, 1e-6)
			}
		}
	}
}
