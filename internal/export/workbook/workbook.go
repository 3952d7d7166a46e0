// Package workbook writes reports as an Excel workbook that an auditor can follow.
//
// It first lays out every sheet, so that formulas and links know where everything will be,
// and then streams the sheets one by one.
package workbook

import (
	"context"
	"fmt"
	"io"
	"slices"

	"benchdesk/internal/export"
	"benchdesk/project/report"
)

// Options are those of every export. export.For makes them from a project.
type Options = export.Options

// limits are the sizes at which the layout changes.
type limits struct {
	// rows and columns are the most that a sheet can have.
	rows, columns int
	// detailed is the most analyses that get sheets of their own, with their views and charts.
	detailed int
	// secondary is the most analyses whose results are all written, and not only the main ones.
	secondary int
}

var excelLimits = limits{rows: 1 << 20, columns: 1 << 14, detailed: export.MostDetailed, secondary: 1000}

// viewShare is the part of the progress that building the views takes.
const viewShare = 0.5

// Write writes the workbook. Nothing reaches w until the whole of it is ready.
func Write(ctx context.Context, w io.Writer, reports []*report.Report, o Options) error {
	return excelLimits.write(ctx, w, reports, o)
}

func (l limits) write(ctx context.Context, w io.Writer, reports []*report.Report, o Options) error {
	if len(reports) <= l.secondary {
		complete, err := report.Complete(ctx, reports)
		if err != nil {
			return fmt.Errorf("the workbook was not written: %w", err)
		}
		reports = complete
	}
	b := &book{Options: o, limits: l, reports: reports}
	pages, err := o.Pages(ctx, reports, viewShare, func(r *report.Report, v *report.View) bool {
		return isTableView(r, v) || len(reports) <= l.detailed && (!v.Costly || len(reports) <= export.MostCostly)
	})
	if err == nil {
		err = b.save(ctx, w, b.layOut(pages))
	}
	if err != nil {
		return fmt.Errorf("the workbook was not written: %w", err)
	}
	return nil
}

// book is a workbook being laid out.
type book struct {
	Options
	limits
	reports []*report.Report
	// entries say where the parts of each report are.
	entries []entry
	inputs  map[string]*column
	// omissions say what the workbook leaves out.
	omissions []string
}

type entry struct {
	results map[string]*column
	// specification, estimates and checks are the analysis's rows in the lists of those names.
	specification, estimates, checks []area
	checkCount, broken               int
	// sheet is the analysis's own, if it has one.
	sheet *sheet
	// table is that of its table for publication, if it is one.
	table *sheet
}

func (b *book) layOut(pages [][]export.Page) []*sheet {
	b.entries = make([]entry, len(b.reports))
	inputs := b.inputSheets()
	main, secondary := b.resultSheets()
	checks := b.checkSheets()
	lists := slices.Concat(b.specificationSheets(), b.estimateSheets(), b.messageSheets(), b.sourceSheets())
	tables := b.tableSheets(pages)
	own := b.analysisSheets(pages)
	shared := slices.Concat(b.overviewSheets(), main, secondary, inputs, checks, lists)
	nameApart(tables, slices.Concat(shared, own))
	sheets := slices.Concat(tables, shared, own)
	return slices.Concat([]*sheet{b.contents(sheets)}, sheets)
}

func (b *book) omitf(format string, args ...any) {
	b.omissions = append(b.omissions, fmt.Sprintf(format, args...))
}
