package correlation

import (
	"slices"
	"strings"
	"unicode"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/surveymodel"
)

const (
	splineSection     option.Section = "Spline"
	particleSection   option.Section = "Particle filter"
	comparisonSection option.Section = "Comparisons"
)

var (
	varyingOption = option.Choice(
		option.Top.About("varying", "Correlation of", "The part of the two trends whose movements are compared."),
		VaryingSlope, []option.Item{
			option.Labelled(VaryingSlope, "Slopes"),
			option.Labelled(VaryingLevel, "Levels"),
		})
	estimatorsOption = option.Choices(
		option.Top.About("estimators", "Estimators",
			"The particle filter is the quickest to see a change, and waits for Run."),
		[]Estimator{ConstantEstimator, SplineEstimator, ParticleEstimator}, []option.Item{
			option.Labelled(ConstantEstimator, "Constant"),
			option.Labelled(SplineEstimator, "Spline"),
			option.Labelled(ParticleEstimator, "Particle filter and smoother"),
		})

	knotsOption = option.Choice(
		splineSection.About("knots", "Knots", "More knots follow quicker changes, and more noise."),
		BestKnots, []option.Item{
			option.Labelled(BestKnots, "Best by the criterion"),
			option.Labelled(QuartileKnots, "At the quartiles"),
			option.Labelled(SeptileKnots, "At the septiles"),
			option.Labelled(DatedKnots, "At my dates"),
		})
	knotDatesOption = splineSection.About("knot_dates", "Knot dates",
		"Periods between the first and the last, which are always knots, as in 2008-09 2015-02.")
	criterionOption = option.Choice(
		splineSection.About("criterion", "Criterion", "BIC prefers fewer knots than AIC does."),
		BIC, []option.Item{option.Labelled(AIC, "AIC"), option.Labelled(BIC, "BIC")})

	stepOption = particleSection.About(string(pf.GammaSD), "Step of gamma",
		"The SD of gamma's change in a period: type one, such as 0.1, to take it as known.")
	inferenceOption = option.Choice(
		particleSection.About("inference", "Unknown step",
			"Averaging gives bands that allow for it; the paper's indirect inference takes its estimate as known."),
		AverageOverStep, []option.Item{
			option.Labelled(AverageOverStep, "Average over it"),
			option.Labelled(InferAll, "Indirect inference"),
			option.Labelled(InferAlone, "Indirect inference, step alone"),
		})
	simulationsOption = option.Integer(
		particleSection.About("simulations", "Simulations",
			"More simulated surveys make indirect inference steadier, and slower."),
		5, option.Between(1, 200))
	particlesOption = option.Integer(
		particleSection.About("particles", "Particles",
			"More particles give steadier bands, and take longer in proportion."),
		5000, option.Between(10, pf.MaxParticles))
	resamplingOption = option.Choice(
		particleSection.About("resampling", "Weights", "Tempering reproduces the paper, and is less accurate."),
		PlainWeights, []option.Item{
			option.Labelled(PlainWeights, "Plain"),
			option.Labelled(TemperedWeights, "Tempered"),
		})
	seedOption = option.Integer(
		particleSection.About("seed", "Seed", "The same seed gives the same result on any number of cores."),
		1, option.NonNegative)

	realTimeOption = comparisonSection.About("real_time", "Real-time end dates",
		"The results are shown as they stood at each, as in 2010 2012 2014-06.")
	truthOption = comparisonSection.About("truth", "True correlation",
		"For simulated data: a series to draw beside the estimates and to score them by.")
)

// Options implements kind.Spec.
func (s *Spec) Options(c kind.Catalog) []option.Option {
	top, folded := s.surveyOptions(c)
	common := []option.Option{s.varying().Bind(&s.Varying), estimatorsOption.Bind(&s.Estimators)}
	comparisons := []option.Option{
		periodList(realTimeOption, &s.RealTime, "five, evenly spread"),
		option.Series(truthOption, &s.Truth),
	}
	return slices.Concat(top, common, s.splineOptions(), s.particleOptions(), comparisons, folded)
}

// surveyOptions hides those of a survey model that do not apply here.
func (s *Spec) surveyOptions(c kind.Catalog) (top, folded []option.Option) {
	model := s.ModelOptions()
	for _, o := range s.Survey.Options(c) {
		_, shared := option.Find(model, o.Key)
		o = o.Only(shared && o.Key != surveymodel.FitUntilOption.Key, "It belongs to the survey model alone.")
		if o.Key == surveymodel.AuxiliaryOption.Key {
			o = o.Require()
		}
		if option.Section(o.Group) == option.Top {
			top = append(top, o)
		} else {
			folded = append(folded, o)
		}
	}
	return top, folded
}

func (s *Spec) splineOptions() []option.Option {
	const noSpline = "No spline is fitted."
	fitted, knots := s.fitsSpline(), knotsOption.Of(s.Knots)
	dates := periodList(knotDatesOption, &s.KnotDates, "none")
	dates.Required = knots == DatedKnots
	criterion := criterionOption.Bind(&s.Criterion)
	return []option.Option{
		knotsOption.Bind(&s.Knots).When(fitted, noSpline),
		dates.When(fitted, noSpline).When(knots == BestKnots || knots == DatedKnots, "The knots are evenly spaced."),
		criterion.When(fitted, noSpline).When(knots == BestKnots, "The knots are already chosen."),
	}
}

func (s *Spec) particleOptions() []option.Option {
	const fixed = "The step of gamma is fixed."
	used := s.uses(ParticleEstimator)
	free := s.seeksStep() || !used
	options := []option.Option{
		option.NumberIn(stepOption, &s.Fixed, pf.GammaSD, "unknown", option.Between(0, 2)),
		s.inference().Bind(&s.Inference).When(free, fixed),
		simulationsOption.Bind(&s.Simulations).When(free, fixed).When(!s.averages(), "It serves indirect inference."),
		s.particles().Bind(&s.Particles),
		resamplingOption.Bind(&s.Resampling),
		seedOption.Bind(&s.Seed),
	}
	for i, o := range options {
		options[i] = o.When(used, "The particle filter is not among the estimators.")
	}
	return options
}

// periodList binds periods that are typed with spaces, commas or semicolons between them.
func periodList(about option.About, field *[]series.Period, fallback string) option.Option {
	separates := func(c rune) bool { return unicode.IsSpace(c) || c == ',' || c == ';' }
	return option.Option{
		About: about, Type: option.TextType, Default: fallback,
		Get: func() string {
			texts := make([]string, len(*field))
			for i, p := range *field {
				texts[i] = p.String()
			}
			return strings.Join(texts, " ")
		},
		Set: func(text string) error {
			*field = nil
			for word := range strings.FieldsFuncSeq(text, separates) {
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
