package survey

import (
	"math"
	"slices"

	"benchdesk/core/statespace"
)

// sum is a sum of states, some of them times a variable.
type sum []weighted

// weighted is a state times by[t], or times 1 if by is nil.
type weighted struct {
	state int
	by    []float64
}

func (s sum) row(t int, z statespace.Row) statespace.Row {
	for _, w := range s {
		if w.by == nil {
			z = append(z, statespace.Term{State: w.state, Weight: 1})
		} else if w.by[t] != 0 {
			z = append(z, statespace.Term{State: w.state, Weight: w.by[t]})
		}
	}
	return z
}

// structure is where one series' components lie in the state.
type structure struct {
	level, slope                                   int
	trend, seasonal, irregular, regression, shocks sum
}

func (s structure) adjusted() sum { return slices.Concat(s.trend, s.irregular, s.regression, s.shocks) }
func (s structure) signal() sum   { return slices.Concat(s.adjusted(), s.seasonal) }

// cell is an element of a system matrix, or a part of one, that is a product of parameters.
type cell struct {
	row, col int
	factors  []int
}

// layout is a model's state space form, with the parameters left open.
type layout struct {
	parameters []Parameter
	states     int
	// transition holds T. The entries at inherited are WaveAR.
	transition []statespace.Entry
	inherited  []int
	// noise and start hold V and the start's covariance, each pair once.
	// What no parameter touches is in the known lists.
	noise, start           []cell
	knownNoise, knownStart []statespace.Entry
	// diffuse has the size of the effect of each diffuse state.
	diffuse []statespace.Term
	// varying is the covariance that a Path multiplies.
	varying cell

	survey, auxiliary structure
	// biases and errors have a sum for each wave, and outliers a state for each outlier.
	biases, errors []sum
	outliers       []int
}

// layOut puts the survey's signal first in the state, then the auxiliary series, the biases and the survey errors.
func (m Model) layOut() *layout {
	l := &layout{parameters: m.Parameters(), outliers: make([]int, len(m.Outliers))}
	l.survey = l.addStructure(m, func(n Name) Name { return n })
	if m.Irregular {
		l.survey.irregular = sum{{state: l.addWhiteNoise(IrregularSD)}}
	}
	if m.Regressor.Len() > 0 {
		coefficient := l.addRandomWalk(RegressorSD, m.regressorSize())
		l.survey.regression = sum{{coefficient, m.Regressor.Over(m.Span).Values}}
	}
	l.addOutliers(m, &l.survey, false)
	if m.Auxiliary.Len() > 0 {
		l.auxiliary = l.addStructure(m, Name.Aux)
		l.addOutliers(m, &l.auxiliary, true)
		l.correlate(m)
	}
	l.biases, l.errors = make([]sum, len(m.Waves)), make([]sum, len(m.Waves))
	for j := 1; j < len(m.Waves); j++ {
		l.biases[j] = sum{{state: l.addRandomWalk(BiasSD, 1)}}
	}
	if len(m.Waves) > 1 {
		l.addPanelErrors(m)
	} else if se := m.Waves[0].StdError; se.Len() > 0 {
		l.errors[0] = sum{{l.addAR(m.Error), se.Over(m.Span).Values}}
	}
	return l
}

func (l *layout) addState() int {
	l.states++
	return l.states - 1
}

func (l *layout) link(to, from int, weight float64) {
	l.transition = append(l.transition, statespace.Entry{Row: to, Col: from, Value: weight})
}

func (l *layout) product(names ...Name) []int {
	factors := make([]int, len(names))
	for i, name := range names {
		factors[i] = Index(l.parameters, name)
	}
	return factors
}

// addDiffuse adds a state with an unknown start. It is disturbed if the model has the named parameter.
func (l *layout) addDiffuse(sd Name, size float64) int {
	state := l.addState()
	l.diffuse = append(l.diffuse, statespace.Term{State: state, Weight: size})
	if Index(l.parameters, sd) >= 0 {
		l.noise = append(l.noise, cell{state, state, l.product(sd, sd)})
	}
	return state
}

func (l *layout) addRandomWalk(sd Name, size float64) int {
	state := l.addDiffuse(sd, size)
	l.link(state, state, 1)
	return state
}

func (l *layout) addWhiteNoise(sd Name) int {
	state := l.addState()
	c := cell{state, state, l.product(sd, sd)}
	l.noise = append(l.noise, c)
	l.start = append(l.start, c)
	return state
}

// addStructure adds a trend and a trigonometric seasonal (Pfeffermann and Tiller 2.1).
// The last harmonic needs only one state.
func (l *layout) addStructure(m Model, own func(Name) Name) structure {
	s := structure{level: l.addRandomWalk(own(LevelSD), 1), slope: -1}
	s.trend = sum{{state: s.level}}
	if m.Trend != LocalLevel {
		s.slope = l.addRandomWalk(own(SlopeSD), 1)
		l.link(s.level, s.slope, 1)
	}
	seasons := int(m.Span.From.Freq)
	for harmonic := 1; m.Seasonal && 2*harmonic <= seasons; harmonic++ {
		first := l.addDiffuse(own(SeasonalSD), 1)
		s.seasonal = append(s.seasonal, weighted{state: first})
		if 2*harmonic == seasons {
			l.link(first, first, -1)
			break
		}
		second := l.addDiffuse(own(SeasonalSD), 1)
		sin, cos := math.Sincos(2 * math.Pi * float64(harmonic) / float64(seasons))
		if 4*harmonic != seasons {
			l.link(first, first, cos)
			l.link(second, second, cos)
		}
		l.link(first, second, sin)
		l.link(second, first, -sin)
	}
	return s
}

// addOutliers counts a level shift as part of the trend.
func (l *layout) addOutliers(m Model, s *structure, auxiliary bool) {
	for i, o := range m.Outliers {
		if o.Auxiliary != auxiliary {
			continue
		}
		l.outliers[i] = l.addRandomWalk("", 1)
		effect := weighted{l.outliers[i], o.effect(m.Span, m.Decay)}
		if o.Shape == LevelShift {
			s.trend = append(s.trend, effect)
		} else {
			s.shocks = append(s.shocks, effect)
		}
	}
}

// Pair gives the states of the survey and of the auxiliary series whose disturbances a correlation joins.
func (l *layout) Pair(correlation Name) [2]int {
	if correlation == LevelCorrelation {
		return [2]int{l.survey.level, l.auxiliary.level}
	}
	return [2]int{l.survey.slope, l.auxiliary.slope}
}

// correlate adds the covariance rho x sd x auxiliary sd of each pair of disturbances (Schiavoni and others 2.6).
func (l *layout) correlate(m Model) {
	for _, name := range m.correlations() {
		pair, sd := l.Pair(name), name.disturbance()
		if m.Path != nil && m.Path.Of == name {
			l.varying = cell{pair[1], pair[0], l.product(sd, sd.Aux())}
		} else {
			l.noise = append(l.noise, cell{pair[1], pair[0], l.product(sd, sd.Aux(), name)})
		}
	}
}

// addAR adds e(t), e(t-1), ..., which start from their autocorrelations.
func (l *layout) addAR(ar AR) int {
	first, order := l.states, max(len(ar.Coefficients), 1)
	rho := ar.Correlations(order)
	for i := range order {
		state := l.addState()
		if i > 0 {
			l.link(state, state-1, 1)
		}
		for j := range i + 1 {
			l.knownStart = append(l.knownStart, statespace.Entry{Row: first + i, Col: first + j, Value: rho[i-j]})
		}
	}
	for k, phi := range ar.Coefficients {
		l.link(first, first+k, phi)
	}
	l.knownNoise = append(l.knownNoise, statespace.Entry{Row: first, Col: first, Value: ar.NoiseVariance()})
	return first
}

// addPanelErrors adds xi(j,t) = delta xi(j-1,t-lag) + noise (Schiavoni and others, section 2), with the lags that
// the next wave needs. The states belong to different samples, so they start uncorrelated, each with the variance
// of its own noise plus delta squared times that of the wave before.
func (l *layout) addPanelErrors(m Model) {
	var variance [][]int
	for j, w := range m.Waves {
		if w.StdError.Len() == 0 {
			variance = nil
			continue
		}
		state, own := l.addState(), l.product(WaveSD(j+1), WaveSD(j+1))
		l.errors[j] = sum{{state, w.StdError.Over(m.Span).Values}}
		l.noise = append(l.noise, cell{state, state, own})
		if m.inherits(j) {
			l.inherited = append(l.inherited, len(l.transition))
			l.link(state, state-1, 0)
		}
		for k := range variance {
			variance[k] = slices.Concat(variance[k], l.product(WaveAR, WaveAR))
		}
		variance = append(variance, own)
		for lag := 1; lag < m.WaveLag && m.inherits(j+1); lag++ {
			l.link(l.addState(), state+lag-1, 1)
		}
		for ; state < l.states; state++ {
			for _, factors := range variance {
				l.start = append(l.start, cell{state, state, factors})
			}
		}
	}
}

// loading implements statespace.Loading.
type loading struct {
	sums  []sum
	noise []float64
}

func (l *layout) loading(m Model) *loading {
	var z loading
	for j := range m.Waves {
		z.sums = append(z.sums, slices.Concat(l.survey.signal(), l.biases[j], l.errors[j]))
	}
	if m.Auxiliary.Len() > 0 {
		z.sums = append(z.sums, l.auxiliary.signal())
	}
	z.noise = make([]float64, len(z.sums))
	return &z
}

func (l *loading) Count() int { return len(l.sums) }

func (l *loading) Load(t, i int, z statespace.Row) (statespace.Row, float64) {
	return l.sums[i].row(t, z), l.noise[i]
}

// dynamics adds to constant dynamics a covariance that is multiplied by rho[t].
type dynamics struct {
	statespace.Sparse
	varying statespace.Entry
	rho     []float64
}

func (d *dynamics) AddNoise(t int, p statespace.Matrix, at int) {
	d.Sparse.AddNoise(t, p, at)
	if d.rho != nil {
		i, j := at+d.varying.Row, at+d.varying.Col
		covariance := d.rho[t] * d.varying.Value
		p.Row(i)[j] += covariance
		p.Row(j)[i] += covariance
	}
}
