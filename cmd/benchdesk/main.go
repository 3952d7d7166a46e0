// Benchdesk disaggregates, benchmarks and smooths official statistics. Without a command it opens its window.
package main

import (
	"context"
	"os"

	"benchdesk/cmd/benchdesk/internal/cli"
)

func main() {
	attachConsole()
	program := cli.Program{Stdout: os.Stdout, Stderr: os.Stderr, Window: window}
	os.Exit(program.Run(context.Background(), os.Args[1:]))
}
