package correlation

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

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
	// Inference says which parameters indirect inference estimates.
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

	InferAll   Inference = "all"
	InferAlone Inference = "alone"

	PlainWeights    Resampling = "plain"
	TemperedWeights Resampling = "tempered"
)

// The defaults of a correlation analysis that are numbers.
const (
	DefaultParticles   = 5000
	DefaultSimulations = 5
	DefaultDrawSeed    = 1
)

var allEstimators = []Estimator{ConstantEstimator, SplineEstimator, ParticleEstimator}

// Uses reports whether the results of an estimator are asked for.
func (s *Spec) Uses(e Estimator) bool {
	return len(s.Estimators) == 0 || slices.Contains(s.Estimators, e)
}

// Infers reports whether indirect inference is needed.
func (s *Spec) Infers() bool {
	_, fixed := s.Fixed[pf.GammaSD]
	return s.Uses(ParticleEstimator) && !fixed
}

// FitsSpline reports whether the spline is needed, for its own sake or as the auxiliary model.
func (s *Spec) FitsSpline() bool { return s.Uses(SplineEstimator) || s.Infers() }

// VaryingPart is the part of the trend whose correlation varies.
func (s *Spec) VaryingPart() Varying { return cmp.Or(s.Varying, s.usualPart()) }

func (s *Spec) usualPart() Varying {
	if s.Trend == survey.LocalLevel {
		return VaryingLevel
	}
	return VaryingSlope
}

// computation leaves out the options that change only the views, so that they do not make a kept run stale.
func (s *Spec) computation() kind.Spec {
	computed := *s
	computed.RealTime = nil
	return &computed
}

// Options implements kind.Spec.
func (s *Spec) Options(c kind.Catalog) []option.Option {
	var top, folded []option.Option
	model := s.ModelOptions()
	for _, o := range s.Survey.Options(c) {
		switch _, shared := option.Find(model, o.Key); {
		case o.Key == "auxiliary":
			o = o.Require()
		case !shared || o.Key == "fit_until":
			o = o.Only(false, "It belongs to the survey model alone.")
		}
		if o.Group == "" {
			top = append(top, o)
		} else {
			folded = append(folded, o)
		}
	}
	return slices.Concat(top, s.commonOptions(), s.splineOptions(), s.particleOptions(), s.comparisonOptions(), folded)
}

func (s *Spec) commonOptions() []option.Option {
	return []option.Option{
		option.Choice(option.About{Key: "varying", Label: "Correlation of", Help: "The part of the two trends whose movements are compared."},
			s.usualPart(), []option.Item{{Value: string(VaryingSlope), Label: "Slopes"}, {Value: string(VaryingLevel), Label: "Levels"}}).Bind(
			&s.Varying),

		option.Choices(option.About{Key: "estimators", Label: "Estimators", Help: "The particle filter is the quickest to see a change, and waits for Run."},
			allEstimators, []option.Item{
				{Value: string(ConstantEstimator), Label: "Constant"},
				{Value: string(SplineEstimator), Label: "Spline"},
				{Value: string(ParticleEstimator), Label: "Particle filter and smoother"},
			}).Bind(
			&s.Estimators),
	}
}

func (s *Spec) splineOptions() []option.Option {
	const group, noSpline = "Spline", "No spline is fitted."
	knots := cmp.Or(s.Knots, BestKnots)
	dates := periodList(option.About{Key: "knot_dates", Label: "Knot dates", Group: group,
		Help: "Periods between the first and the last, which are always knots, as in 2008-09 2015-02."}, &s.KnotDates, "none")
	dates.Required = knots == DatedKnots
	return []option.Option{
		option.Choice(option.About{Key: "knots", Label: "Knots", Group: group, Help: "More knots follow quicker changes, and more noise."},
			BestKnots, []option.Item{
				{Value: string(BestKnots), Label: "Best by the criterion"},
				{Value: string(QuartileKnots), Label: "At the quartiles"},
				{Value: string(SeptileKnots), Label: "At the septiles"},
				{Value: string(DatedKnots), Label: "At my dates"},
			}).Bind(
			&s.Knots).
			When(s.FitsSpline(), noSpline),
		dates.When(s.FitsSpline(), noSpline).When(knots == BestKnots || knots == DatedKnots, "The knots are evenly spaced."),
		option.Choice(option.About{Key: "criterion", Label: "Criterion", Group: group, Help: "BIC prefers fewer knots than AIC does."},
			BIC, []option.Item{{Value: string(AIC), Label: "AIC"}, {Value: string(BIC), Label: "BIC"}}).Bind(
			&s.Criterion).
			When(s.FitsSpline(), noSpline).When(knots == BestKnots, "The knots are already chosen."),
	}
}

func (s *Spec) particleOptions() []option.Option {
	about := func(key, label, help string) option.About {
		return option.About{Key: key, Label: label, Help: help, Group: "Particle filter"}
	}
	const fixed = "The step of gamma is fixed."
	options := []option.Option{
		option.NumberIn(about(string(pf.GammaSD), "Step of gamma", "The SD of gamma's change in a period: type one, such as 0.1, to skip its estimation."),
			&s.Fixed, pf.GammaSD, "estimated", option.Range{Min: 0, Max: 2}),
		option.Choice(about("inference", "Indirect inference", "Estimating the step alone is quicker, and keeps the spline's other parameters."),
			InferAll, []option.Item{{Value: string(InferAll), Label: "All parameters"}, {Value: string(InferAlone), Label: "Step of gamma alone"}}).Bind(
			&s.Inference).
			When(s.Infers() || !s.Uses(ParticleEstimator), fixed),
		option.OptionalInteger(about("simulations", "Simulations", "More simulated surveys make indirect inference steadier, and slower."),
			&s.Simulations, strconv.Itoa(DefaultSimulations), option.Range{Min: 1, Max: 200}).When(s.Infers() || !s.Uses(ParticleEstimator), fixed),
		option.OptionalInteger(about("particles", "Particles", "More particles give steadier bands, and take longer in proportion."),
			&s.Particles, strconv.Itoa(DefaultParticles), option.Range{Min: 10, Max: pf.MaxParticles}),
		option.Choice(about("resampling", "Weights", "Tempering reproduces the paper, and is less accurate."),
			PlainWeights, []option.Item{{Value: string(PlainWeights), Label: "Plain"}, {Value: string(TemperedWeights), Label: "Tempered"}}).Bind(
			&s.Resampling),

		option.OptionalInteger(about("seed", "Seed", "The same seed gives the same result on any number of cores."),
			&s.Seed, strconv.Itoa(DefaultDrawSeed), option.NonNegative),
	}
	for i, o := range options {
		options[i] = o.When(s.Uses(ParticleEstimator), "The particle filter is not among the estimators.")
	}
	return options
}

func (s *Spec) comparisonOptions() []option.Option {
	const group = "Comparisons"
	return []option.Option{
		periodList(option.About{Key: "real_time", Label: "Real-time end dates", Group: group,
			Help: "The results are shown as they stood at each, as in 2010 2012 2014-06."}, &s.RealTime, "five, evenly spread"),
		option.Series(option.About{Key: "truth", Label: "True correlation", Group: group,
			Help: "For simulated data: a series to draw beside the estimates and to score them by."}, &s.Truth),
	}
}

// periodList binds periods that are typed with spaces, commas or semicolons between them.
func periodList(about option.About, field *[]series.Period, fallback string) option.Option {
	return option.Option{
		About: about, Type: option.TextType, Default: fallback,
		Get: func() string {
			words := make([]string, len(*field))
			for i, p := range *field {
				words[i] = p.String()
			}
			return strings.Join(words, " ")
		},
		Set: func(text string) error {
			*field = nil
			for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return unicode.IsSpace(c) || c == ',' || c == ';' }) {
				p, err := series.ParsePeriod(strings.ToUpper(word))
				if err != nil {
					return err
				}
				*field = append(*field, p)
			}
			return nil
		},
	}
}
