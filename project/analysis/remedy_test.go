package analysis_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/toy"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
)

func useFactor(factor int, or *report.Fix) *report.Fix {
	text := strconv.Itoa(factor)
	return &report.Fix{Label: text, Settings: []report.Setting{{Key: "factor", Text: text}}, Or: or}
}

// scripted lists the toy kind, which then gives the message that the script holds for its factor.
// A factor of 99 is a long computation.
func scripted(t *testing.T, script map[float64]report.Message) {
	k := toy.Kind
	k.Run = func(j *kind.Job) error {
		factor := option.Or(j.Spec.(*toy.Spec).Factor, 1)
		if factor == 99 {
			_, err := kind.Long(j, j.Spec, func() (int, error) {
				t.Error("a trial started a long computation")
				return 0, nil
			})
			return err
		}
		if m, ok := script[factor]; ok {
			j.Report.Add(m)
		}
		return toy.Kind.Run(j)
	}
	kindtest.List(t, k)
}

func TestRemediesAreOfferedOnlyIfTheyStandTheirTrial(t *testing.T) {
	warning := func(cause report.Cause, text string, fix *report.Fix) report.Message {
		return report.Message{Level: report.Warning, Cause: cause, Text: text, Fix: fix}
	}
	failure := func(text string, fix *report.Fix) report.Message {
		return report.Message{Level: report.Failure, Text: text, Fix: fix}
	}
	const bound, moved = report.ParameterAtBound, "The latest figure (2021) goes from 151 to 302."
	atBound := warning(bound, "The estimate is at its bound, 0.99.", useFactor(2, nil))
	tooFew := failure("There are too few totals: 5 are needed.", useFactor(2, nil))
	negative := warning(report.NegativeValues, "The result is negative.", nil)
	for name, c := range map[string]struct {
		before, after report.Message
		effects       []string
	}{
		"cleared":            {before: atBound, effects: []string{moved}},
		"only other figures": {before: atBound, after: warning(bound, "The estimate is at its bound, 0.", nil)},
		"a worse warning":    {before: atBound, after: negative},
		"a failure":          {before: atBound, after: tooFew},
		"a milder warning": {
			atBound, warning(report.BadResiduals, "The residuals are odd.", nil),
			[]string{moved + " Another warning then appears."},
		},
		"a step": {atBound, warning(bound, atBound.Text, useFactor(3, nil)), []string{moved}},
		"the same failure": {
			before: tooFew, after: failure("There are too few totals: 4 are needed.", useFactor(2, nil)),
		},
		"the next failure": {tooFew, failure("No errors are given.", nil), []string{"A further step is then needed."}},
		"a note's offer": {
			report.Message{Text: "There are more waves.", Fix: useFactor(2, nil)}, negative,
			[]string{moved + " Another warning then appears."},
		},
		"several, one of them invalid and one long": {
			before:  warning(bound, "Which is meant?", useFactor(2, useFactor(-1, useFactor(99, nil)))),
			effects: []string{moved, "This needs a long computation, so it has not been tried."},
		},
	} {
		t.Run(name, func(t *testing.T) {
			scripted(t, map[float64]report.Message{1: c.before, 2: c.after})
			p := kindtest.Decode(t, `{"format": 1, "series": [{"name": "x", "start": "2020", "values": [150, 151]}],
				"analyses": [{"name": "a", "kind": "toy", "series": "x", "factor": 1}]}`)
			r := kindtest.LastReport(t, p)
			var effects []string
			for _, remedy := range kindtest.Remedies(t, p, r, r.Messages[0]) {
				effects = append(effects, remedy.Effect)
			}
			if !slices.Equal(effects, c.effects) {
				t.Errorf("got %q, want %q", strings.Join(effects, "|"), c.effects)
			}
		})
	}
}

func TestARemedyTellsOfTheLevelAndNotOfItsError(t *testing.T) {
	p := kindtest.Decode(t, `{"format": 1, "series": [
		{"name": "share", "start": "2024-01", "values": [40, 50, 38, 52, 41, 55, 44, 47]}], "analyses": [
		{"name": "Polls", "kind": "poll", "estimate": "share", "assumed_size": 1000, "evolution_sd": 0.1}]}`)
	r := kindtest.LastReport(t, p)
	remedies := kindtest.Remedies(t, p, r, kindtest.Warning(t, r, "far too small"))
	if len(remedies) != 1 || !strings.Contains(remedies[0].Effect, "(2024-08) goes from 45.83 to 46.94") {
		t.Errorf("the remedies are %+v", remedies)
	}
}
