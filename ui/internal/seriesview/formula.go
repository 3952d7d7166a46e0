package seriesview

import (
	"errors"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"
)

// operation is how the dialog offers a project.Operation.
// It takes from least to most series; a most of 0 is any number.
type operation struct {
	project.Operation
	label, help string
	least, most int
}

var (
	operations = []operation{
		{project.Sum, "Sum", "Tick two series or more.", 2, 0},
		{project.Difference, "Difference", "Tick a series, and then the one to take from it.", 2, 2},
		{project.Ratio, "Ratio", "Tick a series, and then the one to divide it by.", 2, 2},
		{project.Scale, "Multiply by a number", "Tick one series.", 1, 1},
		{project.Aggregate, "Lower frequency", "Tick one series.", 1, 1},
	}
	factorHints = map[project.Operation]string{
		project.Ratio: "1, or 100 for per cent",
		project.Scale: "such as 0.001",
	}
	frequencies       = []series.Frequency{series.Annual, series.HalfYearly, series.Quarterly, series.Monthly}
	frequencyLabels   = []string{"Annual", "Half-yearly", "Quarterly", "Monthly"}
	aggregations      = []series.Aggregation{series.Sum, series.Average, series.First, series.Last}
	aggregationLabels = []string{
		"Sum (flows)",
		"Average (rates, indices)",
		"First value (stocks)",
		"Last value (stocks)",
	}
)

// formulaForm makes or changes a derived series, and says at each step what it would give.
type formulaForm struct {
	*prompt.Form
	editor Editor
	// existing is the series whose formula is changed, or "" for a new one.
	existing string

	operation, frequency, aggregation *prompt.Select
	operands                          *operands
	factor, name                      *prompt.Entry
	swap                              *widget.Button
	preview                           *widget.Label
	showFactor, showFrequency         func(bool)
}

// NewDerivedSeries asks for a formula, starting with these series ticked.
func (e Editor) NewDerivedSeries(ticked ...string) {
	form := prompt.NewForm(e.Window, "New derived series", "Create")
	e.askFormula(form, "", project.Formula{Operation: project.Sum, Of: ticked})
}

func (e Editor) editFormula(s project.Series) {
	e.askFormula(prompt.NewForm(e.Window, "Edit formula", "Change"), s.Name, *s.Formula)
}

func (e Editor) askFormula(form *prompt.Form, existing string, start project.Formula) *formulaForm {
	f := &formulaForm{Form: form, editor: e, existing: existing, preview: prompt.Paragraph("")}
	var labels []string
	for _, o := range operations {
		labels = append(labels, o.label)
	}
	selected := slices.IndexFunc(operations, func(o operation) bool { return o.Operation == start.Operation })
	f.operation = f.choice(labels, selected)
	f.frequency = f.choice(frequencyLabels, slices.Index(frequencies, start.Frequency))
	f.aggregation = f.choice(aggregationLabels, slices.Index(aggregations, start.Aggregation))
	offered := slices.DeleteFunc(slices.Clone(e.Project().Series), func(s project.Series) bool {
		return s.Name == existing
	})
	f.operands = newOperands(f.NewEntry(""), offered, start.Of)
	f.operands.OnTicked = f.update
	f.factor, f.name = f.NewEntry(""), f.NewEntry("")
	if start.Factor != nil {
		f.factor.SetText(words.Number(*start.Factor))
	}
	f.factor.OnChanged = func(string) { f.update() }
	f.swap = widget.NewButton("Swap", f.operands.swap)

	f.Add("Operation", f.operation)
	f.Add("Series", f.operands.content)
	f.showFactor = f.Add("Multiply by", f.factor)
	f.showFrequency = f.Add("Change to", container.NewGridWithColumns(2, f.frequency, f.aggregation))
	f.Add("Result", look.Border(nil, nil, nil, container.NewVBox(f.swap), f.preview))
	f.Add("Name", f.name)(existing == "")
	f.Width = 600
	f.Show(f.accept)
	f.update()
	return f
}

func (f *formulaForm) choice(labels []string, selected int) *prompt.Select {
	choice := prompt.NewSelect(labels, func(string) { f.update() })
	choice.Selected = labels[max(selected, 0)]
	return choice
}

func (f *formulaForm) chosen() operation { return operations[f.operation.SelectedIndex()] }

func (f *formulaForm) update() {
	o := f.chosen()
	f.operands.Limit(o.most)
	f.operands.tickShown.Hidden = o.most > 0
	f.showFactor(o.Operation == project.Ratio || o.Operation == project.Scale)
	f.showFrequency(o.Operation == project.Aggregate)
	f.factor.SetPlaceHolder(factorHints[o.Operation])
	f.swap.Hidden = o.most != 2 || len(f.operands.Chosen()) != 2
	outcome := f.outcome()
	if !strings.Contains(outcome, "\n") {
		outcome += "\n" // Two lines always, so that the list does not move under the mouse.
	}
	f.preview.SetText(outcome)
	f.Complain(nil)
}

// outcome tries the formula, and suggests it as the name.
func (f *formulaForm) outcome() string {
	formula, err := f.formula()
	if err != nil {
		f.name.SetPlaceHolder("")
		return prompt.Sentence(err)
	}
	p, name := f.editor.Project(), f.existing
	if name == "" {
		name = p.FreeSeriesName(words.Shorten(formula.String(), 60))
		f.name.SetPlaceHolder(name)
	}
	next, err := f.edit(name, formula)(p)
	if err != nil {
		if cause := errors.Unwrap(err); cause != nil {
			err = cause // The series has no name yet that the user would know.
		}
		return prompt.Sentence(err)
	}
	return words.Shorten(formula.String(), 120) + "\n" + summary(next.FindSeries(name).Series)
}

func (f *formulaForm) formula() (*project.Formula, error) {
	o := f.chosen()
	formula := &project.Formula{Operation: o.Operation, Of: slices.Clone(f.operands.Chosen())}
	switch text := strings.TrimSpace(f.factor.Text); {
	case len(formula.Of) < o.least:
		return nil, errors.New(o.help)
	case o.Operation == project.Aggregate:
		formula.Frequency = frequencies[f.frequency.SelectedIndex()]
		formula.Aggregation = aggregations[f.aggregation.SelectedIndex()]
	case o.Operation == project.Scale && text == "":
		return nil, errors.New("type the number to multiply by")
	case o.Operation == project.Scale || o.Operation == project.Ratio && text != "":
		factor, err := option.ParseNumber(text)
		if err != nil {
			return nil, err
		}
		formula.Factor = &factor
	}
	return formula, nil
}

func (f *formulaForm) edit(name string, formula *project.Formula) change {
	return func(p *project.Project) (*project.Project, error) {
		if f.existing != "" {
			return p.SetFormula(name, formula)
		}
		return p.AddSeries(project.Series{Name: name, Formula: formula})
	}
}

func (f *formulaForm) accept() error {
	formula, err := f.formula()
	if err != nil {
		return err
	}
	if f.existing != "" {
		return f.editor.apply("Edit formula", f.edit(f.existing, formula))
	}
	name := strings.TrimSpace(f.name.Text)
	if name == "" {
		name = f.name.PlaceHolder
	}
	return f.editor.applyAndShow("New derived series", f.edit(name, formula), f.editor.ShowSeries, name)
}
