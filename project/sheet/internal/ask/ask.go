// Package ask holds the error by which a reader says that only the user can settle something.
package ask

import "fmt"

// The options that answer questions, spelled as their JSON keys.
const (
	Layout     = "layout"
	Decimal    = "decimal"
	Percent    = "percent"
	DateOrder  = "date_order"
	Periods    = "periods"
	Duplicates = "duplicates"
	Unreadable = "unreadable"
	Dash       = "dash"
	Dated      = "dated"
)

// Question is settled by giving the option Key one of the Answers.
type Question struct {
	Key     string
	Answers []string
	Cause   string
}

func (q *Question) Error() string { return q.Cause }

// New returns a question whose cause is formatted as by fmt.Sprintf.
func New(key string, answers []string, format string, args ...any) error {
	return &Question{key, answers, fmt.Sprintf(format, args...)}
}
