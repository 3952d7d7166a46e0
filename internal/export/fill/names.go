package fill

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// phrase is the words of a name, in lower case and without accents.
type phrase []string

var (
	noteMark   = regexp.MustCompile(`[¹²³⁴⁵⁶⁷⁸⁹]|[(\[](note )?\d{1,2}[)\]]|\s\d\)`)
	smallWords = []string{"and", "of", "the", "by", "in", "which"}
)

func phraseOf(text string) phrase {
	text = strings.Map(func(c rune) rune {
		if unicode.Is(unicode.Mn, c) {
			return -1
		}
		return c
	}, norm.NFKD.String(noteMark.ReplaceAllString(strings.ToLower(text), " ")))
	all := strings.FieldsFunc(text, func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) })
	return slices.DeleteFunc(all, func(word string) bool { return slices.Contains(smallWords, word) })
}

func phrases(texts ...string) (list []phrase) {
	for _, text := range texts {
		if p := phraseOf(text); len(p) > 0 {
			list = append(list, p)
		}
	}
	return list
}

// shared counts the words that the other has too, if only shortened or in the plural.
func (p phrase) shared(other phrase) (n int) {
	const shortestStem = 4
	for _, a := range p {
		if slices.ContainsFunc(other, func(b string) bool {
			return a == b || min(len(a), len(b)) >= shortestStem && (strings.HasPrefix(a, b) || strings.HasPrefix(b, a))
		}) {
			n++
		}
	}
	return n
}

// likeness is 1 if the lists have a phrase in common. Otherwise it is somewhat less than the best share of words.
func likeness(these, those []phrase) (best float64) {
	const inexact = 0.9
	for _, a := range these {
		for _, b := range those {
			if slices.Equal(a, b) {
				return 1
			}
			best = max(best, inexact*float64(a.shared(b)+b.shared(a))/float64(len(a)+len(b)))
		}
	}
	return best
}
