package released

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"slices"
	"strings"
)

// packageMark starts the line that names a package in the text of an API.
const packageMark = "// API of "

// exportedAPI gives the outlines of the module's public packages as one text,
// and an importer for the compiled packages that they depend on.
func exportedAPI(root string) (string, types.Importer, error) {
	listing, err := goTool(root, "list", "-buildvcs=false", "-f", `{{if ne .Name "main"}}{{.ImportPath}}{{end}}`, "./...")
	if err != nil {
		return "", nil, err
	}
	public := slices.DeleteFunc(strings.Fields(listing), isInternal)
	compiled, err := compile(root, public)
	if err != nil {
		return "", nil, err
	}
	var api strings.Builder
	for _, path := range public {
		pkg, err := compiled.Import(path)
		if err != nil {
			return "", nil, err
		}
		fmt.Fprintf(&api, "%s%s\n%s\n", packageMark, path, outlineOf(pkg))
	}
	return api.String(), compiled, nil
}

// compile builds packages, and returns an importer for them and their dependencies.
func compile(root string, paths []string) (types.Importer, error) {
	arguments := append([]string{"list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}"}, paths...)
	listing, err := goTool(root, arguments...)
	if err != nil {
		return nil, err
	}
	files := map[string]string{}
	for line := range strings.Lines(listing) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		files[path] = file
	}
	return importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		if files[path] == "" {
			return nil, fmt.Errorf("no public package depends on %s", path)
		}
		return os.Open(files[path])
	}), nil
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }
