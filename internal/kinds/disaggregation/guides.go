package disaggregation

import (
	"math"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/stats/airline"
	"benchdesk/internal/stats/daily"
	"benchdesk/project/report"
)

// fill says what is done where an indicator has no figure.
type fill string

const (
	noFill       fill = "none"
	forecastFill fill = "forecast"
)

var fillOption = option.Choice(dataSection.About("fill", "Missing figures",
	"Forecast completes an indicator's last quarter, fills its gaps and backcasts a late start."),
	noFill, []option.Item{option.Labelled(noFill, "Leave out"), option.Labelled(forecastFill, "Forecast")})

func (s *Spec) fills() bool { return fillOption.Of(s.Fill) == forecastFill }

// guide is an indicator as the method takes it, with how it came to that.
type guide struct {
	bench.Named
	given  series.Series
	rhythm daily.Rhythm
	// aggregation is how its figures make up a longer period.
	aggregation series.Aggregation
	// completion is the model's work, if there was any. supplied lists the periods of Named that rest on it,
	// and resting those of the result.
	completion        airline.Completion
	supplied, resting []series.Period
}

// prepare gives the problem with its weekly indicators averaged, and with missing figures filled if that is asked.
func (s *Spec) prepare(c kind.Catalog) (bench.Problem, []guide, error) {
	p := s.Problem(c)
	if err := s.askDaysCovered(p.Target.Series); err != nil {
		return p, nil, err
	}
	guides := make([]guide, len(s.indicators())) // Weekday weights are no guide.
	for i := range guides {
		g, err := newGuide(p.Indicators[i], &p)
		if err != nil {
			return p, nil, err
		}
		guides[i] = g
	}
	wanted := wantedSpan(&p, guides)
	for i := range guides {
		if s.fills() && guides[i].given.Freq() >= p.Frequency {
			if err := guides[i].complete(wanted); err != nil {
				return p, nil, fillOption.Errorf("the indicator %q %v", guides[i].Name, err)
			}
		}
		p.Indicators[i] = guides[i].Named
	}
	return p, guides, nil
}

func newGuide(x bench.Named, p *bench.Problem) (guide, error) {
	g := guide{Named: x, given: x.Trim(), rhythm: daily.RhythmOf(x.Series), aggregation: p.Aggregation}
	switch {
	case g.rhythm == daily.EveryDay:
	case p.Frequency < series.Daily:
		if g.aggregation == series.Sum {
			g.aggregation = series.Average // A month with a fifth week is no larger for it.
		}
		g.Series = g.givenIn(p.Frequency)
	case g.rhythm == daily.WorkingDays && p.Aggregation == series.Sum:
		g.Series = g.given.Map(zeroIfMissing)
	default:
		return g, indicatorsOption.Errorf("the indicator %q has no figure for many days, "+
			"so it can guide months or quarters but not days", x.Name)
	}
	return g, nil
}

func zeroIfMissing(v float64) float64 {
	if math.IsNaN(v) {
		return 0
	}
	return v
}

// givenIn aggregates the given figures to a frequency, if theirs is higher.
func (g *guide) givenIn(f series.Frequency) series.Series {
	if g.given.Freq() <= f {
		return g.given
	}
	return daily.Aggregate(g.given, f, g.aggregation).Trim()
}

// wantedSpan runs from the first total to the last, or on to the last period in which an indicator has a whole month.
func wantedSpan(p *bench.Problem, guides []guide) series.Span {
	target := p.Target.Trim()
	first, _ := p.Aggregation.Covers(p.Covered(target.Start))
	last, _ := p.Aggregation.Covers(p.Covered(target.End()))
	span := series.Span{From: first.From, To: last.To}
	for _, g := range guides {
		if x := g.givenIn(max(series.Monthly, p.Frequency)); x.Len() > 0 {
			span.To.Index = max(span.To.Index, x.End().Last(p.Frequency).Index)
		}
	}
	if p.Calendar != 0 && p.Frequency < series.Daily {
		return span.In(p.Calendar).In(p.Frequency)
	}
	return span
}

// complete supplies what the indicator lacks of a span of the result. The model works on months where there are any,
// so that those of an incomplete quarter count.
func (g *guide) complete(wanted series.Span) (err error) {
	f := wanted.From.Freq
	known := g.givenIn(f)
	if f == series.Daily {
		known = g.Trim()
	}
	if known.Len() > 0 {
		wanted.From.Index = min(wanted.From.Index, known.Start.Index)
	}
	g.resting = known.Over(wanted).Where(math.IsNaN)
	if g.resting == nil && g.Trim().Where(math.IsNaN) == nil {
		return nil
	}
	modelled := g.givenIn(max(series.Monthly, f))
	g.completion, err = airline.Complete(modelled, wanted.In(modelled.Freq()))
	if err != nil {
		return err
	}
	g.Series, g.supplied = g.completion.Series, g.completion.Supplied
	if g.given.Freq() == series.Daily {
		// Periods that the days span are aggregated from those, and not from their months.
		g.Series, g.supplied = g.Aggregate(f, g.aggregation).Combine(known, preferSecond), g.resting
	}
	return nil
}

func preferSecond(first, second float64) float64 {
	if math.IsNaN(second) {
		return first
	}
	return second
}

func forecastMarks(periods []series.Period) (marks report.Marks) {
	for _, p := range periods {
		marks = append(marks, report.MarksOf(report.Forecast, series.Span{From: p, To: p})...)
	}
	return marks
}
