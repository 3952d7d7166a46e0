// Package sheet reads series from files as people have them: text, workbooks, archives and cells pasted from Excel.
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
	// Unread lists the sheets and series that were left out for a fault. Notes has the first of them.
	Unread []Unread
	// Assumed are questions whose first answer was taken. Notes has their causes.
	Assumed []*Question
	// Sheets show how each cell was read.
	Sheets []Sheet
}

// Series is a series of a file, without the missing values at its ends.
type Series struct {
	// Name is that of no other series of the file.
	Name string
	// Sheet and Heading identify the series when the file is read again, whatever the file is then called and
	// whatever its other sheets hold. Sheet is "" for a text file, and Heading for a series that has none.
	Sheet, Heading string
	// Description is what else the file says of the series, such as its title, unit and adjustment.
	Description string
	// Place says where the values stand, such as "column B".
	Place string
	series.Series
	// Covers is the number of months that end with each figure, for years or quarters that are not the calendar's.
	// The figures then stand at their last quarter or month, with missing values between. Otherwise it is 0.
	Covers int
	// Doubt is set if the figures were put in calendar periods that their labels may not mean, as with FY2020.
	// Whatever spreads them over months or quarters should ask it.
	Doubt *Question
	// Options are those by which its sheet was read.
	Options Options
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
	b, err := Load(name, data, o)
	if err != nil {
		return nil, err
	}
	m, err := b.Read(o)
	if err != nil {
		return nil, err
	}
	return m, nil
}

var (
	// unnamedSheet is the name that a spreadsheet gives to a new sheet, or none.
	unnamedSheet = regexp.MustCompile(`^(?i)((sheet|feuil|feuille|tabelle|blad|hoja) ?\d*)?$`)
	// unheaded is a heading that only tells apart series that have none.
	unheaded = regexp.MustCompile(`^(\((\d+|annual|half-yearly|quarterly|monthly)\))?$`)
)

// nameSeries names a series with no heading after its sheet or file,
// and puts the sheet before a name that several sheets have.
func (m *Import) nameSeries(file string) {
	stem := strings.TrimSuffix(file, ".gz")
	stem = cmp.Or(strings.TrimSuffix(stem, filepath.Ext(stem)), "series")
	uses := map[string]int{}
	for i := range m.Series {
		s := &m.Series[i]
		s.Name = s.Heading
		switch {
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
		Layout: string(found.Layout), DateOrder: string(found.Order), Periods: m.Series[0].Freq().String(),
		Decimal: string(found.Decimal), Percent: string(found.Percent), Dash: string(found.Dash),
		Encoding: book.Encoding,
	}
	for name, separator := range separators {
		if separator == book.Sheets[0].Separator {
			m.Understood.Separator = name
		}
	}
	for _, s := range m.Series {
		if s.Freq() != m.Series[0].Freq() || s.Covers > 0 {
			m.Understood.Periods = ""
		}
	}
}
