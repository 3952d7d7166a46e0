package smallarea

import (
	"fmt"
	"slices"

	"benchdesk/core/survey"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/views"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/project/report"
)

// falseAlarms is the chance that each test of the residuals warns of some area although every model is right.
// The areas share it equally, so that many areas raise no more false alarms than few.
const falseAlarms = 0.005

// mostOutliers is the most that are sought in one area: a year of them.
const mostOutliers = 12

// diagnosis is what a survey model's checks find in one area.
type diagnosis struct {
	surveyfit.Predictions
	spread   surveyfit.Spread
	serial   surveyfit.Autocorrelation
	outliers []survey.Suggestion
	// doubted marks standard errors that cannot fit the data.
	doubted bool
}

func (r *run) significance() float64 { return falseAlarms / float64(len(r.all)) }

func (r *run) diagnose() error {
	r.diagnoses = make([]diagnosis, len(r.all))
	return r.eachArea(func(a *area) error {
		if err := r.diagnoseArea(a); err != nil {
			return r.explain(a, err)
		}
		return nil
	})
}

func (r *run) diagnoseArea(a *area) (err error) {
	fit, d := r.fits[a.place], &r.diagnoses[a.place]
	if a.predictions != nil {
		d.Predictions = *a.predictions
	} else {
		d.Predictions, err = surveyfit.Predict(fit)
	}
	if err != nil {
		return err
	}
	d.spread = surveyfit.SpreadOf(d.Residuals)
	x := arith.Present(d.Residuals.Values)
	d.serial = surveyfit.AutocorrelationOf(x, views.TestedLags(r.freq(), len(x)), surveyfit.ShapingParameters(fit))
	limit := max(surveyfit.OutlierLimit(d.Residuals, r.significance()), surveymodel.OutlierLimitOption.Default)
	found, err := fit.Model.SuggestOutliers(r.Ctx, fit.Values, limit, mostOutliers)
	d.outliers = slices.DeleteFunc(found, func(s survey.Suggestion) bool { return s.Auxiliary })
	return err
}

// explained reports whether a fault in an area's data already accounts for whatever else is odd in its model.
func (r *run) explained(a *area) bool {
	d := r.diagnoses[a.place]
	grave := func(s survey.Suggestion) bool { return r.isGrave(finding{a, s}) }
	if d.doubted || slices.ContainsFunc(d.outliers, grave) {
		return true
	}
	return a.isGroup() && slices.ContainsFunc(a.members, r.explained)
}

// checkStdErrors leaves out the groups, whose standard errors follow from their areas'.
func (r *run) checkStdErrors() {
	var samples []surveymodel.Sample
	for _, a := range r.where(func(a *area) bool { return !a.isGroup() }) {
		samples = append(samples, surveymodel.Sample{Name: a.name, Wave: r.wave(a), Error: a.sample.Error})
	}
	doubted := surveymodel.QuestionSamples(r.Report, &r.spec.Survey, samples)
	for _, a := range r.all {
		r.diagnoses[a.place].doubted = slices.Contains(doubted, a.name)
	}
}

func (r *run) spreadMisfits(a *area) bool {
	const sides = 2
	return r.diagnoses[a.place].spread.Misfits(r.significance() / sides)
}

func (r *run) autocorrelated(a *area) bool {
	return r.diagnoses[a.place].serial.PValue < r.significance()
}

func (r *run) checkSpreads() {
	misfits := r.where(func(a *area) bool { return !r.explained(a) && r.spreadMisfits(a) })
	if misfits == nil {
		return
	}
	first := misfits[0]
	m := surveymodel.SpreadMessage(r.diagnoses[first.place].spread, fmt.Sprintf(" of %q", first.name))
	m.View = testsView
	if len(misfits) > 1 {
		m.Text += fmt.Sprintf(" They are of the wrong size in %s too.", areaNames(misfits[1:]))
	}
	r.Report.Add(m)
}

// checkAutocorrelation warns only of what is strong: in a long series the test finds the slightest flaw of a model.
func (r *run) checkAutocorrelation() {
	const strong = 0.3
	misfits := r.where(func(a *area) bool { return !r.explained(a) && r.autocorrelated(a) })
	if misfits == nil {
		return
	}
	if !slices.ContainsFunc(misfits, func(a *area) bool { return r.diagnoses[a.place].serial.Excess > strong }) {
		text := fmt.Sprintf("The residuals are slightly autocorrelated in %s.", areaNames(misfits))
		r.Report.Add(report.Message{Level: report.Note, View: testsView, Text: text})
		return
	}
	r.Report.Add(report.Message{
		Level: report.Warning, Cause: report.BadResiduals, View: testsView,
		Text: fmt.Sprintf("The residuals are autocorrelated in %s, so the model misses part of the movement "+
			"and its standard deviations may mislead. Check the seasonal and the autocorrelations, "+
			"or give such an area a model of its own.", areaNames(misfits)),
	})
}

// checkFixed shares the chance of a false alarm among the areas too.
func (r *run) checkFixed() {
	significance := surveymodel.FixedSignificance / float64(len(r.all))
	rejecting := r.where(func(a *area) bool {
		fit := r.fits[a.place]
		return surveyfit.OutsideRegion(a.fixingLoss, len(fit.Values)-len(fit.Free), significance)
	})
	if rejecting == nil {
		return
	}
	first := rejecting[0]
	r.Report.Add(report.Message{
		Level: report.Warning, Cause: report.ParameterAtBound, View: "parameters",
		Text: fmt.Sprintf("The fixed parameters lie outside the likelihood's 95%% region in %s. In %q they lower "+
			"the log-likelihood by %.1f, so the estimates and their standard deviations may mislead.",
			areaNames(rejecting), first.name, first.fixingLoss),
		Fix: r.spec.FreeingFix(r.fits[first.place].Parameters),
	})
}
