package cli

import (
	"os"
	"strings"
	"testing"
)

func TestMonteCarloPrintsEachCaseAndRefusesBadCalls(t *testing.T) {
	for call, want := range map[string]string{
		"--processes step,ramp":    "ramp,50,2,smoother,mse of rho,0.",
		"--known":                  `random-walk,50,2,"filter, known parameters",mse of rho,0.`,
		"--processes zigzag":       "",
		"--replications 1":         "",
		"--known --processes sine": "",
		"--known --figures unused": "",
	} {
		var out, messages strings.Builder
		status := (&Program{Stdout: &out, Stderr: &messages}).Run(t.Context(),
			strings.Fields("montecarlo --replications 2 --particles 20 --periods 50 "+call))
		if (status == exitUsage) != (want == "") || !strings.Contains(out.String(), want) {
			t.Errorf("%s: status %d, with %s%s", call, status, &out, &messages)
		}
	}
}

func TestMonteCarloDrawsItsFigures(t *testing.T) {
	var out strings.Builder
	folder := t.TempDir()
	call := "montecarlo --replications 3 --particles 20 --periods 50 --processes step,random-walk --format svg"
	status := (&Program{Stdout: &out, Stderr: &out}).Run(t.Context(), append(strings.Fields(call), "--figures", folder))
	if files, _ := os.ReadDir(folder); status != 0 || len(files) != 5 {
		t.Errorf("status %d and the files %v, with %s", status, files, &out)
	}
}
