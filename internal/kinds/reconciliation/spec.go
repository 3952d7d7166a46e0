package reconciliation

import (
	"slices"
	"strconv"
	"time"

	"benchdesk/core/series"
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
}

const (
	freedomSection  option.Section = "What may move"
	movementSection option.Section = "Movement"
	periodsSection  option.Section = "Periods and years"
)

var (
	totalsOption = option.Top.About("totals", "Sums",
		"Each total with the parts that add up to it; a two-way table has one for each row and one for each column.")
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
	return f != series.Annual && keepTotalsOption.Of(s.KeepAnnualTotals)
}

// Options implements kind.Spec.
func (s *Spec) Options(c kind.Catalog) []option.Option {
	var first series.Series
	if len(s.Totals) > 0 {
		first, _ = c.Lookup(s.Totals[0].Total)
	}
	subannual := first.Freq() != series.Annual
	common := []option.Option{
		option.Rows(totalsOption, (*[]Sum)(&s.Totals), (*Sum).cells).Require(),
		methodOption.Bind(&s.Method),
		keepTotalsOption.WithDefault(subannual).Bind(&s.KeepAnnualTotals).When(subannual, "The series are annual."),
		option.Rows(alterabilityOption, (*[]Alterability)(&s.Alterability), (*Alterability).cells),
	}
	return slices.Concat(common, s.dentonOptions(), s.periodOptions(s.keepsAnnualTotals(first.Freq())))
}

func (s *Spec) dentonOptions() []option.Option {
	const reason = "Raking does not look at movements."
	denton := methodOption.Of(s.Method) == MultivariateDenton
	return []option.Option{
		criterionOption.Bind(&s.Criterion).Only(denton, reason),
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
