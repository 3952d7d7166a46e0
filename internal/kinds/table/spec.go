package table

import (
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
)

type (
	// Measure is what is shown of a series.
	Measure string
	// Direction is that in which the periods run.
	Direction string
	// Drawing is the form of the chart.
	Drawing string
)

// The choices of a table.
const (
	Level            Measure = "level"
	Growth           Measure = "growth"
	AnnualisedGrowth Measure = "annualised-growth"
	YearlyGrowth     Measure = "yearly-growth"
	Share            Measure = "share"
	// Rate is for a row that is already in per cent or points, and is shown as it is.
	Rate Measure = "rate"

	Across Direction = "across"
	Down   Direction = "down"

	Lines       Drawing = "lines"
	Bars        Drawing = "bars"
	StackedBars Drawing = "stacked-bars"
)

// Spec sets rows of series against periods.
type Spec struct {
	Rows        []Row              `json:"rows,omitempty"`
	Show        Measure            `json:"show,omitempty"`
	ShareOf     string             `json:"share_of,omitempty"`
	Revisions   *bool              `json:"revisions,omitempty"`
	Decimals    *int               `json:"decimals,omitempty"`
	Controlled  *bool              `json:"controlled_rounding,omitempty"`
	Chart       Drawing            `json:"chart,omitempty"`
	Years       *bool              `json:"years,omitempty"`
	Aggregation series.Aggregation `json:"aggregation,omitempty"`
	Latest      *int               `json:"latest,omitempty"`
	From        series.Period      `json:"from,omitzero"`
	To          series.Period      `json:"to,omitzero"`
	Frequency   string             `json:"frequency,omitempty"`
	Periods     Direction          `json:"periods,omitempty"`
	Title       string             `json:"title,omitempty"`
	Units       string             `json:"units,omitempty"`
	DivideBy    *float64           `json:"divide_by,omitempty"`
	Footnote    string             `json:"footnote,omitempty"`
	Marks       *bool              `json:"marks,omitempty"`
	Provisional *int               `json:"provisional,omitempty"`
}

const (
	periodsSection option.Section = "Periods"
	wordsSection   option.Section = "Title and units"
	marksSection   option.Section = "Marks"

	mostDecimals, mostPeriods = 8, 1200
)

var (
	measureItems = []option.Item{
		option.Labelled(Level, "Levels"),
		option.Labelled(Growth, "Growth on the period before"),
		option.Labelled(AnnualisedGrowth, "Growth at an annual rate"),
		option.Labelled(YearlyGrowth, "Growth on a year earlier"),
		option.Labelled(Share, "Shares"),
	}
	aggregationItems = []option.Item{
		option.Labelled(series.Sum, "The sum"),
		option.Labelled(series.Average, "The average"),
		option.Labelled(series.First, "The first period"),
		option.Labelled(series.Last, "The last period"),
	}

	// RowsOption is edited in a dialog of its own.
	RowsOption = option.Top.About("rows", "Rows", "Series, totals and headings, in the order of the table.")
	showOption = option.Choice(
		option.Top.About("show", "Show", "A row can have a choice of its own."), Level, measureItems)
	shareOfOption = option.Top.About("share_of", "Shares of",
		"By default, of the topmost total that a row belongs to.")
	revisionsOption = option.Flag(
		option.Top.About("revisions", "As revisions",
			"Each figure less that of the release that is compared with."), false)
	decimalsOption = option.Integer(
		option.Top.About("decimals", "Decimals", "The figures are rounded to these, in the exports too."),
		0, option.Between(0, mostDecimals))
	controlledOption = option.Flag(
		option.Top.About("controlled_rounding", "Round so that it adds up",
			"Parts to their totals, and periods to their years. No figure moves by more than one unit."), false)
	chartOption = option.Choice(
		option.Top.About("chart", "Chart", "Stacked bars are the parts of the first total, which is a line."),
		Lines, []option.Item{
			option.Labelled(Lines, "Lines"),
			option.Labelled(Bars, "Bars"),
			option.Labelled(StackedBars, "Stacked bars"),
		})

	yearsOption = option.Flag(
		periodsSection.About("years", "Add the years", "The complete years stand before the periods."), false)
	aggregationOption = option.Choice(
		periodsSection.About("aggregation", "A year is",
			"Choose the average for indices, and figures at annual rates."),
		series.Sum, aggregationItems)
	latestOption = periodsSection.About("latest", "Latest periods",
		"How many are shown. They move on with the data.")
	fromOption = periodsSection.About("from", "From", "A fixed first period.")
	toOption   = periodsSection.About("to", "To",
		"A fixed last period. Later figures are left out of all results.")
	frequencyOption = option.Choice(
		periodsSection.About("frequency", "Frequency", "More frequent series are aggregated as their years are."),
		"", []option.Item{
			{Value: "", Label: "As the rows"},
			option.Labelled(series.Annual.String(), "Years"),
			option.Labelled(series.HalfYearly.String(), "Half-years"),
			option.Labelled(series.Quarterly.String(), "Quarters"),
			option.Labelled(series.Monthly.String(), "Months"),
		})
	periodsOption = option.Choice(
		periodsSection.About("periods", "Periods run", "With periods down, the rows become columns without headings."),
		Across, []option.Item{option.Labelled(Across, "Across"), option.Labelled(Down, "Down")})

	titleOption    = wordsSection.About("title", "Title", "It stands over the table and its chart.")
	unitsOption    = wordsSection.About("units", "Units", "Those of the levels. Growth and shares name their own.")
	divideByOption = option.Number(
		wordsSection.About("divide_by", "Divide levels by", "1000 turns millions into billions."),
		1, option.Between(1e-12, 1e12))
	footnoteOption = wordsSection.About("footnote", "Footnote", "It stands under the table, before the source.")

	marksOption = option.Flag(
		marksSection.About("marks", "Mark estimates",
			"With e if extrapolated beyond the totals, and f if forecast."), true)
	provisionalOption = option.Integer(
		marksSection.About("provisional", "Provisional periods", "So many of the latest periods are marked p."),
		0, option.Between(0, mostPeriods))
)

// Options implements kind.Spec.
func (s *Spec) Options(kind.Catalog) []option.Option {
	measure := showOption.Of(s.Show)
	hasShares := measure == Share || slices.ContainsFunc(s.Rows, func(r Row) bool { return r.Show == Share })
	if measure == Level && s.Rows != nil && !s.hasLevels() {
		measure = Rate
	}
	latest := option.OptionalInteger(latestOption, &s.Latest, "8, or 12 months", option.Between(1, mostPeriods))
	return []option.Option{
		option.Rows(RowsOption, &s.Rows, (*Row).Cells).Require(),
		showOption.Bind(&s.Show),
		option.Series(shareOfOption, &s.ShareOf).Only(hasShares, "No row shows shares."),
		revisionsOption.Bind(&s.Revisions),
		decimalsOption.WithDefault(measure.decimals()).Bind(&s.Decimals),
		controlledOption.Bind(&s.Controlled),
		chartOption.Bind(&s.Chart),

		yearsOption.Bind(&s.Years),
		aggregationOption.Bind(&s.Aggregation),
		latest.When(s.From.IsZero(), "The first period is fixed."),
		option.Period(fromOption, &s.From, ""),
		option.Period(toOption, &s.To, ""),
		frequencyOption.Bind(&s.Frequency),
		periodsOption.Bind(&s.Periods),

		option.Text(titleOption, &s.Title, "the table's name"),
		option.Text(unitsOption, &s.Units, ""),
		divideByOption.Bind(&s.DivideBy),
		option.Text(footnoteOption, &s.Footnote, ""),

		marksOption.Bind(&s.Marks),
		provisionalOption.Bind(&s.Provisional),
	}
}

func (m Measure) decimals() int {
	if m == Level {
		return 0
	}
	return 1
}

func (m Measure) isGrowth() bool { return m == Growth || m == AnnualisedGrowth || m == YearlyGrowth }
