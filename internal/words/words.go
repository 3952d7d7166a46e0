// Package words shapes text for messages and labels.
package words

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Sentence gives an error's text a capital and a full stop.
func Sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(text[size:], ".") + "."
}

// Shorten cuts text to at most so many characters, the last of them an ellipsis.
func Shorten(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return text
}

// LowerFirst lets a title go on a sentence. It leaves an abbreviation alone.
func LowerFirst(text string) string {
	if len(text) > 1 && unicode.IsLower(rune(text[1])) {
		return strings.ToLower(text[:1]) + text[1:]
	}
	return text
}
