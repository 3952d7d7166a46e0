package released

import (
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

const root = "../../.."

// present builds the commands once for all tests.
var present func() (program, error)

func TestMain(m *testing.M) {
	scratch, err := os.MkdirTemp("", "released")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	present = sync.OnceValues(func() (program, error) {
		dependOnSource()
		return buildCommands(root, scratch)
	})
	m.Run()
}

// dependOnSource lists every folder of the module. The go command repeats a cached pass until something that the
// test itself has read changes, and does not see what the test's own calls of go read.
func dependOnSource() {
	_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && path != root && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		return err
	})
}

// must ends the test on an error: must(os.ReadFile(path))(t).
func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// readText undoes the line ends that git may give a file on Windows.
func readText(t *testing.T, path string) string {
	t.Helper()
	return strings.ReplaceAll(string(must(os.ReadFile(path))(t)), "\r\n", "\n")
}

// forEachRelease runs a subtest on the folder of each release.
func forEachRelease(t *testing.T, test func(t *testing.T, folder string)) {
	folders := must(filepath.Glob("testdata/[0-9]*"))(t)
	if len(folders) == 0 {
		t.Fatal("no release is recorded")
	}
	for _, folder := range folders {
		t.Run(filepath.Base(folder), func(t *testing.T) { test(t, folder) })
	}
}

// forEachProject runs a subtest on each recorded project in the given folders of each release.
func forEachProject(t *testing.T, test func(t *testing.T, path string), subfolders ...string) {
	forEachRelease(t, func(t *testing.T, folder string) {
		for _, subfolder := range subfolders {
			paths := projectsIn(filepath.Join(folder, subfolder))
			if len(paths) == 0 {
				t.Errorf("there is no project in %s", subfolder)
			}
			for _, path := range paths {
				t.Run(strings.TrimSuffix(filepath.Base(path), projectSuffix), func(t *testing.T) {
					t.Parallel()
					test(t, path)
				})
			}
		}
	})
}

func TestCommandsKeepTheirFlags(t *testing.T) {
	calls := must(must(present())(t).commands())(t)
	forEachRelease(t, func(t *testing.T, folder string) {
		for call := range strings.Lines(readText(t, filepath.Join(folder, commandsFile))) {
			if !slices.Contains(calls, strings.TrimSpace(call)) {
				t.Errorf("the help no longer offers %s", call)
			}
		}
	})
}

func TestExamplesKeepTheirNames(t *testing.T) {
	names := must(must(present())(t).examples())(t)
	forEachProject(t, func(t *testing.T, path string) {
		if name := strings.TrimSuffix(filepath.Base(path), projectSuffix); !slices.Contains(names, name) {
			t.Errorf("there is no example %q among %q", name, names)
		}
	}, examplesDir)
}

// Each folder of testdata/outside is a program in a module of its own, which must print its output.txt.
func TestOutsideProgramsCompileAndRun(t *testing.T) {
	dependOnSource()
	module := t.TempDir()
	if err := os.CopyFS(module, os.DirFS("testdata/outside")); err != nil {
		t.Fatal(err)
	}
	// Starting from our own requirements and checksums spares a search for versions.
	for _, name := range []string{"go.mod", "go.sum"} {
		if err := write(filepath.Join(module, name), readText(t, filepath.Join(root, name))); err != nil {
			t.Fatal(err)
		}
	}
	must(goTool(module, "mod", "edit", "-module=example.org/outside", "-require=benchdesk@v0.0.0",
		"-replace=benchdesk="+must(filepath.Abs(root))(t)))(t)

	for _, entry := range must(os.ReadDir("testdata/outside"))(t) {
		t.Run(entry.Name(), func(t *testing.T) {
			got := must(goTool(module, "run", "./"+entry.Name()))(t)
			if want := readText(t, filepath.Join(module, entry.Name(), "output.txt")); got != want {
				t.Errorf("it printed\n%s\nwant\n%s", got, want)
			}
		})
	}
}
