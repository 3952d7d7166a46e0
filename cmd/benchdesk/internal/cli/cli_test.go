package cli

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/project"
	"benchdesk/project/sheet"
)

// invoke runs the command line, and fails the test unless it ends with the status.
func invoke(t *testing.T, status int, arguments ...string) (stdout, stderr string) {
	t.Helper()
	var out, messages bytes.Buffer
	if got := (&Program{Stdout: &out, Stderr: &messages}).Run(t.Context(), arguments); got != status {
		t.Fatalf("%q ended with %d, want %d: %s", arguments, got, status, messages.String())
	}
	return out.String(), messages.String()
}

func fileOf(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

const (
	madeUpYears    = "year,sales\n2019,100\n2020,120\n2021,150\n"
	madeUpQuarters = "period,sales\n2019Q1,1\n2019Q2,2\n2019Q3,3\n2019Q4,4\n2020Q1,3\n2020Q2,3\n2020Q3,3\n2020Q4,3\n" +
		"2021Q1,4\n2021Q2,4\n2021Q3,4\n2021Q4,3\n2022Q1,5\n"
)

func TestWrongCallsEndWithTwo(t *testing.T) {
	for _, call := range []string{"run", "run a b", "run a --nonsense", "run a --format svg",
		"run a --charts d --format gif", "rnu", "example nothing",
		"disaggregate", "disaggregate a.csv --residuals ar9", "disaggregate a.csv --rho two", "--example nothing", ""} {
		if stdout, stderr := invoke(t, exitUsage, strings.Fields(call)...); stdout != "" ||
			!strings.Contains(stderr, "--help") {
			t.Errorf("%s printed %q and %q", call, stdout, stderr)
		}
	}
	for _, c := range commands {
		if help, _ := invoke(t, exitOK, "help", c.name); !strings.Contains(help, c.summary) {
			t.Errorf("the help of %s is %q", c.name, help)
		}
	}
}

func TestDisaggregatePrintsCSV(t *testing.T) {
	dir := t.TempDir()
	years, quarters := fileOf(t, dir, "a.csv", madeUpYears), fileOf(t, dir, "q.csv", madeUpQuarters)
	// The preset comes first whatever its place, so that other flags refine it.
	stdout, stderr := invoke(t, exitOK, "disaggregate", years, quarters, "--differences", "2", "--preset", "denton")
	read, err := sheet.Read("out.csv", []byte(stdout), sheet.Options{})
	if err != nil || !strings.Contains(stderr, "all 3 totals are kept") {
		t.Fatal(err, stderr)
	}
	if got := read.Series[0]; got.Name != "estimate" || got.Len() != 13 || math.Abs(got.Values[2]-30) > 1e-9 {
		t.Errorf("a steady ratio of 10 should be kept: %v", got)
	}
	_, tooShort := invoke(t, exitFailed, "disaggregate", years, quarters)
	if !strings.Contains(tooShort, "needs at least 4 years") || !strings.Contains(tooShort, "parameter=0.729") {
		t.Error(tooShort)
	}
	letter := fileOf(t, dir, "letter.txt", "Dear colleague,\nhello.\n")
	if _, stderr := invoke(t, exitFailed, "disaggregate", letter); !strings.Contains(stderr, "letter.txt: no table") {
		t.Error(stderr)
	}
}

func TestRunWritesTheOthersWhenOneFails(t *testing.T) {
	dir := t.TempDir()
	example, _ := invoke(t, exitOK, "example", "gdp")
	path := fileOf(t, dir, "p.benchdesk", strings.Replace(example, `"analyses": [`,
		`"analyses": [{"name": "bad", "kind": "disaggregation", "target": "nothing"},`, 1))
	book, page, pictures := filepath.Join(dir, "r.xlsx"), filepath.Join(dir, "r.html"), filepath.Join(dir, "charts")
	stdout, stderr := invoke(t, exitFailed, "run", path, "--json", "--xlsx", book, "--html", page, "--charts", pictures,
		"--format", "svg")
	var printed struct {
		Analyses []struct {
			Status string
			Series map[string]series.Series
		}
	}
	if err := json.Unmarshal([]byte(stdout), &printed); err != nil {
		t.Fatal(err)
	}
	if a := printed.Analyses; a[0].Status != "failed" || a[1].Status != "ok" || a[1].Series["std"].Len() != 80 ||
		!strings.Contains(stderr, `no series "nothing"`) {
		t.Errorf("%+v\n%s", a, stderr)
	}
	for _, written := range []string{book, page, filepath.Join(pictures, "Real-GDP-by-quarter_estimate.svg")} {
		if info, err := os.Stat(written); err != nil || info.Size() == 0 {
			t.Errorf("%s was not written: %v", written, err)
		}
	}
	if lines, _ := invoke(t, exitFailed, "run", path); strings.Count(lines, "\n") != 2 {
		t.Errorf("want a line an analysis, got %q", lines)
	}
	invoke(t, exitUsage, "run", path, "--xlsx", path)
	invoke(t, exitFailed, "run", path, "--freeze", "spring")
	if p, err := project.Open(path); err != nil || p.Releases != nil {
		t.Errorf("a round with a failure was released: %v", err)
	}
}

func TestANightlyRound(t *testing.T) {
	dir := t.TempDir()
	fileOf(t, dir, "a.csv", madeUpYears)
	fileOf(t, dir, "q.csv", strings.Replace(madeUpQuarters, "sales", "output", 1))
	path := fileOf(t, dir, "p.benchdesk", `{"format": 1, "analyses": [
		{"name": "flat", "kind": "disaggregation", "target": "output", "method": "uniform"},
		{"name": "sales", "kind": "disaggregation", "target": "sales", "indicators": ["output"],
		 "method": "denton-cholette"}]}`)
	invoke(t, exitOK, "import", filepath.Join(dir, "a.csv"), filepath.Join(dir, "q.csv"), "--into", path)
	invoke(t, exitUsage, "run", path, "--freeze", "spring", "--only", "any")
	invoke(t, exitOK, "run", path, "--freeze", "spring")
	invoke(t, exitFailed, "run", path, "--freeze", "spring")
	fileOf(t, dir, "a.csv", strings.Replace(madeUpYears, "150", "165", 1))
	if stdout, _ := invoke(t, exitOK, "run", path); strings.Contains(stdout, "Revised") {
		t.Errorf("nothing has been refreshed yet: %s", stdout)
	}
	stdout, stderr := invoke(t, exitOK, "run", path, "--refresh", "--worst-first", "--save")
	if !strings.HasPrefix(stdout, "sales\twarning\tRevised by +") ||
		!strings.Contains(stderr, "sales: 1 revised (2021)") {
		t.Errorf("%s%s", stdout, stderr)
	}
	if p, err := project.Open(path); err != nil || p.FindSeries("sales").Values[2] != 165 {
		t.Errorf("the refreshed value was not saved: %v", err)
	}
}
