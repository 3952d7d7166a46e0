package surveymodel

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kind/views"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// meanRatio is the mean of a over b, from the third year on if there is one, since the filter starts at the direct estimate.
func meanRatio(a, b series.Series) float64 {
	ratios := slices.DeleteFunc(a.Combine(b, func(x, y float64) float64 { return x / y }).Values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
	return stat.Mean(ratios[min(2*int(a.Freq()), len(ratios)/2):], nil)
}

// sumUp gives the latest estimate, whether its change is more than noise, and what the model gains.
func (r *run) sumUp() {
	signal, change, last := r.output(""), r.output("adjusted_change").smoothed, r.model.Span.To
	std := signal.smoothed.Std.At(last)
	verdict := fmt.Sprintf("The estimate for %s is %s, with a standard deviation of %s", last, words.ToPrecision(signal.smoothed.Mean.At(last), std), words.ToPrecision(std, std))
	if direct := r.direct.At(last); arith.IsKnown(direct) {
		verdict += fmt.Sprintf(" (the survey alone: %s, with %s).", words.ToPrecision(direct, std), words.ToPrecision(r.directStd.At(last), std))
	} else {
		verdict += "; the survey has no figure for it yet."
	}
	kind, reading := "The", "could be noise"
	if r.model.Seasonal {
		kind = "The seasonally adjusted"
	}
	if size, std := change.Mean.At(last), change.Std.At(last); arith.IsKnown(size) {
		if math.Abs(size) > arith.Z95*std {
			reading = "is more than noise"
		}
		verdict += fmt.Sprintf(" %s change of %s on the %s before %s.", kind, words.ToPrecision(size, std), last.Freq.Noun(), reading)
	}
	r.Report.Verdict = verdict
	r.Report.Figures = append(r.Report.Figures,
		report.Figure{Key: "filtered_std_ratio", Label: "Filtered SD over the survey's", Value: meanRatio(signal.filtered.Std, r.directStd)},
		report.Figure{Key: "smoothed_std_ratio", Label: "Smoothed SD over the survey's", Value: meanRatio(signal.smoothed.Std, r.directStd)})
	if signal.mse.Filtered.Len() > 0 {
		ratio := meanRatio(signal.mse.Filtered.Map(math.Sqrt), signal.filtered.Std)
		r.Report.Figures = append(r.Report.Figures, report.Figure{Key: "bootstrap_ratio", Label: "Filtered bootstrap root MSE over the SD", Value: ratio})
		r.Report.Verdict += fmt.Sprintf(" The uncertainty of the parameters changes the filtered signal's error by %+.1f%% on average.", 100*(ratio-1))
	}
}

// Strays gives the mean of a wave less its signal, in standard errors, and whether that is more than chance.
func Strays(wave survey.Wave, signal series.Series) (mean float64, astray bool) {
	scaled := arith.Present(arith.Minus(wave.Estimate, signal).Combine(wave.StdError, arith.Quotient).Values)
	mean, std := stat.MeanStdDev(scaled, nil)
	return mean, math.Abs(mean) > max(0.3, 3*std/math.Sqrt(float64(len(scaled))))
}

// WarnIfAstray warns if the signal lies to one side of the first wave, whose survey errors should average zero,
// and offers the remedy for the usual cause. It reports whether the result is useless.
func WarnIfAstray(to *report.Report, s *Spec, m survey.Model, signal series.Series) bool {
	mean, astray := Strays(m.Waves[0], signal)
	if !astray {
		return false
	}
	side, advice, useless := "below", "The signal may be biased", math.Abs(mean) > 1
	if useless {
		advice = "Do not use this result"
	}
	if mean < 0 {
		side = "above"
	}
	message := report.Message{Level: report.Warning, Cause: report.NotConverged, Option: "smooth_std_errors", View: "signal", Text: fmt.Sprintf(
		"%s: on average the smoothed signal lies %.1f standard errors %s %q.", advice, math.Abs(mean), side, s.Waves[0].Estimate)}
	if !option.Or(s.SmoothStdErrors, false) {
		message.Text += " That happens when standard errors rise and fall with their own estimates."
		message.Fix = option.Fix("Smooth the standard errors", "smooth_std_errors", "true")
	}
	to.Add(message)
	return useless
}

func (r *run) judge() {
	r.judgeWaves()
	if WarnIfAstray(r.Report, r.spec, r.model, r.output("").smoothed.Mean) {
		r.Report.Verdict = "The model does not follow the survey, so its estimates must not be used."
		return
	}
	r.judgeFit()
	r.judgeAuxiliary()
	r.judgeSpread()
	r.judgeOutliers()
	negative := func(x float64) bool { return x < 0 }
	if below := r.output("").smoothed.Mean.Where(negative); below != nil && r.direct.Where(negative) == nil {
		r.Report.Add(report.Message{Level: report.Warning, Cause: report.NegativeValues, View: "signal",
			Text: fmt.Sprintf("The signal is negative in %s, although the survey never is.", series.Describe(below))})
	}
	if len(r.model.Waves) == 1 && len(r.model.Error.Coefficients) == 0 {
		r.Report.Add(report.Message{Level: report.Note, Option: "error_autocorrelations",
			Text: "The survey errors are taken to be independent. If households stay in the sample, give their autocorrelations under Survey error."})
	}
	if r.model.Regressor.Len() > 0 {
		r.Report.Notef("The trend is only what %q does not explain, and any seasonal pattern of that series stays in the adjusted series.", r.spec.Regressor)
	}
	if left := len(r.spec.Outliers) - len(r.model.Outliers); left > 0 {
		r.Report.Notef("Outliers that begin outside the chosen span are left out: %d.", left)
	}
}

func (r *run) estimated(name survey.Name) bool {
	return slices.Contains(r.fit.Free, survey.Index(r.fit.Parameters, name))
}

func (r *run) judgeFit() {
	fit := r.fit
	if !fit.Converged {
		r.Report.Add(report.Message{Level: report.Warning, Cause: report.NotConverged, View: "parameters",
			Text: "The search for the parameters did not settle. Fix some of them, or choose a simpler trend."})
	}
	if gap := fit.LogLikelihood - fit.OtherPeak; gap < views.IntervalDrop {
		r.Report.Notef("Other parameters fit almost as well: the likelihood has a second peak, lower by %.2f. New data may make the estimates jump.", gap)
	}
	if fit.Value(survey.LevelSD)+fit.Value(survey.SlopeSD)+fit.Value(survey.RegressorSD) == 0 && (r.estimated(survey.LevelSD) || r.estimated(survey.SlopeSD)) {
		r.Report.Add(report.Message{Level: report.Warning, Cause: report.ParameterAtBound, View: "likelihood",
			Text: "The trend is estimated as a straight line, so it will be slow to follow a real turn and its standard deviations are probably too small."})
	}
	if r.estimated(survey.WaveAR) && math.Abs(fit.Value(survey.WaveAR)) == 1 {
		r.Report.Add(report.Message{Level: report.Warning, Cause: report.ParameterAtBound, View: "parameters", Option: "wave_lag",
			Text: "Each wave is estimated to inherit the whole survey error of the one before. Check the order of the waves, their lag and their standard errors."})
	}
	surveyed := len(arith.Present(r.direct.Over(fit.Fitted).Values))
	if fewest := max(4*int(r.direct.Freq()), 20); len(fit.Free) > 0 && surveyed < fewest {
		r.Report.Add(report.Message{Level: report.Warning, View: "likelihood",
			Text: fmt.Sprintf("Only %d %ss are too few to estimate the parameters well. Fix them, or add their uncertainty by a bootstrap.", surveyed, r.direct.Freq().Noun())})
	}
}

func (r *run) judgeAuxiliary() {
	const weak = 0.3
	strongest, estimated := 0.0, false
	for _, name := range []survey.Name{survey.LevelCorrelation, survey.SlopeCorrelation} {
		k := survey.Index(r.fit.Parameters, name)
		if estimated = estimated || r.estimated(name); k < 0 || r.fit.Idle(k) {
			continue
		}
		if strongest = max(strongest, math.Abs(r.fit.Values[k])); r.estimated(name) && r.fit.AtBound(k) {
			r.Report.Notef("The %s is estimated at %g, so the model trusts %q fully there, and would follow it if it drifted from the survey.",
				words.LowerFirst(r.spec.ParameterLabel(name)), r.fit.Values[k], r.spec.Auxiliary)
		}
	}
	if estimated && strongest < weak {
		r.Report.Add(report.Message{Level: report.Warning, Cause: report.WeakIndicator, View: "auxiliary", Option: "auxiliary",
			Text: fmt.Sprintf("The trend of %q hardly moves with the survey's (correlation at most %.2f), so it adds little.", r.spec.Auxiliary, strongest),
			Fix:  option.Fix("Leave it out", "auxiliary", "")})
	}
}

// judgeSpread catches standard errors in the wrong unit, which no estimated variance can make up for if they are too large.
func (r *run) judgeSpread() {
	x := arith.Present(slices.Concat(r.waveResiduals()...))
	if len(x) < views.FewestResiduals {
		return
	}
	squares, law := floats.Dot(x, x), distuv.ChiSquared{K: float64(len(x))}
	spread := math.Sqrt(squares / law.K)
	if min(law.CDF(squares), law.Survival(squares)) > 0.001 || spread > 0.8 && spread < 1.25 {
		return
	}
	size := "large"
	if spread > 1 {
		size = "small"
	}
	r.Report.Add(report.Message{Level: report.Warning, Cause: report.BadResiduals, View: "residuals", Text: fmt.Sprintf(
		"The prediction errors are %s times the size that the model expects. The standard errors, or a fixed parameter, may be too %s.", words.Rounded(spread, 2), size)})
}

func (r *run) waveResiduals() [][]float64 {
	var values [][]float64
	for _, s := range r.residuals[:len(r.model.Waves)] {
		values = append(values, s.Values)
	}
	return values
}

func (r *run) judgeOutliers() {
	if len(r.suggestions) == 0 {
		return
	}
	first := r.suggestions[0]
	text := fmt.Sprintf("The data suggest an outlier: %s (t = %.1f).", first.Outlier, first.T)
	if others := len(r.suggestions) - 1; others > 0 {
		text = fmt.Sprintf("The data suggest outliers: %s (t = %.1f) and %d more.", first.Outlier, first.T, others)
	}
	r.Report.Add(report.Message{Level: report.Warning, Cause: report.BadResiduals, View: "outliers",
		Text: text + " Add one if you know of a real shock then.", Fix: addOutliers("Add the "+first.String(), first)})
}

func addOutliers(label string, suggestions ...survey.Suggestion) *report.Fix {
	var added Spec
	for _, s := range suggestions {
		o := Outlier{Type: s.Shape, Period: s.Period}
		if s.Auxiliary {
			o.Series = InAuxiliary
		}
		added.Outliers = append(added.Outliers, o)
	}
	return &report.Fix{Label: label, Settings: []report.Setting{{Key: "outliers", Text: surveyOptionText(&added, "outliers"), Append: true}}}
}

// surveyOptionText spells one option's value as a setting needs it.
func surveyOptionText(s *Spec, key string) string {
	o, _ := option.Find(s.ModelOptions(), key)
	return o.Get()
}

func upperFirst(text string) string { return strings.TrimSuffix(words.Sentence(text), ".") }
