package manual

import (
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"
)

func TestWordsStayWholeAndInsideAtAnyWidth(t *testing.T) {
	test.NewTempApp(t)
	var followed string
	text := widget.NewRichTextFromMarkdown(
		"One can take another's result as `NAME/estimate`; see [the round](production.md).")
	p := newParagraph(text.Segments, func(l *widget.HyperlinkSegment) { followed = l.URL.Path })
	for width := float32(200); width < 600; width++ {
		var lastY float32
		p.flow(width, func(w *word, at fyne.Position) {
			if at.X+w.width > width || w.text.Text == "; " && at.Y != lastY {
				t.Fatalf("at a width of %v, %q stands at %v", width, w.text.Text, at)
			}
			if lastY = at.Y; w.link != nil {
				w.link.Tapped(nil)
			}
		})
	}
	if followed != "production.md" {
		t.Errorf("the link leads to %q", followed)
	}
}
