package smallarea

import (
	"cmp"
	"errors"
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

// readAreas gives every area its sample and its model, from the bottom up.
func (r *run) readAreas() error {
	for _, a := range slices.Backward(r.all) {
		if err := r.readArea(a); err != nil {
			return err
		}
	}
	return r.combine(&r.top)
}

func (r *run) readArea(a *area) error {
	if a.isGroup() {
		return r.readGroup(a)
	}
	read := r.readShared
	if a.own != nil {
		read = r.readOwn
	}
	if err := read(a); err != nil {
		return err
	}
	return r.readSample(a)
}

func (r *run) readOwn(a *area) (err error) {
	if len(a.own.Model.Waves) > 1 {
		r.checkWaves(a, a.own.Model)
		a.own, err = meanOfWaves(a.own)
	}
	if err != nil {
		return ownModelsOption.Errorf("in %q, %w", a.name, err)
	}
	a.model = modelOver(a.own.Model, r.span)
	return nil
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

// sharedModel is the shared specification with an area's own outliers, applied to one pair of series.
func (r *run) sharedModel(a *area, wave surveymodel.Wave, e surveymodel.SurveyError, c kind.Catalog) (err error) {
	s := r.spec.Survey
	s.Waves, s.SurveyError = []surveymodel.Wave{wave}, e
	s.Start, s.End, s.Auxiliary = r.span.From, r.span.To, a.auxiliary
	if a.auxiliary == "" && r.spec.mayHaveAuxiliary() {
		inAuxiliary := func(o surveymodel.Outlier) bool { return o.Series == surveymodel.InAuxiliary }
		s.Outliers = slices.DeleteFunc(slices.Clone(s.Outliers), inAuxiliary)
	}
	a.model, err = surveymodel.Model(&s, c)
	if err != nil {
		return besideEstimates(err)
	}
	direct, _ := a.model.Direct()
	r.inheritOutliers(a, direct)
	if a.outliers == nil {
		return nil
	}
	s.Outliers = slices.Concat(s.Outliers, a.outliers)
	a.model, err = surveymodel.Model(&s, c)
	if err != nil {
		return areaOutliersOption.Errorf("in %q, %s", a.name, err.Error()) // Its remedy is for the shared outliers.
	}
	return nil
}

// besideEstimates moves an error from the survey model's series to the option that stands for them here.
func besideEstimates(err error) error {
	cause, ok := errors.AsType[*option.Error](err)
	if ok && (cause.Key == surveymodel.WavesOption.Key || cause.Key == surveymodel.AuxiliaryOption.Key) {
		cause.Key = estimatesOption.Key
	}
	return err
}

func (r *run) readShared(a *area) error {
	if a.lacksStdErrors() && r.spec.StdErrors != surveymodel.FromFunction {
		return r.stdErrorsLacking()
	}
	if a.waves != nil {
		return r.readPanel(a)
	}
	wave := surveymodel.Wave{Estimate: a.estimate, StdError: a.stdError}
	return r.sharedModel(a, wave, r.spec.SurveyError, r.Inputs)
}

func (r *run) stdErrorsLacking() error {
	lacking := r.where((*area).lacksStdErrors)
	fix := cmp.Or(r.offerCompanions("Add their standard errors", companion.StdError),
		surveymodel.StdErrorsOption.Fix("Use a variance function", string(surveymodel.FromFunction)))
	return estimatesOption.Errorf("there are no standard errors for %s: tick series named like %s_se, "+
		"or choose a variance function under Survey error", areaNames(lacking), lacking[0].estimate).WithFix(fix)
}

// offerCompanions is the remedy that ticks the areas' companions of one sort. It is nil if the project has none.
func (r *run) offerCompanions(label string, tags companion.Tags) *report.Fix {
	return companion.Offer(r.Project.Names(), label, estimatesOption.Key, r.listed, tags)
}

func (r *run) readSample(a *area) error {
	direct, stdError := a.model.Direct()
	a.sample = areas.Sample{Direct: direct.Values, StdError: stdError.Values, Error: a.model.Error}
	switch r.weighting {
	case areas.ByPrecision:
		if exact := stdError.Where(func(v float64) bool { return v == 0 }); exact != nil {
			return weightsOption.Errorf("%q has a standard error of zero in %s, so it would take all the weight",
				a.name, series.Describe(exact))
		}
	case areas.BySize:
		return r.readSize(a)
	}
	return nil
}

func (r *run) readSize(a *area) error {
	if a.size == "" {
		return estimatesOption.Errorf("a mean by labour force needs that of %q: tick a series named like %s_lf",
			a.name, a.stem()).WithFix(r.offerCompanions("Add their labour forces", companion.LabourForce))
	}
	size, err := r.overSpan(estimatesOption, a.size)
	if err != nil {
		return err
	}
	if bad := size.Where(func(n float64) bool { return !(n > 0) }); bad != nil {
		return estimatesOption.Errorf("the labour force %q is missing or not positive in %s",
			a.size, series.Describe(bad))
	}
	a.sample.Size = size.Values
	return nil
}

func (r *run) overSpan(from option.About, name string) (series.Series, error) {
	s := r.Series(name)
	if s.Freq() != r.freq() {
		return s, from.Errorf("%q is %s, but the areas are %s", name, s.Freq(), r.freq())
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

func (r *run) readGroup(g *area) error {
	if err := r.combine(g); err != nil {
		return err
	}
	var auxiliary series.Series
	if !slices.ContainsFunc(g.members, func(a *area) bool { return a.auxiliary == "" }) {
		g.auxiliary, auxiliary = g.name+"_aux", series.Constant(r.span, 0)
		for _, a := range g.members {
			auxiliary = auxiliary.Combine(a.model.Auxiliary, func(sum, x float64) float64 { return sum + x })
		}
	}
	surveyError := surveymodel.SurveyError{ErrorAutocorrelations: g.sample.Error.Autocorrelations}
	return r.modelOf(g, r.dated(g.sample.Direct), r.dated(g.sample.StdError), auxiliary, surveyError)
}

// modelOf gives the shared model to an area whose estimates are made here, and so are no series of the project.
func (r *run) modelOf(a *area, direct, stdError, auxiliary series.Series, e surveymodel.SurveyError) error {
	wave := surveymodel.Wave{Estimate: a.name, StdError: a.name + "_se"}
	catalog := kind.Inputs{
		{Name: wave.Estimate, Series: direct},
		{Name: wave.StdError, Series: stdError},
		{Name: a.auxiliary, Series: auxiliary},
	}
	for _, name := range e.Panels {
		catalog = append(catalog, kind.Input{Name: name, Series: r.Series(name)})
	}
	err := r.sharedModel(a, wave, e, catalog)
	a.model.Span = r.span
	return err
}

// readTotal reads the published total, if there is one.
func (r *run) readTotal() error {
	if r.spec.Total == "" {
		return nil
	}
	total, err := r.overSpan(totalOption, r.spec.Total)
	if err != nil {
		return err
	}
	if total.Trim().Len() == 0 {
		return totalOption.Errorf("%q has no value from %s", r.spec.Total, r.span)
	}
	r.published = total.Values
	return nil
}
