package table

import (
	"benchdesk/core/series"
	"benchdesk/project/sheet/internal/period"
)

// monthOf is the first calendar month of a position such as May or Apr-Jun. It is 0 for Q2, which may begin in any.
func monthOf(position period.Label) int {
	if position.Freq != series.Monthly && !position.Spanned {
		return 0
	}
	return (position.N-1)*12/int(position.Freq) + 1
}

// findFirstMonth is the month at which the years change, where the rows follow one another in time and pass from
// December to January within a year. Otherwise it is 0.
func (k *clock) findFirstMonth() int {
	var year, lastYear, lastMonth, opening, first, steps, jumps int
	fiscal, passes, headed := false, false, fiscalHeading.MatchString(k.heading)
	for row := k.first; row < min(k.view.Rows, k.first+sampleCells); row++ {
		if l := k.parse(k.view.At(row, k.column)); l.HasYear() {
			year = l.Year
			_, fiscal = l.AsFiscal()
			fiscal = fiscal || l.Unsure || headed
		}
		position := k.readPosition(k.view.At(row, k.part).Text)
		month := monthOf(position)
		if month == 0 || month == lastMonth && year == lastYear {
			continue
		}
		length := 12 / int(position.Freq)
		forward, backward := (lastMonth+length-1)%12+1 == month, (month+length-1)%12+1 == lastMonth
		switch {
		case lastMonth == 0:
			opening = month
		case forward && year == lastYear+1:
			first, steps = month, steps+1
		case backward && year == lastYear-1:
			first, steps = lastMonth, steps+1
		case year == lastYear && (forward || backward):
			passes, steps = passes || forward && month == 1 || backward && lastMonth == 1, steps+1
		default:
			jumps++
		}
		lastYear, lastMonth = year, month
	}
	switch {
	case 4*jumps > steps:
	case first > 1 && (passes || fiscal):
		return first
	case first == 0 && fiscal && passes && opening > lastMonth: // A single year.
		return opening
	}
	return 0
}
