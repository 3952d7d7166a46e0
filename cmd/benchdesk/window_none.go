//go:build !cgo

package main

import "benchdesk/cmd/benchdesk/internal/cli"

// Without cgo there is no OpenGL, and so no window.
var window func(cli.Start) error
