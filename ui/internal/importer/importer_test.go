package importer

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"benchdesk/project"
	"benchdesk/ui/internal/prompt"
)

// desk is a window with a project, to which the dialogs add.
type desk struct {
	*testing.T
	window  fyne.Window
	project *project.Project
	dir     string
}

func newDesk(t *testing.T) *desk {
	Inline = true
	d := &desk{t, test.NewTempApp(t).NewWindow(""), &project.Project{}, t.TempDir()}
	d.window.Resize(fyne.NewSize(1366, 700))
	return d
}

func (d *desk) write(name, text string) string {
	path := filepath.Join(d.dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		d.Fatal(err)
	}
	return path
}

func (d *desk) add(list []project.Series) {
	var err error
	if d.project, err = d.project.WithImported(list, d.dir); err != nil {
		d.Fatal(err)
	}
}

func (d *desk) preview(text string) *preview {
	return open(d.window, From{Path: d.write("data.csv", text)}, d.project, d.add, func() {})
}

func visible[W fyne.Widget](d *desk) []W {
	var found []W
	for _, object := range test.LaidOutObjects(d.window.Canvas().Overlays().Top()) {
		if w, ok := object.(W); ok && w.Visible() {
			found = append(found, w)
		}
	}
	return found
}

func (d *desk) press(label string) {
	d.Helper()
	buttons := visible[*widget.Button](d)
	i := slices.IndexFunc(buttons, func(b *widget.Button) bool { return b.Text == label && !b.Disabled() })
	if i < 0 {
		d.Fatalf("there is no button %q", label)
	}
	test.Tap(buttons[i])
}

func (d *desk) sees(texts ...string) {
	d.Helper()
	for _, text := range texts {
		says := func(l *widget.Label) bool { return strings.Contains(l.Text, text) }
		if !slices.ContainsFunc(visible[*widget.Label](d), says) {
			d.Errorf("the dialog does not show %q", text)
		}
	}
}

func (d *desk) holds(want string) {
	d.Helper()
	var got []string
	for _, s := range d.project.Series {
		got = append(got, fmt.Sprint(s.Name, " ", s.Start, s.Values))
	}
	if strings.Join(got, "; ") != want {
		d.Errorf("the project holds %q, want %q", got, want)
	}
}

func TestOneClickImports(t *testing.T) {
	d := newDesk(t)
	p := d.preview("period,a,b\n2020Q1,1,4\n2020Q2,,5\n2020Q3,3,6\nTotal,4,15\n")
	d.sees("quarterly", "2020-Q1 to 2020-Q3", "no value in 2020-Q2", `row 5 ("Total")`)
	if size := p.dialog.MinSize(); size.Width > 1000 || size.Height > 600 || p.list.chart.Image == nil {
		t.Errorf("the dialog needs %v, or has no chart", size)
	}
	d.press("Import 2 series")
	d.holds("a 2020-Q1 [1 NaN 3]; b 2020-Q1 [4 5 6]")
	if d.window.Canvas().Overlays().Top() != nil || d.project.Series[0].Source.Path != "data.csv" {
		t.Error("the dialog stayed open, or the source was lost")
	}
}

func TestAnswersAndOverridesAreKeptWithTheSource(t *testing.T) {
	d := newDesk(t)
	p := d.preview("month;a\n2020-03;1,234\n2020-06;2,345\n2020-09;3,456\n")
	if d.sees("Which is the decimal mark?", "cell B2"); !p.ok.Disabled() {
		t.Error("Import is offered before the answer")
	}
	d.press("Point: 1,234.5")
	menu := p.form.field("periods").menu
	if menu.Selected != "Quarterly (auto)" {
		t.Errorf("the guess is shown as %q", menu.Selected)
	}
	menu.SetSelected("Monthly")
	d.press("Import 1 series")
	d.holds("a 2020-03 [1234 NaN NaN 2345 NaN NaN 3456]")
	if o := d.project.Series[0].Source.Options; o.Decimal != "point" || o.Periods != "monthly" {
		t.Errorf("the source has the options %+v", o)
	}
}

func TestAnErrorStaysUntilTheFileIsMended(t *testing.T) {
	d := newDesk(t)
	d.preview("Dear colleague")
	d.sees("no table of series")
	d.write("data.csv", "year,a\n2020,1\n")
	d.press("Read the file again")
	d.press("Import 1 series")
	d.holds("a 2020 [1]")
}

func TestSearchAndTicksAmongThousandsOfPastedSeries(t *testing.T) {
	d := newDesk(t)
	text := "name\t2020\t2021\n"
	for i := range 3000 {
		text += fmt.Sprintf("area %d\t%d\t1\n", i, i)
	}
	p := open(d.window, From{Text: text}, d.project, d.add, func() {})
	if rows := len(visible[*prompt.Check](d)); rows > 40 {
		t.Errorf("%d rows were built", rows)
	}
	test.Type(p.list.search, "999 AREA")
	d.sees("3 of 3000 series")
	d.press("Tick only these")
	test.Tap(visible[*prompt.Check](d)[0])
	d.press("Import 2 series")
	if d.holds("area 1999 2020 [1999 1]; area 2999 2020 [2999 1]"); d.project.Series[0].Source != nil {
		t.Error("pasted series have a source")
	}
}

func TestANameIsReplacedOnlyOnRequest(t *testing.T) {
	d := newDesk(t)
	paths := []string{d.write("first.csv", "year,a\n2020,1\n"), d.write("second.csv", "year,a\n2020,2\n")}
	ShowEach(d.window, paths, func() *project.Project { return d.project }, d.add)
	d.press("Import 1 series")
	d.sees("already has a")
	d.press("Import 1 series")
	d.preview("year,a\n2020,3\n").clash.SetSelected(replace)
	d.press("Import 1 series")
	d.holds("a 2020 [3]; a 2 2020 [2]")
}

func TestRefreshWaitsForTheUser(t *testing.T) {
	d := newDesk(t)
	d.preview("year,a,b\n2020,1,2\n")
	d.press("Import 2 series")
	refresh := func() { ShowRefresh(d.window, d.project, d.dir, func(p *project.Project) { d.project = p }) }
	refresh()
	d.sees("Everything is up to date")
	d.press("Close")
	d.write("data.csv", "year,a\n2020,7\n2021,8\n")
	refresh()
	d.sees("1 series changed, 1 could not be read", "1 new (2021), 1 revised (2020)", `no values for "b"`)
	d.press("Cancel")
	d.holds("a 2020 [1]; b 2020 [2]")
	refresh()
	d.press("Apply the changes")
	d.holds("a 2020 [7 8]; b 2020 [2]")
}

func TestRefreshLinksARenamedHeadingAgain(t *testing.T) {
	d := newDesk(t)
	d.preview("year,GDP\n2020,100\n")
	d.press("Import 1 series")
	d.write("data.csv", "year,jobs,Output\n2020,3,100\n2021,4,102\n")
	ShowRefresh(d.window, d.project, d.dir, func(p *project.Project) { d.project = p })
	d.sees("Has it become this one?", "Output is in column C")
	d.press("Link again")
	d.press("Apply the changes")
	d.holds("GDP 2020 [100 102]")
	if source := d.project.Series[0].Source; source.Name != "Output" {
		t.Errorf("the source is %+v", source)
	}
}
