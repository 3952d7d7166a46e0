package seriesview

import (
	"errors"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"benchdesk/core/series"
	"benchdesk/internal/formula"
	"benchdesk/project"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"
)

// Editor connects the view and the dialogs to the window that owns the project.
// A dialog reads the project again when it is accepted, so it loses no change made while it was open.
type Editor struct {
	Window  fyne.Window
	Project func() *project.Project
	// Apply makes a change, as one step of undo with this label.
	Apply func(label string, p *project.Project) error
	// Choices lists the series and results that a formula can use, and Input gives one as it stands.
	Choices func() []picker.Item
	Input   func(name string) (formula.Value, error)
	// Behind reports whether the result of a derived series is yet to be brought up to date.
	Behind func(name string) bool
	// ShowSeries and ShowAnalysis are called after Apply with a new name, for the window to select it. They may be nil.
	ShowSeries, ShowAnalysis func(name string)
}

// change is an edit of the present project.
type change func(*project.Project) (*project.Project, error)

func (e Editor) apply(label string, edit change) error {
	next, err := edit(e.Project())
	if err != nil {
		return err
	}
	return e.Apply(label, next)
}

func (e Editor) applyAndShow(label string, edit change, show func(string), name string) error {
	err := e.apply(label, edit)
	if err == nil && show != nil {
		show(name)
	}
	return err
}

type naming func(p *project.Project, name, newName string) (*project.Project, error)

func (e Editor) askName(title, verb, name, suggested string, edit naming, show func(string)) {
	form := prompt.NewForm(e.Window, title, verb)
	entry := form.Entry("Name", suggested)
	form.Show(func() error {
		newName := strings.TrimSpace(entry.Text)
		if newName == name && suggested == name {
			return nil
		}
		named := func(p *project.Project) (*project.Project, error) { return edit(p, name, newName) }
		return e.applyAndShow(title, named, show, newName)
	})
}

// RenameSeries asks for a new name.
func (e Editor) RenameSeries(name string) {
	e.askName("Rename series", "Rename", name, name, (*project.Project).RenameSeries, e.ShowSeries)
}

// RenameAnalysis asks for a new name.
func (e Editor) RenameAnalysis(name string) {
	e.askName("Rename analysis", "Rename", name, name, (*project.Project).RenameAnalysis, e.ShowAnalysis)
}

// DuplicateSeries asks for the name of a copy.
func (e Editor) DuplicateSeries(name string) {
	suggested := e.Project().FreeSeriesName(name)
	e.askName("Duplicate series", "Duplicate", name, suggested, (*project.Project).DuplicateSeries, e.ShowSeries)
}

// DuplicateAnalysis asks for the name of a copy.
func (e Editor) DuplicateAnalysis(name string) {
	suggested := e.Project().FreeAnalysisName(name)
	e.askName("Duplicate analysis", "Duplicate", name, suggested, (*project.Project).DuplicateAnalysis, e.ShowAnalysis)
}

// DeleteSeries says who uses the series, and asks before deleting them.
func (e Editor) DeleteSeries(names ...string) {
	e.askDelete("Delete series", names, e.Project().SeriesUsers(names...), (*project.Project).DeleteSeries)
}

// DeleteAnalyses says who uses the analyses, and asks before deleting them.
func (e Editor) DeleteAnalyses(names ...string) {
	title := "Delete " + plural(len(names), "analysis", "analyses")
	e.askDelete(title, names, e.Project().AnalysisUsers(names...), (*project.Project).DeleteAnalyses)
}

type removal func(p *project.Project, names ...string) (*project.Project, error)

func (e Editor) askDelete(title string, names []string, users project.Users, remove removal) {
	form, it := prompt.NewForm(e.Window, title, "Delete"), plural(len(names), "it", "them")
	form.OK.Importance = widget.DangerImportance
	form.Text(fmt.Sprintf("Delete %s? Undo brings %s back.", list(names), it))
	if n := len(users.Analyses); n > 0 {
		form.Text(fmt.Sprintf("%s %s %s %s, and will fail without %s.",
			plural(n, "The analysis", "The analyses"), list(users.Analyses), plural(n, "uses", "use"), it, it))
	}
	failing, kept := e.fates(users.Series, names, remove)
	if n := len(failing); n > 0 {
		form.Text(fmt.Sprintf("The %s of %s %s %s, and will fail without %s.",
			plural(n, "formula", "formulas"), list(failing), plural(n, "uses", "use"), it, it))
	}
	if n := len(kept); n > 0 {
		form.Text(fmt.Sprintf("The series %s %s derived from %s, and will keep %s present values as plain numbers.",
			list(kept), plural(n, "is", "are"), it, plural(n, "its", "their")))
	}
	if len(users.Analyses)+len(users.Series) == 0 {
		form.Text(fmt.Sprintf("Nothing in the project uses %s.", it))
	}
	form.Show(func() error {
		return e.apply(title, func(p *project.Project) (*project.Project, error) { return remove(p, names...) })
	})
}

// fates sorts derived series into those that a removal leaves with their formula, and those that it makes plain.
func (e Editor) fates(derived, doomed []string, remove removal) (failing, kept []string) {
	after, err := remove(e.Project(), doomed...)
	if err != nil {
		return nil, nil // Deleting will tell the cause.
	}
	for _, name := range derived {
		if after.FindSeries(name).Formula != nil {
			failing = append(failing, name)
		} else {
			kept = append(kept, name)
		}
	}
	return failing, kept
}

// NewSeries asks for the name and span of a series to type or paste into.
func (e Editor) NewSeries() {
	form := prompt.NewForm(e.Window, "New series", "Create")
	name := form.Entry("Name", e.Project().FreeSeriesName("New series"))
	readSpan := spanFields(form, series.Span{})
	form.Add("", hint("The spelling gives the frequency: 2020, 2020-S1, 2020-Q1, 2020-01 or 2020-01-31."))
	form.Show(func() error {
		span, err := readSpan()
		if err != nil {
			return err
		}
		s := project.Series{Name: strings.TrimSpace(name.Text), Series: series.Missing(span)}
		add := func(p *project.Project) (*project.Project, error) { return p.AddSeries(s) }
		return e.applyAndShow("New series", add, e.ShowSeries, s.Name)
	})
}

// changeSpan drops values only after naming them.
func (e Editor) changeSpan(s project.Series) {
	form := prompt.NewForm(e.Window, "Change periods", "Change")
	readSpan := spanFields(form, s.Span())
	drop := prompt.NewCheck("Delete the values outside these periods", nil)
	showDrop := form.Add("", drop)
	showDrop(false)
	form.Show(func() error {
		span, err := readSpan()
		if err != nil {
			return err
		}
		if span.From.Freq != s.Freq() {
			return fmt.Errorf("the series is %s, so write periods such as %s", s.Freq(), s.Start)
		}
		return e.apply("Change periods", func(p *project.Project) (*project.Project, error) {
			old, _ := p.Lookup(s.Name)
			if lost := valuesOutside(old, span); lost != nil && !drop.Checked {
				showDrop(true)
				return nil, fmt.Errorf("there are values in %s: tick the box to delete them", series.Describe(lost))
			}
			return p.SetValues(s.Name, old.Over(span))
		})
	})
}

func valuesOutside(s series.Series, span series.Span) (periods []series.Period) {
	for _, p := range s.Where(isValue) {
		if !span.Contains(p) {
			periods = append(periods, p)
		}
	}
	return periods
}

func spanFields(form *prompt.Form, span series.Span) (read func() (series.Span, error)) {
	from, to := form.Entry("First period", span.From.String()), form.Entry("Last period", span.To.String())
	parse := func(e *prompt.Entry) (series.Period, error) {
		return series.ParsePeriod(strings.ToUpper(strings.TrimSpace(e.Text)))
	}
	return func() (span series.Span, err error) {
		if from.Text == "" || to.Text == "" {
			return span, errors.New("the first and last periods are needed")
		}
		span.From, err = parse(from)
		if err != nil {
			return span, err
		}
		span.To, err = parse(to)
		switch {
		case err != nil:
		case span.From.Freq != span.To.Freq:
			err = fmt.Errorf("%s is a %s, but %s is a %s",
				span.From, span.From.Freq.Noun(), span.To, span.To.Freq.Noun())
		case span.Len() == 0:
			err = fmt.Errorf("%s comes before %s", span.To, span.From)
		}
		return span, err
	}
}

func (e Editor) editNote(s project.Series) {
	form := prompt.NewForm(e.Window, "Edit note", "Save")
	form.Text("Say who publishes the series, or that it is simulated. The note goes under every chart that uses it.")
	note := form.Entry("Note", s.Note)
	note.MultiLine, note.Wrapping = true, fyne.TextWrapWord
	form.Show(func() error {
		if note.Text == s.Note {
			return nil
		}
		return e.apply("Edit note", func(p *project.Project) (*project.Project, error) {
			return p.SetSeriesNote(s.Name, strings.TrimSpace(note.Text))
		})
	})
}

func hint(text string) *widget.Label {
	label := prompt.Paragraph(text)
	label.SizeName = theme.SizeNameCaptionText
	return label
}

func plural(n int, one, several string) string {
	if n == 1 {
		return one
	}
	return several
}

// list quotes the first few names.
func list(names []string) string {
	const most = 6
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, "“"+name+"”")
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprint(len(names)-most, " more"))
	}
	if last := len(quoted) - 1; last > 0 {
		return strings.Join(quoted[:last], ", ") + " and " + quoted[last]
	}
	return strings.Join(quoted, "")
}
