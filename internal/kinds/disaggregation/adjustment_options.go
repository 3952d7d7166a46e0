package disaggregation

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
)

// criterion is what an adjustment keeps smooth: the ratio to the indicator, or the difference from it.
type criterion string

const (
	proportionalCriterion criterion = "proportional"
	additiveCriterion     criterion = "additive"
)

// monthlyRho is the autocorrelation that Dagum and Cholette (2006) advise.
const monthlyRho = 0.9

// The options of the methods that adjust one indicator.
var (
	criterionOption = option.Choice(
		modelSection.About("criterion", "Adjustment", "Keep the ratio to the indicator smooth, or the difference."),
		proportionalCriterion, []option.Item{
			option.Labelled(proportionalCriterion, "Proportional"),
			option.Labelled(additiveCriterion, "Additive"),
		})
	differencesOption = option.Integer(
		modelSection.About("differences", "Differences", "Second differences are smoother, and extrapolate a slope."),
		1, option.Between(1, 2))
	differenceItems = []option.Item{option.Labelled("1", "First"), option.Labelled("2", "Second")}
	nextRatioOption = modelSection.About("next_ratio", "Next year's ratio",
		"Your forecast of the next total divided by its indicator.")

	rhoOption = option.Number(
		modelSection.About("rho", "Rho", "Near 1 keeps the movement; lower returns sooner to the bias."),
		monthlyRho, option.Between(0, 1))
	lambdaOption = option.Number(
		modelSection.About("lambda", "Lambda", "1 adjusts in proportion, and 0 by equal amounts."),
		1, option.Between(-3, 3))
	biasOption = modelSection.About("bias", "Bias", "Where extrapolation leads: estimated, none, or a number.")

	indicatorAlterabilityOption = alterabilitySection.About("indicator_alterability", "Of the indicator",
		"Period=value pairs, such as 2012-Q1=0 to hold a quarter still.")
	benchmarkAlterabilityOption = alterabilitySection.About("benchmark_alterability", "Of the totals",
		"Pairs such as 2016=0.5; above 0, a total need not be met.")
	extraBenchmarksOption = alterabilitySection.About("extra_benchmarks", "Extra benchmarks",
		"Further sums or averages over any spans. They may overlap the totals.")
	extraFromCell         = option.Top.About("from", "From", "")
	extraToCell           = option.Top.About("to", "To", "")
	extraValueCell        = option.Top.About("value", "Value", "")
	extraAlterabilityCell = option.Number(option.Top.About("alterability", "Alterability", ""), 0, option.NonNegative)
	extraAggregationCell  = option.Choice(option.Top.About("aggregation", "Is the", ""), series.Sum, []option.Item{
		option.Labelled(series.Sum, "Sum"),
		option.Labelled(series.Average, "Average"),
	})
)

var (
	criterionOptions    = optionGroup{(*Spec).bindCriterion, "It applies to Denton's methods and the natural spline."}
	differenceOptions   = optionGroup{(*Spec).bindDifferences, "It applies to Denton's methods."}
	ratioOptions        = optionGroup{(*Spec).bindNextRatio, "It applies to the methods that adjust one indicator."}
	biasOptions         = optionGroup{(*Spec).bindBias, "It applies to Cholette-Dagum and the spline for stocks."}
	alterabilityOptions = optionGroup{(*Spec).bindAlterability, "It applies to Cholette-Dagum."}
)

func (s *Spec) bindCriterion(kind.Catalog) []option.Option {
	return []option.Option{s.criterionOption().Bind(&s.Criterion)}
}

func (s *Spec) bindDifferences(kind.Catalog) []option.Option {
	return []option.Option{differencesOption.Bind(&s.Differences).Offering(differenceItems)}
}

func (s *Spec) bindNextRatio(kind.Catalog) []option.Option {
	ratio := option.OptionalNumber(nextRatioOption, &s.NextRatio, "", option.AnyNumber)
	ratio.Check = func() error {
		if s.NextRatio != nil && *s.NextRatio == 0 {
			return errors.New("a ratio of 0 is no forecast; leave it empty")
		}
		return nil
	}
	return []option.Option{ratio.When(len(s.Indicators) == 1, "It needs an indicator.")}
}

func (s *Spec) bindBias(c kind.Catalog) []option.Option {
	correction := option.Text(biasOption, &s.Bias, string(estimatedBias))
	correction.Check = func() error {
		_, err := s.Bias.number()
		return err
	}
	return []option.Option{s.rhoOption(c).Bind(&s.Rho), lambdaOption.Bind(&s.Lambda), correction}
}

func (s *Spec) bindAlterability(kind.Catalog) []option.Option {
	return []option.Option{
		byPeriod(indicatorAlterabilityOption, &s.IndicatorAlterability, 0),
		byPeriod(benchmarkAlterabilityOption, &s.BenchmarkAlterability, 0),
		option.Rows(extraBenchmarksOption, &s.ExtraBenchmarks, func(b *extraBenchmark) []option.Option {
			return []option.Option{
				option.Period(extraFromCell, &b.From, "").Require(),
				option.Period(extraToCell, &b.To, "").Require(),
				option.OptionalNumber(extraValueCell, &b.Value, "", option.AnyNumber).Require(),
				extraAlterabilityCell.Bind(&b.Alterability),
				extraAggregationCell.Bind(&b.Aggregation),
			}
		}),
	}
}

func (s *Spec) criterionOption() option.Enum[criterion] {
	if len(s.Indicators) == 0 && s.WeekdayWeights == nil {
		return criterionOption.WithDefault(additiveCriterion)
	}
	return criterionOption
}

func (s *Spec) isProportional() bool {
	return s.criterionOption().Of(s.Criterion) == proportionalCriterion
}

func (s *Spec) rhoOption(c kind.Catalog) option.Scalar[float64] {
	if s.method().key == bench.StockSpline && len(s.Indicators) == 0 {
		return rhoOption.WithDefault(1) // The bias is then just the mean stock, which is nothing to return to.
	}
	return rhoOption.WithDefault(usualRho(s.ResultFrequency(c), 6))
}

// usualRho is what monthlyRho comes to in a period of the frequency, to so many decimals.
func usualRho(f series.Frequency, decimals int) float64 {
	unit := math.Pow10(decimals)
	return math.Round(unit*math.Pow(monthlyRho, 12/float64(f))) / unit
}

func (s *Spec) adjustment(c kind.Catalog) bench.Adjustment {
	a := bench.Adjustment{
		Proportional:          s.isProportional(),
		Differences:           differencesOption.Of(s.Differences),
		Rho:                   s.rhoOption(c).Of(s.Rho),
		Lambda:                lambdaOption.Of(s.Lambda),
		EstimateBias:          s.Bias.isEstimated(),
		IndicatorAlterability: s.IndicatorAlterability,
		BenchmarkAlterability: s.BenchmarkAlterability,
	}
	a.Bias, _ = s.Bias.number() // The options are valid.
	if len(s.Indicators) == 1 {
		a.NextRatio = option.Or(s.NextRatio, 0)
	}
	if s.takesShocks() {
		a.Shocks = s.Shocks
	}
	if s.takesShocks() && s.hasRatio() {
		a.FixedRatios = s.FixedRatios
	}
	for _, b := range s.ExtraBenchmarks {
		a.Extra = append(a.Extra, bench.Benchmark{
			Span:         b.Span,
			Aggregation:  extraAggregationCell.Of(b.Aggregation),
			Value:        option.Or(b.Value, 0),
			Alterability: extraAlterabilityCell.Of(b.Alterability),
		})
	}
	return a
}

// byPeriod binds numbers by period, typed as 2015=0.5; 2016=2.
func byPeriod(about option.About, field *map[series.Period]float64, lowest float64) option.Option {
	check := func() error {
		for period, x := range *field {
			if x < lowest {
				return fmt.Errorf("the value for %v is below %g", period, lowest)
			}
		}
		return nil
	}
	get := func() string { return formatPairs(*field) }
	set := func(text string) (err error) {
		*field, err = parsePairs(text)
		if err != nil {
			return err
		}
		return check()
	}
	return option.Option{About: about, Type: option.TextType, Get: get, Set: set, Check: check}
}

func formatPairs(numbers map[series.Period]float64) string {
	var pairs []string
	for period, x := range numbers {
		pairs = append(pairs, period.String()+"="+words.Number(x))
	}
	slices.Sort(pairs)
	return strings.Join(pairs, "; ")
}

func parsePairs(text string) (map[series.Period]float64, error) {
	pairs := map[series.Period]float64{}
	for _, pair := range strings.Fields(strings.ReplaceAll(text, ";", " ")) {
		name, value, found := strings.Cut(strings.TrimSuffix(pair, ","), "=")
		if !found {
			return nil, fmt.Errorf("%q is not a pair such as 2015=0.5", pair)
		}
		period, err := series.ParsePeriod(strings.ToUpper(name))
		if err != nil {
			return nil, err
		}
		pairs[period], err = option.ParseNumber(value)
		if err != nil {
			return nil, err
		}
	}
	return pairs, nil
}
