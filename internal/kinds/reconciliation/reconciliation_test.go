package reconciliation_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/reconciliation"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

func TestRakingAgreesWithGSeries(t *testing.T) {
	for _, name := range []string{"raking-keep-annual-totals", "raking-two-way"} {
		t.Run(name, func(t *testing.T) {
			var c struct {
				Table struct {
					File string
					series.Span
				}
				Options   json.RawMessage
				Tolerance float64
				Expected  struct {
					Start  series.Period
					Values map[string][]float64
				}
			}
			if err := json.Unmarshal(reference.Read(t, "disaggregation/cases", name+".json"), &c); err != nil {
				t.Fatal(err)
			}
			var inputs []project.Series
			for column := range c.Expected.Values {
				s := reference.Column(t, "disaggregation/data/"+c.Table.File, column)
				inputs = append(inputs, project.Series{Name: column, Series: s.Over(c.Table.Span)})
			}
			data, _ := json.Marshal(inputs)
			const file = `{"format": 1, "series": %s, "analyses": [{"name": "r", "kind": "reconciliation", %s]}`
			r := kindtest.LastReport(t, kindtest.Decode(t, fmt.Sprintf(file, data, c.Options[1:])))
			kindtest.BuildEveryView(t, r)
			for column, want := range c.Expected.Values {
				got, _ := r.Result(column)
				if got.Start != c.Expected.Start || !agree(got.Values, want, c.Tolerance) {
					t.Errorf("%s is %v, want %v", column, got, want)
				}
			}
		})
	}
}

func agree(got, want []float64, tolerance float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(b) })
}

func smallProject(t *testing.T, keys string) *project.Project {
	return kindtest.Decode(t, `{"format": 1, "series": [
		{"name": "all", "start": "2020-Q1", "values": [101, 99, 103, 101, 108, 107]},
		{"name": "a", "start": "2020-Q1", "values": [60, 61, 60, 63, 66, 66]},
		{"name": "b", "start": "2020-Q1", "values": [40, 40, 41, 39, 41, 43]},
		{"name": "a1", "start": "2020-Q1", "values": [20, 21, 22, 21, 22, 23]},
		{"name": "a2", "start": "2020-Q1", "values": [41, 40, 39, 40, 42, 44]},
		{"name": "high", "start": "2020-Q1", "values": [101, 99, 103, 103.5, 108, 107]},
		{"name": "short", "start": "2020-Q1", "values": [40, 40, 41, 39, 41]},
		{"name": "late", "start": "2022-Q1", "values": [40]},
		{"name": "holed", "start": "2020-Q1", "values": [40, null, 41, 39, 41, 43]},
		{"name": "zeros", "start": "2020-Q1", "values": [0, 0, 0, 0, 0, 0]},
		{"name": "net", "start": "2020-Q1", "values": [1, -1, 2, -2, 1, 1]},
		{"name": "annual", "start": "2020", "values": [1, 2]}],
		"analyses": [{"name": "r", "kind": "reconciliation", `+keys+`}]}`)
}

// checkReconciled confirms the constraints that the report itself declares.
func checkReconciled(t *testing.T, r *report.Report, sums, totals int) {
	t.Helper()
	kindtest.BuildEveryView(t, r)
	if len(r.Sums) != sums || len(r.Totals) != totals {
		t.Errorf("%d sums and %d totals, want %d and %d", len(r.Sums), len(r.Totals), sums, totals)
	}
	for _, sum := range r.Sums {
		gap, _ := r.Result(sum.Total)
		for _, key := range sum.Parts {
			part, _ := r.Result(key)
			gap = arith.Minus(gap, part)
		}
		if periods := gap.Where(func(x float64) bool { return !(math.Abs(x) < 1e-9) }); periods != nil {
			t.Errorf("%s misses its parts in %v", sum.Total, periods)
		}
	}
	for _, total := range r.Totals {
		s, _ := r.Result(total.Key)
		if !(math.Abs(s.Total(total.Span, total.Aggregation)-total.Value) < 1e-9) {
			t.Errorf("%+v is not kept", total)
		}
	}
}

func TestMeetsItsConstraints(t *testing.T) {
	for _, c := range []struct {
		keys         string
		sums, totals int
	}{
		{`"totals": {"all": ["a", "b"]}`, 1, 3},
		{`"totals": {"all": ["a", "b"], "a": ["a1", "a2"]}, "method": "denton"`, 2, 5},
		{`"totals": {"all": ["a", "b"]}, "method": "denton", "criterion": "additive", "rho": 0.5`, 1, 3},
		{`"totals": {"all": ["a", "b"]}, "method": "denton", "weights": "equal", "from": "2021"`, 1, 0},
		{`"totals": {"all": ["a", "b"]}, "year_start": 4, "aggregation": "average", "to": "2020"`, 1, 0},
		{`"totals": {"all": ["a", "b"]}, "year_start": 4, "aggregation": "average"`, 1, 3},
		{`"totals": {"all": ["a1", "a2", "b"]}, "aggregation": "first", "to": "2020-Q2"`, 1, 4},
		{`"totals": [{"total": "all", "parts": ["a", "b"]}, {"total": "all", "parts": ["a1", "a2", "b"]}],
			"alterability": {"all": 1}`, 2, 5},
	} {
		t.Run(c.keys, func(t *testing.T) {
			checkReconciled(t, kindtest.LastReport(t, smallProject(t, c.keys)), c.sums, c.totals)
		})
	}
}

func TestMessages(t *testing.T) {
	const free = `, "keep_annual_totals": false`
	for _, c := range []struct{ keys, want string }{
		{`"totals": {"high": ["a", "b"]}`, `In 2020 the annual total of "high" is 2.5 above that of its parts.`},
		{`"totals": {"high": ["a", "b"]}, "aggregation": "average"`, `"high" is 0.625 above`},
		{`"totals": {"all": ["a", "b"], "high": ["a", "b"]}`,
			`In 2020-Q4 the sums for "high" ask for 2.5 more than those for "all"`},
		{`"totals": {"all": ["a", "zeros"]}, "alterability": {"a": 0}`,
			`"all" is 43 above the sum of its parts, and they are all fixed or zero. ` +
				`That is the largest of 6 such gaps, which concern "all" in 2020-Q1 to 2021-Q2.`},
		{`"totals": {"all": ["a", "all"]}`, `"all" is among its own parts`},
		{`"totals": {"all": ["a", "a"]}`, `"a" is listed twice`},
		{`"totals": {"all": []}`, `row 1: the option "Parts" (parts) is needed`},
		{`"totals": {"all": ["a", "annual"]}`, `"all" is quarterly and "annual" is annual`},
		{`"totals": {"all": ["a", "holed"]}`, `"holed" has no value in 2020-Q2`},
		{`"totals": {"all": ["a", "late"]}`, `ends in 2021-Q2, before "late" starts in 2022-Q1`},
		{`"totals": {"all": ["a", "short"]}`, `leave out 2021-Q2, because "short" ends in 2021-Q1`},
		{`"totals": {"all": ["a", "b"]}, "from": "2030"`, `have 2020-Q1 to 2021-Q2 in common`},
		{`"totals": {"all": ["a", "b"]}, "year_start": 2`, `No quarter begins in February`},
		{`"totals": {"all": ["a", "b"]}, "alterability": {"a1": 2}`, `"a1" has an alterability, but is in none`},
		{`"totals": {"all": ["a", "b"]}, "alterability": [{"series": "a", "value": 2}, {"series": "a", "value": 1}]`,
			`"a" has two alterabilities`},
		{`"totals": {"all": ["a", "b"]}, "alterability": {"a": -2}`, `-2 is below 0`},
		{`"totals": {"all": ["a", "b"]}, "method": "denton", "rho": 1, "from": "2021"`,
			`needs at least one complete year`},
		{`"totals": {"all": ["a"]}` + free, `"a" moves by 71.7% in 2020-Q3`},
		{`"totals": {"all": ["a", "b", "zeros"]}`, `The zeros in "zeros" stay zero`},
		{`"totals": {"all": ["a", "b", "net"]}, "method": "denton"`, `The sign changes in "net"`},
		{`"totals": {"b": ["a", "a1"]}, "alterability": {"a": 0}, "to": "2020-Q2"` + free,
			`turned negative: "a1" in 2020-Q1 to 2020-Q2`},
	} {
		r := kindtest.LastReport(t, smallProject(t, c.keys))
		if !slices.ContainsFunc(r.Messages, func(m report.Message) bool { return strings.Contains(m.Text, c.want) }) {
			t.Errorf("%s: %q is not in %v", c.keys, c.want, r.Messages)
		}
	}
}

func TestFixesMendTheirErrors(t *testing.T) {
	for _, keys := range []string{
		`"totals": {"high": ["a", "b"]}`,
		`"totals": {"all": ["a", "b"], "high": ["a", "b"]}, "keep_annual_totals": false`,
		`"totals": {"all": ["a", "b"], "high": ["a", "b"]}, "keep_annual_totals": false,
			"alterability": {"all": 0, "high": 0}`,
		`"totals": {"all": ["a", "b"]}, "method": "denton", "rho": 1, "from": "2021"`,
		`"totals": {"all": ["a", "b", "net"]}, "method": "denton", "alterability": {"net": 0.001}`,
	} {
		p := smallProject(t, keys)
		kindtest.ApplyWorstFix(t, p, kindtest.LastReport(t, p))
		if r := kindtest.LastReport(t, p); r.Status() != report.OK {
			t.Errorf("%s: after the fix: %s", keys, r.Worst().Text)
		}
	}
}

func TestRowsKeepTheirOrderInAFile(t *testing.T) {
	for _, text := range []string{
		`{"totals":{"z":["b","a"],"a":["c"]},"alterability":{"z":0.5,"b":null}}`,
		`{"totals":[{"total":"z","parts":["a"]},{"total":"y"},{"total":"z","parts":["b"]}],"alterability":[{}]}`,
	} {
		var s reconciliation.Spec
		if err := json.Unmarshal([]byte(text), &s); err != nil {
			t.Fatal(err)
		}
		if again, _ := json.Marshal(s); string(again) != text {
			t.Errorf("%s became %s", text, again)
		}
	}
	for _, text := range []string{`{"totals": {"z": "a"}}`, `{"totals": [{"sum": "z"}]}`, `{"alterability": 1}`} {
		if err := json.Unmarshal([]byte(text), &reconciliation.Spec{}); err == nil {
			t.Errorf("%s was accepted", text)
		}
	}
	spec := smallProject(t, `"totals": {"all": ["a", "b"]}`).Analyses[0].Spec
	table := option.Table(spec.Options(kind.NoData{}))
	if got := table.Columns[1].Text[0]; got != "Total: all; Parts: a, b" {
		t.Errorf("the specification shows %q", got)
	}
}

func TestExample(t *testing.T) {
	reports, err := analysis.Run(t.Context(), kindtest.Example(t, "reconciliation"))
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range reports {
		checkReconciled(t, r, 1, 0)
		if r.Status() != report.OK {
			t.Errorf("%s: %s", r.Name, r.Worst().Text)
		}
	}
}

// BenchmarkReconciliation runs a whole analysis of a two-way table of 10 by 20 series over 120 quarters.
func BenchmarkReconciliation(b *testing.B) {
	const rows, columns = 10, 20
	random, start := rand.New(rand.NewPCG(1, 1)), series.NewPeriod(series.Quarterly, 1990, 1)
	p := &project.Project{}
	s := &reconciliation.Spec{Method: reconciliation.MultivariateDenton}
	s.Totals = make(reconciliation.Sums, rows+columns)
	add := func(name string) {
		zeros := series.Constant(series.Span{From: start, To: start.Add(119)}, 0)
		p.Series = append(p.Series, project.Series{Name: name, Series: zeros})
	}
	for k := range s.Totals {
		s.Totals[k].Total = fmt.Sprint("total ", k)
		add(s.Totals[k].Total)
	}
	for cell := range rows * columns {
		add(fmt.Sprint("cell ", cell))
		part := p.Series[len(p.Series)-1]
		for t := range part.Values {
			part.Values[t] = 100 + 10*random.Float64()
		}
		for _, k := range []int{cell / columns, rows + cell%columns} {
			s.Totals[k].Parts = append(s.Totals[k].Parts, part.Name)
			for t, x := range part.Values {
				p.Series[k].Values[t^1] += x // Swapping quarters within a year keeps the annual totals.
			}
		}
	}
	p.Analyses = []project.Analysis{{Name: "r", Spec: s}}
	for b.Loop() {
		if reports, err := analysis.Run(b.Context(), p); err != nil || reports[0].Status() == report.Failed {
			b.Fatal(err, reports[0].Messages)
		}
	}
}
