package manual

import (
	"image/color"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// paragraph wraps text of mixed styles between its words. Fyne's RichText sets a word down the page,
// a letter a line, if the style changes just before the end of a line.
type paragraph struct {
	widget.BaseWidget
	words []*word
}

// word is text in one style, up to and including a space. Words that no space parts stay on one line.
type word struct {
	text  *canvas.Text
	link  *linkArea
	width float32
}

func newParagraph(segments []widget.RichTextSegment, follow func(*widget.HyperlinkSegment)) *paragraph {
	p := &paragraph{}
	for _, segment := range segments {
		var style fyne.TextStyle
		if s, ok := segment.(*widget.TextSegment); ok {
			style = s.Style.TextStyle
		}
		for text := range strings.SplitAfterSeq(segment.Textual(), " ") {
			if text == "" || text == " " && len(p.words) > 0 && p.words[len(p.words)-1].endsInSpace() {
				continue
			}
			w := &word{text: &canvas.Text{Text: text, TextStyle: style, TextSize: theme.TextSize()}}
			if target, ok := segment.(*widget.HyperlinkSegment); ok {
				w.link = newLinkArea(func() { follow(target) })
			}
			w.width, p.words = w.text.MinSize().Width, append(p.words, w)
		}
	}
	p.ExtendBaseWidget(p)
	return p
}

func (w *word) endsInSpace() bool { return strings.HasSuffix(w.text.Text, " ") }

// flow gives each word its place in this width, and returns the height.
func (p *paragraph) flow(width float32, place func(*word, fyne.Position)) float32 {
	pad, line := theme.InnerPadding(), fyne.MeasureText("M", theme.TextSize(), fyne.TextStyle{}).Height+1
	at := fyne.NewPos(pad, pad)
	for i, w := range p.words {
		if i > 0 && p.words[i-1].endsInSpace() && at.X+unbroken(p.words[i:]) > width-pad {
			at = fyne.NewPos(pad, at.Y+line)
		}
		place(w, at)
		at.X += w.width
	}
	return at.Y + line + pad
}

func unbroken(words []*word) (width float32) {
	for _, w := range words {
		width += w.width
		if w.endsInSpace() {
			break
		}
	}
	return width
}

func (p *paragraph) CreateRenderer() fyne.WidgetRenderer {
	r := &paragraphRenderer{paragraph: p}
	for _, w := range p.words {
		r.objects = append(r.objects, w.text)
		if w.link != nil {
			r.objects = append(r.objects, w.link)
		}
	}
	r.Refresh()
	return r
}

type paragraphRenderer struct {
	paragraph *paragraph
	objects   []fyne.CanvasObject
}

func (r *paragraphRenderer) Destroy()                     {}
func (r *paragraphRenderer) Objects() []fyne.CanvasObject { return r.objects }

func (r *paragraphRenderer) MinSize() fyne.Size {
	const leastWidth = 200
	width := max(r.paragraph.Size().Width, leastWidth)
	return fyne.NewSize(leastWidth, r.paragraph.flow(width, func(*word, fyne.Position) {}))
}

func (r *paragraphRenderer) Layout(size fyne.Size) {
	r.paragraph.flow(size.Width, func(w *word, at fyne.Position) {
		w.text.Move(at)
		w.text.Resize(fyne.NewSize(w.width, fyne.MeasureText("M", w.text.TextSize, fyne.TextStyle{}).Height))
		if w.link != nil {
			w.link.Move(at)
			w.link.Resize(w.text.Size())
		}
	})
}

func (r *paragraphRenderer) Refresh() {
	for _, w := range r.paragraph.words {
		colour := theme.Color(theme.ColorNameForeground)
		if w.link != nil {
			colour = theme.Color(theme.ColorNameHyperlink)
		}
		if colour != w.text.Color {
			w.text.Color = colour
			w.text.Refresh()
		}
	}
}

// linkArea lies over a word of a link.
type linkArea struct {
	widget.BaseWidget
	follow func()
}

func newLinkArea(follow func()) *linkArea {
	l := &linkArea{follow: follow}
	l.ExtendBaseWidget(l)
	return l
}

func (l *linkArea) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(canvas.NewRectangle(color.Transparent))
}

func (l *linkArea) Tapped(*fyne.PointEvent) { l.follow() }
func (l *linkArea) Cursor() desktop.Cursor  { return desktop.PointerCursor }
