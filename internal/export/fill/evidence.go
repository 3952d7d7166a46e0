package fill

import (
	"fmt"
	"math"
	"strconv"

	"benchdesk/core/series"
	"benchdesk/internal/words"
)

// observation is a number that the template already shows.
type observation struct {
	period series.Period
	value  float64
}

// observed lists the typed numbers of a target, the oldest first. A per cent is in points.
func (t *template) observed(to target) (list []observation) {
	for _, s := range to.slotsOf(to.freq) {
		if c := to.cell(to.line.at, s.at); c.isNumber() && !c.computed {
			list = append(list, observation{s.period, divide(c.number(), 1/t.scale(c.style))})
		}
	}
	for _, o := range list {
		if o.value != 0 {
			return list
		}
	}
	return nil // Noughts only hold the places.
}

// divide leaves no trace of binary arithmetic in a rounded figure.
func divide(x, by float64) float64 {
	if by == 1 {
		return x
	}
	quotient, _ := strconv.ParseFloat(strconv.FormatFloat(x/by, 'g', 15, 64), 64)
	return quotient
}

// The distances within which figures are the same, and within which they may be revisions of one another.
const (
	sameDistance    = 0.002
	revisedDistance = 0.1
)

// evidence is how a series compares with the numbers of a line, over their latest common periods.
type evidence struct {
	count int
	// distance is the mean difference beyond rounding, as a share of the mean size.
	distance float64
	// divisor is the power of ten that the series was divided by.
	divisor float64
	// worst is the number that differs most, and ours the series' figure for it.
	worst observation
	ours  float64
}

func (e evidence) isSame() bool { return e.count > 0 && e.distance <= sameDistance }
func (e evidence) isNear() bool { return e.count > 0 && e.distance <= revisedDistance }
func (e evidence) isFar() bool  { return e.count > 0 && !e.isNear() }

// numbers is what a line shows, and half the unit that it is rounded to.
type numbers struct {
	list     []observation
	rounding float64
}

func numbersOf(list []observation) numbers {
	const latest, mostDecimals = 24, 6
	n, decimals := numbers{list: list}, 0
	for _, o := range list[max(0, len(list)-latest):] {
		decimals = max(decimals, words.Decimals(o.value, mostDecimals))
	}
	n.rounding = math.Pow10(-decimals) / 2
	return n
}

func (n numbers) compare(s series.Series, divisor float64) evidence {
	const latest = 24
	e := evidence{divisor: divisor}
	var difference, size, largest float64
	for i := len(n.list) - 1; i >= 0 && e.count < latest && s.Len() > 0; i-- {
		o := n.list[i]
		ours := s.At(o.period) / divisor
		if math.IsNaN(ours) {
			continue
		}
		gap := math.Abs(ours - o.value)
		if e.count == 0 || gap > largest {
			largest, e.worst, e.ours = gap, o, ours
		}
		e.count++
		difference += max(0, gap-n.rounding)
		size += math.Abs(o.value)
	}
	if difference > 0 {
		e.distance = difference / size
	}
	return e
}

// Divisors are the changes of units that are looked for and offered.
var Divisors = []float64{1, 1e3, 1e6, 1e9, 100, 1e-2, 1e-3, 1e-6}

// weigh compares in the series' own units, or else in those in which it comes near.
func (n numbers) weigh(s series.Series) evidence {
	plain := n.compare(s, 1)
	for _, divisor := range Divisors[1:] {
		if !plain.isFar() {
			break
		}
		if e := n.compare(s, divisor); e.isNear() {
			return e
		}
	}
	return plain
}

// Units says what a divisor does.
func Units(divisor float64) string {
	switch {
	case divisor == 0 || divisor == 1:
		return "as they are"
	case math.Abs(divisor) < 1:
		return "multiplied by " + strconv.FormatFloat(divide(1, divisor), 'f', -1, 64)
	}
	return "divided by " + strconv.FormatFloat(divisor, 'f', -1, 64)
}

// objection is a sentence on figures that do not fit, or "".
func (e evidence) objection() string {
	const digits = 5
	switch {
	case e.isFar():
		return fmt.Sprintf("Far off: for %v the workbook has %s, and the series %s.",
			e.worst.period, words.Significant(e.worst.value, digits), words.Significant(e.ours, digits))
	case e.isNear() && e.divisor != 1:
		return fmt.Sprintf("Other units: the figures fit the workbook's only when %s.", Units(e.divisor))
	}
	return ""
}
