package period

import (
	"strings"

	"benchdesk/core/series"
)

// The words are in lower case and without accents. They are English, French, German, Dutch, Spanish, Italian,
// Portuguese, Danish, Norwegian, Swedish, Finnish, Polish and Russian.
//
//nolint:misspell // They are not all English.
var (
	months = numbered(
		"jan january janv janvier januar janner januari ene enero "+
			"gen gennaio janeiro tammikuu styczen январь",
		"feb february fev fevr fevrier febr februar februari febrero "+
			"febbraio fevereiro helmikuu luty февраль",
		"mar march mars mrz marz maerz mrt maart marzo marco marts maaliskuu marzec март",
		"apr april avr avril abr abril aprile huhtikuu kwiecien апрель",
		"may mai mei mayo maj maggio mag maio toukokuu маи",
		"jun june juin juni junio giu giugno junho kesakuu czerwiec июнь",
		"jul july juil juill juillet juli julio lug luglio julho heinakuu lipiec июль",
		"aug august aou aout augustus ago agosto augusti elokuu sierpien август",
		"sep sept september septembre septiembre setiembre set "+
			"settembre setembro syyskuu wrzesien сентябрь",
		"oct october octobre okt oktober octubre ott ottobre out outubro lokakuu pazdziernik октябрь",
		"nov november novembre noviembre novembro marraskuu listopad ноябрь",
		"dec december decembre dez dezember dic diciembre "+
			"des desember dicembre dezembro joulukuu grudzien декабрь",
	)
	romans = numbered("i", "ii", "iii", "iv")
	// romanMonths are no labels on their own, since x and v are also marks.
	romanMonths = numbered("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
	ordinals    = numbered(
		"first premier primer", "second deuxieme segundo", "third troisieme tercer", "fourth quatrieme cuarto")
	// joiners stand between the ends of a span.
	joiners = map[string]bool{"to": true, "bis": true, "tot": true, "till": true}

	units = map[string]series.Frequency{}
	// fillers are endings of ordinals, small words, and the flags for provisional, revised, estimated and forecast.
	fillers = map[string]bool{}
)

//nolint:misspell // The words are not all English.
func init() {
	for f, words := range map[series.Frequency]string{
		series.Annual:     "a y jj fy year annee jahr jaar ano anno vuosi год",
		series.HalfYearly: "s h hj half semester semestre halbjahr halfjaar",
		series.Quarterly: "q t k kw kv qtr quarter trim trimestre quartal vj vierteljahr kwartaal " +
			"kvartal kvt квартал кв",
		series.Monthly: "m mm month mois monat maand mes mese maned manad месяц",
	} {
		for word := range strings.FieldsSeq(words) {
			units[word] = f
		}
	}
	for word := range strings.FieldsSeq("st nd rd th er re eme ste o de del of p r e f") {
		fillers[word] = true
	}
}

// numbered gives each word the number of its list, counted from 1.
func numbered(lists ...string) map[string]int {
	numbers := map[string]int{}
	for i, list := range lists {
		for word := range strings.FieldsSeq(list) {
			numbers[word] = i + 1
		}
	}
	return numbers
}

// RomanMonth is the number from I to XII that text spells, or 0.
func RomanMonth(text string) int {
	if len(text) > len("viii.") {
		return 0
	}
	return romanMonths[strings.ToLower(strings.TrimSuffix(text, "."))]
}

// Unit is the frequency that a heading such as "Quarter" or "Année" names, or 0.
func Unit(heading string) series.Frequency {
	if tokens, _ := tokenise(heading); len(tokens) == 1 {
		return units[tokens[0].word]
	}
	return 0
}
