package grid

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/richardlehane/mscfb"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
)

// xlsSignatures begin a workbook stream that is not inside a compound file.
var xlsSignatures = []string{"\x09\x08\x10\x00", "\x09\x08\x08\x00"}

// compoundFile finds the workbook in the container that old Office files share.
func (l *loader) compoundFile(data []byte) error {
	file, err := mscfb.New(bytes.NewReader(data))
	if err != nil {
		return fmt.Errorf("%w: if Excel opens it, save it as .xlsx", damaged(err))
	}
	streams := map[string]*mscfb.File{}
	for _, f := range file.File {
		if len(f.Path) == 0 {
			streams[strings.ToLower(f.Name)] = f
		}
	}
	book := streams["workbook"]
	if book == nil {
		book = streams["book"]
	}
	switch {
	case streams["encryptedpackage"] != nil:
		return errPassword
	case streams["worddocument"] != nil:
		return notRead("a Word document", copyTable)
	case book == nil:
		return notRead("an Office file other than a workbook", copyTable)
	case book.Size < 0 || book.Size > int64(len(data)):
		return damaged(errCutShort)
	}
	stream := make([]byte, book.Size)
	if _, err := io.ReadFull(book, stream); err != nil {
		return damaged(err)
	}
	return l.xls(stream)
}

// oldWorkbook reads the workbooks of Excel 5 to 2003 (BIFF5 and BIFF8, in [MS-XLS]). The Go libraries for them,
// extrame/xls and shakinm/xlsReader, drop the results of formulas and do not check their bounds.
type oldWorkbook struct {
	// unicode is whether it is of Excel 97 or later. Otherwise its text is in the codePage.
	unicode  bool
	codePage encoding.Encoding

	sheets      []oldSheet
	strings     stringTable
	styles      styles
	fonts       int
	raisedFonts map[int]bool
}

type oldSheet struct {
	name     string
	start    int
	hasCells bool
}

func (l *loader) xls(stream []byte) error {
	w := &oldWorkbook{codePage: charmap.Windows1252, raisedFonts: map[int]bool{}}
	if err := w.readGlobals(&records{rest: stream}); err != nil {
		return err
	}
	w.styles.resolve()
	starts := []int{len(stream)}
	for _, sheet := range w.sheets {
		starts = append(starts, sheet.start)
	}
	slices.Sort(starts)
	for _, sheet := range w.sheets {
		if !sheet.hasCells {
			continue
		}
		l.sheet(sheet.name, func(g *Grid) error {
			if sheet.start < 0 || sheet.start >= len(stream) {
				return damaged(errCutShort)
			}
			// A sheet ends where the next begins, so that no byte is read twice.
			i, _ := slices.BinarySearch(starts, sheet.start)
			return w.readSheet(g, &records{rest: stream[sheet.start:min(starts[i+1], len(stream))]})
		})
	}
	return nil
}

func (w *oldWorkbook) readGlobals(r *records) error {
	const excel97 = 0x0600
	if r.next() != bofRecord {
		return notRead("a workbook older than Excel 5", saveAsWorkbook)
	}
	w.unicode = r.uint16() == excel97
	for r.err == nil {
		switch r.next() {
		case eofRecord:
			if r.err == nil {
				return nil
			}
		case filePassRecord:
			return errPassword
		case codePageRecord:
			w.codePage = windowsCodePage(r.uint16())
		case date1904Record:
			w.styles.from1904 = r.uint16() == 1
		case fontRecord:
			w.readFont(r)
		case formatRecord:
			id := r.uint16()
			w.styles.define(id, w.text(r, w.unicode))
		case xfRecord:
			w.readStyle(r)
		case boundSheetRecord:
			const worksheet = 0
			start := int(r.uint32())
			r.skip(1)
			hasCells := r.uint8() == worksheet
			w.sheets = append(w.sheets, oldSheet{w.text(r, false), start, hasCells})
		case sharedTextsRecord:
			r.skip(8) // Some programs write wrong counts.
			for r.more() && r.err == nil {
				r.err = errors.Join(w.strings.add(w.text(r, true)), r.err)
			}
		}
		if max(len(w.sheets), len(w.styles.cells), w.fonts) > mostOldRecords {
			r.err = fmt.Errorf("it has more than %d sheets or styles", mostOldRecords)
		}
	}
	return damaged(r.err)
}

// mostOldRecords is as many as two bytes can number.
const mostOldRecords = 1 << 16

func (w *oldWorkbook) readStyle(r *records) {
	const indentBits = 0x0f
	r.skip(2)
	style := cellStyle{formatID: r.uint16()}
	if w.unicode {
		r.skip(4)
		style.indent = (r.uint8() & indentBits) * indentSpaces
	}
	w.styles.cells = append(w.styles.cells, style)
}

func (w *oldWorkbook) readFont(r *records) {
	const superscript, unusedFont = 1, 4
	if w.fonts == unusedFont {
		w.fonts++
	}
	r.skip(8)
	w.raisedFonts[w.fonts] = r.uint16() == superscript
	w.fonts++
}

// text reads a string after its length, which takes two bytes if long and otherwise one.
func (w *oldWorkbook) text(r *records, long bool) string {
	length := r.uint8()
	if long {
		length |= r.uint8() << 8
	}
	if w.unicode {
		return r.unicodeText(length, w.raisedFonts)
	}
	return r.byteText(length, w.codePage)
}

func windowsCodePage(number int) encoding.Encoding {
	names := map[int]string{
		866: "ibm866", 932: "shift_jis", 936: "gbk", 949: "euc-kr", 950: "big5", 10000: "macintosh", 32768: "macintosh",
	}
	name, ok := names[number]
	if !ok {
		name = "windows-" + strconv.Itoa(number)
	}
	if page, err := htmlindex.Get(name); err == nil {
		return page
	}
	return charmap.Windows1252
}
