package bench

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

// Names of the coefficients that belong to no indicator or outlier.
const (
	ConstantName = "constant"
	TrendName    = "trend"
	StartName    = "starting value"
)

// CoefficientName is the name of an indicator's coefficient: its own, unless that could be another regressor's.
func CoefficientName(indicator string) string {
	if indicator == ConstantName || indicator == TrendName || indicator == StartName || isOutlierName(indicator) {
		return "indicator " + indicator
	}
	return indicator
}

// regressor is one column of the regression, over the periods of the result.
type regressor struct {
	name   string
	values []float64
}

// design is the regressors, parted into those to estimate and those whose coefficients are known.
type design struct {
	free, known []regressor
	// offset is the effect of the known ones.
	offset []float64
}

func (l *layout) regressors() ([]regressor, error) {
	var list []regressor
	add := func(name string, value func(p series.Period) float64) {
		values := make([]float64, l.span.Len())
		for t := range values {
			values[t] = value(l.span.From.Add(t))
		}
		list = append(list, regressor{name, values})
	}
	if l.Model.Constant && l.traits.twoStep {
		add(ConstantName, l.constantOfTotals)
	} else if l.Model.Constant {
		add(ConstantName, func(series.Period) float64 { return 1 })
	}
	if l.Model.Trend {
		add(TrendName, func(p series.Period) float64 { return float64(p.Sub(l.trendOrigin()) + 1) })
	}
	for i, x := range l.x {
		if l.Model.Logs != NoLogs && l.Model.LogIndicators {
			if err := l.checkPositive(Named{l.Indicators[i].Name, x}, "logarithms need"); err != nil {
				return nil, err
			}
			x = x.Map(math.Log)
		}
		list = append(list, regressor{CoefficientName(l.Indicators[i].Name), x.Values})
	}
	for _, v := range l.events() {
		x, err := l.eventRegressor(v)
		if err != nil {
			return nil, err
		}
		list = append(list, x)
	}
	return list, nil
}

func (l *layout) trendOrigin() series.Period {
	if l.Model.TrendOrigin.IsZero() {
		return l.span.From
	}
	return l.Model.TrendOrigin.First(l.Frequency)
}

// newDesign parts the regressors. For the dynamic method (Santos Silva and Cardoso 2001) each is first
// passed through 1/(1 - ρB), and ρ^t is added for the unknown value before the first total estimated on.
// Run backwards that would explode, so earlier periods start on the long-run path and approach it as ρ^|t|.
func (l *layout) newDesign(regressors []regressor, parameters []float64) design {
	d := design{offset: make([]float64, l.span.Len())}
	dynamic := l.traits.lagged && parameters != nil && parameters[0] != 0
	lead := l.lead()
	for _, x := range regressors {
		if dynamic {
			x.values = slices.Clone(x.values)
			if lead > 0 {
				x.values[0] /= 1 - parameters[0]
			}
			autoregress(x.values, parameters[0])
		}
		coefficient, known := l.Model.Known[x.name]
		if !known {
			d.free = append(d.free, x)
			continue
		}
		d.known = append(d.known, x)
		for t, v := range x.values {
			d.offset[t] += coefficient * v
		}
	}
	if dynamic {
		start := make([]float64, l.span.Len())
		start[lead] = parameters[0]
		autoregress(start[lead:], parameters[0])
		for t := lead - 1; t >= 0; t-- {
			start[t] = parameters[0] * start[t+1]
		}
		d.free = append(d.free, regressor{StartName, start})
	}
	return d
}

// lead counts the periods before the first total that is estimated on.
func (l *layout) lead() int {
	for _, b := range l.benchmarks {
		if l.Model.Estimation.Contains(b.Period) {
			return max(b.Span.From.Sub(l.span.From), 0)
		}
	}
	return 0
}

// autoregress applies 1/(1 - ρB) in place.
func autoregress(x []float64, rho float64) {
	for t := 1; t < len(x); t++ {
		x[t] += rho * x[t-1]
	}
}

// rows has a row for each total: its value less the offset, and then the totals of the free regressors.
func (d design) rows(c constraints, weights []float64) statespace.Matrix {
	rows := statespace.NewMatrix(len(c.totals), 1+len(d.free))
	for k, total := range c.totals {
		row := rows.Row(k)
		row[0] = c.values[k]
		if d.known != nil {
			row[0] -= sum(total, d.offset, weights)
		}
		for j, x := range d.free {
			row[j+1] = sum(total, x.values, weights)
		}
	}
	return rows
}

// effect is the offset plus the free regressors times their coefficients.
func (d design) effect(coefficients []float64) []float64 {
	effect := slices.Clone(d.offset)
	for j, x := range d.free {
		for t, v := range x.values {
			effect[t] += coefficients[j] * v
		}
	}
	return effect
}

// explain names the regressors behind a failed regression.
func (d design) explain(err error) error {
	collinear, ok := errors.AsType[*statespace.CollinearError](err)
	if !ok {
		return err
	}
	name, reason := d.free[collinear.Regressor].name, BadIndicator
	if isOutlierName(name) {
		reason = BadOutlier
	}
	var others []string
	for j, weight := range collinear.Weights {
		if math.Abs(weight) > 1e-5 {
			others = append(others, fmt.Sprintf("%q", d.free[j].name))
		}
	}
	if others == nil {
		return refuse(reason, "%q cannot be estimated: over the totals in use it is zero, "+
			"or moves only as the level or trend of the residuals does; remove it", name)
	}
	return refuse(reason, "%q is collinear with %s over the totals in use, "+
		"so their effects cannot be told apart; remove one", name, strings.Join(others, " and "))
}
