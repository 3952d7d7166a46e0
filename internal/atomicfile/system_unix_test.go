//go:build unix

package atomicfile

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestKeepsPermissionsAndLinks(t *testing.T) {
	path := oldFile(t)
	must(t, os.Chmod(path, 0o660))
	link := filepath.Join(t.TempDir(), "link")
	must(t, os.Symlink(path, link))
	must(t, WriteBytes(link, []byte("new")))
	wantContents(t, path, "new")
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o660 {
		t.Errorf("got %v, %v", info, err)
	}
}

func TestFollowsALinkToANewFile(t *testing.T) {
	dir := t.TempDir()
	must(t, os.Symlink("target", filepath.Join(dir, "link")))
	must(t, WriteBytes(filepath.Join(dir, "link"), []byte("new")))
	wantContents(t, filepath.Join(dir, "target"), "new")
}

func TestWritesThroughAPipe(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(pipe, 0o600))
	done := make(chan error)
	go func() { done <- WriteBytes(pipe, []byte("new")) }()
	wantContents(t, pipe, "new")
	must(t, <-done)
}

// A limit on file size makes the system refuse a write half way, as a full disk does.
// The caller ignores the error, which must still be reported.
func TestRefusedWriteKeepsTheOldFile(t *testing.T) {
	path := oldFile(t)
	var limit syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: limit.Max}))
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 2<<20))
		return nil
	})
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
	if err == nil || strings.Contains(err.Error(), ".tmp") {
		t.Errorf("got %v", err)
	}
	wantContents(t, path, "old")
	wantAlone(t, path)
}

func TestFullDiskInWords(t *testing.T) {
	full := &fs.PathError{Op: "write", Path: "a.tmp", Err: syscall.ENOSPC}
	if err := explain(full); err.Error() != "the disk is full" {
		t.Error(err)
	}
}
