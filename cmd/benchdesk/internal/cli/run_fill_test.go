package cli

import (
	"os"
	"slices"
	"strings"
	"testing"

	"benchdesk/internal/dev/filltest"
)

func TestFill(t *testing.T) {
	t.Chdir(t.TempDir())
	const data = "period,Farming\n2024-Q1,10\n2024-Q2,11\n"
	fileOf(t, ".", "data.csv", data)
	filltest.Write(t, "own.xlsx", [][]string{{"", "2024Q1", "2024Q2"}, {"Farming"}})
	run := func(status int, flags string) string {
		t.Helper()
		_, stderr := invoke(t, status, strings.Fields("run p.benchdesk "+flags)...)
		return stderr
	}
	invoke(t, 0, "import", "data.csv", "--into", "p.benchdesk")
	run(2, "--fill copy.xlsx")
	run(2, "--template own.xlsx --fill ./own.xlsx")
	if told := run(0, "--template own.xlsx --fill copy.xlsx --save"); !strings.Contains(told, `from "Farming"`) {
		t.Errorf("the match is not told: %s", told)
	}
	for _, flags := range []string{"--xlsx own.xlsx", "--fill own.xlsx", "--fill data.csv", "--fill copy.xlsm"} {
		run(2, flags)
	}

	fileOf(t, ".", "data.csv", data+"2024-Q3,12\n")
	run(0, "--refresh --fill copy.xlsx")
	if rows := filltest.Read(t, "copy.xlsx"); !slices.Equal(rows[1], []string{"Farming", "10", "11", "12"}) {
		t.Errorf("the copy holds %q", rows)
	}

	filltest.Write(t, "own.xlsx", [][]string{{"", "2024Q1", "2024Q2"}, {"Agriculture"}})
	told := run(1, "--fill next.xlsx --freeze R")
	if _, err := os.Stat("next.xlsx"); err == nil || !strings.Contains(told, `the release "R" was not made`) {
		t.Errorf("a lost line gives a copy or a release: %s", told)
	}
}
