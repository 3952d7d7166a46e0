package workbook

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"benchdesk/core/series"
	"benchdesk/internal/version"
	"benchdesk/project/report"
)

func walk(seed uint64, start series.Period, n int) series.Series {
	random, s := rand.New(rand.NewPCG(seed, 1)), series.Series{Start: start}
	for level := 1000.0; s.Len() < n; level *= 1.005 + 0.02*random.NormFloat64() {
		s.Values = append(s.Values, level)
	}
	return s
}

func fixedView(id string, costly bool, content report.Content, err error) *report.View {
	return &report.View{ID: id, Title: id, Help: "How to read " + id + ".", Costly: costly,
		Build: func(context.Context) (report.Content, error) { return content, err }}
}

// disaggregated is a report whose quarters meet annual totals.
func disaggregated(name string, seed uint64, years int, a series.Aggregation) *report.Report {
	estimate := walk(seed, series.NewPeriod(series.Quarterly, 2001, 1), 4*years)
	annual, std := estimate.Aggregate(series.Annual, a), estimate.Map(math.Sqrt)
	r := &report.Report{
		Name: name, Kind: "disaggregation", Verdict: "The totals are kept.",
		Series:     []report.Series{{Key: "estimate", Label: "Estimate", Series: estimate, Publish: true}, {Key: "std", Label: "Standard error", Series: std}},
		Inputs:     []report.Series{{Key: name + " by year", Label: name + " by year", Series: annual}},
		Parameters: []report.Estimate{report.Parameter("ρ", 0.8123456789, 0.07)},
		Figures:    []report.Figure{{Key: "loglik", Label: "Log-likelihood", Value: -166.47}},
		Specification: func() report.Table {
			return report.Table{Columns: []report.Column{report.Texts("Option", "Method"), report.Texts("Value", "Chow-Lin"), report.Texts("Key", "method")}}
		},
	}
	for i, value := range annual.Values {
		year := annual.Start.Add(i)
		r.Totals = append(r.Totals, report.Total{Key: "estimate", Span: series.Span{From: year, To: year}, Aggregation: a, Value: value})
	}
	r.Views = []*report.View{
		fixedView("Result", false, report.Content{Chart: &report.Chart{Title: name, Units: "Millions", Source: "Simulated.", Panels: []report.Panel{{
			Levels: true, Bands: []report.Band{report.BandAround("95% band", "Estimate", estimate, std, 2)},
			Lines: []report.Line{{Name: "Annual", Series: estimate.Aggregate(series.Annual, series.Average), Mark: report.Steps}, {Name: "Estimate", Series: estimate, Role: report.Main}},
		}}}}, nil),
		fixedView("Parameters", false, report.Content{Tables: []report.Table{report.EstimateTable("Parameters", r.Parameters)}}, nil),
		fixedView("Profile", true, report.Content{Chart: &report.Chart{Title: "Profile", Plot: &report.Plot{
			XLabel: "ρ", XRules: []float64{0.7}, Curves: []report.Curve{{Name: "Log-likelihood", X: []float64{0, 0.5, 0.9}, Y: []float64{-9, -4, -6}}},
		}}}, nil),
	}
	return r
}

// summed is a report with a total of every second one of its parts, which therefore are not neighbours.
func summed(parts int) *report.Report {
	start := series.NewPeriod(series.Monthly, 2020, 1)
	r, total := &report.Report{Name: "Parts", Sums: []report.Sum{{Total: "total"}}}, series.Constant(series.Span{From: start, To: start.Add(2)}, 0)
	for i := range parts {
		part := report.Series{Key: fmt.Sprint("part ", i), Series: walk(uint64(i), start, 3), Publish: true}
		if r.Series = append(r.Series, part); i%2 == 0 || i == 1 {
			r.Sums[0].Parts = append(r.Sums[0].Parts, part.Key)
			total = total.Combine(part.Series, func(a, b float64) float64 { return a + b })
		}
	}
	r.Series = append(r.Series, report.Series{Key: "total", Series: total, Publish: true})
	return r
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func written(t *testing.T, l limits, o Options, reports ...*report.Report) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := l.write(t.Context(), &out, reports, o); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func opened(t *testing.T, l limits, reports ...*report.Report) *excelize.File {
	t.Helper()
	return must(excelize.OpenReader(bytes.NewReader(written(t, l, Options{}, reports...)), excelize.Options{RawCellValue: true}))
}

func sheetText(f *excelize.File, name string) string {
	return fmt.Sprint(must(f.GetRows(name)))
}

func wantText(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in %.2000s", want, text)
		}
	}
}

func TestResultsKeepEveryBit(t *testing.T) {
	r := disaggregated("GDP", 1, 3, series.Sum)
	r.Totals = nil
	copy(r.Series[0].Values, []float64{math.Nextafter(0.3, 1), math.NaN(), -1.2345678901234567e-300, 1.2345678901234567e22})
	f := opened(t, excelLimits, r)
	rows := must(f.GetRows("Results by quarter"))
	if !slices.Equal(rows[0], []string{"Period", "GDP: Estimate"}) || rows[1][0] != "2001-Q1" || len(rows[2]) != 1 {
		t.Fatalf("the table begins %q", rows[:3])
	}
	for i, want := range r.Series[0].Values {
		if !math.IsNaN(want) && must(strconv.ParseFloat(rows[i+1][1], 64)) != want {
			t.Errorf("row %d holds %s, want %v", i+2, rows[i+1][1], want)
		}
	}
	if panes := must(f.GetPanes("Results by quarter")); !panes.Freeze || panes.XSplit != 1 || panes.YSplit != 1 {
		t.Errorf("panes are %+v", panes)
	}
	wantText(t, sheetText(f, "Contents"), "Benchdesk "+version.Number)
	wantText(t, sheetText(f, "Estimates"), "Parameter ρ 0.8123456789 0.07", "Figure Log-likelihood -166.47")
	wantText(t, sheetText(f, "Specifications"), "GDP Method Chow-Lin method")
}

// recalculate evaluates the formulas of the checks, and compares them with the values stored beside them.
func recalculate(t *testing.T, f *excelize.File) (formulas int) {
	t.Helper()
	for _, name := range f.GetSheetList() {
		for i, cells := range must(f.GetRows(name)) {
			for j, stored := range cells {
				at := address(j+1, i+1)
				if formula := must(f.GetCellFormula(name, at)); formula == "" || strings.HasPrefix(formula, "HYPERLINK") {
					continue
				}
				formulas++
				got := must(f.CalcCellValue(name, at, excelize.Options{RawCellValue: true}))
				a, errA := strconv.ParseFloat(got, 64)
				b, errB := strconv.ParseFloat(stored, 64)
				if got != stored && (errA != nil || errB != nil || math.Abs(a-b) > 1e-7) {
					t.Errorf("%s!%s stores %s and works out as %s", name, at, stored, got)
				}
			}
		}
	}
	return formulas
}

func TestFormulasAgreeWithTheirStoredValues(t *testing.T) {
	reports := []*report.Report{summed(2*mostTerms + 10)}
	for i, a := range []series.Aggregation{series.Sum, series.Average, series.First, series.Last} {
		reports = append(reports, disaggregated(string(a), uint64(i), 2, a))
	}
	reports[1].Series[0].Values[5]++
	f := opened(t, excelLimits, reports...)
	if formulas := recalculate(t, f); formulas < 4*11 {
		t.Errorf("only %d formulas", formulas)
	}
	wantText(t, sheetText(f, "Contents"), "1 of 11 BROKEN")
	wantText(t, must(f.GetCellFormula("Checks", "E5")), "SUM('Results by quarter'!B2:B5)")
	wantText(t, must(f.GetCellFormula("Checks", "F5")), "'Inputs by year'!B2")
}

func TestChecksCatchATamperedNumber(t *testing.T) {
	for _, place := range [][2]string{{"Results by quarter", "B7"}, {"Inputs by year", "B2"}, {"Results by month", "D3"}} {
		f := opened(t, excelLimits, disaggregated("GDP", 1, 3, series.Sum), summed(5))
		value := must(strconv.ParseFloat(must(f.GetCellValue(place[0], place[1])), 64))
		if err := f.SetCellValue(place[0], place[1], value+0.001); err != nil {
			t.Fatal(err)
		}
		if stored, live := must(f.GetCellValue("Contents", "B6")), must(f.CalcCellValue("Contents", "B6")); stored != "6 of 6 hold" || live != "1 of 6 BROKEN" {
			t.Errorf("with %v changed, %q became %q", place, stored, live)
		}
	}
}

func TestACheckOnMissingResultsIsBroken(t *testing.T) {
	r := disaggregated("GDP", 1, 2, series.Sum)
	r.Series[0].Values[0] = math.NaN()
	r.Totals[1].Key = "absent"
	wantText(t, sheetText(opened(t, excelLimits, r), "Contents"), "2 of 2 BROKEN")
}

func TestTablesContinueWhenASheetIsFull(t *testing.T) {
	var reports []*report.Report
	for i := range 6 {
		reports = append(reports, disaggregated(fmt.Sprint("A", i), uint64(i), 3, series.Sum))
	}
	f := opened(t, limits{rows: 15, columns: 5, detailed: 2, secondary: 5}, reports...)
	recalculate(t, f)
	wantText(t, sheetText(f, "Contents"), "18 of 18 hold", "Results by quarter 2", "Checks 2", "6 further result series", "charts and tables of single analyses")
	wantText(t, sheetText(f, "Results by quarter 2"), "[Period A4: Estimate A5: Estimate]")
	if rows := len(must(f.GetRows("Checks"))); rows != 15 {
		t.Errorf("Checks has %d rows", rows)
	}
}

func TestTextStaysText(t *testing.T) {
	names := []string{"=1+1", "<b>&", `a/b:c*[d]'"#`, strings.Repeat("😀", 40), "Contents", "_x0041_"}
	var reports []*report.Report
	for _, name := range names {
		reports = append(reports, disaggregated(name, 1, 1, series.Sum))
	}
	f := opened(t, excelLimits, reports...)
	for i, name := range names {
		at := address(1, i+2)
		if got, formula := must(f.GetCellValue("Analyses", at)), must(f.GetCellFormula("Analyses", at)); got != name || formula != "" {
			t.Errorf("%q became %q, formula %q", name, got, formula)
		}
		link := strings.Split(must(f.GetCellFormula("Analyses", address(9, i+2))), "'")
		if got := must(f.GetCellValue(link[1], "A1")); got != name {
			t.Errorf("the link for %q leads to %q", name, got)
		}
	}
	recalculate(t, f)
}

func TestFailuresAppearWithTheirMessages(t *testing.T) {
	broken := &report.Report{Name: "Broken", Messages: []report.Message{{Level: report.Failure, Text: "The indicator has a gap."}}}
	waiting := &report.Report{Name: "Long", Waiting: true}
	partial := disaggregated("GDP", 1, 2, series.Sum)
	partial.Views = append(partial.Views, fixedView("Revisions", false, report.Content{}, errors.New("too few years")))
	f := opened(t, excelLimits, broken, waiting, partial)
	wantText(t, sheetText(f, "Analyses"), "Failed The indicator has a gap.", "Not run There is no result")
	wantText(t, sheetText(f, "3 GDP"), "too few years")
	wantText(t, sheetText(opened(t, excelLimits), "Contents"), "Analyses None")
}

func chartParts(t *testing.T, workbook []byte) (parts []string) {
	t.Helper()
	archive := must(zip.NewReader(bytes.NewReader(workbook), int64(len(workbook))))
	for i := 1; ; i++ {
		part, err := archive.Open(fmt.Sprintf("xl/charts/chart%d.xml", i))
		if err != nil {
			return parts
		}
		parts = append(parts, string(must(io.ReadAll(part))))
	}
}

func TestChartsFollowTheUsersStyle(t *testing.T) {
	r := disaggregated("GDP", 1, 3, series.Sum)
	style := report.Style{
		Title: "My <title>", Colours: map[string]string{"Estimate": "#123456"}, Hidden: []string{"95% band"},
		Span: series.Span{From: series.NewPeriod(series.Annual, 2002, 1)},
	}
	workbook := written(t, excelLimits, Options{Styles: map[string]map[string]report.Style{"GDP": {"Result": style}}}, r)
	wantText(t, chartParts(t, workbook)[0], "My &lt;title&gt;", "123456", "Simulated.", "!$C$3:$C$10")
	rows := must(must(excelize.OpenReader(bytes.NewReader(workbook))).GetRows("1.2 Chart data", excelize.Options{RawCellValue: true}))
	if !slices.Equal(rows[1][:4], []string{"Period", "Annual", "Estimate", ""}) || rows[2][0] != "2002-Q1" ||
		rows[2][1] != rows[5][1] || must(strconv.ParseFloat(rows[2][2], 64)) != r.Series[0].Values[4] {
		t.Errorf("the chart's data begin %q", rows[:6])
	}
}

func TestScatterChartKeepsToTheSchemaAndHoldsItsValues(t *testing.T) {
	scatter := chartParts(t, written(t, excelLimits, Options{}, disaggregated("GDP", 1, 3, series.Sum)))[1]
	for _, refused := range []string{"<auto ", "<lblAlgn", "<lblOffset", "<noMultiLvlLbl", "<tickLblSkip", "<xVal><strRef>"} {
		if strings.Contains(scatter, refused) {
			t.Errorf("the scatter chart has %s", refused)
		}
	}
	wantText(t, scatter, `<ptCount val="3"/><pt idx="0"><v>-9</v></pt><pt idx="1"><v>-4</v></pt>`,
		"<v>Line at 0.7</v>", `<v>0.7</v></pt><pt idx="1"><v>0.7</v>`)
}

func TestLinesOfOneNameShareALegendEntry(t *testing.T) {
	r := disaggregated("GDP", 1, 3, series.Sum)
	limit, bars := report.Line{Name: "Limit", Series: r.Series[0].Series}, report.Line{Name: "Gap", Series: r.Series[0].Series, Mark: report.Bars}
	r.Views = []*report.View{fixedView("Gaps", false, report.Content{Chart: &report.Chart{Panels: []report.Panel{{Lines: []report.Line{limit, limit, bars}}}}}, nil)}
	wantText(t, chartParts(t, written(t, excelLimits, Options{}, r))[0], `</legendPos><legendEntry><idx val="2"/><delete val="1"/></legendEntry><overlay`)
}

func TestCostlyViewsComeWithFewAnalysesOnly(t *testing.T) {
	for count, want := range map[int]int{1: 2, 6: 6} {
		var reports []*report.Report
		for i := range count {
			reports = append(reports, disaggregated(fmt.Sprint(i), 1, 1, series.Sum))
		}
		if got := len(chartParts(t, written(t, excelLimits, Options{}, reports...))); got != want {
			t.Errorf("%d analyses have %d charts, want %d", count, got, want)
		}
	}
}

func TestProgressRisesAndCancellingWritesNothing(t *testing.T) {
	reports := []*report.Report{disaggregated("GDP", 1, 3, series.Sum)}
	var fractions []float64
	written(t, excelLimits, Options{Progress: func(f float64) { fractions = append(fractions, f) }}, reports...)
	if !slices.IsSorted(fractions) || fractions[len(fractions)-1] != 1 {
		t.Errorf("progress was %v", fractions)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var out bytes.Buffer
	err := Write(ctx, &out, reports, Options{Progress: func(f float64) {
		if f > 0.7 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || out.Len() > 0 {
		t.Errorf("error %v, with %d bytes written", err, out.Len())
	}
}

func BenchmarkWrite(b *testing.B) {
	for _, count := range []int{500, 10000} {
		b.Run(fmt.Sprint(count, " analyses of 120 quarters"), func(b *testing.B) {
			reports := make([]*report.Report, count)
			for i := range reports {
				reports[i] = disaggregated(fmt.Sprint("Series ", i), uint64(i), 30, series.Sum)
			}
			for b.Loop() {
				if err := Write(b.Context(), io.Discard, reports, Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
