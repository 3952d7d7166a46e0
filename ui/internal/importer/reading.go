package importer

import (
	"maps"
	"slices"

	"benchdesk/internal/kind/option"
	"benchdesk/project/sheet"
)

// corrections are the user's options for a whole file, and for single sheets of it.
type corrections struct {
	file sheet.Options
	// bySheet has no entry for a text file, whose one sheet is named "".
	bySheet map[string]sheet.Options
}

func (c corrections) equal(other corrections) bool {
	return c.file == other.file && maps.Equal(c.bySheet, other.bySheet)
}

// of gives the options of a sheet, or with "" those of the file.
func (c corrections) of(name string) sheet.Options {
	if name == "" {
		return c.file
	}
	return c.bySheet[name]
}

// isOfFile reports whether an option decides which cells there are, and so cannot differ between sheets.
func isOfFile(key string) bool { return key == "sheet" || key == "encoding" || key == "separator" }

func (c corrections) get(name, key string) string {
	o := c.of(name)
	if isOfFile(key) {
		o = c.file
	}
	setting, _ := option.Find(o.Options(), key)
	return setting.Get()
}

// with changes one option in a copy, since a reading under way may hold the original.
func (c corrections) with(name, key, value string) corrections {
	if isOfFile(key) {
		name = ""
	}
	o := c.of(name)
	if setting, _ := option.Find(o.Options(), key); setting.Set(value) != nil {
		return c
	}
	return c.replaced(name, o)
}

// without takes back what was corrected in a sheet.
func (c corrections) without(name string) corrections {
	if name == "" {
		return c.replaced(name, c.loading())
	}
	return c.replaced(name, sheet.Options{})
}

func (c corrections) replaced(name string, o sheet.Options) corrections {
	if name == "" {
		c.file = o
		return c
	}
	bySheet := map[string]sheet.Options{}
	maps.Copy(bySheet, c.bySheet)
	bySheet[name] = o
	if o == (sheet.Options{}) {
		delete(bySheet, name)
	}
	return corrections{c.file, bySheet}
}

// loading is the options that decide which cells there are.
func (c corrections) loading() sheet.Options {
	return sheet.Options{Sheet: c.file.Sheet, Encoding: c.file.Encoding, Separator: c.file.Separator}
}

// reading is the outcome of one set of corrections. After an error it may still have cells to show.
type reading struct {
	sheet.Import
	corrections corrections
	book        *sheet.Book
}

// again reads with other corrections. It loads the file only if it has no book or the cells would differ.
func (r reading) again(from From, c corrections) (reading, error) {
	next := reading{corrections: c, book: r.book}
	if r.book == nil || c.loading() != r.corrections.loading() {
		book, err := from.load(c.loading())
		if err != nil {
			return reading{corrections: c}, err
		}
		next.book = book
	}
	var bySheet []sheet.Options
	for _, name := range slices.Sorted(maps.Keys(c.bySheet)) {
		o := c.bySheet[name]
		o.Sheet = name
		bySheet = append(bySheet, o)
	}
	read, err := next.book.Read(c.file, bySheet...)
	next.Import = *read
	return next, err
}
