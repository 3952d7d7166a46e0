package volumes

import (
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/formula"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/stats/chain"
)

// Spec chains parts, and the totals that they add up to.
type Spec struct {
	Parts []Part `json:"parts,omitempty"`
	// Total names the sum of all that no identity takes up.
	Total         string             `json:"total,omitempty"`
	Identities    []string           `json:"identities,omitempty"`
	ReferenceYear *int               `json:"reference_year,omitempty"`
	Overlap       chain.Overlap      `json:"overlap,omitempty"`
	Contributions chain.Formula      `json:"contributions,omitempty"`
	Aggregation   series.Aggregation `json:"aggregation,omitempty"`
}

// Part names its series: the current prices, and one of Volume, Previous and Deflator.
type Part struct {
	Name     string `json:"name,omitempty"`
	Current  string `json:"current,omitempty"`
	Volume   string `json:"volume,omitempty"`
	Previous string `json:"previous_year_prices,omitempty"`
	Deflator string `json:"deflator,omitempty"`
	Own      string `json:"own_year_prices,omitempty"`
	Subtract *bool  `json:"subtract,omitempty"`
}

const (
	defaultTotal = "Total"

	partsSection     option.Section = "Parts"
	subtotalsSection option.Section = "Subtotals"
	methodSection    option.Section = "Method"
)

var (
	totalOption = option.Top.About("total", "Name of the total",
		"It adds up the parts and subtotals that belong to no other total.")
	referenceOption = option.Top.About("reference_year", "Reference year",
		"Volumes equal current prices in this year, and indices are 100. Growth does not depend on it.")
	aggregationOption = option.Choice(
		option.Top.About("aggregation", "Annual current prices are",
			"Choose averages if the volumes are at annual rates."),
		series.Sum, []option.Item{
			option.Labelled(series.Sum, "Sums of the periods"),
			option.Labelled(series.Average, "Averages of the periods"),
		})
	partsOption = partsSection.About("parts", "Parts",
		"Each has its current prices, and one of a volume, previous-year prices or a deflator.")
	identitiesOption = subtotalsSection.About("identities", "Identities",
		"Each defines a total by the names of parts or other totals: [Net exports] = Exports - Imports.")
	overlapOption = option.Choice(
		methodSection.About("overlap", "Overlap",
			"With the annual overlap the periods add up to the years; "+
				"the one-quarter overlap leaves no step between years."),
		chain.AnnualOverlap, []option.Item{
			option.Labelled(chain.AnnualOverlap, "Annual"),
			option.Labelled(chain.OneQuarter, "One quarter"),
			option.Labelled(chain.OneQuarterBenchmarked, "One quarter, benchmarked"),
		})
	contributionsOption = option.Choice(
		methodSection.About("contributions", "Contributions",
			"The Bundesbank's formula leaves a small residual when a comparison crosses a year end."),
		chain.Additive, []option.Item{
			option.Labelled(chain.Additive, "Add up exactly"),
			option.Labelled(chain.Bundesbank, "Bundesbank"),
		})

	nameCell    = option.Top.About("name", "Name", "What results and identities call the part.")
	currentCell = option.Top.About("current", "Current prices",
		"Its value in money, which gives its weight. Annual figures will do, unless it has a deflator.")
	volumeCell   = option.Top.About("volume", "Volume", "Chain-linked or at constant prices, in money or as an index.")
	previousCell = option.Top.About("previous_year_prices", "Previous-year prices",
		"The best choice for a part that crosses zero, such as inventories.")
	deflatorCell = option.Top.About("deflator", "Deflator", "A price index of any base.")
	ownCell      = option.Top.About("own_year_prices", "Own-year prices",
		"At the average prices of its own year. Only each year's last period is needed.")
	subtractCell = option.Flag(option.Top.About("subtract", "Subtract", "As imports are from GDP."), false)
	identityCell = option.Top.About("identity", "Identity", "A name with spaces stands in square brackets.")
)

// Options implements kind.Spec.
func (s *Spec) Options(c kind.Catalog) []option.Option {
	total, inIdentities := defaultTotal, s.identityNames()
	if len(s.Identities) > 0 {
		total = ""
	}
	annual := overlapOption.Of(s.Overlap) == chain.AnnualOverlap
	partCells := func(p *Part) []option.Option {
		return p.cells(!annual, !inIdentities[p.Name] && s.totalName() != "")
	}
	return []option.Option{
		option.Text(totalOption, &s.Total, total),
		option.OptionalInteger(referenceOption, &s.ReferenceYear, "that of the parts, or the first",
			option.Between(1, 9999)),
		aggregationOption.Bind(&s.Aggregation).Only(s.hasAnnualWeights(c), "No part has annual current prices alone."),
		option.Rows(partsOption, &s.Parts, partCells).Require(),
		option.Rows(identitiesOption, &s.Identities, identityCells),
		overlapOption.Bind(&s.Overlap),
		contributionsOption.Bind(&s.Contributions).When(annual, "With this overlap they always add up exactly."),
	}
}

func (s *Spec) identityNames() map[string]bool {
	names := map[string]bool{}
	for _, identity := range s.Identities {
		for _, name := range formula.Names(identity) {
			names[name] = true
		}
	}
	return names
}

// cells leaves out the other two ways to give the quantities, once one is chosen.
func (p *Part) cells(needsOwn, hasSign bool) []option.Option {
	way := func(about option.About, field *string) option.Option {
		return option.Series(about, field).Only(*field != "" || p.quantity() == "", "The part is given in another way.")
	}
	return []option.Option{
		option.Text(nameCell, &p.Name, "").Require(),
		option.Series(currentCell, &p.Current).Require(),
		way(volumeCell, &p.Volume),
		way(previousCell, &p.Previous),
		way(deflatorCell, &p.Deflator),
		option.Series(ownCell, &p.Own).Only(needsOwn, "It serves the one-quarter overlap."),
		subtractCell.Bind(&p.Subtract).Only(hasSign, "An identity gives its sign."),
	}
}

// identityCells names parts and not series, so it is no option.Identity.
func identityCells(identity *string) []option.Option {
	return []option.Option{option.Text(identityCell, identity, "").Require()}
}

// ways lists the series that give the part's quantities. A sound part has one.
func (p *Part) ways() []string {
	return slices.DeleteFunc([]string{p.Volume, p.Previous, p.Deflator}, func(name string) bool { return name == "" })
}

func (p *Part) quantity() string {
	if ways := p.ways(); len(ways) > 0 {
		return ways[0]
	}
	return ""
}

// totalName is that of the sum of all that no identity takes up, or "" if there is to be none.
func (s *Spec) totalName() string {
	if s.Total == "" && len(s.Identities) == 0 {
		return defaultTotal
	}
	return s.Total
}

func (s *Spec) hasAnnualWeights(c kind.Catalog) bool {
	return slices.ContainsFunc(s.Parts, func(p Part) bool {
		current, _ := c.Lookup(p.Current)
		quantity, _ := c.Lookup(p.quantity())
		return current.Freq() == series.Annual && quantity.Freq() != series.Annual
	})
}
