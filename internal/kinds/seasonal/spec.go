// Package seasonal is the kind of analysis that adjusts a series for its seasons and the calendar.
package seasonal

import (
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kind/unadjusted"
	"benchdesk/internal/stats/adjust"
	"benchdesk/internal/stats/calendar"
)

// Kind is its entry in the list of kinds.
var Kind = kind.Kind{
	Key:             unadjusted.KindKey,
	Label:           "Seasonal adjustment",
	Help:            "Take the seasonal pattern and the effects of the calendar out of a monthly or quarterly series.",
	Page:            "seasonal.md",
	New:             func() kind.Spec { return &Spec{} },
	Run:             kind.Runs(adjustSeries),
	CoefficientName: adjust.RegressorName,
}

// Spec holds what the user chose.
type Spec struct {
	Series           string             `json:"series,omitempty"`
	Transform        adjust.Transform   `json:"transform,omitempty"`
	Calendar         adjust.Days        `json:"calendar,omitempty"`
	LeapYear         *bool              `json:"leap_year,omitempty"`
	EasterDays       *int               `json:"easter_days,omitempty"`
	Holidays         []string           `json:"holidays,omitempty"`
	HolidayDates     string             `json:"holiday_dates,omitempty"`
	Regressors       []regressor        `json:"regressors,omitempty"`
	Outliers         []adjust.Outlier   `json:"outliers,omitempty"`
	FindOutliers     *bool              `json:"find_outliers,omitempty"`
	CriticalValue    *float64           `json:"critical_value,omitempty"`
	Fixed            map[string]float64 `json:"fixed,omitempty"`
	AlwaysAdjust     *bool              `json:"always_adjust,omitempty"`
	Start            series.Period      `json:"start,omitzero"`
	KeepAnnualTotals *bool              `json:"keep_annual_totals,omitempty"`
	Parts            []string           `json:"parts,omitempty"`
	Freeze           freeze             `json:"freeze,omitempty"`
	Release          string             `json:"release,omitempty"`
}

type regressor struct {
	Series    string           `json:"series,omitempty"`
	Component adjust.Component `json:"component,omitempty"`
}

const (
	calendarSection option.Section = "Calendar"
	outlierSection  option.Section = "Outliers"
	modelSection    option.Section = "Model"
	roundSection    option.Section = "Totals and releases"

	// byTest is the choice that leaves a matter to the data.
	byTest      = "test"
	byTestLabel = "By test"
)

var (
	seriesOption = option.Top.About(unadjusted.SeriesKey, "Series to adjust",
		"A monthly or quarterly series of at least three years.")
	transformOption = option.Choice[adjust.Transform](option.Top.About("transform", "Seasonal swings",
		"Whether they grow with the level of the series, or keep their size."), byTest, []option.Item{
		option.Labelled(byTest, byTestLabel),
		option.Labelled(adjust.Logs, "Grow with the level (logs)"),
		option.Labelled(adjust.Levels, "Keep their size (levels)"),
	})
	calendarOption = option.Choice[adjust.Days](option.Top.About("calendar", "Days of the week",
		"Working days set Monday to Friday against the weekend; trading days give each day its own effect."),
		byTest, []option.Item{
			option.Labelled(byTest, byTestLabel),
			option.Labelled(adjust.NoDays, "No effect"),
			option.Labelled(adjust.WorkingDays, "Working days"),
			option.Labelled(adjust.TradingDays, "Trading days"),
		})
	totalsOption = option.Flag(option.Top.About("keep_annual_totals", "Keep annual totals",
		"Make the adjusted figures of each whole year add up to the raw ones."), false)

	leapYearOption = calendarSection.About("leap_year", "Leap year", "Allow for the 29th of February.")
	easterOption   = calendarSection.About("easter_days", "Days before Easter",
		"The number of days before Easter Sunday that differ from others; 0 for none.")
	holidaysOption = calendarSection.About("holidays", "Holidays",
		"Days that count as Sundays: 25 December, Good Friday, Easter+39, last Monday of May, 2022-06-03.")
	holidayCell        = option.Top.About("day", "Day", "")
	holidayDatesOption = calendarSection.About("holiday_dates", "Imported holidays",
		"A daily series with 1 on each holiday.")

	findOption = option.Flag(outlierSection.About("find_outliers", "Find outliers",
		"Search for unusual periods, so that they do not distort the seasonal pattern."), true)
	criticalOption = outlierSection.About("critical_value", "Critical value",
		"The t-statistic that an outlier must reach. A higher one finds fewer.")
	outliersOption = outlierSection.About("outliers", "Known outliers",
		"Events that are in the model whatever the search finds. They stay in the adjusted series.")
	outlierPeriodCell = option.Top.About("period", "Period", "")
	outlierTypeCell   = option.Choice(option.Top.About("type", "Type", ""), adjust.Additive, []option.Item{
		option.Labelled(adjust.Additive, "One-off"),
		option.Labelled(adjust.Temporary, "Temporary change"),
		option.Labelled(adjust.LevelShift, "Level shift"),
	})

	regressorsOption = modelSection.About("regressors", "Own regressors",
		"Series of the same frequency that explain part of the movement. Only calendar effects are taken out.")
	regressorSeriesCell    = option.Top.About("series", "Series", "")
	regressorComponentCell = option.Choice(option.Top.About("component", "Effect", ""), adjust.Calendar, []option.Item{
		option.Labelled(adjust.Calendar, "Calendar"),
		option.Labelled(adjust.Trend, "Trend"),
		option.Labelled(adjust.Irregular, "Irregular"),
	})
	startOption = modelSection.About("start", "Start in", "Leave out the earlier figures, as after a break.")
	thetaOption = modelSection.About("theta", "Fix θ",
		"Type a value to fix it. The nearer -1, the steadier the trend.")
	seasonalThetaOption = modelSection.About("seasonal_theta", "Fix Θ",
		"Type a value to fix it. The nearer -1, the steadier the seasonal pattern.")
	alwaysOption = option.Flag(modelSection.About("always_adjust", "Always adjust",
		"Otherwise a series in which the tests find no seasonality is left as it is."), false)

	partsOption = roundSection.About("parts", "Adjusted parts",
		"If this series is a total, tick the adjusted series of its parts to see their sum beside it.")
	freezeOption = option.Choice(roundSection.About("freeze", "Keep from the release",
		"Between annual reviews, keep the model and its outliers, or everything, with projected factors."),
		freezeNothing, []option.Item{
			option.Labelled(freezeNothing, "Nothing"),
			option.Labelled(freezeModel, "Model and outliers"),
			option.Labelled(freezeEverything, "Everything"),
		})
	releaseOption = roundSection.About("release", "Release", "The name of the release to keep from.")
)

// Kind implements kind.Spec.
func (*Spec) Kind() string { return unadjusted.KindKey }

// Options implements kind.Spec.
func (s *Spec) Options(kind.Catalog) []option.Option {
	const released, noDays = "It is kept from the release.", "The days of the week have no effect."
	afresh, estimates := s.frozen() == freezeNothing, s.frozen() != freezeEverything
	countsDays := s.Calendar != adjust.NoDays || !afresh
	easterRange := option.Between(0, calendar.LongestEaster)
	fixed := func(about option.About) option.Option {
		return option.NumberIn(about, &s.Fixed, about.Key, "estimated", option.Between(-1, 1)).When(estimates, released)
	}
	return []option.Option{
		option.Series(seriesOption, &s.Series).Require(),
		transformOption.Bind(&s.Transform).When(afresh, released),
		calendarOption.Bind(&s.Calendar).When(afresh, released),
		totalsOption.Bind(&s.KeepAnnualTotals),

		testedFlag(leapYearOption, &s.LeapYear).When(afresh, released),
		option.OptionalInteger(easterOption, &s.EasterDays, "6 or none, by test", easterRange).When(afresh, released),
		option.Rows(holidaysOption, &s.Holidays, holidayCells).When(countsDays, noDays),
		option.Series(holidayDatesOption, &s.HolidayDates).AsShared().When(countsDays, noDays),

		findOption.Bind(&s.FindOutliers).When(afresh, released),
		option.OptionalNumber(criticalOption, &s.CriticalValue, "3.3 to 4.3, by length", option.Between(2.5, 100)).
			When(afresh && findOption.Of(s.FindOutliers), "There is no search for outliers."),
		option.Rows(outliersOption, &s.Outliers, outlierCells),

		option.Rows(regressorsOption, &s.Regressors, regressorCells),
		option.Period(startOption, &s.Start, "the first period"),
		fixed(thetaOption),
		fixed(seasonalThetaOption),
		alwaysOption.Bind(&s.AlwaysAdjust).When(afresh, released),

		option.SeriesList(partsOption, &s.Parts),
		freezeOption.Bind(&s.Freeze),
		option.Text(releaseOption, &s.Release, "the latest").When(!afresh, "Nothing is kept from a release."),
	}
}

// testedFlag binds a yes or no that is left to a test while it is not set.
func testedFlag(about option.About, field **bool) option.Option {
	o := option.Flag(about, false).Bind(field)
	set := o.Set
	o.Default = byTest
	o.Set = func(text string) error {
		if text == byTest {
			text = ""
		}
		return set(text)
	}
	return o.Offering(slices.Insert(slices.Clone(o.Items), 0, option.Labelled(byTest, byTestLabel)))
}

func holidayCells(day *string) []option.Option {
	o := option.Text(holidayCell, day, "such as 25 December").Require()
	o.Check = func() error {
		_, err := calendar.ParseHoliday(*day)
		return err
	}
	return []option.Option{o}
}

func outlierCells(o *adjust.Outlier) []option.Option {
	return []option.Option{
		option.Period(outlierPeriodCell, &o.Period, "such as 2020-04").Require(),
		outlierTypeCell.Bind(&o.Type),
	}
}

func regressorCells(x *regressor) []option.Option {
	return []option.Option{
		option.Series(regressorSeriesCell, &x.Series).Require(),
		regressorComponentCell.Bind(&x.Component),
	}
}

// settled is a choice as the estimation takes it: empty if it is left to a test.
func settled[T ~string](choice T) T {
	if choice == byTest {
		return ""
	}
	return choice
}
