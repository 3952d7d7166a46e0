package surveymodel

import (
	"fmt"
	"math"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/views"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

func (r *run) check() error {
	r.checkWaves()
	if QuestionStdErrors(r.Report, r.spec, r.model) {
		r.unsound = true
		r.Report.Verdict = r.latestEstimate() + " It rests on standard errors that do not fit the data." +
			r.spec.FixedSentence(r.fit.Parameters)
		return nil
	}
	if WarnIfAstray(r.Report, r.spec, r.model, r.unbenchmarked) {
		r.unsound = true
		r.Report.Verdict = "The model does not follow the survey, so its estimates must not be used." +
			r.spec.FixedSentence(r.fit.Parameters)
	} else {
		r.checkSearch()
		r.checkBounds()
		r.checkLength()
		r.checkAuxiliary()
		r.checkSpread()
		r.checkOutliers()
		r.checkSign()
		r.noteAssumptions()
	}
	return WarnIfFixedBadly(r.Ctx, r.Report, r.spec, r.fit)
}

// WarnIfAstray warns if the signal lies to one side of the first wave, whose survey errors should average zero,
// and offers the remedy for the usual cause. It reports whether the result is useless.
func WarnIfAstray(to *report.Report, s *Spec, m survey.Model, signal series.Series) bool {
	mean, astray := surveyfit.Bias(m.Waves[0], signal)
	if !astray {
		return false
	}
	useless := math.Abs(mean) > 1
	advice := "The signal may be biased"
	if useless {
		advice = "Do not use this result"
	}
	side := "below"
	if mean < 0 {
		side = "above"
	}
	message := report.Message{
		Level: report.Warning, Cause: report.NotConverged, Option: SmoothStdErrorsOption.Key, View: "signal",
		Text: fmt.Sprintf("%s: on average the smoothed signal lies %.1f standard errors %s %q.",
			advice, math.Abs(mean), side, s.Waves[0].Estimate),
		Fix: s.SmoothingFix(),
	}
	if message.Fix != nil {
		message.Text += " That happens when standard errors rise and fall with their own estimates."
	}
	to.Add(message)
	return useless
}

func (r *run) checkSearch() {
	if !r.fit.Converged {
		r.Report.Add(report.Message{
			Level: report.Warning, Cause: report.NotConverged, View: "parameters",
			Text: "The search for the parameters did not settle. Fix some of them, or choose a simpler trend.",
		})
	}
	if gap := r.fit.LogLikelihood - r.fit.OtherPeak; gap < views.IntervalDrop {
		r.Report.Notef("Other parameters fit almost as well: the likelihood has a second peak, lower by %.2f. "+
			"New data may make the estimates jump.", gap)
	}
}

func (r *run) checkBounds() {
	movement := r.fit.Value(survey.LevelSD) + r.fit.Value(survey.SlopeSD) + r.fit.Value(survey.RegressorSD)
	if movement == 0 && (r.estimated(survey.LevelSD) || r.estimated(survey.SlopeSD)) {
		r.Report.Add(report.Message{
			Level: report.Warning, Cause: report.ParameterAtBound, View: "likelihood",
			Text: "The trend is estimated as a straight line, so it will be slow to follow a real turn " +
				"and its standard deviations are probably too small. Go by the 95% intervals, which allow for that.",
		})
	}
	if r.estimated(survey.WaveAR) && math.Abs(r.fit.Value(survey.WaveAR)) == 1 {
		r.Report.Add(report.Message{
			Level: report.Warning, Cause: report.ParameterAtBound, View: "parameters", Option: WaveLagOption.Key,
			Text: "Each wave is estimated to inherit the whole survey error of the one before. " +
				"Check the order of the waves, their lag and their standard errors.",
		})
	}
}

func (r *run) checkLength() {
	const fewestYears, fewestPeriods = 4, 20
	freq := r.direct.Freq()
	surveyed := len(arith.Present(r.direct.Over(r.fit.Fitted).Values))
	if len(r.fit.Free) > 0 && surveyed < max(fewestYears*int(freq), fewestPeriods) {
		r.Report.Add(report.Message{
			Level: report.Warning, View: "likelihood",
			Text: fmt.Sprintf("Only %d %ss are too few to estimate the parameters well. "+
				"The 95%% intervals allow for that, and the standard deviations do not.", surveyed, freq.Noun()),
		})
	}
}

func (r *run) checkAuxiliary() {
	const weak = 0.3
	strongest, anyEstimated := 0.0, false
	for _, name := range []survey.Name{survey.LevelCorrelation, survey.SlopeCorrelation} {
		anyEstimated = anyEstimated || r.estimated(name)
		k := survey.Index(r.fit.Parameters, name)
		if k < 0 || r.fit.Idle(k) {
			continue
		}
		strongest = max(strongest, math.Abs(r.fit.Values[k]))
		if r.estimated(name) && r.fit.AtBound(k) {
			r.Report.Notef("The %s is estimated at %g, so the model trusts %q fully there, "+
				"and would follow it if it drifted from the survey.",
				words.LowerFirst(r.spec.ParameterLabel(name)), r.fit.Values[k], r.spec.Auxiliary)
		}
	}
	if anyEstimated && strongest < weak {
		r.Report.Add(report.Message{
			Level: report.Warning, Cause: report.WeakIndicator, View: "auxiliary", Option: AuxiliaryOption.Key,
			Text: fmt.Sprintf("The trend of %q hardly moves with the survey's (correlation at most %.2f), "+
				"so it adds little.", r.spec.Auxiliary, strongest),
			Fix: AuxiliaryOption.Fix("Leave it out", ""),
		})
	}
}

func (r *run) checkSpread() {
	const significance = 0.001
	if spread := surveyfit.SpreadOf(r.waveResiduals()...); spread.Misfits(significance) {
		r.Report.Add(SpreadMessage(spread, ""))
	}
}

// SpreadMessage warns of residuals of the wrong size. whose follows "The prediction errors".
func SpreadMessage(spread surveyfit.Spread, whose string) report.Message {
	size := "large"
	if spread.Ratio > 1 {
		size = "small"
	}
	return report.Message{
		Level: report.Warning, Cause: report.BadResiduals, View: "residuals",
		Text: fmt.Sprintf("The prediction errors%s are %s times the size that the model expects. "+
			"The standard errors, or a fixed parameter, may be too %s.", whose, words.Rounded(spread.Ratio, 2), size),
	}
}

func (r *run) checkOutliers() {
	if len(r.suggestions) == 0 {
		return
	}
	first := r.suggestions[0]
	text := fmt.Sprintf("The data suggest an outlier: %s (t = %.1f).", first.Outlier, first.T)
	if others := len(r.suggestions) - 1; others > 0 {
		text = fmt.Sprintf("The data suggest outliers: %s (t = %.1f) and %d more.", first.Outlier, first.T, others)
	}
	r.Report.Add(report.Message{
		Level: report.Warning, Cause: report.BadResiduals, View: "outliers",
		Text: text + " Add one if you know of a real shock then.",
		Fix:  addOutliers("Add the "+first.String(), first),
	})
}

func (r *run) checkSign() {
	if below := surveyfit.BelowZero(r.output(signal).smoothed.Mean, r.direct); below != nil {
		r.Report.Add(report.Message{
			Level: report.Warning, Cause: report.NegativeValues, View: "signal",
			Text: fmt.Sprintf("The signal is negative in %s, although the survey never is.", series.Describe(below)),
		})
	}
}

func (r *run) noteAssumptions() {
	if !r.spec.hasWaves() && len(r.model.Error.Coefficients) == 0 {
		r.Report.Add(report.Message{
			Level: report.Note, Option: AutocorrelationsOption.Key,
			Text: "The survey errors are taken to be independent. " +
				"If households stay in the sample, give their autocorrelations under Survey error.",
		})
	}
	if r.model.Regressor.Len() > 0 {
		r.Report.Notef("The trend is only what %q does not explain, "+
			"and any seasonal pattern of that series stays in the adjusted series.", r.spec.Regressor)
	}
	if left := len(r.spec.Outliers) - len(r.model.Outliers); left > 0 {
		r.Report.Notef("Outliers that begin outside the chosen span are left out: %d.", left)
	}
}
