package ui

import (
	"fmt"
	"testing"

	"benchdesk/project/report"
)

// These take the whole way from the widget to the chart's pixels, short of handing them to OpenGL.

func BenchmarkOptionToChart(b *testing.B) {
	u := newUser(b)
	u.openExample("gdp")
	for i := 0; b.Loop(); i++ {
		u.pick("preset", []string{"Chow-Lin", "Litterman"}[i%2])
	}
	u.sees("all 19 totals are kept")
}

func BenchmarkSurface(b *testing.B) {
	for example, residuals := range map[string]string{"gdp": "ima22", "likelihood": "sar1"} {
		b.Run(example, func(b *testing.B) {
			u := newUser(b)
			u.openExample(example)
			for i := 1; b.Loop(); i++ {
				b.StopTimer()
				u.w.result.Open("estimate")
				// Any change gives a new report, whose surface has yet to be computed.
				u.w.applyFix(u.w.selected.name, report.Fix{Settings: []report.Setting{
					{Key: "residuals", Text: residuals}, {Key: "revisions", Text: fmt.Sprint(1 + i%2)},
				}})
				b.StartTimer()
				u.w.result.Open("likelihood-surface")
			}
			u.sees("A long ridge")
		})
	}
}
