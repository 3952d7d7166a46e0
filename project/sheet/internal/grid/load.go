package grid

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Settings override what Load would work out.
type Settings struct {
	// Sheet is the only sheet to read, or "" for all.
	Sheet     string
	Encoding  string
	Separator byte
	// IsData reports whether a field is a number or a period. It tells the true separator from the others.
	IsData func(field string) bool
}

// Book is the sheets of a file. A text file has one, and an archive those of all its files.
type Book struct {
	Sheets []*Grid
	// Unread lists the sheets that could not be read, though others could.
	Unread []Unread
	// Notes say what was left out or assumed.
	Notes []string
	// Encoding is that of a text file. Doubt says why it may be wrong, or is "".
	Encoding, Doubt string
}

// Unread is a sheet that is damaged or above the limits.
type Unread struct {
	Name string
	Err  error
}

const (
	gzipSignature     = "\x1f\x8b"
	zipSignature      = "PK\x03\x04"
	emptyZipSignature = "PK\x05\x06"
	compoundSignature = "\xd0\xcf\x11\xe0"
)

// loader gathers the sheets of a file, and holds them together to the limits.
type loader struct {
	Settings
	book Book
	// names lists all sheets, read or not. With namesOnly, none is read.
	names     []string
	namesOnly bool

	used     usage
	unpacked int

	inArchive bool
	// prefix names the file of an archive that is being read, if there are several.
	prefix string
}

// Load reads a file, whose format is known by its contents and not by its name.
func Load(data []byte, s Settings) (*Book, error) {
	l := &loader{Settings: s}
	if err := l.file(data); err != nil {
		return nil, err
	}
	book := &l.book
	switch {
	case slices.ContainsFunc(book.Sheets, func(g *Grid) bool { return g.height > 0 }):
	case len(book.Unread) > 0 && book.Unread[0].Name == "":
		return nil, book.Unread[0].Err
	case len(book.Unread) > 0:
		return nil, fmt.Errorf("sheet %q: %w", book.Unread[0].Name, book.Unread[0].Err)
	case len(book.Sheets) == 0 && len(l.names) > 0:
		return nil, fmt.Errorf("it has no sheet %q: its sheets are %s", s.Sheet, strings.Join(l.names, ", "))
	case len(book.Sheets) == 0:
		return nil, errors.New("it has no sheets of cells")
	}
	return book, nil
}

// SheetNames lists the sheets of a workbook or an archive. Any other file has none.
func SheetNames(file io.ReaderAt, size int64) []string {
	start := make([]byte, len(zipSignature))
	_, err := file.ReadAt(start, 0)
	if err != nil || size > MaxBytes || !startsWith(start, zipSignature, compoundSignature) {
		return nil
	}
	data, l := make([]byte, size), &loader{namesOnly: true}
	if n, _ := file.ReadAt(data, 0); n < len(data) || l.file(data) != nil {
		return nil
	}
	return l.names
}

func (l *loader) file(data []byte) error {
	if startsWith(data, gzipSignature) {
		packed := data
		unpacked, err := gunzip(packed)
		if err != nil {
			return err
		}
		data = unpacked
		if l.inArchive {
			l.unpacked += len(data) - len(packed)
		}
	}
	switch {
	case max(len(data), l.unpacked) > MaxBytes:
		return ErrTooLarge
	case startsWith(data, zipSignature, emptyZipSignature):
		return l.zipFile(data)
	case startsWith(data, compoundSignature):
		return l.compoundFile(data)
	case startsWith(data, xlsSignatures...):
		return l.xls(data)
	}
	if err := refuseBinary(data); err != nil {
		return err
	}
	l.sheet("", func(g *Grid) error { return l.text(g, data) })
	return nil
}

// sheet calls read if the sheet is wanted. A sheet that fails does not stop the others.
func (l *loader) sheet(name string, read func(*Grid) error) {
	if l.prefix != "" {
		name = strings.TrimSuffix(l.prefix+": "+name, ": ")
	}
	if name != "" {
		l.names = append(l.names, name)
	}
	if l.namesOnly || name != "" && l.Sheet != "" && !strings.EqualFold(name, l.Sheet) {
		return
	}
	g := &Grid{Name: name, before: l.used}
	err := read(g)
	l.used.bytes += g.text.Len()
	if err != nil {
		l.used.cells += len(g.cells)
		l.book.Unread = append(l.book.Unread, Unread{name, err})
		return
	}
	l.used.cells += g.height * g.width
	g.sortMerges()
	l.book.Sheets = append(l.book.Sheets, g)
}

func (l *loader) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(l.book.Notes, note) {
		l.book.Notes = append(l.book.Notes, note)
	}
}

func (l *loader) text(g *Grid, data []byte) error {
	chosen := l.Encoding
	if chosen == "" {
		chosen = declaredCodePage(data)
	}
	encoding, doubt := chooseEncoding(data, chosen)
	if l.book.Doubt == "" {
		l.book.Encoding, l.book.Doubt = encoding, doubt
	}
	text, err := decode(data, encoding)
	if err != nil {
		return err
	}
	if isPX(text) {
		return l.px(g, text)
	}
	if err := refuseText(text); err != nil {
		return err
	}
	return g.split(text, l.Settings)
}

func startsWith(data []byte, signatures ...string) bool {
	return slices.ContainsFunc(signatures, func(s string) bool { return bytes.HasPrefix(data, []byte(s)) })
}

func damaged(err error) error {
	return fmt.Errorf("the file is damaged or incomplete (%w)", err)
}
