package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/volumes"
)

// Side is where the parts of a total stand.
type Side string

// The sides. A row without one is no total.
const (
	Below Side = "below"
	Above Side = "above"
)

// NoYears is the aggregation of a row whose years do not follow from its periods.
const NoYears series.Aggregation = "none"

// Row is a series, a total, or with neither a heading. A total without a series adds up its parts.
type Row struct {
	Label       string             `json:"label,omitempty"`
	Series      string             `json:"series,omitempty"`
	Indent      *int               `json:"indent,omitempty"`
	Total       Side               `json:"total,omitempty"`
	Subtract    *bool              `json:"subtract,omitempty"`
	Show        Measure            `json:"show,omitempty"`
	Decimals    *int               `json:"decimals,omitempty"`
	Aggregation series.Aggregation `json:"aggregation,omitempty"`
	Annual      string             `json:"annual,omitempty"`
}

// MostIndent is the deepest that a row can stand.
const MostIndent = 12

const (
	ownSection option.Section = "For this row alone"

	defaultTotal = "Total"
)

var (
	asTheTable = option.Item{Label: "As the table"}

	labelCell  = option.Top.About("label", "Label", "What the table calls the row.")
	seriesCell = option.Top.About("series", "Series", "Without one, a total adds up its parts, and a row is a heading.")
	// IndentCell has buttons of its own in the dialog.
	IndentCell = option.Integer(
		option.Top.About("indent", "Indent", "Parts stand deeper than their total."), 0, option.Between(0, MostIndent))
	totalCell = option.Choice(
		option.Top.About("total", "Total of", "Its parts are the nearest rows that are indented further."),
		Side(""), []option.Item{
			{Label: "Nothing: it is no total"},
			option.Labelled(Below, "The rows below"),
			option.Labelled(Above, "The rows above"),
		})
	subtractCell = option.Flag(option.Top.About("subtract", "Subtracted from its total", "As imports are."), false)
	showCell     = option.Choice(
		ownSection.About("show", "Show", "Growth rates and contributions from volumes are shown as they are."),
		Measure(""), slices.Concat([]option.Item{asTheTable}, measureItems,
			[]option.Item{option.Labelled(Rate, "As it is, in per cent")}))
	decimalsCell    = ownSection.About("decimals", "Decimals", "A total adds up only with parts of the same decimals.")
	aggregationCell = option.Choice(
		ownSection.About("aggregation", "A year is", "How the row's years follow from its periods."),
		series.Aggregation(""), slices.Concat([]option.Item{asTheTable}, aggregationItems,
			[]option.Item{option.Labelled(NoYears, "Left empty")}))
	annualCell = ownSection.About("annual", "Years from", "An annual series to show instead.")
)

// Cells describes the row, as Options does a specification.
func (r *Row) Cells() []option.Option {
	return []option.Option{
		option.Text(labelCell, &r.Label, ""),
		option.Series(seriesCell, &r.Series),
		IndentCell.Bind(&r.Indent),
		totalCell.Bind(&r.Total),
		subtractCell.Bind(&r.Subtract),
		showCell.Bind(&r.Show),
		option.OptionalInteger(decimalsCell, &r.Decimals, "", option.Between(0, mostDecimals)),
		aggregationCell.Bind(&r.Aggregation),
		option.Series(annualCell, &r.Annual),
	}
}

// Name is the row's label, or what stands in for it.
func (r *Row) Name() string {
	if r.Total != "" {
		return cmp.Or(r.Label, r.Series, defaultTotal)
	}
	return cmp.Or(r.Label, r.Series)
}

// IsHeading reports whether the row has no figures.
func (r *Row) IsHeading() bool { return r.Series == "" && r.Total == "" }

func (r *Row) indent() int { return IndentCell.Of(r.Indent) }

func (r *Row) sign() float64 {
	if subtractCell.Of(r.Subtract) {
		return -1
	}
	return 1
}

// keys names the results of each row, and gives a heading "".
func (s *Spec) keys() []string {
	keys, taken := make([]string, len(s.Rows)), map[string]bool{}
	for i, row := range s.Rows {
		if row.IsHeading() {
			continue
		}
		keys[i] = row.Name()
		for n := 2; taken[keys[i]] || taken[keys[i]+yearsSuffix]; n++ {
			keys[i] = fmt.Sprintf("%s (%d)", row.Name(), n)
		}
		taken[keys[i]], taken[keys[i]+yearsSuffix] = true, true
	}
	return keys
}

// resultOfVolumes is the last element of the row's series, if that is spelled as a result is.
func (r *Row) resultOfVolumes() volumes.Measure {
	if i := strings.LastIndexByte(r.Series, '/'); i >= 0 {
		return volumes.Measure(r.Series[i+1:])
	}
	return ""
}

// isChange reports whether the series is growth or a contribution, whose years are no sum or mean of its periods.
func (r *Row) isChange() bool {
	return slices.Contains([]volumes.Measure{
		volumes.Growth, volumes.YearlyGrowth, volumes.AnnualGrowth,
		volumes.Contribution, volumes.YearlyContribution, volumes.AnnualContribution,
	}, r.resultOfVolumes())
}

// isVolume reports whether the series is a volume, by its origin or its name.
func (r *Row) isVolume() bool {
	switch r.resultOfVolumes() {
	case volumes.Volume, volumes.Index:
		return true
	case volumes.Current, volumes.Previous, volumes.Deflator:
		return false
	default:
		return !r.isChange() && volumes.MeasureOf(r.Series) == volumes.Volume
	}
}
