package correlation

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/stats/varying"
	"benchdesk/internal/words"
)

const (
	// trackingRho is the correlation below which a series explains less than a quarter of the survey's movement.
	trackingRho = 0.5
	// A change is clear below clearP, or if the particle filter's likelihood gains clearGain.
	clearP, clearGain = 0.05, 3.0
	// missedShare is the share of the spline's range below which the smoother is said to miss its movement.
	missedShare = 1.0 / 3
)

// rigidSeries names a series whose trend has no disturbance of the varying kind, or gives "".
func (r *run) rigidSeries() string {
	sd := survey.SlopeSD
	if r.model.Varying == survey.LevelCorrelation {
		sd = survey.LevelSD
	}
	values := r.Constant.Values
	if r.Splines != nil {
		values = r.spline().Values
	}
	switch {
	case values[sd] == 0:
		return "the survey"
	case values[sd.Aux()] == 0:
		return r.spec.Auxiliary
	}
	return ""
}

// particleGain is the particle filter's log-likelihood less the constant's, or NaN if there is none to compare.
func (r *run) particleGain() float64 {
	if r.Particles == nil || r.spec.tempered() {
		return math.NaN()
	}
	return r.Particles.LogLikelihood - r.Constant.LogLikelihood
}

// testsChange reports whether any estimator could have shown a change.
func (r *run) testsChange() bool {
	return r.Splines != nil || !math.IsNaN(r.particleGain()) && !r.walkIsConstant()
}

func (r *run) changed() bool { return r.constancy() < clearP || r.particleGain() > clearGain }

// smootherMisses reports whether the spline finds a clear change that the smoother hardly shows.
func (r *run) smootherMisses() bool {
	if r.Particles == nil || !(r.constancy() < clearP) {
		return false
	}
	spread := func(rho []float64) float64 { return floats.Max(rho) - floats.Min(rho) }
	return spread(r.Particles.Smoothed.Rho) < missedShare*spread(r.splinePath().rho.Values)
}

func (r *run) verdict() string {
	switch {
	case r.rigidSeries() != "":
		return fmt.Sprintf("The %s of %s never changes, so its correlation cannot be estimated.",
			r.spec.varyingPart(), r.rigidSeries())
	case !r.changed():
		return r.describeConstant()
	case r.Particles == nil || r.smootherMisses():
		return r.describeChange(r.splinePath())
	}
	return r.describeChange(r.findTrack(smoothedTrack))
}

func spell(rho float64) string { return words.Fixed(rho, 2) }

func (r *run) describeConstant() string {
	name, rho := r.spec.Auxiliary, r.constantRho()
	finding := fmt.Sprintf("the correlation of their %ss is %s", r.spec.varyingPart(), spell(rho))
	text := fmt.Sprintf("The series %s tracks the survey: %s", name, finding)
	switch {
	case math.Abs(rho) < trackingRho:
		text = fmt.Sprintf("The series %s says little about the survey: %s", name, finding)
	case r.Constant.LogLikelihood-r.Unrelated < varying.SignificantGain:
		return fmt.Sprintf("The data cannot tell whether %s tracks the survey: %s, but zero fits nearly as well.",
			name, finding)
	}
	if stdError, ok := r.Constant.StdErrors[r.model.Varying]; ok {
		text += fmt.Sprintf(" (standard error %s)", spell(stdError))
	}
	if !r.testsChange() {
		return text + ". Add the spline to test whether it has changed."
	}
	return text + ", and there is no clear sign that it has changed."
}

// describeChange tells what a correlation that has changed is now, and when it was weak. A series that moves
// against the survey tracks it too, so the correlation is taken in the direction of its mean.
func (r *run) describeChange(t *track) string {
	rho, end := t.rho.Over(r.overlap), r.overlap.To
	sign := math.Copysign(1, floats.Sum(rho.Values))
	strength := rho.Map(func(x float64) float64 { return sign * x }).Values
	date := rho.Start.Add
	at := func(i int) string { return fmt.Sprintf("%s in %s", spell(rho.Values[i]), date(i)) }

	subject := "The series " + r.spec.Auxiliary
	now := spell(rho.At(end))
	if t.hasBand() {
		lower, upper := t.band()
		now += fmt.Sprintf(" (95%% band %s to %s)", spell(lower.At(end)), spell(upper.At(end)))
		subject += t.hedge(end, sign*trackingRho)
	}
	weakest, strongest, last := floats.MinIdx(strength), floats.MaxIdx(strength), len(strength)-1
	course := fmt.Sprintf("the correlation has moved between %s and %s, and is now %s", at(weakest), at(strongest), now)
	switch {
	case strength[strongest] < trackingRho:
		return fmt.Sprintf("%s has never tracked the survey closely: %s.", subject, course)
	case strength[last] < trackingRho:
		from, _ := varying.SpellBelow(strength, trackingRho, last)
		if from == 0 {
			return fmt.Sprintf("%s does not track the survey, and has done so only briefly: "+
				"the correlation reached %s, and is now %s.", subject, at(strongest), now)
		}
		return fmt.Sprintf("%s no longer tracks the survey, and has not since about %s: "+
			"the correlation has gone from %s to %s.", subject, date(from), at(floats.MaxIdx(strength[:from])), now)
	case strength[weakest] < trackingRho:
		from, to := varying.SpellBelow(strength, trackingRho, weakest)
		return fmt.Sprintf("%s tracks the survey now, with a correlation of %s, "+
			"but did not from about %s to %s: it was %s.", subject, now, date(from), date(to), at(weakest))
	}
	return fmt.Sprintf("%s still tracks the survey: %s.", subject, course)
}

// hedge says how sure the particles are that a period's correlation lies on its side of the threshold.
func (t *track) hedge(p series.Period, threshold float64) string {
	const probable = 0.67 / 1.96 // Three in four, as a share of half the 95% band.
	distance := math.Abs(t.gamma.At(p) - math.Atanh(threshold))
	halfWidth := (t.upper.At(p) - t.lower.At(p)) / 2
	switch {
	case distance >= halfWidth:
		return ""
	case distance >= probable*halfWidth:
		return " probably"
	}
	return " perhaps"
}

// describeConstancy is the test of a change, in words.
func (r *run) describeConstancy() string {
	const better = "The spline fits clearly better than a constant correlation"
	p := r.constancy()
	switch {
	case p < 0.001:
		return better + " (p < 0.001)."
	case p < clearP:
		return better + " (p = " + words.Fixed(p, 3) + ")."
	}
	return "The spline fits no better than a constant correlation, beyond chance (p = " + words.Fixed(p, 2) + ")."
}
