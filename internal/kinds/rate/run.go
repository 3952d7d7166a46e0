package rate

import (
	"fmt"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// run is the two analyses, matched.
type run struct {
	*kind.Job
	unemployed, employed source
	correlation          float64
	versions             []version
	areas                []place
	// span is the periods that both analyses have.
	span series.Span
}

func computeRate(j *kind.Job, s *Spec) error {
	r := &run{Job: j, correlation: correlationOption.Of(s.Correlation)}
	for _, step := range []func() error{r.readSources, r.checkSources, r.matchAreas, r.chooseSpan} {
		if err := step(); err != nil {
			return err
		}
	}
	r.results()
	j.Outcome.Compared = func(key string) bool { return !strings.HasSuffix(key, "_std") }
	r.checkSize()
	r.views()
	return r.sumUp()
}

func (r *run) readSources() (err error) {
	r.unemployed, err = newSource(r.Ctx, r.Upstream[0])
	if err != nil {
		return err
	}
	r.employed, err = newSource(r.Ctx, r.Upstream[1])
	return err
}

func (r *run) checkSources() error {
	if err := checkSource(unemployedOption, r.unemployed); err != nil {
		return err
	}
	if err := checkSource(employedOption, r.employed); err != nil {
		return err
	}
	switch u, e := r.unemployed, r.employed; {
	case u.Name == e.Name:
		return employedOption.Errorf("%q cannot be both the unemployed and the employed", u.Name)
	case u.hasAreas() != e.hasAreas():
		return employedOption.Errorf("%q and %q must both be survey models, or both be small areas", u.Name, e.Name)
	}
	return nil
}

func checkSource(from option.About, s source) error {
	switch {
	case !slices.Contains(sourceKinds, s.Report.Kind):
		return from.Errorf("%q is neither a survey model nor an analysis of small areas", s.Name)
	case s.hasAreas() && s.Report.Sums == nil:
		return from.Errorf("%q is benchmarked to a mean, and a rate needs counts that add up", s.Name)
	}
	return nil
}

func (r *run) matchAreas() (err error) {
	r.versions = surveyVersions
	if r.unemployed.hasAreas() {
		r.versions = areaVersions
		r.areas, err = pairAreas(r.unemployed, r.employed)
	}
	return err
}

func (r *run) chooseSpan() error {
	u := r.unemployed.count("", r.versions[0], level).Value
	e := r.employed.count("", r.versions[0], level).Value
	if u.Freq() != e.Freq() {
		return employedOption.Errorf("%q is %s, but %q is %s", r.employed.Name, e.Freq(), r.unemployed.Name, u.Freq())
	}
	both := arith.Minus(u, e).Trim()
	if both.Len() == 0 {
		return employedOption.Errorf("%q and %q have no period in common", r.unemployed.Name, r.employed.Name)
	}
	r.span = both.Span()
	if u.Trim().End() != e.Trim().End() {
		r.Report.Notef("%q ends in %s and %q in %s, so the rate ends in %s.",
			r.unemployed.Name, u.Trim().End(), r.employed.Name, e.Trim().End(), r.span.To)
	}
	return nil
}

// checkSize catches counts that are swapped, or in different units.
func (r *run) checkSize() {
	const lowest, highest = 0.2, 50
	rates := slices.Sorted(slices.Values(arith.Present(r.estimate(r.whole(unemploymentRate)).Value.Values)))
	if len(rates) == 0 {
		return
	}
	median := rates[len(rates)/2]
	if median >= lowest && median <= highest {
		return
	}
	message := report.Message{
		Level: report.Warning, Cause: report.SuspectInput,
		Text: fmt.Sprintf("The rate is implausible, at about %s%%. Check that %q counts the unemployed and %q "+
			"the employed, in the same units.", words.Rounded(median, 3), r.unemployed.Name, r.employed.Name),
	}
	if median > highest {
		message.Fix = &report.Fix{Label: "Swap the two", Settings: []report.Setting{
			unemployedOption.Setting(r.employed.Name), employedOption.Setting(r.unemployed.Name),
		}}
	}
	r.Report.Add(message)
}
