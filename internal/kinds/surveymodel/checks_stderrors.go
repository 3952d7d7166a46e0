package surveymodel

import (
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// Sample is a series of estimates and their standard errors, under the name by which a message calls it.
type Sample struct {
	Name string
	survey.Wave
	Error survey.AR
}

// reading is something else that a series of standard errors may hold.
type reading struct {
	// as completes "Read as".
	as       string
	stdError func(estimate, given float64) float64
	// source is the choice that reads a series in this way, if there is one.
	source StdErrorSource
}

func scaledBy(factor float64) func(_, given float64) float64 {
	return func(_, given float64) float64 { return factor * given }
}

// readings has the commonest mistakes first.
var readings = []reading{
	{"variances", func(_, variance float64) float64 { return math.Sqrt(variance) }, fromVariances},
	{"coefficients of variation in per cent", func(y, cv float64) float64 { return math.Abs(y) * cv / 100 }, fromCVs},
	{as: "shares of the estimates", stdError: func(y, share float64) float64 { return math.Abs(y) * share }},
	{as: "per cent beside proportions", stdError: scaledBy(0.01)},
	{as: "proportions beside per cent", stdError: scaledBy(100)},
	{as: "units beside thousands", stdError: scaledBy(0.001)},
	{as: "thousands beside units", stdError: scaledBy(1000)},
}

// QuestionStdErrors warns of standard errors that are zero, or that cannot fit the scatter of their estimates.
// It reports whether some cannot fit, which makes other doubts about the model idle.
func QuestionStdErrors(to *report.Report, s *Spec, m survey.Model) bool {
	factor := 1.0
	if s.hasWaves() {
		factor = WaveFactorOption.Of(s.WaveFactor)
	}
	asGiven := func(x float64) float64 { return x / factor }
	var samples []Sample
	for j, w := range m.Waves {
		if w.StdError.Len() > 0 {
			wave := survey.Wave{
				Estimate: w.Estimate.Over(m.Span).Map(asGiven),
				StdError: w.StdError.Over(m.Span).Map(asGiven),
			}
			samples = append(samples, Sample{Name: s.Waves[j].Estimate, Wave: wave, Error: m.Error})
		}
	}
	return QuestionSamples(to, s, samples) != nil
}

// QuestionSamples is QuestionStdErrors for any samples that share a specification. It gives at most one warning
// of each sort, and returns the names of the samples whose standard errors cannot fit.
func QuestionSamples(to *report.Report, s *Spec, samples []Sample) []string {
	var large, small, exact []Sample
	for _, sample := range samples {
		switch scatter := sample.scatter(); {
		case scatter.TooLarge():
			large = append(large, sample)
		case scatter.TooSmall():
			small = append(small, sample)
		}
		if sample.exactPeriods() != nil {
			exact = append(exact, sample)
		}
	}
	if large != nil {
		to.Add(s.misfitMessage(large, len(samples), "large",
			"Check their units, and that the autocorrelations are given."))
	}
	if small != nil {
		to.Add(s.misfitMessage(small, len(samples), "small",
			"Check their units: as they stand, the model removes almost no noise."))
	}
	if exact != nil {
		to.Add(s.zeroMessage(exact))
	}
	return sampleNames(slices.Concat(large, small))
}

func sampleNames(samples []Sample) []string {
	var names []string
	for _, sample := range samples {
		names = append(names, sample.Name)
	}
	return names
}

func (s Sample) scatter() surveyfit.Scatter { return surveyfit.ScatterOf(s.Wave, s.Error) }

func (s Sample) readAs(r reading) Sample {
	s.StdError = s.Estimate.Combine(s.StdError, r.stdError)
	return s
}

// exactPeriods are those that have an estimate with a standard error of zero.
func (s Sample) exactPeriods() []series.Period {
	zero := s.StdError.Where(func(x float64) bool { return x == 0 })
	zero = slices.DeleteFunc(zero, func(p series.Period) bool { return math.IsNaN(s.Estimate.At(p)) })
	if len(zero) == 0 {
		return nil
	}
	return zero
}

// likeliestReading is the first that makes the standard errors of most of the samples plausible.
func likeliestReading(samples []Sample) (reading, bool) {
	for _, r := range readings {
		plausible := 0
		for _, sample := range samples {
			if sample.readAs(r).scatter().Plausible() {
				plausible++
			}
		}
		if 2*plausible > len(samples) {
			return r, true
		}
	}
	return reading{}, false
}

// misfitMessage is about some of so many samples.
func (s *Spec) misfitMessage(misfits []Sample, of int, size, advice string) report.Message {
	first := misfits[0]
	scatter := first.scatter()
	subject := "They"
	if len(misfits) > 1 {
		subject = fmt.Sprintf("Those of %q", first.Name)
	}
	m := report.Message{Level: report.Warning, Cause: report.SuspectInput, Option: StdErrorsOption.Key}
	m.Text = fmt.Sprintf("The standard errors are too %s to fit the scatter of %s. "+
		"%s are about %s, but the estimates scatter by about %s. %s", size, words.QuotedList(sampleNames(misfits)),
		subject, words.Rounded(scatter.StdError, 2), words.Rounded(scatter.Ratio*scatter.StdError, 2), advice)
	r, found := likeliestReading(misfits)
	if !found || StdErrorsOption.Of(s.StdErrors) != FromSeries {
		return m
	}
	m.Text += fmt.Sprintf(" Read as %s, they would be about %s.",
		r.as, words.Rounded(first.readAs(r).scatter().StdError, 2))
	if r.source != "" && 2*len(misfits) > of {
		m.Fix = StdErrorsOption.Fix("Read them as "+r.as, string(r.source))
	}
	return m
}

func (s *Spec) zeroMessage(exact []Sample) report.Message {
	first := exact[0]
	m := report.Message{
		Level: report.Warning, Cause: report.SuspectInput, Option: SmoothStdErrorsOption.Key, Fix: s.SmoothingFix(),
		Text: fmt.Sprintf("A standard error of zero makes the model take %q as exact in %s. "+
			"No sample is exact: a zero usually stands for a missing figure, or for a sample with no cases.",
			first.Name, series.Describe(first.exactPeriods())),
	}
	if len(exact) > 1 {
		m.Text += fmt.Sprintf(" There are zeros for %s too.", words.QuotedList(sampleNames(exact[1:])))
	}
	return m
}

// SmoothingFix is the remedy that smooths the standard errors. It is nil if they are smoothed already.
func (s *Spec) SmoothingFix() *report.Fix {
	if SmoothStdErrorsOption.Of(s.SmoothStdErrors) {
		return nil
	}

	return SmoothStdErrorsOption.Fix("Smooth the standard errors", "true")
}
