package disaggregation_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/kind/arith"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

// freeze makes a release, and takes the project through its file as a real round would.
func (u *usRound) freeze(name string) {
	u.Helper()
	results, err := new(analysis.Runner).Run(u.Context(), u.Project, analysis.Request{})
	if err == nil {
		u.Project, _, err = analysis.Freeze(u.Project, name, results)
	}
	if err != nil {
		u.Fatal(err)
	}
	file, err := u.Encode()
	if err != nil {
		u.Fatal(err)
	}
	u.Project = kindtest.Decode(u.T, string(file))
}

func largestSize(values []float64) (size float64) {
	for _, v := range arith.Present(values) {
		size = max(size, math.Abs(v))
	}
	return size
}

func TestEachCauseOfRevisionLandsInItsOwnPart(t *testing.T) {
	indicator := func(u *usRound) { u.set("x", "2016-Q2", times(1.03)) }
	benchmark := func(u *usRound) { u.FindSeries("y").Values = append(slices.Clone(u.values("y").Values), 19600) }
	model := func(u *usRound) { u.with(report.Setting{Key: "parameter", Text: "0.5"}) }
	for name, changes := range map[string][3]func(*usRound){
		"nothing": {}, "indicator": {0: indicator}, "benchmark": {1: benchmark}, "model": {2: model},
		"all": {indicator, benchmark, model},
	} {
		u := newUSRound(t, `"parameter": [0.9]`)
		u.freeze("spring")
		for _, change := range changes {
			if change != nil {
				change(u)
			}
		}
		columns := u.content("release-revisions").Tables[0].Columns
		rest := slices.Clone(columns[3].Numbers)
		for i, part := range columns[4:] {
			if moved := largestSize(part.Numbers) > 1e-8; moved != (changes[i] != nil) {
				t.Errorf("%s: the part %q reaches %g", name, part.Name, largestSize(part.Numbers))
			}
			for row, v := range part.Numbers {
				rest[row] -= v
			}
		}
		if largestSize(rest) > 1e-8 || len(columns) != 7 {
			t.Errorf("%s: the parts miss the revision by %g", name, largestSize(rest))
		}
		if warned := u.report().Worst().Cause == report.LargeRevision; warned != (name != "nothing") {
			t.Errorf("%s: %+v", name, u.report().Worst())
		}
	}
}

func TestFrozenEstimatesSurviveAMovedSpanAndARename(t *testing.T) {
	u := newUSRound(t, `"trend": true`)
	before, released := u.report(), u.estimate()
	u.freeze("spring")
	var err error
	if u.Project, err = u.RenameSeries("x", "output"); err == nil {
		u.Project, err = u.RenameAnalysis("a", "gdp")
	}
	if err != nil {
		t.Fatal(err)
	}
	u.cut("output", "2004-Q1", "2019-Q4")
	u.cut("y", "2004", "2018")

	u.with(report.Setting{Key: "freeze", Text: "parameters"})
	r := u.report()
	if r.Parameters[0].Value != before.Parameters[0].Value || r.Coefficients[2].Value == before.Coefficients[2].Value {
		t.Errorf("rho should stay and the coefficients move: %v, %v", r.Parameters, r.Coefficients)
	}
	// With the trend counted from its old origin, the years far from the new start do not move.
	u.with(report.Setting{Key: "freeze", Text: "coefficients"})
	if got := u.estimate(); math.Abs(got.At(got.End())/released.At(got.End())-1) > 1e-9 {
		t.Errorf("the last quarter went from %v to %v", released.At(got.End()), got.At(got.End()))
	}
	if part := u.content("release-revisions").Tables[0].Columns[6]; largestSize(part.Numbers) == 0 {
		t.Error("holding the coefficients is a change of specification")
	}
	u.with(report.Setting{Key: "residuals", Text: "rw"})
	if worst := u.report().Worst(); worst.Option != "freeze" {
		t.Errorf("estimates of another model were taken: %+v", worst)
	}
}

func TestLockedPeriodsKeepEveryBit(t *testing.T) {
	u := newUSRound(t, `"residuals": "rw"`)
	released := u.estimate()
	u.freeze("spring")
	u.with(report.Setting{Key: "lock_until", Text: "2016"})
	u.set("y", "2015", times(1.01))
	u.set("y", "2017", times(1.01))
	const locked = 17 * 4
	now := u.estimate()
	if !slices.Equal(now.Values[:locked], released.Values[:locked]) || now.Values[locked] == released.Values[locked] {
		t.Error("only the open years should move")
	}
	if worst := u.report().Worst(); worst.Level != report.Warning || worst.Cause != report.BrokenTotals {
		t.Errorf("the revised total of a locked year should warn: %+v", worst)
	}
	for _, part := range u.content("release-revisions").Tables[0].Columns[3:] {
		if size := largestSize(part.Numbers[:locked]); size != 0 {
			t.Errorf("%s reaches %g in the locked years", part.Name, size)
		}
	}
}

func TestASecondReleaseReproducesWhatItTookFromTheFirst(t *testing.T) {
	u := newUSRound(t, `"fiscal_start": 4`)
	u.freeze("spring")
	u.with(report.Setting{Key: "freeze", Text: "coefficients"}, report.Setting{Key: "lock_until", Text: "2015"})
	u.set("y", "2015", times(1.01))
	u.set("y", "2017", times(1.01))
	u.freeze("summer")
	for _, part := range u.content("release-revisions").Tables[0].Columns[3:] {
		if size := largestSize(part.Numbers); size > 1e-8 {
			t.Errorf("nothing has changed, but %s reaches %g", part.Name, size)
		}
	}
}

func TestLockingAFiscalYearLocksAllOfIt(t *testing.T) {
	u := newUSRound(t, `"fiscal_start": 4`)
	released, last := u.estimate(), periodNamed(t, "2017-Q1")
	u.freeze("spring")
	u.with(report.Setting{Key: "lock_until", Text: "2016"})
	u.set("y", "2016", times(1.01))
	if got := u.estimate().At(last); got != released.At(last) {
		t.Errorf("%v went from %v to %v", last, released.At(last), got)
	}
}

func TestALockDoesNotMakeFiguresMoreCertain(t *testing.T) {
	for _, keys := range []string{`"residuals": "rw"`, `"method": "denton-cholette"`, `"log": "exact"`} {
		u := newUSRound(t, keys)
		before, _ := u.report().Result("std")
		u.freeze("spring")
		u.with(report.Setting{Key: "lock_until", Text: "2016"})
		if now, _ := u.report().Result("std"); now.Len() == 0 || largestSize(arith.Minus(now, before).Values) > 1e-6 {
			t.Errorf("%s: locking alone moved the standard deviations to %v", keys, now)
		}
	}
}

func TestALockHoldsWhereTheIndicatorMayNotBeAltered(t *testing.T) {
	u := newUSRound(t, `"method": "cholette-dagum", "indicator_alterability": {"2000-Q1": 0}`)
	released := u.estimate()
	u.freeze("spring")
	u.with(report.Setting{Key: "lock_until", Text: "2016"})
	u.set("x", "2000-Q1", times(1.01))
	if got := u.estimate().Values[0]; got != released.Values[0] {
		t.Errorf("it went from %v to %v", released.Values[0], got)
	}
}

func TestAnIndicatorNamedLikeATermKeepsItsOwnCoefficient(t *testing.T) {
	u := newUSRound(t, `"trend": true`)
	released := u.estimate()
	u.freeze("spring")
	u.with(report.Setting{Key: "freeze", Text: "coefficients"})
	old := "x"
	for _, name := range []string{"trend", "constant", "output"} {
		var err error
		if u.Project, err = u.RenameSeries(old, name); err != nil {
			t.Fatal(err)
		}
		if old = name; largestSize(arith.Minus(u.estimate(), released).Values) > 1e-7 {
			t.Errorf("the name %q changed the result", name)
		}
	}
}

func (u *usRound) says(level report.Level, text string) {
	u.Helper()
	messages := u.report().Messages
	says := func(m report.Message) bool { return m.Level == level && strings.Contains(m.Text, text) }
	if !slices.ContainsFunc(messages, says) {
		u.Errorf("%q is not among %+v", text, messages)
	}
}

func TestAForecastRatioDoesNotPassToTheNextYearUnnoticed(t *testing.T) {
	u := newUSRound(t, `"method": "denton-cholette", "next_ratio": 185`)
	totals := u.values("y")
	u.cut("y", "2000", "2017")
	u.cut("x", "2000-Q1", "2018-Q4")
	u.freeze("spring")
	u.FindSeries("y").Series = totals
	u.FindSeries("x").Values = append(slices.Clone(u.values("x").Values), 103)
	u.says(report.Warning, "it was meant for 2018")
	u.cut("x", "2000-Q1", "2018-Q4")
	u.with(report.Setting{Key: "next_ratio"})
	content := u.content("release-revisions")
	if content.Notes != nil || largestSize(content.Tables[0].Columns[6].Numbers) > 1e-8 {
		t.Errorf("the new total should explain all of the revision: %v", content.Notes)
	}
}

func TestRevisionsThatCannotBeMeasuredAsUsualAreStillMentioned(t *testing.T) {
	u := newUSRound(t, `"method": "pro-rata"`)
	totals := u.values("y")
	u.FindSeries("y").Series = totals.Map(to(0))
	u.freeze("spring")
	u.FindSeries("y").Series = totals
	u.says(report.Warning, "Revised by")
	u.Analyses[0].Name = "new"
	u.says(report.Note, "does not hold this analysis")
}

func TestRunnerRepeatsOnlyWhatChanged(t *testing.T) {
	u, runner := newUSRound(t, ""), new(analysis.Runner)
	run := func() *report.Report {
		results, err := runner.Run(t.Context(), u.Project, analysis.Request{})
		if err != nil {
			t.Fatal(err)
		}
		return results[0].Report
	}
	last := run()
	if run() != last {
		t.Error("an unchanged analysis ran again")
	}
	for name, change := range map[string]func(){
		"value":   func() { u.set("x", "2010-Q1", times(1.001)) },
		"option":  func() { u.with(report.Setting{Key: "trend", Text: "true"}) },
		"release": func() { u.freeze("spring") },
	} {
		if change(); run() == last {
			t.Errorf("a stale result survived a new %s", name)
		}
		last = run()
	}
}
