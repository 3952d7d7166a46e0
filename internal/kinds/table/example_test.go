package table_test

import (
	"math"
	"strings"
	"testing"

	"benchdesk/internal/dev/kindtest"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

func TestTheExampleGoesFromRaggedIndicatorsToMarkedTables(t *testing.T) {
	reports, err := analysis.Run(t.Context(), kindtest.Example(t, "accounts"))
	if err != nil {
		t.Fatal(err)
	}
	named := map[string]*report.Report{}
	for _, r := range reports {
		named[r.Name] = r
		if r.Status() != report.OK {
			t.Errorf("%s: %s", r.Name, r.Worst().Text)
		}
	}
	// Of the last two quarters: goods lack a month, exports have all three, and government has its own quarters.
	page := pageOf(t, named["Table 1, growth"])
	var marks []string
	for _, row := range []int{0, 2, 5, 7} {
		last := page.Columns[len(page.Columns)-2:]
		marks = append(marks, page.Columns[0].Text[row]+" "+last[0].Styles[row].Mark+last[1].Styles[row].Mark)
	}
	if got := strings.Join(marks, ", "); got != "GDP ef, Goods ef, Exports ee, Government " {
		t.Error(got)
	}

	beside := named["Beside published growth"]
	ours, published := result(t, beside, "From totals and indicators"), result(t, beside, "Published")
	var missed, varied float64
	for i, x := range published.Values {
		missed = math.Hypot(missed, ours.Values[i]-x)
		if i > 0 {
			varied = math.Hypot(varied, published.Values[i-1]-x)
		}
	}
	if !(missed < varied) {
		t.Errorf("the estimate misses the published growth by more than the quarter before does: %v, %v", missed, varied)
	}
}
