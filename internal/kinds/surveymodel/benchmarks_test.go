package surveymodel_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/project"
	"benchdesk/project/report"
)

// benchmarked is a simulated survey "y" whose last year is incomplete, with annual figures of its truth and of itself.
func benchmarked(t *testing.T, seed uint64, years int, settings ...string) (*project.Project, series.Series) {
	rng, from := rand.New(rand.NewPCG(seed, 2)), series.NewPeriod(series.Quarterly, 1960, 1)
	span := series.Span{From: from, To: from.Add(4*years + 1)}
	truth, y, level := series.Missing(span), series.Missing(span), 1000.0
	for i := range truth.Values {
		level += 7 * rng.NormFloat64()
		truth.Values[i], y.Values[i] = level, level+10*rng.NormFloat64()
	}
	census := truth.Aggregate(series.Annual, series.Average).Trim()
	p := &project.Project{
		Series: []project.Series{
			{Name: "y", Series: y}, {Name: "se", Series: series.Constant(span, 10)},
			{Name: "census", Series: census}, {Name: "census se", Series: series.Constant(census.Span(), 3)},
			{Name: "own", Series: y.Aggregate(series.Annual, series.Average).Trim()},
			{Name: "sums", Series: census.Map(func(x float64) float64 { return 4 * x })},
			{Name: "higher", Series: census.Map(func(x float64) float64 { return x + 50 })},
		},
		Analyses: []project.Analysis{{Name: "Survey", Spec: &surveymodel.Spec{}}},
	}
	model := []string{"waves=y,se", "trend=level", "seasonal=false", "irregular=false"}
	for _, setting := range append(model, settings...) {
		key, text, _ := strings.Cut(setting, "=")
		kindtest.Apply(t, p, report.Setting{Key: key, Text: text})
	}
	return p, truth
}

func TestExactBenchmarksAreMetAndNarrowTheBands(t *testing.T) {
	widths := func(settings ...string) (band, bootstrap float64, r *report.Report) {
		p, _ := benchmarked(t, 1, 12, append(settings, "bootstrap=20")...)
		r = kindtest.LastReport(t, p)
		const middle = 21
		band = surveyResult(t, r, "smoothed_upper").Values[middle] - surveyResult(t, r, "smoothed_lower").Values[middle]
		return band, surveyResult(t, r, "smoothed_mse").Values[middle], r
	}
	exactBand, exactMSE, r := widths("benchmarks=census")
	softBand, softMSE, _ := widths("benchmarks=census", "benchmark_std_errors=census se")
	plainBand, plainMSE, _ := widths()
	ownBand, ownMSE, _ := widths("benchmarks=own", "benchmark_source=survey")
	if !(exactBand < softBand && softBand < plainBand && plainBand < ownBand) ||
		!(exactMSE < softMSE && softMSE < plainMSE && plainMSE < ownMSE) {
		t.Error(exactBand, softBand, plainBand, ownBand, exactMSE, softMSE, plainMSE, ownMSE)
	}
	_, err := r.View("benchmarks").Content(t.Context())
	if err != nil || r.Status() != report.OK || len(r.Totals) != 12 {
		t.Fatal(err, r.Messages, r.Totals)
	}
	for _, total := range r.Totals {
		got := surveyResult(t, r, "smoothed").Total(total.Span, total.Aggregation)
		if math.Abs(got-total.Value) > 1e-9 {
			t.Errorf("%v: got %.12g", total, got)
		}
	}
}

func TestTheSurveysOwnAveragesKeepTheirErrors(t *testing.T) {
	var stated, actual float64
	for seed := range uint64(30) {
		p, truth := benchmarked(t, seed, 50, "benchmarks=own", "benchmark_source=survey")
		r := kindtest.LastReport(t, p)
		smoothed, std := surveyResult(t, r, "smoothed"), surveyResult(t, r, "smoothed_std")
		for i, x := range truth.Values {
			stated += std.Values[i] * std.Values[i]
			miss := smoothed.Values[i] - x
			actual += miss * miss
		}
	}
	t.Logf("stated over true variance %.3f", stated/actual)
	if !(math.Abs(stated/actual-1) < 0.1) {
		t.Fail()
	}
}

func TestMistakenBenchmarksAreQuestionedAndMended(t *testing.T) {
	for name, want := range map[string][2]string{
		"own":    {"repeat the survey", "meets the benchmarks up to 1971"},
		"sums":   {"disagree", "meets the benchmarks up to 1971"},
		"higher": {"disagree", "The survey's bias is -"},
	} {
		p, _ := benchmarked(t, 1, 12, "benchmarks="+name)
		if r := kindtest.Mend(t, p, want[0]); r.Status() != report.OK || !strings.Contains(r.Verdict, want[1]) {
			t.Errorf("%s: %s %v", name, r.Verdict, r.Messages)
		}
	}
}

func TestBenchmarksAndCoefficientsThatCannotServeAreRefused(t *testing.T) {
	for want, settings := range map[string][]string{
		"longer periods":                {"benchmarks=se"},
		"but the benchmarks are annual": {"benchmarks=census", "benchmark_std_errors=se"},
		"too little freedom":            {"benchmarks=census", "level_sd=0"},
		"no positive value for 1972-Q1": {"std_errors=function", "gvf_b_series=census se"},
		"exceeds the population":        {"std_errors=function", "gvf_b=1", "gvf_population=se"},
	} {
		p, _ := benchmarked(t, 1, 12, settings...)
		if m := kindtest.LastReport(t, p).Worst(); m.Level != report.Failure || !strings.Contains(m.Text, want) {
			t.Errorf("got %q, want %q", m.Text, want)
		}
	}
}

// With b = N / n, equation 12 must give the binomial variance N² p (1 - p) / n.
func TestAChangingVarianceFunctionIsBinomial(t *testing.T) {
	p, _ := benchmarked(t, 1, 12, "std_errors=function", "gvf_b_series=b", "gvf_population=sums", "end=1971-Q4")
	population := p.FindSeries("sums").Series
	sample := func(year int) float64 { return 20000 + 1000*float64(year-1960) }
	b := series.Missing(population.Span())
	for i, n := range population.Values {
		b.Values[i] = n / sample(1960+i)
	}
	p.Series = append(p.Series, project.Series{Name: "b", Series: b})
	std := surveyResult(t, kindtest.LastReport(t, p), "direct_std")
	for i, got := range std.Values {
		n := population.Values[i/4]
		share := p.Series[0].Values[i] / n
		if want := n * math.Sqrt(share*(1-share)/sample(1960+i/4)); !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%s: got %g, want %g", std.Start.Add(i), got, want)
		}
	}
}
