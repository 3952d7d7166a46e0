package sheet_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/export/workbook"
	"benchdesk/project/report"
	"benchdesk/project/sheet"
)

func sameBits(a, b series.Series) bool {
	return a.Start == b.Start && slices.EqualFunc(a.Values, b.Values, func(x, y float64) bool {
		return x == y ||
			math.IsNaN(x) && math.IsNaN(y)
	})
}

func TestExportsImportBackToTheSameNumbers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(name string, f series.Frequency, n, every int) report.Series {
		s := series.Missing(series.Span{From: series.NewPeriod(f, 2001, 1), To: series.NewPeriod(f,
			2001, 1).Add((n - 1) * every)})
		for i := range n {
			s.Values[i*every] = random.NormFloat64() * math.Pow(10, float64(random.IntN(30)-12))
		}
		return report.Series{Key: name, Label: name, Series: s}
	}
	estimate := draw("Estimate", series.Quarterly, 12, 1)
	r := &report.Report{
		Name:   "=1+1",
		Series: []report.Series{estimate, draw("Error", series.Quarterly, 12, 1)},
		Inputs: []report.Series{draw("Q1", series.Annual, 3, 1), draw("Q2", series.Annual, 3, 1),
			draw("<b>", series.Monthly, 4, 12), draw("polls", series.Daily, 3, 40)},
		Totals: []report.Total{{Key: "Estimate", Span: series.Span{From: estimate.Start,
			To: estimate.Start.Add(3)}, Aggregation: series.Sum, Value: 1}},
	}
	var exported bytes.Buffer
	if err := workbook.Write(t.Context(), &exported, []*report.Report{r}, workbook.Options{}); err != nil {
		t.Fatal(err)
	}
	read, err := sheet.Read("results.xlsx", exported.Bytes(), sheet.Options{})
	if err != nil || len(read.Series) != len(r.Series)+len(r.Inputs) || len(read.Notes) != 1 {
		t.Fatal(read, err)
	}
	for _, want := range slices.Concat(r.Series, r.Inputs) {
		if !slices.ContainsFunc(read.Series, func(s sheet.Series) bool {
			return (s.Name == want.Label || s.Name == r.Name+": "+want.Label) && sameBits(s.Series, want.Series)
		}) {
			t.Errorf("%s did not come back from the workbook", want.Label)
		}
	}

	exported.Reset()
	estimate.Label = r.Name
	if err := sheet.WriteCSV(&exported, report.SeriesTable("", estimate)); err != nil {
		t.Fatal(err)
	}
	if read, err = sheet.Read("results.csv", exported.Bytes(), sheet.Options{}); err != nil ||
		read.Series[0].Name != r.Name || !sameBits(read.Series[0].Series, estimate.Series) {
		t.Errorf("the CSV file gives %v (%v)", read, err)
	}
}
