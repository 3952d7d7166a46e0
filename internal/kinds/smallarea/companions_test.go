package smallarea_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/kind/arith"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

func TestATaggedAuxiliarySeriesGivesTheBivariateModel(t *testing.T) {
	p := areaProject(t, 40, []string{"a", "b", "a claims", "aux_b"}, `
		{"name": "own", "kind": "survey", "waves": [{"estimate": "a", "std_error": "a_se"}], "auxiliary": "a claims",
		 "trend": "level", "seasonal": false, "fixed": {"level_correlation": 0.3}},
		{"name": "x", "kind": "small-area", "estimates": ["a", "a_se", "a claims", "b", "b_se", "aux_b"],
		 "trend": "level", "seasonal": false, "fixed": {"level_correlation": 0.3}}`)
	reports, err := analysis.Run(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	r := reports[1]
	kindtest.BuildEveryView(t, r)
	const twoSearches = 1e-3 // The standard errors are 4.
	requireSame(t, "the area", result(t, r, "a/unbenchmarked"), result(t, reports[0], "filtered"), twoSearches)
	if r.Figure("areas") != 2 || strings.Contains(fmt.Sprint(r.Messages), "ot used") {
		t.Errorf("there are %g areas, and %v", r.Figure("areas"), r.Messages)
	}
}

// panelProject has two quarterly panels of three waves. A wave inherits 0.6 of the error of the wave before.
func panelProject(t *testing.T, analyses string) (p *project.Project, truth series.Series) {
	const quarters, stdError, inherited = 600, 6.0, 0.6
	p = kindtest.Decode(t, `{"format": 1, "series": [], "analyses": [`+analyses+`]}`)
	rng, first := rand.New(rand.NewPCG(8, 8)), series.NewPeriod(series.Quarterly, 1900, 1)
	span := series.Span{From: first, To: first.Add(quarters - 1)}
	for _, area := range []string{"b", "a"} {
		level := 500.0
		truth = series.Missing(span).Map(func(float64) float64 {
			level += 2 * rng.NormFloat64()
			return level
		})
		scaled := series.Missing(span)
		for wave, bias := range []float64{8, -3, -5} {
			before := series.Series{Start: first.Add(1), Values: scaled.Values}
			scaled = truth.Combine(before, func(_, earlier float64) float64 {
				if math.IsNaN(earlier) {
					return rng.NormFloat64()
				}
				return inherited*earlier + math.Sqrt(1-inherited*inherited)*rng.NormFloat64()
			})
			name := fmt.Sprint(area, " w", wave+1)
			estimate := truth.Combine(scaled, func(y, e float64) float64 { return y + bias + stdError*e })
			p.Series = append(p.Series, project.Series{Name: name, Series: estimate},
				project.Series{Name: name + "_se", Series: series.Constant(span, stdError)})
		}
	}
	return p, truth
}

func TestPanelsEnterAsTheMeanOfTheirWaves(t *testing.T) {
	const form = `"trend": "level", "seasonal": false, "irregular": false`
	for name, analyses := range map[string]string{
		"tagged": `{"name": "x", "kind": "small-area", "rotating_panels": true, ` + form + `}`,
		"own": `{"name": "a", "kind": "survey", ` + form + `, "waves": [{"estimate": "a w1", "std_error": "a w1_se"},
			{"estimate": "a w2", "std_error": "a w2_se"}, {"estimate": "a w3", "std_error": "a w3_se"}]},
			{"name": "x", "kind": "small-area", "rotating_panels": true, "areas": ["a"], ` + form + `}`,
	} {
		p, truth := panelProject(t, analyses)
		listed := p.Names()
		if name == "own" {
			listed = listed[:6]
		}
		kindtest.Apply(t, p, set("estimates", strings.Join(listed, "\n")))
		r := kindtest.LastReport(t, p)
		mean := series.Constant(truth.Span(), 0)
		for _, s := range p.Series {
			if !strings.HasSuffix(s.Name, "_se") {
				mean = mean.Combine(s.Series, func(sum, x float64) float64 { return sum + x/3 })
			}
		}
		requireSum(t, r, "benchmarked", mean, "a", "b")
		errors, stds := arith.Minus(result(t, r, "a/benchmarked"), truth), result(t, r, "a/change_std")
		ratio := 0.0
		for i := 1; i < errors.Len(); i++ {
			z := (errors.Values[i] - errors.Values[i-1]) / stds.Values[i]
			ratio += z * z / float64(errors.Len()-1)
		}
		t.Logf("%s: the changes have %.2f times their stated variance", name, ratio)
		if !(math.Abs(ratio-1) < 3*math.Sqrt(2/float64(errors.Len()))) {
			t.Errorf("%s: the changes have %.2f times their stated variance", name, ratio)
		}
	}
}

func TestMissingWavesAreNamed(t *testing.T) {
	p, _ := panelProject(t, `{"name": "x", "kind": "small-area", "rotating_panels": true, "end": "1909",
		"std_errors": "function", "gvf_b": 0.07, "estimates": ["a w1", "a w3", "b w1", "b w2"]}`)
	if got := kindtest.LastReport(t, p).Worst().Text; !strings.Contains(got, `"a" needs one series for wave 2`) {
		t.Errorf("got %q", got)
	}
	kindtest.Apply(t, p, report.Setting{Key: "estimates", Text: "a w2", Append: true})
	p.FindSeries("a w3").Values[20] = math.NaN()
	kindtest.Warning(t, kindtest.LastReport(t, p), `waves are missing in "a", in 1905-Q1`)
}
