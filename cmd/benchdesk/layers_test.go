package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// TestDataGoesOneWay holds each layer to what it may import, directly or not.
func TestDataGoesOneWay(t *testing.T) {
	const fyne, plot, excel = "fyne.io/", "gonum.org/v1/plot", "github.com/xuri/excelize"
	forbidden := map[string][]string{
		"benchdesk/core/":          {fyne, plot, excel, "benchdesk/project", "benchdesk/charts", "benchdesk/internal", "benchdesk/ui", "benchdesk/assets"},
		"benchdesk/project/report": {fyne, plot, excel, "benchdesk/project/", "benchdesk/charts", "benchdesk/internal"},
		"benchdesk/project/sheet":  {fyne, plot, "benchdesk/project/analysis", "benchdesk/internal/spec", "benchdesk/core/statespace"},
		"benchdesk/project":        {fyne, plot, "benchdesk/charts", "benchdesk/ui"},
		"benchdesk/charts":         {fyne, excel, "benchdesk/project/analysis", "benchdesk/core/statespace"},
		"benchdesk/internal/":      {fyne, "benchdesk/ui"},
		"benchdesk/assets":         {fyne},
		"benchdesk/ui":             {"fyne.io/fyne/v2/app", "github.com/go-gl/"},
	}
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "benchdesk/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	checked := map[string]bool{}
	for line := range strings.Lines(string(listing)) {
		names := strings.Fields(line)
		for layer, banned := range forbidden {
			if !strings.HasPrefix(names[0], layer) {
				continue
			}
			checked[layer] = true
			for _, dependency := range names[1:] {
				if dependency == "benchdesk/internal/parallel" { // A leaf that any layer may use.
					continue
				}
				if slices.ContainsFunc(banned, func(prefix string) bool { return strings.HasPrefix(dependency, prefix) }) {
					t.Errorf("%s must not depend on %s", names[0], dependency)
				}
			}
		}
	}
	if len(checked) != len(forbidden) {
		t.Errorf("found only the layers %v", checked)
	}
}
