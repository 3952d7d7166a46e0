package fill

import (
	"bytes"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"benchdesk/project"
	"benchdesk/project/analysis"
)

// office is a template and a project.
type office struct {
	*testing.T
	book *excelize.File
	path string
	p    *project.Project
}

// newOffice has the series Farming, 101 to 112 from 2022-Q1 to 2024-Q4, and Industry, 201 to 212 in steps of 1.
func newOffice(t *testing.T, rows ...string) *office {
	o := &office{T: t, book: excelize.NewFile(), path: filepath.Join(t.TempDir(), "own.xlsx"), p: &project.Project{}}
	o.addSeries("Farming", "2022-Q1", 101, 12)
	o.addSeries("Industry", "2022-Q1", 201, 12)
	o.fillSheet("Sheet1", rows...)
	return o
}

func (o *office) must(err error) {
	o.Helper()
	if err != nil {
		o.Fatal(err)
	}
}

func (o *office) addSeries(name, start string, first float64, n int) {
	s := project.Series{Name: name}
	o.must(s.Start.UnmarshalText([]byte(start)))
	for i := range n {
		s.Values = append(s.Values, first+float64(i))
	}
	o.p.Series = append(o.p.Series, s)
}

// fillSheet takes cells between bars. A formula begins with =, and a date with @.
func (o *office) fillSheet(sheet string, rows ...string) {
	_, err := o.book.NewSheet(sheet)
	o.must(err)
	for r, row := range rows {
		for c, text := range strings.Split(row, "|") {
			at := point{r, c}.String()
			x, notNumber := strconv.ParseFloat(text, 64)
			date, notDate := time.Parse("@2006-01-02", text)
			switch {
			case text == "":
			case text[0] == '=':
				o.must(o.book.SetCellFormula(sheet, at, text[1:]))
			case notDate == nil:
				o.must(o.book.SetCellValue(sheet, at, date))
			case notNumber == nil:
				o.must(o.book.SetCellValue(sheet, at, x))
			default:
				o.must(o.book.SetCellStr(sheet, at, text))
			}
		}
	}
}

func (o *office) figures() *Figures {
	request := analysis.Request{Derived: o.p.DerivedNames(), Quick: true}
	results, err := new(analysis.Runner).Run(o.Context(), o.p, request)
	o.must(err)
	return NewFigures(o.p, analysis.Reports(results))
}

func (o *office) match() *Match {
	o.Helper()
	o.must(o.book.SaveAs(o.path))
	m, err := NewMatch(o.Context(), o.path, o.figures(), nil)
	o.must(err)
	o.remember(m)
	return m
}

func (o *office) remember(m *Match) {
	var err error
	o.p, err = o.p.WithWorkbook(project.Workbook{Path: o.path, Lines: m.Lines()}, "")
	o.must(err)
}

type filled struct {
	*office
	*Copy
	file *excelize.File
}

func (o *office) fill() filled {
	o.Helper()
	if o.p.Workbook == nil {
		o.match()
	}
	c, err := Fill(o.Context(), o.figures(), "")
	o.must(err)
	file, err := excelize.OpenReader(bytes.NewReader(c.Data))
	o.must(err)
	return filled{o, c, file}
}

// has takes pairs such as "B2 101" or "Other!C3 =A1".
func (f filled) has(pairs ...string) {
	f.Helper()
	for _, pair := range pairs {
		at, want, _ := strings.Cut(pair, " ")
		sheet := "Sheet1"
		if name, rest, ok := strings.Cut(at, "!"); ok {
			sheet, at = name, rest
		}
		got, _ := f.file.GetCellValue(sheet, at, excelize.Options{RawCellValue: true})
		if formula, _ := f.file.GetCellFormula(sheet, at); formula != "" {
			got = "=" + formula + got
		}
		if got != want {
			f.Errorf("%s!%s is %q, want %q", sheet, at, got, want)
		}
	}
}

// warns wants exactly one warning for each phrase.
func (f filled) warns(phrases ...string) {
	f.Helper()
	all := strings.Join(f.Warnings, "\n")
	absent := slices.ContainsFunc(phrases, func(p string) bool { return !strings.Contains(all, p) })
	if absent || len(f.Warnings) != len(phrases) {
		f.Errorf("warnings:\n%s\nwant %q", all, phrases)
	}
}

func (f filled) part(name string) string {
	all, err := unpack(f.Data)
	f.must(err)
	return string(all[name])
}
