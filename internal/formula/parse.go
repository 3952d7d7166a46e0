// Package formula reads and works out formulas over series, and reads identities, in one notation:
//
//	sum     = product {("+" | "-") product}
//	product = power {("*" | "/") power}
//	power   = signed {"^" signed}
//	signed  = {"+" | "-"} operand ["%"]
//	operand = number | name | "(" sum ")" | function "(" argument {"," argument} ")"
//
// As in Excel, a sign binds more tightly than a power, and powers are taken from the left.
package formula

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"benchdesk/internal/words"
)

// The limits of a formula, which the manual states.
const (
	MaxLength = 1_000_000
	MaxDepth  = 100
)

// Error is a fault at a place in a formula.
type Error struct {
	// From and To count characters: the fault is in those from From up to, but not including, To.
	From, To int
	Cause    string
}

func (e *Error) Error() string { return fmt.Sprintf("%s (at character %d)", e.Cause, e.From+1) }

// source is the text of a formula.
type source string

func (s source) errorf(from, to int, format string, args ...any) *Error {
	return &Error{
		From:  utf8.RuneCountInString(string(s[:from])),
		To:    utf8.RuneCountInString(string(s[:to])),
		Cause: fmt.Sprintf(format, args...),
	}
}

// quote is the part of the formula that a node stands for, as a message shows it.
func (s source) quote(n *node) string {
	if n.kind == nameToken {
		return strconv.Quote(n.text)
	}
	return words.Shorten(string(s[n.from:n.to]), 60)
}

// node is a part of a formula. Its token tells what it is, and spans the whole part. A signToken is a chain of
// operands that are worked out from the left, so that a long sum is no deeper than a short one.
type node struct {
	token
	number   float64
	function *Function
	operands []*node
	// signs[i] stands between operands[i] and operands[i+1].
	signs []string
}

// Formula is a formula that has been read.
type Formula struct {
	source
	root *node
	// modelled is set if one of its functions estimates a model.
	modelled bool
}

// Estimates reports whether working the formula out takes the estimation of a model.
func (f *Formula) Estimates() bool { return f.modelled }

// Parse reads a formula, which may begin with "=". An error is an *Error.
func Parse(text string) (*Formula, error) {
	p, err := newParser(text)
	if err != nil {
		return nil, err
	}
	if p.peek().is("=") {
		p.take()
	}
	root, err := p.sum()
	if err != nil {
		return nil, err
	}
	if p.peek().kind != endToken {
		return nil, p.unexpected()
	}
	return &Formula{p.source, root, p.modelled}, nil
}

type parser struct {
	source
	tokens      []token
	next, depth int
	modelled    bool
}

func newParser(text string) (*parser, error) {
	if length := utf8.RuneCountInString(text); length > MaxLength {
		return nil, &Error{From: MaxLength, To: length, Cause: "a formula can have at most a million characters"}
	}
	return &parser{source: source(text), tokens: tokens(text)}, nil
}

func (p *parser) peek() token { return p.tokens[p.next] }

func (p *parser) take() token {
	t := p.peek()
	p.next = min(p.next+1, len(p.tokens)-1)
	return t
}

func (p *parser) at(t token, format string, args ...any) *Error {
	return p.errorf(t.from, t.to, format, args...)
}

func (p *parser) sum() (*node, error)     { return p.chain(p.product, "+", "-") }
func (p *parser) product() (*node, error) { return p.chain(p.power, "*", "/") }
func (p *parser) power() (*node, error)   { return p.chain(p.signed, "^") }

func (p *parser) chain(operand func() (*node, error), signs ...string) (*node, error) {
	first, err := operand()
	if err != nil || !slices.ContainsFunc(signs, p.peek().is) {
		return first, err
	}
	n := &node{token: token{kind: signToken, from: first.from}, operands: []*node{first}}
	for slices.ContainsFunc(signs, p.peek().is) {
		n.signs = append(n.signs, p.take().text)
		next, err := operand()
		if err != nil {
			return nil, err
		}
		n.operands, n.to = append(n.operands, next), next.to
	}
	return n, nil
}

func (p *parser) signed() (*node, error) {
	from, negative := p.peek().from, false
	for p.peek().is("-") || p.peek().is("+") {
		negative = negative != p.take().is("-")
	}
	n, err := p.operand()
	if err != nil {
		return nil, err
	}
	if negative {
		n = withConstant(n, "*", -1, from, n.to)
	}
	if p.peek().is("%") {
		n = withConstant(n, "/", 100, from, p.take().to)
	}
	return n, nil
}

func withConstant(n *node, sign string, x float64, from, to int) *node {
	constant := &node{token: token{kind: numberToken, from: from, to: to}, number: x}
	whole := token{kind: signToken, from: from, to: to}
	return &node{token: whole, operands: []*node{n, constant}, signs: []string{sign}}
}

func (p *parser) operand() (*node, error) {
	switch t := p.peek(); {
	case t.kind == numberToken:
		x, err := strconv.ParseFloat(p.take().text, 64)
		if err != nil {
			return nil, p.at(t, "this number is too large")
		}
		return &node{token: t, number: x}, nil
	case t.kind == nameToken && t.text == "":
		return nil, p.at(t, "a name is needed between the brackets")
	case t.kind == nameToken:
		return &node{token: p.take()}, nil
	case t.kind == functionToken:
		return p.nested(p.call)
	case t.is("("):
		return p.nested(p.group)
	case t.kind == badToken, t.kind == textToken:
		return nil, p.unexpected()
	case p.next == 0 && t.kind == endToken:
		return nil, p.at(t, "the formula is empty")
	default:
		return nil, p.at(t, "a series or a number is needed here")
	}
}

func (p *parser) nested(read func() (*node, error)) (*node, error) {
	if p.depth == MaxDepth {
		return nil, p.at(p.peek(), "parentheses can be at most %d deep", MaxDepth)
	}
	p.depth++
	defer func() { p.depth-- }()
	return read()
}

func (p *parser) group() (*node, error) {
	opening := p.take()
	n, err := p.sum()
	if err != nil {
		return nil, err
	}
	n.from = opening.from
	n.to, err = p.closing(opening)
	return n, err
}

// closing takes the parenthesis that closes the given one, and returns its end.
func (p *parser) closing(opening token) (int, error) {
	switch t := p.peek(); {
	case t.is(")"):
		return p.take().to, nil
	case t.kind == endToken:
		return 0, p.at(opening, "this parenthesis is never closed")
	default:
		return 0, p.unexpected()
	}
}

func (p *parser) call() (*node, error) {
	n := &node{token: p.take()}
	n.function = findFunction(n.text)
	if n.function == nil {
		return nil, p.at(n.token, "there is no function %q, only %s; a name with parentheses goes in square brackets",
			n.text, functionNames())
	}
	p.modelled = p.modelled || n.function.estimates
	opening := p.take()
	err := p.arguments(n)
	if err == nil {
		n.to, err = p.closing(opening)
	}
	if err == nil {
		err = n.function.checkArguments(p.source, n)
	}
	return n, err
}

// arguments reads them up to the closing parenthesis. Semicolons may separate them, as in many a user's Excel.
func (p *parser) arguments(call *node) error {
	var separator token
	for {
		argument, err := p.argument()
		if err != nil {
			return err
		}
		call.operands = append(call.operands, argument)
		next := p.peek()
		switch {
		case !next.is(",") && !next.is(";"):
			return nil
		case separator.text != "" && separator.text != next.text:
			return p.at(next, "separate with commas or with semicolons, not with both; decimals take a point")
		case call.function.repeats && p.atDecimalComma():
			return p.at(next, "decimals take a point; if these are two numbers, put a space after the comma")
		}
		separator = p.take()
	}
}

func (p *parser) argument() (*node, error) {
	if p.peek().kind == textToken {
		return &node{token: p.take()}, nil
	}
	return p.sum()
}

// atDecimalComma reports whether the next token is a comma with digits hard against both its sides.
func (p *parser) atDecimalComma() bool {
	if p.next == 0 || !p.peek().is(",") {
		return false
	}
	before, comma, after := p.tokens[p.next-1], p.peek(), p.tokens[p.next+1]
	return before.kind == numberToken && after.kind == numberToken && before.to == comma.from && comma.to == after.from
}

// unexpected explains the next token, which cannot stand where it does.
func (p *parser) unexpected() *Error {
	switch t := p.peek(); {
	case t.kind == badToken && t.text == "[":
		return p.at(t, "this square bracket is never closed")
	case t.kind == badToken && t.text == `"`:
		return p.at(t, "these quotation marks are never closed")
	case t.kind == badToken && strings.ContainsAny(t.text, "<>"):
		return p.at(t, "only an identity can compare, and it takes =, <= or >=")
	case t.kind == badToken:
		return p.at(t, "%q has no meaning here; a name that holds it goes in square brackets", t.text)
	case t.kind == textToken:
		return p.at(t, "a name goes in square brackets, not in quotation marks")
	case p.atDecimalComma():
		return p.at(t, "decimals take a point, and thousands no separator")
	case t.is(")"):
		return p.at(t, "this parenthesis closes nothing")
	case t.kind == signToken && !t.is("("):
		return p.at(t, "%q cannot stand here", t.text)
	default:
		return p.at(t, "a sign such as + or * is needed before this; a name with spaces goes in square brackets")
	}
}
