package kindtest

import (
	"os"
	"slices"
	"strings"
	"testing"

	"benchdesk/internal/kind"
	"benchdesk/project"
	"benchdesk/project/report"
)

// Open reads a project file.
func Open(t *testing.T, path string) *project.Project {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return Decode(t, string(text))
}

// Apply changes options of the last analysis.
func Apply(t *testing.T, p *project.Project, settings ...report.Setting) {
	t.Helper()
	last := &p.Analyses[len(p.Analyses)-1]
	spec, err := kind.With(last.Spec, p, settings...)
	if err != nil {
		t.Fatal(err)
	}
	last.Spec = spec
}

// Warning returns the first warning that holds all the phrases, and fails if there is none.
func Warning(t *testing.T, r *report.Report, phrases ...string) report.Message {
	t.Helper()
	for _, m := range r.Messages {
		lacks := func(phrase string) bool { return !strings.Contains(m.Text, phrase) }
		if m.Level == report.Warning && !slices.ContainsFunc(phrases, lacks) {
			return m
		}
	}
	t.Fatalf("no warning holds %q among %v", phrases, r.Messages)
	return report.Message{}
}

// Mend runs a project, takes the first tried remedy of the warning that holds the phrases, and runs it again.
func Mend(t *testing.T, p *project.Project, phrases ...string) *report.Report {
	t.Helper()
	r := LastReport(t, p)
	m := Warning(t, r, phrases...)
	remedies := Remedies(t, p, r, m)
	if remedies == nil {
		t.Fatalf("no remedy stands its trial for %q", m.Text)
	}
	Apply(t, p, remedies[0].Settings...)
	return LastReport(t, p)
}
