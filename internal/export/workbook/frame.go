package workbook

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"benchdesk/internal/version"
)

// create adds the sheets with all but their cells.
func (f file) create(title string, sheets []*sheet) error {
	now := time.Now().UTC().Format(time.RFC3339)
	err := errors.Join(
		f.SetDocProps(&excelize.DocProperties{
			Title:    title,
			Creator:  "Benchdesk " + version.Number,
			Created:  now,
			Modified: now,
		}),
		f.SetDefaultFont(fontFamily),
		f.SetSheetName(f.GetSheetName(0), sheets[0].name))
	for _, s := range sheets {
		_, sheetErr := f.NewSheet(s.name)
		// Printing comes last, because a filter resets it.
		err = errors.Join(err, sheetErr, f.shape(s), f.decorate(s), f.setUpPrinting(s))
		if err != nil {
			return fmt.Errorf("sheet %q: %w", s.name, err)
		}
	}
	return nil
}

func (f file) setUpPrinting(s *sheet) error {
	const a4 = 9
	layout := excelize.PageLayoutOptions{
		Size:        new(a4),
		Orientation: new("landscape"),
		FitToWidth:  new(1),
		FitToHeight: new(0),
	}
	if s.page && !s.wide {
		layout.Orientation = new("portrait")
	}
	err := errors.Join(
		f.SetSheetProps(s.name, &excelize.SheetPropsOptions{
			FitToPage:        new(s.page || s.list),
			DefaultRowHeight: new(float64(lineHeight)),
		}),
		f.SetPageLayout(s.name, &layout),
		f.SetPageMargins(s.name, &excelize.PageLayoutMarginsOptions{
			Left: new(0.6), Right: new(0.6), Top: new(0.6), Bottom: new(0.8),
			Header: new(0.3), Footer: new(0.3),
		}),
		f.SetHeaderFooter(s.name, &excelize.HeaderFooterOptions{OddFooter: "&L&A&R&P"}))
	for _, row := range s.breaks {
		err = errors.Join(err, f.InsertPageBreak(s.name, address(1, row)))
	}
	var titles []string
	if s.frozenColumns > 0 {
		titles = append(titles, "'"+s.name+"'!$A:$"+columnName(s.frozenColumns))
	}
	if s.frozenRows > 0 {
		titles = append(titles, "'"+s.name+"'!$1:$"+strconv.Itoa(s.frozenRows))
		err = errors.Join(err, f.SetDefinedName(&excelize.DefinedName{
			Name:     "_xlnm.Print_Titles",
			RefersTo: strings.Join(titles, ","),
			Scope:    s.name,
		}))
	}
	return err
}

func (f file) decorate(s *sheet) error {
	err := f.SetSheetView(s.name, 0, &excelize.ViewOptions{ShowGridLines: new(!s.page)})
	if s.frozenRows > 0 {
		panes := excelize.Panes{
			Freeze: true, XSplit: s.frozenColumns, YSplit: s.frozenRows,
			TopLeftCell: address(s.frozenColumns+1, s.frozenRows+1), ActivePane: "bottomLeft",
		}
		if s.frozenColumns > 0 {
			panes.ActivePane = "bottomRight"
		}
		err = errors.Join(err, f.SetPanes(s.name, &panes))
	}
	if s.list {
		err = errors.Join(err, f.AutoFilter(s.name, area{s, 1, 1, len(s.widths), s.length}.local(), nil))
	}
	if s.alarms != "" {
		red, styleErr := f.NewConditionalStyle(&excelize.Style{
			Font: &excelize.Font{Bold: true, Color: alarmRed},
			Fill: solid("FCE4E1"),
		})
		err = errors.Join(err, styleErr, f.SetConditionalFormat(s.name, s.alarms,
			[]excelize.ConditionalFormatOptions{
				{Type: "text", Criteria: "containing", Value: brokenWord, Format: &red},
			}))
	}
	for _, c := range s.charts {
		layers := c.layers(c.place)
		err = errors.Join(err, f.AddChart(s.name, address(1, c.row), layers[0], layers[1:]...))
	}
	return err
}

// shape sets the size of a sheet, the widths of its columns and its merged cells.
func (f file) shape(s *sheet) error {
	err := f.SetSheetDimension(s.name, area{s, 1, 1, len(s.widths), s.length}.local())
	// Each run of equal widths is set at once, as excelize's work grows with the square of the calls.
	for start, end := 0, 1; end <= len(s.widths); end++ {
		if end == len(s.widths) || s.widths[end] != s.widths[start] {
			err = errors.Join(err, f.SetColWidth(s.name, columnName(start+1), columnName(end), s.widths[start]))
			start = end
		}
	}
	if !s.page {
		return err
	}
	for at, r := range s.rows {
		if r.through > len(r.cells) {
			err = errors.Join(err, f.MergeCell(s.name, address(len(r.cells), at), address(r.through, at)))
		}
	}
	return err
}
