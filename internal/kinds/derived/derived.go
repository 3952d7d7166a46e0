// Package derived works out the formula of a series as if it were an analysis, so that formulas and analyses are
// ordered, cached, reviewed, released and exported alike.
package derived

import (
	"fmt"

	"benchdesk/internal/formula"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/stats/daily"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// Kind is not in the menu of analyses: a series with a formula stands for it.
var Kind = kind.Kind{
	Key:   report.FormulaKind,
	Label: "Formula",
	Help:  "Work a series out from other series and results.",
	Page:  "formulas.md",
	New:   func() kind.Spec { return &Spec{} },
	Run:   kind.Runs(derive),
}

// Spec is a formula.
type Spec struct {
	Expression string `json:"expression,omitempty"`
}

var expressionOption = option.Top.About("expression", "Formula", "How the series is worked out.")

// Kind implements kind.Spec.
func (*Spec) Kind() string { return report.FormulaKind }

// Options implements kind.Spec.
func (s *Spec) Options(kind.Catalog) []option.Option {
	return []option.Option{option.Formula(expressionOption, &s.Expression)}
}

func derive(j *kind.Job, s *Spec) error {
	f, err := formula.Parse(s.Expression)
	if err != nil {
		return expressionOption.Wrap(err)
	}
	inputs := make(map[string]formula.Value, len(j.Inputs))
	for _, input := range j.Inputs {
		inputs[input.Name] = formula.Value{Series: input.Series, Marks: input.Marks}
	}
	result, err := f.Evaluate(j.Ctx, func(name string) (formula.Value, error) { return inputs[name], nil })
	if err != nil {
		return expressionOption.Wrap(err)
	}
	known := result.Trim()
	if known.Len() == 0 {
		return expressionOption.Errorf("%s", result.NoValue("the formula"))
	}
	j.Outcome.OwnMarks = true
	j.Outcome.Roles = kind.Roles{Cumulated: f.NamesIn(formula.Cumulated), Discontinued: f.NamesIn(formula.Discontinued)}
	j.Report.Messages = append(j.Report.Messages, result.Messages...)
	j.Report.Series = []report.Series{
		{Key: report.FormulaResult, Label: "Value", Series: result.Series, Marks: result.Marks, Publish: true},
	}
	j.Report.Verdict = fmt.Sprintf("It runs from %v, and its latest figure is %s.",
		known.Span(), words.Significant(known.At(known.End()), 6))
	page := kind.Page{
		ID: report.FormulaResult, Group: "Result", Title: "Values",
		Help: "Kept equal to " + words.Shorten(s.Expression, 200) + ".",
	}
	j.ChartView(page, func() report.Chart {
		line := report.Line{Name: j.Report.Name, Series: result.Series, Role: report.Main}
		if daily.RhythmOf(result.Series) != daily.EveryDay {
			line.Mark = report.Joined
		}
		panel := report.Panel{Levels: true, Lines: []report.Line{line}, Extrapolated: result.Marks.Spans()}
		panel.Marks = result.Marks
		return report.Chart{Title: j.Report.Name, Panels: []report.Panel{panel}}
	})
	return nil
}
