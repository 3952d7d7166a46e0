package seriesview

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"fyne.io/fyne/v2/widget"

	"benchdesk/core/series"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/project/sheet"
	"benchdesk/ui/internal/grid"
	"benchdesk/ui/internal/prompt"
)

var (
	editLabels = map[grid.Action]string{
		grid.Typed:   "Edit value",
		grid.Pasted:  "Paste values",
		grid.Cleared: "Clear values",
	}
	errRefused = errors.New("the change was refused")
)

func (v *View) setValues(label string, values series.Series) bool {
	return v.edit(label, func(p *project.Project) (*project.Project, error) {
		return p.SetValues(v.series.Name, values)
	})
}

// addPeriod lengthens the series to p, and makes that cell ready for typing.
func (v *View) addPeriod(p series.Period) {
	if !v.Commit() {
		return
	}
	span := v.series.Span()
	span.From.Index, span.To.Index = min(span.From.Index, p.Index), max(span.To.Index, p.Index)
	v.onlyValues.Checked = false
	if v.setValues("Add period", v.series.Over(span)) {
		v.Grid.Select(grid.Cell{Row: slices.Index(v.rows, p), Column: 1})
		v.editor.Window.Canvas().Focus(v.Grid)
	}
}

func (v *View) editCells(e grid.Edit) error {
	paste := sheet.Paste{
		Cells:   e.Cells,
		Periods: v.rows[min(e.At.Row, len(v.rows)):],
		Extend:  !v.onlyValues.Checked,
		Dated:   e.At.Column == 0,
		Comma:   v.decimalComma,
	}
	return v.put(e.Action, paste)
}

func (v *View) put(action grid.Action, paste sheet.Paste) error {
	result, err := paste.Into(v.series.Series)
	if doubt, ok := errors.AsType[*sheet.MarkInDoubt](err); ok && action == grid.Pasted {
		v.askMark(paste, doubt)
		return err
	}
	if err != nil {
		text := prompt.Sentence(err)
		if action == grid.Pasted {
			text = "Nothing was pasted. " + text
		}
		v.say(text, widget.DangerImportance)
		return err
	}
	if result.Changed > 0 && !v.setValues(editLabels[action], result.Series) {
		return errRefused
	}
	text := result.Note
	if action == grid.Pasted {
		text = fmt.Sprintf("Pasted into %s: %d changed. %s", result.Span, result.Changed, result.Note)
	}
	v.say(text, widget.MediumImportance)
	return nil
}

func (v *View) askMark(paste sheet.Paste, doubt *sheet.MarkInDoubt) {
	answer := func(comma bool) {
		paste.Comma, paste.Sure = comma, true
		_ = v.put(grid.Pasted, paste) // It shows its own errors.
	}
	spell := func(x float64) string {
		if math.Abs(x) == max(math.Abs(doubt.Point), math.Abs(doubt.Comma)) {
			return words.Number(x) + " (thousands)"
		}
		return doubt.Text + " (decimals)"
	}
	form := prompt.NewForm(v.editor.Window, "Thousands or decimals?", spell(doubt.Point))
	form.OK.Importance = widget.MediumImportance
	form.Text(fmt.Sprintf("Nothing in the pasted cells tells what the mark in %s means. Which number is it?",
		doubt.Text))
	form.Button(spell(doubt.Comma), func() {
		form.Close()
		answer(true)
	})
	form.Show(func() error {
		answer(false)
		return nil
	})
}
