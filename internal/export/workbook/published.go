package workbook

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"benchdesk/internal/export"
	"benchdesk/internal/kinds"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// WriteTables writes a workbook of the tables for publication among the reports, a sheet each.
func WriteTables(ctx context.Context, w io.Writer, reports []*report.Report, o Options) error {
	b := &book{Options: o, limits: excelLimits}
	b.reports = slices.DeleteFunc(slices.Clone(reports), func(r *report.Report) bool { return !kinds.IsTable(r.Kind) })
	if err := b.writeTables(ctx, w); err != nil {
		return fmt.Errorf("the workbook of tables was not written: %w", err)
	}
	return nil
}

func (b *book) writeTables(ctx context.Context, w io.Writer) error {
	pages, err := b.Pages(ctx, b.reports, viewShare, isTableView)
	if err != nil {
		return err
	}
	b.entries = make([]entry, len(b.reports))
	tables := b.tableSheets(pages)
	if tables == nil {
		return errors.New(cmp.Or(strings.Join(b.omissions, " "), "there is no table"))
	}
	nameApart(tables, nil)
	contents := &sheet{name: contentsName, widths: []float64{32, 76}, page: true}
	contents.heading(b.Heading(), title)
	b.listSheets(contents, tables)
	return b.save(ctx, w, slices.Concat([]*sheet{contents}, tables))
}

func isTableView(r *report.Report, v *report.View) bool {
	return kinds.IsTable(r.Kind) && v == r.Views[0]
}

// tableSheets gives each table for publication a sheet, or says why it has none.
func (b *book) tableSheets(pages [][]export.Page) (sheets []*sheet) {
	for i, r := range b.reports {
		switch {
		case !kinds.IsTable(r.Kind):
		case len(pages[i]) == 0:
			b.omitf("The table %q. %s", r.Name, export.Finding(r))
		case pages[i][0].Err != nil:
			b.omitf("The table %q could not be made: %v.", r.Name, pages[i][0].Err)
		case len(pages[i][0].Tables[0].Columns) >= b.columns:
			b.omitf("The table %q has more columns than a sheet.", r.Name)
		default:
			b.entries[i].table = publishedSheet(r.Name, pages[i][0].Tables[0])
			sheets = append(sheets, b.entries[i].table)
		}
	}
	return sheets
}

// nameApart numbers the tables whose names are taken, in any case.
func nameApart(tables, others []*sheet) {
	const room = 24
	taken := map[string]bool{strings.ToLower(contentsName): true, "history": true} // Excel keeps that one for itself.
	for _, s := range others {
		taken[strings.ToLower(s.name)] = true
	}
	for _, s := range tables {
		name := s.name
		for n := 2; taken[strings.ToLower(s.name)]; n++ {
			s.name = sheetName(fmt.Sprintf("(%d) %s", n, words.Shorten(name, room)))
		}
		taken[strings.ToLower(s.name)] = true
	}
}

func publishedSheet(name string, t report.Table) *sheet {
	const portraitWidth = 95
	s := &sheet{name: cmp.Or(sheetName(name), "Table"), about: t.Title, page: true}
	if t.Units != "" {
		s.about += ". " + t.Units
	}
	head := make([]cell, len(t.Columns))
	for i, c := range t.Columns {
		s.widths, head[i] = append(s.widths, publishedWidth(c)), headingCell(c)
	}
	s.wide = total(s.widths) > portraitWidth
	if !s.wide { // The title and the notes need the page's width.
		s.widths = append(s.widths, max(portraitWidth-total(s.widths), 1))
	}
	s.heading(t.Title, section)
	s.paragraph(t.Units, aside)
	s.add(row{cells: head}.fitted(s.widths))
	s.frozenRows = s.length
	for at := range t.Rows() {
		cells := make([]cell, len(t.Columns))
		for i, c := range t.Columns {
			cells[i] = publishedCell(c, at)
			cells[i].ruled = at == t.Rows()-1
		}
		s.add(row{cells: cells}.fitted(s.widths))
	}
	for _, note := range t.Notes {
		s.paragraph(note, aside)
	}
	return s
}

// publishedCell puts a mark in the number's format, so that the cell can still be added up.
func publishedCell(c report.Column, row int) (printedCell cell) {
	style := c.Styles[row]
	switch {
	case c.Numbers == nil:
		printedCell = labelCell(c.Text[row])
		if !printedCell.isNumber {
			printedCell.look = wrapped
		}
	case style.Mark == "":
		printedCell = number(c.Numbers[row], decimalFormat(style.Decimals)+"_ _0").as(printed)
	default:
		printedCell = number(c.Numbers[row], decimalFormat(style.Decimals)+markFormat(style.Mark)).as(printed)
	}
	printedCell.indent, printedCell.bold = style.Indent, style.Bold
	return printedCell
}

// markFormat makes the narrow f as wide as the other marks, so that the digits line up.
func markFormat(mark string) string {
	if mark == "f" {
		return `" f"_f`
	}
	return `" ` + mark + `"`
}

func publishedWidth(c report.Column) float64 {
	const perIndent, margin, widestHeading, widest = 1.5, 3, 16, 60
	width := min(float64(utf8.RuneCountInString(c.Name)+margin), widestHeading)
	for i, text := range c.Display(false) {
		width = max(width, float64(utf8.RuneCountInString(text)+margin)+perIndent*float64(c.Styles[i].Indent))
	}
	return min(width, widest)
}
