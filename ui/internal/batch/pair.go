package batch

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"benchdesk/core/series"
	"benchdesk/internal/kinds/disaggregation"
	"benchdesk/project"
)

// Pair is a target with its indicators. Trouble says why it has none.
type Pair struct {
	Target     string
	Indicators []string
	Trouble    string
}

// fillers are the words by which names say a series' frequency or role, and not what it measures.
var fillers = strings.Fields("annual annually yearly year years quarterly quarter quarters qtr " +
	"monthly month months daily half indicator indicators ind benchmark benchmarks target")

// letters say the same, but may as well be codes, as in "sector A", so they are dropped only as a last resort.
var letters = map[series.Frequency][]string{series.Annual: {"a", "y"}, series.Quarterly: {"q"}, series.Monthly: {"m"}}

func words(name string, without []string) []string {
	separates := func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) }
	all := strings.FieldsFunc(strings.ToLower(name), separates)
	return slices.DeleteFunc(all, func(word string) bool { return slices.Contains(without, word) })
}

// stems gives the keys under which a name is matched, the strictest first.
func stems(s *project.Series) [3]string {
	plain, letters := words(s.Name, fillers), letters[s.Freq()]
	bare := slices.Clone(plain)
	if n := len(bare); n > 1 && slices.Contains(letters, bare[n-1]) {
		bare = bare[:n-1]
	} else if n > 1 && slices.Contains(letters, bare[0]) {
		bare = bare[1:]
	}
	// Importing a name twice gives "cars" and "cars 2".
	original := words(strings.TrimSuffix(s.Name, " 2"), fillers)
	return [3]string{strings.Join(plain, " "), strings.Join(bare, " "), strings.Join(original, " ")}
}

// stemIndex lists series by each of their stems.
type stemIndex [3]map[string][]*project.Series

// indicatorsOf names the more frequent series that match the target at the strictest level at which any does.
func (index stemIndex) indicatorsOf(target *project.Series) (found []string) {
	cadence := disaggregation.Cadence(target.Series)
	for level, stem := range stems(target) {
		for _, s := range index[level][stem] {
			if s != target && s.Freq() > cadence && !index.hasCloserMatch(s, level, cadence) {
				found = append(found, s.Name)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// hasCloserMatch reports whether s belongs to other totals, as "sector Q quarterly" does to "sector Q annual".
func (index stemIndex) hasCloserMatch(s *project.Series, level int, f series.Frequency) bool {
	isTotals := func(other *project.Series) bool { return other.Freq() == f }
	for closer, stem := range stems(s) {
		if closer < level && slices.ContainsFunc(index[closer][stem], isTotals) {
			return true
		}
	}
	return false
}

// PairByName gives each target the one more frequent series that has its name, apart from words such as
// "annual" and "indicator". Where there is none, or more than one, it says so and guesses nothing.
func PairByName(p *project.Project, targets []string) []Pair {
	var byStem stemIndex
	byName := make(map[string]*project.Series, len(p.Series))
	for level := range byStem {
		byStem[level] = map[string][]*project.Series{}
	}
	for i := range p.Series {
		s := &p.Series[i]
		byName[s.Name] = s
		for level, stem := range stems(s) {
			byStem[level][stem] = append(byStem[level][stem], s)
		}
	}
	pairs := make([]Pair, len(targets))
	for i, name := range targets {
		var found []string
		if target := byName[name]; target != nil {
			found = byStem.indicatorsOf(target)
		}
		pairs[i].Target = name
		switch len(found) {
		case 0:
			pairs[i].Trouble = "no more frequent series has this name"
		case 1:
			pairs[i].Indicators = found
		default:
			pairs[i].Trouble = "it could be " + strings.Join(found[:2], " or ")
		}
	}
	return pairs
}

// PairBySheet reads rows that hold a target and then its indicators. A first row that names no series is a heading.
func PairBySheet(p *project.Project, rows [][]string) ([]Pair, error) {
	known := make(map[string]bool, len(p.Series))
	for _, s := range p.Series {
		known[s.Name] = true
	}
	var pairs []Pair
	heading := true
	for i, row := range rows {
		names := slices.DeleteFunc(slices.Clone(row), func(cell string) bool { return cell == "" })
		if len(names) == 0 {
			continue
		}
		skip := heading && !slices.ContainsFunc(names, func(name string) bool { return known[name] })
		heading = false
		if skip {
			continue
		}
		if unknown := slices.IndexFunc(names, func(name string) bool { return !known[name] }); unknown >= 0 {
			return nil, fmt.Errorf("row %d names %q, which is not a series of the project", i+1, names[unknown])
		}
		pairs = append(pairs, Pair{Target: names[0], Indicators: names[1:]})
	}
	if pairs == nil {
		return nil, errors.New("no row names a series of the project; " +
			"put a target first in each row, and its indicators after it")
	}
	return pairs, nil
}
