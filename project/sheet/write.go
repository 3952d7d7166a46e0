package sheet

import (
	"encoding/csv"
	"io"
	"math"
	"strings"

	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// Literal keeps a spreadsheet from reading a name as a formula when it opens a CSV file or takes a paste.
// It puts an apostrophe before text that begins with =, +, - or @, even behind spaces, quotes or
// apostrophes, so dropping one apostrophe from such text always gives the name back.
func Literal(text string) string {
	if rest := strings.TrimLeft(text, " \t\r\n\"'"); rest != "" && strings.ContainsRune("=+-@", rune(rest[0])) {
		return "'" + text
	}
	return text
}

// WriteCSV writes a table under its column names. Numbers keep every digit, and a missing one is an empty cell.
func WriteCSV(w io.Writer, t report.Table) error {
	out := csv.NewWriter(w)
	record := make([]string, len(t.Columns))
	for row := -1; row < t.Rows(); row++ {
		for i, column := range t.Columns {
			record[i] = csvField(column, row)
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// csvField spells one cell. Row -1 is the heading.
func csvField(c report.Column, row int) string {
	switch {
	case row < 0:
		return Literal(c.Name)
	case row < len(c.Text):
		return Literal(c.Text[row])
	case row < len(c.Numbers) && !math.IsNaN(c.Numbers[row]) && !math.IsInf(c.Numbers[row], 0):
		return words.Number(c.Numbers[row])
	}
	return ""
}
