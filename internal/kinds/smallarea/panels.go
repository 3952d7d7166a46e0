package smallarea

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/project/report"
)

// A rotating panel enters the benchmark as the mean of its waves, which is what the survey's total is made of.
// The waves serve to find the autocorrelations of that mean's error.

// readPanel gives the shared model to an area that is listed wave by wave.
func (r *run) readPanel(a *area) error {
	s := r.spec.Survey
	s.Waves, s.Outliers = a.waves, nil
	s.Start, s.End = r.span.From, r.span.To
	panel, err := surveymodel.Model(&s, r.Inputs)
	if err != nil {
		return besideEstimates(err)
	}
	r.checkWaves(a, panel)
	e := r.spec.SurveyError
	e.StdErrors, e.SmoothStdErrors = "", nil // They are applied already.
	if cmp.Or(e.ErrorModel, surveymodel.TypedErrors) == surveymodel.TypedErrors && len(e.ErrorAutocorrelations) == 0 {
		e.ErrorAutocorrelations, err = pseudoErrorAutocorrelations(panel.Until(r.estimatedUntil(panel)))
	}
	if err != nil {
		return surveymodel.AutocorrelationsOption.Errorf("the waves of %q do not give its autocorrelations, "+
			"so type them: %w", a.name, err)
	}
	direct, stdError := panel.Direct()
	return r.modelOf(a, direct, stdError, r.Series(a.auxiliary), e)
}

func pseudoErrorAutocorrelations(panel survey.Model) ([]float64, error) {
	var rotation survey.Rotation
	var waves [][]float64
	for j, w := range panel.Waves {
		rotation = append(rotation, j*panel.WaveLag)
		waves = append(waves, w.Estimate.Over(panel.Span).Values)
	}
	return rotation.PseudoErrorAutocorrelations(waves, rotation.Reach())
}

// meanOfWaves is the model of the mean of a fitted panel's waves. A wave's scaled error has the variance v(j) of its
// own noise plus δ² v(j-1), and the covariance δᵏ v(j-k) with the same households' error k interviews before.
func meanOfWaves(panel *survey.Fit) (*survey.Fit, error) {
	m, delta := panel.Model, panel.Value(survey.WaveAR)
	m.Waves = slices.Clone(m.Waves)
	covariances := make([]float64, (len(m.Waves)-1)*m.WaveLag+1)
	var variances, typical []float64
	variance := 0.0
	for j, w := range m.Waves {
		variance = math.Pow(panel.Value(survey.WaveSD(j+1)), 2) + delta*delta*variance
		variances = append(variances, variance)
		typical = append(typical, stat.Mean(arith.Present(w.StdError.Over(m.Span).Values), nil))
		m.Waves[j].StdError = w.StdError.Map(func(stdError float64) float64 { return stdError * math.Sqrt(variance) })
		for k := 0; k <= j; k++ {
			covariances[k*m.WaveLag] += typical[j] * typical[j-k] * math.Pow(delta, float64(k)) * variances[j-k]
		}
	}
	direct, stdError := m.Direct()
	m.Waves = []survey.Wave{{Estimate: direct, StdError: stdError}}
	var rho []float64
	for lag := 1; lag < len(covariances) && covariances[0] > 0; lag++ {
		rho = append(rho, covariances[lag]/covariances[0])
	}
	var err error
	m.Error, err = survey.YuleWalker(rho)
	mean, fixed := &survey.Fit{Model: m, Parameters: m.Parameters()}, panel.Fixed()
	for k, p := range mean.Parameters {
		mean.Values = append(mean.Values, panel.Value(p.Name))
		if _, isFixed := fixed[p.Name]; !isFixed {
			mean.Free = append(mean.Free, k)
		}
	}
	return mean, err
}

// checkWaves warns of periods that have only some of an area's waves.
func (r *run) checkWaves(a *area, panel survey.Model) {
	direct, _ := panel.Direct()
	partial := slices.DeleteFunc(direct.Over(r.span).Where(arith.IsKnown), func(p series.Period) bool {
		return !slices.ContainsFunc(panel.Waves, func(w survey.Wave) bool { return math.IsNaN(w.Estimate.At(p)) })
	})
	if len(partial) == 0 {
		return
	}
	r.Report.Add(report.Message{
		Level: report.Warning, Cause: report.SuspectInput, Option: estimatesOption.Key,
		Text: fmt.Sprintf("Some waves are missing in %q, in %s. Its estimate is then the mean of the others, "+
			"which is biased if the waves differ in level.", a.name, series.Describe(partial)),
	})
}
