package resultview

import (
	"cmp"
	"context"

	"benchdesk/project/analysis"
	"benchdesk/project/report"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// gravestFirst puts accepted warnings after those that stand, and before the notes.
func gravestFirst(a, b report.Message) int {
	rank := func(m report.Message) int {
		if m.Accepted != "" {
			return 2*int(m.Level) - 1
		}
		return 2 * int(m.Level)
	}
	return cmp.Or(cmp.Compare(rank(b), rank(a)), cmp.Compare(b.Cause, a.Cause))
}

func (v *View) messageLine(m report.Message) fyne.CanvasObject {
	if m.Next != "" { // The verdict says it, so only the remedies are left to show.
		if m.Fix == nil {
			return look.Tight()
		}
		return look.Tight(v.remedyRows(m)...)
	}
	icon, text := look.LevelIcon(m.Level), prompt.Paragraph(m.Text)
	if m.Lapsed != "" {
		text.Text = m.Commented()
	}
	if m.Level == report.Note || m.Accepted != "" {
		text.Importance = widget.LowImportance
	}
	body := look.Tight(text)
	var actions []fyne.CanvasObject
	if v.report.View(m.View) != nil && m.View != v.report.Views[0].ID {
		actions = append(actions, look.Flat("Show", theme.VisibilityIcon(), func() { v.Open(m.View) }))
	}
	if m.Accepted != "" {
		body.Add(prompt.Paragraph("Accepted: " + m.Accepted))
		change := look.Flat("Change…", theme.DocumentCreateIcon(), func() { v.host.Accept(m) })
		return line(theme.NewDisabledResource(theme.WarningIcon()), body, append(actions, change)...)
	}
	if m.ID != "" {
		actions = append(actions, look.Flat("Accept…", theme.ConfirmIcon(), func() { v.host.Accept(m) }))
	}
	if m.Fix != nil {
		body.Objects = append(body.Objects, v.remedyRows(m)...)
	}
	return line(icon, body, actions...)
}

// remedyRows gives a button to each remedy that has stood its trial. Until then a row holds their place.
func (v *View) remedyRows(m report.Message) (rows []fyne.CanvasObject) {
	row := func(button *widget.Button, effect string) fyne.CanvasObject {
		label := prompt.Paragraph(effect)
		label.Importance = widget.LowImportance
		const shortLabel = 44
		if len(button.Text) > shortLabel {
			return look.Tight(container.NewPadded(container.NewHScroll(container.NewHBox(button))), label)
		}
		return look.Border(nil, nil, container.NewVBox(container.NewPadded(button)), nil, container.NewPadded(label))
	}
	name, t := v.report.Name, v.trialOf(m)
	if !t.done {
		waiting := widget.NewButton("Trying a remedy…", nil)
		waiting.Disable()
		return []fyne.CanvasObject{row(waiting, "")}
	}
	for _, remedy := range t.remedies {
		rows = append(rows, row(widget.NewButton(remedy.Label, func() { v.host.Fix(name, remedy.Fix) }), remedy.Effect))
	}
	return rows
}

// trial is the trying of one message's remedies.
type trial struct {
	done     bool
	remedies []analysis.Remedy
	cancel   context.CancelFunc
}

// trialOf starts a trial when a message is first shown.
func (v *View) trialOf(m report.Message) *trial {
	if t := v.trials[m.Fix]; t != nil {
		return t
	}
	ctx, cancel := context.WithCancel(context.Background())
	t, try := &trial{cancel: cancel}, v.host.Trial(v.report, m)
	v.trials[m.Fix] = t
	if v.host.Inline {
		t.remedies, t.done = try(ctx), true
		return t
	}
	go func() {
		remedies := try(ctx)
		fyne.Do(func() {
			if ctx.Err() == nil {
				t.remedies, t.done = remedies, true
				v.fillHead()
				look.Relayout(v.frame)
			}
		})
	}()
	return t
}

// dropTrials abandons those of the report that was on show.
func (v *View) dropTrials() {
	for _, t := range v.trials {
		t.cancel()
	}
	v.trials = map[*report.Fix]*trial{}
}
