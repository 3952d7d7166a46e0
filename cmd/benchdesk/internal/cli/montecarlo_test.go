package cli

import (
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
	} {
		var out, messages strings.Builder
		status := (&Program{Stdout: &out, Stderr: &messages}).Run(t.Context(),
			strings.Fields("montecarlo --replications 2 --particles 20 --periods 50 "+call))
		if (status == exitUsage) != (want == "") || !strings.Contains(out.String(), want) {
			t.Errorf("%s: status %d, with %s%s", call, status, &out, &messages)
		}
	}
}
