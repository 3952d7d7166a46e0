package disaggregation_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/project"
	"benchdesk/project/report"
)

func (u *usRound) wantBasis(period string, want report.Basis) {
	u.Helper()
	if got := u.report().Series[0].Marks.At(periodNamed(u.T, period)); got != want {
		u.Errorf("%s is marked %q, want %q", period, got, want)
	}
}

func TestIncompleteLastQuarterIsNamedAndCanBeForecast(t *testing.T) {
	u := mistake(t, "ragged-quarter", 0)
	remedies := u.offered(report.Note, "2024-Q2 is incomplete and is left out: the figures of 2024-04 to 2024-05")
	if labels(remedies) != "Forecast the rest of 2024-Q2" {
		t.Fatal(labels(remedies))
	}
	u.with(remedies[0].Settings...)
	u.wantEstimate("2024-Q1", 1e-6, 2*(124+125+126), 2*(127+128+129))
	u.wantBasis("2023-Q4", "")
	u.wantBasis("2024-Q1", report.Extrapolated)
	u.wantBasis("2024-Q2", report.Forecast)
	notes := strings.Join(u.content("estimate").Notes, " ")
	if !strings.Contains(notes, "In 2024-Q2 the result rests") {
		t.Error(notes)
	}
	kindtest.BuildEveryView(t, withoutCostlyViews(u.report()))
}

func TestAGapIsFilledAndALateStartBackcast(t *testing.T) {
	late := mistake(t, "indicator-gap-or-late", 0)
	late.with(late.offered(report.Note, "The totals of 2019 to 2020 are left out")[0].Settings...)
	year := series.Span{From: periodNamed(t, "2019"), To: periodNamed(t, "2019")}
	if got := late.estimate().Total(year, series.Sum); !(math.Abs(got-824) < 1e-6) {
		t.Errorf("2019 adds up to %v", got)
	}
	late.wantBasis("2020-Q4", report.Forecast)
	late.wantBasis("2021-Q1", "")

	gap := mistake(t, "indicator-gap-or-late", 1)
	gap.with(gap.offered(report.Failure, "has no value in 2020-Q2")[0].Settings...)
	gap.wantEstimate("2020-Q1", 1, 220, 228, 236, 244)
	gap.wantBasis("2020-Q2", report.Forecast)
	gap.wantBasis("2020-Q3", "")
	spans := gap.content("estimate").Chart.Panels[0].Extrapolated
	if len(spans) != 1 || spans[0].String() != "2020-Q2" {
		t.Errorf("the chart sets apart %v", spans)
	}
}

func TestTheShorterOfTwoIndicatorsIsForecast(t *testing.T) {
	u := newUSRound(t, `"indicators": ["x", "jobs"]`)
	u.Series = append(u.Series, project.Series{Name: "jobs", Series: reference.US("us-quarterly.csv", "payrolls")})
	u.cut("jobs", "2000-Q1", "2019-Q3")
	u.with(u.offered(report.Note, `"x" goes on to 2019-Q4`)[0].Settings...)
	u.wantBasis("2019-Q4", report.Forecast)
}

// onDays has 100 plus the number of the week since 2022 on the given weekdays, up to a last day.
func onDays(t *testing.T, last string, weekdays ...time.Weekday) series.Series {
	x := series.Missing(series.Span{From: periodNamed(t, "2022-01-01"), To: periodNamed(t, last)})
	for i := range x.Values {
		if slices.Contains(weekdays, x.Start.Add(i).Date().Weekday()) {
			x.Values[i] = float64(100 + i/7)
		}
	}
	return x
}

func TestWeeklyAndWorkingDayIndicatorsAreAveraged(t *testing.T) {
	for _, weekdays := range [][]time.Weekday{{time.Saturday}, {1, 2, 3, 4, 5}} {
		u := newUSRound(t, `"method": "pro-rata", "aggregation": "sum"`)
		u.FindSeries("y").Series = series.Series{Start: periodNamed(t, "2022"), Values: []float64{1000, 1400}}
		x := onDays(t, "2024-06-07", weekdays...)
		u.FindSeries("x").Series = x
		if f := u.estimate().Freq(); f != series.Monthly {
			t.Errorf("the result is %v by default", f)
		}
		u.with(report.Setting{Key: "frequency", Text: "quarterly"})
		var sums, counts [4]float64
		for i, v := range x.Values[:365] {
			if quarter := x.Start.Add(i).First(series.Quarterly).Position() - 1; !math.IsNaN(v) {
				sums[quarter] += v
				counts[quarter]++
			}
		}
		share := 1000 / (sums[0]/counts[0] + sums[1]/counts[1] + sums[2]/counts[2] + sums[3]/counts[3])
		u.wantEstimate("2022-Q1", 1e-9, share*sums[0]/counts[0], share*sums[1]/counts[1])
		u.with(u.offered(report.Note, "so 2024-Q2 is incomplete")[0].Settings...)
		u.wantEstimate("2022-Q1", 1e-9, share*sums[0]/counts[0], share*sums[1]/counts[1])
		u.wantBasis("2024-Q2", report.Forecast)
	}
}

// partsThatMoved names the parts of the revision that are not zero, and checks that all add up to it.
func (u *usRound) partsThatMoved() string {
	u.Helper()
	columns := u.content("release-revisions").Tables[0].Columns
	rest, moved := slices.Clone(columns[3].Numbers), []string{}
	for _, part := range columns[4:] {
		if largestSize(part.Numbers) > 1e-6 {
			moved = append(moved, part.Name)
		}
		for row, v := range part.Numbers {
			rest[row] -= v
		}
	}
	// Each part, and the revision, is shown as 0 within the tolerance of the figures.
	if len(columns) < 7 || largestSize(rest) > 5*bench.Tolerance*largestSize(columns[1].Numbers) {
		u.Errorf("the %d parts miss the revision by %g", len(columns)-4, largestSize(rest))
	}
	return strings.Join(moved, "|")
}

func TestReplacingAForecastIsAPartOfTheRevision(t *testing.T) {
	whole := reference.US("us-monthly.csv", "industrial_production")
	for _, keys := range []string{`"fill": "forecast"`, `"indicators": ["ahead"]`} {
		u := newUSRound(t, `"method": "denton-cholette", "frequency": "quarterly", `+keys)
		ahead := &project.Formula{Expression: "forecast(x, 1)"}
		u.Series = append(u.Series, project.Series{Name: "ahead", Formula: ahead})
		until := func(last string, factor float64) {
			u.FindSeries("x").Series = whole.Map(times(factor))
			u.cut("x", "2000-01", last)
		}
		until("2019-05", 1)
		u.freeze("spring")
		until("2019-05", 1.25)
		if got := u.partsThatMoved(); got != "" {
			t.Errorf("%s: a rebased indicator moves %s", keys, got)
		}
		until("2019-06", 1.25)
		if got := u.partsThatMoved(); got != "Forecasts replaced" {
			t.Errorf("%s: the new month moves %s", keys, got)
		}
		until("2019-08", 1)
		u.set("x", "2019-01", times(1.01))
		if got := u.partsThatMoved(); got != "Revised indicators|Forecasts replaced" {
			t.Errorf("%s: a revised and a new month move %s", keys, got)
		}
	}
}
