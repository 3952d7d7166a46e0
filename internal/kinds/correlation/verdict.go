package correlation

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

const (
	// trackingRho is the correlation below which a series explains less than a quarter of the survey's movement.
	trackingRho = 0.5
	// A change is clear below clearP, or if the particle filter's likelihood gains clearGain.
	clearP, clearGain = 0.05, 3.0
	// relatedGain is the likelihood ratio test of one parameter at 5%.
	relatedGain = 1.92
	// stillShare is the share of the spline's range below which the smoother is said to miss its movement.
	stillShare = 1.0 / 3
	// looseGap is the gap of indirect inference that earns a warning.
	looseGap = 0.05
	// The particles are too few if their effective size falls below fewEffective, or their ancestors below fewSurvivors.
	fewEffective, fewSurvivors = 50, 10
)

func (r *run) judge() {
	r.Report.Verdict = r.verdict()
	if r.overlap.Len() < r.span.Len()-1 {
		r.Report.Notef("The two series overlap only from %s. The verdict speaks of those periods.", r.overlap)
	}
	r.checkFits()
	if r.spec.Infers() {
		r.checkInference()
	}
	if r.Particles != nil {
		r.checkParticles()
	}
}

// still names a series whose trend has no disturbance of the varying kind, or gives "".
func (r *run) still() string {
	sd, values := survey.SlopeSD, r.Constant.Values
	if r.model.Varying == survey.LevelCorrelation {
		sd = survey.LevelSD
	}
	if r.Splines != nil {
		values = r.Splines[r.Chosen].Values
	}
	switch {
	case values[sd] == 0:
		return "the survey"
	case values[sd.Aux()] == 0:
		return r.spec.Auxiliary
	}
	return ""
}

func (r *run) changed() bool {
	return r.constancy() < clearP || r.Particles != nil && !r.tempered() && r.Particles.LogLikelihood-r.Constant.LogLikelihood > clearGain
}

// smootherMisses reports whether the spline finds a clear change that the smoother hardly shows.
func (r *run) smootherMisses() bool {
	if r.Particles == nil || !(r.constancy() < clearP) {
		return false
	}
	spline, smoothed := r.splineGamma(r.Splines[r.Chosen]).Map(math.Tanh).Values, r.Particles.Smoothed.Rho
	return floats.Max(smoothed)-floats.Min(smoothed) < stillShare*(floats.Max(spline)-floats.Min(spline))
}

func (r *run) verdict() string {
	name, rho := r.spec.Auxiliary, r.Constant.Values[r.model.Varying]
	switch {
	case r.still() != "":
		return fmt.Sprintf("The %s of %s never changes, so its correlation cannot be estimated.", r.spec.VaryingPart(), r.still())
	case r.changed() && r.Particles != nil && !r.smootherMisses():
		return r.story(r.track(smoothedTrack))
	case r.changed():
		return r.story(&correlationTrack{rho: r.splineGamma(r.Splines[r.Chosen]).Map(math.Tanh)})
	}
	text := fmt.Sprintf("The series %s tracks the survey", name)
	if math.Abs(rho) < trackingRho {
		text = fmt.Sprintf("The series %s says little about the survey", name)
	} else if r.Constant.LogLikelihood-r.Unrelated < relatedGain {
		return fmt.Sprintf("The data cannot tell whether %s tracks the survey: the correlation of their %ss is %.2f, but zero fits nearly as well.", name, r.spec.VaryingPart(), rho)
	}
	text += fmt.Sprintf(": the correlation of their %ss is %.2f", r.spec.VaryingPart(), rho)
	if stdError, ok := r.Constant.StdErrors[r.model.Varying]; ok {
		text += fmt.Sprintf(" (standard error %.2f)", stdError)
	}
	if r.Splines == nil && (r.Particles == nil || r.tempered() || r.Walk.GammaSD == 0) {
		return text + ". Add the spline to test whether it has changed."
	}
	return text + ", and there is no clear sign that it has changed."
}

// story tells what a correlation that has changed is now, and when it was weak. A series that moves
// against the survey tracks it too, so the correlation is taken in the direction of its mean.
func (r *run) story(t *correlationTrack) string {
	rho, end := t.rho.Over(r.overlap), r.overlap.To
	sign := math.Copysign(1, floats.Sum(rho.Values))
	strength, last := rho.Map(func(x float64) float64 { return sign * x }).Values, rho.Len()-1
	date := rho.Start.Add
	at := func(i int) string { return fmt.Sprintf("%.2f in %s", rho.Values[i], date(i)) }
	now, surely := fmt.Sprintf("%.2f", rho.At(end)), ""
	if t.lower.Len() > 0 {
		now += fmt.Sprintf(" (95%% band %.2f to %.2f)", math.Tanh(t.lower.At(end)), math.Tanh(t.upper.At(end)))
		surely = t.hedge(end, sign*trackingRho)
	}
	opening := fmt.Sprintf("The series %s %s", r.spec.Auxiliary, surely)
	weakest, strongest := floats.MinIdx(strength), floats.MaxIdx(strength)
	switch {
	case strength[strongest] < trackingRho:
		return fmt.Sprintf("%shas never tracked the survey closely: the correlation has moved between %s and %s, and is now %s.", opening, at(weakest), at(strongest), now)
	case strength[last] < trackingRho:
		from, _ := weakRun(strength, last)
		if from == 0 {
			return fmt.Sprintf("%sdoes not track the survey, and has done so only briefly: the correlation reached %s, and is now %s.", opening, at(strongest), now)
		}
		return fmt.Sprintf("%sno longer tracks the survey, and has not since about %s: the correlation has gone from %s to %s.",
			opening, date(from), at(floats.MaxIdx(strength[:from])), now)
	case strength[weakest] < trackingRho:
		from, to := weakRun(strength, weakest)
		return fmt.Sprintf("%stracks the survey now, with a correlation of %s, but did not from about %s to %s: it was %s.", opening, now, date(from), date(to), at(weakest))
	}
	return fmt.Sprintf("%sstill tracks the survey: the correlation has moved between %s and %s, and is now %s.", opening, at(weakest), at(strongest), now)
}

// weakRun is the stretch around a period that falls furthest short of trackingRho in all, so that a
// brief recovery does not cut it.
func weakRun(strength []float64, around int) (from, to int) {
	reach := func(step int) int {
		end, shortfall, most := around, 0.0, 0.0
		for i := around; i >= 0 && i < len(strength); i += step {
			if shortfall += trackingRho - strength[i]; shortfall > most {
				end, most = i, shortfall
			}
		}
		return end
	}
	return reach(-1), reach(1)
}

// hedge says how sure the particles are that a period's correlation lies on its side of the threshold.
func (t *correlationTrack) hedge(p series.Period, threshold float64) string {
	const probable = 0.67 / 1.96 // Three in four, as a share of half the 95% band.
	switch distance, half := math.Abs(t.gamma.At(p)-math.Atanh(threshold)), (t.upper.At(p)-t.lower.At(p))/2; {
	case distance >= half:
		return ""
	case distance >= probable*half:
		return "probably "
	}
	return "perhaps "
}

func (r *run) warn(cause report.Cause, view string, fix *report.Fix, format string, args ...any) {
	r.Report.Add(report.Message{Level: report.Warning, Cause: cause, View: view, Fix: fix, Text: fmt.Sprintf(format, args...)})
}

func (r *run) checkFits() {
	if r.still() != "" {
		var fix *report.Fix
		if r.model.Survey.Trend == survey.LocalLinear {
			other := map[Varying]Varying{VaryingSlope: VaryingLevel, VaryingLevel: VaryingSlope}[r.spec.VaryingPart()]
			fix = option.Fix(fmt.Sprintf("Compare the %ss", other), "varying", string(other))
		}
		r.warn(report.ParameterAtBound, "parameters", fix, "The %s SD of %s is zero, so the correlation has no effect and its estimates mean nothing.", r.spec.VaryingPart(), r.still())
	}
	for _, fit := range append([]correlationFit{r.Constant, r.Alone}, r.Splines...) {
		if !fit.Converged {
			r.warn(report.NotConverged, "parameters", nil, "The search for the maximum likelihood did not converge (%s): fix a parameter, or simplify the model.", words.LowerFirst(fit.Label))
		}
	}
}

// constancyNote is the test of a change, in words.
func (r *run) constancyNote() string {
	p := r.constancy()
	switch {
	case p < 0.001:
		return "The spline fits clearly better than a constant correlation (p < 0.001)."
	case p < clearP:
		return fmt.Sprintf("The spline fits clearly better than a constant correlation (p = %.3f).", p)
	}
	return fmt.Sprintf("The spline fits no better than a constant correlation, beyond chance (p = %.2f).", p)
}

// convergence says how the search of indirect inference ended.
func (r *run) convergence() (text string, widest float64) {
	var open, held []string
	for _, m := range r.Walk.Matches {
		if m.Open() {
			open = append(open, fmt.Sprintf("the %s by %.1f%%", words.LowerFirst(r.statisticLabel(m.Name)), 100*math.Abs(m.Gap)))
			widest = max(widest, math.Abs(m.Gap))
		} else if math.Abs(m.Gap) > pf.Tolerance {
			held = append(held, words.LowerFirst(r.parameterLabel(m.Name)))
		}
	}
	if open != nil {
		return fmt.Sprintf("Indirect inference did not converge in %d rounds: at best, the simulations miss %s.", r.Walk.Rounds, strings.Join(open, ", ")), widest
	}
	text = fmt.Sprintf("Indirect inference converged in round %d: the simulations match the data to %g%%", r.Walk.Rounds, 100*pf.Tolerance)
	if held != nil {
		text += ", except where a parameter is at its bound (" + strings.Join(held, ", ") + ")"
	}
	return text + ".", 0
}

func (r *run) checkInference() {
	text, widest := r.convergence()
	usual, step := r.Walk.Grid[len(r.Walk.Grid)/2], r.Walk.Matches[len(r.Walk.Matches)-1]
	unreached := step.AtBound && step.Gap > pf.Tolerance
	switch {
	case widest == 0 && unreached:
	case widest == 0:
		r.Report.Add(report.Message{Level: report.Note, View: "inference", Text: "Indirect inference converged."})
	case widest <= looseGap:
		r.Report.Add(report.Message{Level: report.Note, View: "inference", Text: text})
	case r.spec.Inference == InferAlone:
		r.warn(report.NotConverged, "inference", r.fixStep(r.Walk.GammaSD), "%s", text)
	default:
		r.warn(report.NotConverged, "inference", option.Fix("Estimate the step alone", "inference", string(InferAlone)), "%s", text)
	}
	switch {
	case r.still() != "":
	case unreached:
		r.warn(report.ParameterAtBound, "grid", r.fixStep(usual),
			"No step of gamma makes the simulated splines swing as far as the real one, so %.3g is only the nearest. Short series, outliers or a change of volatility can cause this.", r.Walk.GammaSD)
	case r.smootherMisses():
		r.warn(report.ParameterAtBound, "grid", r.fixStep(usual),
			"The spline finds a change, but the step of gamma is estimated at %.2g, so the particles hardly move and their bands are too narrow.", r.Walk.GammaSD)
	case r.Walk.GammaSD == 0:
		r.Report.Add(report.Message{Level: report.Note, View: "grid", Fix: r.fixStep(usual),
			Text: "The step of gamma is estimated at zero: the spline swings no more than noise would make it. So the particle filter is constant and has no band."})
	}
}

func (r *run) fixStep(step float64) *report.Fix {
	text := words.Rounded(step, 2)
	return option.Fix("Fix the step at "+text, string(pf.GammaSD), text)
}

func (r *run) checkParticles() {
	var more *report.Fix
	if n := min(4*r.particles(), pf.MaxParticles); n > r.particles() && r.model.CheckParticles(n) == nil {
		more = option.Fix(fmt.Sprintf("Use %d particles", n), "particles", strconv.Itoa(n))
	}
	limit := min(fewEffective, float64(r.particles())/4)
	if collapses := r.dated(r.Particles.EffectiveSize).Where(func(size float64) bool { return size < limit }); collapses != nil {
		r.warn(report.BadResiduals, "particles", more,
			"In %s the data were so surprising that fewer than %.0f particles carry the weight, and the bands there are too narrow. Enter the shock under Outliers, or end the span before it.",
			series.Describe(collapses), limit)
	} else if few := r.dated(r.Particles.Survivors).Where(func(n float64) bool { return n < fewSurvivors }); few != nil && r.Walk.GammaSD > 0 && !r.tempered() {
		r.warn(report.OtherCause, "particles", more, "Up to %s the smoother rests on fewer than %d paths, so its band there is too narrow.", few[len(few)-1], fewSurvivors)
	}
	if r.tempered() {
		r.Report.Add(report.Message{Level: report.Note, Fix: option.Fix("Use plain weights", "resampling", ""),
			Text: "Tempered weights reproduce the paper. They make the path noisier, and its bands are not true 95% bands."})
	}
}
