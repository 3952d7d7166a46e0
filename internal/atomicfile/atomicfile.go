// Package atomicfile replaces a file in one step, so that a full disk or a kill leaves the old one whole.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
)

var (
	errReadOnly = errors.New("the file is read-only: choose another name")
	errFolder   = errors.New("that is the name of a folder")
)

// Write gives the file at path what write produces. The writer is buffered.
// The new file keeps the old one's permissions, and a symbolic link stays a link.
// If anything fails the old file is untouched, and the error names the path.
func Write(path string, write func(io.Writer) error) error {
	rename := func(temporary, target string) error { return explain(commit(temporary, target)) }
	if err := writeFile(path, write, rename); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// WriteBytes is Write for contents that are already in memory.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// finisher puts a temporary file, which is whole, in the place of the target.
type finisher func(temporary, target string) error

func writeFile(path string, write func(io.Writer) error, finish finisher) error {
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return explain(err)
	case old.IsDir():
		return errFolder
	case isStream(old.Mode()):
		return stream(path, write)
	case isReadOnly(path, old):
		return errReadOnly
	}
	return replace(Resolve(path), old, write, finish)
}

// isStream is not the opposite of IsRegular: Windows calls the files of some sync and backup tools irregular.
func isStream(mode fs.FileMode) bool {
	return mode&(fs.ModeNamedPipe|fs.ModeSocket|fs.ModeDevice|fs.ModeCharDevice) != 0
}

// Resolve follows symbolic links to the file that Write replaces, which need not exist yet.
func Resolve(path string) string {
	const mostLinks = 40
	for range mostLinks {
		if target, err := filepath.EvalSymlinks(path); err == nil {
			return target
		}
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil && !filepath.IsAbs(target) {
			target = filepath.Join(dir, target)
		}
		path = target
	}
	return path
}

// stream writes to a pipe or a device, which must not be replaced by a file.
func stream(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return explain(err)
	}
	return errors.Join(fill(file, write), file.Close())
}

const randomLetters = 10

func temporaryName(letters string) string { return ".benchdesk-" + letters + ".tmp" }

// replace writes beside the file, because a rename is atomic only within one volume. old is nil for a new file.
func replace(path string, old fs.FileInfo, write func(io.Writer) error, finish finisher) error {
	temporary := filepath.Join(filepath.Dir(path), temporaryName(rand.Text()[:randomLetters]))
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return explain(err)
	}
	defer func() { // Both fail harmlessly after a success. Being deferred, they also follow a panic.
		_ = file.Close()
		_ = os.Remove(temporary)
	}()
	if old != nil {
		copyPermissions(file, path, old)
	}
	if err := fill(file, write); err != nil {
		return err
	}
	if err := file.Sync(); err != nil && !errors.Is(err, errors.ErrUnsupported) {
		return explain(err)
	}
	if err := file.Close(); err != nil {
		return explain(err)
	}
	return finish(temporary, path)
}

func fill(file *os.File, write func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(explainingWriter{file}, 1<<16)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

type explainingWriter struct{ file *os.File }

func (w explainingWriter) Write(data []byte) (int, error) {
	n, err := w.file.Write(data)
	return n, explain(err)
}

// explained is a system error in the user's words.
type explained struct {
	words string
	cause error
}

func (e explained) Error() string { return e.words }
func (e explained) Unwrap() error { return e.cause }

// explain words the common failures, and drops the name of the temporary file from the others.
func explain(err error) error {
	switch {
	case err == nil || errors.As(err, new(explained)):
		return err
	case isDiskFull(err):
		return explained{"the disk is full", err}
	case errors.Is(err, fs.ErrNotExist):
		return explained{"its folder does not exist or cannot be reached", err}
	case errors.Is(err, fs.ErrPermission):
		return explained{"you do not have permission to write in its folder", err}
	case errors.Unwrap(err) != nil:
		return errors.Unwrap(err)
	}
	return err
}

// Sweep removes from a folder the temporary files that a kill left there more than a day ago.
func Sweep(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if ours, _ := filepath.Match(temporaryName(strings.Repeat("?", randomLetters)), entry.Name()); ours {
			if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > 24*time.Hour {
				_ = os.Remove(filepath.Join(dir, entry.Name()))
			}
		}
	}
}
