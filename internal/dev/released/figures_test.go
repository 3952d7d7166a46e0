package released

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// Processors round differently. Between the AVX-512 and the portable kernels the examples' series differ by up to
// 4e-11 of their largest value, and single numbers by up to 1e-8, most where they come from a numerical Hessian.
// A particle filter can magnify that without limit, so the recorded projects keep their runs of it.
const (
	seriesTolerance = 1e-8
	singleTolerance = 1e-6
	// roundingNoise is the size of figures that are zero in exact arithmetic, such as the largest miss of a total.
	roundingNoise = 1e-13
)

// printed is the released form of run --json. It is declared here so that it cannot follow a change in the program.
type printed struct {
	Analyses []struct {
		Name, Kind, Status string
		Verdict            string
		Messages           []string
		Figures            map[string]*float64
		Parameters         []printedEstimate
		Coefficients       []printedEstimate
		Series             map[string]struct {
			Start  string
			Values []*float64
		}
	}
}

type printedEstimate struct {
	Name     string
	Estimate *float64
	StdError *float64 `json:"std_error"`
	PValue   *float64 `json:"p_value"`
}

// An entry is a series, a single number, or a fact that must stay as it is. Null is nil.
type entry struct {
	fact      string
	values    []*float64
	tolerance float64
}

// entriesOf names all that must last in the output of run --json. Wording may change, and warnings come and go.
func entriesOf(t *testing.T, output string) map[string]entry {
	t.Helper()
	var p printed
	if err := json.Unmarshal([]byte(output), &p); err != nil || len(p.Analyses) == 0 {
		t.Fatalf("no analyses in the output: %v", err)
	}
	entries := map[string]entry{}
	single := func(name string, value *float64) {
		entries[name] = entry{values: []*float64{value}, tolerance: singleTolerance}
	}
	estimates := func(prefix string, list []printedEstimate) {
		for _, e := range list {
			single(prefix+e.Name+"/estimate", e.Estimate)
			single(prefix+e.Name+"/std_error", e.StdError)
			if e.PValue != nil {
				single(prefix+e.Name+"/p_value", e.PValue)
			}
		}
	}
	for i, a := range p.Analyses {
		succeeded := a.Status == "ok" || a.Status == "warning"
		entries[a.Name] = entry{fact: fmt.Sprintf("number %d, kind %s, succeeded %t, verdict %t, messages %t",
			i+1, a.Kind, succeeded, a.Verdict != "", a.Messages != nil)}
		for key, value := range a.Figures {
			single(a.Name+"/figures/"+key, value)
		}
		estimates(a.Name+"/parameters/", a.Parameters)
		estimates(a.Name+"/coefficients/", a.Coefficients)
		for key, s := range a.Series {
			span := fmt.Sprintf("%d values from %s", len(s.Values), s.Start)
			entries[a.Name+"/series/"+key] = entry{fact: span, values: s.Values, tolerance: seriesTolerance}
		}
	}
	return entries
}

// differences says, by name, what is lost or has moved. New entries are welcome.
func differences(recorded, now map[string]entry) map[string]string {
	found := map[string]string{}
	for name, was := range recorded {
		is, ok := now[name]
		if !ok {
			found[name] = "is gone"
		} else if text := was.difference(is); text != "" {
			found[name] = text
		}
	}
	return found
}

func (e entry) difference(now entry) string {
	if now.fact != e.fact {
		return fmt.Sprintf("was %q, is %q", e.fact, now.fact)
	}
	largest := 0.0
	for _, value := range e.values {
		if value != nil {
			largest = max(largest, math.Abs(*value))
		}
	}
	for i := range e.values {
		was, is := orNaN(e.values[i]), orNaN(now.values[i])
		if math.IsNaN(was) != math.IsNaN(is) || math.Abs(is-was) > e.tolerance*largest+roundingNoise {
			return fmt.Sprintf("value %d was %v, is %v", i+1, was, is)
		}
	}
	return ""
}

func orNaN(value *float64) float64 {
	if value == nil {
		return math.NaN()
	}
	return *value
}

// excuse removes the differences that the project's corrections name, and returns the corrections that name none.
func excuse(found map[string]string, project string, list []correction) (idle []correction) {
	for _, c := range list {
		if c.project != project {
			continue
		}
		before := len(found)
		pattern := regexp.MustCompile("^(?:" + c.numbers + ")$")
		maps.DeleteFunc(found, func(name, _ string) bool { return pattern.MatchString(name) })
		if len(found) == before {
			idle = append(idle, c)
		}
	}
	return idle
}

// wantRecordedFigures compares what run --json prints now with the record for the project at path.
func wantRecordedFigures(t *testing.T, path, output string) {
	t.Helper()
	packed := bytes.NewReader(must(os.ReadFile(resultsPath(path)))(t))
	recorded := must(io.ReadAll(must(gzip.NewReader(packed))(t)))(t)
	found := differences(entriesOf(t, string(recorded)), entriesOf(t, output))
	project := strings.TrimSuffix(strings.TrimPrefix(filepath.ToSlash(path), "testdata/"), projectSuffix)
	for _, c := range excuse(found, project, corrections) {
		t.Errorf("the correction of %s excuses nothing", c.numbers)
	}
	for _, name := range slices.Sorted(maps.Keys(found)) {
		t.Errorf("%s: %s", name, found[name])
	}
}

func TestFiguresDoNotMove(t *testing.T) {
	program := must(present())(t)
	forEachProject(t, func(t *testing.T, path string) {
		wantRecordedFigures(t, path, must(program.output("run", path, "--json"))(t))
	}, examplesDir, savedDir)
}

func TestEveryCorrectionHasAProjectAndAReason(t *testing.T) {
	for _, c := range corrections {
		readText(t, filepath.Join("testdata", c.project+projectSuffix))
		if c.reason == "" {
			t.Errorf("the correction of %s in %s has no reason", c.numbers, c.project)
		}
	}
}

func TestTheComparisonOfFiguresCanFail(t *testing.T) {
	const output = `{"analyses": [{"name": "A", "kind": "poll", "status": "ok", "verdict": "Fine.", "messages": [],
		"figures": {"loglik": -12.5}, "parameters": [{"name": "rho", "estimate": 0.5, "std_error": null}],
		"coefficients": [{"name": "trend", "estimate": 2, "std_error": 0.25, "p_value": 0.04}],
		"series": {"level": {"start": "2020", "values": [100, null, 300]}}}]}`
	compare := func(from, to string) map[string]string {
		return differences(entriesOf(t, output), entriesOf(t, strings.Replace(output, from, to, 1)))
	}
	for _, c := range []struct{ from, to, want string }{
		{`"ok"`, `"warning"`, ""},
		{`[]`, `["A new warning."]`, ""},
		{`"loglik"`, `"aic": 3, "loglik"`, ""},
		{`300`, `300.0000001`, ""},
		{`"ok"`, `"failed"`, "A"},
		{`"messages"`, `"remarks"`, "A"},
		{`"loglik"`, `"likelihood"`, "A/figures/loglik"},
		{`0.5`, `0.50001`, "A/parameters/rho/estimate"},
		{`0.25`, `null`, "A/coefficients/trend/std_error"},
		{`"p_value"`, `"p"`, "A/coefficients/trend/p_value"},
		{`300`, `300.0001`, "A/series/level"},
		{`100, null`, `100, 200`, "A/series/level"},
		{`, 300`, ``, "A/series/level"},
		{`2020`, `2021`, "A/series/level"},
	} {
		if got := strings.Join(slices.Sorted(maps.Keys(compare(c.from, c.to))), " "); got != c.want {
			t.Errorf("%s for %s: got %q, want %q", c.to, c.from, got, c.want)
		}
	}

	found := compare(`300`, `301`)
	others := []correction{{project: "other", numbers: ".*"}, {project: "this", numbers: "A/series"}}
	if idle := excuse(found, "this", others); len(found) != 1 || len(idle) != 1 {
		t.Errorf("corrections of other numbers left %v, and %v were idle", found, idle)
	}
	if idle := excuse(found, "this", []correction{{project: "this", numbers: "A/series/.*"}}); len(found)+len(idle) > 0 {
		t.Errorf("its correction left %v, and %v were idle", found, idle)
	}
}
