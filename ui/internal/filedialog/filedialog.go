// Package filedialog asks for paths. It never opens or empties a file, as Fyne's own save dialog does.
// Windows gets its native dialogs. A callback runs on the UI thread, and not at all after Cancel.
package filedialog

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"benchdesk/ui/internal/prompt"
)

// Filter is the kind of file that is asked for. The zero value admits all.
type Filter struct {
	// Name is such as "Excel workbooks".
	Name string
	// Extensions are such as ".xlsx". Save adds the first to a name that has none of them.
	Extensions []string
}

func (f Filter) admits(name string) bool {
	return len(f.Extensions) == 0 || slices.ContainsFunc(f.Extensions, func(extension string) bool {
		return strings.HasSuffix(strings.ToLower(name), strings.ToLower(extension))
	})
}

func (f Filter) complete(name string) string {
	if f.admits(name) {
		return name
	}
	return name + f.Extensions[0]
}

type mode int

const (
	openFile mode = iota
	saveFile
	pickFolder
)

type request struct {
	window fyne.Window
	mode   mode
	name   string
	filter Filter
	chosen func(path string)
}

// Open asks for a file that exists.
func Open(w fyne.Window, filter Filter, chosen func(path string)) {
	ask(request{window: w, mode: openFile, filter: filter, chosen: chosen})
}

// Save asks where to write a file, and whether to replace one that is there. The suggested name may be any text:
// what a file name cannot hold is replaced, so it never leads to another folder.
func Save(w fyne.Window, suggestedName string, filter Filter, chosen func(path string)) {
	ask(request{w, saveFile, filter.complete(fileName(suggestedName)), filter, chosen})
}

// Folder asks for a folder that exists, and lets the user make one.
func Folder(w fyne.Window, chosen func(path string)) {
	ask(request{window: w, mode: pickFolder, chosen: chosen})
}

func fileName(text string) string {
	name := strings.Trim(strings.Map(func(c rune) rune {
		if c < ' ' || strings.ContainsRune(`<>:"/\|?*`, c) {
			return '-'
		}
		return c
	}, text), ". ")
	if name == "" {
		return "Untitled"
	}
	return name
}

const folderPreference = "filedialog.folder"

// SetFolder sets where the next dialog starts. Each choice does so too, also for the next run of the program.
func SetFolder(dir string) { fyne.CurrentApp().Preferences().SetString(folderPreference, dir) }

func startFolder() string {
	dir := fyne.CurrentApp().Preferences().String(folderPreference)
	if isFolder(dir) {
		return dir
	}
	if dir, err := os.Getwd(); err == nil && filepath.Dir(dir) != dir {
		return dir
	}
	dir, _ = os.UserHomeDir()
	return dir
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

var checkSave = func(string) error { return nil }

// CheckSavesWith sets what every later Save asks before it accepts a path. A program has one project to protect.
func CheckSavesWith(check func(path string) error) { checkSave = check }

// refuses tells the user why a file must not be written.
func (r request) refuses(path string) bool {
	if r.mode != saveFile {
		return false
	}
	err := checkSave(path)
	if err != nil {
		prompt.Tell(r.window, "That file is kept", err.Error()+".")
	}
	return err != nil
}

func (r request) finish(path string) {
	if r.mode == pickFolder {
		SetFolder(path)
	} else {
		SetFolder(filepath.Dir(path))
	}
	r.chosen(path)
}

// unlessKept calls replace, after asking if there is a file at path.
func (r request) unlessKept(path string, replace func()) {
	if r.refuses(path) {
		return
	}
	if _, err := os.Lstat(path); err != nil {
		replace()
		return
	}
	form := prompt.NewForm(r.window, "Replace the file?", "Replace")
	form.Text(fmt.Sprintf("%s already exists.", filepath.Base(path)))
	form.OK.Importance = widget.DangerImportance
	form.Show(func() error {
		form.Close()
		replace()
		return nil
	})
}
