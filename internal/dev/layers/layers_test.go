// Package layers holds the tests that keep the program's parts in their order.
package layers

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// layers lists the folders from the bottom up. A package belongs to the longest one that holds it, and may import
// only from that and from those below. So no folder lies both above and below another.
var layers = []string{
	"internal/version",
	"internal/words",
	"internal/anchor",
	"internal/parallel",
	"internal/atomicfile",
	"assets",
	"docs",
	"core",
	"internal/stats",
	"project/report",
	"internal/formula",
	"internal/kind",
	"internal/kinds",
	"project/sheet",
	"project",
	"internal/projectfile",
	"project/analysis",
	"charts",
	"internal/export",
	"ui",
	"cmd",
	"internal/dev",
}

// libraries gives the only layers that may import each of the large libraries themselves.
var libraries = map[string][]string{
	"fyne.io/":                 {"ui", "cmd"},
	"fyne.io/fyne/v2/app":      {"cmd"},
	"github.com/go-gl/":        {"cmd"},
	"gonum.org/v1/plot":        {"charts"},
	"github.com/xuri/excelize": {"project/sheet", "internal/export", "internal/dev"},
}

// barred gives what a layer must not import although it lies below it.
var barred = map[string][]string{
	"core":           {"assets", "docs", "internal/atomicfile"},
	"project/report": {"internal/stats", "core/statespace"},
	"project/sheet":  {"internal/kinds", "core/statespace"},
	"charts":         {"project", "project/analysis", "project/sheet", "internal/kinds", "core/statespace"},
}

// kindUsers are the only packages that may name a kind: they have a dialog or a command that is made for it.
var kindUsers = map[string][]string{
	"internal/kinds/reconciliation": {"ui"},
	"internal/kinds/disaggregation": {"ui", "ui/internal/batch", "cmd/benchdesk/internal/cli"},
	"internal/kinds/seasonal":       {"ui", "ui/internal/batch"},
	"internal/kinds/volumes":        {"ui"},
	"internal/kinds/table":          {"ui"},
}

func within(path, folder string) bool { return path == folder || strings.HasPrefix(path, folder+"/") }

func layerOf(path string) (layer string) {
	for _, folder := range layers {
		if within(path, folder) && len(folder) > len(layer) {
			layer = folder
		}
	}
	return layer
}

// arrow is one import. The module's own packages are spelled without its name.
type arrow struct {
	from, to string
	own      bool
}

func arrows(t *testing.T) (list []arrow) {
	t.Helper()
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "benchdesk/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		names := strings.Fields(line)
		for _, name := range names[1:] {
			to, own := strings.CutPrefix(name, "benchdesk/")
			list = append(list, arrow{strings.TrimPrefix(names[0], "benchdesk/"), to, own})
		}
	}
	return list
}

// fault says what is wrong with an import, or gives "".
func (a arrow) fault() string {
	from := layerOf(a.from)
	if from == "" {
		return "its folder is in no layer"
	}
	if !a.own {
		for library, users := range libraries {
			if strings.HasPrefix(a.to, library) && !slices.Contains(users, from) {
				return "that library belongs to " + strings.Join(users, " and ")
			}
		}
		return ""
	}
	to := layerOf(a.to)
	namesKind := strings.HasPrefix(a.to, "internal/kinds/") && from != "internal/kinds" && from != "internal/dev"
	switch {
	case slices.Index(layers, to) > slices.Index(layers, from):
		return "that lies above it"
	case slices.Contains(barred[from], to), slices.Contains(barred[from], a.to):
		return "that is no business of " + from
	case namesKind && !slices.Contains(kindUsers[a.to], a.from):
		return "only the list of kinds may name one"
	}
	return ""
}

func TestDataGoesOneWay(t *testing.T) {
	all := arrows(t)
	if !slices.Contains(all, arrow{"project/analysis", "project", true}) {
		t.Fatal("the imports were not listed")
	}
	for _, a := range all {
		if fault := a.fault(); fault != "" {
			t.Errorf("%s must not import %s: %s", a.from, a.to, fault)
		}
	}
}

func TestWrongImportsAreFound(t *testing.T) {
	for _, a := range []arrow{
		{"internal/kinds/polls", "project", true},
		{"core/bench", "project/report", true},
		{"project", "project/analysis", true},
		{"project/analysis", "internal/kinds/polls", true},
		{"ui", "internal/dev/toy", true},
		{"charts", "core/statespace", true},
		{"internal/drawer", "core/series", true},
		{"internal/export", "fyne.io/fyne/v2", false},
		{"ui", "fyne.io/fyne/v2/app", false},
	} {
		if a.fault() == "" {
			t.Errorf("%s may import %s", a.from, a.to)
		}
	}
}
