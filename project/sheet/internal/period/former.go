package period

import (
	"slices"
	"strings"
)

// formerWords are those that version 0.1 knew in a quarter or a month.
//
//nolint:misspell // They are not all English.
var formerWords = strings.Fields(`jan january janv janvier januar janner januari ene enero
	feb february fev fevr fevrier febr februar februari febrero mar march mars mrz marz maerz mrt maart marzo
	apr april avr avril abr abril may mai mei mayo jun june juin juni junio jul july juil juill juillet juli julio
	aug august aou aout augustus ago agosto sep sept september septembre septiembre setiembre set
	oct october octobre okt oktober octubre nov november novembre noviembre
	dec december decembre dez dezember dic diciembre i ii iii iv s h hj half semester semestre halbjahr halfjaar
	q t k kw kv qtr quarter trim trimestre quartal vj vierteljahr kwartaal m mm month mois monat maand mes`)

// WasAName reports whether version 0.1 took a quarter or month, such as Apr-Jun or giugno, for the name of a series.
func WasAName(text string) bool {
	l := Parse(text)
	tokens, _ := tokenise(text)
	isLater := func(t token) bool { return t.digits == 0 && !slices.Contains(formerWords, t.word) }
	return l.Form == Position && (l.Spanned || slices.ContainsFunc(tokens, isLater))
}
