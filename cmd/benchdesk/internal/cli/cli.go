// Package cli is the command line. It needs no display.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"benchdesk/assets"
	"benchdesk/internal/version"

	"github.com/spf13/pflag"
)

// The exit statuses.
const (
	exitOK = iota
	exitFailed
	exitUsage
)

// Start says what the window opens with: a project's file, an example, or neither.
type Start struct{ Path, Example string }

// Program is the command line and its surroundings.
type Program struct {
	Stdout, Stderr io.Writer
	// Window runs the window until it closes. It is nil in a build that has only the commands.
	Window func(Start) error
}

// command is one verb of the command line.
type command struct {
	name, arguments, summary string
	// fewest and most bound the number of arguments. A most of -1 means any number.
	fewest, most int
	// define adds the command's flags, and returns what runs once they are parsed.
	define func(p *Program, flags *pflag.FlagSet) action
}

type action func(ctx context.Context, arguments []string) error

var commands = []command{
	{"run", "PROJECT", "run the analyses of a project, and write their results", 1, 1, defineRun},
	{
		"import", "FILE...",
		"read series from CSV or Excel files: list them, print them, or add them to a project",
		1, -1, defineImport,
	},
	{
		"disaggregate", "LOW_FILE [INDICATOR_FILE]",
		"disaggregate one series, as CSV on standard output",
		1, 2, defineDisaggregate,
	},
	{"example", "[NAME]", "list the examples, or print one as a project file", 0, 1, defineExample},
	{
		"montecarlo", "",
		"repeat the simulation study of Schiavoni and others, as CSV on standard output",
		0, 0, defineMonteCarlo,
	},
}

var windowCommand = command{"", "[PROJECT]", "open the window", 0, 1, defineWindow}

// usageError is a wrong call, as against bad input.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// errReported ends a command whose failures have been printed already.
var errReported = errors.New("an analysis failed")

// Run carries out the arguments and returns the exit status.
func (p *Program) Run(ctx context.Context, arguments []string) int {
	c := windowCommand
	if len(arguments) > 0 && arguments[0] == "help" {
		arguments = append(arguments[1:], "--help")
	}
	for _, known := range commands {
		if len(arguments) > 0 && arguments[0] == known.name {
			c, arguments = known, arguments[1:]
			break
		}
	}
	err := p.perform(ctx, c, arguments)
	if err == nil {
		return exitOK
	}
	if !errors.Is(err, errReported) {
		fmt.Fprintln(p.Stderr, "benchdesk:", err)
	}
	if errors.As(err, new(usageError)) {
		fmt.Fprintf(p.Stderr, "See %s --help.\n", c.call())
		return exitUsage
	}
	return exitFailed
}

func (c command) call() string { return strings.TrimSpace("benchdesk " + c.name) }

func (p *Program) perform(ctx context.Context, c command, arguments []string) error {
	flags := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
	flags.SortFlags = false
	flags.SetOutput(io.Discard)
	flags.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.ReplaceAll(name, "_", "-"))
	})
	act := c.define(p, flags)
	switch err := flags.Parse(arguments); {
	case errors.Is(err, pflag.ErrHelp):
		p.help(c, flags)
		return nil
	case err != nil:
		return usageError{err}
	case c.name == "" && flags.NArg() > 0 && looksLikeCommand(flags.Arg(0)):
		return usagef("%q is neither a command nor a project file", flags.Arg(0))
	case flags.NArg() < c.fewest || c.most >= 0 && flags.NArg() > c.most:
		return usagef("the call is: %s %s [options]", c.call(), c.arguments)
	}
	return act(ctx, flags.Args())
}

func looksLikeCommand(word string) bool {
	_, err := os.Stat(word)
	return err != nil && !strings.ContainsAny(word, `./\`)
}

func (p *Program) help(c command, flags *pflag.FlagSet) {
	const width = 110
	shown := []command{c}
	if c.name == "" {
		shown = append(shown, commands...)
	}
	fmt.Fprintln(p.Stdout, "Usage:")
	for _, c := range shown {
		fmt.Fprintf(p.Stdout, "  %-50s %s\n", c.call()+" "+c.arguments, c.summary)
	}
	if flags.HasFlags() {
		fmt.Fprint(p.Stdout, "\nOptions:\n", flags.FlagUsagesWrapped(width))
	}
	if c.name == "" {
		fmt.Fprintln(p.Stdout, "\nEach command lists its own options with --help.")
	}
}

func defineWindow(p *Program, flags *pflag.FlagSet) action {
	var start Start
	flags.StringVar(&start.Example, "example", "", "open the window with the example of this `name`")
	showVersion := flags.Bool("version", false, "print the version")
	return func(_ context.Context, arguments []string) error {
		if *showVersion {
			_, err := fmt.Fprintln(p.Stdout, "benchdesk", version.Number)
			return err
		}
		if len(arguments) == 1 {
			start.Path = arguments[0]
		}
		if _, err := assets.FindExample(start.Example); err != nil && start.Example != "" {
			return usageError{err}
		}
		if p.Window == nil {
			return usagef("this build has only the commands, and no window")
		}
		return p.Window(start)
	}
}

func defineExample(p *Program, _ *pflag.FlagSet) action {
	return func(_ context.Context, arguments []string) error {
		if len(arguments) == 0 {
			for _, e := range assets.Examples() {
				fmt.Fprintf(p.Stdout, "%-20s %s\n", e.Name, e.Title)
			}
			return nil
		}
		e, err := assets.FindExample(arguments[0])
		if err != nil {
			return usageError{err}
		}
		_, err = p.Stdout.Write(e.Project())
		return err
	}
}
