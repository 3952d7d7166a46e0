package correlation

import (
	"fmt"
	"slices"
	"strconv"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// The particles are too few if their effective size falls below fewEffective, or their ancestors below fewSurvivors.
const fewEffective, fewSurvivors = 50, 10

func (r *run) judge() error {
	r.Report.Verdict = r.verdict()
	if r.overlap.Len() < r.span.Len()-1 {
		r.Report.Notef("The two series overlap only from %s. The verdict speaks of those periods.", r.overlap)
	}
	if surveymodel.QuestionStdErrors(r.Report, &r.spec.Survey, r.model.Survey) { // Other doubts are then idle.
		r.Report.Verdict += " That rests on standard errors that do not fit the data." + r.describeFixed()
		return nil
	}
	r.checkFits()
	if r.Particles != nil {
		r.checkStep()
		r.checkParticles()
	}
	signal := r.tracks[0].states[survey.SignalPart].Mean
	if surveymodel.WarnIfAstray(r.Report, &r.spec.Survey, r.model.Survey, signal) {
		r.Report.Verdict = "The model does not follow the survey, so its estimates must not be used."
	}
	r.Report.Verdict += r.describeFixed()
	return r.checkFixed()
}

// describeFixed goes on the verdict. It is empty if nothing is fixed.
func (r *run) describeFixed() string {
	text := r.spec.FixedSentence(r.model.Survey.Parameters())
	if r.Walk != nil && r.spec.fixes(pf.GammaSD) {
		text += fmt.Sprintf(" The step of gamma is fixed at %s, and the bands take it as known.",
			words.Number(r.Walk.GammaSD))
	}
	return text
}

// checkFixed tests the fixed parameters of the survey model, with a constant correlation.
func (r *run) checkFixed() error {
	isFixed := func(p survey.Parameter) bool { return r.spec.fixes(p.Name) }
	if !slices.ContainsFunc(r.model.Survey.Parameters(), isFixed) {
		return nil
	}
	fit, err := r.model.Constant(r.Ctx)
	if err != nil {
		return r.explain(err)
	}
	return surveymodel.WarnIfFixedBadly(r.Ctx, r.Report, r.spec.wholeSurvey(), fit)
}

func (r *run) warn(cause report.Cause, page kind.Page, fix *report.Fix, text string) {
	r.Report.Add(report.Message{Level: report.Warning, Cause: cause, View: page.ID, Fix: fix, Text: text})
}

func (r *run) note(page kind.Page, fix *report.Fix, text string) {
	r.Report.Add(report.Message{Level: report.Note, View: page.ID, Fix: fix, Text: text})
}

func (r *run) checkFits() {
	if rigid := r.rigidSeries(); rigid != "" {
		r.warn(report.ParameterAtBound, parametersPage, r.compareOtherPart(), fmt.Sprintf(
			"The %s SD of %s is zero, so the correlation has no effect and its estimates mean nothing.",
			r.spec.varyingPart(), rigid))
	}
	for _, fit := range append([]fitSummary{r.Constant, r.Alone}, r.Splines...) {
		if !fit.Converged {
			r.warn(report.NotConverged, parametersPage, nil, fmt.Sprintf(
				"The search for the maximum likelihood did not converge (%s): fix a parameter, or simplify the model.",
				words.LowerFirst(fit.Label)))
		}
	}
}

// compareOtherPart is nil unless both the level and the slope move.
func (r *run) compareOtherPart() *report.Fix {
	if r.model.Survey.Trend != survey.LocalLinear {
		return nil
	}
	other := VaryingSlope
	if r.spec.varyingPart() == VaryingSlope {
		other = VaryingLevel
	}
	return varyingOption.Fix(fmt.Sprintf("Compare the %ss", other), string(other))
}

func (r *run) checkParticles() {
	limit := min(fewEffective, float64(r.particles())/4)
	collapses := r.dated(r.Particles.EffectiveSize).Where(func(size float64) bool { return size < limit })
	few := r.dated(r.Particles.Survivors).Where(func(n float64) bool { return n < fewSurvivors })
	switch {
	case collapses != nil:
		r.warn(report.BadResiduals, particlesPage, r.moreParticles(), fmt.Sprintf(
			"In %s the data were so surprising that fewer than %s particles carry the weight, and the bands there "+
				"are too narrow. Enter the shock under Outliers, or end the span before it.",
			series.Describe(collapses), words.Fixed(limit, 0)))
	case few != nil && r.Walk.GammaSD > 0 && !r.spec.tempered():
		r.warn(report.OtherCause, particlesPage, r.moreParticles(), fmt.Sprintf(
			"Up to %s the smoother rests on fewer than %d paths, so its band there is too narrow.",
			few[len(few)-1], fewSurvivors))
	}
	if r.spec.tempered() {
		r.note(kind.Page{}, resamplingOption.Fix("Use plain weights", ""),
			"Tempered weights reproduce the paper. They make the path noisier, and its bands are not true 95% bands.")
	}
}

// moreParticles is nil if no more would fit.
func (r *run) moreParticles() *report.Fix {
	n := min(4*r.particles(), pf.MaxParticles)
	if n == r.particles() || r.model.CheckParticles(n) != nil {
		return nil
	}
	return particlesOption.Fix(fmt.Sprintf("Use %d particles", n), strconv.Itoa(n))
}
