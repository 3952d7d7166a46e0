package ui

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"benchdesk/project/analysis"
	"benchdesk/project/report"
	"benchdesk/ui/internal/prompt"
)

// trial returns the work of trying a message's remedies on the project as it is now.
func (w *window) trial(r *report.Report, m report.Message) func(context.Context) []analysis.Remedy {
	p, runner := w.project(), w.results.runner
	return func(ctx context.Context) []analysis.Remedy { return runner.Remedies(ctx, p, r, m) }
}

// askAccept accepts a warning with a comment. Of one that is accepted, it changes the comment or withdraws it.
func (w *window) askAccept(m report.Message) {
	title, verb := "Accept warning", "Accept"
	if m.Accepted != "" {
		title, verb = "Change accepted warning", "Save"
	}
	dialog := prompt.NewForm(w.Window, title, verb)
	dialog.Width = 560
	dialog.Text(m.Text)
	dialog.Text("Say why the result may be used all the same. Your comment is shown with the warning, here and in " +
		"exports, in every analysis that has it. It lapses if these figures change.")
	comment := dialog.Entry("Comment", cmp.Or(m.Accepted, m.Lapsed))
	if m.Accepted != "" {
		dialog.Button("Withdraw", func() {
			dialog.Close()
			w.complain("It cannot be withdrawn", w.apply("Withdraw acceptance", w.project().Withdraw(m.ID)))
		})
	}
	dialog.Show(func() error {
		current := slices.Collect(maps.Values(w.results.current))
		p, err := analysis.DropLapsed(w.project(), current).Accept(m.ID, comment.Text)
		if err != nil {
			return err
		}
		return w.apply(title, p)
	})
}
