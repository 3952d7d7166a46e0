// Package resultview shows a report: its verdict, its messages and its views.
package resultview

import (
	"cmp"
	"fmt"
	"slices"

	"benchdesk/project/report"
	"benchdesk/ui/internal/look"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// View is the centre of the window while an analysis is selected.
type View struct {
	Content fyne.CanvasObject
	Page    *Page

	host   Host
	report *report.Report
	// wanted is the ID of the view that the user last chose. It carries over to other analyses that have it.
	wanted          string
	groups          []string
	allMessages     bool
	running, moving bool
	trials          map[*report.Fix]*trial

	head, titles, frame, pages *fyne.Container
	tabs                       *container.AppTabs
}

// New returns an empty view.
func New(window fyne.Window, host Host) *View {
	v := &View{host: host, head: look.Tight(), titles: container.NewHBox(), tabs: container.NewAppTabs()}
	v.Page = NewPage(window, host, v.titles)
	v.tabs.OnSelected = func(tab *container.TabItem) {
		if !v.moving {
			v.Open(v.viewsOf(tab.Text)[0].ID)
		}
	}
	detach := look.Flat("", theme.ViewFullScreenIcon(), v.Detach)
	top := look.Border(nil, nil, nil, container.NewVBox(container.NewHBox(v.Page.Toggle, detach)), v.tabs)
	v.pages = look.Border(top, nil, nil, nil, v.Page.Content)
	v.frame = look.Border(v.head, nil, nil, nil, v.pages)
	v.Content = container.NewPadded(v.frame)
	return v
}

// Show displays a report, in the view that was open before if it has one of that ID.
func (v *View) Show(r *report.Report) {
	if running := v.host.Running(r.Name); r != v.report || running != v.running {
		v.allMessages = v.allMessages && v.report.Name == r.Name
		v.report, v.running = r, running
		v.dropTrials()
		v.fillHead()
		v.fillTabs()
	}
	v.showView()
}

// Report is the one on show, or nil.
func (v *View) Report() *report.Report { return v.report }

// Open goes to the view with this ID, now or as soon as a report has it.
func (v *View) Open(id string) {
	v.wanted = id
	if v.report != nil {
		v.showView()
	}
}

// Step goes to the next or the previous view, across the tabs, which the keyboard cannot otherwise reach.
func (v *View) Step(by int) {
	var all []*report.View
	for _, group := range v.groups {
		all = append(all, v.viewsOf(group)...)
	}
	if i := slices.Index(all, v.current()); i >= 0 {
		v.Open(all[(i+by+len(all))%len(all)].ID)
	}
}

// Detach opens the present view in a window of its own.
func (v *View) Detach() {
	if view := v.current(); view != nil {
		v.host.Detach(v.report.Name, view.ID)
	}
}

func (v *View) current() *report.View {
	if v.report == nil || len(v.report.Views) == 0 {
		return nil
	}
	return cmp.Or(v.report.View(v.wanted), v.report.Views[0])
}

func (v *View) viewsOf(group string) []*report.View {
	return slices.DeleteFunc(slices.Clone(v.report.Views), func(view *report.View) bool { return view.Group != group })
}

func (v *View) fillTabs() {
	var groups []string
	for _, view := range v.report.Views {
		if !slices.Contains(groups, view.Group) {
			groups = append(groups, view.Group)
		}
	}
	if groups == nil || slices.Equal(groups, v.groups) {
		return
	}
	var items []*container.TabItem
	for _, group := range groups {
		items = append(items, container.NewTabItem(group, container.NewStack()))
	}
	v.groups, v.moving = groups, true
	v.tabs.SetItems(items)
	v.moving = false
}

func (v *View) showView() {
	current := v.current()
	look.Reveal(v.pages, current != nil)
	if current != nil && current != v.Page.view {
		v.moving = true
		v.tabs.SelectIndex(slices.Index(v.groups, current.Group))
		v.moving, v.titles.Objects = false, nil
		for _, view := range v.viewsOf(current.Group) {
			button := look.Flat(view.Title, nil, func() { v.Open(view.ID) })
			if view == current {
				button.Importance = widget.MediumImportance
			}
			v.titles.Objects = append(v.titles.Objects, button)
		}
		v.titles.Resize(v.titles.MinSize())
		v.titles.Refresh()
	}
	v.Page.Show(v.report.Name, current)
	look.Relayout(v.frame)
}

// fillHead shows the verdict and the gravest messages. The rest are a click away, to leave the chart its room.
func (v *View) fillHead() {
	const mostAtAll = 8
	r := v.report
	verdict := look.Bold(r.Verdict)
	verdict.Wrapping = fyne.TextWrapWord
	messages := slices.Clone(r.Messages)
	slices.SortStableFunc(messages, gravestFirst)
	mostShown := 1
	if len(messages) > 1 && messages[1].Level > report.Note {
		mostShown = 2
	}
	var actions []fyne.CanvasObject
	switch {
	case r.Waiting && v.running:
		verdict.Text = "This analysis is running. You can work on others meanwhile."
	case r.Waiting:
		actions = append(actions, look.Primary("Run", theme.MediaPlayIcon(), func() { v.host.Run(r.Name) }))
	case r.Worst().Next != "":
		verdict.Text = r.Worst().Next
	case len(messages) > mostShown:
		label := "Fewer"
		if !v.allMessages {
			label, messages = fmt.Sprintf("%d more", len(messages)-mostShown), messages[:mostShown]
		}
		actions = append(actions, look.Flat(label, theme.InfoIcon(), func() {
			v.allMessages = !v.allMessages
			v.fillHead()
			look.Relayout(v.frame)
		}))
	}
	list := look.Tight()
	for _, m := range messages {
		list.Objects = append(list.Objects, v.messageLine(m))
	}
	v.head.Objects = []fyne.CanvasObject{line(look.StatusIcon(r), verdict, actions...), list}
	if len(messages) > mostAtAll {
		v.head.Objects[1] = look.Sized(0, 220, container.NewVScroll(list))
	}
}

// line sets an icon before some text and buttons after it, both at its top.
func line(icon fyne.Resource, text fyne.CanvasObject, actions ...fyne.CanvasObject) fyne.CanvasObject {
	mark := container.NewVBox(look.Sized(20, 30, container.NewCenter(widget.NewIcon(icon))))
	return look.Border(nil, nil, mark, container.NewVBox(container.NewHBox(actions...)), text)
}
