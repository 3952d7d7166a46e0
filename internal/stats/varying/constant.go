package varying

import (
	"benchdesk/core/survey"
	"benchdesk/internal/stats/profile"
	"benchdesk/internal/stats/surveyfit"
)

// SignificantGain is the rise of a log-likelihood that one more parameter must give at the 5% level.
const SignificantGain = 1.92

// ConstantInterval is the 95% profile likelihood interval of a constant correlation.
func ConstantInterval(fit *survey.Fit, name survey.Name) (lower, upper float64) {
	f := surveyfit.Profile(fit, name)
	rhos := []float64{-1, fit.Value(name), 1}
	heights := []float64{f(rhos[:1]), fit.LogLikelihood, f(rhos[2:])}
	ends := profile.Interval(f, rhos, heights, fit.LogLikelihood-SignificantGain)
	return ends[0], ends[len(ends)-1]
}
