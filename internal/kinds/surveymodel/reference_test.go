package surveymodel_test

import (
	"math"
	"strings"
	"testing"

	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/project"
	"benchdesk/project/report"
)

func TestSurveyReferenceCases(t *testing.T) { kindtest.RunSurveyCases(t, "survey", 6) }

// The standard errors of these small samples follow their own estimates, and maximum likelihood then goes far astray.
func TestSurveyOfRealWavesIsCaughtAstrayAndMended(t *testing.T) {
	total := reference.Column(t, "labour/data/br_minas_regions.csv", "south")
	p := &project.Project{
		Series:   []project.Series{{Name: "south", Series: total}},
		Analyses: []project.Analysis{{Name: "South", Spec: &surveymodel.Spec{Waves: []surveymodel.Wave{{Estimate: "south_w1"}}}}},
	}
	for _, wave := range "12345" {
		for _, column := range []string{"south_w" + string(wave), "south_w" + string(wave) + "_se"} {
			p.Series = append(p.Series, project.Series{Name: column, Series: reference.Column(t, "labour/data/br_minas_waves.csv", column)})
		}
	}
	kindtest.ApplyWorstFix(t, p, kindtest.LastReport(t, p)) // Use all five waves,
	kindtest.ApplyWorstFix(t, p, kindtest.LastReport(t, p)) // and multiply them by five.
	r := kindtest.LastReport(t, p)
	if !strings.HasPrefix(r.Worst().Text, "Do not use") {
		t.Fatalf("got %q", r.Worst().Text)
	}
	kindtest.ApplyWorstFix(t, p, r)
	r = kindtest.LastReport(t, p)
	if ratio := surveyfit.MeanRatio(surveyResult(t, r, "smoothed"), total); r.Status() != report.OK || math.Abs(ratio-1) > 0.03 {
		t.Errorf("the signal is %.3f of the region's estimate: %s", ratio, r.Worst().Text)
	}
}
