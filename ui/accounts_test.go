package ui

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"benchdesk/internal/dev/reference"
	"benchdesk/internal/kind"
	"benchdesk/internal/kinds/seasonal"
	"benchdesk/internal/kinds/table"
	"benchdesk/internal/kinds/volumes"
	"benchdesk/project"
	"benchdesk/project/report"
)

// addEmpty adds an analysis in which nothing is chosen: from the menu, unless the kind opens with a dialog there.
func (u *user) addEmpty(k kind.Kind) {
	if k.Key == volumes.Kind.Key || k.Key == table.Kind.Key || k.Key == seasonal.Kind.Key {
		u.w.addAnalysis(k)
	} else {
		u.menu("Analysis", k.Label)
	}
}

func TestFromPublishedPartsToTablesByMouse(t *testing.T) {
	u, p := newUser(t), &project.Project{}
	for _, name := range strings.Fields("gdp goods services private_investment exports imports government") {
		for _, column := range []string{name + "_current", name + "_volume"} {
			p.Series = append(p.Series,
				project.Series{Name: column, Series: reference.US("us-nipa-quarterly.csv", column)})
		}
	}
	if err := u.w.apply("Import", p); err != nil {
		t.Fatal(err)
	}
	u.menu("Analysis", "Volumes…")
	u.click("Chain")
	u.sees("GDP grew by 0.7% in 2024-Q2")

	u.menu("Analysis", "Table…")
	u.click("Make table")
	if got := len(u.w.tableItems()); got != len(table.Presets) || u.result().Status() == report.Failed {
		t.Fatalf("%d tables: %v", got, u.result().Messages)
	}
	u.click("Edit the rows (7)…")
	u.click("Heading")
	u.click("OK")
	u.click("Copy table")
	lines := strings.Split(u.w.app.Clipboard().Content(), "\r\n")
	got := fmt.Sprint(lines[1], "|", lines[3][len(lines[3])-3:], "|", strings.TrimSpace(lines[4]), "|", lines[5][:10])
	if got != `Per cent change on the previous quarter|0.7|"   Heading"|"   Goods"` {
		t.Errorf("%q", lines)
	}

	for key, name := range map[string]string{"total": "Output", "parts/0/name": "Things"} {
		if err := u.w.edit("Rename", "GDP volumes",
			kind.Edits([]report.Setting{{Key: key, Text: name}})...); err != nil {
			t.Fatal(err)
		}
	}
	for _, it := range u.w.tableItems() {
		if r := u.w.results.latest(it); r.Status() == report.Failed {
			t.Errorf("%s lost its rows in a rename: %s", it.name, r.Worst().Text)
		}
	}

	u.menu("File", "Export", "Workbook of the tables…")
	u.enter("tables")
	if _, err := os.Stat(u.path("tables.xlsx")); err != nil {
		t.Error(err)
	}
}
