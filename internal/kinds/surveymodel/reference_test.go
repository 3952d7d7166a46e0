package surveymodel_test

import (
	"math"
	"strings"
	"testing"

	"benchdesk/core/survey"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/project"
	"benchdesk/project/report"
)

func TestAgreementWithStatsmodels(t *testing.T) {
	kindtest.RunSurveyCases(t, "testdata/statsmodels", "survey", 5)
}

func TestSurveyReferenceCases(t *testing.T) {
	kindtest.RunSurveyCases(t, reference.Path(t, "survey"), "survey", 6)
}

func TestRealStandardErrorsAreNotQuestioned(t *testing.T) {
	regions := []string{
		"belo_horizonte", "metro_surroundings", "south", "triangulo", "mata", "north", "rio_doce", "central",
	}
	var samples []surveymodel.Sample
	add := func(file, name string) {
		wave := survey.Wave{Estimate: reference.Column(t, file, name), StdError: reference.Column(t, file, name+"_se")}
		samples = append(samples, surveymodel.Sample{Name: name, Wave: wave})
	}
	add("labour/data/br_minas_regions.csv", "state")
	for _, region := range regions {
		add("labour/data/br_minas_regions.csv", region)
		for _, wave := range "12345" {
			add("labour/data/br_minas_waves.csv", region+"_w"+string(wave))
		}
	}
	for _, name := range []string{"two_person_home", "favour_death_penalty", "legalise_marijuana"} {
		const file = "labour/data/gss_shares.csv"
		shares, sizes := reference.Column(t, file, name), reference.Column(t, file, name+"_n")
		binomial := shares.Combine(sizes, func(p, n float64) float64 { return math.Sqrt(p * (1 - p) / n) })
		wave := survey.Wave{Estimate: shares, StdError: binomial}
		samples = append(samples, surveymodel.Sample{Name: name, Wave: wave})
	}
	var r report.Report
	surveymodel.QuestionSamples(&r, &surveymodel.Spec{}, samples)
	if r.Messages != nil {
		t.Errorf("got %v", r.Messages)
	}
}

// The standard errors of these small samples follow their own estimates, and maximum likelihood then goes far astray.
func TestSurveyOfRealWavesIsCaughtAstrayAndMended(t *testing.T) {
	total := reference.Column(t, "labour/data/br_minas_regions.csv", "south")
	spec := &surveymodel.Spec{Waves: []surveymodel.Wave{{Estimate: "south_w1"}}}
	p := &project.Project{
		Series:   []project.Series{{Name: "south", Series: total}},
		Analyses: []project.Analysis{{Name: "South", Spec: spec}},
	}
	for _, wave := range "12345" {
		for _, column := range []string{"south_w" + string(wave), "south_w" + string(wave) + "_se"} {
			values := reference.Column(t, "labour/data/br_minas_waves.csv", column)
			p.Series = append(p.Series, project.Series{Name: column, Series: values})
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
	ratio := surveyfit.MeanRatio(surveyResult(t, r, "smoothed"), total)
	if r.Status() != report.OK || math.Abs(ratio-1) > 0.03 {
		t.Errorf("the signal is %.3f of the region's estimate: %s", ratio, r.Worst().Text)
	}
}
