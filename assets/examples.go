// Package assets embeds the icon, the fonts and the example projects.
package assets

import (
	"embed"
	"encoding/json"
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"
)

//go:embed examples/*.benchdesk
var examples embed.FS

// Example is a project that comes with the program.
type Example struct {
	// Name is the file's name without its sorting prefix and extension: "gdp" for 10-gdp.benchdesk.
	Name string
	// Title is the first line of the project's note.
	Title string
	file  string
}

// Examples lists the examples: the whole round first, and then the others from the simplest.
func Examples() []Example { return slices.Clone(readExamples()) }

// readExamples runs once, because finding a title means parsing the whole project.
var readExamples = sync.OnceValue(func() []Example {
	entries, _ := examples.ReadDir("examples") // The folder is embedded.
	list := make([]Example, len(entries))
	for i, entry := range entries {
		_, name, _ := strings.Cut(strings.TrimSuffix(entry.Name(), ".benchdesk"), "-")
		list[i] = Example{Name: name, file: path.Join("examples", entry.Name())}
		var head struct{ Note string }
		_ = json.Unmarshal(list[i].Project(), &head) // A test opens every example.
		list[i].Title, _, _ = strings.Cut(head.Note, "\n")
	}
	return list
})

// FindExample returns the example with this name.
func FindExample(name string) (Example, error) {
	var names []string
	for _, e := range Examples() {
		if e.Name == name {
			return e, nil
		}
		names = append(names, e.Name)
	}
	return Example{}, fmt.Errorf("there is no example %q: choose one of %s", name, strings.Join(names, ", "))
}

// Project returns the example's project file.
func (e Example) Project() []byte {
	data, _ := examples.ReadFile(e.file)
	return data
}
