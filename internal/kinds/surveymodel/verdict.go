package surveymodel

import (
	"fmt"
	"math"

	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/internal/words"
)

// sumUp gives the latest estimate, whether its change is more than noise, and what the model gains.
func (r *run) sumUp() error {
	change, err := r.latestChange()
	if err != nil {
		return err
	}
	r.Report.Verdict = r.latestEstimate() + change + r.spec.FixedSentence(r.fit.Parameters)
	o := r.output(signal)
	r.addFigure("filtered_std_ratio", "Filtered SD over the survey's", surveyfit.MeanRatio(o.filtered.Std, r.directStd))
	r.addFigure("smoothed_std_ratio", "Smoothed SD over the survey's", surveyfit.MeanRatio(o.smoothed.Std, r.directStd))
	if o.mse.Filtered.Len() > 0 {
		ratio := surveyfit.MeanRatio(o.mse.Filtered.Map(math.Sqrt), o.filtered.Std)
		r.addFigure("bootstrap_ratio", "Filtered bootstrap root MSE over the SD", ratio)
		r.Report.Verdict += fmt.Sprintf(
			" The uncertainty of the parameters changes the filtered signal's error by %+.1f%% on average.",
			100*(ratio-1))
	}
	return nil
}

func (r *run) latestEstimate() string {
	estimate, last := r.output(signal).smoothed, r.model.Span.To
	std := estimate.Std.At(last)
	spell := func(x float64) string { return words.ToPrecision(x, std) }
	text := fmt.Sprintf("The estimate for %s is %s, with a standard deviation of %s",
		last, spell(estimate.Mean.At(last)), spell(std))
	direct := r.direct.At(last)
	if !arith.IsKnown(direct) {
		return text + "; the survey has no figure for it yet."
	}
	return text + fmt.Sprintf(" (the survey alone: %s, with %s).", spell(direct), spell(r.directStd.At(last)))
}

func (r *run) latestChange() (string, error) {
	o, last := r.output(adjustedChange), r.model.Span.To
	size, least := o.smoothed.Mean.At(last), o.leastError().At(last)
	if !arith.IsKnown(size) {
		return "", nil
	}
	subject := "The change"
	if r.model.Seasonal {
		subject = "The seasonally adjusted change"
	}
	sentence := func(std float64, reading string) string {
		return fmt.Sprintf(" %s of %s on the %s before %s.",
			subject, words.ToPrecision(size, std), last.Freq.Noun(), reading)
	}
	const noise = "could be noise"
	if math.Abs(size) <= arith.Z95*least { // The band is at least as wide, so there is no need to compute it.
		return sentence(least, noise), nil
	}
	b, err := r.bandOf(r.Ctx, o, "")
	if err != nil {
		return "", err
	}
	lower, upper := b.Lower.At(last), b.Upper.At(last)
	if !arith.IsKnown(lower) {
		return "", nil
	}
	std := (upper - lower) / (2 * arith.Z95)
	if lower <= 0 && upper >= 0 {
		return sentence(std, noise), nil
	}
	return sentence(std, fmt.Sprintf("is more than noise: its 95%% interval runs from %s to %s",
		words.ToPrecision(lower, std), words.ToPrecision(upper, std))), nil
}
