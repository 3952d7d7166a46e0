package rate

import (
	"slices"
	"strings"

	"benchdesk/internal/kind/companion"
	"benchdesk/internal/words"
)

// place is an area as the two analyses name it. The zero place is the whole.
type place struct{ label, unemployed, employed string }

// pairAreas matches the areas of two analyses by their names, and refuses any that is left alone.
func pairAreas(unemployed, employed source) ([]place, error) {
	ours, theirs := stems(unemployed.areas, employed.areas), stems(employed.areas, unemployed.areas)
	taken := make([]bool, len(theirs))
	var places []place
	var alone []string
	for i, stem := range ours {
		k := slices.IndexFunc(theirs, func(other string) bool { return strings.EqualFold(stem, other) })
		if k < 0 || taken[k] {
			alone = append(alone, unemployed.areas[i])
			continue
		}
		taken[k] = true
		places = append(places, place{stem, unemployed.areas[i], employed.areas[k]})
	}
	for k, area := range employed.areas {
		if !taken[k] {
			alone = append(alone, area)
		}
	}
	if alone != nil {
		const mostNamed = 4
		return nil, employedOption.Errorf("%q and %q must have the same areas, named alike, but there is no match "+
			"for %s", unemployed.Name, employed.Name, words.QuotedList(alone[:min(len(alone), mostNamed)]))
	}
	return places, nil
}

// stems leaves out of each name the words that say what is counted: those that most of the names have,
// and none of the others.
func stems(names, others []string) []string {
	own, foreign := countWords(names), countWords(others)
	isTag := func(word string) bool {
		word = strings.ToLower(word)
		return foreign[word] == 0 && 2*own[word] > len(names)
	}
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = strings.Join(slices.DeleteFunc(companion.Words(name), isTag), " ")
	}
	return list
}

func countWords(names []string) map[string]int {
	counts := map[string]int{}
	for _, name := range names {
		for _, word := range companion.Words(strings.ToLower(name)) {
			counts[word]++
		}
	}
	return counts
}
