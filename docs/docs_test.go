package docs

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"benchdesk/internal/anchor"
)

var (
	fencedCode = regexp.MustCompile("(?ms)^```.*?^```")
	inlineCode = regexp.MustCompile("`[^`\n]*`")
	heading    = regexp.MustCompile(`(?m)^#+ .*`)
	linkTarget = regexp.MustCompile(`\]\(([^)\s]+)\)`)
)

// pagesIn lists the Markdown files of the folders, which may be patterns.
func pagesIn(t *testing.T, folders ...string) (pages []string) {
	t.Helper()
	for _, folder := range folders {
		found, err := filepath.Glob(filepath.Join(folder, "*.md"))
		if err != nil || len(found) == 0 {
			t.Fatalf("found no pages in %s: %v", folder, err)
		}
		pages = append(pages, found...)
	}
	return pages
}

func read(t *testing.T, page string) string {
	t.Helper()
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// link leads to a file or folder, and to one of its headings unless anchor is empty.
type link struct{ path, anchor string }

// linksOf leaves out links to the web.
func linksOf(t *testing.T, page string) (links []link) {
	t.Helper()
	prose := inlineCode.ReplaceAllString(fencedCode.ReplaceAllString(read(t, page), ""), "")
	for _, match := range linkTarget.FindAllStringSubmatch(prose, -1) {
		if strings.Contains(match[1], "://") {
			continue
		}
		path, fragment, _ := strings.Cut(match[1], "#")
		if path == "" {
			path = filepath.Base(page)
		}
		links = append(links, link{filepath.Join(filepath.Dir(page), path), fragment})
	}
	return links
}

func hasHeading(t *testing.T, l link) bool {
	t.Helper()
	headings := heading.FindAllString(fencedCode.ReplaceAllString(read(t, l.path), ""), -1)
	return slices.ContainsFunc(headings, func(h string) bool { return anchor.Of(h) == l.anchor })
}

func TestLinksResolve(t *testing.T) {
	for _, page := range pagesIn(t, "..", "*", "*/*") {
		for _, l := range linksOf(t, page) {
			if _, err := os.Stat(l.path); err != nil {
				t.Errorf("%s has a dead link: %v", page, err)
			} else if l.anchor != "" && !hasHeading(t, l) {
				t.Errorf("%s links to #%s, which is no heading of %s", page, l.anchor, l.path)
			}
		}
	}
}

func TestEveryPageIsInItsContents(t *testing.T) {
	for _, page := range pagesIn(t, "*") {
		contents := filepath.Join(filepath.Dir(page), "README.md")
		listed := slices.ContainsFunc(linksOf(t, contents), func(l link) bool { return l.path == page })
		if !listed && page != contents {
			t.Errorf("%s does not list %s", contents, page)
		}
	}
}

func TestManualIsNotForProgrammers(t *testing.T) {
	banned := map[string]*regexp.Regexp{
		"a key":        regexp.MustCompile(`\b[a-z][a-z0-9]*(_[a-z0-9]+)+\b`),
		"a flag":       regexp.MustCompile(`\B--[a-z][a-z-]*`),
		"a Go command": regexp.MustCompile(`\bgo (test|run|build)\b`),
		"JSON":         regexp.MustCompile("```json"),
	}
	for _, page := range pagesIn(t, "manual") {
		text := linkTarget.ReplaceAllString(read(t, page), "]")
		for what, pattern := range banned {
			for _, found := range pattern.FindAllString(text, -1) {
				t.Errorf("%s holds %s, %q: use the window's words, or move it to the reference", page, what, found)
			}
		}
	}
}
