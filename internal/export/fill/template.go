// Package fill writes a project's figures into a copy of the office's own workbook, the template.
//
// It finds the tables of the template by their periods (tables.go) and names their lines (lines.go). A Match proposes a
// series for each line, by name (names.go) and by the numbers that are already there (evidence.go). Fill then adds the
// new periods (grow.go, add.go, spell.go, carry.go) and writes the figures. excelize writes the cells; what it would
// not keep in step with them, such as the ranges of charts, is mended afterwards (mend.go).
package fill

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"benchdesk/project/sheet"
)

// Extensions are those of the workbooks that can be filled.
var Extensions = []string{".xlsx", ".xlsm"}

// The limits of a template, which is held in memory several times over.
const (
	mostBytes         = 50 << 20
	mostUnpackedBytes = 200 << 20
)

// template is a workbook, with the tables that were found in it.
type template struct {
	// name is that of the file.
	name   string
	file   *excelize.File
	parts  parts
	pages  []*page
	tables []*table
	// doubts are about headings that look like periods, but could not be read.
	doubts []string
	// percent remembers which styles show a number times 100.
	percent map[int]bool
}

// page is a worksheet.
type page struct {
	name, part string
	rows       [][]cell
	merges     []area
	// drawings are the cells that charts and pictures cover.
	drawings []area
	// related lists the parts that belong to the sheet, such as its comments.
	related []string
}

type cell struct {
	text  string
	style int
	// numeric cells hold a number or a date.
	numeric bool
	// formula is "" in a cell that is computed as part of an array.
	formula  string
	computed bool
}

func open(path string) (*template, error) {
	t, err := read(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot open the workbook %s: %w", path, err)
	}
	for _, p := range t.pages {
		t.findTables(p)
	}
	return t, nil
}

func read(path string) (*template, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !slices.Contains(Extensions, strings.ToLower(filepath.Ext(path))):
		return nil, errors.New("only .xlsx and .xlsm files can be filled, so save it as one in Excel")
	case info.Size() > mostBytes:
		return nil, fmt.Errorf("it is larger than %d MB, which is the limit", mostBytes>>20)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	t := &template{name: filepath.Base(path), percent: map[int]bool{}}
	book, err := sheet.Load(t.name, data, sheet.Options{})
	if err != nil {
		return nil, err
	}
	if t.parts, err = unpack(data); err != nil {
		return nil, err
	}
	if t.pages, err = t.parts.pages(); err != nil {
		return nil, err
	}
	for _, p := range t.pages {
		p.setTexts(book.Texts(p.name))
	}
	// Below these limits excelize makes no temporary files, so the file needs no closing.
	limits := excelize.Options{UnzipSizeLimit: mostUnpackedBytes, UnzipXMLSizeLimit: mostUnpackedBytes}
	t.file, err = excelize.OpenReader(bytes.NewReader(data), limits)
	return t, err
}

func (t *template) page(name string) *page {
	for _, p := range t.pages {
		if strings.EqualFold(p.name, name) {
			return p
		}
	}
	return nil
}

var formatLiteral = regexp.MustCompile(`"[^"]*"|[\\_*].`)

// scale is what a style multiplies a number by in showing it.
func (t *template) scale(style int) float64 {
	percent, known := t.percent[style]
	if !known {
		if s, err := t.file.GetStyle(style); err == nil && s.CustomNumFmt != nil {
			percent = strings.Contains(formatLiteral.ReplaceAllString(*s.CustomNumFmt, ""), "%")
		} else if err == nil {
			percent = s.NumFmt == 9 || s.NumFmt == 10
		}
		t.percent[style] = percent
	}
	if percent {
		return 100
	}
	return 1
}

func (p *page) setTexts(rows [][]string) {
	for r, row := range rows {
		for c, text := range row {
			if text != "" {
				p.edit(point{r, c}).text = text
			}
		}
	}
}

func (p *page) at(at point) cell {
	if at[down] < 0 || at[down] >= len(p.rows) || at[across] < 0 || at[across] >= len(p.rows[at[down]]) {
		return cell{}
	}
	return p.rows[at[down]][at[across]]
}

func (p *page) edit(at point) *cell {
	p.rows = reach(p.rows, at[down])
	p.rows[at[down]] = reach(p.rows[at[down]], at[across])
	return &p.rows[at[down]][at[across]]
}

func reach[T any](list []T, index int) []T {
	return append(list, make([]T, max(0, index+1-len(list)))...)
}

// size is that of the part that has texts or numbers.
func (p *page) size() (size point) {
	for r, row := range p.rows {
		for c := range row {
			if row[c].text != "" {
				size = point{r + 1, max(size[across], c+1)}
			}
		}
	}
	return size
}

// mergeAt is the merge that holds a cell, or else the cell alone.
func (p *page) mergeAt(at point) area {
	for _, m := range p.merges {
		if m.overlaps(area{at, at}) {
			return m
		}
	}
	return area{at, at}
}

// place names a cell for a message.
func (p *page) place(at point) string { return p.name + "!" + at.String() }

func (c cell) isBlank() bool { return c.text == "" && !c.computed }

// number is NaN for a cell that holds none.
func (c cell) number() float64 {
	if c.text == "" || !strings.Contains("-.0123456789", c.text[:1]) {
		return math.NaN()
	}
	x, err := strconv.ParseFloat(c.text, 64)
	if err != nil || math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}

func (c cell) isNumber() bool { return !math.IsNaN(c.number()) }

// isWords reports whether the cell holds text that can serve as a heading.
func (c cell) isWords() bool {
	return c.text != "" && !c.numeric && !c.isNumber() && !placeholder.MatchString(c.text) &&
		!typedNumber.MatchString(c.text)
}

// typedNumber matches a number that is stored as text, with a decimal comma or groups of thousands.
var typedNumber = regexp.MustCompile(`^[-−]?(\d+,\d+|\d{1,3}([\pZ.,']\d{3})+([.,]\d+)?)$`)

// placeholder matches what stands for a figure that has yet to come.
var placeholder = regexp.MustCompile(`(?i)^([-–—.…: ]*|#?n[/.]?a\.?)$`)
