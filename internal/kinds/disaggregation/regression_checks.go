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
	"gonum.org/v1/gonum/stat/distuv"
)

// likelihoodView is the ID of the view that draws the likelihood, or failing that gives it.
func (r *run) likelihoodView() string {
	if r.spec.inTwoSteps() {
		return fitPage.ID
	}
	if len(r.result.Fit.Parameters) > 1 {
		return "likelihood-map"
	}
	return "likelihood"
}

func (r *run) checkParameters() {
	fit := r.result.Fit
	r.checkBounds()
	r.checkFixed()
	if rho := r.spec.Rho; rho != nil && r.hasOnlyRho() && r.problem.Model.Objective != bench.FixedParameters {
		r.warn(report.OtherCause, fitPage.ID, fixRho(*rho, rhoOption.Setting("")),
			"The option rho belongs to Cholette-Dagum, so this regression has estimated its own.")
	}
	if fit.Rival != nil {
		drop := words.Fixed(math.Abs(fit.LogLikelihood-fit.Rival.Value), 2)
		text := fmt.Sprintf("The likelihood has a second peak at %s, only %s lower.", spell(fit.Rival.At), drop)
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
		case model.Residuals == bench.AR1 && p.Value == 0 && !r.losesToPresent(fernandez):
			warn(fernandez.fix("Use Fernandez"),
				"%s That can leave steps from one %s to the next, which Fernandez avoids.", atBound, r.totalNoun())
		default:
			warn(nil, "%s", atBound)
		}
	}
}

// checkFixed warns of fixed parameters that the totals speak against.
func (r *run) checkFixed() {
	fit, free := r.result.Fit, r.problem
	if fit.Parameters == nil || fit.Exact || free.Model.Objective != bench.FixedParameters {
		return
	}
	free.Model.Objective = bench.MaximumLikelihood
	free.Locked = series.Series{}
	if free.Model.Logs == bench.ExactLogs && len(fit.Parameters) > 1 {
		free.Model.Logs = bench.ApproximateLogs // The exact search takes seconds, and ends at much the same point.
	}
	estimated, err := bench.Disaggregate(r.Ctx, free)
	if err != nil {
		return // Too few totals to estimate them are too few to speak against them.
	}
	best := estimated.Fit.ParameterValues()
	drop := fit.Profile()(best) - fit.LogLikelihood
	if region := (distuv.ChiSquared{K: float64(len(best))}).Quantile(0.95) / 2; !(drop > region) {
		return
	}
	var names []string
	for _, p := range fit.Parameters {
		names = append(names, p.Name)
	}
	fix := &report.Fix{Label: "Estimate afresh", Settings: []report.Setting{freezeOption.Setting("")}}
	if r.spec.inTwoSteps() {
		fix.Label = estimateRhoOption.Label
		fix.Settings = append(fix.Settings, estimateRhoOption.Setting("true"))
	} else if r.spec.objective() == bench.FixedParameters {
		fix.Settings = append(fix.Settings, objectiveOption.Setting(""), parameterOption.Setting(""))
	}
	r.warn(report.ParameterAtBound, r.likelihoodView(), fix,
		"The fixed %s, %s, lies outside the likelihood's 95%% region: the totals point to %s.",
		strings.Join(names, " and "), spell(fit.ParameterValues()), spell(best))
}

func spell(parameters []float64) string {
	texts := make([]string, len(parameters))
	for i, value := range parameters {
		texts[i] = words.Rounded(value, 3)
	}
	return strings.Join(texts, " and ")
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
			"before the first total it only returns to its long-run path.")
	}
}

// checkStartingValue warns where the first closing stock, which the value before the first period reaches only through
// a power of rho, has been met by making that value huge.
func checkStartingValue(r *run) {
	first := r.result.Totals[0]
	if first.Aggregation != series.Last {
		return
	}
	lowest, highest := rangeOfTotals(r.result)
	period := r.result.Estimate.Over(first.Span).Trim().Start
	value := r.result.Estimate.At(period)
	if math.Abs(value-first.Value) > max(-lowest, highest)/2 {
		r.warn(report.NotConverged, estimatePage.ID, chowLin.fix("Use Chow-Lin"),
			"Closing stocks say too little of where the dynamic model starts: it gives %s in %v, "+
				"against a stock of %s.",
			words.Significant(value, shownDigits), period, words.Significant(first.Value, shownDigits))
	}
}
