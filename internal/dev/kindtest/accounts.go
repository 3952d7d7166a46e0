package kindtest

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

// accountsCase is a project, and what an outside program found for its analyses and derived series.
type accountsCase struct {
	// Tolerance bounds the largest error over the largest expected value.
	Tolerance float64
	Project   json.RawMessage
	Expected  struct {
		Analyses map[string]map[string]series.Series
		Derived  map[string]series.Series
	}
}

// RunAccountsCases runs the case in each file that matches the pattern. There must be count of them.
func RunAccountsCases(t *testing.T, pattern string, count int) {
	files, err := filepath.Glob(pattern)
	if err != nil || len(files) != count {
		t.Fatalf("%s matches %d files, want %d: %v", pattern, len(files), count, err)
	}
	for _, file := range files {
		var c accountsCase
		data, err := os.ReadFile(file)
		if err == nil {
			err = json.Unmarshal(data, &c)
		}
		if err != nil || len(c.Expected.Analyses)+len(c.Expected.Derived) == 0 {
			t.Fatalf("%s holds no expected series: %v", file, err)
		}
		t.Run(strings.TrimSuffix(filepath.Base(file), ".json"), c.check)
	}
}

func (c accountsCase) check(t *testing.T) {
	p := Decode(t, string(c.Project))
	results, err := new(analysis.Runner).Run(t.Context(), p, analysis.Request{Derived: p.DerivedNames()})
	if err != nil {
		t.Fatal(err)
	}
	find := func(name string, derived bool) *report.Report {
		for _, r := range analysis.Reports(results) {
			if r.Name == name && (r.Kind == report.FormulaKind) == derived {
				return r
			}
		}
		t.Fatalf("there is no report of %q", name)
		return nil
	}
	for name, want := range c.Expected.Derived {
		c.compare(t, find(name, true), report.FormulaResult, want)
	}
	for name, expected := range c.Expected.Analyses {
		for key, want := range expected {
			c.compare(t, find(name, false), key, want)
		}
	}
}

func (c accountsCase) compare(t *testing.T, r *report.Report, key string, want series.Series) {
	got, ok := r.Result(key)
	if !ok {
		t.Fatalf("%s has no result %q: %s", r.Name, key, r.Worst().Text)
	}
	largest, worst := 0.0, 0.0
	for i, x := range want.Values {
		if !math.IsNaN(x) {
			largest = max(largest, math.Abs(x))
			worst = max(worst, math.Abs(got.At(want.Start.Add(i))-x))
		}
	}
	if !(worst <= c.Tolerance*largest) {
		t.Errorf("%s/%s is off by %g, where the largest value is %g", r.Name, key, worst, largest)
	}
	t.Logf("%s/%s: relative error %.1e", r.Name, key, worst/largest)
}
