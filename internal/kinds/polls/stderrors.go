package polls

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"benchdesk/core/series"
	"benchdesk/core/survey/poll"
	"benchdesk/internal/kind/companion"
	"benchdesk/internal/stats/polling"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// questionErrors warns of each pollster whose standard errors cannot fit its polls, and reports whether there is one.
func (r *run) questionErrors() bool {
	questioned := false
	for _, p := range r.pollsters {
		if text := r.doubtErrors(p); text != "" {
			r.Report.Add(report.Message{
				Level: report.Warning, Cause: report.SuspectInput, Option: p.errorsOption.Key, Text: text,
			})
			questioned = true
		}
	}
	return questioned
}

// doubtErrors says what is wrong with a pollster's standard errors, or gives "".
func (r *run) doubtErrors(p pollster) string {
	if odd := r.oddErrors(p); odd != nil {
		return fmt.Sprintf("%s are many times larger or smaller in %s than for the other polls. "+
			"Check their units, and the decimal point.", p.describeErrors(), series.Describe(odd))
	}
	if text := r.recogniseErrors(p); text != "" {
		return text
	}
	if len(p.polls) < 2 {
		return ""
	}
	c := polling.CheckErrors(p.polls, r.whole, roundingUnit(p.polls))
	if c.Misfit == polling.Fits {
		return ""
	}
	finding := fmt.Sprintf("%s, about %s, do not fit the polls in %q: those differ from one to the next by about %s, "+
		"where such errors alone would make it %s. ", p.describeErrors(), words.Rounded(c.StdError, 2), p.name,
		words.Rounded(c.Change, 2), words.Rounded(c.Expected, 2))
	switch {
	case p.stdError == "":
		return finding + "Check that the sample sizes count people, that the polls are shares, and the design effect."
	case c.Misfit == polling.TooLarge:
		return finding + "Check that they are not per cent where the polls are proportions, " +
			"nor margins of error, variances or coefficients of variation."
	}
	return finding + "Check that they are not proportions where the polls are per cent, " +
		"nor variances or coefficients of variation."
}

// tellingWords in the name of a series say that it does not hold standard errors.
var tellingWords = map[string]polling.Lookalike{
	"moe": polling.MarginsOfError, "margin": polling.MarginsOfError, "margins": polling.MarginsOfError,
	"var": polling.Variances, "variance": polling.Variances, "variances": polling.Variances,
	"cv": polling.CoefficientsOfVariation, "rse": polling.CoefficientsOfVariation,
}

// recogniseErrors finds a mistake of a factor of about two, which the scatter of a few polls cannot show. It goes by
// the name of the standard errors, and by any sample sizes that the project has.
func (r *run) recogniseErrors(p pollster) string {
	if p.stdError == "" {
		return ""
	}
	// "Lead margin (SE)" is no margin of error, so the polls' own name does not count.
	own := wordsOf(p.name)
	for _, word := range wordsOf(p.stdError) {
		if found := tellingWords[word]; found != "" && !slices.Contains(own, word) {
			return fmt.Sprintf("%s look like %s, to judge by their name.", p.describeErrors(), found)
		}
	}
	name := companion.SampleSize.Of(p.name, r.Project.Names())
	if p.errorsOption == stdErrorOption {
		name = cmp.Or(r.spec.SampleSize, name)
	}
	sizes, ok := r.Project.Lookup(name)
	if !ok || sizes.Freq() != r.freq {
		return ""
	}
	var people []float64
	for _, one := range p.polls {
		people = append(people, sizes.At(r.dateOf(one)))
	}
	if found := polling.Recognise(p.polls, people, r.whole); found != "" {
		return fmt.Sprintf("%s look like %s: they equal those of samples of the sizes in %q. "+
			"Give standard errors, or the sample sizes alone.", p.describeErrors(), found, name)
	}
	return ""
}

func wordsOf(name string) []string {
	return strings.FieldsFunc(strings.ToLower(name), func(c rune) bool { return !unicode.IsLetter(c) })
}

// oddErrors are the dates on which a pollster's standard error is far from those of all the polls.
// Sample sizes are left alone: a census among polls is no mistake.
func (r *run) oddErrors(p pollster) []series.Period {
	if p.stdError == "" {
		return nil
	}
	var all []poll.Poll
	for _, other := range r.pollsters {
		all = append(all, other.polls...)
	}
	var dates []series.Period
	for _, odd := range polling.OddErrors(all) {
		if slices.Contains(p.polls, odd) {
			dates = append(dates, r.dateOf(odd))
		}
	}
	return dates
}

func (p pollster) describeErrors() string {
	switch {
	case p.stdError != "":
		return fmt.Sprintf("The standard errors in %q", p.stdError)
	case p.size != "":
		return fmt.Sprintf("The standard errors that follow from the sample sizes in %q", p.size)
	}
	return "The standard errors that follow from the assumed sample size"
}

// roundingUnit is the last decimal place that the polls use.
func roundingUnit(polls []poll.Poll) float64 {
	const mostDecimals = 10
	decimals := 0
	for _, p := range polls {
		decimals = max(decimals, words.Decimals(p.Value, mostDecimals))
	}
	return math.Pow10(-decimals)
}
