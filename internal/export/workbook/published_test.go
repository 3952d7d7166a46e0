package workbook

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"benchdesk/internal/dev/kindtest"
	"benchdesk/project/analysis"
)

func TestTablesKeepTheirLookAndStayNumbers(t *testing.T) {
	const rows = `"kind": "table", "decimals": 1, "provisional": 1, "rows": [{"total": "below"}, {"series": "x", "indent": 2}]`
	reports, err := analysis.Run(t.Context(), kindtest.Decode(t, `{"format": 1,
		"series": [{"name": "x", "start": "2020-Q1", "values": [1000, 1234.56]}], "analyses": [
		{"name": "Contents", `+rows+`}, {"name": "a/b", `+rows+`}, {"name": "A:B", `+rows+`},
		{"name": "Broken", "kind": "table", "rows": [{"series": "y"}]}]}`))
	var alone, whole bytes.Buffer
	if err != nil || WriteTables(t.Context(), &alone, reports, Options{}) != nil ||
		Write(t.Context(), &whole, reports, Options{}) != nil {
		t.Fatal("the workbooks were not written", err)
	}
	for _, file := range []*bytes.Buffer{&alone, &whole} {
		f, err := excelize.OpenReader(file)
		if err != nil {
			t.Fatal(err)
		}
		if got := f.GetSheetList()[:4]; !slices.Equal(got, []string{"Contents", "(2) Contents", "a b", "(2) A B"}) {
			t.Errorf("the sheets are %q", got)
		}
		styleOf := func(cell string) *excelize.Style {
			id, _ := f.GetCellStyle("a b", cell)
			style, _ := f.GetStyle(id)
			return style
		}
		value, _ := f.GetCellValue("a b", "C4", excelize.Options{RawCellValue: true})
		if value != "1234.6" || *styleOf("C4").CustomNumFmt != `#,##0.0" p"` ||
			!styleOf("B3").Font.Bold || styleOf("A4").Alignment.Indent != 2 {
			t.Errorf("the last figure is %s, in %+v", value, styleOf("C4"))
		}
		contents, _ := f.GetRows("Contents")
		if text := strings.Join(slices.Concat(contents...), " "); !strings.Contains(text, `The table "Broken"`) {
			t.Errorf("the failed table is left out in silence: %s", text)
		}
	}
	if WriteTables(t.Context(), &alone, reports[3:], Options{}) == nil {
		t.Error("a workbook without a table was written")
	}
}
