package seriesview

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/formula"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
)

// recipe writes a common formula from ticks, so that it needs no typing.
type recipe struct {
	label, help string
	// takes is the number of series, or 0 for two or more.
	takes int
	// field labels the number that it needs, if any, and usual suggests one for the series ticked.
	field string
	usual func(series.Series) int
	// lowers is set if it needs a frequency and an aggregation.
	lowers bool
	// pattern has {a} and {b} for the series, or {all} for their sum, and {n}, {frequency} and {how}.
	pattern string
	// title is the name suggested for the result.
	title string
}

const tickOne = "Tick one series."

var recipes = []recipe{
	{label: "Add up", help: "Tick two series or more.", pattern: "{all}", title: "Total"},
	{
		label: "Subtract", help: "Tick a series, and then the one to take from it.", takes: 2,
		pattern: "{a} - {b}", title: "{a} less {b}",
	},
	{
		label: "Divide", help: "Tick a series, and then the one to divide it by.", takes: 2,
		field: "Then multiply by", usual: always(1), pattern: "{a} / {b} * {n}", title: "{a} over {b}",
	},
	{
		label: "Multiply by a number", help: tickOne, takes: 1,
		field: "Multiply by", usual: always(1000), pattern: "{a} * {n}", title: "{a} times {n}",
	},
	{
		label: "Deflate", help: "Tick the series at current prices, and then its price index.", takes: 2,
		field: "The index has the base", usual: always(100), pattern: "{a} / {b} * {n}", title: "{a}, deflated",
	},
	{
		label: "Splice old to new", help: "Tick the old series, and then the new one. They must overlap.", takes: 2,
		pattern: "splice({a}, {b})", title: "{b}, spliced",
	},
	{
		label: "Rebase to 100", help: tickOne, takes: 1,
		field: "Base year", usual: lastWholeYear, pattern: "rebase({a}, {n})", title: "{a}, {n} = 100",
	},
	{
		label: "Growth, %", help: tickOne, takes: 1,
		field: "On periods before", usual: always(1), pattern: "growth({a}, {n})", title: "{a}, growth",
	},
	{
		label: "Lower frequency", help: tickOne, takes: 1, lowers: true,
		pattern: `{frequency}({a}, "{how}")`, title: "{a}, {frequency}",
	},
	{
		label: "Undo year-to-date", help: tickOne, takes: 1,
		pattern: "decumulate({a})", title: "{a}, decumulated",
	},
	{
		label: "Forecast", help: tickOne, takes: 1,
		field: "Periods ahead", usual: always(1), pattern: "forecast({a}, {n})", title: "{a}, forecast",
	},
	{label: "Fill gaps", help: tickOne, takes: 1, pattern: "fill({a})", title: "{a}, filled"},
}

var (
	frequencyItems = []option.Item{
		{Value: "annual", Label: "Years"},
		{Value: "halfyearly", Label: "Half-years"},
		{Value: "quarterly", Label: "Quarters"},
		{Value: "monthly", Label: "Months"},
	}
	aggregationItems = []option.Item{
		option.Labelled(series.Sum, "Sum (flows)"),
		option.Labelled(series.Average, "Average (rates)"),
		option.Labelled(series.First, "First value"),
		option.Labelled(series.Last, "Last value"),
	}
)

func always(n int) func(series.Series) int { return func(series.Series) int { return n } }

func lastWholeYear(s series.Series) int { return s.Trim().End().Add(1).Year() - 1 }

// ingredients are what the user has chosen for a recipe.
type ingredients struct {
	names                  []string
	number, frequency, how string
}

// write gives the formula, and a name for its result.
func (r recipe) write(in ingredients) (text, name string, err error) {
	if !r.admits(len(in.names)) {
		return "", "", errors.New(r.help)
	}
	if r.field != "" {
		x, err := option.ParseNumber(strings.TrimSpace(in.number))
		if err != nil {
			return "", "", fmt.Errorf("%s: %w", r.field, err)
		}
		in.number = words.Number(x)
	}
	text = strings.TrimSuffix(in.fill(r.pattern, formula.Quote), " * 1")
	name = in.fill(r.title, func(name string) string { return strings.TrimSuffix(name, "/estimate") })
	return text, name, nil
}

func (in ingredients) fill(pattern string, spell func(string) string) string {
	spelled := make([]string, len(in.names))
	for i, name := range in.names {
		spelled[i] = spell(name)
	}
	return strings.NewReplacer(
		"{a}", spelled[0], "{b}", spelled[len(spelled)-1], "{all}", strings.Join(spelled, " + "),
		"{n}", in.number, "{frequency}", in.frequency, "{how}", in.how,
	).Replace(pattern)
}

// usualNumber is what the field holds until the user types in it.
func (r recipe) usualNumber(ticked series.Series) string {
	if r.usual == nil || ticked.Len() == 0 {
		return ""
	}
	return strconv.Itoa(r.usual(ticked))
}

func (r recipe) admits(count int) bool {
	if r.takes == 0 {
		return count >= 2
	}
	return count == r.takes
}
