// Package document holds the project that a window has open: its file, its undo history, and the
// autosaved copy from which unsaved work is recovered after a crash.
package document

import (
	"crypto/rand"
	"errors"
	"path/filepath"
	"strings"
	"sync"

	"benchdesk/internal/atomicfile"
	"benchdesk/internal/projectfile"
	"benchdesk/project"
)

// Errors of Save that call for a question to the user.
var (
	// ErrNoPath is answered with SaveAs.
	ErrNoPath = errors.New("the project has no file yet")
	// ErrChangedOnDisk is answered with Reload, Overwrite, or SaveAs to another file.
	ErrChangedOnDisk = atomicfile.ErrChanged
)

// Config is what all the documents of a program share.
type Config struct {
	// RecoveryDir is a local folder of this user for autosaved copies. With "" there are none.
	RecoveryDir string
	// Notify is called on another goroutine, once for each trouble as it arises. It may be nil.
	// It must not call Close or wait for a goroutine that does.
	Notify func(*Document, Notice)
}

// Document is an open project. Its methods may be called from any goroutine. Close it when done.
type Document struct {
	config Config
	// token names this document's files.
	token string

	// files is held during work on the project's file, and is taken before mutex.
	// Editing never waits for it, so a slow shared drive does not freeze the window.
	files sync.Mutex

	mutex sync.Mutex
	path  string
	title string
	history
	// saved is the revision that the file holds, or 0 if the user's work differs from all of them.
	saved int
	// digest identifies the contents of the file when they were last read or written here.
	// It changes only with both locks held.
	digest atomicfile.Version
	// theirs is the version over which Save last refused to write. It is guarded by files.
	theirs atomicfile.Version

	autosave autosave
	watcher  watcher
}

// New starts a document without a file, from an empty project or an example. The title names it until it is saved.
func (c Config) New(title string, p *project.Project) *Document {
	d := c.document("", title, p)
	d.watch()
	return d
}

// Open reads a project file. A file that is open elsewhere opens too: see OpenElsewhere.
func (c Config) Open(path string) (*Document, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	p, known, err := projectfile.Open(path)
	if err != nil {
		return nil, err
	}
	d := c.document(path, "", p)
	d.digest = known
	d.watch()
	return d, nil
}

func (c Config) document(path, title string, p *project.Project) *Document {
	d := &Document{config: c, token: rand.Text()[:12], path: path, title: title}
	d.now = d.newState("", p, dirOf(path))
	d.saved = d.now.revision
	return d
}

func dirOf(path string) string {
	if path == "" {
		return ""
	}
	return filepath.Dir(path)
}

// Project is the present contents. Change a Clone, and Apply it.
func (d *Document) Project() *project.Project {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.now.project
}

// Path is the absolute path of the file, or "" before the first save.
func (d *Document) Path() string {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.path
}

// Dir is the folder to which the paths of sources are relative, or "" before the first save.
func (d *Document) Dir() string { return dirOf(d.Path()) }

// Name is the file's name without its extension, or the title before the first save.
func (d *Document) Name() string {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return nameOf(d.path, d.title)
}

func nameOf(path, title string) string {
	if path == "" {
		return title
	}
	return strings.TrimSuffix(filepath.Base(path), project.Extension)
}

// Dirty reports whether closing would lose work. Undoing back to the last save makes it false again.
func (d *Document) Dirty() bool {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.now.revision != d.saved
}

// Guard keeps exports off the document's file and its sources.
func (d *Document) Guard() *projectfile.Guard {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return projectfile.NewGuard(d.now.project, d.path)
}

// Save writes the project to its file, unless that would destroy someone else's changes.
func (d *Document) Save() error {
	d.files.Lock()
	defer d.files.Unlock()
	return d.write(d.Path(), d.digest)
}

// Overwrite is Save over the changes for which Save has just refused, but not over any later ones.
func (d *Document) Overwrite() error {
	d.files.Lock()
	defer d.files.Unlock()
	return d.write(d.Path(), d.theirs)
}

// SaveAs makes path the document's file. It replaces any other file but a source, and its own as Save does.
// Sources still point to the same files, so Project changes if the folder does.
func (d *Document) SaveAs(path string) error {
	path, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	d.files.Lock()
	defer d.files.Unlock()
	guard := d.Guard()
	if err := guard.CheckSources(path); err != nil {
		return err
	}
	if guard.IsProject(path) {
		return d.write(path, d.digest)
	}
	return d.write(path, atomicfile.AnyVersion)
}

func (d *Document) write(path string, known atomicfile.Version) error {
	if path == "" {
		return ErrNoPath
	}
	d.mutex.Lock()
	written, oldPath := d.now, d.path
	d.mutex.Unlock()
	digest, err := atomicfile.Update(path, known, written.in(dirOf(path)).project.EncodeTo)
	if errors.Is(err, ErrChangedOnDisk) {
		d.theirs, _ = atomicfile.VersionOf(path) // If it is not known, Overwrite refuses too.
	}
	if err != nil {
		return err
	}

	d.mutex.Lock()
	d.path, d.saved, d.digest, d.now = path, written.revision, digest, d.now.in(dirOf(path))
	d.mutex.Unlock()
	if path != oldPath {
		d.withdraw(oldPath)
		d.announce(path)
	}
	// A crash now must not offer older work than the file holds. The watcher reports a failure.
	_ = d.Autosave()
	d.watcher.wake()
	return nil
}

// Reload replaces the project with what its file now holds. Undo brings back what was here.
func (d *Document) Reload() error {
	d.files.Lock()
	defer d.files.Unlock()
	path := d.Path()
	if path == "" {
		return ErrNoPath
	}
	p, known, err := projectfile.Open(path)
	if err != nil {
		return err
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.push(d.newState("Reload from disk", p, dirOf(path)))
	d.saved, d.digest = d.now.revision, known
	d.watcher.wake()
	return nil
}

// Close ends the document and drops its autosaved copy, so ask first if it is Dirty.
// After a crash, do not call it: not with defer either.
func (d *Document) Close() {
	d.watcher.end()
	d.files.Lock()
	defer d.files.Unlock()
	d.withdraw(d.Path())
	d.endAutosave()
}
