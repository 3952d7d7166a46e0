package filedialog

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"
)

// browser is the dialog drawn by Fyne.
type browser struct {
	request
	dir     string
	entries []entry
	// highlighted is the folder that was clicked once, or "".
	highlighted string

	dialog          *dialog.CustomDialog
	location, typed *prompt.Entry
	list            *prompt.List
	all             *prompt.Check
	problem, empty  *widget.Label
}

type entry struct {
	fs.DirEntry
	isFolder bool
}

var wording = map[mode]struct{ title, button, field string }{
	openFile:   {"Open", "Open", "File name"},
	saveFile:   {"Save as", "Save", "File name"},
	pickFolder: {"Choose a folder", "Choose", "Folder"},
}

func browse(r request) *browser {
	b := &browser{request: r, problem: widget.NewLabel(""), empty: widget.NewLabel("Nothing to show in this folder.")}
	b.problem.Importance, b.problem.Truncation = widget.DangerImportance, fyne.TextTruncateEllipsis
	b.empty.Importance = widget.LowImportance
	b.location, b.typed = prompt.NewEntry(b.close), prompt.NewEntry(b.close)
	b.location.OnSubmitted = func(text string) { b.enter(b.resolve(text)) }
	b.typed.SetText(r.name)
	b.typed.SetPlaceHolder("Type a name or a whole path")
	b.typed.OnSubmitted = func(string) { b.accept() }
	b.typed.OnChanged = func(string) { b.highlighted = "" }
	b.all = prompt.NewCheck("Show all files", func(bool) { b.enter(b.dir) })
	b.all.Hidden = len(r.filter.Extensions) == 0
	b.list = b.newList()

	b.dialog = dialog.NewCustomWithoutButtons(wording[r.mode].title, b.content(), r.window)
	room := r.window.Canvas().Size()
	b.dialog.Resize(fyne.NewSize(min(780, room.Width-20), min(560, room.Height-20)))
	b.enter(startFolder())
	b.dialog.Show()
	prompt.OnKeys(r.window, b.accept, b.close)
	r.window.Canvas().Focus(b.typed)
	b.typed.TypedShortcut(&fyne.ShortcutSelectAll{})
	return b
}

func (b *browser) content() fyne.CanvasObject {
	up := widget.NewButtonWithIcon("Up", theme.MoveUpIcon(), func() { b.enter(filepath.Dir(b.dir)) })
	create := widget.NewButtonWithIcon("New folder", theme.FolderNewIcon(), b.askNewFolder)
	create.Hidden = b.mode == openFile
	accept := &widget.Button{Text: wording[b.mode].button, Importance: widget.HighImportance, OnTapped: b.accept}
	bottom := container.NewVBox(
		look.Border(nil, nil, widget.NewLabel(wording[b.mode].field), b.all, b.typed),
		look.Border(nil, nil, nil, container.NewHBox(widget.NewButton("Cancel", b.close), accept), b.problem))
	return look.Border(look.Border(nil, nil, up, create, b.location), bottom,
		container.NewHBox(b.places(), widget.NewSeparator()), nil,
		container.NewStack(b.list, container.NewCenter(b.empty)))
}

func (b *browser) places() fyne.CanvasObject {
	box := container.NewVBox()
	add := func(label string, icon fyne.Resource, dir string) {
		if isFolder(dir) {
			box.Add(&widget.Button{
				Text:       label,
				Icon:       icon,
				Alignment:  widget.ButtonAlignLeading,
				Importance: widget.LowImportance,
				OnTapped:   func() { b.enter(dir) },
			})
		}
	}
	home, _ := os.UserHomeDir()
	add("Home", theme.HomeIcon(), home)
	for _, name := range []string{"Desktop", "Documents", "Downloads"} {
		add(name, theme.FolderIcon(), filepath.Join(home, name))
	}
	add("Computer", theme.ComputerIcon(), filepath.VolumeName(home)+string(filepath.Separator))
	return box
}

func (b *browser) close() { b.dialog.Hide() }

func (b *browser) complain(format string, args ...any) {
	b.problem.SetText(fmt.Sprintf(format, args...))
}

func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// resolve reads a typed path, which may be in quotes, start with ~, or be relative to the folder shown.
func (b *browser) resolve(text string) string {
	text = strings.Trim(strings.TrimSpace(text), `"`)
	if home, err := os.UserHomeDir(); err == nil && (text == "~" || strings.HasPrefix(text, "~/")) {
		return filepath.Join(home, text[1:])
	}
	if filepath.IsAbs(text) {
		return filepath.Clean(text)
	}
	return filepath.Join(b.dir, text)
}

func (b *browser) enter(dir string) {
	found, err := os.ReadDir(dir)
	if err != nil {
		b.complain("Cannot open %s: %v.", dir, cause(err))
		return
	}
	var folders, files []entry
	for _, e := range found {
		switch {
		case strings.HasPrefix(e.Name(), "."):
		case e.IsDir() || e.Type()&fs.ModeSymlink != 0 && isFolder(filepath.Join(dir, e.Name())):
			folders = append(folders, entry{e, true})
		case b.mode != pickFolder && (b.all.Checked || b.filter.admits(e.Name())):
			files = append(files, entry{e, false})
		}
	}
	byName := func(x, y entry) int { return cmp.Compare(strings.ToLower(x.Name()), strings.ToLower(y.Name())) }
	slices.SortStableFunc(folders, byName)
	slices.SortStableFunc(files, byName)
	b.dir, b.entries, b.highlighted = dir, append(folders, files...), ""
	b.location.SetText(dir)
	b.problem.SetText("")
	b.empty.Show()
	if len(b.entries) > 0 {
		b.empty.Hide()
	}
	b.list.UnselectAll()
	b.list.ScrollToOffset(0)
	b.list.Refresh()
}

func (b *browser) accept() {
	path := cmp.Or(b.highlighted, b.resolve(b.typed.Text))
	switch {
	case isFolder(path) && b.mode == pickFolder:
		b.choose(path)
	case isFolder(path):
		if b.highlighted == "" && b.typed.Text != "" {
			b.typed.SetText(b.name)
			b.typed.TypedShortcut(&fyne.ShortcutSelectAll{})
		}
		b.enter(path)
	case b.mode == pickFolder:
		b.complain("There is no folder %s.", path)
	case b.mode == openFile:
		b.acceptExisting(path)
	case !isFolder(filepath.Dir(path)) || strings.HasSuffix(b.typed.Text, "/"):
		b.complain("There is no folder %s.", filepath.Dir(b.resolve(b.typed.Text+"x")))
	default:
		path = b.filter.complete(path)
		b.unlessKept(path, func() { b.choose(path) })
	}
}

func (b *browser) acceptExisting(path string) {
	for _, candidate := range []string{path, b.filter.complete(path)} {
		if _, err := os.Stat(candidate); err == nil {
			b.choose(candidate)
			return
		}
	}
	b.complain("There is no file %s.", path)
}

func (b *browser) choose(path string) {
	b.close()
	b.finish(path)
}

func (b *browser) askNewFolder() {
	form := prompt.NewForm(b.window, "New folder", "Create")
	name := form.Entry("Name", "")
	form.Show(func() error {
		dir := b.resolve(name.Text)
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return fmt.Errorf("cannot create %s: %w", dir, cause(err))
		}
		b.enter(dir)
		return nil
	})
}
