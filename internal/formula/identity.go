package formula

import (
	"math"
	"slices"
)

// Relation is the sign between the two sides of an identity.
type Relation string

// The relations.
const (
	Equal   Relation = "="
	AtMost  Relation = "<="
	AtLeast Relation = ">="
)

// Term is a series with its weight.
type Term struct {
	Name   string
	Weight float64
}

// Identity is a linear constraint: the sum of its terms stands in the Relation to the Constant.
type Identity struct {
	// Terms are those of the left side, less those of the right. Each name comes once, and no weight is zero.
	Terms    []Term
	Relation Relation
	Constant float64
	// Total is the series that stands alone on the left of "=" and not on the right, or "". It is the first term.
	Total string
}

// ParseIdentity reads two linear expressions with =, <= or >= between them. An error is an *Error.
func ParseIdentity(text string) (Identity, error) {
	p, err := newParser(text)
	if err != nil {
		return Identity{}, err
	}
	left, err := p.sum()
	if err != nil {
		return Identity{}, err
	}
	relation := p.peek()
	if relation.kind == endToken {
		return Identity{}, p.at(relation, "an identity needs =, <= or >=, as in total = a + b")
	}
	if !relation.is("=") && !relation.is("<=") && !relation.is(">=") {
		return Identity{}, p.unexpected()
	}
	p.take()
	right, err := p.sum()
	if err != nil {
		return Identity{}, err
	}
	if p.peek().kind != endToken {
		return Identity{}, p.unexpected()
	}
	return p.identity(left, Relation(relation.text), right)
}

func (s source) identity(left *node, relation Relation, right *node) (Identity, error) {
	whole := token{kind: signToken, to: len(s)}
	difference, err := s.linear(&node{token: whole, operands: []*node{left, right}, signs: []string{"-"}})
	if err != nil {
		return Identity{}, err
	}
	id := Identity{Terms: merged(difference.terms), Relation: relation, Constant: 0 - difference.constant}
	if len(id.Terms) == 0 {
		return Identity{}, s.errorf(0, len(s), "this identity constrains no series")
	}
	if !isFinite(id.Constant) || slices.ContainsFunc(id.Terms, func(t Term) bool { return !isFinite(t.Weight) }) {
		return Identity{}, s.errorf(0, len(s), "a weight in this identity is too large, or divides by zero")
	}
	if left.kind == nameToken && relation == Equal && id.Terms[0] == (Term{left.text, 1}) {
		id.Total = left.text
	}
	return id, nil
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// merged adds up the weights of each name, and drops those that cancel.
func merged(terms []Term) []Term {
	var list []Term
	places := map[string]int{}
	for _, t := range terms {
		if place, seen := places[t.Name]; seen {
			list[place].Weight += t.Weight
		} else {
			places[t.Name] = len(list)
			list = append(list, t)
		}
	}
	return slices.DeleteFunc(list, func(t Term) bool { return t.Weight == 0 })
}

// combination is a weighted sum of series, and a constant.
type combination struct {
	terms    []Term
	constant float64
}

func (c combination) times(factor float64) combination {
	for i := range c.terms {
		c.terms[i].Weight *= factor
	}
	c.constant *= factor
	return c
}

// join is c, the sign and other, if that is linear. It uses up both.
func (c combination) join(sign string, other combination) (combination, bool) {
	switch {
	case sign == "+":
		return combination{append(c.terms, other.terms...), c.constant + other.constant}, true
	case sign == "-":
		return c.join("+", other.times(-1))
	case c.terms == nil && other.terms == nil:
		return combination{constant: arithmetic[sign](c.constant, other.constant)}, true
	case sign == "*" && c.terms == nil:
		return other.times(c.constant), true
	case sign == "*" && other.terms == nil:
		return c.times(other.constant), true
	case sign == "/" && other.terms == nil:
		return c.times(1 / other.constant), true
	}
	return combination{}, false
}

func (s source) linear(n *node) (combination, error) {
	switch {
	case n.kind == numberToken:
		return combination{constant: n.number}, nil
	case n.kind == nameToken:
		return combination{terms: []Term{{n.text, 1}}}, nil
	case n.kind == functionToken && n.function.Name != "sum":
		return combination{}, s.errorf(n.from, n.to, "the only function that an identity can use is sum")
	}
	whole, err := s.linear(n.operands[0])
	if err != nil {
		return combination{}, err
	}
	for i, operand := range n.operands[1:] {
		next, err := s.linear(operand)
		if err != nil {
			return combination{}, err
		}
		var isLinear bool
		whole, isLinear = whole.join(n.sign(i), next)
		if !isLinear {
			return combination{}, s.errorf(n.from, n.to, "an identity can multiply or divide a series only by a number")
		}
	}
	return whole, nil
}
