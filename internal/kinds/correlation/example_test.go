package correlation_test

import (
	"flag"
	"fmt"
	"reflect"
	"regexp"
	"testing"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/simulated"
	"benchdesk/internal/kinds/correlation"
	"benchdesk/project"
	"benchdesk/project/analysis"
)

var rewriteCorrelations = flag.Bool("rewrite-correlations", false,
	"write the simulated data and the kept runs of the correlation examples again")

func simulatedClaims(t *testing.T) []project.Series {
	const note = "Simulated from Table 2 of Schiavoni and others (2021), with assumed standard errors."
	panel, err := simulated.NewPanel(1)
	if err != nil {
		t.Fatal(err)
	}
	var list []project.Series
	for j, w := range panel.Model.Waves {
		list = append(list, project.Series{Name: fmt.Sprint("wave", j+1), Note: note, Series: w.Estimate})
	}
	return append(list,
		project.Series{Name: "wave_se", Note: note, Series: panel.Model.Waves[0].StdError},
		project.Series{Name: "claimants", Note: note, Series: panel.Model.Auxiliary},
		project.Series{Name: "true_correlation", Note: note, Series: panel.Rho})
}

func runFirst(t *testing.T, p *project.Project, quick bool) analysis.Result {
	t.Helper()
	request := analysis.Request{Only: []string{p.Analyses[0].Name}, Quick: quick}
	results, err := new(analysis.Runner).Run(t.Context(), p, request)
	if err != nil {
		t.Fatal(err)
	}
	return results[0]
}

func TestAnExactSignalDrawsNoRoundingNoise(t *testing.T) {
	for _, s := range runFirst(t, kindtest.Example(t, "payrolls"), true).Series {
		if noise := s.Where(func(x float64) bool { return x > 0 && x < 1e-9 }); noise != nil {
			t.Errorf("%s is rounding noise in %d periods", s.Key, len(noise))
		}
	}
}

func TestCorrelationExamplesOpenWithTheirRunsKept(t *testing.T) {
	for _, file := range []string{"70-payrolls", "75-claims"} {
		p := kindtest.Example(t, file[3:])
		if *rewriteCorrelations {
			p.Analyses[0].Kept = nil
			if file == "75-claims" {
				p.Series = simulatedClaims(t)
			}
			p.Analyses[0].Kept = runFirst(t, p, false).Kept
			if err := p.Save("../../../assets/examples/" + file + ".benchdesk"); err != nil {
				t.Fatal(err)
			}
		}
		if r := runFirst(t, p, true); r.Waiting || r.View("steps") == nil {
			t.Errorf("%s: %s Run this test with -rewrite-correlations.", file, r.Verdict)
		}
	}
}

func TestClaimsExampleFindsItsFall(t *testing.T) {
	p := kindtest.Example(t, "claims")
	if !reflect.DeepEqual(p.Series, simulatedClaims(t)) {
		t.Error("the example differs from its simulation: run the tests with -rewrite-correlations")
	}
	r := runFirst(t, p, true)
	for _, key := range []string{"coverage_filtered", "coverage_smoothed"} {
		if !(r.Figure(key) > 80) {
			t.Errorf("%s is %.0f%%", key, r.Figure(key))
		}
	}
	// The truth falls over 2011 and 2012. The data of this sample show it late: the smoother dates it 2013-04.
	from, to := series.NewPeriod(series.Monthly, 2011, 1), series.NewPeriod(series.Monthly, 2013, 6)
	wantLossIn(t, r.Verdict, series.Span{From: from, To: to})

	// The tolerance is for the sampling error of few particles, which keep the test quick.
	p.Analyses[0].Spec.(*correlation.Spec).Particles = new(250)
	kept, _ := r.Result("rho_smoothed")
	fresh, _ := runFirst(t, p, false).Result("rho_smoothed")
	if !floats.EqualApprox(fresh.Values, kept.Values, 0.15) {
		t.Error("the kept run is not what the program now finds: run the tests with -rewrite-correlations")
	}
}

var dateOfLoss = regexp.MustCompile(`no longer tracks the survey, and has not since about (\S+):`)

// wantLossIn checks the date from which a verdict says that the series no longer tracks the survey.
func wantLossIn(t *testing.T, verdict string, want series.Span) {
	t.Helper()
	match := dateOfLoss.FindStringSubmatch(verdict)
	if match == nil {
		t.Fatalf("the verdict is %q", verdict)
	}
	got, err := series.ParsePeriod(match[1])
	if err != nil || !want.Contains(got) {
		t.Errorf("the loss is dated %s, and not in %s", match[1], want)
	}
}
