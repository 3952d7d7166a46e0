package smallarea

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/bench/areas"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/companion"
	"benchdesk/internal/kind/option"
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
	surveyed := slices.DeleteFunc(slices.Clone(r.all), (*area).isGroup)
	freq := r.direct(surveyed[0]).Freq()
	for _, a := range surveyed {
		if f := r.direct(a).Freq(); f != freq {
			return option.Errorf("estimates", "%q is %s, but %q is %s", a.name, f, surveyed[0].name, freq)
		}
	}
	asked := series.Span{From: r.spec.Start, To: r.spec.End}.In(freq)
	byStart := func(a, b *area) int { return r.direct(a).Start.Sub(r.direct(b).Start) }
	byEnd := func(a, b *area) int { return r.direct(a).End().Sub(r.direct(b).End()) }
	late, short := slices.MaxFunc(surveyed, byStart), slices.MinFunc(surveyed, byEnd)
	r.span = series.Span{From: r.direct(late).Start, To: r.direct(short).End()}
	if r.span.Len() == 0 {
		return option.Errorf("estimates", "%q ends in %s, before %q starts in %s", short.name, r.span.To, late.name, r.span.From)
	}
	common := r.span
	if !asked.From.IsZero() && asked.From.Sub(r.span.From) >= 0 {
		r.span.From = asked.From
	} else if byStart(slices.MinFunc(surveyed, byStart), late) < 0 {
		r.Report.Notef("The results start in %s, because %q has no earlier estimates.", r.span.From, late.name)
	}
	if !asked.To.IsZero() && asked.To.Sub(r.span.To) <= 0 {
		r.span.To = asked.To
	} else if byEnd(slices.MaxFunc(surveyed, byEnd), short) > 0 {
		r.Report.Add(report.Message{Level: report.Warning, Text: fmt.Sprintf(
			"The results end in %s, because %q has no later estimates, although other areas do.", r.span.To, short.name)})
	}
	if r.span.Len() == 0 {
		return option.Errorf("start", "no period is left between the first and the last period: the areas all have estimates from %s", common)
	}
	return nil
}

// readAreas gives every area its sample and its model, from the bottom up.
func (r *run) readAreas() error {
	for _, a := range slices.Backward(r.all) {
		var err error
		switch {
		case a.isGroup():
			err = r.readGroup(a)
		case a.own != nil:
			a.model = modelOver(a.own.Model, r.span)
		default:
			err = r.readShared(a)
		}
		if err == nil && !a.isGroup() {
			err = r.readSample(a)
		}
		if err != nil {
			return err
		}
	}
	return r.combine(&r.top)
}

// modelOver cuts a model to a span, without the outliers that then lie outside it or cannot be told from the level.
func modelOver(m survey.Model, span series.Span) survey.Model {
	m = m.Until(span.To)
	m.Span.From = span.From
	m.Outliers = slices.DeleteFunc(m.Outliers, func(o survey.Outlier) bool {
		return o.Period.Sub(span.From) < 0 || o.Period == span.From && o.Shape == survey.LevelShift
	})
	return m
}

// sharedModel is the shared specification, applied to one pair of series.
func (r *run) sharedModel(wave surveymodel.Wave, surveyError surveymodel.SurveyError, c kind.Catalog) (survey.Model, error) {
	s := r.spec.Survey
	s.Waves, s.SurveyError, s.Start, s.End = []surveymodel.Wave{wave}, surveyError, r.span.From, r.span.To
	model, err := surveymodel.Model(&s, c)
	return model, besideEstimates(err)
}

// besideEstimates moves an error from the survey model's waves to the option that stands for them here.
func besideEstimates(err error) error {
	if cause, ok := errors.AsType[*option.Error](err); ok && cause.Key == "waves" {
		cause.Key = "estimates"
	}
	return err
}

func (r *run) readShared(a *area) (err error) {
	if a.stdError == "" && r.spec.StdErrors != surveymodel.FromFunction {
		lacking := slices.DeleteFunc(slices.Clone(r.all), func(a *area) bool { return a.isGroup() || a.own != nil || a.stdError != "" })
		return &option.Error{
			Key: "estimates",
			Fix: cmp.Or(companion.Offer(r.Project.Names(), "Add their standard errors", "estimates", r.listed, companion.StdError),
				option.Fix("Use a variance function", "std_errors", string(surveymodel.FromFunction))),
			Err: fmt.Errorf("there are no standard errors for %s: tick series named like %s_se, or choose a variance function under Survey error", areaNames(lacking), lacking[0].estimate),
		}
	}
	a.model, err = r.sharedModel(surveymodel.Wave{Estimate: a.estimate, StdError: a.stdError}, r.spec.SurveyError, r.Inputs)
	return err
}

// areaNames lists the first few areas for a message.
func areaNames(list []*area) string {
	const most = 3
	text := fmt.Sprintf("%q", list[0].name)
	for i := 1; i < len(list); i++ {
		if i == most {
			return fmt.Sprintf("%s and %d more", text, len(list)-most)
		}
		text += fmt.Sprintf(", %q", list[i].name)
	}
	return text
}

func (r *run) readSample(a *area) error {
	direct, stdError := a.model.Direct()
	a.sample = areas.Sample{Direct: direct.Values, StdError: stdError.Values, Error: a.model.Error}
	if exact := stdError.Where(func(v float64) bool { return v == 0 }); exact != nil && r.weighting == areas.ByPrecision {
		return option.Errorf("weights", "%q has a standard error of zero in %s, so it would take all the weight", a.name, series.Describe(exact))
	}
	if r.weighting != areas.BySize {
		return nil
	}
	if a.size == "" {
		return &option.Error{
			Key: "estimates", Fix: companion.Offer(r.Project.Names(), "Add their labour forces", "estimates", r.listed, companion.LabourForce),
			Err: fmt.Errorf("a mean by labour force needs that of %q: tick a series named like %s_lf", a.name, a.estimate),
		}
	}
	size, err := r.overSpan("estimates", a.size)
	if err != nil {
		return err
	}
	if bad := size.Where(func(n float64) bool { return !(n > 0) }); bad != nil {
		return option.Errorf("estimates", "the labour force %q is missing or not positive in %s", a.size, series.Describe(bad))
	}
	a.sample.Size = size.Values
	return nil
}

func (r *run) overSpan(key, name string) (series.Series, error) {
	s := r.Series(name)
	if s.Freq() != r.span.From.Freq {
		return s, option.Errorf(key, "%q is %s, but the areas are %s", name, s.Freq(), r.span.From.Freq)
	}
	return s.Over(r.span), nil
}

func (r *run) combine(group *area) (err error) {
	samples := make([]areas.Sample, len(group.members))
	for i, a := range group.members {
		samples[i] = a.sample
	}
	group.sample, err = r.weighting.Combine(samples)
	return err
}

func (r *run) readGroup(g *area) (err error) {
	if err := r.combine(g); err != nil {
		return err
	}
	wave := surveymodel.Wave{Estimate: g.name, StdError: g.name + "_se"}
	catalog := kind.Inputs{{Name: wave.Estimate, Series: r.dated(g.sample.Direct)}, {Name: wave.StdError, Series: r.dated(g.sample.StdError)}}
	g.model, err = r.sharedModel(wave, surveymodel.SurveyError{ErrorAutocorrelations: g.sample.Error.Autocorrelations}, catalog)
	g.model.Span = r.span
	return err
}

func (r *run) dated(values []float64) series.Series {
	return series.Series{Start: r.span.From, Values: values}
}

// readTotal returns the published total, or nil if the areas are to meet their own.
func (r *run) readTotal() ([]float64, error) {
	if r.spec.Total == "" {
		return nil, nil
	}
	total, err := r.overSpan("total", r.spec.Total)
	if err == nil && total.Trim().Len() == 0 {
		err = option.Errorf("total", "%q has no value from %s", r.spec.Total, r.span)
	}
	return total.Values, err
}

// relativeGap is the mean distance between two series, as a share of the second.
func relativeGap(a, b []float64) float64 {
	var distance, size float64
	for t := range a {
		if gap := math.Abs(a[t] - b[t]); !math.IsNaN(gap) {
			distance, size = distance+gap, size+math.Abs(b[t])
		}
	}
	return distance / size
}
