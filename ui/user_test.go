package ui

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"benchdesk/assets"
	"benchdesk/project"
	"benchdesk/project/report"
	"benchdesk/ui/internal/filedialog"
	"benchdesk/ui/internal/importer"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"
)

// user works the window as a person does: by what is written on the screen.
type user struct {
	testing.TB
	w      *window
	dir    string
	clicks int
}

func newUser(t testing.TB) *user {
	importer.Inline = true
	u := &user{TB: t, dir: t.TempDir()}
	u.w = newWindow(test.NewTempApp(t), filepath.Join(u.dir, "recovery"), true)
	u.w.Show()
	filedialog.SetFolder(u.dir)
	t.Cleanup(func() { u.w.doc.Close() })
	return u
}

func (u *user) openExample(name string) {
	e, err := assets.FindExample(name)
	if err != nil {
		u.Fatal(err)
	}
	u.click(e.Title)
}

// visible lists what is on show, in the top dialog if there is one.
func (u *user) visible() (objects []fyne.CanvasObject) {
	var walk func(fyne.CanvasObject)
	walk = func(o fyne.CanvasObject) {
		if o == nil || !o.Visible() {
			return
		}
		var children []fyne.CanvasObject
		switch o := o.(type) {
		case *fyne.Container:
			children = o.Objects
		case fyne.Widget:
			children = test.WidgetRenderer(o).Objects()
		}
		objects = append(objects, o)
		for _, child := range children {
			walk(child)
		}
	}
	if top := u.w.Canvas().Overlays().Top(); top != nil {
		walk(top)
	} else {
		walk(u.w.Content())
	}
	return objects
}

func textOf(o fyne.CanvasObject) string {
	switch o := o.(type) {
	case *widget.RichText:
		return o.String()
	case *canvas.Text:
		return o.Text
	}
	return ""
}

func (u *user) reads(text string) bool {
	return slices.ContainsFunc(u.visible(), func(o fyne.CanvasObject) bool { return strings.Contains(textOf(o), text) })
}

func (u *user) sees(text string) {
	u.Helper()
	if !u.reads(text) {
		var shown []string
		for _, o := range u.visible() {
			if _, whole := o.(*widget.RichText); whole {
				shown = append(shown, textOf(o))
			}
		}
		u.Fatalf("the window does not say %q, but %q", text, shown)
	}
}

// click taps the middle of the last thing on show that bears this text.
func (u *user) click(text string) {
	u.Helper()
	for _, o := range slices.Backward(u.visible()) {
		if textOf(o) == text {
			u.clicks++
			test.TapCanvas(u.w.Canvas(),
				u.w.app.Driver().AbsolutePositionForObject(o).AddXY(o.Size().Width/2, o.Size().Height/2))
			return
		}
	}
	u.sees("[" + text + "]")
}

// menu chooses a command by its path, such as "File", "Export", "This chart…".
func (u *user) menu(path ...string) {
	u.Helper()
	menus := u.w.menus.main.Items
	items := menus[slices.IndexFunc(menus, func(m *fyne.Menu) bool { return m.Label == path[0] })].Items
	for _, label := range path[1:] {
		i := slices.IndexFunc(items, func(item *fyne.MenuItem) bool { return item.Label == label })
		if i < 0 || items[i].Disabled {
			u.Fatalf("the command %q cannot be chosen", path)
		}
		if items[i].ChildMenu == nil {
			items[i].Action()
			return
		}
		items = items[i].ChildMenu.Items
	}
}

// enter types into the focused field of a dialog, and presses Enter.
func (u *user) enter(text string) {
	field := u.w.Canvas().Focused().(*prompt.Entry)
	field.SetText(text)
	field.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
}

func (u *user) pick(key, label string) { u.w.form.Control(key).(*prompt.Select).SetSelected(label) }

func (u *user) path(name string) string { return filepath.Join(u.dir, name) }

// writeExampleSeries writes series of the GDP example as a CSV file, under the given names.
func (u *user) writeExampleSeries(file string, index int, names ...string) {
	example, _ := assets.FindExample("gdp") // Decode fails without it.
	p, err := project.Decode(example.Project())
	if err != nil {
		u.Fatal(err)
	}
	s, text := p.Series[index], "period,"+strings.Join(names, ",")+"\n"
	for i, value := range s.Values {
		text += s.Start.Add(i).String() + strings.Repeat(fmt.Sprint(",", value), len(names)) + "\n"
	}
	u.write(file, text)
}

func (u *user) write(file, text string) {
	if err := os.WriteFile(u.path(file), []byte(text), 0o600); err != nil {
		u.Fatal(err)
	}
}

func (u *user) result() *report.Report { return u.w.result.Report() }
