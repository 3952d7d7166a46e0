package manual

import (
	"net/url"
	"slices"
	"strings"
	"testing"

	"benchdesk/docs"

	"fyne.io/fyne/v2/test"
)

func TestEveryLinkLeadsToAListedPage(t *testing.T) {
	listed := pages()
	if len(listed) == 0 {
		t.Fatal("the contents list no page")
	}
	for _, p := range listed {
		text, err := docs.Pages.ReadFile(p.file)
		if err != nil {
			t.Error(err)
		}
		for _, match := range link.FindAllStringSubmatch(spellOutsideLinks(string(text)), -1) {
			target, err := url.Parse(match[2])
			if err != nil {
				t.Fatal(err)
			}
			isPage := slices.ContainsFunc(listed, func(p page) bool { return p.file == target.Path })
			isPicture := strings.HasSuffix(target.Path, ".png")
			if !isPage && !isPicture && !target.IsAbs() && target.Path != "" {
				t.Errorf("%s: Help cannot follow %s", p.file, match[0])
			}
		}
	}
}

func TestOutsideLinksNameTheirFile(t *testing.T) {
	got := spellOutsideLinks("See [the study](../evidence/ranking.md#method) and [Charts](charts.md).")
	if want := "See the study (in the file evidence/ranking.md) and [Charts](charts.md)."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestALinkScrollsToItsHeading(t *testing.T) {
	v := newViewer(test.NewTempApp(t))
	v.open("start.md")
	v.follow(&url.URL{Path: "production.md", Fragment: "which-method"})
	heading, ok := v.headings["which-method"]
	if !ok {
		t.Fatal("the page was not opened")
	}
	if y := heading.Position().Y; y == 0 || v.scroll.Offset.Y != y {
		t.Errorf("the heading is at %v, and the page is scrolled to %v", y, v.scroll.Offset.Y)
	}
}
