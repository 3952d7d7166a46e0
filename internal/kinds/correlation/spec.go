package correlation

import (
	"slices"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/surveymodel"
)

// Survey gives the embedded specification of a survey model its field name.
type Survey = surveymodel.Spec

// Spec is a survey model in which the correlation with the auxiliary series varies over time.
type Spec struct {
	Survey
	Varying    Varying     `json:"varying,omitempty"`
	Estimators []Estimator `json:"estimators,omitempty"`

	Knots     Knots           `json:"knots,omitempty"`
	KnotDates []series.Period `json:"knot_dates,omitempty"`
	Criterion Criterion       `json:"criterion,omitempty"`

	Inference   Inference  `json:"inference,omitempty"`
	Simulations *int       `json:"simulations,omitempty"`
	Particles   *int       `json:"particles,omitempty"`
	Resampling  Resampling `json:"resampling,omitempty"`
	Seed        *int       `json:"seed,omitempty"`

	RealTime []series.Period `json:"real_time,omitempty"`
	Truth    string          `json:"truth,omitempty"`
}

type (
	// Varying says which disturbances have the varying correlation.
	Varying string
	// Estimator is a way to estimate the correlation.
	Estimator string
	// Knots says where the spline's knots lie.
	Knots string
	// Criterion chooses among splines.
	Criterion string
	// Inference says what is done about the unknown step of gamma.
	Inference string
	// Resampling says what is done to the particles' weights.
	Resampling string
)

// The choices of a correlation analysis.
const (
	VaryingSlope Varying = "slope"
	VaryingLevel Varying = "level"

	ConstantEstimator Estimator = "constant"
	SplineEstimator   Estimator = "spline"
	ParticleEstimator Estimator = "particle"

	BestKnots     Knots = "best"
	QuartileKnots Knots = "quartiles"
	SeptileKnots  Knots = "septiles"
	DatedKnots    Knots = "dates"

	AIC Criterion = "aic"
	BIC Criterion = "bic"

	AverageOverStep Inference = "average"
	InferAll        Inference = "all"
	InferAlone      Inference = "alone"

	PlainWeights    Resampling = "plain"
	TemperedWeights Resampling = "tempered"
)

// uses reports whether the results of an estimator are asked for.
func (s *Spec) uses(e Estimator) bool { return slices.Contains(estimatorsOption.Of(s.Estimators), e) }

func (s *Spec) fixes(name survey.Name) bool {
	_, fixed := s.Fixed[name]
	return fixed
}

// seeksStep reports whether the particle filter is asked for without its step.
func (s *Spec) seeksStep() bool { return s.uses(ParticleEstimator) && !s.fixes(pf.GammaSD) }

// inference is inferenceOption with the default that suits the weights: tempered ones give no likelihood to average by.
func (s *Spec) inference() option.Enum[Inference] {
	if s.tempered() {
		return inferenceOption.WithDefault(InferAll)
	}
	return inferenceOption
}

func (s *Spec) averages() bool {
	return s.seeksStep() && s.inference().Of(s.Inference) == AverageOverStep
}

func (s *Spec) infers() bool { return s.seeksStep() && !s.averages() }

// particlesPerStep is the default when the filter is run once for each of several steps, whose particles are pooled.
const particlesPerStep = 2000

// particles is particlesOption with the default that suits the number of runs.
func (s *Spec) particles() option.Scalar[int] {
	if s.averages() {
		return particlesOption.WithDefault(particlesPerStep)
	}
	return particlesOption
}

// fitsSpline reports whether the spline is needed: for its own sake, to test for a change, or as the auxiliary model.
func (s *Spec) fitsSpline() bool { return s.uses(SplineEstimator) || s.seeksStep() }

func (s *Spec) tempered() bool { return resamplingOption.Of(s.Resampling) == TemperedWeights }

// varying is varyingOption with the default that suits the trend.
func (s *Spec) varying() option.Enum[Varying] {
	if s.Trend == survey.LocalLevel {
		return varyingOption.WithDefault(VaryingLevel)
	}
	return varyingOption
}

// varyingPart is the part of the trend whose correlation varies.
func (s *Spec) varyingPart() Varying { return s.varying().Of(s.Varying) }

// wholeSurvey is the survey model without the option that does not apply here, which a file may still hold.
func (s *Spec) wholeSurvey() *Survey {
	whole := s.Survey
	whole.FitUntil = series.Period{}
	return &whole
}

// computation leaves out the options that change only the views, so that they do not make a kept run stale.
func (s *Spec) computation() kind.Spec {
	computed := *s
	computed.RealTime = nil
	return &computed
}
