package reconciliation

import (
	"strconv"
	"time"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
)

type (
	// ReconciliationMethod is what a reconciliation disturbs least.
	ReconciliationMethod string
	// Movement is what the Denton form of a reconciliation preserves.
	Movement string
	// Weights says how the Denton form weighs one series against another.
	Weights string
)

// The choices of a reconciliation. The first of each type is the default.
const (
	Raking             ReconciliationMethod = "raking"
	MultivariateDenton ReconciliationMethod = "denton"
	GrowthRates        Movement             = "proportional"
	Changes            Movement             = "additive"
	BySize             Weights              = "size"
	EqualWeights       Weights              = "equal"
)

// Spec makes series add up.
type Spec struct {
	Totals           Sums                 `json:"totals,omitempty"`
	Method           ReconciliationMethod `json:"method,omitempty"`
	KeepAnnualTotals *bool                `json:"keep_annual_totals,omitempty"`
	Alterability     Alterabilities       `json:"alterability,omitempty"`
	Criterion        Movement             `json:"criterion,omitempty"`
	Weights          Weights              `json:"weights,omitempty"`
	Rho              *float64             `json:"rho,omitempty"`
	Aggregation      series.Aggregation   `json:"aggregation,omitempty"`
	// YearStart is the month in which the years of the annual totals begin, from 1.
	YearStart *int          `json:"year_start,omitempty"`
	From      series.Period `json:"from,omitzero"`
	To        series.Period `json:"to,omitzero"`
}

// KeepsAnnualTotals is false for annual series, which could not move at all if it were true.
func (r *Spec) KeepsAnnualTotals(f series.Frequency) bool {
	return f != series.Annual && option.Or(r.KeepAnnualTotals, true)
}

// Options implements kind.Spec.
func (r *Spec) Options(c kind.Catalog) []option.Option {
	var first series.Series
	if len(r.Totals) > 0 {
		first, _ = c.Lookup(r.Totals[0].Total)
	}
	subannual := first.Freq() != series.Annual
	options := []option.Option{
		option.Rows(option.About{
			Key: "totals", Label: "Sums",
			Help: "Each total with the parts that add up to it; a two-way table has one for each row and one for each column.",
		}, (*[]Sum)(&r.Totals), (*Sum).cells).Require(),
		option.Choice(option.About{
			Key: "method", Label: "Method",
			Help: "Raking changes levels least; Denton changes movements least, and leaves no step between years.",
		}, Raking, []option.Item{{Value: string(Raking), Label: "Raking"}, {Value: string(MultivariateDenton), Label: "Multivariate Denton"}}).Bind(

			&r.Method),

		option.Flag(option.About{
			Key: "keep_annual_totals", Label: "Keep annual totals",
			Help: "Every series keeps its total for each complete year, so those totals must already add up.",
		}, subannual).Bind(

			&r.KeepAnnualTotals).
			When(subannual, "The series are annual."),
		option.Rows(option.About{
			Key: "alterability", Label: "Alterability", Group: "What may move",
			Help: "How freely a series moves, with 0 for not at all; unless listed, a part or subtotal has 1 and a total has 0.",
		}, (*[]Alterability)(&r.Alterability), (*Alterability).cells),
	}
	return append(append(options, r.dentonOptions()...), r.timeOptions(r.KeepsAnnualTotals(first.Freq()))...)
}

func (r *Spec) dentonOptions() []option.Option {
	const group, reason = "Movement", "Raking does not look at movements."
	denton := r.Method == MultivariateDenton
	return []option.Option{
		option.Choice(option.About{
			Key: "criterion", Label: "Preserve", Group: group, Help: "Choose changes for series that come near zero or cross it.",
		}, GrowthRates, []option.Item{
			{Value: string(GrowthRates), Label: "Growth rates (proportional)"}, {Value: string(Changes), Label: "Changes (additive)"},
		}).Bind(

			&r.Criterion).
			Only(denton, reason),
		option.Choice(option.About{
			Key: "weights", Label: "Weights", Group: group,
			Help: "By size, all parts move by about the same per cent; equal weights are the textbook form.",
		}, BySize, []option.Item{{Value: string(BySize), Label: "By size"}, {Value: string(EqualWeights), Label: "Equal"}}).Bind(

			&r.Weights).
			Only(denton, reason),
		option.OptionalNumber(option.About{
			Key: "rho", Label: "Persistence ρ", Group: group,
			Help: "How much of an adjustment carries into the next period: by default 1, or 0.9 a month if no year is complete.",
		}, &r.Rho, "automatic", option.Range{Min: 0, Max: 1}).Only(denton, reason),
	}
}

func (r *Spec) timeOptions(kept bool) []option.Option {
	const group, reason = "Periods and years", "Annual totals are not kept."
	yearStart := option.OptionalInteger(option.About{
		Key: "year_start", Label: "Years begin in", Group: group, Help: "The first month of the years whose totals are kept.",
	}, &r.YearStart, "1", option.Range{Min: 1, Max: 12})
	yearStart.Type = option.ChoiceType
	for month := time.January; month <= time.December; month++ {
		yearStart.Items = append(yearStart.Items, option.Item{Value: strconv.Itoa(int(month)), Label: month.String()})
	}
	return []option.Option{
		option.Period(option.About{Key: "from", Label: "From", Group: group, Help: "The first period to reconcile."}, &r.From, "the first in common"),
		option.Period(option.About{Key: "to", Label: "To", Group: group, Help: "The last period to reconcile."}, &r.To, "the last in common"),
		option.Choice(option.About{
			Key: "aggregation", Label: "An annual total is", Group: group, Help: "For a stock, only the year's first or last period is kept.",
		}, series.Sum, []option.Item{
			{Value: string(series.Sum), Label: "The sum"}, {Value: string(series.Average), Label: "The average"},
			{Value: string(series.First), Label: "The first period"}, {Value: string(series.Last), Label: "The last period"},
		}).Bind(

			&r.Aggregation).
			When(kept, reason),
		yearStart.When(kept, reason),
	}
}
