package html

import (
	"encoding/base64"
	"fmt"
	"regexp"
	"strings"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/sfnt"

	"benchdesk/assets/fonts"
)

// chartFonts matches the glyphs that each chart carries, which would make up most of the page.
// A chart's own text is escaped, and cannot match.
var chartFonts = regexp.MustCompile(`<style>[^<]*</style>`)

// fontFaces embeds the charts' font once, with the glyphs that the page uses, under the name on which they fall back.
func fontFaces(page []byte) (string, error) {
	var used [1 << 16]bool
	for _, c := range string(page) + `"&'+<>` { // The page has these in escaped form.
		if int(c) < len(used) {
			used[c] = true
		}
	}
	var faces strings.Builder
	for _, face := range []struct {
		weight string
		file   []byte
	}{{"normal", []byte(fonts.Regular)}, {"bold", []byte(fonts.Bold)}} {
		font, err := sfnt.Parse(face.file)
		if err != nil {
			return "", err
		}
		var letters []rune
		for c := ' '; int(c) < len(used); c++ {
			if !used[c] {
				continue
			}
			if glyph, _ := font.GlyphIndex(nil, c); glyph != 0 {
				letters = append(letters, c)
			}
		}
		fmt.Fprintf(&faces, `@font-face { font-family: "Liberation Sans"; font-weight: %s; `+
			`src: url(data:font/ttf;base64,%s); }`+"\n",
			face.weight, base64.StdEncoding.EncodeToString(fpdf.UTF8CutFont(face.file, string(letters))))
	}
	return faces.String(), nil
}
