// Package kindtest holds what the tests of every kind of analysis need.
package kindtest

import (
	"slices"
	"testing"

	"benchdesk/assets"
	"benchdesk/internal/kind"
	"benchdesk/internal/kinds"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

// LastReport runs a project and returns the report of its last analysis.
func LastReport(t *testing.T, p *project.Project) *report.Report {
	t.Helper()
	reports, err := analysis.Run(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return reports[len(reports)-1]
}

// Decode reads a project from its text.
func Decode(t *testing.T, text string) *project.Project {
	t.Helper()
	p, err := project.Decode([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Example opens one of the examples.
func Example(t *testing.T, name string) *project.Project {
	t.Helper()
	example, err := assets.FindExample(name)
	if err != nil {
		t.Fatal(err)
	}
	return Decode(t, string(example.Project()))
}

// ApplyWorstFix makes the change that the gravest message offers to the last analysis.
func ApplyWorstFix(t *testing.T, p *project.Project, r *report.Report) {
	t.Helper()
	fix, last := r.Worst().Fix, &p.Analyses[len(p.Analyses)-1]
	if fix == nil {
		t.Fatalf("no fix is offered for %q", r.Worst().Text)
	}
	var err error
	if last.Spec, err = kind.With(last.Spec, p, fix.Settings...); err != nil {
		t.Fatal(err)
	}
}

// Remedies gives the changes of a message that stand their trial, which are those that the user is offered.
func Remedies(t *testing.T, p *project.Project, r *report.Report, m report.Message) []analysis.Remedy {
	return new(analysis.Runner).Remedies(t.Context(), p, r, m)
}

// BuildEveryView fails unless the report has a result, and every view has something to show.
func BuildEveryView(t *testing.T, r *report.Report) {
	t.Helper()
	if r.Status() == report.Failed {
		t.Fatal(r.Worst().Text)
	}
	for _, view := range r.Views {
		if content, err := view.Content(t.Context()); err != nil || len(content.Tables) == 0 || content.Tables[0].Rows() == 0 {
			t.Errorf("the view %s is empty: %v", view.ID, err)
		}
	}
}

// List adds a kind to the list of kinds until the test ends.
func List(t *testing.T, k kind.Kind) {
	listed := kinds.All
	kinds.All = append(slices.Clip(listed), k)
	t.Cleanup(func() { kinds.All = listed })
}
