// Package manual shows the embedded manual in a window.
package manual

import (
	"fmt"
	"net/url"
	"regexp"
	"strings"

	"benchdesk/docs"
	"benchdesk/internal/anchor"
	"benchdesk/project/report"
	"benchdesk/ui/internal/grid"
	"benchdesk/ui/internal/look"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"
)

var (
	// link is a Markdown link: its text, then its target.
	link = regexp.MustCompile(`\[([^\]]+)\]\(([^)#]*)[^)]*\)`)
	// outsideLink is a link that leaves the manual's folder: its text, then the path from the folder above.
	outsideLink = regexp.MustCompile(`\[([^\]]+)\]\(\.\./([^)#]*)[^)]*\)`)
)

// spellOutsideLinks turns links to the reference and the evidence, which are not under Help,
// into words that name the file.
func spellOutsideLinks(markdown string) string {
	return outsideLink.ReplaceAllString(markdown, "$1 (in the file $2)")
}

type page struct{ title, file string }

func pages() (list []page) {
	contents, _ := docs.Pages.ReadFile("README.md") // It is embedded.
	for _, match := range link.FindAllStringSubmatch(string(contents), -1) {
		list = append(list, page{match[1], match[2]})
	}
	return list
}

type viewer struct {
	window fyne.Window
	pages  []page
	list   *widget.List
	scroll *container.Scroll
	// headings are those of the page on show, by their anchors.
	headings map[string]fyne.CanvasObject
}

// shown is the manual that is open, or nil.
var shown *viewer

// Show opens the manual at the page of this file name, or else at the first.
func Show(app fyne.App, file string) {
	if shown == nil {
		shown = newViewer(app)
		shown.window.SetOnClosed(func() { shown = nil })
	}
	shown.window.Show()
	shown.window.RequestFocus()
	shown.open(file)
}

func newViewer(app fyne.App) *viewer {
	v := &viewer{pages: pages(), scroll: container.NewVScroll(container.NewStack())}
	v.list = widget.NewList(func() int { return len(v.pages) },
		func() fyne.CanvasObject { return widget.NewLabel("") },
		func(i int, row fyne.CanvasObject) { row.(*widget.Label).SetText(v.pages[i].title) })
	v.list.HideSeparators = true
	v.list.OnSelected = func(i int) {
		text, _ := docs.Pages.ReadFile(v.pages[i].file) // A test checks the links.
		v.scroll.Content = container.New(layout.NewCustomPaddedLayout(8, 16, 16, 24), v.render(string(text)))
		v.scroll.ScrollToTop()
		v.scroll.Refresh()
		v.scroll.Refresh() // Wrapped text learns its height only once it has its width.
	}
	window := app.NewWindow("Benchdesk manual")
	window.SetContent(look.Border(nil, nil, look.Panel(look.Sized(220, 0, v.list)), nil, v.scroll))
	// The main window is known to fit the screen.
	room := app.Driver().AllWindows()[0].Canvas().Size().Max(fyne.NewSize(800, 480))
	window.Resize(fyne.NewSize(1040, 660).Min(room))
	window.CenterOnScreen()
	v.window = window
	return v
}

func (v *viewer) open(file string) {
	chosen := 0
	for i, p := range v.pages {
		if p.file == file {
			chosen = i
		}
	}
	v.list.Select(chosen)
}

// render leaves the prose to Fyne's Markdown, which has no tables, and sets the tables as grids.
func (v *viewer) render(text string) fyne.CanvasObject {
	blocks, fenced := container.NewVBox(), false
	v.headings = map[string]fyne.CanvasObject{}
	var lines []string
	flush := func() {
		switch {
		case len(lines) == 0:
		case strings.HasPrefix(lines[0], "|"):
			blocks.Add(container.NewPadded(grid.New(table(lines), false).FitRows(len(lines))))
		case strings.HasPrefix(lines[0], "#"):
			heading := v.prose(strings.Join(lines, "\n"))
			v.headings[anchor.Of(lines[0])] = heading
			blocks.Add(heading)
		default:
			blocks.Add(v.prose(strings.Join(lines, "\n")))
		}
		lines = nil
	}
	text = spellOutsideLinks(strings.ReplaceAll(text, "\r", ""))
	for line := range strings.SplitSeq(text, "\n") {
		if strings.HasPrefix(line, "```") {
			fenced = !fenced
		}
		if line == "" && !fenced {
			flush()
		} else if !strings.HasPrefix(line, "![") {
			lines = append(lines, line)
		}
	}
	flush()
	return blocks
}

func (v *viewer) prose(markdown string) fyne.CanvasObject {
	text := widget.NewRichTextFromMarkdown(markdown)
	text.Wrapping = fyne.TextWrapWord
	switch {
	case strings.HasPrefix(markdown, "#") || len(text.Segments) == 0:
		return text
	case strings.HasPrefix(markdown, "```") || strings.HasPrefix(markdown, "    "):
		return container.NewPadded(look.Panel(text))
	}
	list, ok := text.Segments[0].(*widget.ListSegment)
	if !ok {
		return v.paragraph(text.Segments)
	}
	items := look.Tight()
	for i, item := range list.Items {
		mark := "•"
		if list.Ordered {
			mark = fmt.Sprintf("%d.", list.StartNumber()+i)
		}
		items.Add(look.Border(nil, nil, widget.NewLabel(mark), nil, v.paragraph([]widget.RichTextSegment{item})))
	}
	return items
}

func (v *viewer) paragraph(segments []widget.RichTextSegment) fyne.CanvasObject {
	return newParagraph(flattened(segments), func(l *widget.HyperlinkSegment) {
		if l.URL != nil {
			v.follow(l.URL)
		}
	})
}

func (v *viewer) follow(target *url.URL) {
	if target.IsAbs() {
		_ = fyne.CurrentApp().OpenURL(target) // Without a browser there is nothing more to try.
		return
	}
	if target.Path != "" {
		v.open(target.Path)
	}
	if heading, ok := v.headings[target.Fragment]; ok {
		v.scroll.ScrollToOffset(fyne.NewPos(0, heading.Position().Y))
	}
}

func flattened(segments []widget.RichTextSegment) (flat []widget.RichTextSegment) {
	for _, segment := range segments {
		if block, ok := segment.(widget.RichTextBlock); ok {
			flat = append(flat, flattened(block.Segments())...)
		} else {
			flat = append(flat, segment)
		}
	}
	return flat
}

var markup = strings.NewReplacer("`", "", "**", "")

func table(lines []string) (t report.Table) {
	for row, line := range lines {
		plain := markup.Replace(link.ReplaceAllString(line, "$1"))
		cells := strings.Split(strings.Trim(strings.TrimSpace(plain), "|"), "|")
		cells = append(cells, make([]string, max(len(t.Columns)-len(cells), 0))...)
		for i, cell := range cells {
			cell = strings.TrimSpace(cell)
			if row == 0 {
				t.Columns = append(t.Columns, report.Texts(cell))
			} else if row > 1 && i < len(t.Columns) {
				t.Columns[i].Text = append(t.Columns[i].Text, cell)
			}
		}
	}
	return t
}
