package picker

import (
	"slices"
	"testing"

	"fyne.io/fyne/v2/test"
)

func TestSearchFindsADescription(t *testing.T) {
	test.NewTempApp(t)
	l := New(true)
	l.Set([]Item{{Name: "A1"}, {Name: "A2", Description: "Hours worked"}}, nil)
	l.ticks.Search.SetText("worked")
	if !slices.Equal(l.ticks.Shown(), []int{1}) {
		t.Errorf("the items %v are shown", l.ticks.Shown())
	}
}
