package project

import (
	"path/filepath"
	"strings"
	"testing"

	"benchdesk/project/sheet"
)

// Version 0.1.0 wrote these projects, from each of the invented files that it could read.
func TestEarlierImportsRefreshToTheSameFigures(t *testing.T) {
	// It misread these, and the refresh says so.
	misread := map[string]string{
		"01-country-code-as-month-a": "now has it annual",
		"22-escape-in-formula-text":  `may now be called "GDP real"`,
		"22-escape-surrogates":       "may now be called",
		"22-footnote-before-number":  "1 revised",
		"22-percent-section":         "revised",
		"22-td-nearmidnight":         "1 lost (2019-Q4)",
		"22-xlsxwriter-formulas":     "no stored value",
		"23-sdmx-T1":                 "third of a year",
		"23-sdmx-v2-delete":          "1 lost (2020-Q3)",
	}
	paths, _ := filepath.Glob("testdata/imported/*.benchdesk")
	if len(paths) <= len(misread) {
		t.Fatal("the projects are missing")
	}
	for _, path := range paths {
		p, err := Open(path)
		if err != nil {
			t.Fatal(err)
		}
		r, err := p.Refresh(t.Context(), filepath.Dir(path))
		if err != nil {
			t.Fatal(err)
		}
		want := misread[strings.TrimSuffix(filepath.Base(path), ".benchdesk")]
		if want != "" && len(r.Changes) == 0 {
			t.Errorf("%s is still misread", path)
		}
		for _, c := range r.Changes {
			if want == "" || !strings.Contains(c.String(), want) {
				t.Errorf("%s: %s: %s", path, c.Name, c)
			}
		}
	}
}

func TestEarlierYearsEndingInJuneStayAnnual(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.csv")
	p := &Project{Series: importSource(t, path, "d,a\n2020-06-30,1\n2021-06-30,2\n", sheet.Options{Dated: "calendar"})}
	p.Series[0].Source = &Source{Path: path, Name: "a"}
	writeSource(t, path, "d,a\n2020-06-30,1\n2021-06-30,2\n2022-06-30,3\n")
	if r, err := p.Refresh(t.Context(), ""); err != nil || r.Changes[0].String() != "1 new (2022)" {
		t.Error(r.Changes, err)
	}
}

func TestARenamedHeadingIsLinkedAgain(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.csv")
	p := &Project{Series: importSource(t, path, "year,gdp,same\n2020,100,100\n2021,110,110\n", sheet.Options{})}
	writeSource(t, path, "year,prices,Output,same\n2020,3,100,100\n2021,4,111,110\n2022,5,120,\n")
	r, err := p.Refresh(t.Context(), "")
	if err != nil || len(r.Changes[0].Candidates) != 1 || r.Changes[0].Candidates[0].Name != "Output" {
		t.Fatal(r.Changes, err)
	}
	linked, err := p.Relink("gdp", r.Changes[0].Candidates[0])
	if err != nil || p.Series[0].Source.Name != "gdp" {
		t.Fatal(p.Series[0].Source, err)
	}
	r, err = linked.Refresh(t.Context(), "")
	if err != nil || r.Changes[0].String() != "1 new (2022), 1 revised (2021)" {
		t.Error(r.Changes, err)
	}
}

func TestRefreshGivesTheCauseForOneColumn(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.csv")
	p := &Project{Series: importSource(t, path, "year,a,b\n2020,1,2\n", sheet.Options{})}
	writeSource(t, path, "year,a,b\n2020,1,2\n2021,oops,3\n")
	r, err := p.Refresh(t.Context(), "")
	if err != nil || !strings.Contains(r.Changes[0].String(), "cell B3") || r.Changes[1].String() != "1 new (2021)" {
		t.Error(r.Changes, err)
	}
}
