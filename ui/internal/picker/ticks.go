package picker

import (
	"slices"
	"strings"

	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
)

// Ticks is the searchable tick list. Its owner draws the rows, and places Search and Rows among its own buttons.
// It builds only the rows in view.
type Ticks struct {
	Search *prompt.Entry
	Rows   *prompt.List
	// OnTicked is called when the user changes the ticks, and OnFiltered when other rows are shown. They may be nil.
	OnTicked, OnFiltered func()

	names []string
	// searchable holds the text of each item in lower case, and shown the indices of those that match the search.
	searchable []string
	shown      []int
	// ticked is in the order of the ticks, and isTicked has the same names.
	ticked   []string
	isTicked map[string]bool
}

// NewTicks returns an empty list, in which a click on a row toggles its tick. The index is an item's, not a row's.
func NewTicks(
	search *prompt.Entry,
	newRow func() fyne.CanvasObject,
	fill func(index int, row fyne.CanvasObject),
) *Ticks {
	t := &Ticks{Search: search}
	search.OnChanged = func(string) { t.filter() }
	t.Rows = prompt.NewList(
		func() int { return len(t.shown) },
		newRow,
		func(row int, object fyne.CanvasObject) { fill(t.shown[row], object) },
	)
	t.Rows.OnSelected = func(row int) {
		t.Rows.UnselectAll()
		t.Toggle(t.names[t.shown[row]])
	}
	return t
}

// Set replaces the items and the ticks. For each item, describe gives its name and the text that the search looks in.
func (t *Ticks) Set(count int, describe func(index int) (name, text string), ticked []string) {
	t.names = make([]string, count)
	t.searchable = make([]string, count)
	for i := range count {
		name, text := describe(i)
		t.names[i] = name
		t.searchable[i] = strings.ToLower(text)
	}
	t.store(slices.Clone(ticked))
	t.filter()
}

// Shown lists the indices of the items that match the search, one for each row.
func (t *Ticks) Shown() []int { return t.shown }

// Chosen lists the ticked names, in the order in which they were ticked.
func (t *Ticks) Chosen() []string { return t.ticked }

// Has reports whether the name is ticked.
func (t *Ticks) Has(name string) bool { return t.isTicked[name] }

// Choose ticks these names and no others.
func (t *Ticks) Choose(names []string) {
	t.store(names)
	t.Rows.Refresh()
	if t.OnTicked != nil {
		t.OnTicked()
	}
}

// Toggle changes one tick.
func (t *Ticks) Toggle(name string) {
	names := slices.Clone(t.ticked)
	if t.Has(name) {
		names = slices.DeleteFunc(names, func(other string) bool { return other == name })
	} else {
		names = append(names, name)
	}
	t.Choose(names)
}

// TickShown adds the items that match the search to the ticks.
func (t *Ticks) TickShown() {
	unticked := slices.DeleteFunc(t.shownNames(), t.Has)
	t.Choose(slices.Concat(t.ticked, unticked))
}

// TickOnlyShown ticks the items that match the search, and no others.
func (t *Ticks) TickOnlyShown() { t.Choose(t.shownNames()) }

// UntickShown leaves the ticks of the items that the search hides.
func (t *Ticks) UntickShown() {
	shown := setOf(t.shownNames())
	t.Choose(slices.DeleteFunc(slices.Clone(t.ticked), func(name string) bool { return shown[name] }))
}

// UntickAll also clears the ticks that the search hides.
func (t *Ticks) UntickAll() { t.Choose(nil) }

func (t *Ticks) store(names []string) {
	t.ticked = names
	t.isTicked = setOf(names)
}

func (t *Ticks) shownNames() []string {
	names := make([]string, len(t.shown))
	for row, index := range t.shown {
		names[row] = t.names[index]
	}
	return names
}

func (t *Ticks) filter() {
	words := wordsOf(t.Search.Text)
	t.shown = nil
	for i, text := range t.searchable {
		if containsAll(text, words) {
			t.shown = append(t.shown, i)
		}
	}
	t.Rows.UnselectAll()
	t.Rows.ScrollToOffset(0)
	t.Rows.Refresh()
	if t.OnFiltered != nil {
		t.OnFiltered()
	}
}

// Matches reports whether the text holds every word of the query, in any case.
func Matches(text, query string) bool { return containsAll(strings.ToLower(text), wordsOf(query)) }

func wordsOf(query string) []string { return strings.Fields(strings.ToLower(query)) }

func containsAll(text string, words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
}

func setOf(names []string) map[string]bool {
	set := make(map[string]bool, len(names))
	for _, name := range names {
		set[name] = true
	}
	return set
}
