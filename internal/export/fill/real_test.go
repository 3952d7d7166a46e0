package fill

import (
	"math"
	"os"
	"slices"
	"testing"

	"benchdesk/internal/dev/reference"
	"benchdesk/project"
	"benchdesk/project/sheet"
)

// Each publisher's file is filled with its own series, two periods longer, and must give them back with all its parts.
func TestPublishersWorkbooksAsTemplates(t *testing.T) {
	for _, name := range []string{"abs-6202021", "destatis-13211", "eurostat-tipsun20", "eurostat-une", "ibge-1737"} {
		t.Run(name, func(t *testing.T) {
			o := &office{T: t, path: reference.Path(t, "files", "real", name+".xlsx"), p: &project.Project{}}
			data, err := os.ReadFile(o.path)
			o.must(err)
			found, err := sheet.Read(name, data, sheet.Options{})
			o.must(err)
			o.p.Series = project.Imported("", sheet.Options{}, found.Series)
			for i, s := range o.p.Series {
				o.p.Series[i].Values = append(slices.Clone(s.Values), 7, 8)
			}
			m, err := NewMatch(t.Context(), o.path, o.figures(), nil)
			o.must(err)
			o.remember(m)
			f := o.fill()

			back, err := sheet.Read(name, f.Data, sheet.Options{})
			o.must(err)
			same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
			if !slices.EqualFunc(o.p.Series, back.Series, func(want project.Series, got sheet.Series) bool {
				return got.Start == want.Start && slices.EqualFunc(got.Values, want.Values, same)
			}) {
				t.Error("the copy does not hold the project's series")
			}
			before, _ := unpack(data)
			after, _ := unpack(f.Data)
			for part := range before {
				if after[part] == nil {
					t.Errorf("%s is lost", part)
				}
			}
		})
	}
}
