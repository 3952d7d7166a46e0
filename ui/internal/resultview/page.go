package resultview

import (
	"context"
	"time"

	"benchdesk/project/analysis"
	"benchdesk/project/report"
	"benchdesk/ui/internal/chartview"
	"benchdesk/ui/internal/grid"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Patience is how long an old result may stay in full view while a new one is worked out.
// Most are ready sooner, and fading each would make the window flicker.
const Patience = 120 * time.Millisecond

// Host is the window's side of a result.
type Host struct {
	// Fix changes the specification of the named analysis.
	Fix      func(analysis string, fix report.Fix)
	Style    func(analysis, viewID string) report.Style
	SetStyle func(analysis, viewID string, style report.Style)
	// Trial returns the work of trying a message's remedies, which may be done on any goroutine.
	Trial func(r *report.Report, m report.Message) func(context.Context) []analysis.Remedy
	// Accept asks for the comment on a warning.
	Accept func(m report.Message)
	// Run starts a long computation, and Running says whether it has been started.
	Run     func(analysis string)
	Running func(analysis string) bool
	// Detach opens a view in a window of its own.
	Detach func(analysis, viewID string)
	// Shown is called when a view has been built and is on show.
	Shown func()
	// Inline builds views on the calling goroutine, for tests.
	Inline bool
}

// Page shows one view: its chart or its tables, its findings and its help.
type Page struct {
	Content fyne.CanvasObject
	// Toggle switches between the chart and its table. The owner places it.
	Toggle *widget.Button
	Chart  *chartview.View

	host     Host
	analysis string
	view     *report.View
	content  report.Content
	asTable  bool
	// cancel is set while the content is being built.
	cancel context.CancelFunc

	tables, findings, frame *fyne.Container
	help                    *widget.Label
	veil, tools             fyne.CanvasObject
}

// NewPage returns an empty page, whose dialogs open in the window. The heading stands before the chart's tools.
func NewPage(window fyne.Window, host Host, heading fyne.CanvasObject) *Page {
	p := &Page{
		host: host, Chart: chartview.New(window), tables: container.NewStack(), findings: look.Tight(),
		help: look.Caption(""), veil: look.NewVeil("Working…"),
	}
	p.Chart.Inline = host.Inline
	p.Chart.OnStyle = func(style report.Style) { host.SetStyle(p.analysis, p.view.ID, style) }
	p.Chart.OnPick = func(fix report.Fix) { host.Fix(p.analysis, fix) }
	p.Toggle = look.Flat("", nil, func() {
		p.asTable = !p.asTable
		p.arrange()
	})
	p.tools = p.Chart.TakeTools()
	needed := func() (float32, float32) { return heading.MinSize().Width, p.Chart.ToolsWidth() }
	top := container.New(&bar{needed: needed}, container.NewHScroll(heading), widget.NewSeparator(), p.tools)
	body := look.Border(nil, look.Tight(p.findings, p.help), nil, nil, container.NewStack(p.Chart, p.tables))
	p.frame = look.Border(top, nil, nil, nil, container.NewStack(body, p.veil))
	p.Content = p.frame
	return p
}

// Show displays a view, or nothing if it is nil. Costly views are built in the background, and
// abandoned when the user moves on.
func (p *Page) Show(analysis string, view *report.View) {
	if view == p.view && view != nil {
		if p.cancel == nil {
			p.showChart()
		}
		return
	}
	if p.cancel != nil {
		p.cancel()
	}
	p.analysis, p.view, p.cancel = analysis, view, nil
	if view == nil {
		p.present(report.Content{}, nil)
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	p.cancel = cancel
	if p.host.Inline {
		p.present(view.Content(ctx))
		return
	}
	unlessDone := func(do func()) {
		fyne.Do(func() {
			if ctx.Err() == nil {
				do()
			}
		})
	}
	time.AfterFunc(Patience, func() { unlessDone(p.fade) })
	go func() {
		content, err := view.Content(ctx)
		unlessDone(func() { p.present(content, err) })
	}()
}

func (p *Page) fade() {
	p.veil.Show()
	p.tools.Hide()
	p.host.Shown()
}

// HasChart reports whether the chart in hand is that of the view, and not of the one before it.
func (p *Page) HasChart() bool { return p.cancel == nil && p.Chart.HasChart() }

func (p *Page) present(content report.Content, err error) {
	if p.cancel != nil {
		p.cancel()
	}
	p.content, p.cancel, p.findings.Objects, p.tables.Objects = content, nil, nil, nil
	if err != nil {
		content.Notes = []string{prompt.Sentence(err)}
	}
	for _, note := range content.Notes {
		p.findings.Objects = append(p.findings.Objects, prompt.Paragraph(note))
	}
	if content.Fixes != nil {
		p.findings.Objects = append(p.findings.Objects, container.NewPadded(p.fixButtons()))
	}
	p.help.Text = ""
	if p.view != nil {
		p.help.Text = p.view.Help
	}
	p.help.Refresh()
	p.veil.Hide()
	p.showChart()
	p.arrange()
	p.host.Shown()
}

func (p *Page) showChart() {
	var style report.Style
	if p.view != nil {
		style = p.host.Style(p.analysis, p.view.ID)
		p.Chart.SetName(p.analysis, p.view.ID)
	}
	p.Chart.SetDecimalComma(look.DecimalComma())
	p.Chart.SetChart(p.content.Chart, style)
}

// Redraw follows a change of the decimal mark.
func (p *Page) Redraw() {
	p.tables.Objects = nil
	p.showChart()
	p.arrange()
}

func (p *Page) fixButtons() fyne.CanvasObject {
	const mostButtons = 2
	analysis, row := p.analysis, container.NewHBox()
	var items []*fyne.MenuItem
	for _, fix := range p.content.Fixes {
		items = append(items, fyne.NewMenuItem(fix.Label, func() { p.host.Fix(analysis, fix) }))
	}
	for _, item := range items[:min(len(items), mostButtons)] {
		row.Add(widget.NewButton(item.Label, item.Action))
	}
	if len(items) > mostButtons {
		others := func() []*fyne.MenuItem { return items[mostButtons:] }
		row.Add(look.MenuButton("Others", theme.MenuDropDownIcon(), others))
	}
	return container.NewHScroll(row)
}

func (p *Page) arrange() {
	hasChart := p.content.Chart != nil
	chartShown := hasChart && !p.asTable
	if !chartShown && p.tables.Objects == nil && p.content.Tables != nil {
		p.tables.Objects = []fyne.CanvasObject{tableStack(p.content.Tables, p.view.Title, look.DecimalComma())}
	}
	p.Toggle.Text, p.Toggle.Icon = "Chart", theme.FileImageIcon()
	if chartShown {
		p.Toggle.Text, p.Toggle.Icon = "Table", theme.GridIcon()
	}
	p.Toggle.Refresh()
	look.Reveal(p.Toggle, hasChart)
	look.Reveal(p.Chart, chartShown)
	look.Reveal(p.tools, chartShown && p.cancel == nil)
	look.Reveal(p.tables, !chartShown)
	look.Relayout(p.frame)
	p.tables.Refresh()
}

// tableStack gives one table the whole page, and sets several under each other with their titles.
func tableStack(tables []report.Table, viewTitle string, decimalComma bool) fyne.CanvasObject {
	const mostRows = 14
	if len(tables) == 1 && tables[0].ForPublication() {
		return publishedTable(tables[0], decimalComma)
	}
	if len(tables) == 1 {
		title := look.Bold(tables[0].Title)
		title.Truncation = fyne.TextTruncateEllipsis
		title.Hidden = tables[0].Title == "" || tables[0].Title == viewTitle
		return look.Border(title, nil, nil, nil, grid.New(tables[0], decimalComma))
	}
	stack := container.NewVBox()
	for _, table := range tables {
		stack.Objects = append(stack.Objects, look.Bold(table.Title), grid.New(table, decimalComma).FitRows(mostRows))
	}
	return container.NewVScroll(look.Border(nil, nil, nil, look.Sized(12, 0, container.NewStack()), stack))
}
