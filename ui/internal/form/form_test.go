package form

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"
)

// toy is a specification with an option of each type.
type toy struct {
	target, method string
	parts, events  []string
	trend          *bool
	rho            *float64
}

func (s *toy) options() []option.Option {
	about := func(key, group string) option.About {
		return option.About{Key: key, Label: "The " + key, Help: "Help on " + key + ".", Group: group}
	}
	items := []option.Item{{Value: "a", Label: "First"}, {Value: "b", Label: "Second"}}
	return []option.Option{
		option.Series(about("target", ""), &s.target).Require(),
		option.Choice(about("method", ""), "a", items).Bind(&s.method),
		option.Flag(about("trend", ""), true).Bind(&s.trend).When(s.method != "b", "Not for the second."),
		option.Choices(about("parts", ""), []string{"b"}, items).Bind(&s.parts).Only(s.method != "b", "Not now."),
		option.Number(about("rho", "Advanced"), 0.5, option.Between(0, 1)).Bind(&s.rho),
		option.Rows(about("events", ""), &s.events, func(name *string) []option.Option {
			return []option.Option{option.Text(about("name", ""), name, "")}
		}),
	}
}

// scene owns a specification as the window does: it edits a copy, and shows the form again.
type scene struct {
	*testing.T
	*Form
	spec    toy
	changes []string
}

func newScene(t *testing.T) *scene {
	test.NewTempApp(t)
	window := test.NewTempWindow(t, widget.NewLabel(""))
	s := &scene{T: t, Form: New(window)}
	window.SetContent(s.Content)
	window.Resize(fyne.NewSize(600, 700))
	s.showAs("toy")
	return s
}

func (s *scene) showAs(identity string) {
	s.Show(identity, s.spec.options(), Owner{
		Change: func(c Change) error {
			edited := s.spec
			edited.events = slices.Clone(edited.events)
			if err := c.Apply(edited.options()); err != nil {
				return err
			}
			s.spec = edited
			s.changes = append(s.changes, c.Key)
			s.showAs(identity)
			return nil
		},
		Choices: func(option.Option) []picker.Item { return []picker.Item{{Name: "GDP"}, {Name: "Jobs"}} },
	})
}

func (s *scene) entry(key string) *entry { return s.Control(key).(*entry) }

func (s *scene) wantRemark(key, text string, importance widget.Importance) {
	s.Helper()
	remark := s.fields[slices.IndexFunc(s.fields, func(f *field) bool { return f.key == key })].remark
	if !strings.Contains(remark.Text, text) || remark.Importance != importance {
		s.Errorf("%s says %q with importance %v, want %q with %v", key, remark.Text, remark.Importance, text, importance)
	}
}

func (s *scene) wantChanges(keys ...string) {
	s.Helper()
	if !slices.Equal(s.changes, keys) {
		s.Fatalf("changed %q, want %q", s.changes, keys)
	}
}

func widgetsIn[T fyne.CanvasObject](root fyne.CanvasObject) (found []T) {
	for _, object := range test.LaidOutObjects(root) {
		if w, ok := object.(T); ok {
			found = append(found, w)
		}
	}
	return found
}

func TestDefaultsAreShownButNotWritten(t *testing.T) {
	s := newScene(t)
	if s.Control("rho") != nil {
		t.Error("a section starts unfolded")
	}
	test.Tap(s.sections["Advanced"])
	got := []any{
		s.Control("target").(*nameBox).Selected,
		s.Control("method").(*prompt.Select).Selected,
		s.Control("trend").(*prompt.Check).Checked,
		s.Control("parts").(*widget.CheckGroup).Selected,
		s.entry("rho").PlaceHolder,
		s.entry("rho").Text,
	}
	if want := []any{"Choose…", "First", true, []string{"Second"}, "0.5", ""}; !reflect.DeepEqual(got, want) {
		t.Errorf("the form shows %v, want %v", got, want)
	}
	s.wantChanges()
}

func TestEachControlWritesItsOption(t *testing.T) {
	s := newScene(t)
	test.Tap(s.Control("target").(*nameBox))
	widgetsIn[*prompt.List](s.window.Canvas().Overlays().Top())[0].Select(1)
	s.Control("trend").(*prompt.Check).SetChecked(false)
	s.Control("parts").(*widget.CheckGroup).SetSelected([]string{"Second", "First"})
	s.Control("method").(*prompt.Select).SetSelected("Second")
	s.wantChanges("target", "trend", "parts", "method")
	if want := (toy{target: "Jobs", method: "b", parts: []string{"a", "b"}, trend: new(false)}); !reflect.DeepEqual(s.spec, want) {
		t.Errorf("got %+v, want %+v", s.spec, want)
	}

	if !s.Control("trend").(*prompt.Check).Disabled() || s.Control("parts") != nil {
		t.Error("the options of the first method are still offered")
	}
	s.wantRemark("trend", "Not for the second.", widget.LowImportance)
}

func TestRefusedTextStaysWithItsReasonUntilMended(t *testing.T) {
	s := newScene(t)
	test.Tap(s.sections["Advanced"])
	test.Type(s.entry("rho"), "half")
	if s.Refusal() == nil || s.entry("rho").Text != "half" {
		t.Errorf("no refusal of %q", s.entry("rho").Text)
	}
	s.wantRemark("rho", "half", widget.DangerImportance)

	s.entry("rho").SetText("0.250")
	s.wantChanges()
	s.entry("rho").TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
	s.wantChanges("rho")
	if err := s.Refusal(); err != nil || *s.spec.rho != 0.25 {
		t.Errorf("rho is %v: %v", *s.spec.rho, err)
	}
	s.wantRemark("rho", "Help on rho.", widget.LowImportance)

	s.spec.rho = nil // As Undo would.
	s.showAs("toy")
	if text := s.entry("rho").Text; text != "" {
		t.Errorf("the entry still says %q", text)
	}
}

func TestTypingIsKeptWhenItsSectionIsFolded(t *testing.T) {
	s := newScene(t)
	test.Tap(s.sections["Advanced"])
	test.Type(s.entry("rho"), "0.9")
	test.Tap(s.sections["Advanced"])
	s.wantChanges("rho")
}

func TestTypingNeverReachesAnotherSpecification(t *testing.T) {
	s := newScene(t)
	test.Tap(s.sections["Advanced"])
	old := s.entry("rho")
	test.Type(old, "0.9")
	s.showAs("another")
	old.FocusLost()
	s.wantChanges()
}

func TestAComplaintUnfoldsItsSectionAndGoesWithItsSpecification(t *testing.T) {
	s := newScene(t)
	s.Complain(report.Message{Option: "rho", Text: "Too high for these data."})
	s.wantRemark("rho", "Too high for these data.", widget.DangerImportance)
	s.Complain(report.Message{Option: "target", Text: "It failed."})
	s.wantRemark("target", "Needed.", widget.HighImportance)
	s.wantRemark("rho", "Help on rho.", widget.LowImportance)
	s.showAs("another")
	s.wantRemark("target", "Help on target.", widget.LowImportance)
}

func TestRowsAreAddedFilledAndRemoved(t *testing.T) {
	s := newScene(t)
	for i, name := range []string{"strike", "flood"} {
		test.Tap(s.Control("events").(*widget.Button))
		test.Type(s.entry(option.CellKey("events", i, "name")), name)
	}
	buttons := widgetsIn[*widget.Button](s.body)
	test.Tap(buttons[slices.IndexFunc(buttons, func(b *widget.Button) bool { return b.Text == "" })])
	if shown := s.entry("events/0/name").Text; shown != "flood" || !slices.Equal(s.spec.events, []string{"flood"}) {
		t.Errorf("the rows are %q, and the first shows %q", s.spec.events, shown)
	}
}
