package kindtest

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"benchdesk/core/series"
)

// surveyCase is a project, and what an outside program found for its last analysis.
type surveyCase struct {
	Tolerance float64
	Project   json.RawMessage
	Expected  struct {
		Figures map[string]float64
		Series  map[string]series.Series
	}
}

// RunSurveyCases runs the cases in a folder whose last analysis is of the given kind. There must be at least count.
func RunSurveyCases(t *testing.T, folder, kind string, count int) {
	files, err := os.ReadDir(folder)
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		if filepath.Ext(file.Name()) != ".json" {
			continue
		}
		var c surveyCase
		var head struct {
			Project struct{ Analyses []struct{ Kind string } }
		}
		data, err := os.ReadFile(filepath.Join(folder, file.Name()))
		if err != nil {
			t.Fatal(err)
		}
		if err := json.Unmarshal(data, &c); err != nil || json.Unmarshal(data, &head) != nil {
			t.Fatalf("%s cannot be read: %v", file.Name(), err)
		}
		if analyses := head.Project.Analyses; analyses[len(analyses)-1].Kind == kind {
			count--
			t.Run(strings.TrimSuffix(file.Name(), ".json"), c.check)
		}
	}
	if count > 0 {
		t.Errorf("%d cases of kind %s are missing", count, kind)
	}
}

func (c surveyCase) check(t *testing.T) {
	r := LastReport(t, Decode(t, string(c.Project)))
	if len(r.Series) == 0 {
		t.Fatal(r.Worst().Text)
	}
	for key, want := range c.Expected.Figures {
		tolerance := c.Tolerance * math.Abs(want)
		if key == "loglik" {
			tolerance = 10 * c.Tolerance
		}
		if got := r.Figure(key); !(math.Abs(got-want) <= tolerance) {
			t.Errorf("%s is %.12g, want %.12g", key, got, want)
		}
	}
	worst := 0.0
	for key, want := range c.Expected.Series {
		got, _ := r.Result(key)
		for i, x := range want.Values {
			p := want.Start.Add(i)
			difference := math.Abs(got.At(p)/x - 1)
			worst = max(worst, difference)
			if !(difference <= c.Tolerance) {
				t.Errorf("%s in %s is %.12g, want %.12g", key, p, got.At(p), x)
				break
			}
		}
	}
	t.Logf("largest relative difference %.2g", worst)
}
