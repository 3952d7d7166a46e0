package project

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"benchdesk/project/sheet"
)

// sources reads each file of a project once for each way in which it is read.
type sources struct {
	dir   string
	files map[sourceKey]*sourceFile
	// linked holds the headings that series of the project have in each file.
	linked map[string]map[heading]bool
	// comparisons counts the series that were compared in the search for candidates.
	comparisons int
}

type sourceKey struct {
	path    string
	options sheet.Options
	former  bool
}

// heading identifies a series in a file.
type heading struct{ sheet, name string }

func (s *Source) heading() heading { return heading{s.Sheet, s.Name} }

// sourceFile is a file as it is now.
type sourceFile struct {
	name  string
	err   error
	all   []sheet.Series
	index map[heading]int
	// faults has the cause for each series that could not be read, and sheetFaults for each whole sheet.
	faults      map[heading]error
	sheetFaults map[string]error
	notes       []string
}

func newSources(p *Project, dir string) *sources {
	s := &sources{dir: dir, files: map[sourceKey]*sourceFile{}, linked: map[string]map[heading]bool{}}
	for _, x := range p.Series {
		if x.Source == nil {
			continue
		}
		if s.linked[x.Source.Path] == nil {
			s.linked[x.Source.Path] = map[heading]bool{}
		}
		s.linked[x.Source.Path][x.Source.heading()] = true
	}
	return s
}

// holding reads a source by the rules under which it was imported. One that names no rules may also have been typed
// with today's headings, so those count if the former rules do not find it.
func (s *sources) holding(source *Source) *sourceFile {
	if source.Rules != 0 {
		return s.read(source, false)
	}
	former := s.read(source, true)
	if !former.has(source) && s.read(source, false).has(source) {
		return s.read(source, false)
	}
	return former
}

func (s *sources) read(source *Source, former bool) *sourceFile {
	key := sourceKey{source.File(s.dir), source.Options, former}
	if s.files[key] == nil {
		s.files[key] = readSource(key)
	}
	return s.files[key]
}

func readSource(key sourceKey) *sourceFile {
	f := &sourceFile{
		name:  filepath.Base(key.path),
		index: map[heading]int{}, faults: map[heading]error{}, sheetFaults: map[string]error{},
	}
	readFile := sheet.ReadFile
	if key.former {
		readFile = sheet.ReadFormerly
	}
	read, err := readFile(key.path, key.options)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("the file %s is missing", key.path)
	}
	if err != nil {
		f.err = withoutFlags(err)
		return f
	}
	f.all = read.Series
	for i, s := range read.Series {
		f.index[heading{s.Sheet, s.Heading}] = i
	}
	for _, u := range read.Unread {
		if u.Place == "" {
			f.sheetFaults[u.Sheet] = withoutFlags(u.Err)
		} else {
			f.faults[heading{u.Sheet, u.Heading}] = withoutFlags(u.Err)
		}
	}
	for _, note := range read.Notes {
		f.notes = append(f.notes, f.name+": "+note)
	}
	return f
}

// withoutFlags rewords a question, which a refresh has no flags to answer.
func withoutFlags(err error) error {
	if question, ok := errors.AsType[*sheet.Question](err); ok {
		return fmt.Errorf("%s. Correct the file, or import it again to settle this", question.Cause)
	}
	return err
}

func (f *sourceFile) has(source *Source) bool {
	_, found := f.index[source.heading()]
	return found
}

// fault is why the file, the sheet or the series of a source could not be read, or nil.
func (f *sourceFile) fault(source *Source) error {
	return cmp.Or(f.err, f.sheetFaults[source.Sheet], f.faults[source.heading()])
}

// lacks reports whether the file is sound, but no longer has the heading of a source.
func (f *sourceFile) lacks(source *Source) bool { return f.fault(source) == nil && !f.has(source) }

func (f *sourceFile) change(s Series) Change {
	c := Change{Name: s.Name, Old: s.Series, New: s.Series, Err: f.fault(s.Source)}
	i, found := f.index[s.Source.heading()]
	switch {
	case c.Err != nil:
	case !found && s.Source.Sheet != "":
		c.Err = fmt.Errorf("%s has no values for %q on sheet %q", f.name, s.Source.Name, s.Source.Sheet)
	case !found:
		c.Err = fmt.Errorf("%s has no values for %q", f.name, s.Source.Name)
	case f.all[i].Freq() != s.Freq():
		c.Err = fmt.Errorf("the series is %s, but %s now has it %s", s.Freq(), f.name, f.all[i].Freq())
	default:
		c.New = f.all[i].Series
		c.compare()
	}
	return c
}
