package smallarea

import (
	"cmp"
	"fmt"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/project/report"
)

// direct is an area's direct estimates, as far as its model covers them.
func (r *run) direct(a *area) series.Series {
	if a.own == nil {
		return r.Series(a.estimate)
	}
	estimate, _ := a.own.Model.Direct()
	return estimate.Trim()
}

// chooseSpan takes the periods that every area covers, because the others have no total.
func (r *run) chooseSpan() error {
	surveyed := r.where(func(a *area) bool { return !a.isGroup() })
	freq := r.direct(surveyed[0]).Freq()
	for _, a := range surveyed {
		if f := r.direct(a).Freq(); f != freq {
			return estimatesOption.Errorf("%q is %s, but %q is %s", a.name, f, surveyed[0].name, freq)
		}
	}
	byStart := func(a, b *area) int { return r.direct(a).Start.Sub(r.direct(b).Start) }
	byEnd := func(a, b *area) int { return r.direct(a).End().Sub(r.direct(b).End()) }
	late, short := slices.MaxFunc(surveyed, byStart), slices.MinFunc(surveyed, byEnd)
	common := series.Span{From: r.direct(late).Start, To: r.direct(short).End()}
	if common.Len() == 0 {
		return estimatesOption.Errorf("%q ends in %s, before %q starts in %s",
			short.name, common.To, late.name, common.From)
	}
	r.span = common
	asked := series.Span{From: r.spec.Start, To: r.spec.End}.In(freq)
	if !asked.From.IsZero() && asked.From.Sub(common.From) >= 0 {
		r.span.From = asked.From
	} else if byStart(slices.MinFunc(surveyed, byStart), late) < 0 {
		r.Report.Notef("The results start in %s, because %q has no earlier estimates.", common.From, late.name)
	}
	if !asked.To.IsZero() && asked.To.Sub(common.To) <= 0 {
		r.span.To = asked.To
	} else if byEnd(slices.MaxFunc(surveyed, byEnd), short) > 0 {
		r.Report.Add(report.Message{
			Level: report.Warning,
			Text: fmt.Sprintf("The results end in %s, because %q has no later estimates, although other areas do.",
				common.To, short.name),
		})
	}
	if r.span.Len() == 0 {
		return surveymodel.StartOption.Errorf("no period is left between the first and the last period: "+
			"the areas all have estimates from %s", common)
	}
	return nil
}

func (r *run) checkEvents() error {
	for _, e := range r.spec.Events {
		if e.In(series.Daily).Len() == 0 {
			return eventsOption.Errorf("the event from %s to %s ends before it begins", e.From, e.To)
		}
	}
	return nil
}

// chooseTabled leaves out two years, or half of a short span, unless the user says otherwise.
func (r *run) chooseTabled() error {
	from := r.spec.TablesFrom
	if from.IsZero() {
		from = r.span.From.Add(min(2*int(r.freq()), r.span.Len()/2))
	}
	r.tabled = r.within(series.Span{From: from, To: r.span.To})
	if r.tabled.Len() == 0 {
		return tablesFromOption.Errorf("%s is after the last period, %s", from, r.span.To)
	}
	return nil
}

// chooseCompared takes the span that the user gives, or else the first event, or else the last year.
func (r *run) chooseCompared() error {
	s := r.spec
	if s.CompareFrom.IsZero() && s.CompareTo.IsZero() && len(s.Events) > 0 {
		r.compared = r.within(s.Events[0].Span)
		if r.compared.Len() > 0 {
			return nil
		}
	}
	last := cmp.Or(s.CompareTo, r.span.To).Last(r.freq())
	first := cmp.Or(s.CompareFrom, last.Add(1-int(r.freq())))
	r.compared = r.within(series.Span{From: first, To: last})
	if r.compared.Len() == 0 {
		return compareFromOption.Errorf("the span to compare has no period in the results, which run from %s", r.span)
	}
	return nil
}

// within is the part of a span that has results.
func (r *run) within(span series.Span) series.Span {
	span = span.In(r.freq())
	span.From.Index = max(span.From.Index, r.span.From.Index)
	span.To.Index = min(span.To.Index, r.span.To.Index)
	return span
}
