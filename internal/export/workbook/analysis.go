package workbook

import (
	"fmt"
	"slices"
	"strconv"

	"benchdesk/internal/export"
	"benchdesk/project/report"
)

// dossier is the sheets of one analysis: a page to read, its long tables, and the numbers behind its charts.
type dossier struct {
	book         *book
	name         string
	page         *sheet
	tables, data *shelf
	// table is the sheet of its table for publication, if it is one.
	table *sheet
	// used is the height of what stands on the present printed page, in points.
	used float64
}

var pageWidths = []float64{30, 14, 14, 14, 14, 14, 14}

func (b *book) analysisSheets(pages [][]export.Page) []*sheet {
	if len(b.reports) > b.detailed {
		b.omitf("The charts and tables of single analyses, because there are more than %d analyses. "+
			"Export fewer analyses to have them.", b.detailed)
		return nil
	}
	var sheets []*sheet
	costly := 0
	for i, r := range b.reports {
		prefix := strconv.Itoa(i + 1)
		d := dossier{
			book: b, name: r.Name, table: b.entries[i].table,
			page: &sheet{
				name:   sheetName(prefix + " " + r.Name),
				about:  r.Name + ": verdict, charts and diagnostics.",
				widths: pageWidths,
				page:   true,
			},
			tables: b.newShelf(prefix+".1 Tables", "Its long tables, side by side."),
			data:   b.newShelf(prefix+".2 Chart data", "The numbers that its charts draw."),
		}
		d.open(r, b.entries[i])
		for _, p := range pages[i] {
			d.addView(p)
		}
		costly += len(r.Views) - len(pages[i])
		b.entries[i].sheet = d.page
		sheets = slices.Concat(sheets, []*sheet{d.page}, d.tables.close(), d.data.close())
	}
	if costly > 0 {
		b.omitf("The views that estimate a model again (%d in all), because there are more than %d analyses. "+
			"Export fewer analyses to have them.", costly, export.MostCostly)
	}
	return sheets
}

func (d *dossier) open(r *report.Report, e entry) {
	s := d.page
	s.heading(r.Name, title)
	s.paragraph(export.Verdict(r), strong)
	s.paragraph(d.book.Source(r), aside)
	s.gap()
	s.line(text("Kind", wrapped), text(export.Kind(r), wrapped))
	s.line(text("Status", wrapped), text(export.Status(r), levelLook(r.Worst().Level)))
	if e.checkCount > 0 {
		s.line(text("Checks of the totals", wrapped), checkSummary(e.checks, e.checkCount, e.broken))
		s.alarms = address(2, s.length)
	}
	for _, m := range r.Messages {
		s.line(text(export.Level(m), levelLook(m.Level)), text(m.Commented(), wrapped))
	}
	links := slices.DeleteFunc(
		[]cell{
			e.resultLink(r),
			linkTo(e.checks, "Checks"),
			linkTo(e.specification, "Specification"),
			linkTo(e.estimates, "Estimates"),
		},
		func(c cell) bool { return c.text == "" })
	if len(links) > 0 {
		s.add(row{cells: append([]cell{text("Go to", wrapped)}, links...)})
	}
	d.used = s.heightFrom(0)
}

// together keeps what write adds on one printed page, so that no chart is cut in two.
func (d *dossier) together(write func()) {
	const printedHeight = 1000
	first, top := len(d.page.blocks), d.page.length+1
	write()
	height := d.page.heightFrom(first)
	d.used += height
	if d.used > printedHeight {
		d.page.breaks, d.used = append(d.page.breaks, top), height
	}
}

// heightFrom is the height in points of the rows from the given block on.
func (s *sheet) heightFrom(first int) (height float64) {
	for _, b := range s.blocks[first:] {
		height += float64(b.count) * max(b.row(0).height, lineHeight)
	}
	return height
}

func (d *dossier) addView(p export.Page) {
	s := d.page
	var drawings []drawing
	var lacking string
	if p.Chart != nil {
		drawings, lacking = drawingsOf(p.Chart, p.Style)
	}
	d.together(func() {
		s.gap()
		s.heading(p.Title, section)
		s.paragraph(p.Help, aside)
		if p.Err != nil {
			s.paragraph("This view could not be made: "+p.Err.Error(), failed)
			d.book.omitf("%s, %s: the view could not be made.", d.name, p.Title)
		}
		for _, note := range p.Notes {
			s.paragraph(note, wrapped)
		}
		if lacking != "" {
			s.paragraph(lacking, aside)
			d.book.omitf("%s, %s. %s", d.name, p.Title, lacking)
		}
		if len(drawings) > 0 {
			d.addChart(drawings[0])
		} else if len(p.Tables) > 0 {
			d.addTable(p, p.Tables[0])
			p.Tables = p.Tables[1:]
		}
	})
	for i := 1; i < len(drawings); i++ {
		d.together(func() { d.addChart(drawings[i]) })
	}
	for _, t := range p.Tables {
		d.together(func() { d.addTable(p, t) })
	}
}

// addTable puts a small table of a view without a chart on the page, and any other on the shelf behind a link.
func (d *dossier) addTable(p export.Page, t report.Table) {
	if t.Rows() == 0 {
		return
	}
	if t.ForPublication() {
		if p.Chart == nil && d.table != nil { // The sheet has its name only once all are laid out.
			d.page.addRows(1, func(int) row { return row{cells: []cell{d.table.at(1, 1).link(d.table.name)}} })
		}
		return
	}
	name := p.Title
	if t.Title != "" && t.Title != p.Title {
		name += ": " + t.Title
	}
	if p.Chart == nil && fitsOn(d.page, t) {
		if name != p.Title {
			d.page.add(row{cells: []cell{text(t.Title, caption)}})
		}
		d.page.addTable(t)
		d.page.gap()
		return
	}
	place, ok := d.tables.put(name, t)
	if !ok {
		d.book.omitf("%s, %s: the sheet has too few columns for the table.", d.name, name)
		return
	}
	d.page.line(place.link("Table of "+counted(t.Rows(), "row")), text(name, aside))
}

func (d *dossier) addChart(c drawing) {
	place, ok := d.data.put(c.title, c.data)
	if !ok {
		d.book.omitf("%s, %s: the sheet has too few columns for the chart's numbers.", d.name, c.title)
		return
	}
	d.page.charts = append(d.page.charts, placedChart{c, d.page.length + 1, place})
	d.page.addRows(chartRows+1, func(int) row { return row{height: lineHeight} })
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
