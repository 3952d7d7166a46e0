package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/toy"

	"github.com/xuri/excelize/v2"
)

func TestRemediesAreTriedUnlessThereAreManyResults(t *testing.T) {
	kindtest.List(t, toy.Kind)
	var analyses []string
	for i := range mostAdvised + 1 {
		analyses = append(analyses, fmt.Sprintf(`{"name": "a%d", "kind": "toy", "series": "x", "factor": 0}`, i))
	}
	path := fileOf(t, t.TempDir(), "p.benchdesk", `{"format": 1, "analyses": [`+strings.Join(analyses, ",")+`],
		"series": [{"name": "x", "start": "2020", "values": [150, 151]}]}`)
	if _, stderr := invoke(t, 1, "run", path); strings.Contains(stderr, "Try") || !strings.Contains(stderr, "--only") {
		t.Error(stderr)
	}
	const want = "Try: Use the default. The latest figure (2021) is then 302."
	if _, stderr := invoke(t, 1, "run", path, "--only", "a0"); !strings.Contains(stderr, want) {
		t.Error(stderr)
	}
}

func TestAWarningAcceptedInTheFileIsInEveryOutput(t *testing.T) {
	kindtest.List(t, toy.Kind)
	const comment = "A plant closed."
	const keys = `"format": 1, "analyses": [{"name": "a", "kind": "toy", "series": "x"}],
		"series": [{"name": "x", "start": "2015", "values": [140, 142, 143, 146, 147, 149, 90]}]`
	dir := t.TempDir()
	stdout, _ := invoke(t, exitOK, "run", fileOf(t, dir, "p.benchdesk", "{"+keys+"}"), "--json")
	var printed struct {
		Analyses []struct{ Warnings []struct{ ID string } }
	}
	if err := json.Unmarshal([]byte(stdout), &printed); err != nil || len(printed.Analyses[0].Warnings) != 1 {
		t.Fatal(stdout, err)
	}
	accepted := fmt.Sprintf(`"accepted": [{"warning": %q, "comment": %q}]`, printed.Analyses[0].Warnings[0].ID, comment)
	path := fileOf(t, dir, "p.benchdesk", "{"+keys+","+accepted+"}")
	pagePath, bookPath := filepath.Join(dir, "p.html"), filepath.Join(dir, "p.xlsx")
	stdout, stderr := invoke(t, exitOK, "run", path, "--html", pagePath, "--xlsx", bookPath)
	if !strings.HasPrefix(stdout, "a\tok\t") {
		t.Error(stdout)
	}
	page, err := os.ReadFile(pagePath)
	if err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenFile(bookPath)
	if err != nil {
		t.Fatal(err)
	}
	var cells strings.Builder
	for _, sheet := range book.GetSheetList() {
		rows, _ := book.GetRows(sheet)
		fmt.Fprint(&cells, rows)
	}
	for _, output := range []string{stdout, stderr, string(page), cells.String()} {
		if !strings.Contains(output, "Accepted: "+comment) || !strings.Contains(output, "is 90 in 2021") {
			t.Errorf("the warning or its comment is not in %.300q", output)
		}
	}
}
