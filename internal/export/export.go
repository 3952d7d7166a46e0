// Package export holds what the workbook and the HTML report share: their options, the choice of
// views to include, and the words for an analysis's kind and status.
package export

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"sync"

	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds"
	"benchdesk/internal/parallel"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/project/report"
)

const (
	// MostCostly is the largest number of analyses for which the views that re-estimate the model are included.
	MostCostly = 5
	// MostDetailed is the largest number of analyses for which all the other views are.
	MostDetailed = 25
)

// Options is what an export needs besides the reports. The zero value will do.
type Options struct {
	// Title names the project, and Note says what it is.
	Title, Note string
	// Styles holds the user's changes to charts, by analysis and then by view ID.
	Styles map[string]map[string]report.Style
	// SeriesNotes and AnalysisNotes give, by name, the publisher of the data, or say what is simulated or assumed.
	SeriesNotes, AnalysisNotes map[string]string
	// DecimalComma applies to the HTML report. A workbook follows the settings of its reader.
	DecimalComma bool
	// Progress, if set, is told what fraction is done. It is called from any goroutine, one at a time.
	Progress func(fraction float64)
}

// For returns the options that a project implies. Its title is the first line of its note, or else name.
func For(p *project.Project, name string) Options {
	const longestTitle = 80
	o := Options{
		Title: name, Note: p.Note, Styles: map[string]map[string]report.Style{},
		SeriesNotes: map[string]string{}, AnalysisNotes: map[string]string{},
	}
	if title, rest, _ := strings.Cut(p.Note, "\n"); title != "" && len(title) <= longestTitle {
		o.Title, o.Note = title, rest
	}
	for _, s := range p.Series {
		o.SeriesNotes[s.Name] = s.Note
	}
	for _, a := range p.Analyses {
		o.Styles[a.Name], o.AnalysisNotes[a.Name] = a.Charts, a.Note
	}
	for _, s := range p.Series {
		if s.Formula == nil {
			continue
		}
		// An analysis may have the same name, but it has no view of a formula's values.
		styles := map[string]report.Style{report.FormulaResult: option.Or(s.Chart, report.Style{})}
		maps.Copy(styles, s.Charts)
		maps.Copy(styles, o.Styles[s.Name])
		o.Styles[s.Name] = styles
	}
	return o
}

// Heading is the title, or a general one if there is none.
func (o Options) Heading() string {
	if o.Title == "" {
		return "Benchdesk results"
	}
	return o.Title
}

// Source joins the notes on the inputs of an analysis and on the analysis itself, each once.
func (o Options) Source(r *report.Report) string {
	var notes []string
	for _, input := range r.Inputs {
		notes = append(notes, o.SeriesNotes[input.Key])
	}
	if r.Kind == report.FormulaKind {
		return cmp.Or(o.SeriesNotes[r.Name], report.JoinNotes(notes...))
	}
	return report.JoinNotes(append(notes, o.AnalysisNotes[r.Name])...)
}

// Steps returns a function to call after each of count steps, which take the progress from one
// fraction to another. It is safe for concurrent use.
func (o Options) Steps(count int, from, to float64) func() {
	var mutex sync.Mutex
	done := 0
	return func() {
		if o.Progress == nil {
			return
		}
		mutex.Lock()
		defer mutex.Unlock()
		done++
		o.Progress(from + (to-from)*float64(done)/float64(count))
	}
}

// Page is a view with its content, or with the error that it met.
type Page struct {
	*report.View
	report.Content
	Style report.Style
	Err   error
}

// Pages builds the wanted views of each report on every core, and takes the progress from 0 to share.
// A view that fails says so in its page: the only error is that of a cancelled context.
func (o Options) Pages(ctx context.Context, reports []*report.Report, share float64, wanted func(*report.Report, *report.View) bool) ([][]Page, error) {
	pages := make([][]Page, len(reports))
	for i, r := range reports {
		for _, view := range r.Views {
			if wanted(r, view) {
				pages[i] = append(pages[i], Page{View: view, Style: o.Styles[r.Name][view.ID]})
			}
		}
	}
	var all []*Page
	for _, list := range pages {
		for i := range list {
			all = append(all, &list[i])
		}
	}
	step := o.Steps(len(all), 0, share)
	return pages, parallel.For(ctx, len(all), func(i int) error {
		all[i].Content, all[i].Err = all[i].View.Content(ctx)
		step()
		return nil
	})
}

// Kind is the name that the menu gives to the report's kind.
func Kind(r *report.Report) string {
	if k, err := kinds.Find(r.Kind); err == nil {
		return k.Label
	}
	return r.Kind
}

// Accepted is the Status of a report whose warnings have all been accepted.
const Accepted = "Accepted"

// Status is the report's state in a word or two.
func Status(r *report.Report) string {
	switch {
	case r.Waiting:
		return "Not run"
	case r.Status() == report.OK && slices.ContainsFunc(r.Messages, isAccepted):
		return Accepted
	case r.Status() == report.OK:
		return "Fine"
	case r.Status() == report.Warned:
		return "Warning"
	}
	return "Failed"
}

func isAccepted(m report.Message) bool { return m.Accepted != "" }

// Level names the gravity of a message.
func Level(m report.Message) string {
	if isAccepted(m) {
		return "Accepted warning"
	}
	return [...]string{report.Note: "Note", report.Warning: "Warning", report.Failure: "Failure"}[m.Level]
}

// Finding is the one thing to know about an analysis: its gravest message, else an accepted warning,
// else its verdict.
func Finding(r *report.Report) string {
	if worst := r.Worst(); worst.Text != "" {
		return worst.Commented()
	}
	if i := slices.IndexFunc(r.Messages, isAccepted); i >= 0 {
		return "Accepted: " + words.Sentence(r.Messages[i].Accepted) + " " + r.Messages[i].Text
	}
	return Verdict(r)
}

// Verdict is the report's, except that a file has no Run button to speak of.
func Verdict(r *report.Report) string {
	if r.Waiting {
		return "There is no result: this long computation has not been run with the present data and options."
	}
	return r.Verdict
}
