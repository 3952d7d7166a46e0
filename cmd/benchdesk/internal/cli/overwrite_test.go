package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"benchdesk/project"
)

// importedProject makes p.benchdesk in the working folder, from a.csv.
func importedProject(t *testing.T, analysis string) {
	t.Chdir(t.TempDir())
	fileOf(t, ".", "a.csv", madeUpYears)
	fileOf(t, ".", "p.benchdesk", fmt.Sprintf(`{"format": 1, "analyses": [{"name": %q, "kind": "disaggregation",
		"target": "sales", "method": "uniform", "frequency": "quarterly"}]}`, analysis))
	invoke(t, exitOK, "import", "a.csv", "--into", "p.benchdesk")
}

// interruption does something when a command first prints.
type interruption struct {
	do   func()
	text strings.Builder
}

func (i *interruption) Write(text []byte) (int, error) {
	if i.text.Len() == 0 {
		i.do()
	}
	return i.text.Write(text)
}

func TestWhatIsSavedDuringACommandIsKept(t *testing.T) {
	for _, call := range []string{
		"run p.benchdesk --save", "run p.benchdesk --freeze mine",
		"import a.csv --into p.benchdesk --existing keep-both",
	} {
		importedProject(t, "flat")
		output := &interruption{do: func() { invoke(t, exitOK, "run", "p.benchdesk", "--freeze", "theirs") }}
		status := (&Program{Stdout: output, Stderr: output}).Run(t.Context(), strings.Fields(call))
		if status != exitFailed || !strings.Contains(output.text.String(), "someone else has saved it") {
			t.Errorf("%s ends with %d: %s", call, status, &output.text)
		}
		if p, err := project.Open("p.benchdesk"); err != nil || len(p.Releases) != 1 || p.FindRelease("theirs") == nil {
			t.Errorf("%s lost the other's release (%v)", call, err)
		}
	}
}

func TestExportsSpareTheSources(t *testing.T) {
	importedProject(t, "flat")
	invoke(t, exitUsage, "run", "p.benchdesk", "--xlsx", "./a.csv")
	invoke(t, exitUsage, "run", "p.benchdesk", "--html", "a.csv")
	invoke(t, exitUsage, "run", "p.benchdesk", "--html", "out", "--xlsx", "out")
	if os.Symlink("a.csv", "flat_estimate.svg") == nil {
		invoke(t, exitFailed, "run", "p.benchdesk", "--charts", ".", "--format", "svg")
	}
	if text, err := os.ReadFile("a.csv"); err != nil || string(text) != madeUpYears {
		t.Errorf("the source is now %.40q (%v)", text, err)
	}
}

func TestNoReleaseIsMadeUntilTheExportSucceeds(t *testing.T) {
	importedProject(t, "flat")
	invoke(t, exitFailed, "run", "p.benchdesk", "--freeze", "spring", "--xlsx", filepath.Join("absent", "r.xlsx"))
	invoke(t, exitOK, "run", "p.benchdesk", "--freeze", "spring", "--xlsx", "r.xlsx")
}

func TestOddNamesSpoilNoOutput(t *testing.T) {
	importedProject(t, "a\tb"+strings.Repeat("😀", 40_000))
	if stdout, _ := invoke(t, exitOK, "run", "p.benchdesk", "--xlsx", "r.xlsx"); strings.Count(stdout, "\t") != 2 {
		t.Errorf("the output is %.40q", stdout)
	}
}
