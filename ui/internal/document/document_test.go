package document

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"benchdesk/core/series"
	"benchdesk/project"
)

func init() { autosaveDelay, lookEvery = time.Millisecond, 5*time.Millisecond }

func ok[T any](value T, err error) T {
	must(err)
	return value
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

// holding has n periods of x in "a", and twice that in a derived series.
func holding(x float64, n int) *project.Project {
	start := series.NewPeriod(series.Daily, 1990, 1)
	return ok((&project.Project{Series: []project.Series{
		{Name: "a", Series: series.Constant(series.Span{From: start, To: start.Add(n - 1)}, x)},
		{Name: "double", Formula: &project.Formula{Operation: project.Scale, Of: []string{"a"}, Factor: new(2.0)}},
	}}).Settled())
}

func set(d *Document, x float64) {
	p := d.Project().Clone()
	p.Series[0].Series = p.Series[0].Map(func(float64) float64 { return x })
	must(d.Apply(fmt.Sprint("Set ", x), p))
}

func wantValue(t *testing.T, p *project.Project, x float64) {
	t.Helper()
	if a, double := p.Series[0].Values[0], p.Series[1].Values[0]; a != x || double != 2*x {
		t.Errorf("the project holds %v and %v, want %v and its double", a, double, x)
	}
}

func setUp(t *testing.T) (c Config, path string, notices chan Notice) {
	path, notices = filepath.Join(t.TempDir(), "gdp.benchdesk"), make(chan Notice, 100)
	must(holding(1, 1).Save(path))
	return Config{t.TempDir(), func(_ *Document, n Notice) { notices <- n }}, path, notices
}

func open(t *testing.T, c Config, path string) *Document {
	d := ok(c.Open(path))
	t.Cleanup(d.Close)
	return d
}

func await(t *testing.T, notices chan Notice, kind NoticeKind) {
	t.Helper()
	for timeout := time.After(30 * time.Second); ; {
		select {
		case n := <-notices:
			if n.Kind == kind {
				return
			}
		case <-timeout:
			t.Fatalf("no notice of kind %d", kind)
		}
	}
}

// crash frees what the system would, and leaves the files.
func crash(d *Document) {
	d.watcher.end()
	must(d.autosave.lock.Close())
}

func TestUndoRedoAndDirty(t *testing.T) {
	c, path, _ := setUp(t)
	d := open(t, c, path)
	want := func(x float64, dirty bool, undo, redo string) {
		t.Helper()
		wantValue(t, d.Project(), x)
		if d.Dirty() != dirty || d.UndoLabel() != undo || d.RedoLabel() != redo {
			t.Errorf("dirty %v, undo %q, redo %q", d.Dirty(), d.UndoLabel(), d.RedoLabel())
		}
	}
	want(1, false, "", "")
	set(d, 2)
	must(d.Save())
	set(d, 3)
	want(3, true, "Set 3", "")
	d.Undo()
	want(2, false, "Set 2", "Set 3")
	if !d.Undo() || d.Undo() {
		t.Error("there should be just one more step")
	}
	want(1, true, "", "Set 2")
	d.Redo()
	must(d.Amend(holding(5, 1)))
	want(5, true, "Set 2", "Set 3")
	set(d, 4)
	if d.Apply("Break", &project.Project{Series: slices.Repeat(d.Project().Series, 2)}) == nil {
		t.Error("a project with its names twice was accepted")
	}
	want(4, true, "Set 4", "")
	wantValue(t, ok(project.Open(path)), 2)
}

func TestSourcesSurviveSaveAsUndoAndRecovery(t *testing.T) {
	c, path, _ := setUp(t)
	source, p := filepath.Join(filepath.Dir(path), "a.csv"), holding(1, 1)
	p.Series[0].Source = &project.Source{Path: filepath.ToSlash(source), Name: "a"}
	d := c.New("Untitled", p)
	if err := d.Save(); !errors.Is(err, ErrNoPath) {
		t.Errorf("got %v", err)
	}
	must(d.SaveAs(path))
	set(d, 2)
	deeper := filepath.Join(filepath.Dir(path), "sub", "b.benchdesk")
	must(os.Mkdir(filepath.Dir(deeper), 0o700))
	must(d.SaveAs(deeper))
	d.Undo()
	must(d.Autosave())
	crash(d)
	restored := ok(c.Recoveries()[0].Restore())
	defer restored.Close()
	for _, p := range []*project.Project{d.Project(), restored.Project(), ok(project.Open(deeper))} {
		if got := p.Series[0].Source.Path; got != "../a.csv" {
			t.Errorf("the source is %s", got)
		}
	}
}

func TestAFailedSaveChangesNothing(t *testing.T) {
	c, path, _ := setUp(t)
	d := open(t, c, path)
	set(d, 2)
	must(os.Chmod(path, 0o444))
	if d.Save() == nil || d.SaveAs(filepath.Join(path, "x")) == nil || !d.Dirty() || d.Path() != path {
		t.Errorf("dirty %v at %s", d.Dirty(), d.Path())
	}
	wantValue(t, ok(project.Open(path)), 1)
}

func TestChangeOnDisk(t *testing.T) {
	c, path, notices := setUp(t)
	d := open(t, c, path)
	set(d, 2)
	must(holding(3, 2).Save(path))
	await(t, notices, ChangedOnDisk)
	if err := d.Save(); !errors.Is(err, ErrChangedOnDisk) {
		t.Fatalf("got %v", err)
	}
	must(d.Reload())
	wantValue(t, d.Project(), 3)
	d.Undo()
	must(d.Save())
	wantValue(t, ok(project.Open(path)), 2)
	if d.newlyChanged() || len(notices) > 0 {
		t.Error("its own save gave a warning")
	}

	before := ok(os.Stat(path))
	must(holding(4, 1).Save(path))
	must(os.Chtimes(path, before.ModTime(), before.ModTime()))
	if err := d.Save(); !errors.Is(err, ErrChangedOnDisk) {
		t.Errorf("with the same time and size, got %v", err)
	}
}

func TestOpenElsewhere(t *testing.T) {
	c, path, _ := setUp(t)
	first, second := ok(c.Open(path)), open(t, c, path)
	if holder, found := second.OpenElsewhere(); !found || holder != self() {
		t.Errorf("got %v, %v", holder, found)
	}
	crash(first)
	if _, found := second.OpenElsewhere(); found {
		t.Error("a crashed program on this computer still counts")
	}

	remote := filepath.Join(filepath.Dir(path), ".~gdp.benchdesk.TOKEN.open")
	must(os.WriteFile(remote, []byte(`{"user": "user2", "host": "PC-2"}`), 0o600))
	if holder, _ := second.OpenElsewhere(); holder.String() != "user2 on PC-2" {
		t.Errorf("got %v", holder)
	}
	old := time.Now().Add(-2 * staleAfter)
	must(os.Chtimes(remote, old, old))
	if _, found := second.OpenElsewhere(); found {
		t.Error("a stale marker still counts")
	}
	second.Close()
	if left := append(ok(os.ReadDir(filepath.Dir(path))), ok(os.ReadDir(c.RecoveryDir))...); len(left) != 1 {
		t.Errorf("left behind: %v", left)
	}
}

func TestRecoveryOfANewProject(t *testing.T) {
	c, _, _ := setUp(t)
	d := c.New("Untitled", holding(1, 1))
	set(d, 2)
	must(d.Autosave())
	if len(c.Recoveries()) != 0 {
		t.Fatal("the work of a running program is on offer")
	}
	crash(d)
	offer := c.Recoveries()[0]
	restored := ok(offer.Restore())
	wantValue(t, restored.Project(), 2)
	if !restored.Dirty() || restored.Name() != "Untitled" || offer.Discard() == nil {
		t.Errorf("%q: dirty %v, or discarded while open", restored.Name(), restored.Dirty())
	}
	crash(restored)
	must(c.Recoveries()[0].Discard())
	if left := ok(os.ReadDir(c.RecoveryDir)); len(left) != 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestRecoveryRespectsALaterSaveByOthers(t *testing.T) {
	c, path, _ := setUp(t)
	d := ok(c.Open(path))
	set(d, 2)
	must(d.Autosave())
	crash(d)
	must(holding(3, 1).Save(path))
	restored := ok(c.Recoveries()[0].Restore())
	if err := restored.Save(); !errors.Is(err, ErrChangedOnDisk) {
		t.Errorf("got %v", err)
	}
	if err := restored.SaveAs(path); !errors.Is(err, ErrChangedOnDisk) {
		t.Errorf("Save as to the same file gives %v", err)
	}
	must(holding(4, 1).Save(path))
	if err := restored.Overwrite(); !errors.Is(err, ErrChangedOnDisk) {
		t.Errorf("overwriting changes that the user was not asked about gives %v", err)
	}
	must(restored.Overwrite())
	crash(restored)
	if len(c.Recoveries()) != 0 {
		t.Error("saved work is on offer")
	}
}

func TestAFailingAutosaveIsReported(t *testing.T) {
	c, path, notices := setUp(t)
	c.RecoveryDir = filepath.Join(path, "not a folder")
	set(open(t, c, path), 2)
	await(t, notices, AutosaveFailed)
}

const victimVariable = "DOCUMENT_TEST_VICTIM"

// victim makes one change that only the watcher saves, and then saves without end.
func victim(path, recoveryDir string) {
	c := Config{RecoveryDir: recoveryDir}
	unsaved := c.New("Untitled", holding(1, 1))
	set(unsaved, 7)
	autosaved := c.file(unsaved.token, copySuffix)
	for _, err := os.Stat(autosaved); err != nil; _, err = os.Stat(autosaved) {
		time.Sleep(time.Millisecond)
	}
	d := ok(c.Open(path))
	for x := 2.0; ; x++ {
		set(d, x)
		fmt.Println("saving")
		must(d.Save())
	}
}

func TestKillDuringSave(t *testing.T) {
	if path, recoveryDir, isVictim := strings.Cut(os.Getenv(victimVariable), "|"); isVictim {
		victim(path, recoveryDir)
	}
	const periods = 20_000
	for round := range 8 {
		c, path, _ := setUp(t)
		must(holding(1, periods).Save(path))
		child := exec.Command(os.Args[0], "-test.run=^TestKillDuringSave$", "-test.timeout=1m")
		child.Env = append(os.Environ(), victimVariable+"="+path+"|"+c.RecoveryDir)
		out := ok(child.StdoutPipe())
		must(child.Start())
		line, _ := bufio.NewReader(out).ReadString('\n')
		time.Sleep(time.Duration(round) * 3 * time.Millisecond)
		must(child.Process.Kill())
		if child.Wait() == nil || line != "saving\n" {
			t.Fatalf("the program was not killed while saving: %q", line)
		}
		d := open(t, c, path)
		if _, held := d.OpenElsewhere(); held || d.Project().Series[0].Len() != periods {
			t.Errorf("held %v, with %d periods", held, d.Project().Series[0].Len())
		}
		offers := c.Recoveries()
		restored := ok(offers[len(offers)-1].Restore())
		wantValue(t, restored.Project(), 7)
		restored.Close()
	}
}
