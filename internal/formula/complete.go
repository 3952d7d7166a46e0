package formula

import (
	"strings"
	"unicode/utf8"
)

// Unfinished returns the name or function that is being typed at the end of the text, and how many characters have
// been typed for it. That is 0 if there is none.
func Unfinished(text string) (word string, typed int) {
	list := tokens(text)
	if len(list) < 2 {
		return "", 0
	}
	last := list[len(list)-2]
	spelled := text[last.from:]
	switch {
	case last.kind == badToken && last.text == "[":
		return strings.ReplaceAll(spelled[1:], "]]", "]"), utf8.RuneCountInString(spelled)
	case last.kind == nameToken && spelled == last.text:
		return spelled, utf8.RuneCountInString(spelled)
	}
	return "", 0
}
