package workbook

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/flate"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"regexp"
	"strconv"

	"github.com/xuri/excelize/v2"

	sheetfile "benchdesk/project/sheet"
)

// file turns laid-out sheets into an Excel file. Excelize makes everything but the cells, because it
// cuts numbers to 15 digits when it streams, and a float64 needs 17.
// The cells are written here, into its empty sheets.
type file struct {
	*excelize.File
	styles map[style]int
}

func (b *book) save(ctx context.Context, w io.Writer, sheets []*sheet) (err error) {
	f := file{excelize.NewFile(), map[style]int{}}
	defer func() { err = errors.Join(err, f.Close()) }()
	if err := f.create(b.Heading(), sheets); err != nil {
		return err
	}
	frames, err := f.parts()
	if err != nil {
		return err
	}
	var whole bytes.Buffer
	archive := zip.NewWriter(&whole)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
		return flate.NewWriter(w, flate.BestSpeed)
	})
	afterRow := b.rowCounter(ctx, sheets)
	for i, s := range sheets {
		if err := f.fill(archive, frames, fmt.Sprintf("%s/sheet%d.xml", sheetFolder, i+1), s, afterRow); err != nil {
			return fmt.Errorf("sheet %q: %w", s.name, err)
		}
	}
	if err := errors.Join(f.copyOtherParts(archive, chartsByPart(sheets)), archive.Close()); err != nil {
		return err
	}
	_, err = whole.WriteTo(w)
	return err
}

// rowCounter returns a function to call after each row. It reports progress, and an error once the work is cancelled.
func (b *book) rowCounter(ctx context.Context, sheets []*sheet) func() error {
	const mostReports = 200
	rows, written := 0, 0
	for _, s := range sheets {
		rows += s.length
	}
	stride := rows/mostReports + 1
	step := b.Steps(rows/stride, viewShare, 1)
	return func() error {
		if written++; written%stride == 0 {
			step()
		}
		return ctx.Err()
	}
}

const sheetFolder = "xl/worksheets"

// parts is the file as excelize now has it.
func (f file) parts() (*zip.Reader, error) {
	buffer, err := f.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	return zip.NewReader(bytes.NewReader(buffer.Bytes()), int64(buffer.Len()))
}

// copyOtherParts comes after the sheets, whose cells add the styles.
func (f file) copyOtherParts(archive *zip.Writer, charts map[string]placedChart) error {
	parts, err := f.parts()
	if err != nil {
		return err
	}
	for _, part := range parts.File {
		switch path.Dir(part.Name) {
		case sheetFolder:
		case chartFolder:
			err = errors.Join(err, charts[part.Name].copyPart(archive, parts, part.Name))
		default:
			err = errors.Join(err, archive.Copy(part))
		}
	}
	return err
}

// fill copies the frame of a sheet into the archive, with the sheet's rows inside it.
func (f file) fill(archive *zip.Writer, frames fs.FS, name string, s *sheet, afterRow func() error) error {
	const opening, closing = "<sheetData>", "</sheetData>"
	frame, err := fs.ReadFile(frames, name)
	if err != nil {
		return err
	}
	start, end := bytes.Index(frame, []byte(opening)), bytes.Index(frame, []byte(closing))
	if start < 0 || end < start {
		return errors.New("there is no place for its cells")
	}
	part, err := archive.Create(name)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(part, 1<<16) // It keeps the first error for Flush.
	_, _ = out.Write(frame[:start+len(opening)])
	columns := make([]string, 0, len(s.widths))
	var markup []byte
	for at, r := range s.rows {
		for len(columns) < len(r.cells) {
			columns = append(columns, columnName(len(columns)+1))
		}
		markup, err = f.appendRow(markup[:0], r, columns, strconv.Itoa(at))
		err = errors.Join(err, afterRow())
		if err != nil {
			return err
		}
		_, _ = out.Write(markup)
	}
	_, _ = out.Write(frame[end:])
	return out.Flush()
}

func (f file) appendRow(out []byte, r row, columns []string, at string) ([]byte, error) {
	out = appendAll(out, `<row r="`, at)
	if r.height > 0 {
		out = appendAll(out, `" customHeight="1" ht="`, strconv.FormatFloat(r.height, 'f', 2, 64))
	}
	out = append(out, `">`...)
	for i, c := range r.cells {
		if !c.isNumber && c.text == "" && looks[c.look].fill == "" && !c.ruled {
			continue
		}
		id, err := f.styleID(c)
		if err != nil {
			return nil, err
		}
		out = strconv.AppendInt(appendAll(out, `<c r="`, columns[i], at, `" s="`), int64(id), 10)
		out = append(c.appendContent(out), "</c>"...)
	}
	return append(out, "</row>"...), nil
}

// appendContent ends the cell's opening tag and adds its value. Text is stored as text, so it never runs as a formula.
func (c cell) appendContent(out []byte) []byte {
	switch {
	case c.isNumber:
		out = append(out, `">`...)
		if c.formula != "" {
			out = append(appendText(append(out, "<f>"...), c.formula), "</f>"...)
		}
		return append(strconv.AppendFloat(append(out, "<v>"...), c.number, 'G', -1, 64), "</v>"...)
	case c.formula != "":
		out = appendText(append(out, `" t="str"><f>`...), c.formula)
		return append(appendText(append(out, "</f><v>"...), c.text), "</v>"...)
	}
	return append(appendText(append(out, `" t="inlineStr"><is><t xml:space="preserve">`...), c.text), "</t></is>"...)
}

func appendAll(out []byte, pieces ...string) []byte {
	for _, piece := range pieces {
		out = append(out, piece...)
	}
	return out
}

// characterCode matches the start of what Excel would read as the code of a character.
var characterCode = regexp.MustCompile(`_(x[0-9A-Fa-f]{4})`)

func appendText(out []byte, text string) []byte {
	const mostCharacters = excelize.TotalCellChars / 2 // Some take two of Excel's units.
	if len(text) > mostCharacters {
		text = fmt.Sprintf("%.*s", mostCharacters, text)
	}
	if characterCode.MatchString(text) {
		text = characterCode.ReplaceAllString(text, "_x005F_$1")
	}
	buffer := bytes.NewBuffer(out)
	_ = xml.EscapeText(buffer, []byte(text)) // A buffer cannot fail.
	return buffer.Bytes()
}

func (f file) styleID(c cell) (id int, err error) {
	if c.formula == "" && sheetfile.Literal(c.text) != c.text {
		c.format = "@" // It then stays text when the reader edits it, too.
	}
	id, known := f.styles[c.style]
	if !known {
		id, err = f.NewStyle(c.forExcel())
		f.styles[c.style] = id
	}
	return id, err
}
