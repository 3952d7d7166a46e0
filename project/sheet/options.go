package sheet

import (
	"fmt"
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
			"down", "Periods run down", "across", "Periods run across", "calendar", "Years by quarters or months", "tables", "Several tables"),
		text(&o.Names, "names", "Names in", "The rows that hold the names, such as 3,4, or the columns, such as A,B."),
		choice(&o.Periods, ask.Periods, "Frequency", "The frequency of the dates or periods in the file.",
			"annual", "Annual", "half-yearly", "Half-yearly", "quarterly", "Quarterly", "monthly", "Monthly", "daily", "Daily or weekly"),
		choice(&o.DateOrder, ask.DateOrder, "Dates", "The order of day, month and year in a date such as 01/02/2023.",
			"dmy", "Day first: 31/12/23", "mdy", "Month first: 12/31/23", "ymd", "Year first: 23/12/31"),
		choice(&o.Decimal, ask.Decimal, "Decimal mark", "The decimal mark of numbers that are written as text.",
			"point", "Point: 1,234.5", "comma", "Comma: 1.234,5"),
		choice(&o.Percent, ask.Percent, "Per cent", "Whether 4.1% is read as 4.1 or as 0.041.",
			"points", "4.1% is 4.1", "fraction", "4.1% is 0.041"),
		choice(&o.Separator, "separator", "Separator", "What stands between the fields of a text file.",
			"comma", "Comma", "semicolon", "Semicolon", "tab", "Tab", "bar", "Vertical bar", "space", "Spaces"),
		choice(&o.Encoding, "encoding", "Encoding", "The encoding of a text file with no byte-order mark.",
			"utf-8", "UTF-8", "utf-16le", "UTF-16", "utf-16be", "UTF-16, big-endian", "windows-1252", "Windows Western",
			"windows-1250", "Windows Central European", "windows-1251", "Windows Cyrillic", "windows-1253", "Windows Greek",
			"windows-1254", "Windows Turkish", "windows-1255", "Windows Hebrew", "windows-1256", "Windows Arabic",
			"windows-1257", "Windows Baltic", "windows-1258", "Windows Vietnamese", "windows-874", "Windows Thai",
			"shift_jis", "Japanese", "gbk", "Simplified Chinese", "big5", "Traditional Chinese", "euc-kr", "Korean", "macintosh", "Mac Western",
			"euc-jp", "Japanese EUC", "koi8-r", "KOI8 Cyrillic", "ibm866", "DOS Cyrillic"),
		choice(&o.Duplicates, ask.Duplicates, "Period twice", "The value to keep when a period is there twice.",
			"first", "Keep the first", "last", "Keep the last"),
		choice(&o.Unreadable, ask.Unreadable, "Unreadable cells", "Whether to leave out cells that are neither numbers nor periods.",
			"skip", "Leave them out"),
	}
}

// settings needs options that are valid.
func (o Options) settings() table.Settings {
	s := table.Settings{
		Cells: o.Cells, Names: strings.Trim(o.Names, ", "), Layout: table.Layout(o.Layout), Decimal: table.Decimal(o.Decimal), Percent: table.Percent(o.Percent),
		Order: period.Order(o.DateOrder), Duplicates: table.Duplicates(o.Duplicates), Unreadable: table.Unreadable(o.Unreadable),
	}
	var f series.Frequency
	if f.UnmarshalText([]byte(o.Periods)) == nil {
		s.Freq = f
	}
	return s
}

// Question is the error for a file that only the user can settle.
type Question struct {
	// Cause names the file, the sheet and the cell.
	Cause string
	// Key is the JSON key of the option that settles it.
	Key     string
	Answers []Answer
}

// Answer is a value for the option that settles a Question.
type Answer struct{ Value, Label string }

// Flag is the command-line flag that settles the question, such as --date-order.
func (q *Question) Flag() string { return "--" + strings.ReplaceAll(q.Key, "_", "-") }

// Error gives the cause and the flags.
func (q *Question) Error() string {
	ways := make([]string, len(q.Answers))
	for i, a := range q.Answers {
		ways[i] = q.Flag() + " " + a.Value
	}
	if q.Key == ask.Unreadable || q.Key == ask.Duplicates {
		return fmt.Sprintf("%s. Correct the file, or use %s", q.Cause, strings.Join(ways, " or "))
	}
	return fmt.Sprintf("%s. Use %s", q.Cause, strings.Join(ways, " or "))
}

func newQuestion(place string, asked *ask.Question) *Question {
	q := &Question{Cause: place + ": " + asked.Cause, Key: asked.Key}
	o, _ := option.Find(new(Options).Options(), asked.Key)
	for _, value := range asked.Answers {
		q.Answers = append(q.Answers, Answer{value, o.ItemLabel(value)})
	}
	return q
}
