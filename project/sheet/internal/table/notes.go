package table

import (
	"fmt"
	"slices"
	"strings"

	"benchdesk/internal/words"
	"benchdesk/project/sheet/internal/ask"
)

// note is a sentence, or a topic with the first of the cells that it concerns.
type note struct {
	topic    string
	examples []string
	count    int
}

const shownExamples = 5

func (s *sheet) note(topic string) *note {
	i := slices.IndexFunc(s.notes, func(n note) bool { return n.topic == topic })
	if i < 0 {
		i = len(s.notes)
		s.notes = append(s.notes, note{topic: topic})
	}
	return &s.notes[i]
}

// list adds a case to the note on a topic.
func (s *sheet) list(topic, example string) {
	n := s.note(topic)
	n.count++
	if n.count <= shownExamples {
		n.examples = append(n.examples, example)
	}
}

// assume records the first guess on a matter, whose first answer is the one taken.
func (s *sheet) assume(q *ask.Question) {
	if !slices.ContainsFunc(s.assumed, func(other *ask.Question) bool { return other.Key == q.Key }) {
		s.assumed = append(s.assumed, q)
	}
}

func (n note) String() string {
	if n.count == 0 {
		return n.topic
	}
	text := n.topic + ": " + strings.Join(n.examples, ", ")
	if more := n.count - len(n.examples); more > 0 {
		text += fmt.Sprintf(" and %d more", more)
	}
	return text + "."
}

func shorten(text string) string { return words.Shorten(text, 40) }

// quoted gives ` ("text")`, or nothing for no text.
func quoted(text string) string {
	if text == "" {
		return ""
	}
	return fmt.Sprintf(" (%q)", shorten(text))
}

// quote names a cell and quotes it.
func (t *table) quote(row, column int) string {
	return fmt.Sprintf("%q in cell %s", shorten(t.view.At(row, column).Text), t.view.Ref(row, column))
}

// mention names a column and quotes its headings.
func (t *table) mention(c *column) string {
	return t.view.ColumnName(c.index) + quoted(strings.Join(t.headings(c.index), " "))
}
