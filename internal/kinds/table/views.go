package table

import (
	"context"
	"fmt"
	"slices"

	"benchdesk/internal/kind"
	"benchdesk/project/report"
)

// mostDrawn leaves each row a colour of its own.
const mostDrawn = 8

var (
	tablePage = kind.Page{ID: "table", Group: "Table", Title: "Table"}
	chartPage = kind.Page{ID: "chart", Group: "Chart", Title: "Chart"}
)

func (r *run) addViews() {
	r.TableView(tablePage, func() []report.Table { return []report.Table{r.page()} })
	r.View(chartPage, func(context.Context) (report.Content, error) {
		chart := &report.Chart{Title: r.title(), Units: r.units()}
		content := report.Content{Chart: chart, Tables: []report.Table{r.page()}}
		drawing := chartOption.Of(r.spec.Chart)
		total, lines := r.drawn(drawing)
		if drawing == StackedBars && r.mainMeasure().isGrowth() {
			content.Notes = []string{"Growth rates do not add up, so their bars stand side by side. Contributions do."}
			drawing = Bars
			total, lines = r.drawn(drawing)
		}
		content.Chart.Panels = []report.Panel{r.panel(drawing, total, lines)}
		if drawing != StackedBars && len(lines) > mostDrawn {
			content.Chart.Panels[0] = r.panel(drawing, nil, leastIndented(lines))
			content.Chart.Source = fmt.Sprintf("Only %d of %d rows are drawn.", mostDrawn, len(lines))
		}
		return content, nil
	})
}

// drawn picks the rows that share the table's units. Stacked bars are the parts of one total.
func (r *run) drawn(drawing Drawing) (total *line, lines []*line) {
	main := r.mainMeasure()
	lines = slices.DeleteFunc(slices.Clone(r.lines), func(l *line) bool { return l.measure != main })
	if i := slices.IndexFunc(lines, func(l *line) bool { return l.parts != nil }); drawing == StackedBars && i >= 0 {
		return lines[i].top(), lines[i].top().parts
	}
	return nil, lines
}

func leastIndented(lines []*line) []*line {
	byIndent := func(a, b *line) int { return a.indent() - b.indent() }
	kept := slices.SortedStableFunc(slices.Values(lines), byIndent)[:mostDrawn]
	return slices.DeleteFunc(slices.Clone(lines), func(l *line) bool { return !slices.Contains(kept, l) })
}

func (r *run) panel(drawing Drawing, total *line, lines []*line) report.Panel {
	var panel report.Panel
	var marks report.Marks
	add := func(l *line, sign float64, mark report.Mark, role report.Role) {
		t := l.printed.times(sign)[byPeriod].within(r.shown[byPeriod])
		if t.Len() > 0 {
			drawn := report.Line{Name: r.distinctName(l), Series: t.Series, Mark: mark, Role: role}
			panel.Lines = append(panel.Lines, drawn)
			marks = append(marks, t.marks...)
		}
	}
	if total != nil {
		add(total, 1, report.Solid, report.Main)
	}
	for i, l := range lines {
		switch {
		case drawing == StackedBars:
			add(l, l.sign(), report.Stacked, report.Normal)
		case drawing == Bars:
			add(l, 1, report.Bars, report.Normal)
		case i == 0 && l.Total != "":
			add(l, 1, report.Solid, report.Main)
		default:
			add(l, 1, report.Solid, report.Normal)
		}
	}
	if drawing != Lines || r.mainMeasure() != Level && r.mainMeasure() != Share || r.release != "" {
		panel.Rules = []float64{0}
	}
	if marksOption.Of(r.spec.Marks) {
		panel.Marks = marks.Over(r.shown[byPeriod])
		panel.Extrapolated = panel.Marks.Spans()
	}
	return panel
}
