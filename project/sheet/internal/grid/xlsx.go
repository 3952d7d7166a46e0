package grid

import (
	"cmp"
	"encoding/xml"
	"errors"
	"path"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode/utf16"
)

// workbook reads an XLSX file (ECMA-376, part 1). It does not use excelize, whose streaming reader tells neither
// a cell's type nor its format, and whose other reader holds whole sheets as trees.
type workbook struct {
	parts  archive
	sheets []sheetPart
	// stringsPart and stylesPart are "" in a workbook that has none.
	stringsPart, stylesPart string
	// recalculates is whether the workbook asks Excel to work out every formula on opening it.
	recalculates bool

	strings stringTable
	styles  styles
}

type sheetPart struct{ name, part string }

// stringTable holds the texts that cells share, at four bytes each beside their letters.
type stringTable struct {
	text strings.Builder
	ends []uint32
}

func (t *stringTable) add(text string) error {
	if t.text.Len()+len(text) >= MaxBytes || len(t.ends) >= MaxCells {
		return ErrTooLarge
	}
	t.text.WriteString(text)
	t.ends = append(t.ends, uint32(t.text.Len()))
	return nil
}

func (t *stringTable) at(index int) (text string, ok bool) {
	if index < 0 || index >= len(t.ends) {
		return "", false
	}
	from := uint32(0)
	if index > 0 {
		from = t.ends[index-1]
	}
	return t.text.String()[from:t.ends[index]], true
}

func (l *loader) xlsx(parts archive) error {
	w := &workbook{parts: parts}
	if err := w.readContents(); err != nil {
		return err
	}
	prepare := sync.OnceValue(func() error { return cmp.Or(w.readStrings(), w.readStyles()) })
	taken := map[string]bool{}
	for _, sheet := range w.sheets {
		l.sheet(sheet.name, func(g *Grid) error {
			if taken[partKey(sheet.part)] {
				return damaged(errors.New("two sheets are stored as one"))
			}
			taken[partKey(sheet.part)] = true
			if err := prepare(); err != nil {
				return err
			}
			return w.readSheet(g, sheet.part)
		})
	}
	return nil
}

func (w *workbook) readContents() error {
	var book struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad string `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	err := cmp.Or(readPart(w.parts, "xl/workbook.xml", &book), readPart(w.parts, "xl/_rels/workbook.xml.rels", &links))
	if err != nil {
		return err
	}
	// The macro sheets of old workbooks have no part, or one that holds a program.
	targets, macros := map[string]string{}, map[string]bool{"": true}
	for _, link := range links.All {
		target := link.Target
		if !path.IsAbs(target) {
			target = path.Join("xl", target)
		}
		targets[link.ID] = target
		switch path.Base(link.Type) {
		case "sharedStrings":
			w.stringsPart = target
		case "styles":
			w.stylesPart = target
		case "xlMacrosheet", "xlIntlMacrosheet":
			macros[link.ID] = true
		}
	}
	w.styles.from1904 = book.Properties.From1904
	w.recalculates, _ = strconv.ParseBool(book.Calculation.OnLoad)
	for _, sheet := range book.Sheets {
		if !macros[sheet.ID] {
			w.sheets = append(w.sheets, sheetPart{sheet.Name, targets[sheet.ID]})
		}
	}
	return nil
}

func (w *workbook) readStyles() error {
	if w.stylesPart == "" {
		return nil
	}
	type format struct {
		ID        int    `xml:"numFmtId,attr"`
		Code      string `xml:"formatCode,attr"`
		Alignment struct {
			Indent string `xml:"indent,attr"`
		} `xml:"alignment"`
	}
	var part struct {
		Formats []format `xml:"numFmts>numFmt"`
		Cells   []format `xml:"cellXfs>xf"`
	}
	err := readPart(w.parts, w.stylesPart, &part)
	for _, f := range part.Formats {
		w.styles.define(f.ID, f.Code)
	}
	for _, style := range part.Cells {
		indent, _ := strconv.ParseUint(style.Alignment.Indent, 10, 8)
		w.styles.cells = append(w.styles.cells, cellStyle{formatID: style.ID, indent: int(indent) * indentSpaces})
	}
	w.styles.resolve()
	return err
}

func (w *workbook) readStrings() error {
	if !w.parts.has(w.stringsPart) {
		return nil
	}
	return w.parts.read(w.stringsPart, func(d *xml.Decoder) error {
		return eachElement(d, func(element xml.StartElement) (bool, error) {
			if element.Name.Local != "si" {
				return false, nil
			}
			text, err := readRichText(d)
			return true, cmp.Or(err, w.strings.add(text))
		})
	})
}

// readRichText reads to the end of a shared or inline string.
func readRichText(d *xml.Decoder) (string, error) {
	var text richText
	raised := false
	err := eachElement(d, func(element xml.StartElement) (bool, error) {
		switch element.Name.Local {
		case "r":
			raised = false
		case "vertAlign":
			raised = attribute(element, "val") == "superscript"
		case "rPh": // The pronunciation of Japanese text.
			_, err := readText(d)
			return true, err
		case "t":
			run, err := readText(d)
			text.add(run, raised)
			return true, err
		}
		return false, nil
	})
	return unescape(text.String()), err
}

var escapedCharacters = regexp.MustCompile(`(_x[0-9A-Fa-f]{4}_)+`)

// unescape decodes characters that XML cannot hold, which are spelled as units of UTF-16 such as _x000D_.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedCharacters.ReplaceAllStringFunc(text, func(escapes string) string {
		var units []uint16
		for ; escapes != ""; escapes = escapes[len("_x000D_"):] {
			unit, _ := strconv.ParseUint(escapes[2:6], 16, 16)
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	})
}
