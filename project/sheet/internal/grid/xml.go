package grid

import (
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
	return errors.Join(use(xml.NewDecoder(reader)), reader.Close())
}

// mostSmallPart bounds the parts that are read as trees, which take many times their size.
const mostSmallPart = 32 << 20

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

// eachElement visits the elements up to the end of the one that the decoder is in, or of the part.
// A visit that reads an element to its end says so. The tokens are raw, which is faster and takes no memory for
// the elements that are open.
func eachElement(d *xml.Decoder, visit func(xml.StartElement) (read bool, err error)) error {
	for depth := 0; depth >= 0; {
		token, err := d.RawToken()
		if errors.Is(err, io.EOF) && depth > 0 {
			return damaged(errors.New("its elements are never closed"))
		}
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
		token, err := d.RawToken()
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
