package project

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/project/sheet"
)

// Relink points a series at one of the Candidates of its Change. Its values stay until the next Refresh.
func (p *Project) Relink(name string, to sheet.Series) (*Project, error) {
	next := p.Clone()
	s := next.FindSeries(name)
	switch {
	case s == nil || s.Source == nil:
		return nil, fmt.Errorf("the project has no imported series %q", name)
	case to.Freq() != s.Freq():
		return nil, fmt.Errorf("%q is %s, but %q is %s", name, s.Freq(), to.Name, to.Freq())
	}
	s.Source = &Source{Path: s.Source.Path, Sheet: to.Sheet, Name: to.Heading, Options: to.Options, Rules: presentRules}
	s.Description = to.Description
	return next, nil
}

// candidates lists the series of the file that the project does not have and that are like one whose heading is gone.
func (s *sources) candidates(lost Series) []sheet.Series {
	// A file of thousands of series that were all renamed would take their square in comparisons.
	const mostListed, mostComparisons, leastLikeness = 5, 2_000_000, 0.25
	file := s.read(lost.Source, false)
	if s.comparisons > mostComparisons {
		return nil
	}
	s.comparisons += len(file.all)
	type candidate struct {
		sheet.Series
		likeness float64
	}
	var list []candidate
	linked, words := s.linked[lost.Source.Path], strings.Fields(strings.ToLower(lost.Source.Name))
	for _, x := range file.all {
		if x.Freq() != lost.Freq() || linked[heading{x.Sheet, x.Heading}] {
			continue
		}
		if likeness := 2*closeness(lost, x) + sharedWords(words, x); likeness >= leastLikeness {
			list = append(list, candidate{x, likeness})
		}
	}
	slices.SortStableFunc(list, func(a, b candidate) int { return cmp.Compare(b.likeness, a.likeness) })
	var likeliest []sheet.Series
	for _, c := range list[:min(len(list), mostListed)] {
		likeliest = append(likeliest, c.Series)
	}
	return likeliest
}

// closeness is 1 for the same figures, a half for figures that differ by 5%, and 0 if there are none in common.
func closeness(old Series, now sheet.Series) float64 {
	const compared, halfAt = 40, 0.05
	var distance, size float64
	for i := max(0, old.Len()-compared); i < old.Len(); i++ {
		x, y := old.Values[i], now.At(old.Start.Add(i))
		if !math.IsNaN(x) && !math.IsNaN(y) {
			distance += math.Abs(x - y)
			size += math.Abs(x)
		}
	}
	if size == 0 {
		return 0
	}
	return 1 / (1 + distance/size/halfAt)
}

// sharedWords is the share of the words of the old heading that a series' heading or description has.
func sharedWords(words []string, now sheet.Series) float64 {
	text, shared := strings.ToLower(now.Heading+" "+now.Description), 0.0
	for _, word := range words {
		if strings.Contains(text, word) {
			shared++
		}
	}
	return shared / max(1, float64(len(words)))
}
