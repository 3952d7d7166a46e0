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
// A phrase that is part of another, however long, is alike enough to be proposed.
func likeness(these, those []phrase) (best float64) {
	const inexact, sameStart = 0.9, 0.02
	for _, a := range these {
		for _, b := range those {
			if slices.Equal(a, b) {
				return 1
			}
			score := inexact * float64(a.shared(b)+b.shared(a)) / float64(len(a)+len(b))
			if a.shared(b) == len(a) || b.shared(a) == len(b) {
				score = max(score, leastLikeness)
			}
			if a[0] == b[0] {
				score += sameStart
			}
			best = max(best, score)
		}
	}
	return best
}
