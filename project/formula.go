package project

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/formula"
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

// Formula derives a series from other series and from results. It covers the periods that they share,
// and is missing wherever one of them is, or where a divisor is zero. It is an Expression, or else an Operation.
//
// The project holds the values of a formula that needs only the project's own data. If it rests on an analysis
// or a model, or cannot be worked out, the series is empty, and a run gives the values or the cause.
type Formula struct {
	// Expression is typed as in Excel, such as "[Farming/estimate] + industry - subsidies".
	Expression  string             `json:"expression,omitempty"`
	Operation   Operation          `json:"operation,omitempty"`
	Of          []string           `json:"of,omitempty"`
	Factor      *float64           `json:"factor,omitempty"`
	Frequency   series.Frequency   `json:"frequency,omitzero"`
	Aggregation series.Aggregation `json:"aggregation,omitempty"`
}

var aggregationWords = map[series.Aggregation]string{
	series.Sum: "sum", series.Average: "average", series.First: "first value", series.Last: "last value",
}

// String gives the formula as a reader would write it.
func (f *Formula) String() string {
	if f.Operation == "" {
		return f.Expression
	}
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

// check finds keys that do not go together. The faults of an expression fail its series alone.
func (f *Formula) check() error {
	hasOperands := f.Of != nil || f.Factor != nil || f.Frequency != 0 || f.Aggregation != ""
	if f.Operation == "" && !hasOperands {
		return nil
	}
	if f.Expression != "" {
		return errors.New(`a formula has an "expression" or an "operation", but not the keys of both`)
	}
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
		return errors.New(`a change of frequency needs a "frequency", ` +
			`and an "aggregation" of sum, average, first or last`)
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

// Text is the formula as an expression, also where it was given as an operation.
func (f *Formula) Text() string {
	if f.Operation == "" {
		return f.Expression
	}
	names := make([]string, len(f.Of))
	for i, name := range f.Of {
		names[i] = formula.Quote(name)
	}
	factor := ""
	if f.Factor != nil {
		factor = " * " + words.Number(*f.Factor)
	}
	switch f.Operation {
	case Difference:
		return strings.Join(names, " - ")
	case Ratio, Scale:
		return strings.Join(names, " / ") + factor
	case Aggregate:
		function := strings.ReplaceAll(f.Frequency.String(), "-", "")
		return fmt.Sprintf("%s(%s, %q)", function, strings.Join(names, ", "), f.Aggregation)
	default:
		return strings.Join(names, " + ")
	}
}

// names lists the series and results that the formula uses. A series without a formula uses none.
func (f *Formula) names() []string {
	if f == nil {
		return nil
	}
	return formula.Names(f.Text())
}

func (f *Formula) renamed(rename func(string) string) *Formula {
	renamed := *f
	renamed.Expression = formula.Rename(f.Expression, rename)
	renamed.Of = nil
	for _, name := range f.Of {
		renamed.Of = append(renamed.Of, rename(name))
	}
	return &renamed
}

// DerivedNames lists the names of the series that have a formula.
func (p *Project) DerivedNames() []string {
	var names []string
	for i := range p.Series {
		if p.Series[i].Formula != nil {
			names = append(names, p.Series[i].Name)
		}
	}
	return names
}
