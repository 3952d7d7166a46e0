package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"benchdesk/project"
)

func TestImportCommand(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"a.csv": "year,gdp\n2020,1.5\n2021,\n2022,3\n", "b.csv": "year;gdp\n2020;1,234\n2021;2,468\n",
		"not.benchdesk": "notes",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		call           string
		status         int
		stdout, stderr string
	}{
		{"import a.csv", exitOK, "gdp  annual  2020 to 2022  1 missing", ""},
		{"import a.csv --json", exitOK, `{"series": ` +
			`[` + "\n" + ` {"name":"gdp","start":"2020","values":[1.5,null,3]}` + "\n]}", ""},
		{"import b.csv", exitFailed, "", "--decimal point or --decimal comma"},
		{"import a.csv b.csv --decimal point --json", exitOK, `"gdp 2","start":"2020","values":[1234,2468]`,
			`called "gdp 2"`},
		{"import b.csv --decimal dot", exitUsage, "", "point, comma"},
		{"import a.csv --json --into p.benchdesk", exitUsage, "", "not both"},
		{"import absent.csv --into p.benchdesk", exitFailed, "", "absent.csv"},
		{"import a.csv --into not.benchdesk", exitFailed, "", "not.benchdesk"},
		{"import a.csv --into p.benchdesk", exitOK, "", "1 series added"},
		{"import b.csv --decimal point --into p.benchdesk", exitFailed, "", "--existing replace"},
		{"import a.csv --into p.benchdesk --existing keep-both", exitOK, "", `"gdp 2"`},
		{"import b.csv --decimal point --into p.benchdesk --existing replace", exitOK, "", "1 replaced"},
		{"disaggregate b.csv --decimal comma --frequency quarterly", exitOK, "2020-Q1,0.", ""},
	} {
		var stdout, stderr strings.Builder
		status := (&Program{Stdout: &stdout, Stderr: &stderr}).Run(t.Context(), strings.Fields(c.call))
		if status != c.status || !strings.Contains(stdout.String(), c.stdout) ||
			!strings.Contains(stderr.String(), c.stderr) {
			t.Errorf("%s gives status %d, %q and %q", c.call, status, &stdout, &stderr)
		}
	}
	p, err := project.Open("p.benchdesk")
	if err != nil {
		t.Fatal(err)
	}
	if s := p.Series[0]; !slices.Equal(p.Names(), []string{"gdp", "gdp 2"}) || s.Values[0] != 1234 ||
		s.Source.Path != "b.csv" || s.Source.Options.Decimal != "point" {
		t.Errorf("the project has %v, and %+v from %+v", p.Names(), s.Values, s.Source)
	}
}

func TestTheListingEndsInTheCountUnlessAsked(t *testing.T) {
	file := fileOf(t, t.TempDir(), "a.csv", "Title,Output\nCDID,AB12\n2020,1\n2021,2\n")
	if listed, notes := invoke(t, exitOK, "import", file); !strings.HasSuffix(listed, "0 missing\n") ||
		!strings.Contains(notes, "--describe") {
		t.Errorf("it lists %q, and says %q", listed, notes)
	}
	if listed, _ := invoke(t, exitOK, "import", file, "--describe"); !strings.HasSuffix(listed, "missing  Output\n") {
		t.Errorf("it lists %q", listed)
	}
}

func TestOverridesForOneSheetOrFile(t *testing.T) {
	book, err := filepath.Abs("../../../../project/sheet/testdata/09-side-sheet-blocks-workbook-a.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	path := filepath.Join(dir, "p.benchdesk")
	_, notes := invoke(t, exitOK, "import", book)
	if !strings.Contains(notes, `Sheet "outliers" was not read`) ||
		!strings.Contains(notes, `--for "outliers:periods=`) {
		t.Errorf("the notes are %s", notes)
	}
	invoke(t, exitOK, "import", book, "--for", "outliers:periods=monthly", "--into", path)
	p, err := project.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	r, err := p.Refresh(t.Context(), dir)
	if err != nil || r.Unchanged != 3 || p.Series[0].Start.String() != "2015" ||
		p.Series[2].Start.String() != "2017-10" {
		t.Errorf("the project has %v, and a refresh gives %v (%v)", p.Series, r, err)
	}
	a, b := fileOf(t, dir, "a.csv", "y;a\n2020;1.5\n"), fileOf(t, dir, "b.csv", "y;b\n2020;1,234\n")
	if _, message := invoke(t, exitFailed, "import", a, b); !strings.Contains(message, `--for "b.csv:decimal=comma"`) {
		t.Errorf("the question is %s", message)
	}
	listed, _ := invoke(t, exitOK, "import", a, b, "--for", "b.csv:decimal=comma", "--json")
	if !strings.Contains(listed, "[1.5]") || !strings.Contains(listed, "[1.234]") {
		t.Errorf("the series are %s", listed)
	}
	for _, override := range []string{"c.csv:decimal=comma", "a.csv:decimal=dot", "a.csv:colour=red", "decimal=comma"} {
		invoke(t, exitUsage, "import", a, "--for", override)
	}
}

func TestLinkingARenamedSeries(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "p.benchdesk")
	invoke(t, exitOK, "import", fileOf(t, dir, "a.csv", "y,gdp\n2020,1\n"), "--into", path)
	file := fileOf(t, dir, "a.csv", "Real output\ny,2015=100,other\n2020,2,3\n")
	invoke(t, exitFailed, "import", file, "--into", path, "--link", "gdp=absent")
	invoke(t, exitOK, "import", file, "--into", path, "--link", "gdp=2015=100")
	p, err := project.Open(path)
	if err != nil || len(p.Series) != 1 {
		t.Fatal(p, err)
	}
	if s := p.Series[0]; s.Name != "gdp" || s.Values[0] != 2 || s.Source.Name != "2015=100" ||
		s.Description != "Real output" {
		t.Errorf("the series is %+v", s)
	}
}
