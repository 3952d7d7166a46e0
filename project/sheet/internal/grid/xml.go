package grid

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
)

// read calls use with a decoder of one part.
func (a archive) read(name string, use func(*xml.Decoder) error) error {
	part := a[partKey(name)]
	if part == nil {
		return damaged(fmt.Errorf("the part %q is missing", name))
	}
	reader, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	return errors.Join(use(xml.NewDecoder(&shallowReader{source: reader})), reader.Close())
}

// mostSmallPart bounds the parts that are read as trees, which take many times their size.
const mostSmallPart = 64 << 20

func readPart[T any](a archive, name string, into *T) error {
	return a.read(name, func(d *xml.Decoder) error {
		if a[partKey(name)].UncompressedSize64 > mostSmallPart {
			return damaged(fmt.Errorf("the part %q is too large", name))
		}
		if err := d.Decode(into); err != nil {
			return damaged(err)
		}
		return nil
	})
}

// shallowReader stops XML that only opens elements, for each of which encoding/xml would take memory.
type shallowReader struct {
	source io.Reader
	depth  int
}

func (r *shallowReader) Read(p []byte) (int, error) {
	// The count is rough: it misses a mark that is split between two reads, which happens once a read at most.
	const deepest = 1 << 20
	n, err := r.source.Read(p)
	count := func(mark string) int { return bytes.Count(p[:n], []byte(mark)) }
	r.depth = max(0, r.depth+count("<")-2*count("</")-count("/>"))
	if r.depth > deepest {
		return 0, errors.New("its elements are never closed")
	}
	return n, err
}

// eachElement visits the elements up to the end of the one that the decoder is in, or of the part.
// A visit that reads an element to its end says so.
func eachElement(d *xml.Decoder, visit func(xml.StartElement) (read bool, err error)) error {
	for depth := 0; depth >= 0; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return damaged(err)
		}
		switch element := token.(type) {
		case xml.EndElement:
			depth--
		case xml.StartElement:
			read, err := visit(element)
			if err != nil {
				return err
			}
			if !read {
				depth++
			}
		}
	}
	return nil
}

// readText reads to the end of an element, and returns the text in it.
func readText(d *xml.Decoder) (string, error) {
	var text []byte
	for depth := 0; depth >= 0; {
		token, err := d.Token()
		if err != nil {
			return "", damaged(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			text = append(text, token...)
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		}
	}
	return string(text), nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
