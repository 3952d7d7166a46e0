package fill

import (
	"archive/zip"
	"bytes"
	"html"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Each pattern has one group: the references that are to follow the new periods.
var (
	chartRange  = regexp.MustCompile(`<(?:\w+:)?f(?: [^>]*)?>([^<]*)</`)
	definedName = regexp.MustCompile(`<(?:\w+:)?definedName [^>]*>([^<]*)</`)
	conditional = regexp.MustCompile(`<(?:\w+:)?conditionalFormatting [^>]*sqref="([^"]*)"`)
	condition   = regexp.MustCompile(`<(?:\w+:)?formula>([^<]*)</`)
	// extension has sparklines and the newer conditional formats.
	extension  = regexp.MustCompile(`<xm:(?:f|sqref)>([^<]*)</`)
	tableRange = regexp.MustCompile(`<(?:\w+:)?(?:table|autoFilter)(?: [^>]*)? ref="([^"]*)"`)
	comment    = regexp.MustCompile(`<(?:\w+:)?(?:comment|threadedComment)(?: [^>]*)? ref="([^"]*)"`)
)

// Each group of these patterns is a row or a column, counted from 0.
var (
	anchor = regexp.MustCompile(`(?s)<(?:\w+:)?from>\s*<(?:\w+:)?col>(\d+)<.*?row>(\d+)<.*?</(?:\w+:)?from>` +
		`(?:\s*<(?:\w+:)?to>\s*<(?:\w+:)?col>(\d+)<.*?row>(\d+)<)?`)
	commentBox = regexp.MustCompile(`<\w+:Row>(\d+)</\w+:Row>\s*<\w+:Column>(\d+)<`)
)

// save packs the workbook. Parts that excelize has no need to change stay byte for byte, but for their references.
func (f *filler) save() ([]byte, error) {
	written, err := f.file.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(bytes.NewReader(written.Bytes()), int64(written.Len()))
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	packer := zip.NewWriter(&out)
	for _, file := range archive.File {
		data, err := contents(file)
		if err != nil {
			return nil, err
		}
		part, err := packer.Create(file.Name)
		if err != nil {
			return nil, err
		}
		if _, err := part.Write(f.mend(file.Name, data)); err != nil {
			return nil, err
		}
	}
	err = packer.Close()
	return out.Bytes(), err
}

// mend works out a part's references from those of the template.
func (f *filler) mend(name string, written []byte) []byte {
	old := f.parts[name]
	switch {
	case old == nil:
		return written
	case strings.HasPrefix(name, "xl/theme/"):
		return old
	case len(f.growths) == 0:
		return written
	case strings.HasPrefix(name, "xl/charts/chart"):
		return rewrite(old, old, chartRange, f.following(nil, chartReach))
	case name == f.parts.main():
		return rewrite(written, old, definedName, f.following(nil, wholeReach))
	}
	for _, p := range f.pages {
		switch {
		case name == p.part:
			written = rewrite(written, old, conditional, f.following(p, anyReach))
			written = rewrite(written, old, condition, f.following(p, noReach))
			return rewrite(written, old, extension, f.following(p, anyReach))
		case !slices.Contains(p.related, name):
		case strings.HasPrefix(name, "xl/tables/"):
			return f.mendTable(p, written, old)
		case strings.HasSuffix(name, ".vml"):
			return f.moveCommentBoxes(p, old)
		case strings.HasPrefix(name, "xl/drawings/"):
			return moveAnchors(old, p.drawings)
		case comment.Match(old):
			return rewrite(old, old, comment, f.following(p, noReach))
		}
	}
	return written
}

// rewrite replaces each match in what was written by the change of the same match in the old part.
func rewrite(written, old []byte, pattern *regexp.Regexp, change func(string) string) []byte {
	places, originals := pattern.FindAllSubmatchIndex(written, -1), pattern.FindAllSubmatch(old, -1)
	if len(places) != len(originals) {
		return written
	}
	var out []byte
	done := 0
	for i, at := range places {
		text := html.EscapeString(change(html.UnescapeString(string(originals[i][1]))))
		out = append(append(out, written[done:at[2]]...), strings.ReplaceAll(text, "&#39;", "'")...)
		done = at[3]
	}
	return append(out, written[done:]...)
}

// reaching says which ranges that ended at the last period take in a new one.
type reaching int

const (
	noReach reaching = iota
	// wholeReach is for those that hold all the periods. A name for the last four may mean that year.
	wholeReach
	anyReach
	// chartReach is anyReach, with a warning for a range that cannot.
	chartReach
)

// following returns a function that takes the references of a formula through every growth.
func (f *filler) following(own *page, reach reaching) func(string) string {
	return func(formula string) string {
		return mapRefs(formula, func(r *ref) {
			for _, g := range f.growths {
				if f.pageOf(r, own) != g.page {
					continue
				}
				g.moveRef(r)
				a := r.area()
				if reach == noReach || !a.spans(g.along.other(), g.top, g.end) || !a.spans(g.along, g.model, g.model) {
					continue
				}
				if reach != wholeReach || a.spans(g.along, g.oldest, g.oldest) {
					g.stretch(r)
				}
				if reach == chartReach && g.finest && !r.area().spans(g.along, g.at, g.at) {
					f.warnf("A chart of sheet %q could not be taken beyond %v. Change its ranges in the copy.",
						g.page.name, g.period.Add(-1))
				}
			}
		})
	}
}

// stretch takes a range that ends just before the new period over it.
func (g growth) stretch(r *ref) {
	a := r.area()
	switch {
	case a.length(g.along) == 1:
	case g.at > g.after && a.to[g.along] >= g.after && a.to[g.along] < g.at+g.width:
		r.corners[1].at[g.along] = max(g.at, min(a.to[g.along]+g.width, g.at+g.width-1))
	case g.at < g.after && a.from[g.along] == g.after:
		r.corners[0].at[g.along] = g.at
	}
}

// mendTable lengthens one of Excel's own tables. A wider one would need its columns declared.
func (f *filler) mendTable(p *page, written, old []byte) []byte {
	if slices.ContainsFunc(f.growths, func(g growth) bool { return g.page == p && g.along == across }) {
		f.warnf("Sheet %q has a range that is formatted as an Excel table. See that it takes in the new columns.", p.name)
		return written
	}
	return rewrite(old, old, tableRange, f.following(p, wholeReach))
}

// anchorsOf lists the cells that the charts and pictures of a drawing cover.
// One that is anchored at a corner alone is taken to be of the usual size of a chart.
func anchorsOf(drawing []byte) (list []area) {
	const usualRows, usualColumns = 15, 8
	for _, groups := range anchor.FindAllSubmatch(drawing, -1) {
		a := area{point{whole(groups[2]), whole(groups[1])}, point{whole(groups[4]), whole(groups[3])}}
		if groups[3] == nil {
			a.to = point{a.from[down] + usualRows, a.from[across] + usualColumns}
		}
		list = append(list, a)
	}
	return list
}

func whole(digits []byte) int {
	n, _ := strconv.Atoi(string(digits))
	return n
}

func moveAnchors(drawing []byte, places []area) []byte {
	if len(anchorsOf(drawing)) != len(places) {
		return drawing
	}
	return renumber(drawing, anchor, func(i int, _ []int) []int {
		a := places[i]
		return []int{a.from[across], a.from[down], a.to[across], a.to[down]}
	})
}

func (f *filler) moveCommentBoxes(p *page, drawing []byte) []byte {
	return renumber(drawing, commentBox, func(_ int, at []int) []int {
		for _, g := range f.growths {
			if g.page == p {
				at[g.along] = g.moved(at[g.along])
			}
		}
		return at
	})
}

// renumber lets change replace the groups of each match.
func renumber(data []byte, pattern *regexp.Regexp, change func(match int, numbers []int) []int) []byte {
	var out []byte
	done := 0
	for i, at := range pattern.FindAllSubmatchIndex(data, -1) {
		groups := slices.DeleteFunc(slices.Collect(slices.Chunk(at[2:], 2)), func(g []int) bool { return g[0] < 0 })
		var numbers []int
		for _, g := range groups {
			numbers = append(numbers, whole(data[g[0]:g[1]]))
		}
		numbers = change(i, numbers)
		for k, g := range groups {
			out = strconv.AppendInt(append(out, data[done:g[0]]...), int64(numbers[k]), 10)
			done = g[1]
		}
	}
	return append(out, data[done:]...)
}
