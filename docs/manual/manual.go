// Package manual embeds the pages of its folder for package docs. An embed.FS keeps the paths
// that it was given, so only a file in this folder can offer the pages under their bare names.
package manual

import "embed"

// Pages holds the manual's Markdown files.
//
//go:embed *.md
var Pages embed.FS
