package workbook

import (
	"fmt"
	"strings"
	"time"

	"benchdesk/internal/export"
	"benchdesk/internal/version"
)

const contentsName = "Contents"

func (b *book) contents(sheets []*sheet) *sheet {
	s := &sheet{name: contentsName, widths: []float64{32, 76}, page: true}
	s.heading(b.Heading(), title)
	s.paragraph(b.Note, wrapped)
	s.gap()
	s.line(text("Program", strong), text("Benchdesk "+version.Number, wrapped))
	s.line(text("Written", strong), text(time.Now().Format("2 January 2006, 15:04 MST"), wrapped))
	s.line(text("Analyses", strong), text(b.tally(), wrapped))
	s.line(text("Checks of the totals", strong), b.allChecks())
	s.alarms = address(2, s.length)
	s.line(text("Numbers", strong), text("Cells keep every digit, whatever they show. "+
		"The checks are formulas: change a result, and they follow.", wrapped))
	b.listSheets(s, sheets)
	return s
}

// listSheets ends the contents with a link to each sheet, and with what was left out.
func (b *book) listSheets(s *sheet, sheets []*sheet) {
	s.gap()
	s.heading("Sheets", section)
	for _, listed := range sheets {
		s.line(listed.at(1, 1).link(listed.name), text(listed.about, wrapped))
	}
	if len(b.omissions) > 0 {
		s.gap()
		s.heading("Left out", section)
	}
	for _, omission := range b.omissions {
		s.paragraph(omission, wrapped)
	}
}

// tally counts the analyses by status: "12 (fine: 10, warning: 2)".
func (b *book) tally() string {
	counts := map[string]int{}
	var statuses []string
	for _, r := range b.reports {
		status := strings.ToLower(export.Status(r))
		if counts[status]++; counts[status] == 1 {
			statuses = append(statuses, status)
		}
	}
	if statuses == nil {
		return "None"
	}
	for i, status := range statuses {
		statuses[i] = fmt.Sprintf("%s: %d", status, counts[status])
	}
	return fmt.Sprintf("%d (%s)", len(b.reports), strings.Join(statuses, ", "))
}

func (b *book) allChecks() cell {
	var rows []area
	count, broken := 0, 0
	for _, e := range b.entries {
		count, broken = count+e.checkCount, broken+e.broken
		for _, a := range e.checks {
			if last := len(rows) - 1; last >= 0 && rows[last].sheet == a.sheet {
				rows[last].bottom = a.bottom
			} else {
				rows = append(rows, a)
			}
		}
	}
	return checkSummary(rows, count, broken)
}
