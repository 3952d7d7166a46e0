package project

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"benchdesk/core/series"
	"benchdesk/project/report"
)

// Encode writes a project file, laid out so that a small change gives a small diff.
// It refuses a project that Decode would not read back.
func (p *Project) Encode() ([]byte, error) {
	var out bytes.Buffer
	if err := p.EncodeTo(&out); err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}

// EncodeTo is Encode a series at a time, which needs little memory. After an error, what was written is no project.
func (p *Project) EncodeTo(w io.Writer) error {
	p, err := p.Settled()
	if err != nil {
		return err
	}
	rest, err := p.encodeRest()
	if err != nil {
		return err
	}
	size := 0
	write := func(text []byte) error {
		size += len(text)
		if size > maxFileBytes {
			return errTooLarge
		}
		_, err := w.Write(text)
		return err
	}
	out := fmt.Appendf(nil, "{\n \"format\": %d,\n", format)
	if p.Note != "" {
		note, _ := marshal(p.Note) // Text cannot fail.
		out = fmt.Appendf(out, " \"note\": %s,\n", note)
	}
	out = append(out, ` "series": [`...)
	for i := range p.Series {
		if i > 0 {
			out = append(out, ',')
		}
		if out, err = appendSeries(out, &p.Series[i]); err != nil {
			return p.seriesError(i, err)
		}
		if err := write(out); err != nil {
			return err
		}
		out = out[:0]
	}
	return write(slices.Concat(out, []byte("\n ]"), rest, []byte("\n}\n")))
}

// encodeRest lays out the keys that follow the series, each after a comma. They hold types from many packages,
// so it reads them back: a file that does not open must never replace one that does.
func (p *Project) encodeRest() ([]byte, error) {
	rest := *p
	rest.Note, rest.Series = "", nil
	compact, err := marshal(rest)
	if err != nil {
		return nil, err
	}
	if _, err := decodeContents(compact); err != nil {
		return nil, fmt.Errorf("the project would not open again: %w", locate(compact, err))
	}
	var out []byte
	for _, m := range members(compact) {
		out = appendMember(newLine(append(out, ','), 1), m, 1)
	}
	return out, nil
}

// appendSeries handles the values itself, as they are the bulk of a file.
func appendSeries(out []byte, s *Series) ([]byte, error) {
	const depth = 2
	head := *s
	head.Values = nil
	text, err := marshal(&head)
	if err != nil {
		return nil, err
	}
	values, err := s.Values.MarshalJSON()
	if err != nil {
		return nil, err
	}
	keys := members(text)
	keys[len(keys)-1].value = values
	if s.Start.IsZero() {
		keys = keys[:len(keys)-2] // The start and values of this formula come from a run.
	}
	return appendObject(newLine(out, depth), keys, depth), nil
}

// marshal leaves <, > and & as they are, for the people who read the file.
func marshal[T any](value T) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return bytes.TrimSuffix(out.Bytes(), []byte("\n")), err
}

// MarshalJSON writes one object: the name and kind, the keys of the specification, and last the bulky ones.
func (a Analysis) MarshalJSON() ([]byte, error) {
	out, _ := marshal(struct { // Text cannot fail.
		Name string `json:"name"`
		Kind string `json:"kind"`
		Note string `json:"note,omitempty"`
	}{a.Name, a.Spec.Kind(), a.Note})
	body, err := marshal(a.Spec)
	if err != nil {
		return nil, fmt.Errorf("analysis %q: %w", a.Name, err)
	}
	tail, err := marshal(struct {
		Charts map[string]report.Style `json:"charts,omitempty"`
		Kept   *KeptRun                `json:"kept,omitempty"`
	}{a.Charts, a.Kept})
	if err != nil {
		return nil, fmt.Errorf("analysis %q: %w", a.Name, err)
	}
	for _, object := range [][]byte{body, tail} {
		if string(object) != "{}" {
			out = append(append(out[:len(out)-1], ','), object[1:]...)
		}
	}
	return out, nil
}

// startsLine reports whether the value of a period begins a line of the file. Lines follow the calendar,
// so that a longer span moves no other value: a week of days, a decade of years, otherwise a year.
func startsLine(p series.Period) bool {
	switch p.Freq {
	case series.Daily:
		const firstMonday = 4
		return (p.Index-firstMonday)%7 == 0
	case series.Annual:
		return p.Index%10 == 0
	default:
		return p.Position() == 1
	}
}
