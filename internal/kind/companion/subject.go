package companion

import (
	"slices"
	"strings"
	"unicode"
)

// Subject is what a name says is counted. It is "" if the name does not say.
type Subject string

// The subjects that names are known to give.
const (
	Unemployed Subject = "unemployed"
	Employed   Subject = "employed"
	Rate       Subject = "rate"
	// Register is a count from administrative records, which may track a survey.
	Register Subject = "register"
)

var subjects = map[string]Subject{
	"unemployed": Unemployed, "unemployment": Unemployed, "unemp": Unemployed, "jobless": Unemployed,
	"employed": Employed, "employment": Employed, "emp": Employed,
	"rate": Rate, "rates": Rate,
	"claims": Register, "claimants": Register, "payroll": Register, "payrolls": Register,
	"aux": Register, "auxiliary": Register,
}

// Words splits a name at whatever is neither a letter nor a digit.
func Words(name string) []string {
	return strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsNumber(r) })
}

// SubjectOf goes by the last word that gives one, so that an unemployment rate is a rate.
func SubjectOf(name string) Subject {
	for _, word := range slices.Backward(Words(strings.ToLower(name))) {
		if subject := subjects[word]; subject != "" {
			return subject
		}
	}
	return ""
}

// Place is what is left of a name without its subject, in lower case: "south" for "South, unemployed".
func Place(name string) string {
	isSubject := func(word string) bool { return subjects[word] != "" }
	return strings.Join(slices.DeleteFunc(Words(strings.ToLower(name)), isSubject), " ")
}

// Owner returns the series whose companion the name is, or else the name itself.
func (t Tags) Owner(name string, names []string) string {
	for _, owner := range names {
		if t.Of(owner, []string{name}) != "" {
			return owner
		}
	}
	return name
}
