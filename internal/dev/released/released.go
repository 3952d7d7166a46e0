// Package released holds the program to its two promises: what was written against a release keeps working,
// and a project that a release saved opens, whole, in every later version.
//
// Each release has a folder in testdata, which the tests compare with the present code:
//
//	api.txt         the exported declarations of every package outside internal
//	commands.txt    each command with its flags, and whether they take a value
//	examples/       each example's project file, and what run --json printed for it
//	saved/          projects that the release saved, with their source files and what run --json printed
//
// A record is never rewritten to make a test pass. A result that was wrong and has been corrected is listed,
// with the reason, in corrections_test.go.
//
// To record a release, put a project that it saved, with every kind of analysis and every part that a file can
// have, into testdata/VERSION/saved. Then, at the released commit and in the module's root:
//
//	go run ./internal/dev/released/record
package released

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const (
	apiFile       = "api.txt"
	commandsFile  = "commands.txt"
	examplesDir   = "examples"
	savedDir      = "saved"
	projectSuffix = ".benchdesk"
	resultsSuffix = ".json.gz"
)

// Record writes the record of the module in the folder root into a folder of testdata named for its version.
func Record(root, testdata string) (folder string, err error) {
	scratch, err := os.MkdirTemp("", "released")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	program, err := buildCommands(root, scratch)
	if err != nil {
		return "", err
	}
	version, err := program.output("--version")
	if err != nil {
		return "", err
	}
	folder = filepath.Join(testdata, strings.TrimSpace(strings.TrimPrefix(version, "benchdesk")))
	if _, err := os.Stat(filepath.Join(folder, apiFile)); err == nil {
		return "", fmt.Errorf("%s is recorded already", folder)
	}
	saved := projectsIn(filepath.Join(folder, savedDir))
	if len(saved) == 0 {
		return "", fmt.Errorf("first put a project saved by this release into %s", filepath.Join(folder, savedDir))
	}
	examples, err := recordExamples(program, filepath.Join(folder, examplesDir))
	if err != nil {
		return "", err
	}
	for _, path := range append(saved, examples...) {
		if err := recordResults(program, path); err != nil {
			return "", err
		}
	}
	commands, err := program.commands()
	if err != nil {
		return "", err
	}
	if err := write(filepath.Join(folder, commandsFile), strings.Join(commands, "\n")+"\n"); err != nil {
		return "", err
	}
	api, _, err := exportedAPI(root)
	if err != nil {
		return "", err
	}
	return folder, write(filepath.Join(folder, apiFile), api)
}

// recordExamples writes the examples' project files, and returns their paths.
func recordExamples(p program, folder string) ([]string, error) {
	names, err := p.examples()
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return nil, err
	}
	for _, name := range names {
		file, err := p.output("example", name)
		if err != nil {
			return nil, err
		}
		if err := write(filepath.Join(folder, name+projectSuffix), file); err != nil {
			return nil, err
		}
	}
	return projectsIn(folder), nil
}

func recordResults(p program, projectPath string) error {
	results, err := p.output("run", projectPath, "--json")
	if err != nil {
		return err
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, _ = packer.Write([]byte(results)) // Close repeats any error.
	if err := packer.Close(); err != nil {
		return err
	}
	return write(resultsPath(projectPath), packed.String())
}

func resultsPath(projectPath string) string {
	return strings.TrimSuffix(projectPath, projectSuffix) + resultsSuffix
}

func projectsIn(folder string) []string {
	entries, _ := os.ReadDir(folder) // A missing folder has no projects, which callers check.
	var paths []string
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == projectSuffix {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	return paths
}

func write(path, text string) error { return os.WriteFile(path, []byte(text), 0o644) }

// goTool runs the go command in a folder.
func goTool(folder string, arguments ...string) (string, error) {
	return outputOf(goCommand(folder, arguments...))
}

func goCommand(folder string, arguments ...string) *exec.Cmd {
	command := exec.Command("go", arguments...)
	command.Dir = folder
	command.Env = append(os.Environ(), "GOWORK=off")
	return command
}

func outputOf(command *exec.Cmd) (string, error) {
	var messages strings.Builder
	command.Stderr = &messages
	out, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", command, err, &messages)
	}
	return string(out), nil
}
