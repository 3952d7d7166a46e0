package formula

import (
	"fmt"
	"strings"
	"testing"

	"benchdesk/project/report"
)

func TestSuppliedPeriodsAreMarkedAndExplained(t *testing.T) {
	for text, want := range map[string]struct{ values, marked, says string }{
		"forecast(année, 2)": {"[2 3 3 3]", "[2022 to 2023]", "is forecast in 2022 to 2023 by a random walk"},
		"fill(b)":            {"[10 0 2.5 5]", "[2020-Q4]", "without any seasonal pattern"},
		"forecast(b)":        {"[10 0 NaN 5 5]", "[2021-Q2]", "still has gaps in 2020-Q4"},
		"fill(ahead)":        {"[1 2 3 4 5 6 7]", "[2020-06]", "[]"},
	} {
		got, err := evaluate(t, text)
		if err != nil {
			t.Fatal(err)
		}
		if values := fmt.Sprintf("%.6g", got.Values); values != want.values {
			t.Errorf("%s gives %s", text, values)
		}
		if fmt.Sprint(got.Marks.Spans()) != want.marked || got.Marks[0].Basis != report.Forecast {
			t.Errorf("%s is marked %v", text, got.Marks)
		}
		if said := fmt.Sprint(got.Messages); !strings.Contains(said, want.says) {
			t.Errorf("%s says %s", text, said)
		}
	}
}
