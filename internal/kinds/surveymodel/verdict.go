package surveymodel

import (
	"fmt"
	"math"

	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/internal/words"
)

// sumUp gives the latest estimate, whether its change is more than noise, and what the model gains.
func (r *run) sumUp() {
	r.Report.Verdict = r.latestEstimate() + r.latestChange()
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

func (r *run) latestChange() string {
	change, last := r.output(adjustedChange).smoothed, r.model.Span.To
	size, std := change.Mean.At(last), change.Std.At(last)
	if !arith.IsKnown(size) {
		return ""
	}
	subject := "The change"
	if r.model.Seasonal {
		subject = "The seasonally adjusted change"
	}
	reading := "could be noise"
	if math.Abs(size) > arith.Z95*std {
		reading = "is more than noise"
	}
	return fmt.Sprintf(" %s of %s on the %s before %s.",
		subject, words.ToPrecision(size, std), last.Freq.Noun(), reading)
}
