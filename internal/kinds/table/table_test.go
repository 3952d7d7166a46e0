package table_test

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
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

const data = `
	{"name": "a", "start": "2020-Q1", "values": [10.4, 10.4, 10.4, 10.4, 11, 12]},
	{"name": "b", "start": "2020-Q1", "values": [20.4, 20.4, 20.4, 20.4, 22, 28]},
	{"name": "months", "start": "2021-01", "values": [1, 2, 3, 4, 5]},
	{"name": "days", "start": "2021-01-01", "values": [1, 2, 3]},
	{"name": "year", "start": "2020", "values": [7]}`

const sum = `"rows": [{"series": "a"}, {"series": "b", "label": "B"}, {"total": "above"}]`

func withTable(t *testing.T, list, keys string) *project.Project {
	t.Helper()
	const text = `{"format": 1, "series": [%s], "analyses": [{"name": "T", "kind": "table", %s}]}`
	return kindtest.Decode(t, fmt.Sprintf(text, list, keys))
}

func pageOf(t *testing.T, r *report.Report) report.Table {
	t.Helper()
	kindtest.BuildEveryView(t, r)
	content, _ := r.Views[0].Content(t.Context())
	return content.Tables[0]
}

// spell gives a table with a dot for each step of indent, a star for bold, and a dash for an empty cell.
func spell(table report.Table) string {
	lines := make([]string, 1+table.Rows())
	for _, c := range table.Columns {
		lines[0] += " " + c.Name
		for row, text := range c.Display(false) {
			style := c.Styles[row]
			if text == "" {
				text = "-"
			}
			if style.Bold && c.Numbers == nil {
				text = "*" + text
			}
			lines[1+row] += " " + strings.Repeat(".", style.Indent) + text + style.Mark
		}
	}
	for i := range lines {
		lines[i] = strings.TrimSpace(lines[i])
	}
	return strings.Join(lines, " | ")
}

func says(r *report.Report, level report.Level, words string) bool {
	return slices.ContainsFunc(r.Messages, func(m report.Message) bool {
		return m.Level == level && strings.Contains(m.Text, words)
	})
}

func TestWhatATableShows(t *testing.T) {
	for keys, want := range map[string]string{
		`"latest": 3, "years": true, ` + sum:                                      "2020 2020-Q4 2021-Q1 2021-Q2 | a 42 10 11 12 | B 82 20 22 28 | *Total 123 31 33 40",
		`"latest": 1, "show": "growth", ` + sum:                                   "2021-Q2 | a 9.1 | B 27.3 | *Total 21.2",
		`"latest": 1, "show": "annualised-growth", ` + sum:                        "2021-Q2 | a 41.6 | B 162.4 | *Total 115.9",
		`"latest": 1, "show": "yearly-growth", ` + sum:                            "2021-Q2 | a 15.4 | B 37.3 | *Total 29.9",
		`"latest": 1, "show": "share", "decimals": 0, ` + sum:                     "2021-Q2 | a 30 | B 70 | *Total 100",
		`"latest": 1, "show": "share", "share_of": "b", ` + sum:                   "2021-Q2 | a 42.9 | B 100.0 | *Total 142.9",
		`"from": "2021", "periods": "down", "provisional": 1, ` + sum:             "Period a B Total | 2021-Q1 11 22 33 | 2021-Q2 12p 28p 40p",
		`"frequency": "annual", "aggregation": "last", "decimals": 1, ` + sum:     "2020 | a 10.4 | B 20.4 | *Total 30.8",
		`"to": "2020-Q3", "latest": 1, "years": true, "divide_by": 0.001, ` + sum: "2020-Q3 | a 10,400 | B 20,400 | *Total 30,800",
		`"latest": 2, "years": true, "rows": [{"label": "Head"}, {"series": "months", "indent": 1},
			{"series": "year", "indent": 1}, {"series": "a", "label": "g", "show": "growth"}]`: "2020 2021-Q1 2021-Q2 | " +
			"*Head - - - | .months - 6 - | .year 7 - - | g - 5.8 9.1",
		`"latest": 1, "rows": [{"label": "Net", "total": "below"}, {"label": "Both", "total": "below", "indent": 1},
			{"series": "a", "indent": 2}, {"series": "b", "indent": 2}, {"series": "a", "label": "of which", "indent": 3},
			{"series": "a", "label": "Less", "indent": 1, "subtract": true}]`: "2021-Q2 | " +
			"*Net 28 | .*Both 40 | ..a 12 | ..b 28 | ...of which 12 | .Less 12",
		`"latest": 1, "rows": [{"series": "a", "indent": 1}, {"series": "b", "indent": 1},
			{"label": "Both", "total": "above", "indent": 1}, {"series": "a", "indent": 1}, {"total": "above"}]`: "2021-Q2 | " +
			".a 12 | .b 28 | .*Both 40 | .a 12 | *Total 52",
	} {
		if got := spell(pageOf(t, kindtest.LastReport(t, withTable(t, data, keys)))); got != want {
			t.Errorf("%s gives\n%s, want\n%s", keys, got, want)
		}
	}
}

func TestFaultsNameTheirRow(t *testing.T) {
	for keys, want := range map[string]string{
		`"rows": [{"series": "days"}]`:                                      `"days" is daily`,
		`"show": "share", "share_of": "year", "rows": [{"series": "a"}]`:    "no shares by quarter",
		`"rows": [{"series": "a"}, {"total": "above", "show": "growth"}]`:   `and "a" does not`,
		`"rows": [{"label": "Head"}]`:                                       "only headings",
		`"rows": [{"series": "a"}, {"label": "All", "total": "below"}]`:     `"All" has no series, and no rows below`,
		`"rows": [{"series": "a"}, {"series": "year"}]`:                     `"year" is annual`,
		`"rows": [{"series": "a", "annual": "b"}]`:                          `"b", which is quarterly`,
		`"frequency": "monthly", "rows": [{"series": "a"}]`:                 "cannot be shown by month",
		`"show": "share", "rows": [{"series": "a"}]`:                        "need a whole",
		`"revisions": true, "rows": [{"series": "a"}]`:                      "no release",
		`"from": "2030", "rows": [{"series": "a"}]`:                         "end in 2021-Q2",
		`"to": "1999", "rows": [{"series": "a"}]`:                           "up to 1999",
		`"rows": [{"total": "below"}, {"series": "a"}, {"total": "above"}]`: `"a" is a part of both`,
	} {
		if r := kindtest.LastReport(t, withTable(t, data, keys)); !says(r, report.Failure, want) {
			t.Errorf("%s: %v", keys, r.Messages)
		}
	}
}

func result(t *testing.T, r *report.Report, key string) series.Series {
	t.Helper()
	s, found := r.Result(key)
	if !found {
		t.Fatalf("there is no result %q: %v", key, r.Messages)
	}
	return s
}

func TestRoundedQuartersKeepTheirYears(t *testing.T) {
	r := kindtest.LastReport(t, kindtest.Decode(t, `{"format": 1,
		"series": [{"name": "persons", "start": "2021", "values": [101, 102, 105]}], "analyses": [
		{"name": "q", "kind": "disaggregation", "target": "persons", "frequency": "quarterly"},
		{"name": "T", "kind": "table", "controlled_rounding": true, "rows": [{"label": "Persons", "series": "q/estimate"}]}]}`))
	quarters := result(t, r, "Persons")
	isFraction := func(x float64) bool { return x != math.Round(x) }
	if got := quarters.Aggregate(series.Annual, series.Sum).Values; !slices.Equal(got, []float64{101, 102, 105}) ||
		quarters.Where(isFraction) != nil {
		t.Errorf("%v add up to %v", quarters.Values, got)
	}
}

func encode(list ...project.Series) string {
	text, _ := json.Marshal(list)
	return string(text[1 : len(text)-1])
}

func TestPrintedFiguresAddUp(t *testing.T) {
	const rows = `"rows": [{"total": "below"}, {"label": "Sub", "total": "below", "indent": 1},
		{"series": "a", "indent": 2}, {"series": "b", "indent": 2, "subtract": true},
		{"series": "c", "indent": 1}, {"series": "d", "indent": 1, "subtract": true}]`
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 40 {
		f, decimals := []series.Frequency{series.Quarterly, series.Monthly}[trial%2], trial%3
		span := series.Span{From: series.NewPeriod(f, 2020, 1), To: series.NewPeriod(f, 2023, 1+rng.IntN(4))}
		var list []project.Series
		for _, name := range []string{"a", "b", "c", "d"} {
			s := series.Missing(span).Map(func(float64) float64 { return 20 + 30*rng.NormFloat64() })
			list = append(list, project.Series{Name: name, Series: s})
		}
		keys := fmt.Sprintf(`"years": true, "controlled_rounding": true, "decimals": %d, %s`, decimals, rows)
		r := kindtest.LastReport(t, withTable(t, encode(list...), keys))
		within := func(what string, got, want series.Series, most float64) {
			for i, x := range want.Trim().Values {
				if p := want.Trim().Start.Add(i); !(math.Abs(got.At(p)-x) < most) {
					t.Fatalf("trial %d: %s is %v in %v, and not %v", trial, what, got.At(p), p, x)
				}
			}
		}
		minus := func(a, b float64) float64 { return a - b }
		for _, suffix := range []string{"", "/annual"} {
			of := func(key string) series.Series { return result(t, r, key+suffix) }
			within("the subtotal", of("Sub"), of("a").Combine(of("b"), minus), 1e-9)
			within("the total", of("Total").Combine(of("Sub"), minus), of("c").Combine(of("d"), minus), 1e-9)
		}
		for _, key := range []string{"Total", "Sub", "a", "b", "c", "d"} {
			within(key, result(t, r, key+"/annual"), result(t, r, key).Aggregate(series.Annual, series.Sum), 1e-9)
		}
		for _, s := range list {
			within(s.Name, result(t, r, s.Name), s.Series, math.Pow10(-decimals))
		}
		if !strings.Contains(r.Verdict, "Parts add up to their totals, and") {
			t.Fatal(r.Verdict, r.Messages)
		}
	}
}

// usAccounts has GDP over its parts, in billions, from the columns with this suffix.
func usAccounts(t *testing.T, suffix, keys string) *report.Report {
	var list []project.Series
	var rows []string
	for _, name := range []string{"gdp", "goods", "services", "private_investment", "exports", "imports", "government"} {
		list = append(list, project.Series{Name: name + suffix, Series: reference.US("us-nipa-quarterly.csv", name+suffix)})
		rows = append(rows, fmt.Sprintf(`{"series": %q, "indent": 1, "subtract": %v}`, name+suffix, name == "imports"))
	}
	rows[0] = fmt.Sprintf(`{"series": "gdp%s", "total": "below"}`, suffix)
	keys += `"divide_by": 1000, "aggregation": "average", "years": true, "rows": [` + strings.Join(rows, ",") + "]"
	return kindtest.LastReport(t, withTable(t, encode(list...), keys))
}

func TestOnlyWhatShouldAddUpIsForced(t *testing.T) {
	const controlled = `"controlled_rounding": true, `
	for _, c := range []struct {
		suffix, keys string
		forced       bool
	}{
		{"_current", "", true}, {"_current", `"show": "share", `, true},
		{"_current", `"show": "growth", `, false}, {"_volume", "", false}, {"_volume", `"from": "2018", "to": "2018", `, false},
	} {
		plain, r := usAccounts(t, c.suffix, c.keys), usAccounts(t, c.suffix, c.keys+controlled)
		same := func(a, b report.Series) bool { return slices.Equal(a.Values, b.Values) }
		if slices.EqualFunc(plain.Series, r.Series, same) == c.forced || strings.Contains(r.Verdict, "where it can") {
			t.Errorf("%s %s: forced should be %v: %v", c.suffix, c.keys, c.forced, r.Messages)
		}
		if !same(plain.Series[0], r.Series[0]) {
			t.Errorf("%s %s: GDP itself has moved", c.suffix, c.keys)
		}
	}
	if notes := pageOf(t, usAccounts(t, "_volume", "")).Notes; !strings.Contains(notes[0], "Chain-linked") {
		t.Error(notes)
	}
}

func TestItSaysWhichSumGaveWay(t *testing.T) {
	const list = `{"name": "all", "start": "2020-Q1", "values": [10.5, 10.5, 10.5, 10.5, 9, 9, 9, 9]},
		{"name": "part", "start": "2020-Q1", "values": [9.5, 9.5, 9.5, 9.5, 9, 9, 9, 9]},
		{"name": "off once", "start": "2020-Q1", "values": [10.5, 10.5, 10.5, 10.5, 9, 9, 9, 30]},
		{"name": "half", "start": "2020-Q1", "values": [5, 5, 5, 5, 4, 4, 4, 4]},
		{"name": "real", "start": "2020-Q1", "values": [5, 5, 5, 5, 4, 4, 4, 4]},
		{"name": "years", "start": "2020", "values": [42, 36]}`
	for part, want := range map[string]string{
		`{"series": "part", "annual": "years"}`: `The quarters of "all" and "part" do not add up to 2020`,
		`{"series": "off once"}`:                "their sum in 2021-Q4, 2021",
		`{"series": "half"}`:                    "even before rounding",
		`{"series": "all", "decimals": 1}`:      "decimals",
		`{"label": "Sum", "total": "below", "indent": 1}, {"series": "real", "indent": 2}`: "Volumes are added up",
	} {
		keys := `"controlled_rounding": true, "years": true, "rows": [{"series": "all", "total": "below"}, ` + part + "]"
		if r := kindtest.LastReport(t, withTable(t, list, keys)); !says(r, report.Warning, want) {
			t.Errorf("%s: %v", part, r.Messages)
		}
	}
}

func TestMarksFollowTheFiguresThatRestOnThem(t *testing.T) {
	p := withTable(t, data, `"latest": 3, "years": true, "show": "growth", `+sum)
	quarter := series.NewPeriod(series.Quarterly, 2021, 1)
	p.FindSeries("a").Provisional = report.MarksOf(report.Forecast, series.Span{From: quarter, To: quarter})
	page := pageOf(t, kindtest.LastReport(t, p))
	const want = "2020-Q4 2021-Q1 2021-Q2 | a 0.0 5.8f 9.1f | B 0.0 7.8 27.3 | *Total 0.0 7.1f 21.2f"
	if got := spell(page); got != want || len(page.Notes) != 1 || strings.Contains(page.Notes[0], "e: ") {
		t.Error(got, page.Notes)
	}
}

func TestRevisionsNeedNoTableInTheReleaseAndFollowARename(t *testing.T) {
	p := kindtest.Decode(t, `{"format": 1, "series": [`+data+`, {"name": "twice", "formula": {"expression": "2 * a"}}]}`)
	results, err := new(analysis.Runner).Run(t.Context(), p, analysis.Request{Derived: p.DerivedNames()})
	if err == nil {
		p, _, err = analysis.Freeze(p, "first", results)
	}
	if err == nil {
		p, err = p.SetValues("a", p.FindSeries("a").Map(func(x float64) float64 { return x + 1 }))
	}
	if err != nil {
		t.Fatal(err)
	}
	p.Analyses = slices.Concat(
		withTable(t, data, `"revisions": true, "latest": 1, "rows": [{"series": "a"}, {"series": "twice"},
			{"series": "a", "show": "growth"}]`).Analyses,
		withTable(t, data, `"latest": 1, "decimals": 1, "rows": [{"label": "x", "series": "T/a"},
			{"label": "y", "series": "T/twice"}, {"label": "z", "series": "T/a (2)"}]`).Analyses)
	p.Analyses[1].Name = "User"
	if p, err = p.RenameSeries("a", "new"); err != nil {
		t.Fatal(err)
	}
	if got := spell(pageOf(t, kindtest.LastReport(t, p))); got != "2021-Q2 | x 1.0 | y 2.0 | z -0.8" {
		t.Error(got)
	}
}

func TestATotalOfTheWrongRowsIsQuestioned(t *testing.T) {
	for second, want := range map[string]string{
		`{"series": "a"}`:                           `"a" stands twice`,
		`{"series": "b", "show": "growth"}`:         `leaves out "b"`,
		`{"series": "b", "aggregation": "average"}`: "in different ways",
	} {
		keys := `"years": true, "rows": [{"series": "a"}, ` + second + `, {"total": "above"}]`
		kindtest.Warning(t, kindtest.LastReport(t, withTable(t, data, keys)), want)
	}
	r := kindtest.LastReport(t, withTable(t, data, `"rows": [{"series": "a"}, {"series": "b", "total": "above"}]`))
	if !says(r, report.Note, "less its parts is 16 in 2021-Q2") {
		t.Error(r.Messages)
	}
}

func TestATotalTakesItsYearsAsItIsTold(t *testing.T) {
	const keys = `"years": true, "decimals": 1,
		"rows": [{"series": "a"}, {"series": "b"}, {"total": "above", "aggregation": "average"}]`
	if got := result(t, kindtest.LastReport(t, withTable(t, data, keys)), "Total/annual"); got.Values[0] != 30.8 {
		t.Error(got)
	}
}

func TestTheYearOfAStockIsItsOwnPeriodAmongEqualOnes(t *testing.T) {
	const list = `{"name": "a", "start": "2020-Q1", "values": [10.4, 3, 4, 10.4]},
		{"name": "b", "start": "2020-Q1", "values": [20.3, 3, 4, 20]}`
	for aggregation, counted := range map[string]int{"first": 0, "last": 3} {
		keys := fmt.Sprintf(`"years": true, "controlled_rounding": true, "aggregation": %q, %s`, aggregation, sum)
		r := kindtest.LastReport(t, withTable(t, list, keys))
		for _, key := range []string{"a", "B", "Total"} {
			if year, quarters := result(t, r, key+"/annual"), result(t, r, key); year.Values[0] != quarters.Values[counted] {
				t.Errorf("%s: the year of %s is %v, and its quarters %v", aggregation, key, year.Values, quarters.Values)
			}
		}
	}
}
