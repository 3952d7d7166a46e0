package fill

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// parts holds the files inside a workbook, as they were. Formulas are read from them, since excelize gives those that
// Excel shares between cells wrongly where they name a sheet or a range.
type parts map[string][]byte

var errNoWorkbook = errors.New("it is not an Excel workbook, whatever its name says")

func unpack(data []byte) (parts, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errNoWorkbook
	}
	all, room := parts{}, uint64(mostUnpackedBytes)
	for _, file := range archive.File {
		if file.UncompressedSize64 > room {
			return nil, fmt.Errorf("it unpacks to more than %d MB, which is the limit", mostUnpackedBytes>>20)
		}
		room -= file.UncompressedSize64
		if all[file.Name], err = contents(file); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func contents(file *zip.File) ([]byte, error) {
	in, err := file.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }()
	return io.ReadAll(in)
}

type relation struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// relations lists what a part refers to, with the targets spelled as the names of parts.
func (all parts) relations(part string) []relation {
	var list struct {
		Relations []relation `xml:"Relationship"`
	}
	dir, name := path.Split(part)
	_ = xml.Unmarshal(all[dir+"_rels/"+name+".rels"], &list) // Most parts have none.
	for i, r := range list.Relations {
		target, absolute := strings.CutPrefix(r.Target, "/")
		if !absolute {
			target = path.Join(dir, target)
		}
		list.Relations[i].Target = target
	}
	return list.Relations
}

// main is the name of the part that lists the sheets.
func (all parts) main() string {
	for _, r := range all.relations("") {
		if path.Base(r.Type) == "officeDocument" {
			return r.Target
		}
	}
	return ""
}

func (all parts) pages() ([]*page, error) {
	var book struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	if err := xml.Unmarshal(all[all.main()], &book); err != nil {
		return nil, errNoWorkbook
	}
	var pages []*page
	relations := all.relations(all.main())
	for _, s := range book.Sheets {
		for _, r := range relations {
			if r.ID != s.ID || path.Base(r.Type) != "worksheet" {
				continue
			}
			p := &page{name: s.Name, part: r.Target}
			if err := p.read(all); err != nil {
				return nil, fmt.Errorf("sheet %q is damaged: %w", s.Name, err)
			}
			pages = append(pages, p)
		}
	}
	return pages, nil
}

type storedSheet struct {
	Rows []struct {
		Number int          `xml:"r,attr"`
		Cells  []storedCell `xml:"c"`
	} `xml:"sheetData>row"`
	Merges []struct {
		Ref string `xml:"ref,attr"`
	} `xml:"mergeCells>mergeCell"`
}

type storedCell struct {
	Ref     string         `xml:"r,attr"`
	Style   int            `xml:"s,attr"`
	Type    string         `xml:"t,attr"`
	Formula *storedFormula `xml:"f"`
}

type storedFormula struct {
	Text  string `xml:",chardata"`
	Type  string `xml:"t,attr"`
	Ref   string `xml:"ref,attr"`
	Group int    `xml:"si,attr"`
}

// sharedFormula is the first of a group that differ only by their place.
type sharedFormula struct {
	text string
	at   point
}

// read takes everything but the texts of the cells.
func (p *page) read(all parts) error {
	var stored storedSheet
	if err := xml.Unmarshal(all[p.part], &stored); err != nil {
		return err
	}
	shared := map[int]sharedFormula{}
	at := point{-1, -1}
	for _, row := range stored.Rows {
		at = point{max(at[down]+1, row.Number-1), -1}
		for _, c := range row.Cells {
			at[across]++
			if a, ok := parseArea(c.Ref); ok {
				at = a.from
			}
			if !at.isOnSheet() {
				return fmt.Errorf("there is no cell %q", c.Ref)
			}
			own := p.edit(at)
			own.style, own.numeric = c.Style, c.Type == "" || c.Type == "n" || c.Type == "d"
			if c.Formula != nil {
				p.readFormula(at, c.Formula, shared)
			}
		}
	}
	for _, m := range stored.Merges {
		if a, ok := parseArea(m.Ref); ok {
			p.merges = append(p.merges, a)
		}
	}
	for _, r := range all.relations(p.part) {
		p.related = append(p.related, r.Target)
		if path.Base(r.Type) == "drawing" {
			p.drawings = anchorsOf(all[r.Target])
		}
	}
	return nil
}

func (p *page) readFormula(at point, f *storedFormula, shared map[int]sharedFormula) {
	own := p.edit(at)
	own.computed = true
	switch {
	case f.Type == "array" || f.Type == "dataTable":
		const mostCells = 1 << 20
		a, _ := parseArea(f.Ref)
		if f.Ref == "" || a.length(down)*a.length(across) > mostCells {
			return
		}
		for r := a.from[down]; r <= a.to[down]; r++ {
			for c := a.from[across]; c <= a.to[across]; c++ {
				p.edit(point{r, c}).computed = true
			}
		}
	case f.Type == "shared" && f.Text == "":
		first := shared[f.Group]
		own.formula = mapRefs(first.text, func(r *ref) {
			r.slide(down, at[down]-first.at[down])
			r.slide(across, at[across]-first.at[across])
		})
	case f.Type == "shared":
		own.formula, shared[f.Group] = f.Text, sharedFormula{f.Text, at}
	default:
		own.formula = f.Text
	}
}
