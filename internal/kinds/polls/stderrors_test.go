package polls_test

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/kinds/polls"
	"benchdesk/project"
	"benchdesk/project/report"
)

// doubt is the warning about the standard errors, or "".
func doubt(r *report.Report) string {
	for _, m := range r.Messages {
		if m.Level == report.Warning && strings.HasPrefix(m.Text, "The standard errors") {
			return m.Text
		}
	}
	return ""
}

func TestPerCentErrorsOfProportionsAreQuestioned(t *testing.T) {
	text, err := os.ReadFile("testdata/poll-se-percent.benchdesk")
	if err != nil {
		t.Fatal(err)
	}
	r := kindtest.LastReport(t, kindtest.Decode(t, string(text)))
	if got := doubt(r); !strings.Contains(got, `in "n", about 1.5, do not fit the polls in "p"`) {
		t.Errorf("got %v", r.Messages)
	}
}

func TestErrorsThatCannotFitAreQuestioned(t *testing.T) {
	const (
		proportions, perCents = "0.42, 0.44, 0.41, 0.43", "42, 44, 41, 43"
		asErrors, asSizes     = `"std_error": "e"`, `"sample_size": "e"`
	)
	for _, c := range []struct{ polls, errors, keys, want string }{
		{proportions, "0.015, 0.015, 0.015, 0.015", asErrors, ""},
		{perCents, "1.5, 1.5, 1.5, 1.5", asErrors, ""},
		{"0.4, 0.9, 0.1, 0.7", "0.5, 0.5, 0.5, 0.5", asErrors, ""}, // Growth rates, not shares.
		{"0.42, 0.44", "1.5, 1.5", asErrors, "not per cent where"},
		{perCents, "0.015, 0.015, 0.015, 0.015", asErrors, "not proportions where"},
		{proportions, "0.00023, 0.00023, 0.00023, 0.00023", asErrors, "nor variances"},
		{perCents, "1000, 1000, 1000, 1000", asErrors, "do not fit"},
		{perCents, "1.5, 1.5, 1.5, 1.5", asSizes, "sample sizes count people"},
		{perCents, "1.5, 1.5, 0.015, 1.5", asErrors, "smaller in 2012"},
		{perCents, "1.5, 1.5, 1.5, 1.5", asErrors + `, "other_polls": ["b", "b_se"]`, `"b_se" are many times`},
	} {
		r := kindtest.LastReport(t, kindtest.Decode(t, fmt.Sprintf(`{"format": 1, "series": [
			{"name": "p", "start": "2010", "values": [%s]}, {"name": "e", "start": "2010", "values": [%s]},
			{"name": "b", "start": "2014", "values": [44]}, {"name": "b_se", "start": "2014", "values": [0.015]}],
			"analyses": [{"name": "a", "kind": "poll", "estimate": "p", "evolution_sd": 0.01, %s}]}`,
			c.polls, c.errors, c.keys)))
		got := doubt(r)
		if (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%v: got %v", c, r.Messages)
		}
		if got != "" && len(r.Messages) > 1 {
			t.Errorf("%v: advice rests on the doubtful errors: %v", c, r.Messages)
		}
	}
}

func TestLookalikesAreKnownByTheirNamesOrSampleSizes(t *testing.T) {
	for _, c := range []struct{ polls, name, errors, want string }{
		{"p", "e", "1.56, 1.75, 1.42", ""},
		{"p", "e", "2.2, 2.5, 2.0", ""}, // A design effect of 2.
		{"p", "e", "3.1, 3.5, 2.8", "margins of error: they equal"},
		{"p", "e", "2.44, 3.08, 2.02", "variances: they equal"},
		{"p", "e", "3.72, 3.99, 3.46", "coefficients of variation: they equal"},
		{"q", "q (MoE)", "3.1, 3.5, 2.8", "margins of error, to judge by their name"},
		{"Lead margin", "Lead margin (SE)", "3.1, 3.5, 2.8", ""},
	} {
		sizes := ""
		if c.polls == "p" {
			sizes = `{"name": "p_n", "start": "2010", "values": [1000, 800, 1200]},`
		}
		got := doubt(kindtest.LastReport(t, kindtest.Decode(t, fmt.Sprintf(`{"format": 1, "series": [%s
			{"name": %[2]q, "start": "2010", "values": [42, 44, 41]}, {"name": %q, "start": "2010", "values": [%s]}],
			"analyses": [{"name": "a", "kind": "poll", "estimate": %[2]q, "std_error": %[3]q, "evolution_sd": 1}]}`,
			sizes, c.polls, c.name, c.errors))))
		if (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%v: got %q", c, got)
		}
	}
}

func TestRealPollsPassUntilTheirErrorsAreSpoilt(t *testing.T) {
	for _, source := range []struct {
		file    string
		whole   float64
		columns string
	}{
		{"au_labor_polls.csv", 100, "galaxy morgan_f2f morgan_phone newspoll nielsen"},
		{"gss_shares.csv", 1, "two_person_home favour_death_penalty legalise_marijuana most_can_be_trusted"},
	} {
		for name := range strings.FieldsSeq(source.columns) {
			shares := reference.Column(t, "labour/data/"+source.file, name)
			sizes := reference.Column(t, "labour/data/"+source.file, name+"_n")
			questioned := func(shares series.Series, multiple float64) bool {
				errors := shares.Combine(sizes, func(p, n float64) float64 {
					return multiple * math.Sqrt(p*(source.whole-p)/n)
				})
				spec := &polls.Spec{Estimate: "p", StdError: "e", EvolutionSD: new(source.whole / 100)}
				return doubt(kindtest.LastReport(t, &project.Project{
					Series: []project.Series{
						{Name: "p", Series: shares}, {Name: "e", Series: errors}, {Name: "p_n", Series: sizes},
					},
					Analyses: []project.Analysis{{Name: "a", Spec: spec}},
				})) != ""
			}
			// Each length is one that a user had at some time.
			dates := shares.Where(func(p float64) bool { return !math.IsNaN(p) })
			for _, end := range dates[1:] {
				if questioned(shares.Over(series.Span{From: shares.Start, To: end}), 1) {
					t.Errorf("%s up to %s is questioned", name, end)
				}
			}
			for _, multiple := range []float64{100, 0.01, 1.96} {
				if !questioned(shares, multiple) {
					t.Errorf("%s passes with %g times its standard errors", name, multiple)
				}
			}
		}
	}
}
