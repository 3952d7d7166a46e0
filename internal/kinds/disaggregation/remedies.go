package disaggregation

import (
	"errors"

	"benchdesk/core/bench"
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
		return indicatorsOption.Wrap(err)
	case bench.BadFrequency:
		return frequencyOption.Wrap(err)
	case bench.BadParameters:
		return objectiveOption.Wrap(err)
	case bench.BadOutlier:
		return outliersOption.Wrap(err)
	case bench.BadAdjustment:
		return methodOption.Wrap(err)
	case bench.BadLock:
		return lockOption.Wrap(err)
	case bench.Swapped:
		return targetOption.Wrap(err).WithFix(r.swap())
	case bench.TooFewToEstimate:
		return targetOption.Wrap(err).WithFix(r.fixUsualParameters())
	case bench.NotProportional:
		return indicatorsOption.Wrap(err).WithFix(r.additiveForm())
	case bench.NotPositive:
		if r.problem.Method.IsRegression() {
			return logOption.Wrap(err).WithFix(logOption.Fix("Drop the logarithms", string(bench.NoLogs)))
		}
		return presetOption.Wrap(err).WithFix(r.additiveForm())
	case bench.NoConvergence:
		return logOption.Wrap(err).WithFix(logOption.Fix("Use approximate logarithms", string(bench.ApproximateLogs)))
	default:
		return targetOption.Wrap(err)
	}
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

func (r *run) additiveForm() *report.Fix {
	const label = "Use the additive form"
	if r.method.additive == nil {
		return additiveDenton.fix(label)
	}
	return &report.Fix{Label: label, Settings: r.method.additive}
}

// fixUsualParameters offers the usual choice of rho, for when it cannot be estimated.
func (r *run) fixUsualParameters() *report.Fix {
	if !r.hasOnlyRho() {
		return fernandez.fix("Use Fernandez, which has no parameter")
	}
	return fixRho(usualRho(r.problem.Frequency, 3))
}

func (r *run) hasOnlyRho() bool {
	return r.problem.Model.Residuals == bench.AR1 || r.problem.Model.Residuals == bench.RWAR1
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
