package bench

import (
	"fmt"
	"strings"

	"benchdesk/core/series"
)

// OutlierKind is the shape of an outlier's regressor.
type OutlierKind string

// An additive outlier is 1 in its periods, and a level shift from its period on.
const (
	Additive   OutlierKind = "additive"
	LevelShift OutlierKind = "level-shift"
)

// Outlier is a regressor for an event. A long period stands for all its subperiods.
type Outlier struct {
	Period series.Period
	Kind   OutlierKind
}

// Name is the name of the outlier's coefficient.
func (o Outlier) Name() string {
	if o.Kind == LevelShift {
		return "level shift " + o.Period.String()
	}
	return "outlier " + o.Period.String()
}

func isOutlierName(name string) bool {
	periods, found := strings.CutPrefix(name, "outlier ")
	if !found {
		periods, found = strings.CutPrefix(name, "level shift ")
	}
	if !found {
		return false
	}
	first, _, _ := strings.Cut(periods, " to ")
	_, err := series.ParsePeriod(first)
	return err == nil
}

// event is an outlier of any shape, in the periods of the result.
type event struct {
	name string
	// span is when it happens. A lasting event goes on after that.
	span    series.Span
	lasting bool
}

func (p *Problem) events() (list []event) {
	for _, o := range p.Model.Outliers {
		list = append(list, event{o.Name(), p.Subperiods(o.Period), o.Kind == LevelShift})
	}
	for _, given := range p.Model.OutlierSpans {
		span := series.Span{From: p.Subperiods(given.From).From, To: p.Subperiods(given.To).To}
		list = append(list, event{"outlier " + given.String(), span, false})
	}
	return list
}

// touches reports whether the event has an effect in any period of the span.
func (v event) touches(span series.Span) bool {
	return v.span.From.Index <= span.To.Index && (v.lasting || v.span.To.Index >= span.From.Index)
}

func (l *layout) eventRegressor(v event) (regressor, error) {
	if v.span.Len() == 0 {
		return regressor{}, refuse(BadOutlier, "the %s ends before it starts", v.name)
	}
	if v.span.From.Index > l.span.To.Index || v.span.To.Index < l.span.From.Index {
		return regressor{}, refuse(BadOutlier, "the %s lies outside the result, which runs from %v", v.name, l.span)
	}
	values := make([]float64, l.span.Len())
	for t := range values {
		if period := l.span.From.Add(t); v.touches(series.Span{From: period, To: period}) {
			values[t] = 1
		}
	}
	return regressor{v.name, values}, nil
}

// explainOutliers finds outliers that the totals cannot measure: one that is in no total, or several that are
// in the same one alone. It returns nil if there are none.
func (e *estimator) explainOutliers() error {
	alone := make([][]series.Span, len(e.sample.totals))
	for _, v := range e.events() {
		if _, known := e.Model.Known[v.name]; known {
			continue
		}
		switch holders := e.totalsTouchedBy(v); {
		case len(holders) == 0:
			return refuseAt(v.span, BadOutlier, "%q cannot be estimated: %s", v.name, e.whyInNoTotal(v.span))
		case len(holders) == 1 && !v.lasting:
			alone[holders[0]] = append(alone[holders[0]], v.span)
		}
	}
	for k, spans := range alone {
		if len(spans) < 2 {
			continue
		}
		all := spans[0]
		for _, span := range spans {
			all.From.Index = min(all.From.Index, span.From.Index)
			all.To.Index = max(all.To.Index, span.To.Index)
		}
		return refuseAt(all, BadOutlier, "the outliers of %v all lie in the total of %v, which can measure only "+
			"one effect; make them one shock, or keep one of them", all, e.periods[k])
	}
	return nil
}

// totalsTouchedBy lists the totals of the sample in which the event counts.
func (e *estimator) totalsTouchedBy(v event) (touched []int) {
	for k, total := range e.sample.totals {
		if v.touches(series.Span{From: e.span.From.Add(total.From), To: e.span.From.Add(total.To)}) {
			touched = append(touched, k)
		}
	}
	return touched
}

func (e *estimator) whyInNoTotal(span series.Span) string {
	if span.From.Index <= e.benchmarks[len(e.benchmarks)-1].Span.To.Index {
		return "it counts in none of the totals that are estimated on"
	}
	period := span.From
	if e.Coverage.IsZero() {
		period = e.targetPeriod(period)
	}
	return fmt.Sprintf("%v has no total yet. Until it has, the result follows the indicators there", period)
}
