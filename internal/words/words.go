// Package words shapes text for messages and labels.
package words

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Sentence gives an error's text a capital and a full stop.
func Sentence(text string) string { return strings.TrimSuffix(UpperFirst(text), ".") + "." }

// UpperFirst gives text a capital.
func UpperFirst(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}

// QuotedList spells names for a message: "a", "b" and "c". A long list is cut short.
func QuotedList(names []string) string {
	const most = 6
	var items []string
	for _, name := range names[:min(len(names), most)] {
		items = append(items, strconv.Quote(name))
	}
	if len(names) > most {
		items = append(items, strconv.Itoa(len(names)-most)+" more")
	}
	return List(items, "and")
}

// List spells items with a conjunction: a, b or c.
func List(items []string, conjunction string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
	}
	return strings.Join(items, "")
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

// FirstOf joins at most so many items, and counts the rest.
func FirstOf(items []string, most int) string {
	if len(items) > most {
		return strings.Join(items[:most], ", ") + " and " + strconv.Itoa(len(items)-most) + " more"
	}
	return strings.Join(items, ", ")
}

// Split gives the runs of letters and digits in a name.
func Split(name string) []string {
	return strings.FieldsFunc(name, func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) })
}

// ColumnLetters names a column as a spreadsheet does, counting from 0. Unlike Excel's, the names do not end at XFD.
func ColumnLetters(column int) string {
	letters := ""
	for n := column + 1; n > 0; n = (n - 1) / 26 {
		letters = string(rune('A'+(n-1)%26)) + letters
	}
	return letters
}
