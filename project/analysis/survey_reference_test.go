package analysis

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/spec"
	"benchdesk/project"
	"benchdesk/project/report"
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

// runSurveyCases runs the reference cases whose last analysis is of the given kind. There must be at least count.
func runSurveyCases(t *testing.T, kind string, count int) {
	files, err := os.ReadDir(reference.Path(t, "survey"))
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
		data := reference.Read(t, "survey", file.Name())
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
	r := lastReport(t, decodedProject(t, string(c.Project)))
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
			if worst = max(worst, difference); !(difference <= c.Tolerance) {
				t.Errorf("%s in %s is %.12g, want %.12g", key, p, got.At(p), x)
				break
			}
		}
	}
	t.Logf("largest relative difference %.2g", worst)
}

func TestSurveyReferenceCases(t *testing.T) { runSurveyCases(t, "survey", 6) }

// The standard errors of these small samples follow their own estimates, and maximum likelihood then goes far astray.
func TestSurveyOfRealWavesIsCaughtAstrayAndMended(t *testing.T) {
	total := reference.Column(t, "labour/data/br_minas_regions.csv", "south")
	p := &project.Project{
		Series:   []project.Series{{Name: "south", Series: total}},
		Analyses: []project.Analysis{{Name: "South", Spec: &spec.Survey{Waves: []spec.Wave{{Estimate: "south_w1"}}}}},
	}
	for _, wave := range "12345" {
		for _, column := range []string{"south_w" + string(wave), "south_w" + string(wave) + "_se"} {
			p.Series = append(p.Series, project.Series{Name: column, Series: reference.Column(t, "labour/data/br_minas_waves.csv", column)})
		}
	}
	applyWorstFix(t, p, lastReport(t, p)) // Use all five waves,
	applyWorstFix(t, p, lastReport(t, p)) // and multiply them by five.
	r := lastReport(t, p)
	if !strings.HasPrefix(r.Worst().Text, "Do not use") {
		t.Fatalf("got %q", r.Worst().Text)
	}
	applyWorstFix(t, p, r)
	r = lastReport(t, p)
	if ratio := meanRatio(surveyResult(t, r, "smoothed"), total); r.Status() != report.OK || math.Abs(ratio-1) > 0.03 {
		t.Errorf("the signal is %.3f of the region's estimate: %s", ratio, r.Worst().Text)
	}
}
