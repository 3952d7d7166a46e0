package project

import (
	"cmp"
	"fmt"
	"path/filepath"

	"benchdesk/core/series"
	"benchdesk/project/sheet"
)

// Source says where a series was imported from, so that Refresh can read it again.
type Source struct {
	// Path has forward slashes. It is relative to the project's folder, unless the project has never been saved
	// or the file is on another drive.
	Path string `json:"path"`
	// Sheet and Name identify the series in the file, as sheet.Series does by Sheet and Heading.
	Sheet   string        `json:"sheet,omitempty"`
	Name    string        `json:"name,omitempty"`
	Options sheet.Options `json:"options,omitzero"`
	// Rules is the edition of the rules by which Name was found in the file. It is 0 for those of version 0.1.
	Rules int `json:"rules,omitempty"`
	// Failure is why the last Refresh could not read the series, if it could not.
	Failure string `json:"failure,omitempty"`
	// Behind is the period that a Refresh brought the series' peers to without it. It is zero once the series goes on.
	Behind series.Period `json:"behind,omitzero"`
}

// presentRules is the Rules of a series that is imported now.
const presentRules = 2

// File is the path of the source for a project in the folder dir.
func (s *Source) File(dir string) string {
	path := filepath.FromSlash(s.Path)
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}

// Rebased returns the project with the paths of its sources, now relative to oldDir or absolute, made relative to
// newDir. The folder of a project that has never been saved is "", and its paths are absolute.
func (p *Project) Rebased(oldDir, newDir string) *Project {
	rebased := p.Clone()
	rebased.Workbook = p.Workbook.rebased(oldDir, newDir)
	paths := map[string]string{}
	for i, s := range p.Series {
		if s.Source == nil {
			continue
		}
		source := *s.Source
		if _, ok := paths[source.Path]; !ok {
			paths[source.Path] = sourcePath(source.File(oldDir), newDir)
		}
		source.Path = paths[source.Path]
		rebased.Series[i].Source = &source
	}
	return rebased
}

// sourcePath spells a file as Source.Path does for a project in the folder dir.
func sourcePath(file, dir string) string {
	if absolute, err := filepath.Abs(file); err == nil {
		file = absolute
	}
	if base, err := filepath.Abs(dir); err == nil && dir != "" {
		if relative, err := filepath.Rel(base, file); err == nil {
			file = relative
		}
	}
	return filepath.ToSlash(file)
}

// Imported makes series of a project of those that were read from a file with these options.
// Pasted text has the path "", and its series have no source.
func Imported(path string, o sheet.Options, found []sheet.Series) []Series {
	list, source := make([]Series, len(found)), sourcePath(path, "")
	for i, s := range found {
		list[i] = Series{Name: s.Name, Description: s.Description, Series: s.Series}
		if path != "" {
			list[i].Source = &Source{
				Path: source, Sheet: s.Sheet, Name: s.Heading, Options: cmp.Or(s.Options, o), Rules: presentRules,
			}
		}
	}
	return list
}

// Taken lists the names in the list that series of the project already have.
func (p *Project) Taken(list []Series) []string {
	var taken []string
	existing := p.seriesIndex()
	for _, s := range list {
		if existing.has(s.Name) {
			taken = append(taken, s.Name)
		}
	}
	return taken
}

// NamedApart returns the list with a number added to each name that the project or an earlier series of the list has.
func (p *Project) NamedApart(list []Series) []Series {
	used, wanted := p.seriesIndex(), (&Project{Series: list}).seriesIndex()
	apart := make([]Series, len(list))
	for i, s := range list {
		for name, n := s.Name, 2; used.has(s.Name) || n > 2 && wanted.has(s.Name); n++ {
			s.Name = fmt.Sprintf("%s %d", name, n)
		}
		apart[i], used[s.Name] = s, i
	}
	return apart
}

// WithImported adds what Imported gave to a project in the folder dir. A series whose name is Taken gives its values
// and source to the project's series, so unless the user has asked for that, pass the list through NamedApart first.
func (p *Project) WithImported(list []Series, dir string) (*Project, error) {
	next, existing := p.Clone(), p.seriesIndex()
	added, results := index{}, p.resolver()
	for _, s := range (&Project{Series: list}).Rebased("", dir).Series {
		if err := added.add(s.Name, 0); err != nil {
			return nil, fmt.Errorf("series %q: %w", s.Name, err)
		}
		i, replaces := existing[s.Name]
		switch {
		case replaces && p.Series[i].Formula != nil:
			return nil, fmt.Errorf("%q follows its formula, so imported values cannot replace it", s.Name)
		case replaces:
			next.Series[i].Series, next.Series[i].Source = s.Series, s.Source
			next.Series[i].Description = s.Description
		default:
			next.Series = append(next.Series, s)
		}
		if analysis, _ := results.result(s.Name); analysis != "" {
			if err := p.checkResultsStayInReach(next, s.Name); err != nil {
				return nil, err
			}
		}
	}
	return next.settle()
}
