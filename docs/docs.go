// Package docs embeds the manual, so that the window can show it offline.
package docs

import "benchdesk/docs/manual"

// Pages holds the Markdown files of docs/manual, by their bare names. README.md is the table of contents.
var Pages = manual.Pages
