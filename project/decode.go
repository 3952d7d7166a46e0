package project

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"benchdesk/core/series"
	"benchdesk/internal/kinds"
	"benchdesk/project/report"
)

// Decode reads a project file. It reads all of it or nothing, and an error names the line.
func Decode(data []byte) (*Project, error) {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if err := checkFormat(data); err != nil {
		return nil, locate(data, err)
	}
	p, err := decodeContents(data)
	if err == nil {
		p, err = p.settle()
	}
	if err != nil {
		return nil, locate(data, err)
	}
	return p, nil
}

// checkFormat reads no further than the "format" key, since a newer file may differ in any other way.
func checkFormat(data []byte) error {
	if len(data) > maxFileBytes {
		return errTooLarge
	}
	if bytes.HasPrefix(data, []byte{0xff, 0xfe}) || bytes.HasPrefix(data, []byte{0xfe, 0xff}) {
		return errors.New("the file is in UTF-16, but a project must be saved as UTF-8")
	}
	if !bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		return errors.New("this is not a Benchdesk project; to read a table of data, import it")
	}
	in := lenientDecoder(data)
	found, err := enter(in, "format")
	if err != nil {
		return err
	}
	if !found {
		return errors.New(`this is not a Benchdesk project: the key "format" is missing`)
	}
	value, err := in.ReadValue()
	if err != nil {
		return err
	}
	switch version, _ := strconv.ParseFloat(string(value), 64); {
	case version > format:
		return fmt.Errorf("a newer version of Benchdesk saved this project "+
			"(format %.20s; this version reads format %d): update the program to open it", value, format)
	case version != format:
		return fmt.Errorf(`"format" is %.20s, but it should be %d`, value, format)
	}
	return nil
}

// strict refuses unknown keys, and a null that would silently become the number 0.
var strict = json.JoinOptions(json.RejectUnknownMembers(true), json.WithUnmarshalers(noNullNumbers))

var noNullNumbers = json.UnmarshalFromFunc(func(in *jsontext.Decoder, _ *float64) error {
	if in.PeekKind() == 'n' {
		return errors.New("a number is needed, not null")
	}
	return errors.ErrUnsupported // Reads it in the usual way.
})

func decodeContents(data []byte) (*Project, error) {
	var file struct {
		Format float64 `json:"format"`
		Project
	}
	var c counter
	readers := json.JoinUnmarshalers(
		json.UnmarshalFromFunc(c.readSeriesList), json.UnmarshalFromFunc(c.readAnalysis),
		json.UnmarshalFunc(readValues), noNullNumbers)
	err := json.Unmarshal(data, &file, strict, json.WithUnmarshalers(readers))
	return &file.Project, err
}

// counter stops the reading at a limit, before the memory is spent.
type counter struct{ analyses, cells int }

func (c *counter) readSeriesList(in *jsontext.Decoder, list *[]Series) error {
	if in.PeekKind() != '[' || in.StackDepth() != 1 {
		return errors.ErrUnsupported
	}
	if _, err := in.ReadToken(); err != nil {
		return err
	}
	for in.PeekKind() != ']' {
		var s Series
		if err := json.UnmarshalDecode(in, &s); err != nil {
			return err
		}
		*list, c.cells = append(*list, s), c.cells+s.Len()
		switch {
		case s.Values == nil && s.Formula == nil:
			return &itemError{"series", len(*list) - 1, s.Name, errors.New(`the key "values" is missing`)}
		case len(*list) > maxSeries:
			return errTooManySeries
		case c.cells > maxCells:
			return errTooManyCells
		}
	}
	_, err := in.ReadToken()
	return err
}

func readValues(data []byte, v *series.Values) error {
	if bytes.Count(data, []byte(",")) >= maxPeriods {
		return errTooManyPeriods
	}
	return v.UnmarshalJSON(data)
}

// readAnalysis only counts those of the project's own list, and leaves the reading to UnmarshalJSON.
func (c *counter) readAnalysis(in *jsontext.Decoder, _ *Analysis) error {
	if in.StackDepth() == 2 {
		c.analyses++
	}
	if c.analyses > maxAnalyses {
		return errTooManyAnalyses
	}
	return errors.ErrUnsupported
}

// UnmarshalJSON reads what MarshalJSON writes. An unknown key is an error.
func (a *Analysis) UnmarshalJSON(data []byte) error {
	var keys struct {
		Name   string                  `json:"name"`
		Kind   string                  `json:"kind"`
		Note   string                  `json:"note"`
		Charts map[string]report.Style `json:"charts"`
		Kept   *KeptRun                `json:"kept"`
		Spec   jsontext.Value          `json:",embed"`
	}
	// RejectUnknownMembers still lets the keys of the specification fall into Spec.
	if err := json.Unmarshal(data, &keys, strict); err != nil {
		return partError{err}
	}
	if keys.Kind == "" {
		return errNoKind
	}
	k, err := kinds.Find(keys.Kind)
	if err != nil {
		return err
	}
	s := k.New()
	if len(keys.Spec) > 0 {
		if err := json.Unmarshal(keys.Spec, s, strict); err != nil {
			return partError{err}
		}
	}
	if keys.Kept != nil && keys.Kept.Result != nil {
		if err := (*jsontext.Value)(&keys.Kept.Result).Compact(); err != nil {
			return err
		}
	}
	*a = Analysis{Name: keys.Name, Note: keys.Note, Spec: s, Charts: keys.Charts, Kept: keys.Kept}
	return nil
}
