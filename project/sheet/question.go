package sheet

import (
	"errors"
	"fmt"
	"strings"

	"benchdesk/internal/kind/option"
	"benchdesk/project/sheet/internal/ask"
)

// Question is the error for a file that only the user can settle.
type Question struct {
	// Cause names the file, the sheet and the cell.
	Cause string
	// Key is the JSON key of the option that settles it.
	Key     string
	Answers []Answer
	// Sheet is the one for which the option is needed, or "" in a text file.
	Sheet string

	asked *ask.Question
}

// Answer is a value for the option that settles a Question.
type Answer struct{ Value, Label string }

// Flag is the command-line flag that settles the question, such as --date-order.
func (q *Question) Flag() string { return "--" + strings.ReplaceAll(q.Key, "_", "-") }

// Error gives the cause and the flags.
func (q *Question) Error() string {
	ways := make([]string, len(q.Answers))
	for i, a := range q.Answers {
		ways[i] = q.Flag() + " " + a.Value
	}
	if q.Key == ask.Unreadable || q.Key == ask.Duplicates {
		return fmt.Sprintf("%s. Correct the file, or use %s", q.Cause, strings.Join(ways, " or "))
	}
	return fmt.Sprintf("%s. Use %s", q.Cause, strings.Join(ways, " or "))
}

// Unwrap gives the cause without the file and the sheet, or nil.
func (q *Question) Unwrap() error {
	if q.asked == nil {
		return nil
	}
	return q.asked
}

func newQuestion(place, sheet string, asked *ask.Question) *Question {
	q := &Question{Cause: place + ": " + asked.Cause, Key: asked.Key, Sheet: sheet, asked: asked}
	o, _ := option.Find(new(Options).Options(), asked.Key)
	for _, value := range asked.Answers {
		q.Answers = append(q.Answers, Answer{value, o.ItemLabel(value)})
	}
	return q
}

// placed puts the file and the sheet before a fault.
func (b *Book) placed(sheet string, err error) error {
	if asked, ok := errors.AsType[*ask.Question](err); ok {
		return newQuestion(b.place(sheet), sheet, asked)
	}
	return fmt.Errorf("%s: %w", b.place(sheet), err)
}
