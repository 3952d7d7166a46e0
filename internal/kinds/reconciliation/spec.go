package reconciliation

import (
	"slices"
	"strconv"
	"time"

	"benchdesk/core/series"
	"benchdesk/internal/formula"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
)

type (
	// Method is what a reconciliation disturbs least.
	Method string
	// Criterion is what the Denton form preserves.
	Criterion string
	// Weights says how the Denton form weighs one series against another.
	Weights string
)

// The choices of a reconciliation.
const (
	Raking             Method = "raking"
	MultivariateDenton Method = "denton"

	GrowthRates Criterion = "proportional"
	Changes     Criterion = "additive"

	BySize       Weights = "size"
	EqualWeights Weights = "equal"
)

// Spec makes series add up.
type Spec struct {
	Totals           Sums               `json:"totals,omitempty"`
	Method           Method             `json:"method,omitempty"`
	KeepAnnualTotals *bool              `json:"keep_annual_totals,omitempty"`
	Alterability     Alterabilities     `json:"alterability,omitempty"`
	Criterion        Criterion          `json:"criterion,omitempty"`
	Weights          Weights            `json:"weights,omitempty"`
	Rho              *float64           `json:"rho,omitempty"`
	Aggregation      series.Aggregation `json:"aggregation,omitempty"`
	// YearStart is the month in which the years of the annual totals begin, from 1.
	YearStart *int          `json:"year_start,omitempty"`
	From      series.Period `json:"from,omitzero"`
	To        series.Period `json:"to,omitzero"`

	Identities                []string             `json:"identities,omitempty"`
	NonNegative               *bool                `json:"non_negative,omitempty"`
	Benchmarks                Benchmarks           `json:"benchmarks,omitempty"`
	AnnualAlterability        AnnualAlterabilities `json:"annual_alterability,omitempty"`
	DefaultAnnualAlterability *float64             `json:"default_annual_alterability,omitempty"`
	Lambda                    *float64             `json:"lambda,omitempty"`
}

const (
	freedomSection   option.Section = "What may move"
	benchmarkSection option.Section = "Annual benchmarks"
	movementSection  option.Section = "Movement"
	periodsSection   option.Section = "Periods and years"
)

var (
	totalsOption = option.Top.About("totals", "Sums",
		"Each total with the parts that add up to it; a two-way table has one for each row and one for each column.")
	identitiesOption = option.Top.About("identities", "Identities",
		"For signs, weights and bounds: gdp = c + i + x - m, or stocks >= 0. A series alone on the left is a total.")
	identityCell = option.Top.About("identity", "Identity", "Names with spaces go in square brackets.")
	methodOption = option.Choice(
		option.Top.About("method", "Method",
			"Raking changes levels least; Denton changes movements least, and leaves no step between years."),
		Raking, []option.Item{
			option.Labelled(Raking, "Raking"),
			option.Labelled(MultivariateDenton, "Multivariate Denton"),
		})
	keepTotalsOption = option.Flag(
		option.Top.About("keep_annual_totals", "Keep annual totals",
			"Every series keeps its total for each complete year, so those totals must already add up."),
		true)
	alterabilityOption = freedomSection.About("alterability", "Alterability",
		"How freely a series moves, with 0 for not at all; unless listed, a part or subtotal has 1 and a total has 0.")
	nonNegativeOption = option.Flag(
		freedomSection.About("non_negative", "No negative values", "No value that can move ends below zero."), false)
	softTotalsOption = option.Number(
		freedomSection.About("default_annual_alterability", "Annual totals' alterability",
			"Above 0, an annual total may move, as a value with that alterability would."),
		0, option.NonNegative)
	annualAlterabilityOption = freedomSection.About("annual_alterability", "Annual alterability by series",
		"The same, for the annual totals of single series.")
	benchmarksOption = benchmarkSection.About("benchmarks", "Benchmarks",
		"Annual series that some of the series must meet, while they are reconciled.")

	criterionOption = option.Choice(
		movementSection.About("criterion", "Preserve", "Choose changes for series that come near zero or cross it."),
		GrowthRates, []option.Item{
			option.Labelled(GrowthRates, "Growth rates (proportional)"),
			option.Labelled(Changes, "Changes (additive)"),
		})
	weightsOption = option.Choice(
		movementSection.About("weights", "Weights",
			"By size, all parts move by about the same per cent; equal weights are the textbook form."),
		BySize, []option.Item{
			option.Labelled(BySize, "By size"),
			option.Labelled(EqualWeights, "Equal"),
		})
	lambdaOption = movementSection.About("lambda", "Lambda",
		"Between preserving changes, at 0, and growth rates, at 1. JDemetra+ takes 0.8, with equal weights.")
	rhoOption = movementSection.About("rho", "Persistence ρ",
		"How much of an adjustment carries into the next period: by default 1, or 0.9 a month if no year is complete.")

	fromOption        = periodsSection.About("from", "From", "The first period to reconcile.")
	toOption          = periodsSection.About("to", "To", "The last period to reconcile.")
	aggregationOption = option.Choice(
		periodsSection.About("aggregation", "An annual total is",
			"For a stock, only the year's first or last period is kept."),
		series.Sum, []option.Item{
			option.Labelled(series.Sum, "The sum"),
			option.Labelled(series.Average, "The average"),
			option.Labelled(series.First, "The first period"),
			option.Labelled(series.Last, "The last period"),
		})
	yearStartOption = option.Integer(
		periodsSection.About("year_start", "Years begin in", "The first month of the years whose totals are kept."),
		int(time.January), option.Between(1, 12))
)

// keepsAnnualTotals is false for annual series, which could not move at all if it were true.
func (s *Spec) keepsAnnualTotals(f series.Frequency) bool {
	return f != series.Annual && keepTotalsOption.WithDefault(len(s.Benchmarks) == 0).Of(s.KeepAnnualTotals)
}

func (s *Spec) hasAnnualTotals(f series.Frequency) bool {
	return s.keepsAnnualTotals(f) || len(s.Benchmarks) > 0
}

func (s *Spec) takesSoftTotals(f series.Frequency) bool {
	return s.hasAnnualTotals(f) && methodOption.Of(s.Method) == Raking
}

// firstName is a series whose frequency is that of all, or "".
func (s *Spec) firstName() string {
	if len(s.Totals) > 0 && !s.Totals[0].isBlank() {
		return s.Totals[0].Total
	}
	for _, text := range s.Identities {
		if names := formula.Names(text); names != nil {
			return names[0]
		}
	}
	return ""
}

// Options implements kind.Spec.
func (s *Spec) Options(c kind.Catalog) []option.Option {
	first, _ := c.Lookup(s.firstName())
	f := first.Freq()
	const annual, noSoftTotals = "The series are annual.", "It applies to raking, with annual totals."
	keep := keepTotalsOption.WithDefault(f != series.Annual && len(s.Benchmarks) == 0)
	annualRows := (*[]AnnualAlterability)(&s.AnnualAlterability)
	common := []option.Option{
		s.sumsOption(),
		option.Rows(identitiesOption, &s.Identities, func(text *string) []option.Option {
			return []option.Option{option.Identity(identityCell, text)}
		}),
		methodOption.Bind(&s.Method),
		keep.Bind(&s.KeepAnnualTotals).When(f != series.Annual, annual),
		nonNegativeOption.Bind(&s.NonNegative),
		option.Rows(alterabilityOption, (*[]Alterability)(&s.Alterability), (*Alterability).cells),
		softTotalsOption.Bind(&s.DefaultAnnualAlterability).When(s.takesSoftTotals(f), noSoftTotals),
		option.Rows(annualAlterabilityOption, annualRows, (*AnnualAlterability).cells).
			When(s.takesSoftTotals(f), noSoftTotals),
		option.Rows(benchmarksOption, (*[]Benchmark)(&s.Benchmarks), (*Benchmark).cells),
	}
	return slices.Concat(common, s.dentonOptions(), s.periodOptions(s.hasAnnualTotals(f)))
}

// sumsOption needs a sum unless there are identities. The blank row that a new analysis starts with may then stay.
func (s *Spec) sumsOption() option.Option {
	needed := len(s.Identities) == 0
	o := option.Rows(totalsOption, (*[]Sum)(&s.Totals), func(row *Sum) []option.Option {
		cells := row.cells()
		for i := range cells {
			cells[i].Required = needed || !row.isBlank()
		}
		return cells
	})
	o.Required = needed
	return o
}

func (s *Spec) dentonOptions() []option.Option {
	const reason = "Raking does not look at movements."
	denton := methodOption.Of(s.Method) == MultivariateDenton
	return []option.Option{
		criterionOption.Bind(&s.Criterion).Only(denton, reason).When(s.Lambda == nil, "Lambda is set."),
		option.OptionalNumber(lambdaOption, &s.Lambda, "as Preserve says", option.Between(0, 1)).Only(denton, reason),
		weightsOption.Bind(&s.Weights).Only(denton, reason),
		option.OptionalNumber(rhoOption, &s.Rho, "automatic", option.Between(0, 1)).Only(denton, reason),
	}
}

func (s *Spec) periodOptions(kept bool) []option.Option {
	const reason = "Annual totals are not kept."
	var months []option.Item
	for month := time.January; month <= time.December; month++ {
		months = append(months, option.Labelled(strconv.Itoa(int(month)), month.String()))
	}
	return []option.Option{
		option.Period(fromOption, &s.From, "the first in common"),
		option.Period(toOption, &s.To, "the last in common"),
		aggregationOption.Bind(&s.Aggregation).When(kept, reason),
		yearStartOption.Bind(&s.YearStart).Offering(months).When(kept, reason),
	}
}
