package project

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"benchdesk/project/sheet"
)

func writeSource(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func importSource(t *testing.T, path, text string, o sheet.Options) []Series {
	t.Helper()
	writeSource(t, path, text)
	read, err := sheet.ReadFile(path, o)
	if err != nil {
		t.Fatal(err)
	}
	return Imported(path, o, read.Series)
}

func TestRefreshFollowsAMovedProjectAndSaysWhatChanged(t *testing.T) {
	root := t.TempDir()
	dir, moved := filepath.Join(root, "first"), filepath.Join(root, "second")
	list := slices.Concat(
		importSource(t, filepath.Join(dir, "data", "a.csv"), "year;a;same;gone\n2020;1,000;5;1\n2021;2,000;6;1\n",
			sheet.Options{Decimal: "point"}),
		importSource(t, filepath.Join(dir, "b.csv"), "year,b\n2020,1\n", sheet.Options{}),
		importSource(t, filepath.Join(dir, "c.csv"), "year,c\n2020,1\n", sheet.Options{}),
		importSource(t, filepath.Join(dir, "d.csv"), "year,d\n2020,1\n", sheet.Options{}))
	p, err := new(Project).WithImported(list, "")
	if err == nil {
		p, err = p.RenameSeries("a", "renamed")
	}
	if err == nil {
		p, err = p.AddSeries(Series{Name: "sum", Formula: &Formula{Operation: Sum, Of: []string{"renamed", "same"}}})
	}
	if err == nil {
		err = p.Rebased("", dir).Save(filepath.Join(dir, "p.benchdesk"))
	}
	if err == nil {
		err = os.Rename(dir, moved)
	}
	if err == nil {
		p, err = Open(filepath.Join(moved, "p.benchdesk"))
	}
	if err != nil || p.Series[0].Source.Path != "data/a.csv" || os.Remove(filepath.Join(moved, "b.csv")) != nil {
		t.Fatal(p, err)
	}
	writeSource(t, filepath.Join(moved, "data", "a.csv"), "year;same;a\n2020;5;\n2021;6;2,500\n2022;;3,000\n")
	writeSource(t, filepath.Join(moved, "c.csv"), "period,c\n2020Q1,1\n")
	writeSource(t, filepath.Join(moved, "d.csv"), "year,d\n2020,7\n2021,x\n")
	r, err := p.Refresh(t.Context(), moved)
	if err != nil || r.Unchanged != 1 || len(r.Changes) != 5 {
		t.Fatal(r, err)
	}
	for i, want := range []string{"1 lost (2020), 1 new (2022), 1 revised (2021)",
		`a.csv has no values for "gone"`, "b.csv is missing", "now has it quarterly", "cell B3"} {
		c := r.Changes[i]
		if !strings.Contains(c.String(), want) {
			t.Errorf("%s: %s, want %s", c.Name, c, want)
		}
		if c.Err != nil && !identical(r.Project.FindSeries(c.Name).Series, p.FindSeries(c.Name).Series) {
			t.Errorf("%s changed although it could not be read", c.Name)
		}
	}
	got := fmt.Sprint(r.Project.FindSeries("renamed").Series,
		r.Project.FindSeries("sum").At(r.Changes[0].Revised[0]), p.Series[0].Series)
	if got != "{2021 [2500 3000]} 2506 {2020 [1000 2000]}" {
		t.Errorf("the new values, the derived one and the old values are %s", got)
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := p.Refresh(stopped, moved); err == nil {
		t.Error("a cancelled refresh ran")
	}
}

func TestRefreshSaysWhenARangeHidesNewFigures(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.csv")
	p := &Project{Series: importSource(t, path, "year,a\n2020,1\n", sheet.Options{Cells: "A1:B2"})}
	writeSource(t, path, "year,a\n2020,1\n2021,2\n")
	if r, err := p.Refresh(t.Context(), ""); err != nil || r.Unchanged != 1 || len(r.Notes) != 1 ||
		!strings.Contains(r.Notes[0], "beyond the cells A1:B2") {
		t.Error(r, err)
	}
}

func TestImportedNamesThatAreTaken(t *testing.T) {
	dir := t.TempDir()
	p, err := new(Project).WithImported(importSource(t, filepath.Join(dir, "old.csv"), "year,a\n2020,1\n",
		sheet.Options{}), dir)
	if err != nil {
		t.Fatal(err)
	}
	list := importSource(t, filepath.Join(dir, "new.csv"), "year,a,a 2\n2020,2,3\n", sheet.Options{})
	if taken := p.Taken(list); !slices.Equal(taken, []string{"a"}) {
		t.Errorf("taken are %v", taken)
	}
	both, err := p.WithImported(p.NamedApart(list), dir)
	if err != nil || !slices.Equal(both.Names(), []string{"a", "a 3", "a 2"}) || both.Series[0].Values[0] != 1 {
		t.Errorf("keeping both gives %v (%v)", both, err)
	}
	replaced, err := p.WithImported(list, dir)
	if err != nil || replaced.Series[0].Values[0] != 2 || replaced.Series[0].Source.Path != "new.csv" ||
		p.Series[0].Values[0] != 1 {
		t.Errorf("replacing gives %v (%v)", replaced, err)
	}
	if _, err := p.WithImported(append(list, list...), dir); err == nil {
		t.Error("one imported series replaced another")
	}
}
