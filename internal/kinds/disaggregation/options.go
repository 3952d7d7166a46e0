package disaggregation

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
)

// The folded sections of the form.
const (
	modelSection        option.Section = "Model"
	estimationSection   option.Section = "Estimation"
	alterabilitySection option.Section = "Alterability"
	dataSection         option.Section = "Dates, gaps and units"
	historySection      option.Section = "Revision history"
	releaseSection      option.Section = "Published figures"
)

// The options of every method.
var (
	targetOption     = option.Top.About("target", "Totals", "The annual or quarterly series to spread out.")
	indicatorsOption = option.Top.About("indicators", "Indicators", "More frequent series that move like it.")
	// AggregationOption is also asked when an analysis is created.
	AggregationOption = option.Choice(
		option.Top.About("aggregation", "The totals are", "How a total follows from its quarters or months."),
		series.Sum, []option.Item{
			option.Labelled(series.Sum, "Sums (flows)"),
			option.Labelled(series.Average, "Averages (rates, indices)"),
			option.Labelled(series.First, "First values (opening stocks)"),
			option.Labelled(series.Last, "Last values (closing stocks)"),
		})
	frequencyOption = option.Choice(
		option.Top.About("frequency", "Result in", "Indicators that are more frequent are aggregated."),
		"As the indicators", []option.Item{
			option.Labelled(series.Annual.String(), "Years"),
			option.Labelled(series.HalfYearly.String(), "Half-years"),
			option.Labelled(series.Quarterly.String(), "Quarters"),
			option.Labelled(series.Monthly.String(), "Months"),
			option.Labelled(series.Daily.String(), "Days"),
		})
	presetOption = option.Top.About("preset", "Method",
		"A named method. It resets the choices under Model and Estimation.")
	// The items of methodOption are the rows of methods.
	methodOption = option.Choice(
		modelSection.About("method", "Family", "Regressions take any indicators; the others adjust one."),
		bench.Regression, nil)

	fiscalStartOption = option.Integer(
		dataSection.About("fiscal_start", "Years start in", "The total dated 2023 runs from this month of 2023."),
		1, option.Between(1, 12))
	annualRatesOption = option.Flag(dataSection.About("annual_rates", "Indicators at annual rates",
		"A monthly one is then divided by 12, and a quarterly one by 4."), false)
	actualOption = dataSection.About("actual", "True values",
		"A series to draw beside the result. It plays no part in it.")

	revisionsOption = option.Integer(
		historySection.About("revisions", "Re-estimations", "How many of the last totals are withheld in turn."),
		10, option.Between(1, 200))
	revisionMinimumOption = option.Integer(
		historySection.About("revision_minimum", "Fewest totals", "No re-estimation uses fewer than this."),
		8, option.Between(1, 100_000))
	reestimateOption = option.Flag(historySection.About("revision_reestimate", "Re-estimate parameters",
		"Otherwise they keep their values from all the data."), true)

	freezeOption = option.Choice(releaseSection.About("freeze", "Keep from the release",
		"Use the released estimates until the next annual round."),
		freezeNothing, []option.Item{
			option.Labelled(freezeNothing, "Nothing"),
			option.Labelled(freezeParameters, "Parameters"),
			option.Labelled(freezeCoefficients, "Parameters and coefficients"),
		})
	lockOption = releaseSection.About("lock_until", "Lock until",
		"Released figures up to this period stay exactly as they are.")
	releaseOption = releaseSection.About("release", "Release", "The name of the release to keep or lock from.")
)

// NeedsProject reports whether an option serves only a project: its releases, or views besides the result.
func NeedsProject(o option.Option) bool {
	section := option.Section(o.Group)
	return section == historySection || section == releaseSection || o.Key == actualOption.Key
}

// Options implements kind.Spec.
func (s *Spec) Options(c kind.Catalog) []option.Option {
	return slices.Concat(s.bindTop(c), s.bindGroups(c), s.bindData(c), s.bindRevisions())
}

func (s *Spec) bindTop(c kind.Catalog) []option.Option {
	frequency := frequencyOption
	if _, known := c.Lookup(s.Target); known {
		frequency = frequency.WithDefault(s.defaultFrequency(c).String())
	}
	method := s.method()
	return []option.Option{
		option.Series(targetOption, &s.Target).Require(),
		option.SeriesList(indicatorsOption, &s.Indicators).
			When(!method.noIndicator, "The "+words.LowerFirst(method.label)+" method uses no indicator."),
		AggregationOption.Bind(&s.Aggregation),
		frequency.Bind(&s.Frequency),
		s.bindPreset(),
		s.bindMethod(),
	}
}

var monthItems = func() (items []option.Item) {
	for month := time.January; month <= time.December; month++ {
		items = append(items, option.Labelled(strconv.Itoa(int(month)), month.String()))
	}
	return items
}()

func (s *Spec) bindData(c kind.Catalog) []option.Option {
	target, _ := c.Lookup(s.Target)
	frequency := s.ResultFrequency(c)
	fiscal := fiscalStartOption.Bind(&s.FiscalStart).Offering(monthItems)
	inRange := fiscal.Check
	fiscal.Check = func() error {
		if _, whole := s.fiscalShift(frequency); !whole {
			return fmt.Errorf("month %d does not begin a %s", fiscalStartOption.Of(s.FiscalStart), frequency.Noun())
		}
		return inRange()
	}
	fiscal = fiscal.When(target.Freq() <= series.Annual, "It applies to annual totals.").
		When(s.Covers == "", "The dates of the figures say what they cover.")
	filling := fillOption.Bind(&s.Fill).When(len(s.indicators()) > 0, "It applies to indicators.")
	return slices.Concat([]option.Option{filling, fiscal}, s.bindCovers(c), []option.Option{
		annualRatesOption.Bind(&s.AnnualRates).
			When(AggregationOption.Of(s.Aggregation) == series.Sum, "It applies to totals that are sums."),
		option.Series(actualOption, &s.Actual),
	})
}

func (s *Spec) bindRevisions() []option.Option {
	const noModel = "This method has no parameters to hold."
	regression := s.method().key.IsRegression()
	return []option.Option{
		revisionsOption.Bind(&s.Revisions),
		revisionMinimumOption.Bind(&s.RevisionMinimum),
		reestimateOption.Bind(&s.RevisionReestimate).When(regression, noModel),
		freezeOption.Bind(&s.Freeze).When(regression, noModel),
		option.Period(lockOption, &s.LockUntil, ""),
		option.Text(releaseOption, &s.Release, "the latest").When(s.usesRelease(), "Nothing is kept or locked."),
	}
}
