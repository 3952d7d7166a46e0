package analysis_test

import (
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/dev/toy"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

func TestALapseIsToldOnlyWhereTheWarningWasAccepted(t *testing.T) {
	scripted(t, map[float64]report.Message{1: {Level: report.Warning, Text: "The residuals are autocorrelated."}})
	p := payrollsUntil(t, "2020-Q4")
	for _, m := range firstReport(t, p).Messages {
		accepted, err := p.Accept(m.ID, "On: "+m.Text)
		p = reopened(t, accepted, err)
	}
	wantFine(t, firstReport(t, p))
	revised := scaleAt(t, p, "2020-Q2", 1.001)
	messages := firstReport(t, revised).Messages
	for i, m := range messages {
		if m.Lapsed != p.Accepted[i].Comment || !strings.Contains(m.Commented(), "has lapsed") {
			t.Errorf("the lapse is not told: %s", m.Commented())
		}
	}
	other, err := revised.RenameSeries("x", "another")
	other, err = reopened(t, other, err).RenameAnalysis("A", "Another")
	isLapsed := func(m report.Message) bool { return m.Lapsed != "" }
	if len(messages) != 2 || slices.ContainsFunc(firstReport(t, reopened(t, other, err)).Messages, isLapsed) {
		t.Errorf("a lapse is told of other data, or not of these: %v", messages)
	}
}

func TestAReleaseDropsTheAcceptancesThatAreSpent(t *testing.T) {
	kindtest.List(t, toy.Kind)
	p := payrollsUntil(t, "2020-Q4")
	for _, comment := range []string{"First.", "Second."} {
		p = scaleAt(t, p, "2020-Q2", 1.001)
		accepted, err := p.Accept(firstReport(t, p).Worst().ID, comment)
		p = reopened(t, accepted, err)
	}
	results := runAll(t, new(analysis.Runner), p)
	for count, want := range map[int][]project.Acceptance{1: p.Accepted, len(results): p.Accepted[1:]} {
		frozen, _, err := analysis.Freeze(p, "Winter", results[:count])
		if got := reopened(t, frozen, err).Accepted; !slices.Equal(got, want) {
			t.Errorf("a release of %d results keeps %v", count, got)
		}
	}
}

func TestNoOutlierIsOfferedForAMistypedFigure(t *testing.T) {
	p := kindtest.Decode(t, `{"format": 1, "analyses": [
		{"name": "Survey", "kind": "survey", "waves": [{"estimate": "x", "std_error": "se"}]}]}`)
	span := series.Span{From: period(t, "2000-Q1"), To: period(t, "2007-Q4")}
	x := reference.US("us-quarterly.csv", "employment").Over(span)
	stdErrors := x.Map(func(float64) float64 { return 200 })
	p.Series = []project.Series{{Name: "x", Series: x}, {Name: "se", Series: stdErrors}}
	p = scaleAt(t, p, "2006-Q2", 0.1)
	offers := func(r *report.Report) (inMessage, inView bool) {
		content, err := r.View("outliers").Content(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		isOffer := func(m report.Message) bool { return m.Fix != nil && strings.Contains(m.Fix.Label, "2006-Q2") }
		return slices.ContainsFunc(r.Messages, isOffer), content.Fixes != nil
	}
	r := firstReport(t, p)
	slip := kindtest.Warning(t, r, "10 times too small")
	if inMessage, inView := offers(r); inMessage || inView {
		t.Errorf("an outlier is offered beside the slip: %v", r.Messages)
	}
	p, err := p.Accept(slip.ID, "A strike.")
	r = firstReport(t, reopened(t, p, err))
	if inMessage, inView := offers(r); !inMessage || !inView {
		t.Errorf("no outlier is offered once the figure is vouched for: %v", r.Messages)
	}
}
