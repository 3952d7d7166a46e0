package correlation_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kinds/correlation"
	"benchdesk/project"
	"benchdesk/project/report"
)

// collapsing is simulated, with a correlation that steps from 0.9 to 0.4. Indirect inference finds no step in it.
func collapsing(t *testing.T) *project.Project {
	text, err := os.ReadFile("testdata/correlation-step-collapses.benchdesk")
	if err != nil {
		t.Fatal(err)
	}
	return kindtest.Decode(t, string(text))
}

func narrowestBand(r *report.Report) float64 {
	var widths []float64
	for _, key := range []string{"rho_filtered", "rho_smoothed"} {
		lower, _ := r.Result(key + "_lower")
		upper, _ := r.Result(key + "_upper")
		widths = append(widths, arith.Minus(upper, lower).Values...)
	}
	return slices.Min(widths)
}

func warns(r *report.Report, text string) bool {
	return slices.ContainsFunc(r.Messages, func(m report.Message) bool {
		return m.Level == report.Warning && strings.Contains(m.Text, text)
	})
}

func TestAveragingCoversWhereIndirectInferenceCollapses(t *testing.T) {
	p := collapsing(t)
	averaged := kindtest.LastReport(t, p)
	if got := averaged.Figure("coverage_smoothed"); !(got >= 80) || !(narrowestBand(averaged) > 0.1) {
		t.Errorf("the band covers %g%%, and narrows to %g", got, narrowestBand(averaged))
	}

	spec := p.Analyses[0].Spec.(*correlation.Spec)
	spec.Inference, spec.Particles = correlation.InferAll, new(200)
	inferred := kindtest.LastReport(t, p)
	if inferred.Status() != report.Warned || !(narrowestBand(inferred) > 0.1) {
		t.Errorf("the band narrows to %g, with %v", narrowestBand(inferred), inferred.Messages)
	}
	kindtest.ApplyWorstFix(t, p, inferred)
	if got := p.Analyses[0].Spec.(*correlation.Spec).Inference; got != correlation.AverageOverStep {
		t.Errorf("the remedy gives %q", got)
	}
}

func TestNoBandHasZeroWidth(t *testing.T) {
	for _, keys := range []string{
		``,
		`, "fixed": {"gamma_sd": 0.1}`,
		`, "fixed": {"gamma_sd": 0}`,
		`, "fixed": {"gamma_sd": 1e-7}`,
		`, "fixed": {"gamma_sd": 0, "level_correlation": 1}`,
	} {
		p := pairProject(t, fallsIn2000, keys)
		p.Analyses[0].Spec.(*correlation.Spec).Particles = new(10) // The smoother then rests on one path.
		r := kindtest.LastReport(t, p)
		if r.Status() == report.Failed || !(narrowestBand(r) > 0) {
			t.Errorf("%s: a band has no width, with %v", keys, r.Messages)
		}
	}
}

func TestARunKeptByTheFirstReleaseShowsWithAWarning(t *testing.T) {
	p, err := project.Open("../../dev/released/testdata/0.1.0/examples/claims.benchdesk")
	if err != nil {
		t.Fatal(err)
	}
	r := runFirst(t, p, true)
	if r.Waiting || r.View("inference") == nil || !warns(r.Report, "kept by an earlier version") {
		t.Fatalf("%s %v", r.Verdict, r.Messages)
	}
	p.Analyses[0].Spec, err = kind.With(p.Analyses[0].Spec, p, r.Worst().Fix.Settings...)
	if err != nil || !runFirst(t, p, true).Waiting {
		t.Errorf("the remedy does not ask for a new run: %v", err)
	}
}

func TestFixedParametersAreStatedAndTested(t *testing.T) {
	steady := stepped(0.8, 0, 0, 0)
	for _, c := range []struct {
		rho                    func(int) float64
		keys, verdict, warning string
	}{
		{fallsIn2000, `"gamma_sd": 0.1`, "step of gamma is fixed at 0.1", ""},
		{fallsIn2000, `"gamma_sd": 0.001`, "step of gamma is fixed at 0.001", "hardly move"},
		{steady, `"gamma_sd": 1`, "step of gamma is fixed at 1", "outside the likelihood's 95% region"},
		{steady, `"gamma_sd": 0.02, "level_sd": 1`, "Fixed, and taken as exact", ""},
		{steady, `"gamma_sd": 0.02, "level_sd": 3`, "Fixed, and taken as exact", "outside the likelihood's 95% region"},
	} {
		r := kindtest.LastReport(t, pairProject(t, c.rho, `, "fixed": {`+c.keys+`}`))
		warned := warns(r, "fixed")
		if !strings.Contains(r.Verdict, c.verdict) || warned != (c.warning != "") ||
			warned && !warns(r, c.warning) {
			t.Errorf("%s: %s %v", c.keys, r.Verdict, r.Messages)
		}
	}
}

func TestStandardErrorsAreQuestioned(t *testing.T) {
	for stdError, want := range map[float64]bool{0.2: false, 20: true} {
		p := pairProject(t, fallsIn2000, `, "estimators": ["constant"]`)
		p.Series = append(p.Series, project.Series{Name: "se", Series: series.Constant(p.Series[0].Span(), stdError)})
		p.Analyses[0].Spec.(*correlation.Spec).Waves[0].StdError = "se"
		if r := kindtest.LastReport(t, p); warns(r, "standard errors") != want {
			t.Errorf("with %g: %v", stdError, r.Messages)
		}
	}
}
