package released

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// program is the path of a build of the commands.
type program string

func buildCommands(root, folder string) (program, error) {
	path := filepath.Join(folder, "benchdesk.exe") // Windows needs the extension, and others do not mind it.
	build := goCommand(root, "build", "-buildvcs=false", "-o", path, "./cmd/benchdesk")
	build.Env = append(build.Env, "CGO_ENABLED=0") // Only the window needs cgo.
	_, err := outputOf(build)
	return program(path), err
}

func (p program) output(arguments ...string) (string, error) {
	return outputOf(exec.Command(string(p), arguments...))
}

func (p program) examples() ([]string, error) {
	list, err := p.output("example")
	var names []string
	for line := range strings.Lines(list) {
		name, _, _ := strings.Cut(line, " ")
		names = append(names, name)
	}
	return names, err
}

var (
	commandInHelp = regexp.MustCompile(`(?m)^ +benchdesk ([a-z][a-z-]*)`)
	// One space parts a flag from the name of its value, and more part it from its description.
	flagInHelp = regexp.MustCompile(`(?m)^ {2}(?:-\w, | {4})(--[a-z0-9-]+)( \S)?`)
)

// commands lists the calls that the help offers: "benchdesk run", "benchdesk run --json", "benchdesk run --only VALUE".
func (p program) commands() ([]string, error) {
	help, err := p.output("--help")
	if err != nil {
		return nil, err
	}
	calls := flagsIn("benchdesk", help)
	for _, match := range commandInHelp.FindAllStringSubmatch(help, -1) {
		command := match[1]
		commandHelp, err := p.output(command, "--help")
		if err != nil {
			return nil, err
		}
		calls = append(calls, "benchdesk "+command)
		calls = append(calls, flagsIn("benchdesk "+command, commandHelp)...)
	}
	return calls, nil
}

func flagsIn(command, help string) []string {
	var calls []string
	for _, match := range flagInHelp.FindAllStringSubmatch(help, -1) {
		call := command + " " + match[1]
		if match[2] != "" {
			call += " VALUE"
		}
		calls = append(calls, call)
	}
	return calls
}
