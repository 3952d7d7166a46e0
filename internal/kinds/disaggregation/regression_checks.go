package disaggregation

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind/views"
	"benchdesk/internal/words"
	"benchdesk/project/report"

	"gonum.org/v1/gonum/floats"
)

// likelihoodView is the ID of the view that draws the likelihood.
func (r *run) likelihoodView() string {
	if len(r.result.Fit.Parameters) > 1 {
		return "likelihood-map"
	}
	return "likelihood"
}

func (r *run) checkParameters() {
	fit := r.result.Fit
	r.checkBounds()
	if rho := r.spec.Rho; rho != nil && r.hasOnlyRho() && r.problem.Model.Objective != bench.FixedParameters {
		r.warn(report.OtherCause, fitPage.ID, fixRho(*rho, rhoOption.Setting("")),
			"The option rho belongs to Cholette-Dagum, so this regression has estimated its own.")
	}
	if fit.Rival != nil {
		var at []string
		for _, value := range fit.Rival.At {
			at = append(at, words.Rounded(value, 3))
		}
		drop := words.Fixed(math.Abs(fit.LogLikelihood-fit.Rival.Value), 2)
		text := fmt.Sprintf("The likelihood has a second peak at %s, only %s lower.", strings.Join(at, " "), drop)
		r.Report.Add(report.Message{Level: report.Note, View: r.likelihoodView(), Text: text})
	}
	if fit.Exact {
		r.Report.Notef("The regressors give the totals exactly, so there are no residuals to model.")
	}
}

func (r *run) checkBounds() {
	model := r.problem.Model
	warn := func(fix *report.Fix, format string, args ...any) {
		r.warn(report.ParameterAtBound, r.likelihoodView(), fix, format, args...)
	}
	for _, p := range r.result.Fit.Parameters {
		if !p.AtBound {
			continue
		}
		atBound := fmt.Sprintf("The estimate of %s is at its bound, %s.", p.Name, words.Rounded(p.Value, 4))
		switch {
		case model.Residuals == bench.IMA22:
			warn(nil, "The moving average is at the edge of the range that is searched, where it is barely invertible.")
			return
		case model.Residuals == bench.AR1 && p.Value == model.Upper:
			warn(fernandez.fix("Use Fernandez"), "%s The residuals wander like a random walk.", atBound)
		case model.Residuals == bench.AR1 && p.Value == 0:
			warn(fernandez.fix("Use Fernandez"),
				"%s That can leave steps from one %s to the next, which Fernandez avoids.", atBound, r.totalNoun())
		default:
			warn(nil, "%s", atBound)
		}
	}
}

func (r *run) checkCoefficients() {
	fit := r.result.Fit
	for i, x := range r.problem.Indicators {
		isOwn := func(c bench.Coefficient) bool { return c.Name == bench.CoefficientName(x.Name) }
		c := fit.Coefficients[slices.IndexFunc(fit.Coefficients, isOwn)]
		var fault string
		switch {
		case fit.Exact && r.isRoundingError(c, r.result.Indicators[i]):
			fault = "plays no part: the totals are met exactly without it. Denton's method would keep its movement."
		case c.PValue > views.DoubtfulP:
			fault = "is weak: its coefficient could well be zero (p = " + words.Fixed(c.PValue, 2) + ")."
		case c.Value < 0:
			fault = "has a negative coefficient, so the result falls when it rises. Is that intended?"
		default:
			continue
		}
		r.warn(report.WeakIndicator, fitPage.ID, nil, "The indicator %q %s", x.Name, fault)
	}
}

// isRoundingError reports whether an indicator's effect is lost in the digits of the result.
func (r *run) isRoundingError(c bench.Coefficient, x series.Series) bool {
	regressor, result := floats.Norm(x.Values, 1), floats.Norm(r.result.Estimate.Values, 1)
	if r.inLogs() {
		result = float64(x.Len())
		if r.problem.Model.LogIndicators {
			regressor = result
		}
	}
	return math.Abs(c.Value)*regressor <= bench.Tolerance*result
}

func checkBackcast(r *run) {
	outside := r.result.Extrapolated()
	if len(outside) > 0 && outside[0].From.Index < r.result.Totals[0].Span.From.Index {
		r.warn(report.OtherCause, estimatePage.ID, nil, "The dynamic model is not made to run backwards: "+
			"before the first total it only returns to its long-run path, and its band is too narrow.")
	}
}
