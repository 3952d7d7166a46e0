package formula

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/project/report"
)

// Value is a series, with the marks of its provisional periods.
type Value struct {
	series.Series
	Marks report.Marks
}

// Result is what a formula gives.
type Result struct {
	Value
	// Messages say what was left out or assumed, and warn of periods that have no value although their inputs do.
	Messages []report.Message
}

// Evaluate works the formula out. It covers the periods that its series share, and is missing wherever one of them is.
// An error is an *Error, unless the context has ended.
func (f *Formula) Evaluate(ctx context.Context, lookup func(name string) (Value, error)) (Result, error) {
	e := &evaluator{ctx: ctx, source: f.source, lookup: lookup}
	whole, err := e.evaluate(f.root)
	if err != nil {
		return Result{}, err
	}
	if whole.isNumber() {
		return Result{}, f.errorf(f.root.from, f.root.to, "a formula needs at least one series")
	}
	return Result{whole.Value, e.messages}, nil
}

// NoValue says that a result has no figure at all, and why if one of its warnings tells.
func (r Result) NoValue(subject string) string {
	text := subject + " has no value in any period"
	for _, m := range slices.Backward(r.Messages) {
		if _, why, ok := strings.Cut(m.Text, because); ok {
			return text + because + strings.TrimSuffix(why, ".")
		}
	}
	return text
}

const because = ", because "

type evaluator struct {
	ctx context.Context
	source
	lookup   func(name string) (Value, error)
	messages []report.Message
}

// operand is the value of a part of the formula: a series, or else a number.
type operand struct {
	Value
	number float64
	// node is the part. For a chain, lead is its first series, which messages name.
	node, lead *node
}

func (o operand) isNumber() bool { return o.Start.IsZero() }

func (o operand) at(p series.Period) float64 {
	if o.isNumber() {
		return o.number
	}
	return o.At(p)
}

func (e *evaluator) fault(n *node, format string, args ...any) *Error {
	return e.errorf(n.from, n.to, format, args...)
}

func (e *evaluator) say(level report.Level, format string, args ...any) {
	const mostMessages = 20
	m := report.Message{Level: level, Text: fmt.Sprintf(format, args...)}
	said := slices.ContainsFunc(e.messages, func(earlier report.Message) bool { return earlier.Text == m.Text })
	warned := slices.ContainsFunc(e.messages, func(earlier report.Message) bool { return earlier.Level >= level })
	if !said && (len(e.messages) < mostMessages || !warned) {
		e.messages = append(e.messages, m)
	}
}

func (e *evaluator) evaluate(n *node) (operand, error) {
	if err := e.ctx.Err(); err != nil {
		return operand{}, err
	}
	switch {
	case n.kind == nameToken:
		value, err := e.lookup(n.text)
		if err != nil {
			return operand{}, e.fault(n, "%v", err)
		}
		if value.Len() == 0 {
			return operand{}, e.fault(n, "the series %q has no values", n.text)
		}
		return operand{Value: value, node: n, lead: n}, nil
	case n.kind == functionToken && !n.function.repeats:
		return e.call(n)
	case n.operands != nil:
		return e.chain(n)
	default:
		return operand{number: n.number, node: n}, nil
	}
}

// sign is what joins operand i to the next. The arguments of sum are joined by plus.
func (n *node) sign(i int) string {
	if n.signs == nil {
		return "+"
	}
	return n.signs[i]
}

var arithmetic = map[string]func(a, b float64) float64{
	"+": func(a, b float64) float64 { return a + b },
	"-": func(a, b float64) float64 { return a - b },
	"*": func(a, b float64) float64 { return a * b },
	"/": func(a, b float64) float64 { return a / b },
	"^": math.Pow,
}

func (e *evaluator) chain(n *node) (operand, error) {
	whole, err := e.evaluate(n.operands[0])
	if err != nil {
		return operand{}, err
	}
	var ends raggedEnds
	ends.see(whole)
	for i, part := range n.operands[1:] {
		next, err := e.evaluate(part)
		if err != nil {
			return operand{}, err
		}
		ends.see(next)
		whole, err = e.join(n, whole, n.sign(i), next)
		if err != nil {
			return operand{}, err
		}
	}
	if ends.earliest != ends.latest {
		e.say(report.Note, "%s ends in %v, so the later periods of %s, up to %v, are left out.",
			e.quote(ends.first), ends.earliest, e.quote(ends.last), ends.latest)
	}
	whole.node = n
	return whole, nil
}

// raggedEnds finds the operands of a chain whose values end first and last.
type raggedEnds struct {
	first, last      *node
	earliest, latest series.Period
}

func (r *raggedEnds) see(o operand) {
	if o.isNumber() {
		return
	}
	end := o.Trim().End()
	if r.first == nil || end.Index < r.earliest.Index {
		r.first, r.earliest = o.node, end
	}
	if r.last == nil || end.Index > r.latest.Index {
		r.last, r.latest = o.node, end
	}
}

func (e *evaluator) join(chain *node, a operand, sign string, b operand) (operand, error) {
	combine := arithmetic[sign]
	if a.isNumber() && b.isNumber() {
		x := combine(a.number, b.number)
		if !isFinite(x) {
			return operand{}, e.fault(chain, "%s is not a number", e.quote(chain))
		}
		return operand{number: x, node: chain}, nil
	}
	span, lead, err := e.shared(a, b)
	if err != nil {
		return operand{}, err
	}
	why := "it is too large or does not exist"
	if sign == "/" {
		why = "the divisor is zero"
	}
	values := e.each(chain, span, why, func(p series.Period) (float64, bool) {
		x, y := a.at(p), b.at(p)
		return combine(x, y), !math.IsNaN(x) && !math.IsNaN(y)
	})
	marks := slices.Concat(a.Marks, b.Marks).Over(span)
	return operand{Value: Value{values, marks}, node: chain, lead: lead}, nil
}

// shared gives the periods that two operands have in common, and the first series among them.
func (e *evaluator) shared(a, b operand) (series.Span, *node, error) {
	switch {
	case a.isNumber():
		return b.Span(), b.lead, nil
	case b.isNumber():
		return a.Span(), a.lead, nil
	case a.Freq() != b.Freq():
		return series.Span{}, nil, e.fault(b.node, "%s is %s, but %s is %s",
			e.quote(a.lead), a.Freq(), e.quote(b.lead), b.Freq())
	}
	span := a.Span()
	span.From.Index = max(a.Start.Index, b.Start.Index)
	span.To.Index = min(a.End().Index, b.End().Index)
	if span.Len() == 0 {
		return span, nil, e.fault(b.node, "%s runs from %v, and has no period in common with what comes before it (%v)",
			e.quote(b.node), b.Span(), a.Span())
	}
	return span, a.lead, nil
}

// each fills a span with what compute gives. A period is missing unless its inputs are known, and there is a
// warning, with the reason, for those that are missing all the same.
func (e *evaluator) each(
	n *node, span series.Span, why string, compute func(series.Period) (x float64, known bool),
) series.Series {
	s := series.Missing(span)
	var lost []series.Period
	for i := range s.Values {
		p := span.From.Add(i)
		switch x, known := compute(p); {
		case !known:
		case isFinite(x):
			s.Values[i] = x
		default:
			lost = append(lost, p)
		}
	}
	if lost != nil {
		e.say(report.Warning, "There is no value of %s in %s%s.", e.quote(n), series.Describe(lost), because+why)
	}
	return s
}

func (e *evaluator) call(n *node) (operand, error) {
	c := call{evaluator: e, node: n}
	for i, part := range n.operands {
		argument, err := e.evaluate(part)
		if err == nil {
			err = n.function.parameters[i].check(e, argument)
		}
		if err != nil {
			return operand{}, err
		}
		c.arguments = append(c.arguments, argument)
	}
	if x := c.arguments[0]; x.isNumber() {
		return c.ofNumber(x.number)
	}
	value, err := n.function.apply(c)
	if err == nil && value.Trim().Len() == 0 {
		err = e.fault(n, "%s", Result{Messages: e.messages}.NoValue(e.quote(n)))
	}
	value.Marks = value.Marks.Over(value.Span())
	return operand{Value: value, node: n, lead: n}, err
}
