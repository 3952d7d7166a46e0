package smallarea_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/kind/arith"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

var cycleAreas = []string{"N: a", "N: b", "S: c", "S: d"}

// roundsProject has 12 years of quarters, from 2010, of which the analysis sees those up to its last period.
func roundsProject(t *testing.T, end string) *project.Project {
	return areaProject(t, 48, cycleAreas, `{"name": "x", "kind": "small-area", "grouping": "names", "trend": "level",
		"estimates": ["N: a", "N: a_se", "N: b", "N: b_se", "S: c", "S: c_se", "S: d", "S: d_se"],
		"error_autocorrelations": [0.2], "adjusted_add_up": true, "end": "`+end+`"}`)
}

func set(key, text string) report.Setting { return report.Setting{Key: key, Text: text} }

// release freezes the results, and reads the project back from its file.
func release(t testing.TB, p *project.Project, name string) *project.Project {
	results, err := new(analysis.Runner).Run(t.Context(), p, analysis.Request{})
	if err != nil {
		t.Fatal(err)
	}
	p, leftOut, err := analysis.Freeze(analysis.Keep(p, results), name, results)
	if err != nil || leftOut != nil {
		t.Fatal(err, leftOut, results[0].Worst().Text)
	}
	text, err := p.Encode()
	if err == nil {
		p, err = project.Decode(text)
	}
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func result(t *testing.T, r *report.Report, key string) series.Series {
	t.Helper()
	s, err := r.Find(t.Context(), key)
	if err != nil {
		t.Fatal(err, r.Worst().Text)
	}
	return s.Series
}

// requireSame compares over the periods of want.
func requireSame(t *testing.T, what string, got, want series.Series, tolerance float64) {
	t.Helper()
	for i, x := range want.Values {
		p := want.Start.Add(i)
		if math.IsNaN(x) != math.IsNaN(got.At(p)) || math.Abs(got.At(p)-x) > tolerance {
			t.Fatalf("%s in %s is %v, want %v", what, p, got.At(p), x)
		}
	}
}

// press applies the change that the view of the annual cycle offers under a label.
func press(t *testing.T, p *project.Project, label string) *report.Report {
	t.Helper()
	content, err := kindtest.LastReport(t, p).View("cycle").Content(t.Context())
	i := slices.IndexFunc(content.Fixes, func(f report.Fix) bool { return strings.HasPrefix(f.Label, label) })
	if err != nil || i < 0 {
		t.Fatalf("%q is not among %v: %v", label, content.Fixes, err)
	}
	kindtest.Apply(t, p, content.Fixes[i].Settings...)
	return kindtest.LastReport(t, p)
}

func requireAllAddUp(t *testing.T, r *report.Report) {
	t.Helper()
	for _, key := range []string{
		"benchmarked", "adjusted", "trend", "history_adjusted", "history_trend",
		"change", "yearly_change", "adjusted_change", "adjusted_yearly_change",
	} {
		of := func(area string) series.Series { return result(t, r, area+"/"+key) }
		totalKey := strings.TrimSuffix("total_"+key, "_benchmarked")
		total := result(t, r, totalKey)
		requireSame(t, key+" of the total", of("N").Combine(of("S"), plus), total, 1e-9)
		requireSame(t, key+" of N", of("N: a").Combine(of("N: b"), plus), of("N"), 1e-9)
		for _, std := range []string{"N: a/" + key + "_std", totalKey + "_std"} {
			if got := result(t, r, std); !(got.At(got.End()) > 0) {
				t.Errorf("%s ends with %v", std, got.At(got.End()))
			}
		}
	}
}

func TestChangesAreThoseOfThePublishedFiguresAndAllAddUp(t *testing.T) {
	r := kindtest.LastReport(t, roundsProject(t, "2021"))
	requireAllAddUp(t, r)
	for key, lag := range map[string]int{"adjusted_change": 1, "adjusted_yearly_change": 4} {
		level := result(t, r, "S: c/adjusted")
		earlier := series.Series{Start: level.Start.Add(lag), Values: level.Values}
		requireSame(t, key, result(t, r, "S: c/"+key), arith.Minus(level, earlier), 0)
	}
	// The total is the survey's, whose errors have the typed autocorrelation.
	want := latest(r, "total_std") * math.Sqrt(2*(1-0.2))
	if got := latest(r, "total_change_std"); math.Abs(got-want) > 1e-9 {
		t.Errorf("the total's change has a standard deviation of %v, want %v", got, want)
	}
}

func TestSignificantMoversComeFirst(t *testing.T) {
	p := roundsProject(t, "2021")
	p.FindSeries("S: d").Values[47] -= 40
	content, err := kindtest.LastReport(t, p).View("movers").Content(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	columns := content.Tables[0].Columns
	names, readings := columns[0].Text, columns[1].Text
	if i := slices.Index(names, "S: d"); i > 1 || readings[i] != "Fell" || readings[5] != "Unclear" {
		t.Errorf("%v: %v", names, readings)
	}
}

// rounding is allowed in the errors of changes, which a release does not hold.
func rounding(key string) float64 {
	if strings.HasSuffix(key, "change_std") {
		return 1e-9
	}
	return 0
}

func TestAYearOfRoundsAndItsRevision(t *testing.T) {
	p := roundsProject(t, "2020-Q2")
	published := kindtest.LastReport(t, p)
	requireKept := func(r *report.Report) {
		t.Helper()
		for _, key := range []string{
			"total", "total_adjusted", "N/benchmarked", "S: c/benchmarked", "S: c/benchmarked_std", "S: c/adjusted",
			"S: c/trend", "S: c/adjusted_change", "S: c/adjusted_change_std", "S: c/yearly_change_std",
		} {
			requireSame(t, key, result(t, r, key), result(t, published, key), rounding(key))
		}
		requireAllAddUp(t, r)
		published = r
	}
	p = release(t, p, "second quarter")
	press(t, p, "Keep the released")
	p.FindSeries("S: c").Values[40] += 5 // A late correction waits for the revision.
	for _, end := range []string{"2020-Q3", "2020-Q4"} {
		kindtest.Apply(t, p, set("end", end))
		requireKept(kindtest.LastReport(t, p))
		p = release(t, p, end)
	}

	revised := press(t, p, "Revise the history up to 2020-Q4")
	kindtest.BuildEveryView(t, revised)
	afresh := roundsProject(t, "2020-Q4")
	afresh.Series = p.Series
	smoothed := kindtest.LastReport(t, afresh)
	for key, history := range map[string]string{"benchmarked": "history", "adjusted": "history_adjusted"} {
		requireSame(t, key, result(t, revised, "S: c/"+key), result(t, smoothed, "S: c/"+history), 1e-9)
	}
	if revised.Figure(analysis.LargestRevision) == 0 {
		t.Error("no revision is shown")
	}
	requireAllAddUp(t, revised)

	p, published = release(t, p, "revision"), revised
	kindtest.Apply(t, p, set("end", "2021-Q2"))
	requireKept(kindtest.LastReport(t, p))
	kindtest.Apply(t, afresh, set("end", "2021-Q2"), set("fit_until", "2020"), set("revised_until", "2020"))
	unlocked := kindtest.LastReport(t, afresh)
	for _, key := range []string{"S: c/benchmarked", "S: c/unbenchmarked", "S: c/unbenchmarked_std", "S: c/history"} {
		requireSame(t, key, result(t, published, key), result(t, unlocked, key), 1e-8)
	}
	kindtest.BuildEveryView(t, published)
}

func TestALockHoldsItsPeriodsAloneAndFollowsARename(t *testing.T) {
	p := roundsProject(t, "2019")
	then := result(t, kindtest.LastReport(t, p), "N: a/benchmarked")
	p, err := release(t, p, "first").RenameSeries("N: a", "N: z")
	if err == nil {
		p, err = p.RenameSeries("N: a_se", "N: z_se")
	}
	if err != nil {
		t.Fatal(err)
	}
	p.FindSeries("N: z").Values[10] += 3
	kindtest.Apply(t, p, set("end", ""), set("lock_until", "2018"), set("freeze", "parameters"))
	now := result(t, kindtest.LastReport(t, p), "N: z/benchmarked")
	last := series.NewPeriod(series.Quarterly, 2018, 4)
	requireSame(t, "a locked figure", now, then.Over(series.Span{To: last}), 0)
	if open := last.Add(1); now.At(open) == then.At(open) {
		t.Errorf("%s is locked too", open)
	}
}

func TestCycleMessages(t *testing.T) {
	released := release(t, roundsProject(t, "2019"), "first")
	for want, settings := range map[string][]report.Setting{
		"cannot lock the figures up to 2020": {set("lock_until", "2020")},
		"cannot be revised up to 2020":       {set("revised_until", "2020")},
		`no release "other"`:                 {set("freeze", "parameters"), set("release", "other")},
		"did not have this model":            {set("freeze", "parameters"), set("seasonal", "false")},
		`lacks "All"`:                        {set("lock_until", "2015"), set("groups", "S,,All")},
	} {
		p := released.Clone()
		kindtest.Apply(t, p, settings...)
		if got := kindtest.LastReport(t, p).Worst().Text; !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	p := roundsProject(t, "2019")
	kindtest.Apply(t, p, set("lock_until", "2018"))
	kindtest.ApplyWorstFix(t, p, kindtest.LastReport(t, p))
	if r := kindtest.LastReport(t, p); r.Status() == report.Failed {
		t.Error(r.Worst().Text)
	}
}
