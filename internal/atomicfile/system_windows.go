package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"time"

	"github.com/gofrs/flock"
	"golang.org/x/sys/windows"
)

func isDiskFull(err error) bool {
	return errors.Is(err, windows.ERROR_DISK_FULL) || errors.Is(err, windows.ERROR_HANDLE_DISK_FULL)
}

func isReadOnly(_ string, info fs.FileInfo) bool { return info.Mode().Perm()&0o200 == 0 }

// copyPermissions carries the access list over, where the volume has such lists.
func copyPermissions(file *os.File, path string, _ fs.FileInfo) {
	descriptor, err := windows.GetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION)
	if err != nil || descriptor == nil {
		return
	}
	list, _, err := descriptor.DACL()
	if err != nil || list == nil {
		return
	}
	var what windows.SECURITY_INFORMATION = windows.UNPROTECTED_DACL_SECURITY_INFORMATION
	if control, _, err := descriptor.Control(); err == nil && control&windows.SE_DACL_PROTECTED != 0 {
		what = windows.PROTECTED_DACL_SECURITY_INFORMATION
	}
	what |= windows.DACL_SECURITY_INFORMATION
	_ = windows.SetNamedSecurityInfo(file.Name(), windows.SE_FILE_OBJECT, what, nil, nil, list, nil)
}

// commit tries for about a second, because virus scanners and indexers hold files for a moment.
func commit(temporary, path string) error {
	err := os.Rename(temporary, path)
	for wait := 5 * time.Millisecond; isHeld(err) && wait < time.Second; wait *= 2 {
		time.Sleep(wait)
		err = os.Rename(temporary, path)
	}
	if isHeld(err) {
		return explained{"the file is open in another program, such as Excel, or is protected: " +
			"close it there, or choose another name", err}
	}
	if err != nil {
		return err
	}
	// Flushing under the new name makes the rename outlast a power cut.
	if file, err := os.OpenFile(path, os.O_WRONLY, 0); err == nil {
		_ = file.Sync()
		_ = file.Close()
	}
	return nil
}

// isHeld includes "access denied", which is how Windows refuses to rename over an open file.
func isHeld(err error) bool {
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_LOCK_VIOLATION) ||
		errors.Is(err, windows.ERROR_ACCESS_DENIED)
}

// release closes the file first. Windows then removes it only if nobody else has opened it.
func release(lock *flock.Flock) {
	_ = lock.Close()
	_ = os.Remove(lock.Path())
}
