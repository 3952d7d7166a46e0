package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/table"
)

// Book is the cells of a file, which can be read again and again as the user corrects the reading.
type Book struct {
	name  string
	cells *grid.Book
}

// Open loads the cells of a file. Of the options, only Sheet, Encoding and Separator count here.
func Open(path string, o Options) (*Book, error) {
	data, err := load(path)
	if err != nil {
		return nil, err
	}
	return Load(filepath.Base(path), data, o)
}

// Load is Open for the contents of a file. The name serves in messages, and for a series that has no heading.
func Load(name string, data []byte, o Options) (*Book, error) {
	if err := option.Validate(o.Options()); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	cells, err := grid.Load(data, grid.Settings{
		Sheet: o.Sheet, Encoding: o.Encoding, Separator: separators[o.Separator], IsData: table.IsData,
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return &Book{name, cells}, nil
}

// Read finds the series. Each of bySheet overrides o for the sheet that it names.
// If there is no series it returns an error, but also an Import whose Sheets can be shown.
func (b *Book) Read(o Options, bySheet ...Options) (*Import, error) { return b.read(o, bySheet, false) }

// ReadFormerly names and dates the series of a file as version 0.1 did, so that its projects find them again.
func ReadFormerly(path string, o Options) (*Import, error) {
	b, err := Open(path, o)
	if err == nil && b.cells.Doubt != "" && b.cells.Encoding != "utf-8" {
		o.Encoding = "windows-1252" // It guessed no other code page.
		b, err = Open(path, o)
	}
	if err != nil {
		return nil, err
	}
	return b.read(o, nil, true)
}

func (b *Book) read(o Options, bySheet []Options, former bool) (*Import, error) {
	m := &Import{Notes: slices.Clone(b.cells.Notes)}
	if b.cells.Doubt != "" {
		m.Notes = append(m.Notes, b.cells.Doubt+" If names look wrong, choose another encoding.")
	}
	for _, own := range append([]Options{o}, bySheet...) {
		if err := option.Validate(own.Options()); err != nil {
			return m, fmt.Errorf("%s: %w", b.name, err)
		}
	}
	for _, damaged := range b.cells.Unread {
		m.Unread = append(m.Unread, Unread{Sheet: damaged.Name, Err: damaged.Err})
	}
	reader := &table.Reader{Legend: &table.Legend{Sheets: b.cells.Sheets}}
	var empty []string
	for _, g := range m.seriesSheets(b.cells.Sheets) {
		own := o.forSheet(g.Name, bySheet)
		reader.Settings = ownSettings(own.settings(), g)
		reader.Former = former
		if !b.readSheet(m, reader, g, own) && g.All().Rows > 0 {
			empty = append(empty, fmt.Sprintf("%q", g.Name))
		}
	}
	if len(m.Series) == 0 {
		return m, b.noSeries(m)
	}
	m.noteUnread()
	if len(empty) > 0 {
		m.Notes = append(m.Notes, "Sheets left out for having no table of periods: "+strings.Join(empty, ", ")+".")
	}
	m.nameSeries(b.name)
	m.understand(b.cells, reader.Found)
	return m, nil
}

// readSheet reports whether the sheet has a table, be it one with a fault.
func (b *Book) readSheet(m *Import, reader *table.Reader, g *grid.Grid, o Options) bool {
	several := len(b.cells.Sheets) > 1
	reading, err := reader.Read(g, several)
	m.Sheets = append(m.Sheets, newSheet(g, reading.Plan))
	if err != nil {
		m.Unread = append(m.Unread, Unread{Sheet: g.Name, Err: b.placed(g.Name, err)})
		return true
	}
	for _, guess := range reading.Assumed {
		m.Assumed = append(m.Assumed, newQuestion(b.place(g.Name), g.Name, guess))
		reading.Notes = append(reading.Notes, words.Sentence(guess.Cause))
	}
	for _, note := range reading.Notes {
		if several {
			note = fmt.Sprintf("Sheet %q. %s", g.Name, note)
		}
		m.Notes = append(m.Notes, note)
	}
	for _, s := range reading.Series {
		if s.Err != nil {
			fault := b.placed(g.Name, s.Err)
			m.Unread = append(m.Unread, Unread{Sheet: g.Name, Heading: s.Name, Place: s.Place, Err: fault})
			continue
		}
		found := Series{
			Sheet: g.Name, Heading: s.Name, Description: s.Description, Place: s.Place,
			Series: s.Series, Covers: s.Covers, Options: o,
		}
		if s.Doubt != nil {
			found.Doubt = newQuestion(b.place(g.Name), g.Name, s.Doubt)
		}
		m.Series = append(m.Series, found)
	}
	return len(reading.Series) > 0
}

func (b *Book) place(sheet string) string {
	if sheet == "" {
		return b.name
	}
	return fmt.Sprintf("%s, sheet %q", b.name, sheet)
}

// noSeries gives the first question, or else the first fault, or else says what is needed.
func (b *Book) noSeries(m *Import) error {
	for _, u := range m.Unread {
		if q, ok := errors.AsType[*Question](u.Err); ok {
			return q
		}
	}
	if len(m.Unread) > 0 {
		return m.Unread[len(m.Unread)-1].Err
	}
	text := b.name + ": no table of series was found: it needs periods such as 2023, 2023-Q4, 2023-12 or 2023-12-31 " +
		"down a column or across a row, with numbers beside them"
	for _, g := range b.cells.Sheets {
		if label := table.FirstLabel(g); label != "" {
			text += fmt.Sprintf(". In %s, %s is not such a period", cmp.Or(g.Name, "the file"), label)
			break
		}
	}
	if len(m.Notes) > 0 {
		text += ". " + strings.TrimSuffix(m.Notes[len(m.Notes)-1], ".")
	}
	return errors.New(text)
}

// noteUnread puts the first of the faults before the other notes.
func (m *Import) noteUnread() {
	const mostNoted = 10
	var notes []string
	for _, u := range m.Unread[:min(len(m.Unread), mostNoted)] {
		notes = append(notes, u.note())
	}
	if more := len(m.Unread) - mostNoted; more > 0 {
		notes = append(notes, fmt.Sprintf("%d more series or sheets were not read.", more))
	}
	m.Notes = append(notes, m.Notes...)
}
