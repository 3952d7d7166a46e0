package seriesview

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"benchdesk/project"
	"benchdesk/ui/internal/document"
	"benchdesk/ui/internal/grid"
	"benchdesk/ui/internal/prompt"
)

const sample = `{"format": 1, "series": [
 {"name": "a", "start": "2020-Q1", "values": [1, 2, 3, 4]},
 {"name": "b", "start": "2020-Q1", "values": [10, 20, 30, 40]},
 {"name": "total", "formula": {"operation": "sum", "of": ["a", "b"]}},
 {"name": "poll", "start": "2020-01-01", "values": [1, null, null, null, 2]}],
 "analyses": [{"name": "Quarters", "kind": "disaggregation", "indicators": ["a"]}]}`

// scene is a window that owns a document, as the main one does.
type scene struct {
	*View
	t      *testing.T
	window fyne.Window
	doc    *document.Document
}

func newScene(t *testing.T, name string) *scene {
	p, err := project.Decode([]byte(sample))
	if err != nil {
		t.Fatal(err)
	}
	test.NewTempApp(t)
	s := &scene{t: t, window: test.NewTempWindow(t, widget.NewLabel("")), doc: document.Config{}.New("Test", p)}
	t.Cleanup(s.doc.Close)
	s.View = New(Editor{
		Window: s.window, Project: s.doc.Project,
		Apply: func(label string, p *project.Project) error {
			defer s.SetSeries(s.series.Name)
			return s.doc.Apply(label, p)
		},
		ShowSeries: func(name string) { s.SetSeries(name) },
	})
	s.Chart.Inline = true
	s.window.SetContent(s.View)
	s.window.Resize(fyne.NewSize(800, 600))
	s.SetSeries(name)
	return s
}

func (s *scene) objects() []fyne.CanvasObject {
	if top := s.window.Canvas().Overlays().Top(); top != nil {
		return test.LaidOutObjects(top)
	}
	return test.LaidOutObjects(s.View)
}

func (s *scene) tap(label string) {
	s.t.Helper()
	for _, o := range s.objects() {
		text := ""
		switch o := o.(type) {
		case *widget.Button:
			text = o.Text
		case *prompt.Button:
			text = o.Text
		case *prompt.Check:
			if text = o.Text; text == label {
				o.SetChecked(!o.Checked)
				return
			}
		}
		if text == label && o.Visible() {
			test.Tap(o.(fyne.Tappable))
			return
		}
	}
	s.t.Fatalf("there is no button %q", label)
}

func (s *scene) fill(texts ...string) {
	for _, o := range s.objects() {
		if entry, ok := o.(*prompt.Entry); ok && len(texts) > 0 {
			entry.SetText(texts[0])
			texts = texts[1:]
		}
	}
}

func (s *scene) enter(text string) {
	for _, c := range text {
		s.window.Canvas().Focused().TypedRune(c)
	}
	s.window.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
}

func (s *scene) paste(row int, text string) {
	fyne.CurrentApp().Clipboard().SetContent(text)
	s.Grid.Select(grid.Cell{Row: row, Column: 1})
	s.Grid.Paste()
}

func (s *scene) wantText(want string) {
	s.t.Helper()
	var texts []string
	for _, o := range s.objects() {
		if label, ok := o.(*widget.Label); ok && label.Visible() {
			texts = append(texts, label.Text)
		}
	}
	if !slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, want) }) {
		s.t.Errorf("%q is not among %q", want, texts)
	}
}

func (s *scene) want(name, values, undo string) {
	s.t.Helper()
	if got, _ := s.doc.Project().Lookup(name); fmt.Sprint(got) != values || s.doc.UndoLabel() != undo {
		s.t.Errorf("%s is %v after %q, want %s after %q", name, got, s.doc.UndoLabel(), values, undo)
	}
}

func TestTypingInNewPeriodsAtEitherEnd(t *testing.T) {
	s := newScene(t, "a")
	s.tap("Later")
	s.enter("5,5")
	s.tap("Earlier")
	s.enter("-1")
	s.enter("7")
	s.want("a", "{2019-Q4 [-1 7 2 3 4 5.5]}", "Edit value")
	s.want("total", "{2020-Q1 [17 22 33 44]}", "Edit value")
	s.enter("two")
	s.wantText(`"two" (2020-Q2) is not a number`)
	if s.Commit() {
		t.Error("bad text was committed")
	}
}

func TestPaste(t *testing.T) {
	s := newScene(t, "a")
	s.paste(2, "7\r\nabc\r\n9\r\n")
	s.wantText(`Nothing was pasted. "abc" (2020-Q4)`)
	s.want("a", "{2020-Q1 [1 2 3 4]}", "")
	s.paste(2, "7\r\n\r\n9,000\r\n")
	s.tap("9000 (thousands)")
	s.want("a", "{2020-Q1 [1 2 7 NaN 9000]}", "Paste values")

	s.Grid.CopyAll()
	s.SetSeries("b")
	s.Grid.Paste()
	s.want("b", "{2020-Q1 [1 2 7 NaN 9000]}", "Paste values")
}

func TestHiddenDaysTakeNoValues(t *testing.T) {
	s := newScene(t, "poll")
	s.paste(0, "5\n6\n")
	s.want("poll", "{2020-01-01 [5 NaN NaN NaN 6]}", "Paste values")
	s.tap("Only days with a value")
	s.paste(0, "7\n8\n")
	s.want("poll", "{2020-01-01 [7 8 NaN NaN 6]}", "Paste values")
}

func TestRenameDuplicateAndDelete(t *testing.T) {
	s := newScene(t, "a")
	s.tap("Rename…")
	s.enter("b")
	s.wantText("already a series")
	s.fill(" =1+1 ")
	s.tap("Rename")
	s.tap("Duplicate…")
	s.enter("")
	s.want("=1+1 2", "{2020-Q1 [1 2 3 4]}", "Duplicate series")
	s.SetSeries("=1+1")
	s.tap("Delete…")
	s.wantText("The analysis “Quarters” uses it")
	s.wantText("“total” is derived from it")
	s.tap("Delete")
	s.want("=1+1", "{ []}", "Delete series")
}

func TestNewSeriesAndItsPeriods(t *testing.T) {
	s := newScene(t, "a")
	s.editor.NewSeries()
	s.fill("x", "2020", "2021-q1")
	s.tap("Create")
	s.wantText("2020 is a year, but 2021-Q1 is a quarter")
	s.fill("x", "2020", "2021")
	s.tap("Create")
	s.paste(0, "1\n2")
	s.tap("Periods…")
	s.fill("2021", "2022")
	s.tap("Change")
	s.wantText("There are values in 2020")
	s.tap("Delete the values outside these periods")
	s.tap("Change")
	s.want("x", "{2021 [2 NaN]}", "Change periods")
}
