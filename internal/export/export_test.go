package export

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"benchdesk/project"
	"benchdesk/project/report"
)

func TestTheTitleIsTheFirstLineOfTheNoteIfThatIsShort(t *testing.T) {
	long := strings.Repeat("word ", 20)
	for _, c := range []struct{ note, name, heading, rest string }{
		{"Spring round\nFrom the survey.\nRevised.", "file", "Spring round", "From the survey.\nRevised."},
		{long, "file", "file", long},
		{"\nNo title.", "file", "file", "\nNo title."},
		{"", "", "Benchdesk results", ""},
	} {
		if o := For(&project.Project{Note: c.note}, c.name); o.Heading() != c.heading || o.Note != c.rest {
			t.Errorf("%q gives %q and %q", c.note, o.Heading(), o.Note)
		}
	}
}

func TestTheSourceHasEachNoteOfAnAnalysisOnce(t *testing.T) {
	o := For(&project.Project{
		Series: []project.Series{
			{Name: "a", Note: "Simulated."},
			{Name: "b", Note: "Simulated."},
			{Name: "unused", Note: "Another office."},
		},
		Analyses: []project.Analysis{{Name: "A", Note: "Assumed."}, {Name: "B", Note: "Other."}},
	}, "")
	r := &report.Report{Name: "A", Inputs: []report.Series{{Key: "a"}, {Key: "b"}}}
	if got, want := o.Source(r), "Simulated. Assumed."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func viewOf(id string, err error) *report.View {
	return &report.View{ID: id, Build: func(context.Context) (report.Content, error) {
		return report.Content{Notes: []string{"of " + id}}, err
	}}
}

func TestPagesHoldTheWantedViewsAndOutliveAFailure(t *testing.T) {
	broken := errors.New("broken")
	reports := []*report.Report{
		{Name: "A", Views: []*report.View{viewOf("main", nil), viewOf("unwanted", nil), viewOf("bad", broken)}},
		{Name: "No views"},
		{Name: "B", Views: []*report.View{viewOf("main", nil), viewOf("last", nil)}},
	}
	edited := project.Analysis{Name: "B", Charts: map[string]report.Style{"main": {Title: "Edited"}}}
	o := For(&project.Project{Analyses: []project.Analysis{edited}}, "")
	var progress []float64
	o.Progress = func(fraction float64) { progress = append(progress, fraction) }

	wanted := func(_ *report.Report, v *report.View) bool { return v.ID != "unwanted" }
	pages, err := o.Pages(t.Context(), reports, 0.5, wanted)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for i, list := range pages {
		for _, page := range list {
			parts := []string{reports[i].Name, page.ID, strings.Join(page.Notes, ""), page.Style.Title}
			if errors.Is(page.Err, broken) {
				parts = append(parts, "failed")
			}
			got = append(got, strings.Join(parts, "|"))
		}
	}
	want := []string{"A|main|of main|", "A|bad|||failed", "B|main|of main|Edited", "B|last|of last|"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if want := []float64{0.125, 0.25, 0.375, 0.5}; !slices.Equal(progress, want) {
		t.Errorf("the progress was %v, want %v", progress, want)
	}
}

func TestCancelledPagesBuildNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	view := &report.View{Build: func(context.Context) (report.Content, error) {
		t.Error("a view was built")
		return report.Content{}, nil
	}}
	reports := []*report.Report{{Views: []*report.View{view}}}
	_, err := Options{}.Pages(ctx, reports, 1, func(*report.Report, *report.View) bool { return true })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTheWordsForAReport(t *testing.T) {
	note := report.Message{Level: report.Note, Text: "A note."}
	warning := report.Message{Level: report.Warning, Text: "A warning."}
	failure := report.Message{Level: report.Failure, Text: "A failure."}
	for _, c := range []struct {
		messages        []report.Message
		status, finding string
	}{
		{[]report.Message{note}, "Fine", "The verdict."},
		{[]report.Message{note, warning}, "Warning", "A warning."},
		{[]report.Message{warning, failure, note}, "Failed", "A failure."},
	} {
		r := &report.Report{Verdict: "The verdict.", Messages: c.messages}
		if Status(r) != c.status || Finding(r) != c.finding {
			t.Errorf("%v gives %q and %q", c.messages, Status(r), Finding(r))
		}
	}
	waiting := &report.Report{Waiting: true, Verdict: "Press Run."}
	if Status(waiting) != "Not run" || !strings.HasPrefix(Finding(waiting), "There is no result") {
		t.Errorf("a waiting report gives %q and %q", Status(waiting), Finding(waiting))
	}
	if got := Level(note) + " " + Level(warning) + " " + Level(failure); got != "Note Warning Failure" {
		t.Errorf("the levels are %q", got)
	}
	for key, want := range map[string]string{"reconciliation": "Reconciliation", "unheard-of": "unheard-of"} {
		if got := Kind(&report.Report{Kind: key}); got != want {
			t.Errorf("the kind %q is called %q, want %q", key, got, want)
		}
	}
}
