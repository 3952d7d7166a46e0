package grid

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

const oldSheetColumns = 256

// oldWorksheet reads one sheet of an oldWorkbook.
type oldWorksheet struct {
	*oldWorkbook
	*records
	grid *Grid
	// rows gathers the cells, which may be stored in any order.
	rows [][]placedCell
	// row and column are those of the last cell. A formula's text follows it in a record of its own.
	row, column int
	awaitsText  bool
}

func (w *oldWorkbook) readSheet(g *Grid, r *records) error {
	s := &oldWorksheet{oldWorkbook: w, records: r, grid: g}
	if r.next() != bofRecord {
		return damaged(errors.New("the sheet is not where it should be"))
	}
	// A chart on the sheet has a beginning, cells and an end of its own.
	for depth := 1; depth > 0 && r.err == nil; {
		switch kind := r.next(); {
		case kind == bofRecord:
			depth++
		case kind == eofRecord:
			depth--
		case depth == 1:
			s.readRecord(kind)
		}
	}
	if r.err != nil {
		return damaged(r.err)
	}
	for row, cells := range s.rows {
		for _, c := range cells {
			if err := g.put(row, c.column, c.Cell); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *oldWorksheet) readRecord(kind recordType) {
	switch kind {
	case numberRecord:
		style := s.readPlace()
		s.setNumber(math.Float64frombits(s.uint64()), style)
	case rkRecord:
		style := s.readPlace()
		s.setNumber(s.rk(), style)
	case mulRKRecord:
		const cellBytes = 6
		s.row, s.column = s.uint16(), s.uint16()
		for ; len(s.body) >= cellBytes; s.column++ {
			style := s.uint16()
			s.setNumber(s.rk(), style)
		}
	case labelSSTRecord:
		style := s.readPlace()
		s.grid.indent(s.row, s.column, s.styles.at(style).indent)
		text, ok := s.strings.at(int(s.uint32()))
		if !ok {
			s.err = fmt.Errorf("cell %s: its text is missing", Ref(s.row, s.column))
		}
		s.set(Cell{Text: text})
	case labelRecord, richStringRecord:
		s.readPlace()
		s.set(Cell{Text: s.text(s.records, true)})
	case boolErrRecord:
		s.readPlace()
		value := s.uint8()
		s.set(truthOrError(value, s.uint8() != 0))
	case formulaRecord:
		s.readFormula()
	case stringRecord:
		if s.awaitsText {
			s.set(Cell{Text: s.text(s.records, true)})
		}
	case mergeCellsRecord:
		const mergeBytes = 8
		for s.skip(2); len(s.body) >= mergeBytes; {
			s.grid.merge(merge{top: s.uint16(), bottom: s.uint16(), left: s.uint16(), right: s.uint16()})
		}
	}
}

// readPlace reads the fields that begin every cell.
func (s *oldWorksheet) readPlace() (style int) {
	s.row, s.column = s.uint16(), s.uint16()
	return s.uint16()
}

// readFormula reads the stored result ([MS-XLS], 2.5.133).
func (s *oldWorksheet) readFormula() {
	const notNumber, text, boolean, failure = 0xffff, 0, 1, 2
	style := s.readPlace()
	result := s.uint64()
	switch kind := byte(result); {
	case result>>48 != notNumber:
		s.setNumber(math.Float64frombits(result), style)
	case kind == text:
		s.set(Cell{Text: NoValue})
		s.awaitsText = true
	case kind == boolean || kind == failure:
		s.set(truthOrError(int(byte(result>>16)), kind == failure))
	}
}

var errorValues = map[int]string{
	0x00: "#NULL!", 0x07: "#DIV/0!", 0x0f: "#VALUE!", 0x17: "#REF!", 0x1d: "#NAME?", 0x24: "#NUM!", 0x2a: "#N/A",
}

func truthOrError(value int, isError bool) Cell {
	if isError {
		return Cell{Text: cmp.Or(errorValues[value], "#VALUE!")}
	}
	return truth(value != 0)
}

func (s *oldWorksheet) setNumber(x float64, style int) {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		s.set(Cell{Text: "#NUM!"})
		return
	}
	spelling := byte('f')
	if size := math.Abs(x); size >= 1e21 || size < 1e-6 && size > 0 {
		spelling = 'e'
	}
	s.set(s.styles.number(strconv.FormatFloat(x, spelling, -1, 64), style))
}

// set lets the last record of a cell count, as Excel does.
func (s *oldWorksheet) set(cell Cell) {
	s.awaitsText = false
	if s.column >= oldSheetColumns {
		s.err = fmt.Errorf("there is no cell %s", Ref(s.row, s.column))
		return
	}
	for len(s.rows) <= s.row {
		s.rows = append(s.rows, nil)
	}
	cells := s.rows[s.row]
	byColumn := func(c placedCell, column int) int { return c.column - column }
	i, found := slices.BinarySearchFunc(cells, s.column, byColumn)
	if found {
		cells[i].Cell = cell
	} else {
		s.rows[s.row] = slices.Insert(cells, i, placedCell{s.column, cell})
	}
}
