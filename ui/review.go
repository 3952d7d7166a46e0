package ui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"benchdesk/internal/export"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
	"benchdesk/ui/internal/grid"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// review is the list of all analyses, the worst first.
type review struct {
	w                *window
	content          fyne.CanvasObject
	veil             *look.Veil
	summary, release *widget.Label
	grid             *grid.Grid
	rows             []*report.Report
	sortedBy         int
	reversed         bool
}

// reviewColumns are the columns, each with the order that a click on its header gives.
var reviewColumns = []struct {
	name  string
	order func(a, b *report.Report) int
}{
	{"Analysis", func(a, b *report.Report) int {
		return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name))
	}},
	{"Status", func(a, b *report.Report) int {
		// Among those without a warning, this puts the accepted before the fine.
		return cmp.Or(report.WorseFirst(a, b), strings.Compare(export.Status(a), export.Status(b)))
	}},
	{"Revision, %", func(a, b *report.Report) int {
		return cmp.Compare(math.Abs(b.Figure(analysis.LargestRevision)), math.Abs(a.Figure(analysis.LargestRevision)))
	}},
	{"Finding", func(a, b *report.Report) int { return strings.Compare(export.Finding(a), export.Finding(b)) }},
}

const statusColumn, revisionColumn = 1, 2

func newReview(w *window) *review {
	r := &review{
		w: w, summary: look.Heading(""), release: look.Caption(""), grid: grid.New(report.Table{}, false),
		veil: look.NewVeil("Estimating…"), sortedBy: statusColumn,
	}
	r.grid.OnHeader = func(column int) {
		r.sortedBy, r.reversed = column, column == r.sortedBy && !r.reversed
		r.update()
	}
	r.grid.OnRow = func(row int) {
		if !w.hasReport(itemOf(r.rows[row])) { // The rows lag behind a change.
			return
		}
		w.result.Open(r.rows[row].Worst().View)
		w.choose(itemOf(r.rows[row]))
	}
	buttons := container.NewHBox(
		widget.NewButtonWithIcon("Edit many…", theme.DocumentCreateIcon(), w.askEditMany),
		widget.NewButtonWithIcon("Compare with…", theme.HistoryIcon(), w.askBaseline),
		widget.NewButtonWithIcon("Freeze release…", theme.StorageIcon(), w.askFreeze), layout.NewSpacer())
	top := look.Border(nil, r.release, nil, container.NewCenter(buttons), r.summary)
	r.content = container.NewStack(container.NewPadded(look.Border(top, nil, nil, nil, r.grid)), r.veil)
	return r
}

func (w *window) showReview() {
	if w.reported() == nil {
		w.status.say("There is no analysis to review yet.")
		return
	}
	w.choose(reviewLine)
}

func (r *review) update() {
	results, p := &r.w.results, r.w.project()
	look.Reveal(r.veil, results.pending && (results.late || results.last == nil))
	if results.pending {
		return
	}
	r.rows = r.rows[:0]
	for _, it := range r.w.reported() {
		r.rows = append(r.rows, results.current[it])
	}
	slices.SortStableFunc(r.rows, func(a, b *report.Report) int {
		return cmp.Or(reviewColumns[r.sortedBy].order(a, b), reviewColumns[revisionColumn].order(a, b))
	})
	if r.reversed {
		slices.Reverse(r.rows)
	}
	r.grid.SetDecimalComma(look.DecimalComma())
	r.grid.SetTable(r.table())
	r.summary.SetText(summarise(r.rows))
	compared := "Freeze a release, and later rounds are compared with it."
	if baseline := p.Baseline(); baseline != nil {
		compared = fmt.Sprintf("Revisions are the largest since the release %q; above %g%% they warn.",
			baseline.Name, p.Review.Threshold())
	}
	r.release.SetText("Click a row to see the cause, or a heading to sort. " + compared)
}

func summarise(reports []*report.Report) string {
	counts, accepted := map[report.Status]int{}, 0
	for _, r := range reports {
		counts[r.Status()]++
		if export.Status(r) == export.Accepted {
			accepted++
		}
	}
	text := fmt.Sprintf("%s: %d failed, %d with warnings",
		countResults(reports), counts[report.Failed], counts[report.Warned])
	if accepted > 0 {
		text += fmt.Sprintf(", %d accepted", accepted)
	}
	return text
}

func countOf(analyses int) string {
	if analyses == 1 {
		return "1 analysis"
	}
	return fmt.Sprintf("%d analyses", analyses)
}

// countResults counts analyses and derived series apart.
func countResults(reports []*report.Report) string {
	formulas := 0
	for _, r := range reports {
		if r.Kind == report.FormulaKind {
			formulas++
		}
	}
	if formulas == 0 {
		return countOf(len(reports))
	}
	return fmt.Sprintf("%s and %d derived series", countOf(len(reports)-formulas), formulas)
}

// released picks the reports that a release holds.
func released(done []analysis.Result) []*report.Report {
	return slices.DeleteFunc(analysis.Reports(done), func(r *report.Report) bool { return len(r.Series) == 0 })
}

func (r *review) table() report.Table {
	columns := make([]report.Column, len(reviewColumns))
	for i, c := range reviewColumns {
		columns[i].Name = c.name
		if i == r.sortedBy && r.reversed {
			columns[i].Name += " (reversed)"
		}
	}
	columns[revisionColumn].Format = report.Percent
	for _, one := range r.rows {
		columns[0].Text = append(columns[0].Text, one.Name)
		columns[1].Text = append(columns[1].Text, export.Status(one))
		columns[2].Numbers = append(columns[2].Numbers, one.Figure(analysis.LargestRevision))
		columns[3].Text = append(columns[3].Text, export.Finding(one))
	}
	return report.Table{Columns: columns}
}

func (w *window) askFreeze() {
	dialog := prompt.NewForm(w.Window, "Freeze a release", "Freeze")
	dialog.Text("The present results are kept in the project under a name, with their inputs and parameters. " +
		"Later rounds are compared with them, and can keep or lock them.")
	name := dialog.Entry("Name", time.Now().Format("2 January 2006"))
	dialog.Show(func() error {
		title := strings.TrimSpace(name.Text)
		if title == "" || w.project().FindRelease(title) != nil {
			return errors.New("the release needs a name that no other has")
		}
		w.freeze(title)
		return nil
	})
}

func (w *window) freeze(title string) {
	w.runTask("Release", analysis.Request{Quick: true}, func(
		_ context.Context, _ *task, _ *project.Project, done []analysis.Result,
	) (func(), error) {
		return func() {
			p, leftOut, err := analysis.Freeze(w.project(), title, done)
			if err == nil {
				err = w.apply("Freeze release", p)
			}
			if w.complain("The release was not made", err) {
				return
			}
			frozen := countResults(released(done))
			w.status.say(fmt.Sprintf("Froze %s as %q. Save the project to keep the release.", frozen, title))
			if leftOut != nil {
				const lacks = "The release lacks what failed or did not run: %d in all. The first is %q."
				prompt.Tell(w.Window, "Left out of the release", fmt.Sprintf(lacks, len(leftOut), leftOut[0]))
			}
		}, nil
	})
}

// askBaseline chooses the release to compare with, or deletes one.
func (w *window) askBaseline() {
	baseline := w.project().Baseline()
	if baseline == nil {
		prompt.Tell(w.Window, "No release yet", "Freeze a release first. Later results are then compared with it.")
		return
	}
	choice := prompt.NewSelect(nil, nil)
	for _, release := range slices.Backward(w.project().Releases) {
		choice.Options = append(choice.Options, release.Name)
	}
	choice.SetSelected(baseline.Name)
	dialog := prompt.NewForm(w.Window, "Compare with a release", "Compare")
	dialog.Add("Release", choice)
	threshold := dialog.Entry("Warn above, %", words.Number(w.project().Review.Threshold()))
	dialog.Button("Delete release…", func() {
		dialog.Close()
		w.askDeleteRelease(choice.Selected)
	})
	dialog.Show(func() error {
		percent, err := option.ParseNumber(strings.TrimSpace(threshold.Text))
		if err != nil {
			return err
		}
		p := w.project().Clone()
		p.Review = project.Review{CompareWith: choice.Selected, LargeRevision: &percent}
		return w.apply("Compare with release", p)
	})
}

func (w *window) askDeleteRelease(name string) {
	question := fmt.Sprintf("Delete the release %q? "+
		"Analyses that keep or lock from the latest release will use the one before it.", name)
	prompt.Ask(w.Window, "Delete release", question, prompt.Answer{Label: "Delete", Do: func() {
		p, err := w.project().DeleteRelease(name)
		if err == nil {
			err = w.apply("Delete release", p)
		}
		w.complain("The release cannot be deleted", err)
	}})
}
