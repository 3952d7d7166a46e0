// Package toy is the smallest whole kind of analysis: it multiplies a series by a factor. It is a model to copy, and
// tests add it to the list of kinds to show that the form, the commands and the exports need nothing more.
package toy

import (
	"fmt"

	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

const kindKey = "toy"

// Kind is its entry in the list of kinds.
var Kind = kind.Kind{
	Key:   kindKey,
	Label: "Toy scaling",
	Help:  "Multiply a series by a factor.",
	Page:  "start.md",
	New:   func() kind.Spec { return &Spec{} },
	Run:   kind.Runs(scale),
}

// Spec holds what the user chose.
type Spec struct {
	Series string   `json:"series,omitempty"`
	Factor *float64 `json:"factor,omitempty"`
}

var (
	seriesOption = option.Top.About("series", "Series to scale", "Any series or result.")
	factorOption = option.Number(option.Top.About("factor", "Factor", "What to multiply by."), 2, option.NonNegative)
)

// Kind implements kind.Spec.
func (*Spec) Kind() string { return kindKey }

// Options implements kind.Spec.
func (s *Spec) Options(kind.Catalog) []option.Option {
	return []option.Option{
		option.Series(seriesOption, &s.Series).Require(),
		factorOption.Bind(&s.Factor),
	}
}

func scale(j *kind.Job, s *Spec) error {
	factor := factorOption.Of(s.Factor)
	if factor == 0 {
		return factorOption.Errorf("a factor of 0 leaves nothing").WithFix(factorOption.Fix("Use the default", ""))
	}
	scaled := j.Series(s.Series).Map(func(x float64) float64 { return factor * x })
	j.Report.Verdict = fmt.Sprintf("%q is multiplied by %s.", s.Series, words.Number(factor))
	j.Report.Series = []report.Series{{Key: "scaled", Label: "Scaled", Series: scaled, Publish: true}}
	j.ChartView(kind.Page{ID: "scaled", Group: "Result", Title: "Scaled series"}, func() report.Chart {
		line := report.Line{Name: "Scaled", Series: scaled, Role: report.Main}
		return report.Chart{Panels: []report.Panel{{Lines: []report.Line{line}}}}
	})
	return nil
}
