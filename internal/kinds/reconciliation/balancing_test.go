package reconciliation_test

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/kinds/reconciliation"
	"benchdesk/project"
	"benchdesk/project/report"
)

func TestSimulatedCasesOfGSeriesAndJDemetra(t *testing.T) {
	kindtest.RunAccountsCases(t, "testdata/balance-*.json", 2)
	kindtest.RunAccountsCases(t, "testdata/multi-*.json", 3)
}

func TestTheExamplesOfGSeries(t *testing.T) {
	kindtest.RunAccountsCases(t, reference.Path(t, "accounts", "cases")+"/balance-gseries-*.json", 2)
}

func TestANegativeCellIsMendedByBalancing(t *testing.T) {
	r := kindtest.Mend(t, kindtest.Open(t, "testdata/raking-negative.benchdesk"), "turned negative")
	kindtest.BuildEveryView(t, r)
	// The margins leave one degree of freedom, and the bound takes it.
	for name, want := range map[string]float64{"a1": 0, "a2": 20, "b1": 20, "b2": 120} {
		if got, _ := r.Result(name); got.Values[0] < 0 || math.Abs(got.Values[0]-want) > 1e-11 {
			t.Errorf("%s is %v, want %v", name, got.Values, want)
		}
	}
}

func TestWhatBalancingSays(t *testing.T) {
	for keys, want := range map[string]string{
		`"identities": ["all = a + b", "a <= 65.5"]`:    "These bounds bind: a <= 65.5 in 2021-Q1",
		`"identities": ["all = a + b", "all <= 107.5"]`: "break their bounds: all <= 107.5 in 2021-Q1",
		`"identities": ["all = a + b", "a1 <= 99", "a <= 64", "b <= 42"]`: "In 2021-Q1 these cannot all hold, " +
			"with the values that are fixed or zero: all = a + b; a <= 64; b <= 42. They miss by 2.",
		`"identities": ["a >= 70", "2 * a <= 130"]`:                                           "2 * a <= 130; a >= 70. They miss by 5.",
		`"identities": ["high - a - b = 0"]`:                                                  `high - a - b = 0; the annual totals of "high", "a" and "b". They miss by 2.5.`,
		`"identities": ["all = a + b", "all <= 107.9"]`:                                       "Some bounds are broken. Otherwise the identities hold",
		`"identities": ["a = b", "a = b + 5"]`:                                                "a = b + 5. They miss by 5.",
		`"identities": ["a = 60"], "keep_annual_totals": false`:                               "The identities hold",
		`"identities": ["all = a + b + a1 + a1"], "keep_annual_totals": false`:                `"a1" is counted more than once`,
		`"identities": ["all = a * b"]`:                                                       "only by a number",
		`"identities": ["all = a + b", "a <= 65.5"], "method": "denton"`:                      "only raking can enforce it",
		`"identities": ["all = a + b"], "benchmarks": {"a": "b"}`:                             "must be annual",
		`"identities": ["all = a + b"], "benchmarks": {"all": "annual"}`:                      `"all" misses its benchmark by 403,`,
		`"identities": ["all = a + b"], "benchmarks": {"a": "annual"}`:                        "is not used after 2020",
		`"identities": ["all = a + b"], "alterability": {"a": {"2020-01": 0}}`:                "is quarterly",
		`"identities": ["high = a + b"], "default_annual_alterability": 1`:                    "Annual totals could move",
		`"totals": {"all": ["a", "b"]}, "alterability": {"a": {"2021": 0}, "b": {"2021": 0}}`: "all fixed or zero",
	} {
		p := smallProject(t, keys)
		saved, err := p.Encode()
		if err != nil {
			t.Fatal(err)
		}
		r := kindtest.LastReport(t, kindtest.Decode(t, string(saved)))
		said := r.Verdict
		for _, m := range r.Messages {
			said += " " + m.Text
		}
		if !strings.Contains(said, want) {
			t.Errorf("%s: %s", keys, said)
		}
		if r.Status() != report.Failed {
			kindtest.BuildEveryView(t, r)
		}
	}
}

func TestIdentitiesFollowARename(t *testing.T) {
	p, err := smallProject(t, `"identities": ["all = a + b"]`).RenameSeries("a", "part one")
	if err != nil {
		t.Fatal(err)
	}
	if _, ok := kindtest.LastReport(t, p).Result("part one"); !ok {
		t.Errorf("the identities are %q", p.Analyses[0].Spec.(*reconciliation.Spec).Identities)
	}
}

func TestIdentitiesFromSheets(t *testing.T) {
	names := []string{"gdp", "C/estimate", "m", "cars_east", "cars_west", "East vans", "West vans", "cars", "vans total",
		"east", "west"}
	for _, c := range []struct {
		layout     int
		sheet      string
		want, says string
	}{
		{layout: 0, sheet: "Rules\n,gdp = [C/estimate] - m\n,m >= 0", want: "gdp = [C/estimate] - m|m >= 0"},
		{layout: 0, sheet: "\n,gdp = c - m", says: `row 2, column 2: the project has no series "c"`},
		{layout: 2, sheet: ",C,M,cars\nGDP,+,-,\nRule,-0.5,1,0", want: "gdp = [C/estimate] - m|- 0.5 * [C/estimate] + m = 0"},
		{layout: 2, sheet: ",Rule\ngdp,-1\nm,2\ncars,", want: "- gdp + 2 * m = 0"},
		{layout: 2, sheet: "gdp,m,lorries\n1,1,1", says: `row 1, column 3: the project has no series "lorries"`},
		{layout: 1, sheet: ",East,West,Total\nCars,1,2,3\nVans,4,5,9\nTotal,5,7,12", want: "cars = cars_east + cars_west|" +
			"[vans total] = [East vans] + [West vans]|east = cars_east + [East vans]|west = cars_west + [West vans]"},
		{layout: 1, sheet: ",East,North,Total\nCars\nVans\nTotal", says: `no series, or several, for "Cars North"`},
	} {
		var rows [][]string
		for _, line := range strings.Split(c.sheet, "\n") {
			rows = append(rows, strings.Split(line, ","))
		}
		got, err := reconciliation.SheetLayouts[c.layout].Read(rows, names)
		if err != nil && (c.says == "" || !strings.Contains(err.Error(), c.says)) ||
			err == nil && !slices.Equal(got, strings.Split(c.want, "|")) {
			t.Errorf("%q gives %q: %v", c.sheet, got, err)
		}
	}
}

func benchmarkedProject(t *testing.T, keys string) *project.Project {
	return kindtest.Decode(t, `{"format": 1, "series": [
		{"name": "all", "start": "2020-Q1", "values": [150, 152, 154, 155, 158, 160, 161, 164, 165]},
		{"name": "a", "start": "2020-Q1", "values": [60, 61, 62, 62, 61, 62, 62, 63, 64]},
		{"name": "b", "start": "2020-Q1", "values": [40, 41, 41, 42, 42, 43, 43, 44, 44]},
		{"name": "c", "start": "2020-Q1", "values": [50, 50, 51, 51, 52, 52, 53, 53, 54]},
		{"name": "all years", "start": "2020", "values": [612, 643]},
		{"name": "a years", "start": "2020", "values": [245, 261]},
		{"name": "b years", "start": "2020", "values": [164, 172]},
		{"name": "c years", "start": "2020", "values": [202, 210]}],
		"analyses": [{"name": "r", "kind": "reconciliation", "identities": ["all = a + b + c"], `+keys+`}]}`)
}

func TestBenchmarksThatMisleadHaveRemedies(t *testing.T) {
	const parts = `"a": "a years", "b": "b years", "c": "c years"`
	for keys, want := range map[string]string{
		`"benchmarks": {` + parts + `}`:                      "steps between the years",
		`"benchmarks": {"a": "a years"}, "method": "denton"`: `the levels of "b" and "c"`,
	} {
		if r := kindtest.Mend(t, benchmarkedProject(t, keys), want); r.Status() != report.OK {
			t.Errorf("%s: %v", keys, r.Messages)
		}
	}
	low := benchmarkedProject(t, `"benchmarks": {`+parts+`}, "method": "denton", "rho": 0.7, "alterability": {"all": 1}`)
	low.FindSeries("a").Series = low.FindSeries("a").Map(func(x float64) float64 { return x / 2 })
	kindtest.Warning(t, kindtest.LastReport(t, low), `"a" falls back`)
	fixed := benchmarkedProject(t, `"benchmarks": {"all": "all years"}`)
	if r := kindtest.LastReport(t, fixed); len(kindtest.Remedies(t, fixed, r, r.Worst())) != 1 {
		t.Errorf("a fixed total that misses its benchmark has no remedy: %v", r.Messages)
	}
	p := benchmarkedProject(t, `"method": "denton", "alterability": {"all": 1},
		"benchmarks": {"all": "all years", `+parts+`}`)
	r := kindtest.LastReport(t, p)
	remedies := kindtest.Remedies(t, p, r, r.Worst())
	if len(remedies) != 1 || remedies[0].Label != `Let "all" follow its parts` {
		t.Errorf("benchmarks that miss by rounding: %v, with the remedies %v", r.Messages, remedies)
	}
}

func TestInventoriesMayMoveFarToTheirBenchmarks(t *testing.T) {
	var c struct{ Project json.RawMessage }
	data, err := os.ReadFile("testdata/multi-cholette-gdp-free-total.json")
	if err == nil {
		err = json.Unmarshal(data, &c)
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range kindtest.LastReport(t, kindtest.Decode(t, string(c.Project))).Messages {
		if m.Level != report.Note && !strings.HasPrefix(m.Text, "The sign changes") {
			t.Error(m.Text)
		}
	}
}
