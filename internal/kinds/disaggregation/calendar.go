package disaggregation

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/stats/daily"
	"benchdesk/project/report"
)

// detailKey is that of the days behind a calendarized result. A release holds them, so that they can be locked.
const detailKey = "detail"

const daysInWeek = 7

var weekdayWeightsOption = modelSection.About("weekday_weights", "Weekday weights",
	"How much falls on each day of the week, Monday first, such as 1 1 1 1 1 0 0.")

func (s *Spec) bindWeekdayWeights(c kind.Catalog) option.Option {
	o := option.Numbers(weekdayWeightsOption, &s.WeekdayWeights, "", option.NonNegative)
	inRange := o.Check
	o.Check = func() error {
		if weights := s.WeekdayWeights; weights != nil && (len(weights) != daysInWeek || slices.Max(weights) == 0) {
			return errors.New("give seven numbers, Monday first, that are not all 0")
		}
		return inRange()
	}
	target, _ := c.Lookup(s.Target)
	byDay := target.Freq() == series.Daily || s.ResultFrequency(c) == series.Daily
	return o.Only(byDay, "It applies to figures that are spread over days.").
		When(len(s.Indicators) == 0, "The indicator gives each day its weight.").
		When(s.Criterion != additiveCriterion, "Weights need a proportional adjustment.")
}

func (s *Spec) weighsWeekdays() bool {
	return s.WeekdayWeights != nil && s.method().key == bench.DentonCholette &&
		len(s.Indicators) == 0 && s.isProportional()
}

// calendarize has a problem solved in the periods of its target, and then aggregated, where that is needed and can be
// done: its figures split the periods of the result, or their days have weights.
func (s *Spec) calendarize(p *bench.Problem) {
	detail := p.Target.Freq()
	cannotGuide := func(x bench.Named) bool { return x.Freq() < detail || daily.RhythmOf(x.Series) == daily.Weekly }
	if p.Coverage.IsZero() || p.Frequency >= detail || p.Method.IsRegression() ||
		slices.ContainsFunc(p.Indicators, cannotGuide) {
		return
	}
	if splitsPeriods(*p) || s.weighsWeekdays() && detail == series.Daily {
		p.Frequency, p.Calendar = detail, p.Frequency
	}
}

// splitsPeriods reports whether a figure starts or ends within a period of the result.
func splitsPeriods(p bench.Problem) bool {
	result := p.Frequency
	p.Frequency = p.Target.Freq()
	return slices.ContainsFunc(p.Target.Where(arith.IsKnown), func(date series.Period) bool {
		dates := p.Covered(date)
		counted, _ := p.Aggregation.Covers(dates)
		whole, _ := p.Aggregation.Covers(dates.In(result).In(p.Frequency))
		return counted != whole
	})
}

// weekdayIndicator has the weight of each day of the result.
func (s *Spec) weekdayIndicator(p *bench.Problem) bench.Named {
	target := p.Target.Trim()
	days := series.Span{From: p.Covered(target.Start).From, To: p.Covered(target.End()).To}
	if p.Calendar != 0 {
		days = days.In(p.Calendar).In(series.Daily)
	}
	weights := series.Missing(days)
	for i := range weights.Values {
		sinceSunday := int(days.From.Add(i).Date().Weekday())
		weights.Values[i] = s.WeekdayWeights[(sinceSunday+daysInWeek-1)%daysInWeek]
	}
	return bench.Named{Name: "weekday weights", Series: weights}
}

// DaysApart gives the shortest time between the figures of a daily series, and whether all others are multiples of it.
// It is 1 for any other series.
func DaysApart(s series.Series) (days int, regular bool) {
	dates := s.Where(arith.IsKnown)
	if s.Freq() != series.Daily || len(dates) < 2 {
		return 1, true
	}
	days = s.Len()
	for i, date := range dates[1:] {
		days = min(days, date.Sub(dates[i]))
	}
	return days, !slices.ContainsFunc(dates, func(date series.Period) bool { return date.Sub(dates[0])%days != 0 })
}

// askDaysCovered refuses weekly or irregular figures until it is said what they cover.
func (s *Spec) askDaysCovered(target series.Series) error {
	days, regular := DaysApart(target)
	if s.Covers != "" || days == 1 {
		return nil
	}
	var fix *report.Fix
	if AggregationOption.Of(s.Aggregation).IsStock() {
		fix = CoversOption.Fix("Each is the stock on its date", "1")
	} else if regular {
		fix = CoversOption.Fix(fmt.Sprintf("Each covers the %d days that end at its date", days), strconv.Itoa(days))
	}
	if fix != nil && s.Frequency == "" {
		fix.Settings = append(fix.Settings, frequencyOption.Setting(series.Monthly.String()))
	}
	return CoversOption.Errorf("%q has figures on some days only, so say under %q how many days each covers, or %s",
		s.Target, CoversOption.Label, sinceLast).WithFix(fix)
}

// calendarizing offers the method that can serve figures which split the periods of the result.
func (r *run) calendarizing() *report.Fix {
	if r.problem.Coverage.IsZero() || !r.problem.Method.IsRegression() {
		return nil
	}
	return proportionalDenton.fix("Use Denton, which goes through " + r.problem.Target.Freq().Noun() + "s")
}

// solvedKey is the key under which a release holds the series that a problem solves for.
func solvedKey(p bench.Problem) string {
	if p.Calendar != 0 {
		return detailKey
	}
	return estimateKey
}

// detailView shows the days, or months, from which a calendarized result was aggregated.
func (r *run) detailView() {
	noun := r.problem.Frequency.Noun()
	page := kind.Page{ID: detailKey, Group: resultGroup, Title: "By " + noun,
		Help: fmt.Sprintf("The figures are first spread over %ss, and the result is made of those.", noun)}
	r.ChartView(page, func() report.Chart {
		line := report.Line{Name: "Estimate", Series: r.result.Estimate, Role: report.Main}
		panel := report.Panel{Extrapolated: r.result.Extrapolated(), Lines: []report.Line{line, r.totalsLine()}}
		return report.Chart{Panels: []report.Panel{panel}}
	})
}
