package table

// A project finds a series again by the name that it had in the file. So under Settings.Former each rule that names
// or dates a series is that of version 0.1, which knew fewer headings, took every column of text for a key (keys.go),
// had one level of sections (sections.go), and put all dates in calendar periods (dating.go).
const (
	formerValues = `obs value|values?|valeur|wert|waarde|valor`
	formerIDs    = `series id|series key|series code|cdid|key|vector|idbank`
)

var formerValueHeading, formerIDHeading = anyOf(formerValues), anyOf(formerIDs)

// isID reports whether a folded heading stands over the codes of the series.
func (t *table) isID(title string) bool {
	if t.Former {
		return formerIDHeading.MatchString(title)
	}
	return idHeading.MatchString(title)
}

// isValueTitle reports whether a folded heading says no more than that values stand under it.
func (t *table) isValueTitle(title string) bool {
	if t.Former {
		return formerValueHeading.MatchString(title)
	}
	return valueHeading.MatchString(title)
}
