// Package adjust adjusts a series seasonally, as TRAMO-SEATS does with the airline model (Gómez and Maravall 1996):
// a regression takes out calendar effects and outliers, and the canonical decomposition splits what is left.
package adjust

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/stats/airline"
	"benchdesk/internal/stats/calendar"
)

// Transform says whether the components add up or multiply.
type Transform string

// The transformations.
const (
	Levels Transform = "levels"
	Logs   Transform = "logs"
)

// Days says how the days of the week count.
type Days string

// The effects of the days of the week.
const (
	NoDays      Days = "none"
	WorkingDays Days = "working-days"
	TradingDays Days = "trading-days"
)

// Component is the part of a series to which an effect belongs.
type Component string

// Calendar effects leave the adjusted series, and the others stay in it.
const (
	Calendar  Component = "calendar"
	Trend     Component = "trend"
	Irregular Component = "irregular"
)

// OutlierType is the shape of an outlier.
type OutlierType string

// An additive outlier lasts one period, a temporary one dies away, and a level shift stays.
const (
	Additive   OutlierType = "additive"
	Temporary  OutlierType = "temporary"
	LevelShift OutlierType = "level-shift"
)

// Outlier is an event that the seasonal pattern must not take up.
type Outlier struct {
	Type   OutlierType   `json:"type,omitempty"`
	Period series.Period `json:"period,omitzero"`
}

// Regressor is a series of the user's own.
type Regressor struct {
	Name string
	series.Series
	Component Component
}

// Choices is the form of a model. Whatever is left empty is chosen by test.
type Choices struct {
	Transform  Transform
	Days       Days
	LeapYear   *bool
	EasterDays *int
	// Seasonal is false for a series that is left as it is.
	Seasonal *bool
	Outliers []Outlier
}

// Problem is a series to adjust. It has no missing value at either end.
type Problem struct {
	Series series.Series
	Choices
	Holidays   calendar.Holidays
	Regressors []Regressor
	// FindOutliers adds to the given ones those whose t-statistic exceeds Critical, or if that is 0 DefaultCritical.
	FindOutliers bool
	Critical     float64
	// Theta and SeasonalTheta are estimated if they are nil.
	Theta, SeasonalTheta *float64
}

// FewestYears is the length of the shortest series that is adjusted.
const FewestYears = 3

// DefaultCritical is TRAMO's critical value for the outliers of n periods.
func DefaultCritical(n int) float64 { return 3.3 + 0.0025*float64(max(0, min(n-50, 400))) }

// Fault says which part of a problem an error is about.
type Fault int

// The parts of a problem.
const (
	InSeries Fault = iota
	InTransform
	InDays
	InLeapYear
	InEaster
	InOutliers
	InRegressors
)

// Error is a problem that cannot be solved. Faults of the series and the transformation read on after its name.
type Error struct {
	Fault Fault
	error
}

func fault(in Fault, format string, args ...any) error {
	return &Error{in, fmt.Errorf(format, args...)}
}

var errUnidentified = &Error{InSeries, errors.New("has gaps that leave its seasonal pattern unknown")}

func (p *Problem) period() int { return int(p.Series.Freq()) }

func (p *Problem) check() error {
	const mostGaps = 120
	y, noun := p.Series, p.Series.Freq().Noun()
	if y.Freq() != series.Monthly && y.Freq() != series.Quarterly {
		return fault(InSeries, "is %v, and only months and quarters can be adjusted", y.Freq())
	}
	gaps := y.Where(math.IsNaN)
	if figures, needed := y.Len()-len(gaps), FewestYears*p.period(); figures < needed {
		return fault(InSeries, "has %d figures, and it takes %d years (%d %ss) to tell a seasonal pattern",
			figures, FewestYears, needed, noun)
	}
	if most := min(y.Len()/3, mostGaps); len(gaps) > most {
		return fault(InSeries, "lacks %d %ss (%s), and at most %d can be estimated",
			len(gaps), noun, series.Describe(gaps), most)
	}
	if huge := y.Where(func(v float64) bool { return math.Abs(v) > 1e100 }); huge != nil {
		return fault(InSeries, "is too large in %s", series.Describe(huge))
	}
	if barred := p.NotPositive(); barred != nil && p.Transform == Logs {
		return fault(InTransform, "is zero or less in %s, so it has no logarithm", series.Describe(barred))
	}
	for _, o := range p.Outliers {
		if o.Period.Freq != y.Freq() || !y.Span().Contains(o.Period) {
			return fault(InOutliers, "the outlier in %v is not in one of the series' %ss, %v", o.Period, noun, y.Span())
		}
	}
	for _, x := range p.Regressors {
		if x.Freq() != y.Freq() {
			return fault(InRegressors, "the regressor %q is %v, and the series is %v", x.Name, x.Freq(), y.Freq())
		}
		if lacking := x.Over(y.Span()).Where(math.IsNaN); lacking != nil {
			return fault(InRegressors, "the regressor %q has no value in %s", x.Name, series.Describe(lacking))
		}
	}
	return nil
}

// NotPositive lists the periods that rule out logarithms.
func (p *Problem) NotPositive() []series.Period {
	return p.Series.Where(func(v float64) bool { return v <= 0 })
}

// parameters gives the start of the search, with the fixed parameters in place.
func (p *Problem) parameters() (airline.Model, airline.Free) {
	m := airline.Customary(p.period())
	if p.Theta != nil {
		m.Theta = *p.Theta
	}
	if p.SeasonalTheta != nil {
		m.SeasonalTheta = *p.SeasonalTheta
	}
	return m, airline.Free{Theta: p.Theta == nil, SeasonalTheta: p.SeasonalTheta == nil}
}

// Until is the problem as it stood when a period was the latest.
func (p Problem) Until(last series.Period) Problem {
	p.Series = p.Series.Over(series.Span{To: last}).Trim()
	isLater := func(o Outlier) bool { return o.Period.Index > p.Series.End().Index }
	p.Outliers = slices.DeleteFunc(slices.Clone(p.Outliers), isLater)
	return p
}
