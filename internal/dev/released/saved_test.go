package released

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

func TestProjectsSaveAgainWithoutLoss(t *testing.T) {
	forEachProject(t, func(t *testing.T, path string) {
		again := filepath.Join(t.TempDir(), "again"+project.Extension)
		if err := must(project.Open(path))(t).Save(again); err != nil {
			t.Fatal(err)
		}
		must(project.Open(again))(t)
		was, is := leavesOf(t, path), leavesOf(t, again)
		delete(was, "/format") // A later version may save in a later format.
		for key, value := range was {
			if is[key] != value {
				t.Fatalf("%s was %s, and is saved as %q", key, value, is[key])
			}
		}
	}, examplesDir, savedDir)
}

// leavesOf gives each value of a JSON file by its path, such as /series/0/name.
func leavesOf(t *testing.T, path string) map[string]string {
	var tree any
	if err := json.Unmarshal([]byte(readText(t, path)), &tree); err != nil {
		t.Fatal(err)
	}
	leaves := map[string]string{}
	var visit func(key string, node any)
	visit = func(key string, node any) {
		switch node := node.(type) {
		case map[string]any:
			for name, child := range node {
				visit(key+"/"+name, child)
			}
		case []any:
			leaves[key] = fmt.Sprintf("a list of %d", len(node))
			for i, child := range node {
				visit(fmt.Sprintf("%s/%d", key, i), child)
			}
		default:
			leaves[key] = fmt.Sprintf("%#v", node)
		}
	}
	visit("", tree)
	return leaves
}

// The window opens a project with a quick run, which must show the kept runs instead of asking for new ones.
func TestKeptRunsStayCurrent(t *testing.T) {
	forEachProject(t, func(t *testing.T, path string) {
		p := must(project.Open(path))(t)
		request := analysis.Request{Quick: true}
		for _, a := range p.Analyses {
			if a.Kept != nil {
				request.Only = append(request.Only, a.Name)
			}
		}
		if request.Only == nil {
			return // TestSavedProjectsOpenWhole makes sure that some project has one.
		}
		for _, result := range must(new(analysis.Runner).Run(t.Context(), p, request))(t) {
			if result.Waiting || result.Kept != nil || result.Status() == report.Failed {
				t.Errorf("%s does not use its kept run: %v", result.Name, result.Messages)
			}
		}
	}, examplesDir, savedDir)
}

func TestSavedProjectsOpenWhole(t *testing.T) {
	forEachProject(t, func(t *testing.T, path string) {
		p := must(project.Open(path))(t)
		has := map[string]bool{"release": p.Baseline() != nil}
		for _, s := range p.Series {
			has["formula"] = has["formula"] || s.Formula != nil
			has["source"] = has["source"] || s.Source != nil
		}
		for _, a := range p.Analyses {
			has[a.Spec.Kind()] = true
			has["charts"] = has["charts"] || len(a.Charts) > 0
			has["kept"] = has["kept"] || a.Kept != nil
		}
		for _, part := range []string{
			"disaggregation", "reconciliation", "survey", "small-area", "correlation", "poll",
			"release", "formula", "source", "charts", "kept",
		} {
			if !has[part] {
				t.Errorf("it has no %s", part)
			}
		}

		refreshed := must(p.Refresh(t.Context(), filepath.Dir(path)))(t)
		if len(refreshed.Changes) > 0 || refreshed.Unchanged == 0 {
			t.Errorf("its sources now read differently: %v: %v", refreshed, refreshed.Changes)
		}

		results := must(new(analysis.Runner).Run(t.Context(), refreshed.Project, analysis.Request{Quick: true}))(t)
		var output strings.Builder
		if err := report.WriteJSON(&output, analysis.Reports(results)); err != nil {
			t.Fatal(err)
		}
		wantRecordedFigures(t, path, output.String())
	}, savedDir)
}
