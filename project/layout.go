package project

import (
	"bytes"

	"github.com/go-json-experiment/json/jsontext"

	"benchdesk/core/series"
)

// The functions here take compact, valid JSON and only add white space.

const (
	// shortValue is the length up to which a list or an object stays on one line.
	shortValue     = 100
	numbersPerLine = 10
	// deepest ends the indenting, which would otherwise grow as the square of the nesting.
	deepest = 12
)

// member is a key of an object, in quotes, with its value. An item of a list has no key.
type member struct{ key, value []byte }

// members splits an object or a list.
func members(text []byte) []member {
	in := lenientDecoder(text)
	next := func() []byte {
		value, _ := in.ReadValue()
		end := int(in.InputOffset())
		return text[end-len(value) : end]
	}
	var list []member
	_, _ = in.ReadToken()
	for kind := in.PeekKind(); kind != '}' && kind != ']' && kind != jsontext.KindInvalid; kind = in.PeekKind() {
		var m member
		if text[0] == '{' {
			m.key = next()
		}
		m.value = next()
		list = append(list, m)
	}
	return list
}

func newLine(out []byte, depth int) []byte {
	out = append(out, '\n')
	for range depth {
		out = append(out, ' ')
	}
	return out
}

func appendKey(out []byte, m member) []byte {
	if m.key == nil {
		return out
	}
	return append(append(out, m.key...), ": "...)
}

// appendMember always gives a line to each item of the file's own lists, and to each of their keys.
func appendMember(out []byte, m member, depth int) []byte {
	out, text := appendKey(out, m), m.value
	switch {
	case text[0] != '{' && text[0] != '[' || len(text) == len("[]") || depth > deepest:
		return append(out, text...)
	case depth > 2 && len(text) <= shortValue:
		return appendInline(out, text)
	case isNumbers(text):
		return appendNumbers(out, text, depth, func(i int) bool { return i%numbersPerLine == 0 })
	case text[0] == '{':
		return appendObject(out, members(text), depth)
	}
	separator := byte('[')
	for _, item := range members(text) {
		out, separator = appendMember(newLine(append(out, separator), depth+1), item, depth+1), ','
	}
	return append(newLine(out, depth), ']')
}

// appendObject lays out by the calendar the values that follow a start.
func appendObject(out []byte, keys []member, depth int) []byte {
	var start series.Period
	separator := byte('{')
	for _, m := range keys {
		out, separator = newLine(append(out, separator), depth+1), ','
		if string(m.key) == `"start"` {
			start, _ = series.ParsePeriod(string(bytes.Trim(m.value, `"`)))
		}
		if string(m.key) == `"values"` && !start.IsZero() && isNumbers(m.value) {
			byCalendar := func(i int) bool { return startsLine(start.Add(i)) }
			out = appendNumbers(appendKey(out, m), m.value, depth+1, byCalendar)
		} else {
			out = appendMember(out, m, depth+1)
		}
	}
	return append(newLine(out, depth), '}')
}

func isNumbers(text []byte) bool {
	items, isList := bytes.CutPrefix(text, []byte("["))
	lacks := func(c byte) bool { return bytes.IndexByte(items, c) < 0 }
	return isList && len(items) > 1 && lacks('"') && lacks('[') && lacks('{')
}

func appendNumbers(out, text []byte, depth int, breaksBefore func(i int) bool) []byte {
	out = newLine(append(out, '['), depth+1)
	i := 0
	for number := range bytes.SplitSeq(text[1:len(text)-1], []byte(",")) {
		if i > 0 && breaksBefore(i) {
			out = newLine(append(out, ','), depth+1)
		} else if i > 0 {
			out = append(out, ", "...)
		}
		out = append(out, number...)
		i++
	}
	return append(newLine(out, depth), ']')
}

func appendInline(out, text []byte) []byte {
	spaced := jsontext.Value(bytes.Clone(text))
	err := spaced.Format(
		jsontext.SpaceAfterColon(true), jsontext.SpaceAfterComma(true), jsontext.PreserveRawStrings(true))
	if err != nil {
		return append(out, text...)
	}
	return append(out, spaced...)
}
