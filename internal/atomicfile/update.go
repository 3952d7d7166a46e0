package atomicfile

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// Version identifies the contents of a file. Times will not do, since on shared drives they are coarse and cached.
type Version string

const (
	// Absent is the version of a file that does not exist.
	Absent Version = ""
	// AnyVersion lets Update replace whatever is there.
	AnyVersion Version = "any"
)

// ErrChanged is why Update refuses.
var ErrChanged = errors.New("someone else has saved it since it was read here")

// VersionOf is Absent also for a pipe or a device, whose contents cannot be read twice.
func VersionOf(path string) (Version, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && (info.IsDir() || isStream(info.Mode())) {
		return Absent, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return Absent, err
	}
	defer func() { _ = file.Close() }() // It was only read.
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return Version(hex.EncodeToString(hash.Sum(nil))), err
}

// Update is Write for a file that others may save too. It refuses with ErrChanged unless the file is still of the
// known version, or is gone. No other Update comes between that check and the replacement.
func Update(path string, known Version, write func(io.Writer) error) (Version, error) {
	hash := sha256.New()
	hashed := func(w io.Writer) error { return write(io.MultiWriter(w, hash)) }
	err := writeFile(path, hashed, func(temporary, target string) error {
		unlock, err := lockFolder(filepath.Dir(target))
		if err != nil {
			return err
		}
		defer unlock()
		if err := checkVersion(target, known); err != nil {
			return err
		}
		return explain(commit(temporary, target))
	})
	if err != nil {
		return known, fmt.Errorf("cannot write %s: %w", path, err)
	}
	return Version(hex.EncodeToString(hash.Sum(nil))), nil
}

func checkVersion(path string, known Version) error {
	if known == AnyVersion {
		return nil
	}
	switch found, err := VersionOf(path); {
	case err != nil:
		return fmt.Errorf("it cannot be checked for changes by others: %w", err)
	case found != known && found != Absent:
		return ErrChanged
	}
	return nil
}

// lockName is the same for a whole folder, so that no other spelling of a file's name gets round it.
const lockName = ".benchdesk.lock"

// lockWait is how long a writer waits its turn. Tests shorten it.
var lockWait = time.Minute

// lockFolder takes a lock that the system frees if the program dies. Some shared drives have no locks: there the
// check of the version stands alone.
func lockFolder(dir string) (unlock func(), err error) {
	// Windows refuses for a moment to open a file that is being deleted.
	const pause, mostFailures = 10 * time.Millisecond, 50
	failures := 0
	for deadline := time.Now().Add(lockWait); time.Now().Before(deadline); time.Sleep(pause) {
		lock := flock.New(filepath.Join(dir, lockName), flock.SetPermissions(0o666))
		locked, err := lock.TryLock()
		if locked && isStillThere(lock) {
			return func() { release(lock) }, nil
		}
		_ = lock.Close()
		if err == nil {
			failures = 0
			continue
		}
		failures++
		if failures == mostFailures {
			return func() { _ = os.Remove(lock.Path()) }, nil
		}
	}
	return nil, errors.New("another program is saving in its folder, and has not finished: try again")
}

// isStillThere is false if the last holder removed the file between our opening and locking it.
func isStillThere(lock *flock.Flock) bool {
	held, errHeld := lock.Stat()
	named, errNamed := os.Stat(lock.Path())
	return errHeld == nil && errNamed == nil && os.SameFile(held, named)
}
