package projectfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"benchdesk/project"
)

func TestGuardSeesThroughSpellingsAndLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	err := errors.Join(os.MkdirAll("work/data/deep", 0o700), os.WriteFile("work/data/gdp.xlsx", nil, 0o600),
		os.WriteFile("work/p.benchdesk", nil, 0o600), os.WriteFile("other.benchdesk", nil, 0o600),
		os.Link("work/data/gdp.xlsx", "hard.xlsx"))
	if err != nil {
		t.Fatal(err)
	}
	for link, target := range map[string]string{
		"link.xlsx": "work/data/gdp.xlsx", "folder": "work/data/deep", "dangling.xlsx": "work/absent.xlsx",
		"p.html": "work/p.benchdesk", "shortcut.benchdesk": "work/p.benchdesk",
	} {
		if err := os.Symlink(target, link); err != nil {
			t.Skip("there are no links here:", err)
		}
	}
	absolute, _ := filepath.Abs("work/data/gdp.xlsx")
	p := &project.Project{Series: []project.Series{
		{Name: "typed"},
		{Name: "gdp", Source: &project.Source{Path: "data/gdp.xlsx"}},
		{Name: "jobs", Source: &project.Source{Path: "absent.xlsx"}},
	}}
	for _, opened := range []string{"work/p.benchdesk", "shortcut.benchdesk"} {
		for path, want := range map[string]string{
			absolute: `"gdp"`, "work/./data/../data/gdp.xlsx": `"gdp"`, "link.xlsx": `"gdp"`, "hard.xlsx": `"gdp"`,
			"folder/../gdp.xlsx": `"gdp"`, "work/absent.xlsx": `"jobs"`, "dangling.xlsx": `"jobs"`,
			"work/p.benchdesk": "project itself", "p.html": "project itself", "other.benchdesk": "is a project",
			"gdp.xlsx": "", "work/data/results.xlsx": "",
		} {
			written := false
			err := NewGuard(p, opened).Write(path, func(io.Writer) error { written = true; return nil })
			if written != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
				t.Errorf("%s gives %v, want %q", path, err, want)
			}
		}
	}
}
