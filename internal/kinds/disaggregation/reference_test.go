package disaggregation_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/project"
	"benchdesk/project/report"
)

type caseColumn struct {
	File, Column string
	series.Span
}

// disaggregationCase is a result of tempdisagg, KFAS or G-Series.
type disaggregationCase struct {
	Name       string
	Low        caseColumn
	Indicators []caseColumn
	Options    json.RawMessage
	Tolerance  float64
	Expected   struct {
		Start                    series.Period
		Values, Std              []float64
		StdLog                   []float64 `json:"std_log"`
		Unadjusted               []float64 `json:"values_before_adjustment"`
		Parameters, Coefficients []float64
		StdErrors                []float64 `json:"std_errors"`
		Loglik, SSQ, Sigma2      *float64
		Bias                     *float64
		LoglikPaper              *float64 `json:"loglik_paper"`
		Divisor                  *float64 `json:"sigma2_divisor"`
	}
}

func (c caseColumn) read(t *testing.T) series.Series {
	if strings.HasPrefix(c.File, "us-") {
		return reference.US(c.File, c.Column).Over(c.Span)
	}
	return reference.Column(t, "disaggregation/data/"+c.File, c.Column).Over(c.Span)
}

// projectFile writes the case as a user's script would.
func (c disaggregationCase) projectFile(t *testing.T) string {
	var list []project.Series
	var names []string
	for i, column := range append([]caseColumn{c.Low}, c.Indicators...) {
		name := fmt.Sprint(column.Column, i)
		list = append(list, project.Series{Name: name, Series: column.read(t)})
		names = append(names, name)
	}
	data, _ := json.Marshal(list)
	indicators, _ := json.Marshal(names[1:])
	divisor := ""
	if strings.HasPrefix(c.Name, "state-") {
		divisor = `"variance_divisor": "ml",`
	}
	return fmt.Sprintf(`{"format": 1, "series": %s, "analyses": [
		{"name": "case", "kind": "disaggregation", "target": %q, "indicators": %s, %s %s]}`,
		data, names[0], indicators, divisor, c.Options[1:])
}

func TestAgreesWithOtherProgramsOnUSSeries(t *testing.T) {
	runCases(t, filepath.Join("testdata", "cases"), 18)
}

func TestAgreesWithOtherProgramsOnOutsideData(t *testing.T) {
	runCases(t, reference.Path(t, "disaggregation", "cases"), 49)
}

func runCases(t *testing.T, folder string, count int) {
	files, err := os.ReadDir(folder)
	files = slices.DeleteFunc(files, func(f os.DirEntry) bool { return strings.HasPrefix(f.Name(), "raking-") })
	if err != nil || len(files) < count {
		t.Fatalf("found %d of the %d cases: %v", len(files), count, err)
	}
	for _, file := range files {
		t.Run(file.Name(), func(t *testing.T) {
			var c disaggregationCase
			data, err := os.ReadFile(filepath.Join(folder, file.Name()))
			if err == nil {
				err = json.Unmarshal(data, &c)
			}
			if err != nil {
				t.Fatal(err)
			}
			r := kindtest.LastReport(t, kindtest.Decode(t, c.projectFile(t)))
			if r.Status() == report.Failed {
				t.Fatal(r.Worst().Text)
			}
			c.checkSeries(t, r)
			c.checkEstimates(t, r)
		})
	}
}

// near applies the case's tolerance to the larger of the expected size and the least scale.
func (c disaggregationCase) near(t *testing.T, what string, got, want, leastScale float64) bool {
	t.Helper()
	if math.Abs(got-want) <= c.Tolerance*max(math.Abs(want), leastScale) {
		return true
	}
	t.Errorf("%s: got %.12g, want %.12g", what, got, want)
	return false
}

func (c disaggregationCase) checkSeries(t *testing.T, r *report.Report) {
	e := c.Expected
	for key, want := range map[string][]float64{
		"estimate": e.Values, "before_adjustment": e.Unadjusted, "std": e.Std, "std_log": e.StdLog,
	} {
		if want == nil {
			continue
		}
		got, _ := r.Result(key)
		if got.Start != e.Start || got.Len() != len(want) {
			t.Fatalf("%s runs from %v, not from %v for %d periods", key, got.Span(), e.Start, len(want))
		}
		leastScale := 0.0
		if strings.HasPrefix(key, "std") {
			leastScale = slices.Max(want)
		}
		for i := range want {
			if !c.near(t, key+" in "+e.Start.Add(i).String(), got.Values[i], want[i], leastScale) {
				break
			}
		}
	}
}

func (c disaggregationCase) checkEstimates(t *testing.T, r *report.Report) {
	e := c.Expected
	if len(r.Parameters) != len(e.Parameters) || len(r.Coefficients) != len(e.Coefficients) {
		t.Fatalf("got the parameters %v and the coefficients %v", r.Parameters, r.Coefficients)
	}
	for i, p := range r.Parameters {
		c.near(t, p.Name, p.Value, e.Parameters[i], 1)
	}
	for i, b := range r.Coefficients {
		c.near(t, b.Name, b.Value, e.Coefficients[i], e.StdErrors[i])
		c.near(t, b.Name+"'s standard error", b.StdError, e.StdErrors[i], 0)
	}
	for key, want := range map[string]*float64{
		"loglik": e.Loglik, "loglik_paper": e.LoglikPaper, "ssq": e.SSQ,
		"sigma2": e.Sigma2, "sigma2_divisor": e.Divisor, "bias": e.Bias,
	} {
		leastScale := 0.0
		if strings.HasPrefix(key, "loglik") {
			leastScale = 1
		}
		if want != nil {
			c.near(t, key, r.Figure(key), *want, leastScale)
		}
	}
}
