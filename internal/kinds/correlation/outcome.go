package correlation

import (
	"math"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/core/survey"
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
	// Walk has no matches and no grid if gamma's step was fixed.
	Walk      *pf.Inferred  `json:"walk,omitempty"`
	Particles *pf.Particles `json:"particles,omitempty"`
}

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
}
