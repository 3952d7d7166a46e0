package document

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/user"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"benchdesk/internal/atomicfile"
)

// stamp identifies the contents of a file. The time and size only spare reading it again.
type stamp struct {
	digest   atomicfile.Version
	modified time.Time
	size     int64
}

func isAbsent(err error) bool { return errors.Is(err, fs.ErrNotExist) }

func digestOf(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// refreshed is the present stamp of the file, or s itself if the file looks the same or cannot be read.
func (s stamp) refreshed(path string) stamp {
	info, err := os.Stat(path)
	if err != nil || info.ModTime().Equal(s.modified) && info.Size() == s.size {
		return s
	}
	version, err := atomicfile.VersionOf(path)
	if err != nil || version == atomicfile.Absent {
		return s
	}
	return stamp{version, info.ModTime(), info.Size()}
}

// A lock held for hours is unreliable on a shared drive, and outlives a crash there. So each document only leaves a
// marker beside its file and renews it. A marker warns others; it never keeps them out.
const (
	markerSuffix = ".open"
	renewEvery   = 30 * time.Second
	staleAfter   = 4 * renewEvery
)

// Holder is someone who has the file open.
type Holder struct {
	User string `json:"user"`
	Host string `json:"host"`
}

// String gives "anna on PC-12".
func (h Holder) String() string { return fmt.Sprintf("%.60s on %.60s", h.User, h.Host) }

type marker struct {
	Holder
	// Home identifies the recovery folder, whose locks tell at once whether a program on this computer still runs.
	Home string `json:"home"`
}

var self = sync.OnceValue(func() Holder {
	h := Holder{"someone", "another computer"}
	if u, err := user.Current(); err == nil {
		h.User = u.Username
	}
	if host, err := os.Hostname(); err == nil {
		h.Host = host
	}
	return h
})

func (c Config) marker() marker { return marker{self(), digestOf([]byte(c.RecoveryDir))[:16]} }

// markerPrefix starts the names of a file's markers, which go on with a token.
func markerPrefix(path string) (dir, prefix string) {
	dir, name := filepath.Split(atomicfile.Resolve(path))
	return dir, ".~" + name + "."
}

func (d *Document) markerPath(path string) string {
	dir, prefix := markerPrefix(path)
	return filepath.Join(dir, prefix+d.token+markerSuffix)
}

// announce writes the marker and returns the time by the drive's own clock, which may differ from ours.
// In a read-only folder there is no marker, but nor can anything be overwritten.
func (d *Document) announce(path string) time.Time {
	text, _ := json.Marshal(d.config.marker()) // Text cannot fail.
	if file, err := os.OpenFile(d.markerPath(path), os.O_WRONLY|os.O_CREATE, 0o644); err == nil {
		_, _ = file.Write(text) // Always the same, so it needs no truncating that a reader could catch.
		_ = file.Close()
	}
	if info, err := os.Stat(d.markerPath(path)); err == nil {
		return info.ModTime()
	}
	return time.Now()
}

func (d *Document) withdraw(path string) {
	if path != "" {
		_ = os.Remove(d.markerPath(path)) // One that stays goes stale.
	}
}

// OpenElsewhere tells who else has the file open. Ask after Open; later arrivals come as a Notice.
func (d *Document) OpenElsewhere() (Holder, bool) {
	d.files.Lock()
	defer d.files.Unlock()
	holder, found := d.otherHolder()
	d.watcher.holder = holder
	return holder, found
}

// otherHolder renews this document's marker, and clears away those of programs that are gone.
func (d *Document) otherHolder() (holder Holder, found bool) {
	path := d.Path()
	if path == "" || d.watcher.hasEnded() {
		return Holder{}, false
	}
	now := d.announce(path)
	dir, prefix := markerPrefix(path)
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		rest, starts := strings.CutPrefix(entry.Name(), prefix)
		token, ends := strings.CutSuffix(rest, markerSuffix)
		if !starts || !ends || token == d.token || strings.Contains(token, ".") {
			continue
		}
		file := filepath.Join(dir, entry.Name())
		if m, live := d.config.readMarker(file, token, now); !live {
			_ = os.Remove(file)
		} else if m.Host != "" {
			holder, found = m.Holder, true
		}
	}
	return holder, found
}

// readMarker returns an empty marker for one that is still being written.
func (c Config) readMarker(file, token string, now time.Time) (m marker, live bool) {
	info, err := os.Stat(file)
	if err != nil {
		return m, false
	}
	text, err := os.ReadFile(file)
	if err == nil && json.Unmarshal(text, &m) == nil && m == c.marker() && c.RecoveryDir != "" {
		return m, c.isRunning(token)
	}
	return m, now.Sub(info.ModTime()).Abs() < staleAfter
}
