package grid

import (
	"encoding/xml"
	"fmt"
	"strconv"
	"strings"
)

// The size of a worksheet in Excel.
const (
	sheetRows    = 1 << 20
	sheetColumns = 1 << 14
)

// NoValue stands for a formula that was saved without its result.
const NoValue = "(formula with no stored value)"

// worksheet reads one sheet of an XLSX file.
type worksheet struct {
	*workbook
	grid        *Grid
	decoder     *xml.Decoder
	row, column int
	// results is nil unless the workbook asks to be recalculated.
	results *formulaResults
}

// formulaResults tells true noughts from those that programs such as XlsxWriter store for a formula which they have
// not worked out. A nought is believed if another formula in its row or its column has some other result.
type formulaResults struct {
	rows, columns map[int]bool
	noughts       bool
	// known is whether the whole sheet has been seen.
	known bool
}

func (r *formulaResults) believe(row, column int, value string) bool {
	if value != "0" {
		r.rows[row], r.columns[column] = true, true
		return true
	}
	r.noughts = true
	return !r.known || r.rows[row] || r.columns[column]
}

func (w *workbook) readSheet(g *Grid, part string) error {
	s := &worksheet{workbook: w, grid: g}
	if w.recalculates {
		s.results = &formulaResults{rows: map[int]bool{}, columns: map[int]bool{}}
	}
	if err := w.parts.read(part, s.readCells); err != nil || s.results == nil || !s.results.noughts {
		return err
	}
	s.results.known = true
	*g = Grid{Name: g.Name, before: g.before}
	return w.parts.read(part, s.readCells)
}

func (s *worksheet) readCells(d *xml.Decoder) error {
	s.decoder, s.row, s.column = d, -1, -1
	return eachElement(d, func(element xml.StartElement) (bool, error) {
		// A row or cell with no reference follows the one before.
		switch element.Name.Local {
		case "row":
			s.row, s.column = s.row+1, -1
			if n, err := strconv.Atoi(attribute(element, "r")); err == nil {
				s.row = n - 1
			}
		case "c":
			return true, s.readCell(element)
		case "mergeCell":
			s.grid.mergeRange(attribute(element, "ref"))
		}
		return false, nil
	})
}

func (s *worksheet) readCell(element xml.StartElement) error {
	ref := attribute(element, "r")
	s.column++
	if ref != "" {
		s.column = columnIndex(strings.TrimRight(ref, "0123456789"))
	}
	if s.row < 0 || s.row >= sheetRows || s.column < 0 || s.column >= sheetColumns {
		return damaged(fmt.Errorf("there is no cell %q", ref))
	}
	stored, err := s.readValue()
	if err != nil {
		return fmt.Errorf("cell %s: %w", Ref(s.row, s.column), err)
	}
	cell, ok := s.cell(stored, element)
	if !ok {
		return damaged(fmt.Errorf("cell %s: its text is missing", Ref(s.row, s.column)))
	}
	if cell.Text == "" {
		return nil
	}
	if cell.Kind == Text {
		s.grid.indent(s.row, s.column, s.styles.at(styleIndex(element)).indent)
	}
	return s.grid.put(s.row, s.column, cell)
}

func styleIndex(cell xml.StartElement) (index int) {
	if text := attribute(cell, "s"); text != "" {
		index, _ = strconv.Atoi(text)
	}
	return index
}

type storedValue struct {
	text              string
	present, computed bool
}

// readValue reads to the end of a cell.
func (s *worksheet) readValue() (v storedValue, err error) {
	err = eachElement(s.decoder, func(element xml.StartElement) (read bool, err error) {
		switch element.Name.Local {
		case "v":
			v.text, err = readText(s.decoder)
		case "is":
			v.text, err = readRichText(s.decoder)
		default:
			v.computed = v.computed || element.Name.Local == "f"
			return false, nil
		}
		v.present = true
		return true, err
	})
	return v, err
}

func (s *worksheet) cell(v storedValue, element xml.StartElement) (cell Cell, ok bool) {
	switch cellType := attribute(element, "t"); {
	case v.computed && v.text == "" && (!v.present || cellType != "str"):
		return Cell{Text: NoValue}, true
	case v.computed && s.results != nil && !s.results.believe(s.row, s.column, v.text):
		return Cell{Text: NoValue}, true
	case v.text == "":
		return Cell{}, true
	case cellType == "s":
		index, err := strconv.Atoi(v.text)
		text, ok := s.strings.at(index)
		return Cell{Text: text}, ok && err == nil
	case cellType == "b":
		return truth(v.text == "1"), true
	case cellType == "d":
		return isoDate(v.text), true
	case cellType == "str":
		return Cell{Text: unescape(v.text)}, true
	case cellType == "" || cellType == "n":
		return s.styles.number(v.text, styleIndex(element)), true
	}
	return Cell{Text: v.text}, true
}

func truth(value bool) Cell { return Cell{Text: strings.ToUpper(strconv.FormatBool(value))} }
