package correlation

import (
	"math"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/stats/varying"
)

// outcome is all that is estimated. The project keeps it, so its JSON form must stay readable.
type outcome struct {
	Constant fitSummary `json:"constant"`
	// Unrelated is the log-likelihood with the correlation fixed at zero.
	Unrelated float64 `json:"unrelated"`
	// Alone is the model without the auxiliary series.
	Alone   fitSummary   `json:"alone"`
	Splines []fitSummary `json:"splines,omitempty"`
	Chosen  int          `json:"chosen,omitempty"`
	// Walk has matches and a grid only after indirect inference. After averaging, its step is the mean of Steps.
	Walk      *pf.Inferred   `json:"walk,omitempty"`
	Particles *pf.Particles  `json:"particles,omitempty"`
	Steps     []varying.Step `json:"steps,omitempty"`
}

// averaged and inferred say how the step was found. The specification cannot: release 0.1.0 kept runs of indirect
// inference for the options that now ask for averaging.
func (o *outcome) averaged() bool { return len(o.Steps) > 0 }

func (o *outcome) inferred() bool { return o.Walk != nil && len(o.Walk.Matches) > 0 }

// fitSummary is a fit by maximum likelihood.
type fitSummary struct {
	Label         string    `json:"label"`
	Values        pf.Values `json:"values"`
	StdErrors     pf.Values `json:"std_errors,omitempty"`
	LogLikelihood float64   `json:"loglik"`
	AIC           float64   `json:"aic"`
	BIC           float64   `json:"bic"`
	Converged     bool      `json:"converged"`
	Knots         []int     `json:"knots,omitempty"`
	Phi           []float64 `json:"phi,omitempty"`
}

func summariseFit(label string, fit *survey.Fit) fitSummary {
	f := fitSummary{Label: label, Values: pf.ValuesOf(fit), LogLikelihood: fit.LogLikelihood, Converged: fit.Converged}
	f.AIC, f.BIC = pf.Criteria(fit)
	return f
}

// spline is the one that the criterion chose. There must be one.
func (o *outcome) spline() fitSummary { return o.Splines[o.Chosen] }

// shorten drops digits far below the particles' sampling error, which would only swell the project file.
func shorten(p *pf.Particles) {
	round := func(values series.Values, scale float64) {
		for i, x := range values {
			values[i] = math.Round(x*scale) / scale
		}
	}
	for _, path := range []pf.Path{p.Filtered, p.Smoothed} {
		for _, values := range []series.Values{path.Rho, path.Gamma, path.Lower, path.Upper} {
			round(values, 1e4)
		}
	}
	round(p.EffectiveSize, 10)
	round(p.Survivors, 1)
}
