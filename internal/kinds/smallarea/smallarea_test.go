package smallarea_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kinds/smallarea"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

func TestSmallAreaReferenceCase(t *testing.T) {
	kindtest.RunSurveyCases(t, reference.Path(t, "survey"), "small-area", 1)
}

func TestUnbenchmarkedAreasAgreeWithStatsmodels(t *testing.T) {
	kindtest.RunSurveyCases(t, "../surveymodel/testdata/statsmodels", "small-area", 1)
}

// areaProject has a noisy random walk of the given length for each name, with its standard errors and labour force.
func areaProject(t *testing.T, quarters int, names []string, analyses string) *project.Project {
	p := kindtest.Decode(t, `{"format": 1, "series": [], "analyses": [`+analyses+`]}`)
	rng := rand.New(rand.NewPCG(4, 4))
	first := series.NewPeriod(series.Quarterly, 2010, 1)
	span := series.Span{From: first, To: first.Add(quarters - 1)}
	for i, name := range names {
		level := 200 + 10*float64(i)
		if strings.HasPrefix(name, "part") {
			level = 100
		}
		direct := series.Missing(span).Map(func(float64) float64 {
			level += 2 * rng.NormFloat64()
			return level + 4*rng.NormFloat64()
		})
		p.Series = append(p.Series, project.Series{Name: name, Series: direct},
			project.Series{Name: name + "_se", Series: series.Constant(span, 4+0.1*float64(i))},
			project.Series{Name: name + "_lf", Series: series.Constant(span, 1000*float64(i+1))})
	}
	return p
}

func plus(a, b float64) float64 { return a + b }

var fewStates = []string{"Illinois", "Ohio", "West Virginia", "TX", "Georgia", "part Chicago", "part balance"}

func statesProject(t *testing.T, keys string) *project.Project {
	return areaProject(t, 40, fewStates, `
		{"name": "Ohio's own", "kind": "survey", "waves": [{"estimate": "Ohio", "std_error": "Ohio_se"}],
		 "auxiliary": "TX", "seasonal": false, "error_autocorrelations": [0.6],
		 "outliers": [{"type": "level-shift", "period": "2015-Q1"}]},
		{"name": "areas", "kind": "small-area", "trend": "level", `+keys+`}`)
}

func requireSum(t *testing.T, r *report.Report, key string, whole series.Series, parts ...string) {
	t.Helper()
	for _, p := range whole.Where(arith.IsKnown) {
		sum := 0.0
		for _, part := range parts {
			s, _ := r.Result(part + "/" + key)
			sum += s.At(p)
		}
		if !(math.Abs(sum/whole.At(p)-1) < 1e-9) {
			t.Fatalf("%s of %v in %s is %g, want %g", key, parts, p, sum, whole.At(p))
		}
	}
	if whole.Trim().Len() == 0 {
		t.Fatalf("%v have no benchmark", parts)
	}
}

func TestAreasAddUpAtEveryStage(t *testing.T) {
	p := statesProject(t, `"estimates": ["Illinois", "Ohio", "West Virginia", "TX", "Georgia"],
		"areas": ["Ohio's own"], "grouping": "us-divisions",
		"groups": [{"name": "South Atlantic", "within": "South"}, {"name": "West South Central", "within": "South"}],
		"splits": [{"area": "Illinois", "parts": ["part Chicago", "part balance"]}], "error_autocorrelations": [0.4]`)
	p.FindSeries("Georgia").Values[20] = math.NaN()
	kindtest.ApplyWorstFix(t, p, kindtest.LastReport(t, p))
	r := kindtest.LastReport(t, p)
	kindtest.BuildEveryView(t, r)
	nation := series.Constant(p.Series[0].Span(), 0)
	for _, state := range fewStates[:5] {
		nation = nation.Combine(p.FindSeries(state).Series, plus)
	}
	for _, key := range []string{"benchmarked", "history", "pro_rata", "difference"} {
		requireSum(t, r, key, nation, "part Chicago", "part balance", "Ohio's own", "West Virginia", "TX", "Georgia")
		for whole, parts := range map[string][]string{
			"South": {"South Atlantic", "West South Central"}, "South Atlantic": {"West Virginia", "Georgia"},
			"East North Central": {"Illinois", "Ohio's own"}, "Illinois": {"part Chicago", "part balance"},
		} {
			benchmark, _ := r.Result(whole + "/" + key)
			requireSum(t, r, key, benchmark, parts...)
		}
	}
	if text := r.Worst().Text; r.Figure("stages") != 3 || !strings.Contains(text, "no total in 2015-Q1") {
		t.Errorf("%g stages, and %q", r.Figure("stages"), text)
	}
}

func TestUnbenchmarkedAreaIsItsSurveyModel(t *testing.T) {
	p := statesProject(t, `"estimates": ["Illinois", "Illinois_se"], "areas": ["Ohio's own"]`)
	reports, err := analysis.Run(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	for own, area := range map[string]string{"filtered": "unbenchmarked", "filtered_std": "unbenchmarked_std"} {
		want, _ := reports[0].Result(own)
		got, _ := reports[1].Result("Ohio's own/" + area)
		if gap := surveyfit.RelativeGap(got.Values, want.Values); !(gap < 1e-10) {
			t.Errorf("%s differs by %g", area, gap)
		}
	}
}

func TestRatesAverageToTheTotal(t *testing.T) {
	for weights, shares := range map[string][2]float64{"size": {1, 2}, "precision": {1 / 16.0, 1 / (4.1 * 4.1)}} {
		p := statesProject(t, `"estimates": ["Illinois", "Illinois_se", "Ohio", "Ohio_se"], "weights": "`+weights+`"`)
		if weights == "size" {
			kindtest.ApplyWorstFix(t, p, kindtest.LastReport(t, p))
		}
		r := kindtest.LastReport(t, p)
		kindtest.BuildEveryView(t, r)
		mean := func(a, b float64) float64 { return (shares[0]*a + shares[1]*b) / (shares[0] + shares[1]) }
		illinois, _ := r.Result("Illinois/benchmarked")
		ohio, _ := r.Result("Ohio/benchmarked")
		want := p.Series[0].Combine(p.Series[3].Series, mean)
		if gap := surveyfit.RelativeGap(illinois.Combine(ohio, mean).Values, want.Values); !(gap < 1e-12) {
			t.Errorf("weights by %s miss by %g", weights, gap)
		}
	}
}

func TestGroupsFromNamesMeetAPublishedTotal(t *testing.T) {
	p := areaProject(t, 30, []string{"N: a", "N: b", "S/E/c", "S/E/d", "S/e"},
		`{"name": "x", "kind": "small-area", "estimates": ["N: a", "N: b", "S/E/c", "S/E/d", "S/e", "all"],
		"grouping": "names", "total": "all", "std_errors": "function", "gvf_b": 0.1}`)
	total := series.Constant(p.Series[0].Span(), 1100)
	p.Series = append(p.Series, project.Series{Name: "all", Series: total})
	r := kindtest.LastReport(t, p)
	kindtest.BuildEveryView(t, r)
	requireSum(t, r, "benchmarked", total, "N", "S/E", "S/e")
	requireSum(t, r, "history", total, "N: a", "N: b", "S/E/c", "S/E/d", "S/e")
}

func TestATotalTickedAsAnAreaIsNoticed(t *testing.T) {
	p := statesProject(t, `"estimates": ["Illinois", "part Chicago", "part balance"],
		"std_errors": "function", "gvf_b": 0.1`)
	p.Series[0].Series = p.FindSeries("part Chicago").Combine(p.FindSeries("part balance").Series, plus)
	kindtest.ApplyWorstFix(t, p, kindtest.LastReport(t, p))
	if r := kindtest.LastReport(t, p); r.Figure("areas") != 2 || r.Status() != report.OK {
		t.Errorf("%g areas are left, and %q", r.Figure("areas"), r.Worst().Text)
	}
}

func TestASeriesThatIsLeftOutIsNamed(t *testing.T) {
	r := kindtest.LastReport(t, statesProject(t,
		`"estimates": ["Illinois", "Illinois_se", "Ohio", "Ohio_se", "Ohio_lf"], "error_autocorrelations": [0.3]`))
	if len(r.Messages) != 1 || !strings.HasSuffix(r.Messages[0].Text, `areas: "Ohio_lf".`) {
		t.Errorf("got %v", r.Messages)
	}
}

func TestManyAreasWaitForRunAndThenReuseTheirFits(t *testing.T) {
	var names []string
	for i := range 32 {
		names = append(names, fmt.Sprint("area ", i))
	}
	// The cost is foreseen from the length of the series, though these are fitted on three years.
	p := areaProject(t, 2000, names, `{"name": "x", "kind": "small-area", "std_errors": "function", "gvf_b": 0.1,
		"estimates": ["`+strings.Join(names, `", "`)+`"], "trend": "level", "seasonal": false, "irregular": false,
		"fit_until": "2012"}`)
	run := func(quick bool) analysis.Result {
		results, err := new(analysis.Runner).Run(t.Context(), p, analysis.Request{Quick: quick})
		if err != nil {
			t.Fatal(err)
		}
		return results[0]
	}
	if !run(true).Waiting {
		t.Fatal("the fits did not wait")
	}
	p.Analyses[0].Kept = run(false).Kept
	s := p.Analyses[0].Spec.(*smallarea.Spec)
	s.Weights = "precision"
	if run(true).Waiting {
		t.Error("new weights needed new fits")
	}
	s.Trend = "smooth"
	if !run(true).Waiting {
		t.Error("a new model took the old fits")
	}
}

func TestSmallAreaMessages(t *testing.T) {
	const two = `"std_errors": "function", "gvf_b": 0.1, "estimates": ["Illinois", "Ohio"]`
	for _, c := range []struct{ keys, want string }{
		{`"weights": "sum"`, "Choose the areas'"},
		{`"estimates": ["Illinois", "Illinois_se"]`, "two or more areas"},
		{`"estimates": ["Illinois", "Ohio"]`, `no standard errors for "Illinois" and "Ohio"`},
		{two + `, "auxiliary": "TX"`, "belong to one area"},
		{two + `, "areas": ["areas"]`, "circle"},
		{two + `, "grouping": "names"`, `"Illinois" does not start with a group`},
		{two + `, "fit_until": "2010-Q2"`, `In "Illinois", there are too few`},
		{two + `, "start": "2030"`, "No period is left"},
		{two + `, "compare_from": "2030"`, "no period in the results"},
		{two + `, "total": "TX_lf"`, "same units"},
		{two + `, "error_autocorrelations": [0.9, -0.9]`, "lag 2"},
		{two + `, "events": [{"from": "2012", "to": "2011"}]`, "ends before it begins"},
		{two + `, "groups": [{"name": "g"}]`, `"g" has no areas`},
		{two + `, "groups": [{"name": "Ohio", "members": ["TX"]}]`, `called "Ohio"`},
		{two + `, "groups": [{"name": "g", "members": ["TX"], "within": "g"}]`, "circle"},
		{two + `, "groups": [{"name": "g", "members": ["TX"]}, {"name": "h", "members": ["TX"]}]`, `"TX" is in both`},
		{two + `, "splits": [{"area": "Ohio", "parts": ["TX"]}]`, "two or more parts"},
		{`"std_errors": "function", "gvf_b": 1, "estimates": ["TX", "part balance"], "grouping": "us-divisions"`,
			"not the name or postal code"},
	} {
		if got := kindtest.LastReport(t, statesProject(t, c.keys)).Worst().Text; !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.keys, got, c.want)
		}
	}
}

func TestCensusDivisions(t *testing.T) {
	codes := map[string]bool{}
	for _, division := range smallarea.CensusDivisions {
		for state := range strings.SplitSeq(division.States(), ",") {
			codes[state[:2]] = true
		}
	}
	if len(codes) != 51 {
		t.Errorf("there are %d states", len(codes))
	}
	for name, want := range map[string]string{
		"new_mexico": "Mountain", "Unemployed in Arkansas": "West South Central", "Washington, D.C.": "South Atlantic",
		"washington": "Pacific", "CA_unemployed": "Pacific", "ny": "Middle Atlantic", "men in work": "",
	} {
		if got := smallarea.CensusDivision(name); got != want {
			t.Errorf("%q is in %q, want %q", name, got, want)
		}
	}
}
