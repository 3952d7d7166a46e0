// Package anchor names the headings of a Markdown page as GitHub does, so that one link works there and under Help.
package anchor

import (
	"strings"
	"unicode"
)

// Of returns what follows # in a link to the heading on this line.
func Of(heading string) string {
	title := strings.TrimSpace(strings.TrimLeft(heading, "#"))
	return strings.Map(func(r rune) rune {
		switch {
		case r == ' ':
			return '-'
		case r == '-', r == '_', unicode.IsLetter(r), unicode.IsDigit(r):
			return unicode.ToLower(r)
		default:
			return -1
		}
	}, title)
}
