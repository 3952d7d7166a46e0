package charts

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"benchdesk/internal/atomicfile"
	"benchdesk/internal/parallel"
	"benchdesk/project/report"
)

// FileName names the file of one view's chart, as in "GDP-by-quarter_estimate.png".
// Only letters, digits and hyphens of the names are kept, so no name can lead to another folder.
// The underscore keeps it from being one of Windows' device names, such as CON.
func FileName(analysis, viewID string, format Format) string {
	return slug(analysis, "analysis") + "_" + slug(viewID, "chart") + "." + slug(string(format), string(PNG))
}

func slug(name, otherwise string) string {
	const mostBytes = 80
	words := strings.FieldsFunc(norm.NFC.String(name), func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) })
	name = strings.Join(words, "-")
	return cmp.Or(strings.ToValidUTF8(name[:min(len(name), mostBytes)], ""), otherwise)
}

// WriteFile is Write to a file, which is replaced in one step or not at all.
func WriteFile(path string, c *report.Chart, style report.Style, o Options) error {
	return atomicfile.Write(path, func(w io.Writer) error { return Write(w, c, style, o) })
}

// Folder writes the charts of many reports, a file each.
type Folder struct {
	// Path is created if it does not exist.
	Path    string
	Options Options
	// Styles, if set, gives the user's changes to the charts of an analysis, by view ID.
	Styles func(analysis string) map[string]report.Style
	// Costly includes the views that re-estimate the model.
	Costly bool
	// Progress, if set, is called as each view is begun: from any goroutine, but one call at a time.
	Progress func(done, total int)
	// Check, if set, may refuse the path of a chart before it is written.
	Check func(path string) error
}

// folderItem is one view that may have a chart.
type folderItem struct {
	analysis, path string
	view           *report.View
	style          report.Style
	written        bool
	err            error
}

// Write returns the paths that it wrote, in the order of the reports.
// A chart that fails does not stop the others, and the error names each that did.
func (f Folder) Write(ctx context.Context, reports []*report.Report) (paths []string, err error) {
	checked, err := f.Options.For(&report.Chart{}, report.Style{})
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(f.Path, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the folder for the charts: %w", err)
	}
	items := f.items(reports, checked.Format)
	begin := f.progress(len(items))
	stopped := parallel.ForWorkers(ctx, min(parallel.Workers(), 8), len(items), func(_, i int) error {
		begin()
		items[i].written, items[i].err = f.writeItem(ctx, items[i])
		return nil // Each item keeps its own error.
	})
	var failures []error
	for _, item := range items {
		if item.err != nil {
			failures = append(failures, fmt.Errorf("%s, %s: %w", item.analysis, item.view.Title, item.err))
		} else if item.written {
			paths = append(paths, item.path)
		}
	}
	return paths, cmp.Or(stopped, errors.Join(failures...))
}

// progress returns the function to call as each view is begun.
func (f Folder) progress(total int) func() {
	var mutex sync.Mutex
	begun := 0
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		if f.Progress != nil {
			f.Progress(begun, total)
		}
		begun++
	}
}

// items numbers the names that would otherwise meet, also on a disk that ignores case.
func (f Folder) items(reports []*report.Report, format Format) []folderItem {
	var items []folderItem
	uses := map[string]int{}
	for _, r := range reports {
		var styles map[string]report.Style
		if f.Styles != nil {
			styles = f.Styles(r.Name)
		}
		for _, view := range r.Views {
			if view.Costly && !f.Costly {
				continue
			}
			name := FileName(r.Name, view.ID, format)
			key := strings.ToUpper(name)
			if uses[key]++; uses[key] > 1 { // No plain name has a second underscore.
				name = strings.Replace(name, ".", "_"+strconv.Itoa(uses[key])+".", 1)
			}
			items = append(items, folderItem{analysis: r.Name, path: filepath.Join(f.Path, name), view: view, style: styles[view.ID]})
		}
	}
	return items
}

func (f Folder) writeItem(ctx context.Context, item folderItem) (written bool, err error) {
	content, err := item.view.Content(ctx)
	if err != nil || content.Chart == nil {
		return false, err
	}
	if f.Check != nil {
		if err := f.Check(item.path); err != nil {
			return false, err
		}
	}
	return true, WriteFile(item.path, content.Chart, item.style, f.Options)
}
