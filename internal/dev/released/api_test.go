package released

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
)

func TestExportedAPIStaysCompatible(t *testing.T) {
	dependOnSource()
	api, compiled, err := exportedAPI(root)
	if err != nil {
		t.Fatal(err)
	}
	forEachRelease(t, func(t *testing.T, folder string) {
		for _, change := range breaks(t, readText(t, filepath.Join(folder, apiFile)), api, compiled) {
			t.Error(change)
		}
	})
}

// breaks lists the incompatible changes between two texts of an API.
func breaks(t *testing.T, before, after string, others types.Importer) (changes []string) {
	t.Helper()
	was, is := parseAPI(before, others), parseAPI(after, others)
	if len(was.text) == 0 {
		t.Fatal("the record has no package")
	}
	for _, path := range slices.Sorted(maps.Keys(was.text)) {
		if is.text[path] == "" {
			changes = append(changes, path+": removed")
			continue
		}
		for _, change := range apidiff.Changes(must(was.Import(path))(t), must(is.Import(path))(t)).Changes {
			if !change.Compatible {
				changes = append(changes, path+": "+change.Message)
			}
		}
	}
	return changes
}

// sources imports packages from text, and leaves those that it does not have to another importer.
type sources struct {
	text    map[string]string
	checked map[string]*types.Package
	others  types.Importer
}

func parseAPI(api string, others types.Importer) sources {
	s := sources{text: map[string]string{}, checked: map[string]*types.Package{}, others: others}
	for _, section := range strings.Split(api, packageMark)[1:] {
		path, text, _ := strings.Cut(section, "\n")
		s.text[path] = text
	}
	return s
}

func (s sources) Import(path string) (*types.Package, error) {
	if s.text[path] == "" {
		return s.others.Import(path)
	}
	if pkg := s.checked[path]; pkg != nil {
		return pkg, nil
	}
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, path, s.text[path], 0)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: s, IgnoreFuncBodies: true}
	s.checked[path], err = config.Check(path, positions, []*ast.File{file}, nil)
	return s.checked[path], err
}

const toyModule = packageMark + `toy/internal/spec
package spec
type Spec interface { Kind() string; Options(Catalog) []Option }
type Catalog interface { Names() []string }
type About struct { Key string }
type Option struct { About; Set func(string) error; secret int }
func (Option) Value() string
func Unreachable()
` + packageMark + `toy/project
package project
import "toy/internal/spec"
const Tolerance = 1e-9
type Analysis struct { Name string; Spec spec.Spec }
func Open(path string, more ...int) (*Analysis, error)
type Period struct { index int }
func (Period) Year() int
type View interface { isView() }
type Table struct{}
func (Table) isView()
type List[T comparable] []T
func (List[T]) First() T
`

func TestTheAPICheckTellsAMoveFromABreak(t *testing.T) {
	apiOf := func(t *testing.T, module string) string {
		pkg := must(parseAPI(module, nil).Import("toy/project"))(t)
		return fmt.Sprintf("%s%s\n%s", packageMark, pkg.Path(), outlineOf(pkg))
	}
	for _, c := range []struct{ name, from, to, complaint string }{
		{"internal package moved", "spec", "kind", ""},
		{"internal type renamed", "Catalog", "Data", ""},
		{"unreachable function removed", "func Unreachable()", "", ""},
		{"private field changed", "secret int", "other string", ""},
		{"field added", "Name string;", "Name, Note string;", ""},
		{"method added where callers cannot implement", "Kind() string;", "Kind() string; Help() string;", ""},

		{"method added where callers can implement", "Names() []string", "Names() []string; Len() int", "Len: added"},
		{"internal method removed", "Kind() string;", "", "Kind: removed"},
		{"internal result changed", "Value() string", "Value() int", "Value: changed"},
		{"internal field changed", "Set func(string) error", "Set func(string)", "Set: changed"},
		{"promoted field removed", "Key string", "", "Key: removed"},
		{"embedded type renamed", "About", "Described", "About: removed"},
		{"function removed", "func Open", "func open", "Open: removed"},
		{"variadic no more", "...int", "[]int", "Open: changed"},
		{"constant changed", "1e-9", "1e-8", "Tolerance: value changed"},
		{"comparable no more", "index int", "index []int", "comparable"},
		{"receiver made a pointer", "(Period) Year", "(*Period) Year", "Year: removed"},
		{"interface left", "func (Table) isView()", "", "no longer implements"},
		{"generic method changed", "First() T", "First() *T", "First: changed"},
	} {
		t.Run(c.name, func(t *testing.T) {
			changed := strings.ReplaceAll(toyModule, c.from, c.to)
			if changed == toyModule {
				t.Fatal("the case changes nothing")
			}
			got := strings.Join(breaks(t, apiOf(t, toyModule), apiOf(t, changed), nil), "\n")
			if (got == "") != (c.complaint == "") || !strings.Contains(got, c.complaint) {
				t.Errorf("got %q, want %q", got, c.complaint)
			}
		})
	}
	if got := breaks(t, apiOf(t, toyModule), "", nil); len(got) != 1 {
		t.Errorf("a removed package gave %q", got)
	}
}
