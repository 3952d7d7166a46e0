package surveymodel_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/project"
	"benchdesk/project/report"
)

func mistake(t *testing.T, name string) *project.Project {
	return kindtest.Open(t, "testdata/survey-"+name+".benchdesk")
}

func TestCVsGivenAsStandardErrorsAreQuestionedAndCanBeRead(t *testing.T) {
	p := mistake(t, "cv-as-se")
	r := kindtest.Mend(t, p, `too small to fit the scatter of "y0"`, "coefficients of variation")
	want := p.Series[0].Map(func(y float64) float64 { return 0.03 * y })
	sameSurveySeries(t, "the standard error", surveyResult(t, r, "direct_std"), want)
}

func TestEveryWrongUnitOfStandardErrorsIsNamed(t *testing.T) {
	for reading, wrong := range map[string]func(estimate, stdError float64) float64{
		"variances":                 func(_, se float64) float64 { return se * se },
		"coefficients of variation": func(y, se float64) float64 { return 100 * se / y },
		"shares of the estimates":   func(y, se float64) float64 { return se / y },
		"thousands beside units":    func(_, se float64) float64 { return se / 1000 },
		"units beside thousands":    func(_, se float64) float64 { return se * 1000 },
	} {
		p := mistake(t, "quarterly10y-change-band")
		p.Series[1].Series = p.Series[0].Combine(p.Series[1].Series, wrong)
		r := kindtest.LastReport(t, p)
		kindtest.Warning(t, r, "to fit the scatter", "Read as "+reading)
		if strings.Contains(r.Verdict, "noise") {
			t.Errorf("with %s the verdict is %q", reading, r.Verdict)
		}
	}
}

func TestVariancesOfWavesAreRootedBeforeTheyAreMultiplied(t *testing.T) {
	p := surveyExample(t, "waves=Unemployed in finance,flat\nUnemployed in manufacturing,flat",
		"std_errors=variances", "wave_factor=2")
	m, err := surveymodel.Model(p.Analyses[0].Spec.(*surveymodel.Spec), p)
	if err != nil || math.Abs(m.Waves[1].StdError.Values[0]-2*math.Sqrt(5)) > 1e-12 {
		t.Errorf("the waves are %v: %v", m.Waves, err)
	}
}

func TestAZeroStandardErrorIsQuestionedAndHasABand(t *testing.T) {
	p := mistake(t, "zero-se")
	r := kindtest.LastReport(t, p)
	kindtest.BuildEveryView(t, r)
	if slices.ContainsFunc(r.Messages, func(m report.Message) bool { return m.Cause == report.NegativeValues }) {
		t.Errorf("rounding is taken for a negative signal: %v", r.Messages)
	}
	width := arith.Minus(surveyResult(t, r, "smoothed_upper"), surveyResult(t, r, "smoothed_lower"))
	if narrow := width.Where(func(w float64) bool { return !(w > 1) }); narrow != nil {
		t.Errorf("the band is too narrow in %v", narrow)
	}
	mended := kindtest.Mend(t, p, "standard error of zero", `"u"`, "2020-Q3")
	if std := slices.Min(surveyResult(t, mended, "smoothed_std").Values); !(std > 0.1) {
		t.Errorf("the least standard deviation is still %g", std)
	}
}

func TestBandsCoverChangesThatTheStandardDeviationsMiss(t *testing.T) {
	for _, name := range []string{"monthly10y-change-band", "quarterly10y-change-band"} {
		p := mistake(t, name)
		r := kindtest.LastReport(t, p)
		get := func(suffix string) []float64 { return surveyResult(t, r, "adjusted_change"+suffix).Values }
		change, std, lower, upper := get(""), get("_std"), get("_lower"), get("_upper")
		truth := p.FindSeries("true_adjusted").Values
		var byBand, byStd float64
		for i := 1; i < len(truth); i++ {
			x, share := truth[i]-truth[i-1], 1/float64(len(truth)-1)
			if lower[i] <= x && x <= upper[i] {
				byBand += share
			}
			if math.Abs(x-change[i]) <= arith.Z95*std[i] {
				byStd += share
			}
		}
		t.Logf("%s: the band covers %.2f, and the standard deviations %.2f", name, byBand, byStd)
		if byBand < 0.8 || byStd > 0.2 {
			t.Fail()
		}
		content, err := r.View("change").Content(t.Context())
		if err != nil || !slices.Equal(content.Chart.Panels[0].Bands[0].Upper.Values[1:], upper[1:]) {
			t.Errorf("%s: the chart has another band: %v", name, err)
		}
	}
}

func TestTheVerdictGoesByTheBand(t *testing.T) {
	p := mistake(t, "verdict-ignores-bootstrap")
	for _, bootstrap := range []string{"50", ""} {
		kindtest.Apply(t, p, report.Setting{Key: "bootstrap", Text: bootstrap})
		r := kindtest.LastReport(t, p)
		upper := surveyResult(t, r, "adjusted_change_upper")
		if !strings.Contains(r.Verdict, "could be noise") || upper.At(upper.End()) < 0 {
			t.Errorf("the band reaches %g, and the verdict is %q", upper.At(upper.End()), r.Verdict)
		}
	}
	for i := range p.Series[0].Values {
		p.Series[0].Values[i] -= 100 * float64(i)
	}
	if verdict := kindtest.LastReport(t, p).Verdict; !strings.Contains(verdict, "is more than noise: its 95%") {
		t.Errorf("for a steep fall the verdict is %q", verdict)
	}
}

func TestWhatIsExactByAssumptionHasNoBand(t *testing.T) {
	r := kindtest.LastReport(t, surveyExample(t, "trend=level", "seasonal=false", "level_sd=0"))
	if limits := arith.Present(surveyResult(t, r, "trend_change_lower").Values); len(limits) > 0 {
		t.Errorf("a level that cannot move has the limits %v", limits)
	}
	if gaps := surveyResult(t, r, "trend_lower").Where(math.IsNaN); gaps != nil {
		t.Errorf("the level itself has no band in %v", gaps)
	}
}

func TestFixedParametersAreStatedAndTested(t *testing.T) {
	r := kindtest.LastReport(t, surveyExample(t, "seasonal_sd=0"))
	if r.Status() != report.OK || !strings.Contains(r.Verdict, "Fixed, and taken as exact: Seasonal SD at 0.") {
		t.Errorf("a likely value gives %q and %q", r.Verdict, r.Worst().Text)
	}
	p := surveyExample(t, "trend=level", "seasonal=false", "level_sd=200")
	content, err := kindtest.LastReport(t, p).View("likelihood").Content(t.Context())
	if err != nil || content.Chart.Plot.Curves[1].Name != "Fixed value" {
		t.Errorf("the likelihood is drawn as %+v: %v", content.Chart.Plot, err)
	}
	r = kindtest.Mend(t, p, "outside the likelihood's 95% region", "The data put Level SD at")
	if r.Figure("estimated") != 2 || strings.Contains(r.Verdict, "Fixed") {
		t.Errorf("once mended the verdict is %q", r.Verdict)
	}
}
