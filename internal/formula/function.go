package formula

import (
	"math"
	"slices"
	"strings"

	"benchdesk/core/series"
)

// Function is a row of the table of functions.
type Function struct {
	Name string
	// Usage shows a call, and Help says in a sentence what it gives.
	Usage, Help string

	parameters []parameter
	// optional is how many of the last parameters may be left out.
	optional int
	// repeats is set for sum, which takes any number of operands and is worked out as a chain.
	repeats bool
	// estimates is set if the function fits a model, which is left to a run.
	estimates bool
	// scalar is set if the function takes a plain number too.
	scalar func(float64) float64
	apply  func(call) (Value, error)
	// role gives that of the first argument of a call. It is nil if that is always an ordinary series.
	role func(call *node) Role
}

// Functions lists the functions, in the order in which the editor offers them.
var Functions = []Function{
	{
		Name: "sum", Usage: "sum(a, b, …)", Help: "The sum of several series.",
		parameters: []parameter{seriesOrNumber}, repeats: true,
	},
	{
		Name: "growth", Usage: "growth(x, n)", Help: "Growth in per cent on n periods before, or on the previous one.",
		parameters: []parameter{aSeries, aCount}, optional: 1, apply: growth,
	},
	{
		Name: "change", Usage: "change(x, n)", Help: "The change on n periods before, or on the previous one.",
		parameters: []parameter{aSeries, aCount}, optional: 1, apply: change,
	},
	{
		Name: "lag", Usage: "lag(x, n)", Help: "The value n periods before, or the previous one.",
		parameters: []parameter{aSeries, aShift}, optional: 1, apply: lag,
	},
	aggregating("annual", series.Annual),
	aggregating("halfyearly", series.HalfYearly),
	aggregating("quarterly", series.Quarterly),
	aggregating("monthly", series.Monthly),
	{
		Name: "rebase", Usage: "rebase(x, 2020)", Help: "An index whose mean in that year is 100.",
		parameters: []parameter{aSeries, aYear}, apply: rebase,
	},
	{
		Name: "splice", Usage: "splice(old, new)", Help: "The new series, extended backwards by the growth of the old.",
		parameters: []parameter{aSeries, aSeries}, apply: splice, role: always(Discontinued),
	},
	{
		Name: "decumulate", Usage: "decumulate(x, month)",
		Help:       "The figure of each period, from figures that add up from that month, or from January.",
		parameters: []parameter{aSeries, aMonth}, optional: 1, apply: decumulate, role: always(Cumulated),
	},
	{
		Name: "forecast", Usage: "forecast(x, n)", Help: "The series and a forecast of n more periods, or of one.",
		parameters: []parameter{aSeries, aCount}, optional: 1, estimates: true, apply: forecast,
	},
	{
		Name: "fill", Usage: "fill(x)", Help: "The series with its gaps filled by a seasonal model.",
		parameters: []parameter{aSeries}, estimates: true, apply: fill,
	},
	elementary("log", "The natural logarithm.", math.Log, "it has none for zero or less"),
	elementary("exp", "The exponential, which undoes log.", math.Exp, "it is too large"),
}

func findFunction(name string) *Function {
	i := slices.IndexFunc(Functions, func(f Function) bool { return strings.EqualFold(f.Name, name) })
	if i < 0 {
		return nil
	}
	return &Functions[i]
}

func functionNames() string {
	var names []string
	for _, f := range Functions {
		names = append(names, f.Name)
	}
	return strings.Join(names, ", ")
}

// parameter says what an argument must be.
type parameter struct {
	// wanted completes "this must be".
	wanted string
	admits func(operand) bool
	// isWord is set for an argument in quotation marks.
	isWord bool
}

const farthest = 100_000

var (
	seriesOrNumber = parameter{wanted: "a series or a number", admits: func(operand) bool { return true }}
	aSeries        = parameter{wanted: "a series", admits: func(o operand) bool { return !o.isNumber() }}
	aCount         = wholeNumber("a whole number of periods, 1 or more", 1, farthest)
	aShift         = wholeNumber("a whole number of periods", -farthest, farthest)
	aYear          = wholeNumber("a year, such as 2020", 0, 9999)
	aMonth         = wholeNumber("the number of a month, from 1 to 12", 1, 12)
	anAggregation  = parameter{
		wanted: `"sum", "average", "first" or "last", in quotation marks`, isWord: true,
		admits: func(o operand) bool { return slices.Contains(aggregations, aggregationOf(o.node)) },
	}
	aggregations = []series.Aggregation{series.Sum, series.Average, series.First, series.Last}
)

func aggregationOf(word *node) series.Aggregation {
	return series.Aggregation(strings.ToLower(word.text))
}

func wholeNumber(wanted string, least, most float64) parameter {
	return parameter{wanted: wanted, admits: func(o operand) bool {
		return o.isNumber() && o.number == math.Trunc(o.number) && o.number >= least && o.number <= most
	}}
}

func (p parameter) check(e *evaluator, argument operand) error {
	if p.admits(argument) {
		return nil
	}
	return e.fault(argument.node, "%s must be %s", e.quote(argument.node), p.wanted)
}

// checkArguments finds the faults of a call that show without any data.
func (f *Function) checkArguments(s source, n *node) error {
	count, most := len(n.operands), len(f.parameters)
	if count < most-f.optional || count > most && !f.repeats {
		return s.errorf(n.from, n.to, "%s is written as %s", f.Name, f.Usage)
	}
	for i, argument := range n.operands {
		if p := f.parameters[min(i, most-1)]; p.isWord != (argument.kind == textToken) {
			return s.errorf(argument.from, argument.to, "%s must be %s", s.quote(argument), p.wanted)
		}
	}
	return nil
}

// call is a function with its arguments, which have been checked against its parameters.
type call struct {
	*evaluator
	node      *node
	arguments []operand
}

// periods is the second argument, or 1 if it is left out.
func (c call) periods() int {
	if len(c.arguments) < 2 {
		return 1
	}
	return int(c.arguments[1].number)
}

func (c call) ofNumber(x float64) (operand, error) {
	y := c.node.function.scalar(x)
	if !isFinite(y) {
		return operand{}, c.fault(c.node, "%s is not a number", c.quote(c.node))
	}
	return operand{number: y, node: c.node}, nil
}
