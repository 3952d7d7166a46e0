package smallarea_test

import (
	"bytes"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/simulated/regions"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kinds/smallarea"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

var rewriteDivisions = flag.Bool("rewrite-divisions", false,
	"write the simulated data of the nine divisions example again")

// simulateDivisions returns each division's direct estimates with their standard errors, and its true values.
// The truth shares out the real national path of the recession example, smoothed over five months and given
// a seasonal. The shares wander, and the survey error has that example's variance and autocorrelations.
func simulateDivisions(t *testing.T) (surveyed []project.Series, truth []series.Series) {
	const drift = 0.008
	const note = "Simulated around the national path of the US Current Population Survey " +
		"(Bureau of Labor Statistics)."
	seasonal := [12]float64{1.11, 1.09, 1.05, 0.96, 0.96, 1.05, 1.04, 0.98, 0.96, 0.93, 0.94, 0.93}
	shares := []float64{5, 15, 16, 5, 16, 6, 11, 6, 20}
	recession := kindtest.Example(t, "recession")
	span, rng := recession.Series[0].Span(), rand.New(rand.NewPCG(2001, 3))
	national := make([]float64, span.Len())
	for _, s := range recession.Series {
		floats.Add(national, s.Values)
	}
	for range shares {
		truth = append(truth, series.Missing(span))
	}
	for month := range national {
		level := stat.Mean(national[max(month-2, 0):min(month+3, len(national))], nil) * seasonal[month%12]
		for d := range shares {
			shares[d] *= 1 + drift*rng.NormFloat64()
		}
		for d, share := range shares {
			truth[d].Values[month] = level * share / floats.Sum(shares)
		}
	}
	for d, division := range smallarea.CensusDivisions {
		surveyed = append(surveyed, sample(rng, division.Name(), note, truth[d], 3)...)
	}
	for d, division := range smallarea.CensusDivisions {
		const name, note = " employed", "Simulated."
		surveyed = append(surveyed, sample(rng, division.Name()+name, note, employed(rng, truth[d]), 0.6)...)
	}
	return surveyed, truth
}

// sample gives estimates whose variance is b times their true value, and their standard errors.
func sample(rng *rand.Rand, name, note string, truth series.Series, b float64) []project.Series {
	scaled := regions.SurveyErrors(rng, regions.AreaAutocorrelations, truth.Len())
	stdError := truth.Map(func(y float64) float64 { return math.Round(10*math.Sqrt(b*y)) / 10 })
	direct := series.Missing(truth.Span())
	for month, y := range truth.Values {
		direct.Values[month] = math.Round(y + stdError.Values[month]*scaled[month])
	}
	return []project.Series{
		{Name: name, Note: note, Series: direct}, {Name: name + " SE", Note: note, Series: stdError},
	}
}

// employed is what the unemployed leave of a labour force that grows by about 1.2% a year.
func employed(rng *rand.Rand, unemployed series.Series) series.Series {
	const firstRate = 0.058
	force := unemployed.Values[0] / firstRate
	return unemployed.Map(func(u float64) float64 {
		force *= 1.001 + 0.001*rng.NormFloat64()
		return force - u
	})
}

func TestDivisionsExampleIsItsSimulation(t *testing.T) {
	p := kindtest.Example(t, "divisions")
	stored, err := p.Encode()
	if err != nil {
		t.Fatal(err)
	}
	p.Series, _ = simulateDivisions(t)
	if *rewriteDivisions {
		p = withYearEnd(t, p)
		if err := p.Save("../../../assets/examples/55-divisions.benchdesk"); err != nil {
			t.Fatal(err)
		}
	} else if again, err := p.Encode(); err != nil || !bytes.Equal(stored, again) {
		t.Errorf("the example differs from its simulation (%v): run this test with -rewrite-divisions", err)
	}
}

// withYearEnd releases the example as it stood before the revision of its last analysis, and then makes that.
func withYearEnd(t *testing.T, p *project.Project) *project.Project {
	p.Releases, p.Accepted = nil, nil
	kindtest.Apply(t, p, set("freeze", ""), set("revised_until", "2002-12"), set("fit_until", "2002-12"))
	p = release(t, p, "December 2003, before the revision")
	p.Releases[0].Date = series.Period{}
	released := p.Releases[0].Analyses
	for i, r := range runAll(t, p) {
		if i < len(released)-1 { // Only the last one takes from the release, so the others need only be compared.
			released[i].Results = slices.DeleteFunc(released[i].Results, func(s project.Series) bool {
				found, err := r.Find(t.Context(), s.Name)
				return err != nil || !found.Publish
			})
		}
		for _, s := range released[i].Results {
			for k, x := range s.Values {
				s.Values[k], _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 11, 64), 64)
			}
		}
	}
	kindtest.Apply(t, p, set("freeze", "everything"))
	warning := kindtest.Warning(t, press(t, p, "Revise the history"), "Revised by")
	p, err := p.Accept(warning.ID, "This is the year-end revision.")
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func runAll(t *testing.T, p *project.Project) []*report.Report {
	reports, err := analysis.Run(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return reports
}

func TestTheDivisionsExample(t *testing.T) {
	reports := runAll(t, kindtest.Example(t, "divisions"))
	for _, r := range reports {
		requireQuiet(t, r)
		t.Log(r.Name, r.Verdict, r.Messages)
		if content, err := r.Views[0].Content(t.Context()); err != nil || content.Chart != nil &&
			!strings.Contains(content.Chart.Source, "Simulated") {
			t.Errorf("%s is not labelled as simulated: %v", r.Name, err)
		}
	}
	rate, revised := reports[2], reports[3]
	if got := latest(rate, "Pacific/adjusted_rate_change_std"); !(got > 0 && got < 1) {
		t.Errorf("the change of a rate has a standard deviation of %g points", got)
	}
	if got := revised.Figure(analysis.LargestRevision); !(math.Abs(got) > 1) {
		t.Errorf("the largest revision is %g%%", got)
	}
	kindtest.BuildEveryView(t, revised)
	requireNearerTheTruthIn2001(t, reports[0])
}

func requireNearerTheTruthIn2001(t *testing.T, r *report.Report) {
	_, truth := simulateDivisions(t)
	year := series.Span{From: series.NewPeriod(series.Monthly, 2001, 3), To: series.NewPeriod(series.Monthly, 2002, 2)}
	rootMeanSquare := func(key string) float64 {
		var errors []float64
		for d, division := range smallarea.CensusDivisions {
			estimate, _ := r.Result(division.Name() + "/" + key)
			errors = append(errors, arith.Minus(estimate, truth[d]).Over(year).Values...)
		}
		return math.Sqrt(stat.MomentAbout(2, errors, 0, nil))
	}
	with, without := rootMeanSquare("benchmarked"), rootMeanSquare("unbenchmarked")
	t.Logf("error against the truth: benchmarked %.1f, unbenchmarked %.1f, direct %.1f",
		with, without, rootMeanSquare("direct"))
	if !(with < without) {
		t.Errorf("the error is %g with benchmarking and %g without", with, without)
	}
}

func TestModelsFallBehindIn2001AndTheBenchmarkCorrectsThem(t *testing.T) {
	p := kindtest.Example(t, "recession")
	r := kindtest.LastReport(t, p)
	kindtest.BuildEveryView(t, r)
	t.Log(r.Verdict)
	alone, _ := r.Result("unbenchmarked_total")
	var shortfalls []float64
	for month := range 12 {
		period := series.NewPeriod(series.Monthly, 2001, 3+month)
		var direct, benchmarked float64
		for _, s := range p.Series {
			result, _ := r.Result(s.Name + "/benchmarked")
			direct, benchmarked = direct+s.At(period), benchmarked+result.At(period)
		}
		if !(math.Abs(benchmarked/direct-1) < 1e-9) {
			t.Errorf("in %s the groups add up to %g, not %g", period, benchmarked, direct)
		}
		shortfalls = append(shortfalls, direct/alone.At(period)-1)
	}
	lift := stat.Mean(shortfalls, nil)
	behind := floats.Count(func(x float64) bool { return x > 0 }, shortfalls)
	if behind < 11 || lift < 0.02 || lift > 0.03 {
		t.Errorf("the models are behind in %d months of 12, by %.1f%%", behind, 100*lift)
	}
}
