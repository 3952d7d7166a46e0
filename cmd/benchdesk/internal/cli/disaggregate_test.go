package cli

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/project/sheet"
)

// disaggregated runs the command, on files of testdata unless they have a folder, and reads what it prints.
func disaggregated(t *testing.T, call string) (columns []sheet.Series, stderr string) {
	t.Helper()
	arguments := []string{"disaggregate"}
	for _, word := range strings.Fields(call) {
		if strings.HasSuffix(word, ".csv") && filepath.Base(word) == word {
			word = filepath.Join("testdata", "disaggregate", word)
		}
		arguments = append(arguments, word)
	}
	stdout, stderr := invoke(t, exitOK, arguments...)
	read, err := sheet.Read("out.csv", []byte(stdout), sheet.Options{})
	if err != nil {
		t.Fatal(err, stderr)
	}
	return read.Series, stderr
}

func wantFigures(t *testing.T, got series.Series, from string, want ...float64) {
	t.Helper()
	start, _ := series.ParsePeriod(from)
	for i, value := range want {
		if p := start.Add(i); !(math.Abs(got.At(p)-value) < 1e-6) {
			t.Errorf("%v is %v, want %v", p, got.At(p), value)
		}
	}
}

// The data are made up, so that the right figures are a multiple of the indicator.
func TestDisaggregateHonoursDatesAndZeros(t *testing.T) {
	const fiscal = "fiscal-year-end.totals.csv fiscal-year-end.indicator.csv --preset denton"
	for _, c := range []struct {
		call, says, from string
		want             []float64
	}{
		{fiscal, "that of 2022-Q2 covers 2021-Q3 to 2022-Q2", "2021-Q3", []float64{280, 292}},
		{fiscal + " --fiscal-start 7", "add up to the year", "2021-Q3", []float64{280, 292}},
		{
			"off-calendar-quarters.totals.csv off-calendar-quarters.indicator.csv --preset denton",
			"The months add up to the quarter", "2023-02", []float64{172, 190},
		},
		{
			"mid-year-stock.csv --aggregation last --preset denton",
			"1080 in 2022-Q2", "2021-Q1", []float64{1030, 1040, 1050},
		},
		{
			"totals-in-quarterly-column.csv --target y --indicators x --preset denton",
			"taken to cover the 4 quarters that end with it", "2019-Q1", []float64{200, 204, 208, 212},
		},
		{
			"zero-in-indicator.totals.csv zero-in-indicator.indicator.csv --preset denton",
			"is zero in 2020-Q2", "2020-Q1", []float64{40000, 0, 20000, 15000},
		},
	} {
		columns, stderr := disaggregated(t, c.call)
		if !strings.Contains(stderr, c.says) || strings.Contains(stderr, "additive") {
			t.Errorf("%s: %s", c.call, stderr)
		}
		wantFigures(t, columns[0].Series, c.from, c.want...)
	}
}

func TestDisaggregateAsksWhichEndAFiscalLabelNames(t *testing.T) {
	totals := fileOf(t, t.TempDir(), "fy.csv", "year,y\nFY2020,868\nFY2021,1004\nFY2022,1180\n")
	indicator := filepath.Join("testdata", "disaggregate", "fiscal-year-end.indicator.csv")
	_, stderr := invoke(t, exitFailed, "disaggregate", totals, indicator, "--preset", "denton", "--fiscal-start", "7")
	if !strings.Contains(stderr, "--dated end") {
		t.Error(stderr)
	}
	columns, _ := disaggregated(t, totals+" "+indicator+" --preset denton --fiscal-start 7 --dated end")
	wantFigures(t, columns[0].Series, "2021-Q3", 280)
}

func TestDisaggregateDoesNotTakeAnotherSeriesForOneThatCannotBeRead(t *testing.T) {
	totals := fileOf(t, t.TempDir(), "two.csv", "year,a,b\n2019,10,20\n2020,1O1x,22\n2021,12,23\n2022,13,25\n")
	for _, flags := range [][]string{nil, {"--target", "a"}} {
		_, stderr := invoke(t, exitFailed, append([]string{"disaggregate", totals}, flags...)...)
		if !strings.Contains(stderr, "1O1x") {
			t.Error(stderr)
		}
	}
}

func TestDisaggregatePrintsTheBandOnlyIfAsked(t *testing.T) {
	const call = "mid-year-stock.csv --aggregation last"
	if columns, _ := disaggregated(t, call); len(columns) != 2 {
		t.Errorf("there are %d columns", len(columns))
	}
	columns, _ := disaggregated(t, call+" --band")
	estimate, lower, upper := columns[0].Values[0], columns[2].Values[0], columns[3].Values[0]
	if columns[2].Name != "lower" || !(lower < estimate && estimate < upper) {
		t.Errorf("%v lies in %v to %v", estimate, lower, upper)
	}
}
