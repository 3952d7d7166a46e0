package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"benchdesk/project/sheet"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"
)

// remark is something that was not read or was assumed. One question stands for all that have the same answers.
type remark struct {
	text       string
	importance widget.Importance
	// cause names the first place, and sheets are all those concerned.
	cause  string
	sheets []string
	more   int

	key     string
	answers []sheet.Answer
}

// causeOf leaves out the file and the sheet, and the flags that would settle a question.
func causeOf(err error) string {
	return cmp.Or(errors.Unwrap(err), err).Error()
}

func unreadRemark(u sheet.Unread) remark {
	what := fmt.Sprintf("Sheet %q", u.Sheet)
	switch {
	case u.Place != "" && u.Sheet != "":
		what = fmt.Sprintf("%.60q in %s of sheet %q", u.Heading, u.Place, u.Sheet)
	case u.Place != "":
		what = fmt.Sprintf("%.60q in %s", u.Heading, u.Place)
	case u.Sheet == "":
		what = "The table"
	}
	r := remark{importance: widget.DangerImportance, cause: causeOf(u.Err), sheets: []string{u.Sheet}}
	r.text = what + " was not read: " + r.cause + "."
	if q, ok := errors.AsType[*sheet.Question](u.Err); ok {
		r.key, r.answers = q.Key, q.Answers
	}
	return r
}

func assumedRemark(q *sheet.Question, several bool) remark {
	r := remark{importance: widget.WarningImportance, cause: causeOf(q), sheets: []string{q.Sheet}}
	r.text, r.key, r.answers = prompt.Sentence(errors.New(r.cause)), q.Key, q.Answers
	if several {
		r.text = fmt.Sprintf("Sheet %q. %s", q.Sheet, r.text)
	}
	return r
}

// remarksOf also gives the notes that no remark repeats.
func remarksOf(read sheet.Import) (remarks []remark, notes []string) {
	const mostCompared = 200
	notes = slices.Clone(read.Notes)
	seen := 0
	add := func(r remark) {
		seen++
		if seen <= mostCompared {
			notes = slices.DeleteFunc(notes, func(note string) bool { return strings.Contains(note, r.cause[1:]) })
		}
		i := -1
		if r.key != "" {
			i = slices.IndexFunc(remarks, func(other remark) bool {
				return other.key == r.key && other.importance == r.importance && slices.Equal(other.answers, r.answers)
			})
		}
		if i < 0 {
			remarks = append(remarks, r)
			return
		}
		remarks[i].more++
		remarks[i].sheets = slices.Compact(append(remarks[i].sheets, r.sheets...))
	}
	for _, u := range read.Unread {
		add(unreadRemark(u))
	}
	for _, q := range read.Assumed {
		add(assumedRemark(q, len(read.Sheets) > 1))
	}
	return remarks, notes
}

// remarksPanel lists what was not read with its cause, the questions with their answers, and the other notes.
type remarksPanel struct {
	content *container.Scroll
	box     *fyne.Container
	answer  func(sheets []string, key, value string)
	reveal  func(sheet, cause string)
}

func newRemarksPanel(answer func(sheets []string, key, value string), reveal func(sheet, cause string)) *remarksPanel {
	p := &remarksPanel{box: look.Tight(), answer: answer, reveal: reveal}
	p.content = container.NewVScroll(p.box)
	return p
}

// set reports whether there is more than two lines hold.
func (p *remarksPanel) set(read sheet.Import) (long bool) {
	const mostShown, twoLines = 50, 170
	remarks, notes := remarksOf(read)
	p.box.Objects = nil
	for _, r := range remarks[:min(len(remarks), mostShown)] {
		p.box.Objects = append(p.box.Objects, p.row(r))
	}
	more := max(0, len(remarks)-mostShown) + max(0, len(notes)-mostShown)
	notes = notes[:min(len(notes), mostShown)]
	if more > 0 {
		notes = append(notes, fmt.Sprintf("There are %d more notes. Read only one sheet to see its own.", more))
	}
	label := prompt.Paragraph(strings.Join(notes, "\n"))
	label.Importance = widget.WarningImportance
	if len(remarks)+len(notes) == 0 && len(read.Series) > 0 {
		label.Importance, label.Text = widget.MediumImportance, "Every value was read as it stands."
	}
	p.box.Objects = append(p.box.Objects, label)
	p.content.ScrollToTop()
	look.Relayout(p.box)
	p.content.Refresh()
	return len(remarks) > 0 || len(notes) > 2 || len(label.Text) > twoLines
}

func (p *remarksPanel) row(r remark) fyne.CanvasObject {
	label := prompt.Paragraph(r.text)
	label.Importance = r.importance
	if r.more > 0 {
		label.Text += fmt.Sprintf(" The answer also settles %d more like it.", r.more)
	}
	buttons := container.NewHBox()
	for _, a := range r.answers {
		if r.key == "unreadable" {
			a.Label = "Read it without such cells" // Beside a series that is left out, the usual label misleads.
		}
		buttons.Add(widget.NewButton(a.Label, func() { p.answer(r.sheets, r.key, a.Value) }))
	}
	buttons.Add(look.Flat("Show", nil, func() { p.reveal(r.sheets[0], r.cause) }))
	if len(r.answers) == 0 {
		return look.Border(nil, nil, nil, container.NewCenter(buttons), label)
	}
	return look.Tight(label, container.NewPadded(container.NewHScroll(buttons)))
}
