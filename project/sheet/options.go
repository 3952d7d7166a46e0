package sheet

import (
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
	"benchdesk/project/sheet/internal/ask"
	"benchdesk/project/sheet/internal/period"
	"benchdesk/project/sheet/internal/table"
)

// Options override what would otherwise be worked out from the file. The zero value overrides nothing.
type Options struct {
	// Sheet is the only sheet of a workbook to read.
	Sheet string `json:"sheet,omitempty"`
	// Cells is the only range to read, such as A5:F80.
	Cells string `json:"cells,omitempty"`
	// Layout is down, across, calendar (years by quarters or months) or tables (several, each with its own periods).
	Layout string `json:"layout,omitempty"`
	// Names lists the rows (3,4) or columns (A,B) that hold the names.
	Names string `json:"names,omitempty"`
	// Periods is the frequency, spelled as series.Frequency does.
	Periods string `json:"periods,omitempty"`
	// DateOrder is dmy, mdy or ymd.
	DateOrder string `json:"date_order,omitempty"`
	// Decimal is point or comma.
	Decimal string `json:"decimal,omitempty"`
	// Percent is points (4.1% is 4.1) or fraction (0.041).
	Percent string `json:"percent,omitempty"`
	// Separator is comma, semicolon, tab, bar or space.
	Separator string `json:"separator,omitempty"`
	// Encoding is utf-8, utf-16le, utf-16be, macintosh, or a Windows code page such as windows-1250.
	Encoding string `json:"encoding,omitempty"`
	// Duplicates is first or last: the value to keep of a period that comes twice.
	Duplicates string `json:"duplicates,omitempty"`
	// Unreadable is skip, to leave out the cells that are neither numbers nor periods.
	Unreadable string `json:"unreadable,omitempty"`
	// PeriodsIn is the column (A) or row (3) that holds the periods, or the two that hold years and their parts.
	PeriodsIn string `json:"periods_in,omitempty"`
	// LeaveOut lists the rows and columns not to read, such as 7,40:42,C.
	LeaveOut string `json:"leave_out,omitempty"`
	// Dash is zero or missing: what a lone dash stands for.
	Dash string `json:"dash,omitempty"`
	// Dated is calendar, end or start: what the date of a year or quarter says of the months that its figure covers.
	Dated string `json:"dated,omitempty"`
	// Missing is a number, such as -999, or a word that the file has in place of a missing value.
	Missing string `json:"missing,omitempty"`
}

var separators = map[string]byte{"comma": ',', "semicolon": ';', "tab": '\t', "bar": '|', "space": ' '}

// items makes choices of values and labels in turn.
func items(pairs ...string) []option.Item {
	list := make([]option.Item, len(pairs)/2)
	for i := range list {
		list[i] = option.Item{Value: pairs[2*i], Label: pairs[2*i+1]}
	}
	return list
}

// Options describes each override, bound to o, for the preview and the flags.
func (o *Options) Options() []option.Option {
	text := func(field *string, key, label, help string) option.Option {
		return option.Text(option.About{Key: key, Label: label, Help: help}, field, "")
	}
	choice := func(field *string, key, label, help string, pairs ...string) option.Option {
		return option.Choice(option.About{Key: key, Label: label, Help: help}, "", items(pairs...)).Bind(field)
	}
	return []option.Option{
		text(&o.Sheet, "sheet", "Sheet", "The only sheet of a workbook to read."),
		text(&o.Cells, "cells", "Cells", "The only cells to read, such as A5:F80, or A5:F to the last row."),
		choice(&o.Layout, ask.Layout, "Layout", "The way in which the periods run.",
			"down", "Periods run down", "across", "Periods run across", "calendar", "Years by quarters or months",
			"tables", "Several tables"),
		text(&o.PeriodsIn, "periods_in", "Periods in", "The column that holds the periods, such as A, or the row, "+
			"such as 3. Give two for years and their quarters or months."),
		text(&o.Names, "names", "Names in", "The rows that hold the names, such as 3,4, or the columns, such as A,B."),
		text(&o.LeaveOut, "leave_out", "Leave out", "The rows and columns not to read, such as 7,40:42,C."),
		choice(&o.Periods, ask.Periods, "Frequency", "The frequency of the dates or periods in the file.",
			"annual", "Annual", "half-yearly", "Half-yearly", "quarterly", "Quarterly", "monthly", "Monthly",
			"daily", "Daily or weekly"),
		choice(&o.DateOrder, ask.DateOrder, "Dates", "The order of day, month and year in a date such as 01/02/2023.",
			"dmy", "Day first: 31/12/23", "mdy", "Month first: 12/31/23", "ymd", "Year first: 23/12/31"),
		choice(&o.Dated, ask.Dated, "Date marks", "What a date such as 30 June, or a label such as FY2020, says "+
			"of the year or quarter that its figure covers.",
			"calendar", "The calendar period", "end", "The end of the period", "start", "The start of the period"),
		choice(&o.Decimal, ask.Decimal, "Decimal mark", "The decimal mark of numbers that are written as text.",
			"point", "Point: 1,234.5", "comma", "Comma: 1.234,5"),
		choice(&o.Percent, ask.Percent, "Per cent", "Whether 4.1% is read as 4.1 or as 0.041.",
			"points", "4.1% is 4.1", "fraction", "4.1% is 0.041"),
		choice(&o.Dash, ask.Dash, "A dash is", "What a lone dash among the numbers stands for.",
			"missing", "A missing value", "zero", "Zero"),
		text(&o.Missing, "missing", "Missing code", "A number, such as -999, or a word that the file has in place "+
			"of a missing value."),
		choice(&o.Separator, "separator", "Separator", "What stands between the fields of a text file.",
			"comma", "Comma", "semicolon", "Semicolon", "tab", "Tab", "bar", "Vertical bar", "space", "Spaces"),
		choice(&o.Encoding, "encoding", "Encoding", "The encoding of a text file with no byte-order mark.",
			"utf-8", "UTF-8", "utf-16le", "UTF-16", "utf-16be", "UTF-16, big-endian", "windows-1252", "Windows Western",
			"windows-1250", "Windows Central European", "windows-1251", "Windows Cyrillic",
			"windows-1253", "Windows Greek",
			"windows-1254", "Windows Turkish", "windows-1255", "Windows Hebrew", "windows-1256", "Windows Arabic",
			"windows-1257", "Windows Baltic", "windows-1258", "Windows Vietnamese", "windows-874", "Windows Thai",
			"shift_jis", "Japanese", "gbk", "Simplified Chinese", "big5", "Traditional Chinese", "euc-kr", "Korean",
			"macintosh", "Mac Western",
			"euc-jp", "Japanese EUC", "koi8-r", "KOI8 Cyrillic", "ibm866", "DOS Cyrillic"),
		choice(&o.Duplicates, ask.Duplicates, "Period twice", "The value to keep when a period is there twice.",
			"first", "Keep the first", "last", "Keep the last"),
		choice(&o.Unreadable, ask.Unreadable, "Unreadable cells",
			"Whether to leave out cells that are neither numbers nor periods.",
			"skip", "Leave them out"),
	}
}

// settings needs options that are valid.
func (o Options) settings() table.Settings {
	s := table.Settings{
		Cells: o.Cells, PeriodsIn: o.PeriodsIn, Names: strings.Trim(o.Names, ", "), LeaveOut: o.LeaveOut,
		Layout: table.Layout(o.Layout), Order: period.Order(o.DateOrder), Dated: table.Dated(o.Dated),
		Decimal: table.Decimal(o.Decimal), Percent: table.Percent(o.Percent), Dash: table.Dash(o.Dash),
		Duplicates: table.Duplicates(o.Duplicates), Unreadable: table.Unreadable(o.Unreadable),
		MissingCode: strings.TrimSpace(o.Missing),
	}
	var f series.Frequency
	if f.UnmarshalText([]byte(o.Periods)) == nil {
		s.Freq = f
	}
	return s
}

// forSheet lays over o those of a list of valid options that name a sheet.
func (o Options) forSheet(sheet string, list []Options) Options {
	for _, own := range list {
		if own.Sheet != sheet {
			continue
		}
		merged := o.Options()
		for i, setting := range own.Options() {
			if value := setting.Get(); value != "" {
				_ = merged[i].Set(value) // The same option has taken it already.
			}
		}
	}
	return o
}
