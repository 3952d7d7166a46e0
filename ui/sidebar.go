package ui

import (
	"fmt"
	"slices"

	"benchdesk/project"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

type itemKind int

const (
	noItem itemKind = iota
	headingItem
	reviewItem
	analysisItem
	seriesItem
)

// item is a line of the sidebar.
type item struct {
	kind itemKind
	name string
}

var reviewLine = item{reviewItem, "Review all"}

// choose selects an item.
func (w *window) choose(it item) {
	if it != w.selected {
		w.selected = it
		if w.hasReport(it) && w.results.late && w.results.current[it] == nil {
			w.recompute() // It need not wait for all the others.
		}
		w.show()
	}
}

// keepSelection moves to the first item if the selected one is gone.
func (w *window) keepSelection() {
	p := w.project()
	switch it := w.selected; {
	case it.kind == analysisItem && p.FindAnalysis(it.name) != nil:
	case it.kind == seriesItem && p.FindSeries(it.name) != nil:
	case it.kind == reviewItem && w.reported() != nil:
	case len(p.Analyses) > 0 && (it.kind != seriesItem || len(p.Series) == 0):
		w.selected = item{analysisItem, p.Analyses[0].Name}
	case len(p.Series) > 0:
		w.selected = item{seriesItem, p.Series[0].Name}
	default:
		w.selected = item{}
	}
}

// sidebar lists the analyses and the series.
type sidebar struct {
	w       *window
	content fyne.CanvasObject
	search  *prompt.Entry
	list    *prompt.List
	lines   []sidebarLine
	// listed is the project that the lines were made from, and marked the item that the list highlights.
	listed  *project.Project
	marked  item
	marking bool
	// described is whether any series has a description, which makes all rows taller.
	described bool
}

const formulaDetail = "formula"

type sidebarLine struct {
	item
	description, detail string
}

func newSidebar(w *window) *sidebar {
	s := &sidebar{w: w}
	s.search = prompt.NewEntry(func() { s.search.SetText("") })
	s.search.PlaceHolder = "Search"
	s.search.OnChanged = func(string) {
		s.listed = nil
		s.update()
	}
	s.list = prompt.NewList(func() int { return len(s.lines) }, func() fyne.CanvasObject { return newSidebarRow(s) },
		func(i int, row fyne.CanvasObject) { row.(*sidebarRow).fill(s.lines[i]) })
	s.list.HideSeparators = true
	s.list.OnSelected = func(i int) {
		if !s.marking {
			s.click(s.lines[i].item)
		}
	}
	s.content = look.Border(container.NewPadded(s.search), nil, nil, nil, s.list)
	return s
}

func (s *sidebar) click(it item) {
	if it.kind != headingItem {
		s.w.command(func() { s.w.choose(it) })()
	}
	s.marked = item{}
	s.update()
}

func (s *sidebar) update() {
	if p := s.w.project(); p != s.listed {
		before := s.lines
		s.fill(p)
		if !slices.Equal(before, s.lines) {
			s.marked = item{}
		}
	}
	if s.marked != s.w.selected {
		s.marked, s.marking = s.w.selected, true
		s.list.UnselectAll()
		if i := slices.IndexFunc(s.lines, func(line sidebarLine) bool { return line.item == s.marked }); i >= 0 {
			s.list.Select(i)
		}
		s.marking = false
	}
	s.list.Refresh()
}

func (s *sidebar) fill(p *project.Project) {
	s.listed, s.lines = p, nil
	s.described = slices.ContainsFunc(p.Series, func(one project.Series) bool { return one.Description != "" })
	addDescribed := func(it item, description, detail string) {
		text := picker.Described(it.name, description)
		if it.kind == headingItem || s.search.Text == "" || picker.Matches(text, s.search.Text) {
			s.lines = append(s.lines, sidebarLine{it, description, detail})
		}
	}
	add := func(it item, detail string) { addDescribed(it, "", detail) }
	if len(p.Analyses) > 0 {
		add(item{headingItem, "Analyses"}, fmt.Sprint(len(p.Analyses)))
	}
	if len(s.w.reported()) > 1 || len(p.Releases) > 0 {
		add(reviewLine, "")
	}
	for _, a := range p.Analyses {
		add(item{analysisItem, a.Name}, "")
	}
	add(item{headingItem, "Series"}, fmt.Sprint(len(p.Series)))
	for _, one := range p.Series {
		detail := one.Freq().String()
		if one.Formula != nil {
			detail = formulaDetail
		}
		addDescribed(item{seriesItem, one.Name}, one.Description, detail)
	}
}

// step selects the next or the previous item.
func (s *sidebar) step(by int) {
	i := slices.IndexFunc(s.lines, func(line sidebarLine) bool { return line.item == s.w.selected })
	for i += by; i >= 0 && i < len(s.lines); i += by {
		if s.lines[i].kind != headingItem {
			s.click(s.lines[i].item)
			return
		}
	}
}

// sidebarRow is a line of the list, with a menu on the right button.
type sidebarRow struct {
	widget.BaseWidget
	sidebar                   *sidebar
	item                      item
	icon                      *widget.Icon
	name, description, detail *widget.Label
	// aside holds the detail.
	aside *fyne.Container
	box   *fyne.Container
}

func newSidebarRow(s *sidebar) *sidebarRow {
	r := &sidebarRow{sidebar: s, icon: widget.NewIcon(nil), name: widget.NewLabel(""), detail: look.Caption("")}
	r.name.Truncation, r.detail.Wrapping = fyne.TextTruncateEllipsis, fyne.TextWrapOff
	r.description, r.aside = look.Description(), container.NewCenter(r.detail)
	r.description.Hidden = !s.described
	lines := look.Over(container.NewBorder(nil, nil, nil, r.aside, r.name), r.description)
	r.box = container.NewBorder(nil, nil, container.NewPadded(r.icon), nil, lines)
	r.ExtendBaseWidget(r)
	return r
}

func (r *sidebarRow) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(r.box) }

func (r *sidebarRow) fill(line sidebarLine) {
	var icon fyne.Resource
	switch {
	case line.kind == analysisItem, line.detail == formulaDetail:
		icon = look.StatusIcon(r.sidebar.w.results.shown(line.item))
	case line.kind == reviewItem:
		icon = theme.ListIcon()
	}
	if old := r.icon.Resource; (icon == nil) != (old == nil) || icon != nil && icon.Name() != old.Name() {
		r.icon.SetResource(icon)
	}
	if r.item == line.item && r.description.Text == line.description && r.detail.Text == line.detail {
		return
	}
	r.item, r.name.TextStyle.Bold = line.item, line.kind == headingItem
	look.Reveal(r.box.Objects[1], icon != nil)
	look.Reveal(r.aside, line.detail != "")
	look.Reveal(r.description, line.description != "")
	r.description.SetText(line.description)
	r.name.SetText(line.name)
	r.detail.SetText(line.detail)
	look.Relayout(r.box)
}

func (r *sidebarRow) Tapped(*fyne.PointEvent) { r.sidebar.click(r.item) }

func (r *sidebarRow) TappedSecondary(event *fyne.PointEvent) {
	w, it := r.sidebar.w, r.item
	r.sidebar.click(it)
	if w.selected == it && it.kind != reviewItem {
		widget.ShowPopUpMenuAtPosition(fyne.NewMenu("", w.menus.onItem...), w.Canvas(), event.AbsolutePosition)
	}
}
