package disaggregation

import (
	"slices"

	"benchdesk/core/bench"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

var (
	inDifferencesOption = option.Flag(modelSection.About("in_differences", "In differences",
		"Regress the changes of the totals on those of the indicators. The constant is then a drift."), false)
	estimateRhoOption = option.Flag(modelSection.About("estimate_rho", "Estimate rho",
		"Let the residual of a total carry over into the next. Otherwise rho is 0."), false)

	twoStepOptions = optionGroup{(*Spec).bindTwoSteps, "It applies to the two steps."}
)

func (s *Spec) bindTwoSteps(kind.Catalog) []option.Option {
	return []option.Option{inDifferencesOption.Bind(&s.InDifferences), estimateRhoOption.Bind(&s.EstimateRho)}
}

func (s *Spec) inTwoSteps() bool { return s.method().key == bench.TwoStep }

// sharedByTwoSteps reports whether an option of the regressions applies to the two steps as well.
func sharedByTwoSteps(o option.Option) bool {
	return slices.Contains([]string{
		constantOption.Key, outliersOption.Key, fixedCoefficientsOption.Key,
		estimateFromOption.Key, estimateToOption.Key,
	}, o.Key)
}

// asTwoSteps keeps of a regression's model what those options set.
func (s *Spec) asTwoSteps(shared bench.Model) bench.Model {
	m := bench.Model{
		Residuals:    bench.AR1,
		Objective:    bench.FixedParameters,
		Parameters:   []float64{0},
		Logs:         bench.NoLogs,
		Constant:     shared.Constant,
		Outliers:     shared.Outliers,
		OutlierSpans: shared.OutlierSpans,
		Known:        shared.Known,
		Estimation:   shared.Estimation,
	}
	if inDifferencesOption.Of(s.InDifferences) {
		m.Residuals = bench.RWAR1
	}
	if estimateRhoOption.Of(s.EstimateRho) {
		m.Objective = bench.LeastSquares
	}
	return m
}

func withoutRho() *report.Fix { return estimateRhoOption.Fix("Leave rho at 0", "") }

func checkGrowingBackcast(r *run) {
	rho := r.result.Fit.Parameters[0].Value
	if rho != 0 && r.result.Estimate.Start.Index < r.result.Totals[0].Span.From.Index {
		r.warn(report.OtherCause, splitPage.ID, nil, "Before the first total, the two steps divide the residual "+
			"by rho (%s) for each %s back, so it grows. Check those figures.", words.Rounded(rho, 3), r.totalNoun())
	}
}
