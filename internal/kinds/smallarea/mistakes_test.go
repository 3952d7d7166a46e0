package smallarea_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/kinds/smallarea"
	"benchdesk/project"
	"benchdesk/project/report"
)

func mistake(t *testing.T, name string) *project.Project {
	return kindtest.Open(t, "testdata/"+name+".benchdesk")
}

// cleanAreas is four areas with nothing wrong.
func cleanAreas(t *testing.T, settings ...report.Setting) *project.Project {
	p := mistake(t, "small-area-variance-as-se")
	kindtest.Apply(t, p, append(settings, report.Setting{Key: "std_errors", Text: "variances"})...)
	return p
}

func latest(r *report.Report, key string) float64 {
	s, _ := r.Result(key)
	return s.At(s.End())
}

func requireQuiet(t *testing.T, r *report.Report) {
	t.Helper()
	if r.Status() != report.OK {
		t.Errorf("%s: %s", r.Name, r.Worst().Text)
	}
}

func TestATypoIsNamedAndItsRemedyStopsItSpreading(t *testing.T) {
	p := mistake(t, "small-area-typo-spreads")
	slip := kindtest.Warning(t, kindtest.LastReport(t, p), `"R0"`, "2021-Q4", "10 times too large")
	p, err := p.Accept(slip.ID, "It is real.") // No outlier is offered before that.
	if err != nil {
		t.Fatal(err)
	}
	r := kindtest.Mend(t, p, `"R0" departs from its model in 2021-Q4`)
	kindtest.BuildEveryView(t, r)
	if got := latest(r, "R1/benchmarked"); math.Abs(got-3147) > 120 {
		t.Errorf("R1 is %g, and its direct estimate 3147 with a standard error of 60", got)
	}
}

func TestATypoGetsOneWarning(t *testing.T) {
	for place, factor := range map[int]float64{0: 10, 10: 3, 20: 0, 46: 3, 47: 10} {
		for _, name := range []string{"R2", "all"} {
			p, _ := withTotal(t, 1)
			p.FindSeries(name).Values[place] *= factor
			messages := slices.Clone(kindtest.LastReport(t, p).Messages)
			warnings := slices.DeleteFunc(messages, func(m report.Message) bool {
				return m.Level != report.Warning || !strings.Contains(m.Text, strconv.Quote(name))
			})
			if len(warnings) != 1 {
				t.Errorf("a slip in period %d of %s gets %v", place, name, warnings)
			}
		}
	}
}

func TestSlipsAreNamedWhereverTheyLie(t *testing.T) {
	for _, place := range []int{0, 10, 30, 47} {
		for _, factor := range []float64{0, 0.1, 10} {
			p := cleanAreas(t)
			area := p.FindSeries("R2")
			area.Values[place] *= factor
			if place == 0 {
				// The first period has no prediction, so a slip there shows as a break from the next.
				kindtest.Warning(t, kindtest.LastReport(t, p), `"R2"`)
				continue
			}
			period := area.Start.Add(place).String()
			kindtest.Warning(t, kindtest.LastReport(t, p), `"R2"`, period)
		}
	}
}

func TestAnOutlierOfOneAreaReachesItsGroupAlone(t *testing.T) {
	p := cleanAreas(t, report.Setting{Key: "groups", Text: "West,\"R0\nR1\"\nEast,\"R2\nR3\""})
	before := kindtest.LastReport(t, p)
	p.FindSeries("R0").Values[47] += 5000
	after := kindtest.Mend(t, p, `"R0" departs`)
	for area, want := range map[string]float64{"R0": 5000, "West": 5000, "R1": 0, "East": 0, "R3": 0} {
		if move := latest(after, area+"/benchmarked") - latest(before, area+"/benchmarked"); math.Abs(move-want) > 120 {
			t.Errorf("%s moves by %g, want about %g", area, move, want)
		}
	}
}

func TestVariancesAreQuestionedOnceForAllAreas(t *testing.T) {
	p := mistake(t, "small-area-variance-as-se")
	r := kindtest.Mend(t, p, `too large to fit the scatter of "R0", "R1", "R2" and "R3"`, "variances")
	requireQuiet(t, r)
	if got := latest(r, "R3/direct_std"); got != 60 {
		t.Errorf("the standard error is %g", got)
	}
}

func TestOneAreasStandardErrorsAreQuestionedAlone(t *testing.T) {
	p := cleanAreas(t)
	p.FindSeries("R1_se").Series = p.FindSeries("R1_se").Map(func(float64) float64 { return 4 })
	p.FindSeries("R3_se").Values[20] = 0
	r := kindtest.LastReport(t, p)
	kindtest.Warning(t, r, `too small to fit the scatter of "R1".`)
	kindtest.Warning(t, r, `take "R3" as exact in 2015-Q1`)
}

func TestAreasGetTheResidualChecksOfASurvey(t *testing.T) {
	p := cleanAreas(t)
	p.FindSeries("R1_se").Series = p.FindSeries("R1_se").Map(func(variance float64) float64 { return 9 * variance })
	kindtest.Warning(t, kindtest.LastReport(t, p), `"R1"`, "too large")
	p = cleanAreas(t, report.Setting{Key: "seasonal", Text: "false"})
	for i := 0; i < 48; i += 4 {
		p.FindSeries("R2").Values[i] += 600
	}
	kindtest.Warning(t, kindtest.LastReport(t, p), "residuals are autocorrelated", `"R2"`)
}

func TestSummedRatesAreQuestionedAndAveraged(t *testing.T) {
	r := kindtest.Mend(t, mistake(t, "rates-summed"), "look like rates", "26.8")
	if got := latest(r, "total"); math.Abs(got-4.1) > 0.05 {
		t.Errorf("the overall rate is %g", got)
	}
}

func TestRatesAreToldFromSmallCountsWithoutTheirNames(t *testing.T) {
	text, err := mistake(t, "rates-summed").Encode()
	if err != nil {
		t.Fatal(err)
	}
	p := kindtest.Decode(t, strings.ReplaceAll(string(text), " rate", ""))
	kindtest.Warning(t, kindtest.LastReport(t, p), "look like rates")
	count := func(rate, size float64) float64 { return rate * size / 1000 }
	for _, name := range []string{"R0", "R1", "R2", "R3"} {
		for _, s := range []*project.Series{p.FindSeries(name), p.FindSeries(name + "_se")} {
			s.Series = s.Combine(p.FindSeries(name+"_lf").Series, count)
		}
	}
	requireQuiet(t, kindtest.LastReport(t, p))
}

func withTotal(t *testing.T, coverage float64) (*project.Project, series.Series) {
	p := cleanAreas(t)
	total := series.Constant(p.Series[0].Span(), 0)
	for _, name := range []string{"R0", "R1", "R2", "R3"} {
		total = total.Combine(p.FindSeries(name).Series, func(sum, x float64) float64 { return sum + x/coverage })
	}
	p.Series = append(p.Series, project.Series{Name: "all", Series: total})
	kindtest.Apply(t, p, report.Setting{Key: "total", Text: "all"})
	return p, total
}

func TestThePublishedTotalIsChecked(t *testing.T) {
	p, total := withTotal(t, 0.99)
	requireQuiet(t, kindtest.LastReport(t, p))
	total.Values[47] *= 1.1
	r := kindtest.Mend(t, p, `The published total "all" parts from the areas' direct estimates in 2021-Q4.`)
	requireQuiet(t, r)
	p, _ = withTotal(t, 0.92)
	kindtest.Warning(t, kindtest.LastReport(t, p), "differ from it by 8%")
}

func TestFixedParametersAreStatedAndTested(t *testing.T) {
	p := cleanAreas(t, report.Setting{Key: "level_sd", Text: "2000"})
	if verdict := kindtest.LastReport(t, p).Verdict; !strings.Contains(verdict, "exact: Level SD at 2000.") {
		t.Errorf("the verdict is %q", verdict)
	}
	requireQuiet(t, kindtest.Mend(t, p, "outside the likelihood's 95% region", `"R0"`))
}

func TestTheShockOf2020IsNamedWithARemedy(t *testing.T) {
	p := kindtest.Open(t, reference.Path(t, "mistakes", "small-area-real-2020.benchdesk"))
	r := kindtest.Mend(t, p, `"women_20_plus" departs from its model in 2020-04`, "a real shock")
	women, _ := r.Result("women_20_plus/benchmarked")
	if got := women.At(series.NewPeriod(series.Monthly, 2020, 4)); math.Abs(got-10666) > 179 {
		t.Errorf("the estimate is %g, and the direct one 10666 with a standard error of 179", got)
	}
}

func TestCleanRealAreasRaiseNoWarning(t *testing.T) {
	const file = "labour/data/br_minas_regions.csv"
	spec := &smallarea.Spec{Total: "state"}
	spec.ErrorAutocorrelations = []float64{0.35, 0.2}
	p := &project.Project{Analyses: []project.Analysis{{Name: "Minas Gerais", Spec: spec}}}
	regions := "belo_horizonte metro_surroundings south triangulo mata north rio_doce central"
	for region := range strings.FieldsSeq(regions) {
		spec.Estimates = append(spec.Estimates, region, region+"_se")
	}
	for _, name := range append(spec.Estimates, spec.Total) {
		p.Series = append(p.Series, project.Series{Name: name, Series: reference.Column(t, file, name)})
	}
	requireQuiet(t, kindtest.LastReport(t, p))
}
