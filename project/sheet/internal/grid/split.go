package grid

import (
	"regexp"
	"strings"
)

// scanner cuts text into fields. encoding/csv will not do: it takes no lone CR as a line end,
// and a stray quote either stops it or swallows the rows that follow.
type scanner struct {
	rest      string
	separator byte
}

// field returns the next field, and whether it is the last of its row.
func (s *scanner) field() (text string, last bool) {
	s.rest = strings.TrimLeft(s.rest, " ")
	text, end, quoted := s.quoted()
	if !quoted {
		for end = 0; !s.endsField(end); {
			end++
		}
		text = s.rest[:end]
	}
	if end == len(s.rest) {
		s.rest = ""
		return text, true
	}
	last = s.rest[end] != s.separator
	if strings.HasPrefix(s.rest[end:], "\r\n") {
		end++
	}
	s.rest = s.rest[end+1:]
	return text, last
}

func (s *scanner) endsField(i int) bool {
	return i == len(s.rest) || s.rest[i] == s.separator || s.rest[i] == '\n' || s.rest[i] == '\r'
}

// quoted reads a field in quotes. A quote that is not closed at the end of a field is ordinary text.
func (s *scanner) quoted() (text string, end int, ok bool) {
	if !strings.HasPrefix(s.rest, `"`) {
		return "", 0, false
	}
	for end = 1; ; end++ {
		next := strings.IndexByte(s.rest[end:], '"')
		if next < 0 {
			return "", 0, false
		}
		if end += next + 1; !strings.HasPrefix(s.rest[end:], `"`) {
			break
		}
	}
	text = strings.ReplaceAll(s.rest[1:end-1], `""`, `"`)
	for !s.endsField(end) && s.rest[end] == ' ' {
		end++
	}
	return text, end, s.endsField(end)
}

// separatorLine is the first line by which some programs tell Excel the separator.
var separatorLine = regexp.MustCompile(`^(?i)"?sep=([,;|\t])"?[,;\t]*(\r\n|\r|\n)`)

func (g *Grid) split(text string, settings Settings) error {
	s := scanner{text, settings.Separator}
	if m := separatorLine.FindStringSubmatch(text); m != nil {
		if s.rest = text[len(m[0]):]; s.separator == 0 {
			s.separator = m[1][0]
		}
	}
	if s.separator == 0 {
		s.separator = chooseSeparator(s.rest, settings.IsData)
	}
	g.Separator = s.separator
	g.text.Grow(len(text))
	fields := 1 + strings.Count(text, string(s.separator)) + strings.Count(text, "\n")
	g.cells = make([]uint32, 0, min(MaxCells, fields))
	for row, column := 0, 0; s.rest != "" || column > 0; {
		if column == 0 {
			g.indent(row, 0, len(s.rest)-len(strings.TrimLeft(s.rest, " ")))
		}
		field, last := s.field()
		if err := g.put(row, column, Cell{Text: field}); err != nil {
			return err
		}
		if column++; last {
			row, column = row+1, 0
		}
	}
	return nil
}

// chooseSeparator lets each line vote for the first separator that sets a number or a period apart.
// The comma comes late because it also stands inside numbers and names, and the space only wins unopposed.
func chooseSeparator(text string, isData func(string) bool) byte {
	const (
		separators  = "\t;|, "
		space       = len(separators) - 1
		sampleLines = 500
	)
	var votes [len(separators)]int
	lines := 0
	for line := range strings.FieldsFuncSeq(text, func(c rune) bool { return c == '\n' || c == '\r' }) {
		for i := range len(separators) {
			if separatesData(scanner{line, separators[i]}, isData) {
				votes[i]++
				break
			}
		}
		if lines++; lines == sampleLines {
			break
		}
	}
	best := 0
	for i, n := range votes[:space] {
		if n > votes[best] {
			best = i
		}
	}
	switch {
	case votes[best] > 0:
		return separators[best]
	case votes[space] > 0:
		return ' '
	}
	return ','
}

func separatesData(s scanner, isData func(string) bool) bool {
	fields, data := 0, false
	for last := false; !last && (fields < 2 || !data); {
		var field string
		field, last = s.field()
		if field = trim(field); field != "" {
			fields++
			data = data || isData(field)
		}
	}
	return fields >= 2 && data
}
