// Package volumes is the kind of analysis that chain-links parts and their totals, and splits the totals' growth.
package volumes

import "benchdesk/internal/kind"

const kindKey = "volumes"

// Kind is its entry in the list of kinds.
var Kind = kind.Kind{
	Key:   kindKey,
	Label: "Volumes",
	Help:  "Chain-link parts to their total, such as GDP, with deflators and contributions to growth.",
	Page:  "volumes.md",
	New:   func() kind.Spec { return &Spec{} },
	Run:   kind.Runs(chainVolumes),
}

// Kind implements kind.Spec.
func (*Spec) Kind() string { return kindKey }

// ReferenceYear is the key of the figure that gives the year in use.
const ReferenceYear = "reference_year"

// Measure is the last element of the key of a result.
type Measure string

// The results of each part and total.
const (
	Volume   Measure = "volume"
	Index    Measure = "index"
	Current  Measure = "current"
	Previous Measure = "previous_year_prices"
	Deflator Measure = "deflator"
)

// The growth of a total, and the contributions to it: on the previous period, on a year earlier, and of whole years.
const (
	Growth             Measure = "growth"
	YearlyGrowth       Measure = "yearly_growth"
	AnnualGrowth       Measure = "annual_growth"
	Contribution       Measure = "contribution"
	YearlyContribution Measure = "yearly_contribution"
	AnnualContribution Measure = "annual_contribution"
)

// Of is the key of the result of a part or total.
func (m Measure) Of(name string) string { return name + "/" + string(m) }

// In is the key of the contribution of a part to a total.
func (m Measure) In(total, part string) string { return m.Of(total + "/" + part) }
