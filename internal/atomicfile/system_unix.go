//go:build unix

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/gofrs/flock"
	"golang.org/x/sys/unix"
)

func isDiskFull(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT)
}

func isReadOnly(path string, info fs.FileInfo) bool {
	return info.Mode().Perm()&0o222 == 0 || errors.Is(unix.Access(path, unix.W_OK), fs.ErrPermission)
}

// copyPermissions does what it may: some file systems have no permissions, and few users can give a file away.
func copyPermissions(file *os.File, _ string, old fs.FileInfo) {
	if stat, ok := old.Sys().(*syscall.Stat_t); ok && file.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = file.Chown(-1, int(stat.Gid))
	}
	_ = file.Chmod(old.Mode().Perm())
}

func commit(temporary, path string) error {
	if err := os.Rename(temporary, path); err != nil {
		return err
	}
	// Syncing the folder makes the rename outlast a power cut. Network drives may refuse, and the file is whole anyway.
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
	return nil
}

// release removes the file first, since afterwards it may be another's.
func release(lock *flock.Flock) {
	_ = os.Remove(lock.Path())
	_ = lock.Close()
}
