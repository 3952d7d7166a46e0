package volumes

import (
	"regexp"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/stats/chain"
	"benchdesk/internal/words"
)

// tag is the words by which a name says what its series is.
type tag struct {
	measure Measure
	words   []string
}

// tags are in order: the first that applies counts.
var tags = []tag{
	{Previous, strings.Fields("previous prev pyp")},
	{Deflator, strings.Fields("deflator deflators defl ipd")},
	{Volume, strings.Fields("volume volumes vol real chained chain cvm clv constant kp")},
	{Current, strings.Fields("current cur cp nominal value")},
	{Deflator, strings.Fields("price prices")},
}

// fillers say nothing of which part a series belongs to.
var fillers = strings.Fields("at in of by the s year years annual yearly quarter quarterly month monthly " +
	"estimate adjusted index linked measure measures")

var referenceYear = regexp.MustCompile(`^(19|20)\d\d$`)

func hasWord(name, word string) bool {
	return slices.Contains(words.Split(strings.ToLower(name)), word)
}

// MeasureOf says by its name what a series is: Current, Volume, Previous or Deflator, or "" if the name does not say.
func MeasureOf(name string) Measure {
	measure, _ := readName(name)
	return measure
}

// readName splits a name into what it says of the series, and the words that name the part.
func readName(name string) (measure Measure, stem []string) {
	all := words.Split(name)
	// In these, the word belongs to the name of the part.
	isTitle := func(i int) bool {
		next := strings.ToLower(strings.Join(all[i:min(i+2, len(all))], " "))
		return next == "real estate" || next == "value added"
	}
	rank := len(tags)
	for i, word := range all {
		lower := strings.ToLower(word)
		found := slices.IndexFunc(tags, func(t tag) bool { return slices.Contains(t.words, lower) })
		switch {
		case found >= 0 && !isTitle(i):
			rank = min(rank, found)
		case !slices.Contains(fillers, lower) && !referenceYear.MatchString(word):
			stem = append(stem, word)
		}
	}
	if rank < len(tags) {
		measure = tags[rank].measure
	}
	return measure, stem
}

// NewPart is a part with these current prices, and the name and sign that they suggest.
func NewPart(current kind.Input) Part {
	p := Part{Name: current.Name, Current: current.Name}
	if _, stem := readName(current.Name); stem != nil {
		p.Name = tidy(current.Name, stem)
	}
	if looksSubtracted(p.Name, current.Series) {
		p.Subtract = new(true)
	}
	return p
}

// tidy cuts a name to the stretch from the first word of its stem to the last.
func tidy(name string, stem []string) string {
	from, last := strings.Index(name, stem[0]), stem[len(stem)-1]
	name = strings.ReplaceAll(name[from:strings.LastIndex(name, last)+len(last)], "_", " ")
	if strings.Count(name, "(") > strings.Count(name, ")") {
		name += ")"
	}
	if lower := strings.ToLower(name); lower == "gdp" || lower == "gva" {
		return strings.ToUpper(name)
	}
	return words.UpperFirst(name)
}

// looksSubtracted reports whether a part is imports or subsidies that are not yet negative.
func looksSubtracted(name string, current series.Series) bool {
	isNet := hasWord(name, "exports") || isLevy(name)
	isNegative := current.Where(func(x float64) bool { return x < 0 }) != nil
	return (hasWord(name, "imports") || hasWord(name, "subsidies")) && !isNet && !isNegative
}

// isLevy reports whether a name is that of taxes, which may be on imports, or less subsidies, and are still added.
func isLevy(name string) bool { return hasWord(name, "taxes") || hasWord(name, "duties") }

// Give makes a series the one that gives the part's quantities, as a Volume, Previous or Deflator.
func (p *Part) Give(as Measure, name string) {
	p.Volume, p.Previous, p.Deflator = "", "", ""
	switch as {
	case Previous:
		p.Previous = name
	case Deflator:
		p.Deflator = name
	default:
		p.Volume = name
	}
}

// Given is the opposite of Give.
func (p *Part) Given() (as Measure, name string) {
	switch {
	case p.Previous != "":
		return Previous, p.Previous
	case p.Deflator != "":
		return Deflator, p.Deflator
	default:
		return Volume, p.Volume
	}
}

// namesakes are the series whose names differ only in what they say of prices and frequency.
type namesakes map[Measure][]kind.Input

// best is the most frequent series of a measure. There is none if two are as frequent.
func (n namesakes) best(m Measure) (best kind.Input) {
	tied := false
	for _, s := range n[m] {
		if s.Freq() > best.Freq() {
			best, tied = s, false
		} else if s.Freq() == best.Freq() {
			tied = true
		}
	}
	if tied {
		return kind.Input{}
	}
	return best
}

// pair takes a series whose name says nothing for whichever of the two is lacking.
func (n namesakes) pair() (Part, bool) {
	current, quantity, as := n.best(Current), kind.Input{}, Volume
	for _, m := range []Measure{Previous, Volume, Deflator} {
		if s := n.best(m); s.Freq() > quantity.Freq() {
			quantity, as = s, m
		}
	}
	if n[Current] == nil && quantity.Name != "" {
		current = n.best("")
	} else if quantity.Name == "" && len(n) == 2 {
		quantity = n.best("")
	}
	fits := current.Freq() == quantity.Freq() || current.Freq() == series.Annual && as != Deflator
	if current.Name == "" || quantity.Name == "" || !fits {
		return Part{}, false
	}
	p := NewPart(current)
	p.Give(as, quantity.Name)
	return p, true
}

// Suggest pairs current prices with volumes, previous-year prices or deflators, where their names leave no doubt.
// The totals are pairs too, but the sums of others.
func Suggest(all kind.Inputs) (parts, totals []Part) {
	var stems []string
	groups := map[string]namesakes{}
	for _, s := range all {
		measure, words := readName(s.Name)
		stem := strings.ToLower(strings.Join(words, " "))
		if s.Len() == 0 || s.Freq() == series.Daily {
			continue
		}
		if groups[stem] == nil {
			stems, groups[stem] = append(stems, stem), namesakes{}
		}
		groups[stem][measure] = append(groups[stem][measure], s)
	}
	var values []series.Series
	var signs []float64
	for _, stem := range stems {
		if p, ok := groups[stem].pair(); ok {
			current, _ := all.Lookup(p.Current)
			parts, values, signs = append(parts, p), append(values, chain.AnnualMeans(current)), append(signs, p.sign())
		}
	}
	for {
		i, of := sumOfOthers(values, signs)
		if of == nil {
			return parts, totals
		}
		totals = append(totals, parts[i])
		parts, values, signs = slices.Delete(parts, i, i+1), slices.Delete(values, i, i+1), slices.Delete(signs, i, i+1)
	}
}

func (p *Part) sign() float64 {
	if subtractCell.Of(p.Subtract) {
		return -1
	}
	return 1
}
