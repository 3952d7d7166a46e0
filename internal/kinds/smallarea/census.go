package smallarea

import (
	"slices"
	"strings"
	"unicode"
)

type division struct{ name, states string }

// censusDivisions lists the states of each division of the US Census Bureau, by postal code and name.
var censusDivisions = []division{
	{"New England", "CT connecticut,ME maine,MA massachusetts,NH new hampshire,RI rhode island,VT vermont"},
	{"Middle Atlantic", "NJ new jersey,NY new york,PA pennsylvania"},
	{"East North Central", "IL illinois,IN indiana,MI michigan,OH ohio,WI wisconsin"},
	{"West North Central", "IA iowa,KS kansas,MN minnesota,MO missouri," +
		"NE nebraska,ND north dakota,SD south dakota"},
	{"South Atlantic", "DE delaware,DC district of columbia,DC washington dc,DC washington d c," +
		"FL florida,GA georgia,MD maryland,NC north carolina,SC south carolina,VA virginia,WV west virginia"},
	{"East South Central", "AL alabama,KY kentucky,MS mississippi,TN tennessee"},
	{"West South Central", "AR arkansas,LA louisiana,OK oklahoma,TX texas"},
	{"Mountain", "AZ arizona,CO colorado,ID idaho,MT montana,NV nevada,NM new mexico,UT utah,WY wyoming"},
	{"Pacific", "AK alaska,CA california,HI hawaii,OR oregon,WA washington"},
}

// censusOrder is a division's place in the Bureau's tables, or -1 for any other name.
func censusOrder(name string) int {
	return slices.IndexFunc(censusDivisions, func(d division) bool { return d.name == name })
}

// censusDivision is the division of the state that a series is named after, or "". The longest name
// wins, so that West Virginia is not taken for Virginia. A postal code counts if it is in capitals or alone.
func censusDivision(name string) string {
	words := strings.FieldsFunc(name, func(c rune) bool { return !unicode.IsLetter(c) })
	text := " " + strings.ToLower(strings.Join(words, " ")) + " "
	best, longest := "", 0
	for _, division := range censusDivisions {
		for state := range strings.SplitSeq(division.states, ",") {
			code, full, _ := strings.Cut(state, " ")
			switch {
			case strings.Contains(text, " "+full+" ") && len(full) > longest:
				best, longest = division.name, len(full)
			case longest == 0 && (slices.Contains(words, code) || strings.EqualFold(name, code)):
				best = division.name
			}
		}
	}
	return best
}
