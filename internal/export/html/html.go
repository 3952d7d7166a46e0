// Package html writes reports as one self-contained page, to read in a browser or to print.
package html

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"time"

	"benchdesk/charts"
	"benchdesk/internal/export"
	"benchdesk/internal/kinds"
	"benchdesk/internal/parallel"
	"benchdesk/internal/version"
	"benchdesk/project/report"
)

// Options are those of every export. export.For makes them from a project.
type Options = export.Options

var (
	//go:embed report.html
	markup string
	//go:embed report.css
	styles string

	pageTemplate = template.Must(template.New("report").Parse(markup))
)

// mostSections is the most analyses that get a section each. More are only listed.
const mostSections = 1000

// The shares of the progress at which the views are built, and at which their charts are drawn.
const viewsDone, chartsDone = 0.5, 0.95

type document struct {
	Title, Note, Version, Written string
	Styles                        template.CSS
	Omission                      string
	Analyses                      []analysis
	// Sections is false if the analyses are only listed.
	Sections bool
}

type analysis struct {
	ID, Name, Kind, Status, Finding, Verdict, Source string
	// Class is the status as the style sheet knows it.
	Class    report.Status
	Messages []message
	Groups   []group
}

type message struct {
	Level, Text string
	// Link is the ID of the view that shows the matter, if the page has it.
	Link string
}

type group struct {
	ID, Title string
	Views     []*view
}

type view struct {
	ID, Title, Help, Failure string
	Notes                    []string
	Chart                    template.HTML
	Tables                   []table
}

// Write writes the page. Nothing reaches w until the whole of it is ready.
func Write(ctx context.Context, w io.Writer, reports []*report.Report, o Options) error {
	d, err := newDocument(ctx, reports, o)
	if err == nil {
		err = d.write(w)
	}
	if err != nil {
		return fmt.Errorf("the report was not written: %w", err)
	}
	o.Steps(1, 1, 1)()
	return nil
}

// write makes the body first, because the head holds the glyphs that the body uses.
func (d document) write(w io.Writer) error {
	var head, body bytes.Buffer
	if err := pageTemplate.ExecuteTemplate(&body, "body", d); err != nil {
		return err
	}
	faces, err := fontFaces(body.Bytes())
	if err != nil {
		return err
	}
	d.Styles = template.CSS(styles + faces)
	if err := pageTemplate.ExecuteTemplate(&head, "head", d); err != nil {
		return err
	}
	_, err = io.Copy(w, io.MultiReader(&head, &body))
	return err
}

func newDocument(ctx context.Context, reports []*report.Report, o Options) (document, error) {
	d := document{
		Title:    o.Heading(),
		Note:     o.Note,
		Version:  version.Number,
		Written:  time.Now().Format("2 January 2006, 15:04 MST"),
		Sections: len(reports) <= mostSections, Omission: omission(reports),
		Analyses: make([]analysis, len(reports)),
	}
	brief := len(reports) > export.MostDetailed
	pages, err := o.Pages(ctx, reports, viewsDone, func(r *report.Report, v *report.View) bool {
		return d.Sections && (!brief || v == r.Views[0]) && (!v.Costly || len(reports) <= export.MostCostly)
	})
	if err != nil {
		return d, err
	}
	var views []*view
	for i, r := range reports {
		a := &d.Analyses[i]
		*a = newAnalysis(fmt.Sprintf("a%d", i+1), r, pages[i], o)
		for j, p := range pages[i] {
			v := &view{ID: a.viewID(j), Title: p.Title, Help: p.Help, Notes: p.Notes}
			views = append(views, a.addView(p.Group, v))
		}
		if d.Sections {
			a.addRecord(r, brief, o.DecimalComma)
		}
	}
	all := slices.Concat(pages...)
	step := o.Steps(len(all), viewsDone, chartsDone)
	return d, parallel.For(ctx, len(all), func(i int) error {
		views[i].fill(all[i], brief, o.DecimalComma)
		step()
		return nil
	})
}

// omission says what the page leaves out, if anything.
func omission(reports []*report.Report) string {
	const advice = " Choose fewer analyses to have everything."
	hasCostly := func(r *report.Report) bool {
		return slices.ContainsFunc(r.Views, func(v *report.View) bool { return v.Costly })
	}
	switch count := len(reports); {
	case count > mostSections:
		return fmt.Sprintf("With more than %d analyses, this report only lists them. "+
			"The workbook has their results.", mostSections)
	case count > export.MostDetailed:
		return fmt.Sprintf("With more than %d analyses, each has only its main chart, estimates and specification.",
			export.MostDetailed) + advice
	case count > export.MostCostly && slices.ContainsFunc(reports, hasCostly):
		return fmt.Sprintf("With more than %d analyses, the views that estimate a model again are left out.",
			export.MostCostly) + advice
	}
	return ""
}

func newAnalysis(id string, r *report.Report, pages []export.Page, o Options) analysis {
	a := analysis{
		ID: id, Name: r.Name, Kind: export.Kind(r), Status: export.Status(r), Class: r.Status(),
		Finding: export.Finding(r), Verdict: export.Verdict(r), Source: o.Source(r),
	}
	if r.Waiting {
		a.Class = report.Warned
	}
	for _, m := range r.Messages {
		line := message{Level: export.Level(m), Text: m.Commented()}
		if j := slices.IndexFunc(pages, func(p export.Page) bool { return p.ID == m.View }); j >= 0 {
			line.Link = a.viewID(j)
		}
		a.Messages = append(a.Messages, line)
	}
	return a
}

func (a *analysis) viewID(index int) string { return fmt.Sprintf("%s-v%d", a.ID, index+1) }

func (a *analysis) addView(groupTitle string, v *view) *view {
	i := slices.IndexFunc(a.Groups, func(g group) bool { return g.Title == groupTitle })
	if i < 0 {
		i = len(a.Groups)
		a.Groups = append(a.Groups, group{ID: fmt.Sprintf("%s-g%d", a.ID, i+1), Title: groupTitle})
	}
	if v.Title == groupTitle && len(a.Groups[i].Views) == 0 {
		v.Title = ""
	}
	a.Groups[i].Views = append(a.Groups[i].Views, v)
	return v
}

// latestResults is the end of the main results, which is printed even though the long tables are not.
func latestResults(r *report.Report) []report.Table {
	const periods = 12
	if kinds.IsTable(r.Kind) {
		return nil
	}
	published := slices.DeleteFunc(slices.Clone(r.Series), func(s report.Series) bool { return !s.Publish })
	tables := report.SeriesTables(published...)
	for i, t := range tables {
		first := max(0, t.Rows()-periods)
		t.Columns[0].Text = t.Columns[0].Text[first:]
		for j := 1; j < len(t.Columns); j++ {
			t.Columns[j].Numbers = t.Columns[j].Numbers[first:]
		}
		tables[i].Title = ""
	}
	return tables
}

// addRecord ends a section with its latest figures and with what is needed to repeat the analysis.
// A brief section also gets the estimates, for which it has no views.
func (a *analysis) addRecord(r *report.Report, brief, decimalComma bool) {
	if latest := newTables(latestResults(r), false, decimalComma); latest != nil {
		a.addView("Latest figures", &view{ID: a.ID + "-latest", Tables: latest})
	}
	var tables []report.Table
	if brief {
		tables = append(tables,
			report.EstimateTable("Parameters", r.Parameters),
			report.EstimateTable("Coefficients", r.Coefficients))
	}
	if r.Specification != nil {
		tables = append(tables, r.Specification())
	}
	names, frequencies, spans := report.Texts("Series"), report.Texts("Frequency"), report.Texts("Span")
	for _, input := range r.Inputs {
		names.Text, frequencies.Text = append(names.Text, input.Label), append(frequencies.Text, input.Freq().String())
		spans.Text = append(spans.Text, input.Trim().Span().String())
	}
	tables = append(tables, report.Table{Title: "Inputs", Columns: []report.Column{names, frequencies, spans}})
	if shown := newTables(tables, false, decimalComma); shown != nil {
		a.addView("Specification and inputs", &view{ID: a.ID + "-record", Tables: shown})
	}
}

func (v *view) fill(p export.Page, brief, decimalComma bool) {
	err := p.Err
	if p.Chart != nil {
		var picture bytes.Buffer
		format := charts.Options{Format: charts.SVG, DecimalComma: decimalComma}
		err = charts.Write(&picture, p.Chart, p.Style, format)
		if err == nil {
			v.Chart = template.HTML(chartFonts.ReplaceAll(picture.Bytes(), nil))
		}
	}
	if err != nil {
		v.Failure = "This view could not be drawn: " + err.Error()
	}
	if !brief || p.Chart == nil {
		v.Tables = newTables(p.Tables, v.Chart != "", decimalComma)
	}
	if len(v.Tables) > 0 && v.Tables[0].Title == p.Title {
		v.Tables[0].Title = ""
	}
}
