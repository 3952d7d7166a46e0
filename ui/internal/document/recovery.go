package document

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"benchdesk/internal/atomicfile"
	"benchdesk/project"
)

// A document has three files in the recovery folder, named by its token. The system frees the lock when the
// program dies, which tells abandoned work from live work. The copy is an ordinary project, with absolute
// paths to its sources, so that it can also be opened by hand.
const (
	lockSuffix   = ".lock"
	originSuffix = ".json"
	copySuffix   = project.Extension
)

// origin says where an autosaved copy belongs.
type origin struct {
	Path   string             `json:"path"`
	Title  string             `json:"title"`
	Digest atomicfile.Version `json:"digest"`
}

type autosave struct {
	mutex sync.Mutex
	lock  *flock.Flock
	// revision and origin are what the files hold. Revision 0 means that there are none.
	revision int
	origin   origin
	ended    bool
}

func (c Config) file(token, suffix string) string { return filepath.Join(c.RecoveryDir, token+suffix) }

// claim takes the lock of a token. It returns nil if a running program holds it.
func (c Config) claim(token string) (*flock.Flock, error) {
	if err := os.MkdirAll(c.RecoveryDir, 0o700); err != nil {
		return nil, err
	}
	lock := flock.New(c.file(token, lockSuffix))
	if got, err := lock.TryLock(); !got {
		return nil, err
	}
	return lock, nil
}

func release(lock *flock.Flock) {
	_ = lock.Close()
	_ = os.Remove(lock.Path())
}

// isRunning reports whether a program holds the lock of the token.
func (c Config) isRunning(token string) bool {
	lock, err := c.claim(token)
	if lock != nil {
		release(lock)
	}
	return lock == nil && err == nil
}

func (c Config) removeCopy(token string) error {
	for _, suffix := range []string{copySuffix, originSuffix} {
		if err := os.Remove(c.file(token, suffix)); err != nil && !isAbsent(err) {
			return err
		}
	}
	return nil
}

// Autosave brings the autosaved copy up to date now. The document does so itself soon after each change.
func (d *Document) Autosave() error {
	a := &d.autosave
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if d.config.RecoveryDir == "" || a.ended {
		return nil
	}
	if a.lock == nil {
		var err error
		if a.lock, err = d.config.claim(d.token); err != nil {
			return err
		}
	}
	d.mutex.Lock()
	now, dirty, from := d.now, d.now.revision != d.saved, origin{d.path, d.title, d.digest}
	d.mutex.Unlock()
	if !dirty {
		a.revision, a.origin = 0, origin{}
		return d.config.removeCopy(d.token)
	}
	if a.revision == 0 || from != a.origin {
		text, _ := json.Marshal(from) // Text cannot fail.
		if err := atomicfile.WriteBytes(d.config.file(d.token, originSuffix), text); err != nil {
			return err
		}
		a.origin = from
	}
	if now.revision != a.revision {
		if err := now.in("").project.Save(d.config.file(d.token, copySuffix)); err != nil {
			return err
		}
		a.revision = now.revision
	}
	return nil
}

func (d *Document) endAutosave() {
	a := &d.autosave
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.lock != nil {
		_ = d.config.removeCopy(d.token) // At worst it is offered for recovery.
		release(a.lock)
	}
	a.lock, a.ended = nil, true
}

// Recovery is unsaved work that a crash left behind. It stays on offer until it is restored or discarded.
type Recovery struct {
	Name string
	// Path is the project's file, or "" if it was never saved.
	Path string
	// Time is when the work was last autosaved.
	Time time.Time

	config Config
	token  string
	digest atomicfile.Version
}

// Recoveries lists the unsaved work of programs that no longer run, the newest first.
func (c Config) Recoveries() []Recovery {
	atomicfile.Sweep(c.RecoveryDir)
	entries, _ := os.ReadDir(c.RecoveryDir) // Without the folder there is nothing to recover.
	var found []Recovery
	for _, entry := range entries {
		if token, ok := strings.CutSuffix(entry.Name(), lockSuffix); ok {
			c.isRunning(token) // Clears away the lock of a program that is gone.
		}
		token, ok := strings.CutSuffix(entry.Name(), copySuffix)
		info, err := entry.Info()
		if !ok || err != nil || c.isRunning(token) {
			continue
		}
		var from origin
		text, err := os.ReadFile(c.file(token, originSuffix))
		if err != nil || json.Unmarshal(text, &from) != nil {
			from = origin{Title: "Recovered project"}
		}
		found = append(found, Recovery{nameOf(from.Path, from.Title), from.Path, info.ModTime(), c, token, from.Digest})
	}
	slices.SortFunc(found, func(a, b Recovery) int { return b.Time.Compare(a.Time) })
	return found
}

// Restore opens the work as a document with unsaved changes. The project's own file is untouched until Save,
// which still notices whether someone changed that file in the meantime.
func (r Recovery) Restore() (*Document, error) {
	lock, err := r.claim()
	if err != nil {
		return nil, err
	}
	p, err := project.Open(r.config.file(r.token, copySuffix))
	if err != nil {
		release(lock)
		return nil, err
	}
	// The document takes over the token, so at no moment is the work without a copy.
	d := r.config.document(r.Path, r.Name, p.Rebased("", dirOf(r.Path)))
	d.token, d.saved, d.digest = r.token, 0, r.digest
	d.autosave.lock, d.autosave.revision, d.autosave.origin = lock, d.now.revision, origin{r.Path, r.Name, r.digest}
	d.watch()
	return d, nil
}

// Discard deletes the work.
func (r Recovery) Discard() error {
	lock, err := r.claim()
	if err != nil {
		return err
	}
	defer release(lock)
	return r.config.removeCopy(r.token)
}

func (r Recovery) claim() (*flock.Flock, error) {
	lock, err := r.config.claim(r.token)
	if lock == nil && err == nil {
		err = errors.New("another window has it open")
	}
	if err != nil {
		return nil, fmt.Errorf("the unsaved work on %q: %w", r.Name, err)
	}
	return lock, nil
}
