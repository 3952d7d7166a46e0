package disaggregation

import (
	"errors"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// explain sets an error beside the option that can mend it, with the remedy if there is a clear one.
func (r *run) explain(err error) error {
	input, ok := errors.AsType[*bench.InputError](err)
	if !ok {
		return err
	}
	switch input.Reason {
	case bench.BadIndicator:
		return indicatorsOption.Wrap(err).WithFix(r.fillingGaps())
	case bench.BadFrequency:
		return frequencyOption.Wrap(err).WithFix(r.calendarizing())
	case bench.BadParameters:
		if r.spec.inTwoSteps() {
			return estimateRhoOption.Wrap(err).WithFix(withoutRho())
		}
		return objectiveOption.Wrap(err)
	case bench.BadOutlier:
		return outliersOption.Wrap(err).WithFix(r.mendOutliers(input.Periods))
	case bench.BadCoverage:
		return CoversOption.Wrap(err)
	case bench.BadAdjustment:
		return methodOption.Wrap(err)
	case bench.BadLock:
		return lockOption.Wrap(err)
	case bench.Swapped:
		return targetOption.Wrap(err).WithFix(r.swap())
	case bench.TooFewToEstimate:
		return targetOption.Wrap(err).WithFix(r.fixUsualParameters())
	case bench.NotProportional:
		return indicatorsOption.Wrap(err).WithFix(r.withoutRatios())
	case bench.NotPositive:
		if r.problem.Method.IsRegression() {
			return logOption.Wrap(err).WithFix(logOption.Fix("Drop the logarithms", string(bench.NoLogs)))
		}
		return presetOption.Wrap(err).WithFix(r.withoutRatios())
	case bench.NoConvergence:
		return logOption.Wrap(err).WithFix(logOption.Fix("Use approximate logarithms", string(bench.ApproximateLogs)))
	default:
		return targetOption.Wrap(err).WithFix(r.asStocks())
	}
}

// asStocks offers both kinds of stock to the method that needs one.
func (r *run) asStocks() *report.Fix {
	if r.problem.Method != bench.StockSpline || r.problem.Aggregation.IsStock() {
		return nil
	}
	return either(
		AggregationOption.Fix("They are closing stocks", string(series.Last)),
		AggregationOption.Fix("They are opening stocks", string(series.First)))
}

func (r *run) swap() *report.Fix {
	if len(r.spec.Indicators) != 1 {
		return nil
	}
	return &report.Fix{Label: "Swap them", Settings: []report.Setting{
		targetOption.Setting(r.spec.Indicators[0]),
		indicatorsOption.Setting(r.spec.Target),
		frequencyOption.Setting(""),
	}}
}

// either joins remedies to choose from. Any may be nil.
func either(fixes ...*report.Fix) (first *report.Fix) {
	for _, fix := range slices.Backward(fixes) {
		if fix != nil {
			fix.Or, first = first, fix
		}
	}
	return first
}

// ifSound returns the remedy, unless it fails or is unfit for these data.
func (r *run) ifSound(fix *report.Fix) *report.Fix {
	changed, err := kind.With(r.spec, r.Inputs, fix.Settings...)
	if err != nil {
		return nil
	}
	p := r.problemOf(changed.(*Spec))
	if result, err := bench.Disaggregate(r.Ctx, p); err != nil || isAdditive(p) && inOtherUnits(result) {
		return nil
	}
	return fix
}

// additiveForm is nil for an indicator in other units than the totals.
func (r *run) additiveForm() *report.Fix {
	const label = "Use the additive form"
	if r.method.additive == nil {
		return r.ifSound(additiveDenton.fix(label))
	}
	return r.ifSound(&report.Fix{Label: label, Settings: r.method.additive})
}

func (r *run) scalingRegression() *report.Fix {
	if len(r.spec.Indicators) == 0 {
		return nil
	}
	return r.ifSound(fernandez.fix("Use Fernandez, which estimates the indicator's scale"))
}

// withoutRatios offers what serves where a proportional method has met a zero or a change of sign.
func (r *run) withoutRatios() *report.Fix {
	var keepingZeros *report.Fix
	if r.result == nil {
		keepingZeros = r.ifSound(proportionalDenton.fix("Use proportional Denton"))
	}
	return either(keepingZeros, r.additiveForm(), r.scalingRegression())
}

// scalingMethods offers what serves an indicator in other units.
func (r *run) scalingMethods() *report.Fix {
	proportional := &report.Fix{Label: "Use the proportional form", Settings: r.method.proportional}
	if r.method.proportional == nil {
		proportional = proportionalDenton.fix(proportional.Label)
	}
	return either(r.ifSound(proportional), r.scalingRegression())
}

// mendOutliers removes the one outlier of a span, or makes one shock of its several.
func (r *run) mendOutliers(span series.Span) *report.Fix {
	if span.From.IsZero() {
		return nil
	}
	mended := *r.spec
	mended.Outliers = slices.DeleteFunc(slices.Clone(r.spec.Outliers), func(o outlier) bool {
		return span.Contains(r.problem.Subperiods(o.Period).From)
	})
	label := "Remove it for now"
	if len(mended.Outliers) < len(r.spec.Outliers)-1 {
		label = "Treat " + span.String() + " as one shock"
		mended.Outliers = append(mended.Outliers, outlier{Period: span.From, Type: bench.Additive, Until: span.To})
	}
	rows, _ := option.Find(mended.bindModel(), outliersOption.Key)
	return outliersOption.Fix(label, rows.Get())
}

// fixUsualParameters offers the usual choice of rho, for when it cannot be estimated.
func (r *run) fixUsualParameters() *report.Fix {
	if r.spec.inTwoSteps() {
		return withoutRho()
	}
	if !r.hasOnlyRho() {
		return fernandez.fix("Use Fernandez, which has no parameter")
	}
	return fixRho(usualRho(r.problem.Frequency, 3))
}

// hasOnlyRho reports whether the model's one parameter is a rho that can be typed.
func (r *run) hasOnlyRho() bool {
	residuals := r.problem.Model.Residuals
	return (residuals == bench.AR1 || residuals == bench.RWAR1) && !r.spec.inTwoSteps()
}

func fixRho(rho float64, more ...report.Setting) *report.Fix {
	return &report.Fix{Label: "Fix rho at " + words.Number(rho), Settings: append(fixedAt([]float64{rho}), more...)}
}

func fixedAt(parameters []float64) []report.Setting {
	return []report.Setting{
		objectiveOption.Setting(string(bench.FixedParameters)),
		parameterOption.Setting(option.FormatNumbers(parameters)),
		freezeOption.Setting(""),
	}
}
