package project

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
)

// Operation is a way to derive a series from others.
type Operation string

// The operations.
const (
	// Sum adds two series or more.
	Sum Operation = "sum"
	// Difference takes the second series from the first.
	Difference Operation = "difference"
	// Ratio divides the first series by the second, and multiplies by Factor if that is set.
	Ratio Operation = "ratio"
	// Scale multiplies one series by Factor.
	Scale Operation = "scale"
	// Aggregate changes one series to the lower Frequency, by Aggregation.
	Aggregate Operation = "aggregate"
)

// Formula derives a series from others of the project. It covers the periods that they share,
// and is missing wherever one of them is, or where a divisor is zero.
type Formula struct {
	Operation   Operation          `json:"operation"`
	Of          []string           `json:"of"`
	Factor      *float64           `json:"factor,omitempty"`
	Frequency   series.Frequency   `json:"frequency,omitzero"`
	Aggregation series.Aggregation `json:"aggregation,omitempty"`
}

var aggregationWords = map[series.Aggregation]string{
	series.Sum: "sum", series.Average: "average", series.First: "first value", series.Last: "last value",
}

// String gives the formula as a reader would write it.
func (f *Formula) String() string {
	factor := ""
	if f.Factor != nil {
		factor = " × " + words.Number(*f.Factor)
	}
	switch f.Operation {
	case Difference:
		return strings.Join(f.Of, " − ")
	case Ratio, Scale:
		return strings.Join(f.Of, " / ") + factor
	case Aggregate:
		return fmt.Sprintf("%s %s of %s", f.Frequency, aggregationWords[f.Aggregation], strings.Join(f.Of, ", "))
	default:
		return strings.Join(f.Of, " + ")
	}
}

func (f *Formula) check() error {
	if err := f.checkCount(); err != nil {
		return err
	}
	switch {
	case f.Operation == Scale && f.Factor == nil:
		return errors.New(`scaling needs a "factor"`)
	case f.Factor != nil && f.Operation != Scale && f.Operation != Ratio:
		return errors.New(`only a scaling or a ratio takes a "factor"`)
	case f.Factor != nil && (math.IsNaN(*f.Factor) || math.IsInf(*f.Factor, 0)):
		return errors.New(`the "factor" is not a number`)
	case f.Operation != Aggregate && (f.Frequency != 0 || f.Aggregation != ""):
		return errors.New(`only a change of frequency takes "frequency" and "aggregation"`)
	case f.Operation == Aggregate && (f.Frequency.String() == "" || aggregationWords[f.Aggregation] == ""):
		return errors.New(`a change of frequency needs a "frequency", and an "aggregation" of sum, average, first or last`)
	}
	return nil
}

func (f *Formula) checkCount() error {
	switch f.Operation {
	case Sum:
		if len(f.Of) < 2 {
			return errors.New("a sum takes two series or more")
		}
	case Difference, Ratio:
		if len(f.Of) != 2 {
			return fmt.Errorf("a %s takes two series", f.Operation)
		}
	case Scale, Aggregate:
		if len(f.Of) != 1 {
			return errors.New("a scaling or a change of frequency takes one series")
		}
	default:
		return fmt.Errorf("the operation %q is not one of sum, difference, ratio, scale, aggregate", f.Operation)
	}
	return nil
}

// evaluate takes the series that Of names.
func (f *Formula) evaluate(inputs []series.Series) (series.Series, error) {
	first := inputs[0]
	if f.Operation == Aggregate {
		return f.aggregate(first)
	}
	shared := first.Span()
	for i, s := range inputs {
		if s.Freq() != first.Freq() {
			return series.Series{}, fmt.Errorf("%q is %s, but %q is %s", f.Of[0], first.Freq(), f.Of[i], s.Freq())
		}
		shared.From.Index, shared.To.Index = max(shared.From.Index, s.Start.Index), min(shared.To.Index, s.End().Index)
	}
	result, factor := first.Over(shared), option.Or(f.Factor, 1)
	for _, s := range inputs[1:] {
		for i, x := range result.Values {
			result.Values[i] = f.Operation.combine(x, s.At(shared.From.Add(i)))
		}
	}
	return result.Map(func(x float64) float64 { return finiteOrMissing(x * factor) }), nil
}

func (o Operation) combine(a, b float64) float64 {
	switch o {
	case Difference:
		return a - b
	case Ratio:
		return a / b
	default:
		return a + b
	}
}

func (f *Formula) aggregate(s series.Series) (series.Series, error) {
	if f.Frequency >= s.Freq() {
		return series.Series{}, fmt.Errorf("%q is %s, and %s is not a lower frequency", f.Of[0], s.Freq(), f.Frequency)
	}
	low := s.Aggregate(f.Frequency, f.Aggregation).Map(finiteOrMissing)
	if trimmed := low.Trim(); trimmed.Len() > 0 {
		return trimmed, nil
	}
	return low, nil
}

func finiteOrMissing(x float64) float64 {
	if math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}

type progress uint8

const (
	unseen progress = iota
	underWay
	upToDate
)

// deriver checks each series once, and works out each formula after those of its inputs.
type deriver struct {
	project *Project
	index   index
	state   []progress
	// path is the series under way, each an input of the one before.
	path  []int
	cells int
}

func (d *deriver) update(i int) error {
	switch d.state[i] {
	case upToDate:
		return nil
	case underWay:
		return d.circle(i)
	case unseen:
	}
	s := &d.project.Series[i]
	if s.Formula != nil {
		d.state[i], d.path = underWay, append(d.path, i)
		if err := d.derive(i); err != nil {
			return err
		}
		d.path = d.path[:len(d.path)-1]
	}
	d.state[i] = upToDate
	if err := checkValues(s.Series); err != nil {
		return d.project.seriesError(i, err)
	}
	if d.cells += s.Len(); d.cells > maxCells {
		return errTooManyCells
	}
	return nil
}

func (d *deriver) derive(i int) error {
	s := &d.project.Series[i]
	if s.Source != nil {
		return d.project.seriesError(i, errors.New("a derived series cannot also be read from a file"))
	}
	if err := s.Formula.check(); err != nil {
		return d.project.seriesError(i, err)
	}
	inputs := make([]series.Series, len(s.Formula.Of))
	for k, name := range s.Formula.Of {
		j, ok := d.index[name]
		if !ok {
			return d.project.seriesError(i, fmt.Errorf("its formula needs %q, but the project has no such series", name))
		}
		if err := d.update(j); err != nil {
			return err
		}
		inputs[k] = d.project.Series[j].Series
	}
	values, err := s.Formula.evaluate(inputs)
	if err != nil {
		return d.project.seriesError(i, err)
	}
	if !identical(values, s.Series) { // Unchanged values stay shared with the undo history.
		s.Series = values
	}
	return nil
}

func (d *deriver) circle(i int) error {
	var names []string
	for _, j := range append(d.path[slices.Index(d.path, i):], i) {
		names = append(names, fmt.Sprintf("%q", d.project.Series[j].Name))
	}
	return d.project.seriesError(i, fmt.Errorf("the formulas go round in a circle: %.500s", strings.Join(names, " needs ")))
}

// identical compares bits, and takes all missing values as one.
func identical(a, b series.Series) bool {
	return a.Start == b.Start && slices.EqualFunc(a.Values, b.Values, func(x, y float64) bool {
		return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
	})
}
