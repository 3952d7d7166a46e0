package rate

import (
	"context"
	"slices"

	"benchdesk/internal/kind"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

const (
	estimatesGroup = "Estimates"
	areasGroup     = "Areas"
	perCent        = "Per cent"
	points         = "Percentage points"
)

func (r *run) views() {
	page := func(id, title, help string) kind.Page {
		return kind.Page{ID: id, Group: estimatesGroup, Title: title, Help: help}
	}
	rate, force := r.whole(unemploymentRate), r.whole(labourForce)
	r.figureView(page("rate", "Rate", "The unemployed in per cent of the labour force."), perCent, rate)
	if adjusted := r.adjusted(rate); adjusted.version != rate.version {
		r.figureView(page("adjusted", "Seasonally adjusted", "The rate of the two adjusted counts."), perCent, adjusted)
	}
	r.figureView(page("change", "Change", "The change in the rate on the previous period, without any seasonal. "+
		"Where the interval includes zero, it could be noise."), points, r.headlineChange(place{}))
	r.figureView(page("labour-force", "Labour force", "The unemployed and the employed together."), "", force)
	r.TableView(page("correlation", "Correlation",
		"The latest standard deviations under other correlations between the errors of the two counts. "+
			"The estimates themselves do not depend on it."), r.correlationTable)
	r.TableView(page("results", "All results", "Every result with its standard deviation."), r.resultTables)
	if r.areas != nil {
		r.areaViews()
	}
}

func (r *run) areaViews() {
	r.TableView(kind.Page{
		ID: "latest", Group: areasGroup, Title: "Latest",
		Help: "Each area in the last period, the clearest change first. " +
			"By chance alone, one area in twenty will seem to have changed by more than noise.",
	}, r.latestTable)
	var rates, changes []figure
	for _, p := range r.areas {
		rates = append(rates, r.adjusted(r.whole(unemploymentRate).in(p)))
		changes = append(changes, r.headlineChange(p))
	}
	r.figureView(kind.Page{
		ID: "area-rates", Group: areasGroup, Title: "Rates", Help: "Each area's rate, without any seasonal.",
	}, perCent, rates...)
	r.figureView(kind.Page{
		ID: "area-changes", Group: areasGroup, Title: "Changes",
		Help: "The change in each area's rate on the previous period, without any seasonal.",
	}, points, changes...)
}

// figureView has a panel for each figure, with its interval. There is no view of what the sources lack.
func (r *run) figureView(p kind.Page, units string, figures ...figure) {
	if !r.has(figures[0]) {
		return
	}
	r.View(p, func(ctx context.Context) (report.Content, error) {
		chart := &report.Chart{Units: units}
		var columns []report.Series
		for _, f := range figures {
			band, err := r.band(ctx, f)
			if err != nil {
				return report.Content{}, err
			}
			e := r.estimate(f)
			panel := report.Panel{
				Title: f.place.label,
				Lines: []report.Line{{Name: f.measure.label, Series: e.Value, Role: report.Main}},
				Bands: []report.Band{band},
			}
			if f.step != level {
				panel.Rules = []float64{0}
			}
			chart.Panels = append(chart.Panels, panel)
			columns = append(columns,
				report.Series{Label: f.label(), Series: e.Value},
				report.Series{Label: "SD", Series: e.Std},
				report.Series{Label: "Lower 95% limit", Series: band.Lower},
				report.Series{Label: "Upper 95% limit", Series: band.Upper})
		}
		return report.Content{Chart: chart, Tables: []report.Table{report.SeriesTable(p.Title, columns...)}}, nil
	})
}

func (r *run) resultTables() []report.Table {
	return []report.Table{report.SeriesTable("All results", r.Report.Series...)}
}

func (r *run) correlationTable() []report.Table {
	correlations := slices.Compact(slices.Sorted(slices.Values([]float64{-0.75, -0.5, -0.25, 0, 0.25, r.correlation})))
	labels := report.Texts("Correlation")
	for _, correlation := range correlations {
		label := words.Number(correlation)
		if correlation == r.correlation {
			label += " (assumed)"
		}
		labels.Text = append(labels.Text, label)
	}
	table := report.Table{Title: "Standard deviations in " + r.span.To.String(), Columns: []report.Column{labels}}
	add := func(name string, f figure) {
		if !r.has(f) {
			return
		}
		column, counts := report.Numbers(name, report.Aligned), r.counts(f)
		for _, correlation := range correlations {
			counts.Correlation = correlation
			column.Numbers = append(column.Numbers, f.from(counts).Std.At(r.span.To))
		}
		table.Columns = append(table.Columns, column)
	}
	add("Rate", r.whole(unemploymentRate))
	add("Change in the rate", r.headlineChange(place{}))
	add("Labour force", r.whole(labourForce))
	return []report.Table{table}
}

func (r *run) latestTable() []report.Table {
	movers := r.movers()
	names, readings := report.Texts("Area"), report.Texts("More than noise")
	for _, m := range movers {
		reading := ""
		if m.isSignificant() {
			reading = "Yes"
		}
		names.Text, readings.Text = append(names.Text, m.label), append(readings.Text, reading)
	}
	columns := func(name string, format report.Format, of func(place) figure) []report.Column {
		if !r.has(of(r.areas[0])) {
			return nil
		}
		values, stds := report.Numbers(name, format), report.Numbers("SD", format)
		for _, m := range movers {
			value, std := r.latest(of(m.place))
			values.Numbers, stds.Numbers = append(values.Numbers, value), append(stds.Numbers, std)
		}
		return []report.Column{values, stds}
	}
	rate, change := r.whole(unemploymentRate), "Change"
	if r.headlineChange(r.areas[0]).version.prefix == adjustedPrefix {
		change = "Adjusted change"
	}
	return []report.Table{{Title: r.span.To.String(), Columns: slices.Concat(
		[]report.Column{names},
		columns("Rate", report.Percent, rate.in),
		columns(change, report.Percent, r.headlineChange),
		[]report.Column{readings},
		columns("On the year", report.Percent, rate.over(yearlyChange).in),
		columns("Labour force", report.Aligned, r.whole(labourForce).in),
	)}}
}
