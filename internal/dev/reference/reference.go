// Package reference lets tests find the outside reference results, which are not part of the repository.
package reference

import (
	"os"
	"path/filepath"
	"testing"
)

// Path joins the elements to the folder that BENCHDESK_REFERENCE names.
// Without that variable it skips the test; with it, a missing file fails the test.
func Path(t testing.TB, elements ...string) string {
	t.Helper()
	root := os.Getenv("BENCHDESK_REFERENCE")
	if root == "" {
		t.Skip("set BENCHDESK_REFERENCE to the folder of outside reference results to run this test")
	}
	path := filepath.Join(root, filepath.Join(elements...))
	if _, err := os.Stat(path); err != nil {
		t.Fatal(err)
	}
	return path
}

// Read returns the contents of the file that Path names.
func Read(t testing.TB, elements ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(Path(t, elements...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}
