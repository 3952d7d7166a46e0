package seasonal

import (
	"errors"
	"fmt"
	"math"

	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/stats/adjust"
	"benchdesk/internal/stats/calendar"
	"benchdesk/project/report"
)

// pose turns the specification into a problem.
func (r *run) pose() error {
	s, y := r.spec, r.Series(r.spec.Series)
	if !s.Start.IsZero() {
		from := s.Start.First(y.Freq())
		if from.Index > y.End().Index {
			return startOption.Errorf("%q ends in %v, before the start in %v", s.Series, y.End(), s.Start)
		}
		from.Index = max(from.Index, y.Start.Index)
		y = y.Over(series.Span{From: from}).Trim()
	}
	p := &r.problem
	p.Series, p.Transform, p.Days = y, settled(s.Transform), settled(s.Calendar)
	p.LeapYear, p.EasterDays = s.LeapYear, s.EasterDays
	p.FindOutliers, p.Critical = findOption.Of(s.FindOutliers), option.Or(s.CriticalValue, 0)
	if alwaysOption.Of(s.AlwaysAdjust) {
		p.Seasonal = new(true)
	}
	for _, o := range s.Outliers {
		p.Outliers = append(p.Outliers, adjust.Outlier{Type: outlierTypeCell.Of(o.Type), Period: o.Period})
	}
	for _, x := range s.Regressors {
		if x.Series == s.Series {
			return regressorsOption.Errorf("%q cannot be its own regressor", x.Series)
		}
		p.Regressors = append(p.Regressors, adjust.Regressor{
			Name: x.Series, Series: r.Series(x.Series), Component: regressorComponentCell.Of(x.Component),
		})
	}
	for name, value := range s.Fixed {
		switch name {
		case thetaOption.Key:
			p.Theta = &value
		case seasonalThetaOption.Key:
			p.SeasonalTheta = &value
		default:
			return fmt.Errorf("%q cannot be fixed: the parameters are %s and %s",
				name, thetaOption.Key, seasonalThetaOption.Key)
		}
	}
	return r.poseHolidays()
}

func (r *run) poseHolidays() error {
	p, name := &r.problem, r.spec.HolidayDates
	if p.Days == adjust.NoDays && r.spec.frozen() == freezeNothing {
		return nil
	}
	for _, text := range r.spec.Holidays {
		holiday, err := calendar.ParseHoliday(text)
		if err != nil {
			return holidaysOption.Wrap(err)
		}
		p.Holidays = append(p.Holidays, holiday)
	}
	if name == "" {
		return nil
	}
	dates := r.Series(name)
	if dates.Freq() != series.Daily {
		return holidayDatesOption.Errorf("%q is %v, and holidays are days: import their dates again with the "+
			"frequency daily, or use a count of them as a regressor",
			name, dates.Freq())
	}
	if other := dates.Where(func(v float64) bool { return v != 0 && v != 1 && !math.IsNaN(v) }); other != nil {
		return holidayDatesOption.Errorf("%q is neither 1, 0 nor blank on %s", name, series.Describe(other))
	}
	for _, day := range dates.Where(func(v float64) bool { return v == 1 }) {
		p.Holidays = append(p.Holidays, calendar.Once(day))
	}
	if span := p.Series.Span(); dates.Start.Year() > span.From.Year() || dates.End().Year() < span.To.Year() {
		r.Report.Add(report.Message{
			Level: report.Warning, Option: holidayDatesOption.Key,
			Text: fmt.Sprintf("The holidays in %q run from %d to %d, and the series from %d to %d. "+
				"The other years are taken to have none of them.",
				name, dates.Start.Year(), dates.End().Year(), span.From.Year(), span.To.Year()),
		})
	}
	return nil
}

// explain sets a fault beside the option that causes it, with a remedy where there is one.
func (r *run) explain(err error) error {
	fault, ok := errors.AsType[*adjust.Error](err)
	if !ok {
		return err
	}
	var explained *option.Error
	switch fault.Fault {
	case adjust.InSeries:
		return seriesOption.Errorf("%q %w", r.spec.Series, err)
	case adjust.InRegressors:
		return regressorsOption.Wrap(err)
	case adjust.InTransform:
		explained = transformOption.Errorf("%q %w", r.spec.Series, err)
		explained.Fix = transformOption.Fix("Adjust in levels", string(adjust.Levels))
	case adjust.InDays:
		explained = calendarOption.Wrap(err).WithFix(calendarOption.Fix("Choose by test", ""))
	case adjust.InLeapYear:
		explained = leapYearOption.Wrap(err).WithFix(leapYearOption.Fix("Choose by test", ""))
	case adjust.InEaster:
		explained = easterOption.Wrap(err).WithFix(easterOption.Fix("Choose by test", ""))
	default:
		explained = outliersOption.Wrap(err)
	}
	if r.spec.frozen() != freezeNothing {
		explained.Fix = chooseAfresh()
	}
	return explained
}
