package correlation_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/kind"
	"benchdesk/project"
	"benchdesk/project/report"
)

// pairProject has two random walks over 40 years of quarters, whose steps have the correlation rho(t).
func pairProject(t *testing.T, rho func(t int) float64, keys string) *project.Project {
	random := rand.New(rand.NewPCG(4, 4))
	var y, x []float64
	var levelY, levelX float64
	for i := range 160 {
		y = append(y, levelY+0.2*random.NormFloat64())
		x = append(x, levelX+0.2*random.NormFloat64())
		shock := random.NormFloat64()
		levelY += shock
		levelX += rho(i)*shock + math.Sqrt(1-rho(i)*rho(i))*random.NormFloat64()
	}
	ys, _ := json.Marshal(y)
	xs, _ := json.Marshal(x)
	return kindtest.Decode(t, fmt.Sprintf(`{"format": 1,
		"series": [{"name": "y", "start": "1980-Q1", "values": %s}, {"name": "x", "start": "1980-Q1", "values": %s}],
		"analyses": [{"name": "a", "kind": "correlation", "waves": [{"estimate": "y"}], "auxiliary": "x",
			"trend": "level", "seasonal": false, "particles": 300%s}]}`, ys, xs, keys))
}

// stepped is inside from one quarter up to another, and outside otherwise.
func stepped(outside, inside float64, from, to int) func(int) float64 {
	return func(t int) float64 {
		if t >= from && t < to {
			return inside
		}
		return outside
	}
}

var fallsIn2000 = stepped(0.95, -0.2, 80, 160)

func TestCorrelationVerdictTellsWhatHappened(t *testing.T) {
	for want, rho := range map[string]func(int) float64{
		"no longer tracks the survey, and has not since about 200": stepped(0.95, -0.2, 88, 160),
		"no longer tracks the survey, and has not since about 199": stepped(-0.95, 0.2, 60, 160),
		"tracks the survey now":                   stepped(0.95, -0.3, 50, 100),
		"tracks the survey: the correlation":      stepped(0.8, 0, 0, 0),
		"says little about the survey: the corre": stepped(0, 0, 0, 0),
	} {
		if r := kindtest.LastReport(t, pairProject(t, rho, "")); !strings.Contains(r.Verdict, want) {
			t.Errorf("the verdict %q lacks %q", r.Verdict, want)
		}
	}
}

func TestCorrelationGivesWhatIsAskedFor(t *testing.T) {
	const all, particles = "smoothed filtered spline constant", "smoothed filtered"
	for keys, want := range map[string]string{
		``:                             all,
		`, "estimators": ["constant"]`: "constant",
		`, "estimators": ["spline"], "knots": "dates", "knot_dates": ["2000"]`:        "spline",
		`, "estimators": ["particle"], "fixed": {"gamma_sd": 0.1}`:                    particles,
		`, "estimators": ["particle"], "inference": "alone", "criterion": "aic"`:      particles,
		`, "resampling": "tempered", "real_time": ["1999", "2003-Q2"], "end": "2021"`: all,
	} {
		r := kindtest.LastReport(t, pairProject(t, fallsIn2000, keys))
		kindtest.BuildEveryView(t, r)
		var got []string
		for _, s := range r.Series {
			key, ok := strings.CutPrefix(s.Key, "rho_")
			if ok && !strings.Contains(key, "_") && s.Where(math.IsNaN) == nil {
				got = append(got, key)
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s gives %v", keys, got)
		}
	}
}

func TestFixedZeroStepIsTheConstantModel(t *testing.T) {
	r := kindtest.LastReport(t, pairProject(t, fallsIn2000, `, "fixed": {"gamma_sd": 0}`))
	if gap := r.Figure("loglik_particle") - r.Figure("loglik_constant"); !(math.Abs(gap) < 1e-8) {
		t.Errorf("the likelihoods differ by %g", gap)
	}
	for _, pair := range [][2]string{
		{"rho_filtered", "rho_constant"},
		{"rho_smoothed", "rho_constant"},
		{"trend_filtered_variance", "trend_constant_variance"},
	} {
		got, _ := r.Result(pair[0])
		want, _ := r.Result(pair[1])
		if gap := got.Values[100] - want.Values[100]; !(math.Abs(gap) < 1e-8) {
			t.Errorf("%v differ by %g", pair, gap)
		}
	}
}

func TestCorrelationRunIsKeptUntilItsInputsChange(t *testing.T) {
	p := pairProject(t, fallsIn2000, "")
	if !runFirst(t, p, true).Waiting {
		t.Fatal("a quick run did not wait")
	}
	fresh := runFirst(t, p, false)
	p.Analyses[0].Kept = fresh.Kept
	saved, err := p.Encode()
	if err != nil {
		t.Fatal(err)
	}
	for setting, stale := range map[report.Setting]bool{
		{Key: "real_time", Text: "2005"}: false,
		{Key: "seed", Text: "2"}:         true,
	} {
		p = kindtest.Decode(t, string(saved))
		p.Analyses[0].Spec, err = kind.With(p.Analyses[0].Spec, p, setting)
		if err != nil {
			t.Fatal(err)
		}
		r := runFirst(t, p, true)
		if r.Waiting != stale || !stale && (r.Verdict != fresh.Verdict || !reflect.DeepEqual(r.Series, fresh.Series)) {
			t.Errorf("after %v: %s", setting, r.Verdict)
		}
	}
	p = kindtest.Decode(t, string(saved))
	p.Series[1].Values[7]++
	if !strings.Contains(runFirst(t, p, true).Verdict, "stale") {
		t.Error("changed data did not make the run stale")
	}
}

func TestRealTimeConstantIsTheFitOfAShorterSpan(t *testing.T) {
	r := kindtest.LastReport(t, pairProject(t, fallsIn2000, `, "estimators": ["constant"], "real_time": ["2002"]`))
	content, err := r.View("real-time-correlation").Content(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	shorter := pairProject(t, fallsIn2000, `, "estimators": ["constant"], "end": "2002"`)
	want, _ := kindtest.LastReport(t, shorter).Result("rho_constant")
	if got := content.Chart.Panels[0].Lines[0].At(want.End()); !(math.Abs(got-want.Values[0]) < 1e-9) {
		t.Errorf("got %g, want %g", got, want.Values[0])
	}
}

func TestCorrelationSpeaksOnlyOfTheOverlap(t *testing.T) {
	p := pairProject(t, fallsIn2000, `, "real_time": ["1980-Q1"]`)
	p.Series[1].Values = p.Series[1].Values[:70]
	r := kindtest.LastReport(t, p)
	kindtest.BuildEveryView(t, r)
	spline, _ := r.Result("rho_spline")
	if !strings.Contains(r.Verdict, "x tracks the survey") || spline.Values[69] != spline.Values[159] {
		t.Errorf("the verdict is %q, and the spline ends %v", r.Verdict, spline.Values[69:])
	}
	p = pairProject(t, stepped(0, 0, 0, 0), `, "estimators": ["constant"], "end": "1980"`)
	if r := kindtest.LastReport(t, p); !strings.Contains(r.Verdict, "cannot") {
		t.Errorf("from four quarters the verdict is %q", r.Verdict)
	}
}

func TestCorrelationNamesTheOptionAtFaultBeforeItWaits(t *testing.T) {
	for keys, want := range map[string]string{
		`, "varying": "slope"`:                               "varying",
		`, "knots": "dates"`:                                 "knot_dates",
		`, "knot_dates": ["1970"]`:                           "knot_dates",
		`, "real_time": ["2030"]`:                            "real_time",
		`, "inference": "average", "resampling": "tempered"`: "resampling",
		`, "truth": "x"`:                                     "truth",
		`, "end": "1982"`:                                    "knots",
	} {
		r := runFirst(t, pairProject(t, fallsIn2000, keys), true)
		if r.Status() != report.Failed || r.Worst().Option != want {
			t.Errorf("%s gives %+v", keys, r.Worst())
		}
	}
}
