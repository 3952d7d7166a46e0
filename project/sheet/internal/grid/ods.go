package grid

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// spreadsheet reads the content of an OpenDocument spreadsheet (OASIS ODF 1.3, part 3, section 9).
type spreadsheet struct {
	decoder *xml.Decoder
	// raised holds the names of the text styles that are superscript.
	raised map[string]bool
}

func (l *loader) ods(parts archive) error {
	if isEncrypted(parts) {
		return errPassword
	}
	return parts.read("content.xml", func(d *xml.Decoder) error {
		s := &spreadsheet{decoder: d, raised: map[string]bool{}}
		style := ""
		return eachElement(d, func(element xml.StartElement) (bool, error) {
			switch element.Name.Local {
			case "style":
				style = attribute(element, "name")
			case "text-properties":
				if isRaised(attribute(element, "text-position")) {
					s.raised[style] = true
				}
			case "text", "presentation", "drawing":
				if element.Name.Space == "office" {
					return false, notRead("an OpenDocument text or presentation", copyTable)
				}
			case "spreadsheet":
				return true, s.readTables(l)
			}
			return false, nil
		})
	})
}

func isEncrypted(parts archive) (encrypted bool) {
	// A spreadsheet can be read without its manifest.
	_ = parts.read("META-INF/manifest.xml", func(d *xml.Decoder) error {
		return eachElement(d, func(element xml.StartElement) (bool, error) {
			encrypted = encrypted || element.Name.Local == "encryption-data"
			return false, nil
		})
	})
	return encrypted
}

// isRaised reads a position such as "super 58%" or "33% 58%".
func isRaised(position string) bool {
	height, _, _ := strings.Cut(position, "%")
	percent, _ := strconv.ParseFloat(height, 64)
	return percent > 0 || strings.HasPrefix(position, "super")
}

func (s *spreadsheet) readTables(l *loader) error {
	return eachElement(s.decoder, func(element xml.StartElement) (bool, error) {
		if element.Name.Local != "table" {
			return true, s.skip()
		}
		read := false
		var broken error
		l.sheet(attribute(element, "name"), func(g *Grid) error {
			table := &odsTable{spreadsheet: s, grid: g}
			read, broken = true, eachElement(s.decoder, table.visit)
			return table.fault
		})
		if !read {
			return true, s.skip()
		}
		return true, broken
	})
}

func (s *spreadsheet) skip() error {
	return eachElement(s.decoder, func(xml.StartElement) (bool, error) { return false, nil })
}

// odsTable reads one sheet. After a fault of its own it still reads to its end, so that the next sheet is found.
type odsTable struct {
	*spreadsheet
	grid        *Grid
	fault       error
	row, column int
	// filled holds the cells of the row that are not empty.
	filled []placedCell
}

type placedCell struct {
	column int
	Cell
}

func (t *odsTable) visit(element xml.StartElement) (bool, error) {
	switch {
	case t.fault != nil, element.Name.Local == "shapes":
		return true, t.skip()
	case element.Name.Local != "table-row":
		return false, nil
	}
	t.column, t.filled = 0, t.filled[:0]
	if err := eachElement(t.decoder, t.readCell); err != nil {
		return true, err
	}
	end := t.row + repeats(element, "number-rows-repeated")
	for row := t.row; row < end && len(t.filled) > 0 && t.fault == nil; row++ {
		for _, c := range t.filled {
			t.fault = cmp.Or(t.fault, t.grid.put(row, c.column, c.Cell))
		}
	}
	t.row = min(end, MaxCells)
	return true, nil
}

func repeats(element xml.StartElement, name string) int {
	text := attribute(element, name)
	if text == "" {
		return 1
	}
	n, _ := strconv.Atoi(text)
	return min(max(n, 1), MaxCells)
}

func (t *odsTable) readCell(element xml.StartElement) (bool, error) {
	if element.Name.Local != "table-cell" && element.Name.Local != "covered-table-cell" {
		return true, t.skip()
	}
	shown, err := t.readParagraphs()
	cell, end := odsCell(element, shown), t.column+repeats(element, "number-columns-repeated")
	rows, columns := repeats(element, "number-rows-spanned"), repeats(element, "number-columns-spanned")
	if rows > 1 || columns > 1 {
		t.grid.merge(merge{t.row, t.column, t.row + rows - 1, t.column + columns - 1})
	}
	switch {
	case trim(cell.Text) == "":
	case end > sheetColumns:
		t.fault = damaged(fmt.Errorf("row %d has more columns than a spreadsheet can", t.row+1))
	default:
		for column := t.column; column < end; column++ {
			t.filled = append(t.filled, placedCell{column, cell})
		}
	}
	t.column = min(end, sheetColumns)
	return true, err
}

func odsCell(element xml.StartElement, shown string) Cell {
	// LibreOffice stores an error as the number 0 or as empty text, and marks it by a second type of its own.
	for _, a := range element.Attr {
		if a.Name.Local == "value-type" && a.Value == "error" {
			return Cell{Text: shown}
		}
	}
	value, formula := attribute(element, "value"), attribute(element, "formula") != ""
	switch valueType := attribute(element, "value-type"); {
	case formula && (strings.HasPrefix(shown, "Err:") || len(shown) > 1 && shown[0] == '#' && shown[1] != '#'):
		return Cell{Text: shown}
	case formula && valueType == "" && shown == "" && !strings.Contains(attribute(element, "formula"), `""`):
		return Cell{Text: NoValue}
	case valueType == "date":
		return isoDate(attribute(element, "date-value"))
	case valueType == "boolean":
		return truth(attribute(element, "boolean-value") == "true")
	case valueType == "percentage" && value != "":
		return Cell{value, Percent}
	case (valueType == "float" || valueType == "currency") && value != "":
		return Cell{value, Number}
	}
	return Cell{Text: cmp.Or(shown, attribute(element, "string-value"))}
}

// readParagraphs reads to the end of a cell. It passes over the comments and pictures in it.
func (s *spreadsheet) readParagraphs() (string, error) {
	var text richText
	err := eachElement(s.decoder, func(element xml.StartElement) (bool, error) {
		if element.Name.Local != "p" {
			return true, s.skip()
		}
		if len(text.text) > 0 {
			text.add("\n", false)
		}
		return true, s.readSpan(&text, false, 0)
	})
	return text.String(), err
}

func (s *spreadsheet) readSpan(text *richText, raised bool, depth int) error {
	const deepest = 100
	if depth > deepest {
		return damaged(errors.New("the text of a cell is nested too deeply"))
	}
	for {
		token, err := s.decoder.RawToken()
		if err != nil {
			return damaged(err)
		}
		switch token := token.(type) {
		case xml.EndElement:
			return nil
		case xml.CharData:
			text.add(string(token), raised)
		case xml.StartElement:
			text.add(odsSpace(token), raised)
			if err := s.readSpan(text, raised || s.raised[attribute(token, "style-name")], depth+1); err != nil {
				return err
			}
		}
	}
}

// odsSpace is the white space that an element stands for.
func odsSpace(element xml.StartElement) string {
	switch element.Name.Local {
	case "s":
		const mostSpaces = 16 // As many as the element has bytes, so that it cannot swell.
		return strings.Repeat(" ", min(repeats(element, "c"), mostSpaces))
	case "tab":
		return "\t"
	case "line-break":
		return "\n"
	}
	return ""
}
