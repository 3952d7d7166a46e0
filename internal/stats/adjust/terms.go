package adjust

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/series"
	"benchdesk/internal/stats/airline"
	"benchdesk/internal/stats/calendar"
)

// The names of the calendar's coefficients.
const (
	WorkingDaysName = "working_days"
	LeapYearName    = "leap_year"
	EasterName      = "easter"
)

// TradingDayNames are those of the six contrasts with Sunday.
var TradingDayNames = []string{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday"}

// RegressorName is the name of the coefficient of a user's regressor.
func RegressorName(name string) string { return "regressor " + name }

// shape is what the program knows of a type of outlier.
type shape struct {
	OutlierType
	abbreviation string
	decay        float64
	component    Component
}

var shapes = []shape{{Additive, "AO", 0, Irregular}, {Temporary, "TC", 0.7, Irregular}, {LevelShift, "LS", 1, Trend}}

func (o Outlier) shape() shape {
	return shapes[slices.IndexFunc(shapes, func(s shape) bool { return s.OutlierType == o.Type })]
}

// Name is that of the outlier's coefficient, as other programs spell it: "LS 2020-04".
func (o Outlier) Name() string { return o.shape().abbreviation + " " + o.Period.String() }

// OutlierNamed undoes Name.
func OutlierNamed(name string) (Outlier, bool) {
	abbreviation, date, _ := strings.Cut(name, " ")
	i := slices.IndexFunc(shapes, func(s shape) bool { return s.abbreviation == abbreviation })
	period, err := series.ParsePeriod(date)
	if i < 0 || err != nil {
		return Outlier{}, false
	}
	return Outlier{shapes[i].OutlierType, period}, true
}

// Term is a regressor of the model.
type Term struct {
	Name      string
	Component Component
	// Outlier is set if it is one.
	Outlier Outlier
	// Tested is set if a test put it in the model.
	Tested bool

	source Fault
	values []float64
}

func outlierTerm(o Outlier, span series.Span) Term {
	values := airline.Pulse(span.Len(), o.Period.Sub(span.From), o.shape().decay)
	if o.Type == LevelShift {
		floats.AddConst(-1, values) // The series without it then has the latest level.
	}
	return Term{Name: o.Name(), Component: o.shape().component, Outlier: o, source: InOutliers, values: values}
}

// termMaker makes the terms of a problem over a span. Those that leave the adjusted series must not move its level,
// so they are centred over the span usual.
type termMaker struct {
	*Problem
	span, usual series.Span
	weekdays    calendar.Weekdays
}

func (p *Problem) termMaker(span, usual series.Span) termMaker {
	return termMaker{p, span, usual, calendar.Count(span, usual, p.Holidays)}
}

func (m termMaker) days(days Days) (terms []Term) {
	switch days {
	case WorkingDays:
		terms = []Term{{Name: WorkingDaysName, Component: Calendar, source: InDays, values: m.weekdays.Working()}}
	case TradingDays:
		for i, contrast := range m.weekdays.Trading() {
			terms = append(terms, Term{Name: TradingDayNames[i], Component: Calendar, source: InDays, values: contrast})
		}
	}
	return terms
}

func (m termMaker) leapYear() []Term {
	return []Term{{Name: LeapYearName, Component: Calendar, source: InLeapYear, values: calendar.LeapYear(m.span)}}
}

func (m termMaker) easter(days int) []Term {
	return []Term{{Name: EasterName, Component: Calendar, source: InEaster, values: calendar.Easter(m.span, days)}}
}

// given makes the terms that the choices settle, but for the outliers, and those of the user's regressors.
func (m termMaker) given(c Choices) []Term {
	terms := m.days(c.Days)
	if c.LeapYear != nil && *c.LeapYear {
		terms = append(terms, m.leapYear()...)
	}
	if c.EasterDays != nil && *c.EasterDays > 0 {
		terms = append(terms, m.easter(*c.EasterDays)...)
	}
	for _, regressor := range m.Regressors {
		x := regressor.Over(m.span)
		if regressor.Component == Calendar {
			calendar.Centre(x, m.usual)
		}
		name := RegressorName(regressor.Name)
		terms = append(terms, Term{Name: name, Component: regressor.Component, source: InRegressors, values: x.Values})
	}
	return terms
}

func valuesOf(terms []Term) [][]float64 {
	values := make([][]float64, len(terms))
	for i, term := range terms {
		values[i] = term.values
	}
	return values
}
