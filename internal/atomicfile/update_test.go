package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func writing(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}

func TestUpdateRefusesAnotherVersion(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	first, err := Update(path, Absent, writing("first"))
	must(t, err)
	_, err = Update(path, first, writing("second"))
	must(t, err)
	for _, stale := range []Version{Absent, first} {
		if _, err := Update(path, stale, writing("third")); !errors.Is(err, ErrChanged) {
			t.Errorf("got %v", err)
		}
	}
	wantContents(t, path, "second")
}

func TestUpdateWaitsForTheLock(t *testing.T) {
	defer func(wait time.Duration) { lockWait = wait }(lockWait)
	lockWait = 50 * time.Millisecond
	path := filepath.Join(t.TempDir(), "file")
	unlock, err := lockFolder(filepath.Dir(path))
	must(t, err)
	if _, err := Update(path, AnyVersion, writing("new")); err == nil || !strings.Contains(err.Error(), "try again") {
		t.Errorf("got %v", err)
	}
	unlock()
	// A program that was killed leaves the file, but not its lock.
	must(t, os.WriteFile(filepath.Join(filepath.Dir(path), lockName), nil, 0o600))
	_, err = Update(path, AnyVersion, writing("new"))
	must(t, err)
	wantContents(t, path, "new")
}

// Each process adds to one file, and tries again when it is refused. No addition may be lost.
func TestProcessesLoseNothingOfEachOther(t *testing.T) {
	const processes, additions, variable = 4, 25, "ATOMICFILE_TEST_PATH"
	if path := os.Getenv(variable); path != "" {
		for added := 0; added < additions; {
			version, errVersion := VersionOf(path)
			text, errRead := os.ReadFile(path)
			if errVersion != nil || errRead != nil {
				continue // Windows does not open a file while it is being replaced.
			}
			if _, err := Update(path, version, writing(string(text)+"x")); !errors.Is(err, ErrChanged) {
				must(t, err)
				added++
			}
		}
		return
	}
	path := filepath.Join(t.TempDir(), "file")
	must(t, WriteBytes(path, nil))
	var running []*exec.Cmd
	for range processes {
		process := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$", "-test.timeout=2m")
		process.Env = append(os.Environ(), variable+"="+path)
		must(t, process.Start())
		running = append(running, process)
	}
	for _, process := range running {
		must(t, process.Wait())
	}
	wantContents(t, path, strings.Repeat("x", processes*additions))
}

func TestOnlyPipesAndDevicesAreStreams(t *testing.T) {
	for mode, want := range map[fs.FileMode]bool{
		0o644: false, fs.ModeIrregular | 0o666: false, fs.ModeNamedPipe: true, fs.ModeDevice | fs.ModeCharDevice: true,
	} {
		if isStream(mode) != want {
			t.Errorf("%v is taken for a stream: %t", mode, !want)
		}
	}
}
