package picker

import (
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
)

var items = []Item{
	{Name: "North GDP", Detail: "annual"},
	{Name: "South GDP", Detail: "annual"},
	{Name: "North jobs", Detail: "monthly"},
	{Name: "North", Detail: "monthly"},
}

func newList(t *testing.T, several bool, chosen ...string) *List {
	test.NewTempApp(t)
	l := New(several)
	test.NewTempWindow(t, l.Content).Resize(fyne.NewSize(400, 300))
	l.Set(items, chosen)
	return l
}

func wantChosen(t *testing.T, l *List, want string) {
	t.Helper()
	if got := strings.Join(l.Chosen(), ", "); got != want {
		t.Errorf("chosen: %q, want %q", got, want)
	}
	for _, item := range items {
		if l.ticks.Has(item.Name) != slices.Contains(l.Chosen(), item.Name) {
			t.Errorf("the tick of %q disagrees with the choice", item.Name)
		}
	}
}

func TestTicksKeepTheirOrderAndOutlastASearch(t *testing.T) {
	l := newList(t, true, "South GDP")
	changes := 0
	l.OnChanged = func() { changes++ }
	l.ticks.Search.SetText("MONTH nor")
	l.ticks.Rows.Select(1)
	wantChosen(t, l, "South GDP, North")
	l.ticks.TickShown()
	wantChosen(t, l, "South GDP, North, North jobs")
	if want := "3 of 4: South GDP, North, North jobs"; l.count.Text != want {
		t.Errorf("the count is %q, want %q", l.count.Text, want)
	}
	l.ticks.UntickShown()
	wantChosen(t, l, "South GDP")
	l.ticks.TickOnlyShown()
	wantChosen(t, l, "North jobs, North")
	l.ticks.Search.SetText("south")
	l.ticks.UntickAll()
	wantChosen(t, l, "")
	if changes != 5 {
		t.Errorf("%d changes were told, want 5", changes)
	}
}

func TestASingleChoiceIsReplacedButNeverUnticked(t *testing.T) {
	l := newList(t, false, "North")
	for range 2 {
		l.ticks.Rows.Select(1)
		wantChosen(t, l, "South GDP")
	}
}

func TestEnterTogglesOnlyAnItemThatIsClearlyMeant(t *testing.T) {
	for query, want := range map[string]string{"jobs": "North jobs", "north": "North", "gdp": "", "west": ""} {
		l := newList(t, true)
		l.ticks.Search.SetText(query)
		l.ticks.Search.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
		wantChosen(t, l, want)
	}
}

func TestAChosenNameThatIsGoneCanBeUnticked(t *testing.T) {
	l := newList(t, true, "North", "Deleted")
	l.ticks.Rows.Select(0)
	wantChosen(t, l, "North")
}
