package analysis_test

import (
	"strings"
	"testing"

	"benchdesk/internal/dev/toy"

	"benchdesk/assets"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/kind"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

func TestEveryExampleRuns(t *testing.T) {
	for _, e := range assets.Examples() {
		p := kindtest.Example(t, e.Name)
		results, err := new(analysis.Runner).Run(t.Context(), p, analysis.Request{Quick: true})
		if err != nil || len(results) == 0 || e.Title == "" {
			t.Fatalf("%s: %d results, %v", e.Name, len(results), err)
		}
		for _, r := range results {
			if r.Waiting || r.Status() == report.Failed {
				t.Errorf("%s, %s: %s %s", e.Name, r.Name, r.Verdict, r.Worst().Text)
			}
		}
	}
}

func TestAPanicFailsItsAnalysisAlone(t *testing.T) {
	broken := toy.Kind
	broken.Run = func(j *kind.Job) error {
		if j.Report.Name == "broken" {
			panic("a bug")
		}
		return toy.Kind.Run(j)
	}
	kindtest.List(t, broken)
	p := kindtest.Decode(t, `{"format": 1, "series": [{"name": "x", "start": "2020", "values": [1, 2]}], "analyses": [
		{"name": "broken", "kind": "toy", "series": "x"}, {"name": "sound", "kind": "toy", "series": "x"}]}`)
	reports, err := analysis.Run(t.Context(), p)
	if err != nil || !strings.Contains(reports[0].Worst().Text, "a bug") || reports[1].Status() != report.OK {
		t.Errorf("%v, %+v", err, reports)
	}
}
