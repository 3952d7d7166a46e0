package seasonal

import (
	"context"
	"fmt"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

const resultGroup, modelGroup = "Result", "Model"

var (
	adjustedPage = kind.Page{
		ID: "adjusted", Group: resultGroup, Title: "Raw and adjusted",
		Help: "The adjusted series beside the raw one. The band says how well the seasonal pattern is known.",
	}
	growthPage = kind.Page{
		ID: "growth", Group: resultGroup, Title: "Latest growth",
		Help: "The adjusted series on the previous period, over the last years. " +
			"Where the band holds zero, the adjustment leaves the direction open.",
	}
	componentsPage = kind.Page{
		ID: "components", Group: resultGroup, Title: "Components",
		Help: "Trend, seasonal and irregular make up the raw series: as a sum in levels, and as a product in logs.",
	}
	modelPage = kind.Page{
		ID: "model", Group: modelGroup, Title: "Estimates",
		Help: "In logs, a coefficient of 0.01 is an effect of 1%.",
	}
	outliersPage = kind.Page{
		ID: "outliers", Group: modelGroup, Title: "Outliers",
		Help: "Outliers are set aside while the seasonal pattern is estimated, and then put back. " +
			"The type of a recent one may change as data arrive.",
	}
)

// bandedView adds a view that draws bands.
func (r *run) bandedView(page kind.Page, build func(panel panelMaker) report.Content) {
	r.View(page, func(ctx context.Context) (report.Content, error) {
		bands, err := r.bands(ctx)
		if err != nil {
			return report.Content{}, err
		}
		return build(func(key, name string) report.Panel {
			s, _ := r.Report.Result(key)
			band := bands[key]
			band.Of = name
			line := report.Line{Name: name, Series: s, Role: report.Main}
			return report.Panel{Lines: []report.Line{line}, Bands: []report.Band{band}}
		}), nil
	})
}

// panelMaker draws a result with its band.
type panelMaker func(key, name string) report.Panel

func (r *run) resultViews() {
	r.bandedView(adjustedPage, r.adjustedContent)
	r.bandedView(growthPage, r.growthContent)
	r.bandedView(componentsPage, r.componentContent)
}

func (r *run) staysPositive() bool { return slices.Min(r.final.Adjusted.Values) > 0 }

// movePanel draws growth, or the change if the series is not always positive, and gives the sign that follows it.
func (r *run) movePanel(panel panelMaker) (p report.Panel, unit string) {
	if r.staysPositive() {
		return panel(growthKey, "Growth"), "%"
	}
	return panel(changeKey, "Change"), ""
}

func (r *run) latestMove(panel panelMaker) []string {
	p, unit := r.movePanel(panel)
	line, band, last := p.Lines[0], p.Bands[0], r.final.Adjusted.End()
	std := (band.Upper.At(last) - band.Lower.At(last)) / (2 * arith.Z95)
	if r.fit.Exact || !r.isSeasonal() {
		return nil
	}
	spell := func(s series.Series) string { return words.ToPrecision(s.At(last), std) + unit }
	return []string{fmt.Sprintf("%s in %v is %s, with a 95%% band from %s to %s.",
		line.Name, last, spell(line.Series), spell(band.Lower), spell(band.Upper))}
}

func (r *run) adjustedContent(panel panelMaker) report.Content {
	p := panel(adjustedKey, "Adjusted")
	p.Levels = true
	p.Lines = append(p.Lines, report.Line{Name: "Raw", Series: r.problem.Series, Role: report.Muted})
	if r.spec.frozen() == freezeEverything {
		p.Lines = append(p.Lines, report.Line{Name: "With new factors", Series: r.fit.Adjusted, Mark: report.Dashed})
	}
	return report.Content{Chart: &report.Chart{Panels: []report.Panel{p}}, Notes: r.latestMove(panel)}
}

func (r *run) growthContent(panel panelMaker) report.Content {
	const shown = 24
	y := r.problem.Series
	recent := series.Span{From: y.Start.Add(max(y.Len()-shown, 1)), To: y.End()}
	p, unit := r.movePanel(panel)
	line, band := &p.Lines[0], &p.Bands[0]
	line.Series, band.Lower, band.Upper = line.Over(recent), band.Lower.Over(recent), band.Upper.Over(recent)
	p.Rules = []float64{0}
	units := "Change on the previous " + r.noun()
	if unit != "" {
		units = "Per cent on the previous " + r.noun()
	}
	return report.Content{Chart: &report.Chart{Units: units, Panels: []report.Panel{p}}, Notes: r.latestMove(panel)}
}

func (r *run) componentContent(panel panelMaker) report.Content {
	chart := &report.Chart{}
	for _, s := range r.Report.Series {
		isComponent := slices.Contains([]string{trendKey, seasonalKey, irregularKey}, s.Key)
		if !isComponent && (s.Key != calendarKey || !r.hasCalendar()) {
			continue
		}
		p := panel(s.Key, "Estimate")
		p.Title = s.Label
		if s.Key != trendKey {
			p.Rules = []float64{r.fit.Chosen.Transform.Neutral()}
		}
		chart.Panels = append(chart.Panels, p)
	}
	return report.Content{Chart: chart}
}

func (r *run) modelViews() {
	r.TableView(modelPage, func() []report.Table {
		tables := []report.Table{report.EstimateTable("Parameters", r.Report.Parameters)}
		if r.Report.Coefficients != nil {
			tables = append(tables, report.EstimateTable("Effects", r.Report.Coefficients))
		}
		return append(tables, report.FigureTable("Fit", r.Report.Figures))
	})
	if r.fit.Chosen.Outliers != nil {
		r.View(outliersPage, func(context.Context) (report.Content, error) { return r.outlierContent(), nil })
	}
	r.judgeResiduals()
}

func (r *run) outlierContent() report.Content {
	adjusted := r.final.Adjusted
	panel := report.Panel{Lines: []report.Line{
		{Name: "Adjusted", Series: adjusted, Role: report.Main},
		{Name: "Without outliers", Series: r.fit.WithoutOutliers(adjusted), Role: report.Muted},
	}}
	periods, types, sources := report.Texts("Period"), report.Texts("Type"), report.Texts("From")
	sizes, ts := report.Numbers("Effect", report.Aligned), report.Numbers("t", report.Percent)
	if r.inLogs() {
		sizes = report.Numbers("Effect, %", report.Percent)
	}
	for _, effect := range r.outliers() {
		o := effect.Outlier
		label := outlierTypeCell.LabelOf(o.Type)
		i := slices.IndexFunc(panel.Lines, func(line report.Line) bool { return line.Name == label })
		if i < 0 {
			i = len(panel.Lines)
			dots := report.Line{Name: label, Series: series.Missing(adjusted.Span()), Mark: report.Points}
			panel.Lines = append(panel.Lines, dots)
		}
		panel.Lines[i].Values[o.Period.Sub(adjusted.Start)] = adjusted.At(o.Period)
		source := "the release"
		if effect.Tested {
			source = "the search"
		} else if r.spec.lists(o.Period) {
			source = "your list"
		}
		periods.Text, types.Text = append(periods.Text, o.Period.String()), append(types.Text, label)
		sizes.Numbers = append(sizes.Numbers, r.inPerCent(effect.Value))
		ts.Numbers = append(ts.Numbers, arith.Quotient(effect.Value, effect.StdError))
		sources.Text = append(sources.Text, source)
	}
	return report.Content{
		Chart:  &report.Chart{Panels: []report.Panel{panel}},
		Tables: []report.Table{{Title: "Outliers", Columns: []report.Column{periods, types, sizes, ts, sources}}},
	}
}
