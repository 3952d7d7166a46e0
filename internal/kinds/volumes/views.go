package volumes

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/chain"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

const (
	// mostBars leaves each part a colour of its own, beside that of the total.
	mostBars = 7
	// mostPanels is the most items that a chart of levels shows. Its table has them all.
	mostPanels = 9
	// mostSubtotals is the most further totals that get a view. All have their results.
	mostSubtotals = 20

	growthHelp = "The line is the growth of the total. The bars are its parts' contributions, in percentage points."
)

var (
	volumesPage = kind.Page{ID: "volumes", Group: "Levels", Title: "Volumes",
		Help: "Chain-linked volumes. They equal the current prices over the reference year."}
	currentPage = kind.Page{ID: "current", Group: "Levels", Title: "Current prices",
		Help: "The values that give the parts their weights. These add up."}
	deflatorsPage = kind.Page{ID: "deflators", Group: "Levels", Title: "Deflators",
		Help: "Current prices over volumes."}
	gapPage = kind.Page{ID: "gap", Group: "Gap", Title: "Total less its parts",
		Help: "Chain-linked volumes do not add up, and must not be forced to. The total weighs each part at recent " +
			"prices, but the part's own volume is at the reference year's. The gap grows as the parts' prices " +
			"move apart from what they were in that year."}
)

func (r *run) addViews() {
	comparisons := r.comparisons()
	titles := []string{words.UpperFirst(comparisons[0].words), "On a year earlier", "Whole years"}
	if r.freq == series.Annual {
		comparisons = comparisons[:1]
	}
	for i, c := range comparisons {
		r.growthView(kind.Page{ID: string(c.growth), Group: "Growth", Title: titles[i]}, r.main, c)
	}
	prices := fmt.Sprintf("Chained %v prices", r.reference)
	r.levelsView(volumesPage, prices, Volume)
	r.levelsView(currentPage, "Current prices", Current)
	r.levelsView(deflatorsPage, fmt.Sprintf("%v = 100", r.reference), Deflator)
	if r.main.part == nil {
		r.View(gapPage, func(context.Context) (report.Content, error) { return r.gapContent(prices), nil })
	}
	others := slices.DeleteFunc(r.inReadingOrder(), func(it *item) bool {
		return it == r.main || it.part != nil || it.chain == nil
	})
	for _, it := range others[:min(len(others), mostSubtotals)] {
		r.growthView(kind.Page{ID: "growth of " + it.name, Group: "Other totals", Title: it.name}, it, comparisons[0])
	}
}

// result is a published series under another label. It is empty if there is none.
func (r *run) result(key, label string) report.Series {
	s, _ := r.Report.Find(context.Background(), key) // Nothing is deferred, so it fails only for an unknown key.
	s.Label = label
	return s
}

func (r *run) growthView(page kind.Page, total *item, c comparison) {
	if c.growthOf(total).Len() == 0 {
		return
	}
	if total.part == nil {
		page.Help = growthHelp
	}
	r.View(page, func(context.Context) (report.Content, error) {
		growth := r.result(c.growth.Of(total.name), total.name)
		var bars []report.Series
		for _, t := range total.terms {
			bars = append(bars, report.Series{Label: t.name, Series: r.contribution(total, t, c)})
		}
		columns := []report.Series{growth}
		walk(total, func(member term, _ int) {
			columns = append(columns, r.result(c.contribution.In(total.name, member.name), member.name))
		})
		if bars != nil && r.overlap == chain.AnnualOverlap && r.spec.Contributions == chain.Bundesbank {
			columns = append(columns, report.Series{Label: "Residual", Series: arith.Minus(growth.Series, sumOf(bars))})
		}
		panel := stacked(growth, bars)
		if bars == nil {
			panel.Lines[0].Mark = report.Bars
		}
		title := fmt.Sprintf("%s: growth in volume %s", total.name, c.words)
		table := report.SeriesTable("Growth in per cent, and contributions in percentage points", columns...)
		for i := range table.Columns {
			table.Columns[i].Format = report.Percent
		}
		chart := &report.Chart{Title: title, Units: "Per cent", Panels: []report.Panel{panel}}
		return report.Content{Chart: chart, Tables: []report.Table{table}}, nil
	})
}

func sumOf(list []report.Series) series.Series {
	sum := list[0].Series
	for _, s := range list[1:] {
		sum = sum.Combine(s.Series, func(a, b float64) float64 { return a + b })
	}
	return sum
}

// stacked draws a line over the bars that add up to it. Of many bars, the smallest are drawn as one.
func stacked(line report.Series, bars []report.Series) report.Panel {
	if len(bars) > mostBars {
		size := func(s report.Series) (sum float64) {
			for _, x := range arith.Present(s.Values) {
				sum += math.Abs(x)
			}
			return sum
		}
		bars = slices.SortedStableFunc(slices.Values(bars), func(a, b report.Series) int {
			return cmp.Compare(size(b), size(a))
		})
		rest := bars[mostBars-1:]
		others := report.Series{Label: fmt.Sprintf("%d other parts", len(rest)), Series: sumOf(rest)}
		bars = append(bars[:mostBars-1], others)
	}
	panel := report.Panel{Rules: []float64{0}, Extrapolated: line.Marks.Spans(), Marks: line.Marks}
	panel.Lines = []report.Line{{Name: line.Label, Series: line.Series, Role: report.Main}}
	for _, s := range bars {
		panel.Lines = append(panel.Lines, report.Line{Name: s.Label, Series: s.Series, Mark: report.Stacked})
	}
	return panel
}

func (r *run) levelsView(page kind.Page, units string, m Measure) {
	r.View(page, func(context.Context) (report.Content, error) {
		var list []report.Series
		for _, it := range r.inReadingOrder() {
			if s := r.result(m.Of(it.name), it.name); s.Len() > 0 {
				list = append(list, s)
			}
		}
		chart := &report.Chart{Title: r.main.name + ": " + words.LowerFirst(page.Title), Units: units}
		content := report.Content{Chart: chart, Tables: report.SeriesTables(list...)}
		for _, s := range list[:min(len(list), mostPanels)] {
			line := report.Line{Name: page.Title, Series: s.Series, Role: report.Main}
			panel := report.Panel{Title: s.Label, Levels: true, Lines: []report.Line{line}}
			panel.Extrapolated, panel.Marks = s.Marks.Spans(), s.Marks
			content.Chart.Panels = append(content.Chart.Panels, panel)
		}
		if len(list) > mostPanels {
			content.Chart.Source = fmt.Sprintf("Only the first %d of %d series are drawn.", mostPanels, len(list))
		}
		return content, nil
	})
}

// gapContent sets the total against the sum of its terms.
// One that has no volume of its own stands in that sum for what it makes up of the total.
func (r *run) gapContent(prices string) report.Content {
	total := r.main
	var volumes []report.Series
	for _, t := range total.terms {
		volume := t.volume
		if t.chain == nil {
			volume = total.portionOf(t.item)
		}
		volumes = append(volumes, report.Series{Series: scaled(volume, t.weight)})
	}
	sum := sumOf(volumes)
	gap := total.volume.Combine(sum, func(whole, parts float64) float64 {
		return arith.BeyondRounding(whole-parts, whole)
	})
	shares := gap.Combine(total.volume, perCentOf)
	table := report.SeriesTable(prices,
		report.Series{Label: total.name, Series: total.volume},
		report.Series{Label: "Sum of its parts", Series: sum},
		report.Series{Label: "Gap", Series: gap},
		report.Series{Label: "Gap, % of the total", Series: shares})
	bars := report.Line{Name: "Gap", Series: shares, Mark: report.Bars, Role: report.Main}
	chart := &report.Chart{
		Title: total.name + " less the sum of its parts", Units: "Per cent of " + total.name,
		Panels: []report.Panel{{Rules: []float64{0}, Lines: []report.Line{bars}}},
	}
	return report.Content{Chart: chart, Tables: []report.Table{table}, Notes: []string{r.describeGap(shares)}}
}

// portionOf is what a member makes up of the total's volume.
func (it *item) portionOf(member *item) series.Series {
	return scaled(it.chain.Portion(member.value), it.perIndex)
}

func (r *run) describeGap(shares series.Series) string {
	var largest float64
	var at series.Period
	for i, x := range shares.Values {
		if math.Abs(x) > math.Abs(largest) {
			largest, at = x, shares.Start.Add(i)
		}
	}
	if at.IsZero() {
		return "The parts add up to the total in every period."
	}
	text := fmt.Sprintf("The gap is largest in %v, at %s%% of the total.", at, words.Rounded(largest, 2))
	var cause *item
	var difference float64
	for _, t := range r.main.terms {
		if x := t.weight * (r.main.portionOf(t.item).At(at) - t.volume.At(at)); math.Abs(x) > math.Abs(difference) {
			cause, difference = t.item, x
		}
	}
	if cause != nil {
		share := perCentOf(r.main.portionOf(cause).At(at), cause.volume.At(at))
		text += fmt.Sprintf(" The part %q then counts in the total for %.0f%% of its own volume.", cause.name, share)
	}
	if r.overlap == chain.AnnualOverlap {
		text += fmt.Sprintf(" The parts add up over the reference year %v, and throughout the next.", r.reference)
	}
	return text
}
