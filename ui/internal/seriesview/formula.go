package seriesview

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"benchdesk/core/series"
	"benchdesk/internal/formula"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/project/report"
	"benchdesk/ui/internal/grid"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"
)

// formulaForm makes or changes a derived series. Ticks on the left write the formula on the right, where it can
// also be typed, and where its result shows at each step.
type formulaForm struct {
	*prompt.Form
	editor Editor
	// existing is the series whose formula is changed, or "" for a new one.
	existing string
	items    []picker.Item

	recipe, frequency, aggregation *prompt.Select
	operands                       *picker.List
	number, name                   *prompt.Entry
	help, numberLabel              *widget.Label
	numberRow, frequencyRow        *fyne.Container
	left                           *fyne.Container
	swap                           *widget.Button

	text    *formulaEntry
	outcome *widget.RichText
	values  *grid.Grid
	right   *fyne.Container
}

// NewFormula asks for a formula, starting with these series or results ticked.
func (e Editor) NewFormula(ticked ...string) {
	e.askFormula("New formula", "Create", "", ticked).writeRecipe()
}

// EditFormula asks for a change to the formula of a derived series.
func (e Editor) EditFormula(name string) {
	text := e.Project().FindSeries(name).Formula.Text()
	f := e.askFormula("Formula of "+words.Shorten(name, 60), "Change", name, formula.Names(text))
	f.text.SetText(text)
	e.Window.Canvas().Focus(f.text)
}

func (e Editor) askFormula(title, verb, existing string, ticked []string) *formulaForm {
	f := &formulaForm{editor: e, existing: existing}
	f.items = slices.DeleteFunc(e.Choices(), func(item picker.Item) bool { return item.Name == existing })
	// The ticked ones come first, since a tick that is out of view would enter a sum unnoticed.
	isTicked := func(item picker.Item) bool { return slices.Contains(ticked, item.Name) }
	isUnticked := func(item picker.Item) bool { return !isTicked(item) }
	f.items = append(slices.DeleteFunc(slices.Clone(f.items), isUnticked), slices.DeleteFunc(f.items, isTicked)...)
	content := container.NewStack()
	f.Form = prompt.NewSheet(e.Window, title, verb, fyne.NewSize(980, 420), content)
	content.Add(look.Border(nil, nil, look.Sized(400, 0, f.recipePanel(ticked)), nil, f.formulaPanel()))
	f.name = f.NewEntry("")
	f.Add("Name", f.name)(existing == "")
	f.Show(f.accept)
	f.showRecipe()
	f.preview()
	e.Window.Canvas().Focus(f.text)
	return f
}

func (f *formulaForm) recipePanel(ticked []string) fyne.CanvasObject {
	f.recipe = prompt.NewSelect(nil, func(string) {
		f.number.SetText("")
		f.writeRecipe()
	})
	for _, r := range recipes {
		f.recipe.Options = append(f.recipe.Options, r.label)
	}
	f.recipe.Selected = recipes[0].label
	f.frequency, f.aggregation = f.choice(frequencyItems), f.choice(aggregationItems)
	f.frequencyRow = container.NewGridWithColumns(2, f.frequency, f.aggregation)
	f.number, f.numberLabel = f.NewEntry(""), widget.NewLabel("")
	f.number.OnChanged = func(string) { f.writeRecipe() }
	f.numberRow = look.Border(nil, nil, f.numberLabel, nil, f.number)
	f.operands = picker.New(true)
	f.operands.Set(f.items, ticked)
	f.operands.OnChanged = f.writeRecipe
	f.swap = look.Flat("Swap", theme.ViewRefreshIcon(), func() {
		chosen := f.operands.Chosen()
		f.operands.Set(f.items, []string{chosen[1], chosen[0]})
		f.writeRecipe()
	})
	f.help = look.Caption("")
	top := look.Tight(look.Border(nil, nil, nil, f.swap, f.recipe), f.help)
	f.left = look.Border(top, container.NewStack(f.numberRow, f.frequencyRow), nil, nil, f.operands.Content)
	return container.NewPadded(f.left)
}

func (f *formulaForm) choice(items []option.Item) *prompt.Select {
	choice := prompt.NewSelect(nil, func(string) { f.writeRecipe() })
	for _, item := range items {
		choice.Options = append(choice.Options, item.Label)
	}
	choice.Selected = items[0].Label
	return choice
}

func (f *formulaForm) formulaPanel() fyne.CanvasObject {
	var names []string
	for _, item := range f.items {
		names = append(names, item.Name)
	}
	f.text = newFormulaEntry(names, f.preview, func() { f.OK.OnTapped() })
	f.outcome = widget.NewRichText()
	f.outcome.Wrapping = fyne.TextWrapWord
	f.values = grid.New(report.Table{}, false)
	f.values.SetDecimalComma(look.DecimalComma())
	suggestions := look.Sized(0, 36, container.NewHScroll(f.text.suggestions))
	f.right = look.Border(container.NewVBox(f.text, suggestions, f.outcome), nil, nil, nil, f.values)
	return container.NewPadded(f.right)
}

func (f *formulaForm) chosen() recipe { return recipes[f.recipe.SelectedIndex()] }

func (f *formulaForm) showRecipe() {
	r, ticked := f.chosen(), f.operands.Chosen()
	var first series.Series
	if len(ticked) > 0 {
		input, _ := f.editor.Input(ticked[0]) // The preview tells if it is missing.
		first = input.Series
	}
	f.help.SetText(r.help)
	f.numberLabel.SetText(r.field)
	f.number.SetPlaceHolder(r.usualNumber(first))
	look.Reveal(f.numberRow, r.field != "")
	look.Reveal(f.frequencyRow, r.lowers)
	look.Reveal(f.swap, r.takes == 2 && len(ticked) == 2)
	look.Relayout(f.left)
}

// writeRecipe replaces the formula with the one that the ticks give. Until they give one, it is empty.
func (f *formulaForm) writeRecipe() {
	f.showRecipe()
	text, name, err := f.chosen().write(ingredients{
		names:     f.operands.Chosen(),
		number:    cmp.Or(f.number.Text, f.number.PlaceHolder),
		frequency: frequencyItems[f.frequency.SelectedIndex()].Value,
		how:       aggregationItems[f.aggregation.SelectedIndex()].Value,
	})
	f.text.SetText(text)
	f.text.offer(nil)
	if err != nil {
		f.say(plain(prompt.Sentence(err)))
		return
	}
	f.suggestName(name)
}

func (f *formulaForm) suggestName(name string) {
	const longest = 60
	name = strings.Join(strings.Fields(name), " ")
	f.name.SetPlaceHolder(f.editor.Project().FreeSeriesName(words.Shorten(name, longest)))
}

func (f *formulaForm) evaluate() (formula.Result, error) {
	parsed, err := formula.Parse(f.text.Text)
	if err != nil {
		return formula.Result{}, err
	}
	return parsed.Evaluate(context.Background(), f.editor.Input)
}

// preview shows what the formula gives, or where it is at fault.
func (f *formulaForm) preview() {
	f.Complain(nil)
	f.suggestName(f.text.Text)
	result, err := f.evaluate()
	f.values.SetTable(newestFirst(result.Value))
	fault, isFault := errors.AsType[*formula.Error](err)
	switch {
	case strings.TrimSpace(f.text.Text) == "":
		f.say(plain("The result shows here as you type."))
	case isFault:
		f.say(pointAt(f.text.Text, fault)...)
	default:
		text := summary(result.Series)
		for _, m := range result.Messages[:min(len(result.Messages), 2)] {
			text += " " + m.Text
		}
		f.say(plain(text))
	}
}

func (f *formulaForm) say(segments ...widget.RichTextSegment) {
	f.outcome.Segments = segments
	f.outcome.Refresh()
	look.Relayout(f.right)
}

func plain(text string) *widget.TextSegment {
	return &widget.TextSegment{Text: text, Style: widget.RichTextStyleInline}
}

// pointAt repeats the formula around a fault, with the fault set off, and then gives the cause.
func pointAt(text string, fault *formula.Error) []widget.RichTextSegment {
	const around, longest = 25, 40
	characters := []rune(strings.ReplaceAll(text, "\n", " "))
	before := string(characters[max(0, fault.From-around):fault.From])
	if fault.From > around {
		before = "…" + before
	}
	place := plain("»" + words.Shorten(string(characters[fault.From:fault.To]), longest) + "«")
	place.Style.ColorName, place.Style.TextStyle.Bold = theme.ColorNameError, true
	after := plain(words.Shorten(string(characters[fault.To:]), around))
	after.Style.Inline = false
	cause := plain(words.Sentence(fault.Cause))
	cause.Style.ColorName = theme.ColorNameError
	return []widget.RichTextSegment{plain(before), place, after, cause}
}

func newestFirst(v formula.Value) report.Table {
	if v.Len() == 0 {
		return report.Table{}
	}
	periods, values := report.Texts("Period"), report.Numbers("Result", report.Aligned)
	bases := report.Texts("")
	for i, x := range slices.Backward(v.Values) {
		p := v.Start.Add(i)
		periods.Text = append(periods.Text, p.String())
		values.Numbers = append(values.Numbers, x)
		bases.Text = append(bases.Text, string(v.Marks.At(p)))
	}
	if v.Marks == nil {
		return report.Table{Columns: []report.Column{periods, values}}
	}
	return report.Table{Columns: []report.Column{periods, values, bases}}
}

func (f *formulaForm) accept() error {
	typed := &project.Formula{Expression: strings.TrimSpace(f.text.Text)}
	if f.existing != "" {
		return f.editor.apply("Edit formula", func(p *project.Project) (*project.Project, error) {
			return p.SetFormula(f.existing, typed)
		})
	}
	if typed.Expression == "" {
		return errors.New("tick some series, or type a formula")
	}
	name := cmp.Or(strings.TrimSpace(f.name.Text), f.name.PlaceHolder)
	add := func(p *project.Project) (*project.Project, error) {
		return p.AddSeries(project.Series{Name: name, Formula: typed})
	}
	return f.editor.applyAndShow("New formula", add, f.editor.ShowSeries, name)
}
