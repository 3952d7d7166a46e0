package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/toy"
	"benchdesk/project/sheet"
)

func TestANewKindReachesTheCommandsAndEveryExport(t *testing.T) {
	kindtest.List(t, toy.Kind)
	dir := t.TempDir()
	path := fileOf(t, dir, "toy.benchdesk", `{"format": 1,
		"series": [{"name": "x", "start": "2020", "values": [1.25, 2, 4]}],
		"analyses": [{"name": "Thrice", "kind": "toy", "series": "x", "factor": 3}]}`)
	book, page := filepath.Join(dir, "out.xlsx"), filepath.Join(dir, "out.html")
	stdout, _ := invoke(t, exitOK, "run", path, "--json", "--xlsx", book, "--html", page, "--charts", dir)

	if !strings.Contains(stdout, `"scaled":{"start":"2020","values":[3.75,6,12]}`) {
		t.Errorf("the JSON is %s", stdout)
	}
	read, err := sheet.ReadFile(book, sheet.Options{})
	isScaled := func(s sheet.Series) bool { return slices.Equal(s.Values, []float64{3.75, 6, 12}) }
	if err != nil || !slices.ContainsFunc(read.Series, isScaled) {
		t.Errorf("the workbook lacks the result: %v", err)
	}
	html, err := os.ReadFile(page)
	for _, want := range []string{toy.Kind.Label, "Factor", "<svg", "3.75"} {
		if !strings.Contains(string(html), want) {
			t.Errorf("the report lacks %q: %v", want, err)
		}
	}
	if _, err := os.Stat(filepath.Join(dir, "Thrice_scaled.png")); err != nil {
		t.Error(err)
	}
}
