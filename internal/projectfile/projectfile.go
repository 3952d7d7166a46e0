// Package projectfile keeps a project's file and its sources from being written over.
//
// Whoever means to save a project opens it with [Open], and saves it with [atomicfile.Update] and the version that
// Open gave. Whoever exports asks a [Guard].
package projectfile

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"benchdesk/internal/atomicfile"
	"benchdesk/project"
)

// Open takes the version first, so that a change during the reading gives a refusal too many rather than none.
func Open(path string) (*project.Project, atomicfile.Version, error) {
	version, versionErr := atomicfile.VersionOf(path)
	p, err := project.Open(path)
	if err != nil {
		return nil, atomicfile.Absent, err
	}
	return p, version, versionErr
}

// Guard refuses to let an export replace a project, a file that its series are read from or its own workbook, however
// the path is spelled or linked. It may be used from any goroutine.
type Guard struct {
	path    string
	sources func() []source
}

type source struct {
	place
	// role follows "is" in a refusal.
	role string
}

// NewGuard protects the project that is saved at path, which is "" for one that has no file.
func NewGuard(p *project.Project, path string) *Guard {
	return &Guard{path, sync.OnceValue(func() []source { return sourcesOf(p, path) })}
}

func sourcesOf(p *project.Project, path string) []source {
	// A project that is opened through a link may have been made in either folder.
	dirs := []string{filepath.Dir(path), filepath.Dir(atomicfile.Resolve(path))}
	var sources []source
	seen := map[string]bool{}
	for _, s := range p.Series {
		if s.Source == nil || seen[s.Source.Path] {
			continue
		}
		seen[s.Source.Path] = true
		role := fmt.Sprintf("the file that the series %.80q is read from", s.Name)
		for _, dir := range dirs {
			sources = append(sources, source{placeOf(s.Source.File(dir)), role})
		}
	}
	if p.Workbook != nil {
		for _, dir := range dirs {
			sources = append(sources, source{placeOf(p.Workbook.File(dir)), "the workbook that copies are filled from"})
		}
	}
	return sources
}

// Write is atomicfile.Write for a path that passes Check.
func (g *Guard) Write(path string, write func(io.Writer) error) error {
	if err := g.Check(path); err != nil {
		return err
	}
	return atomicfile.Write(path, write)
}

// Check says why an export must not be written to path, or is nil.
func (g *Guard) Check(path string) error {
	if g.IsProject(path) {
		return fmt.Errorf("%s is the project itself; write the results to another file", path)
	}
	target := placeOf(path)
	if target.file != nil && strings.EqualFold(filepath.Ext(target.name), project.Extension) {
		return fmt.Errorf("%s is a project; write the results to another file", path)
	}
	return g.CheckSources(path)
}

// IsProject reports whether path leads to the project's own file.
func (g *Guard) IsProject(path string) bool {
	return g.path != "" && placeOf(path).is(placeOf(g.path))
}

// CheckSources is Check for saving the project itself.
func (g *Guard) CheckSources(path string) error {
	target := placeOf(path)
	for _, s := range g.sources() {
		if target.is(s.place) {
			return fmt.Errorf("%s is %s; choose another name", path, s.role)
		}
	}
	return nil
}

// place is where a path leads. The folder and the name tell it also when the file is absent, or was saved anew.
type place struct {
	// file and folder are nil if they do not exist.
	file, folder os.FileInfo
	name         string
}

func placeOf(path string) place {
	// Split keeps a "..", which after a link does not lead where cleaning the path would.
	dir, name := filepath.Split(atomicfile.Resolve(path))
	p := place{name: name}
	p.file, _ = os.Stat(path)
	p.folder, _ = os.Stat(dir + ".")
	return p
}

func (p place) is(other place) bool {
	sameName := p.name == other.name || runtime.GOOS != "linux" && strings.EqualFold(p.name, other.name)
	return os.SameFile(p.file, other.file) || sameName && os.SameFile(p.folder, other.folder)
}
