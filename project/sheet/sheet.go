// Package sheet reads series from files as people have them: CSV, TSV, gzip, XLSX and text pasted from Excel.
//
// It works out the layout, the periods and the numbers from the whole file. What it leaves out or assumes, it says in
// notes. What the file cannot settle, it returns as a [Question].
package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
	"benchdesk/project/sheet/internal/ask"
	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/table"
)

// Import is what was read from one file.
type Import struct {
	Series []Series
	// Notes say what was left out or assumed.
	Notes []string
	// Understood holds what was worked out from the file, in place of options.
	Understood Options
}

// Series is a series of a file, without the missing values at its ends.
type Series struct {
	// Name is that of no other series of the file.
	Name string
	// Sheet and Heading identify the series when the file is read again, whatever the file is then called and
	// whatever its other sheets hold. Sheet is "" for a text file, and Heading for a series that has none.
	Sheet, Heading string
	// Description is the other text that heads the series, such as its title and unit.
	Description string
	// Place says where the values stand, such as "column B".
	Place string
	series.Series
}

// ReadFile reads the series of a file.
func ReadFile(path string, o Options) (*Import, error) {
	data, err := load(path)
	if err != nil {
		return nil, err
	}
	return Read(filepath.Base(path), data, o)
}

func load(path string) ([]byte, error) {
	info, err := os.Stat(path)
	var data []byte
	switch {
	case err != nil:
	case info.IsDir():
		err = errors.New("it is a folder, not a file")
	case info.Size() > grid.MaxBytes:
		err = grid.ErrTooLarge
	default:
		data, err = os.ReadFile(path)
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}

// SheetNames lists the sheets of a workbook. A text file has none, and nor has a file that cannot be read.
func SheetNames(path string) []string {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }() // It was only read.
	info, err := file.Stat()
	if err != nil {
		return nil
	}
	return grid.SheetNames(file, info.Size())
}

// Read reads the series in the contents of a file. The name serves in messages, and for a series that has no heading.
// It returns at least one series, or an error.
func Read(name string, data []byte, o Options) (*Import, error) {
	if err := option.Validate(o.Options()); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	book, err := grid.Load(data, grid.Settings{Sheet: o.Sheet, Encoding: o.Encoding, Separator: separators[o.Separator], IsData: table.IsData})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	result, reader := &Import{}, &table.Reader{}
	if book.Doubt != "" {
		result.Notes = append(result.Notes, book.Doubt+" If names look wrong, choose another encoding.")
	}
	var skipped []string
	for _, g := range result.seriesSheets(book.Sheets) {
		reader.Settings = ownSettings(o.settings(), g)
		before := len(result.Series)
		if err := result.readSheet(name, reader, g, len(book.Sheets) > 1); err != nil {
			return nil, err
		}
		if len(result.Series) == before && g.All().Rows > 0 {
			skipped = append(skipped, fmt.Sprintf("%q", g.Name))
		}
	}
	if len(result.Series) == 0 {
		return nil, noSeries(name, result.Notes)
	}
	if len(skipped) > 0 {
		result.Notes = append(result.Notes, "Sheets left out for having no table of periods: "+strings.Join(skipped, ", ")+".")
	}
	result.nameSeries(name)
	result.understand(book, reader.Found)
	return result, nil
}

func noSeries(name string, notes []string) error {
	text := name + ": no table of series was found: it needs periods such as 2023, 2023-Q4, 2023-12 or 2023-12-31 down a column or across a row, with numbers beside them"
	if len(notes) > 0 {
		text += ". " + strings.TrimSuffix(notes[len(notes)-1], ".")
	}
	return errors.New(text)
}

func (m *Import) readSheet(place string, reader *table.Reader, g *grid.Grid, several bool) error {
	found, notes, err := reader.Read(g, several)
	if g.Name != "" {
		place += fmt.Sprintf(", sheet %q", g.Name)
	}
	if asked, ok := errors.AsType[*ask.Question](err); ok {
		return newQuestion(place, asked)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", place, err)
	}
	for _, note := range notes {
		if several {
			note = fmt.Sprintf("Sheet %q. %s", g.Name, note)
		}
		m.Notes = append(m.Notes, note)
	}
	for _, s := range found {
		m.Series = append(m.Series, Series{Sheet: g.Name, Heading: s.Name, Description: s.Description, Place: s.Place, Series: s.Series})
	}
	return nil
}

var (
	// unnamedSheet is the name that a spreadsheet gives to a new sheet, or none.
	unnamedSheet = regexp.MustCompile(`^(?i)((sheet|feuil|feuille|tabelle|blad|hoja) ?\d*)?$`)
	// unheaded is a heading that only tells apart series that have none.
	unheaded = regexp.MustCompile(`^(\((\d+|annual|half-yearly|quarterly|monthly)\))?$`)
)

// nameSeries names a series with no heading after its sheet or file, and puts the sheet before a name that several sheets have.
func (m *Import) nameSeries(file string) {
	stem := strings.TrimSuffix(file, ".gz")
	stem = cmp.Or(strings.TrimSuffix(stem, filepath.Ext(stem)), "series")
	uses := map[string]int{}
	for i := range m.Series {
		s := &m.Series[i]
		switch s.Name = s.Heading; {
		case s.Sheet == "" && len(s.Name) > 1 && Literal(s.Name[1:]) == s.Name:
			s.Name = s.Name[1:]
		case unheaded.MatchString(s.Name) && unnamedSheet.MatchString(s.Sheet):
			s.Name = strings.TrimSpace(stem + " " + s.Name)
		case unheaded.MatchString(s.Name):
			s.Name = strings.TrimSpace(s.Sheet + " " + s.Name)
		}
		uses[s.Name]++
	}
	taken := map[string]bool{}
	for i := range m.Series {
		s := &m.Series[i]
		if uses[s.Name] > 1 && s.Sheet != "" {
			s.Name = s.Sheet + ": " + s.Name
		}
		for base, n := s.Name, 2; taken[s.Name]; n++ {
			s.Name = fmt.Sprintf("%s (%d)", base, n)
		}
		taken[s.Name] = true
	}
}

func (m *Import) understand(book *grid.Book, found table.Settings) {
	m.Understood = Options{
		Layout: string(found.Layout), DateOrder: string(found.Order), Decimal: string(found.Decimal), Percent: string(found.Percent),
		Encoding: book.Encoding, Periods: m.Series[0].Freq().String(),
	}
	for name, separator := range separators {
		if separator == book.Sheets[0].Separator {
			m.Understood.Separator = name
		}
	}
	for _, s := range m.Series {
		if s.Freq() != m.Series[0].Freq() {
			m.Understood.Periods = ""
		}
	}
}
