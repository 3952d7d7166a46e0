package table

import (
	"slices"
	"strings"

	"benchdesk/project/sheet/internal/ask"
	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/number"
	"benchdesk/project/sheet/internal/period"
)

// Periods are sought among the first cells of the first columns, so that the search costs the same in any file.
const (
	sampleCells   = 2000
	sampleColumns = 300
)

// axis is a column of a view that holds periods.
type axis struct {
	view   grid.View
	column int
	// first is the row of the first period.
	first int
	// distinct counts the different periods in the sample.
	distinct int
	// heading is the text nearest above the periods.
	heading string
	// named says that a heading such as "Year" stands above them, and sdmx that it is TIME_PERIOD.
	named, sdmx bool
	// leftmost says that no values stand before them.
	leftmost bool
	// bare periods could as well be values. orderly ones are in order or close together, stepping ones mostly follow
	// one another, and counting ones are three or more recent years in a row.
	bare, orderly, stepping, counting bool
	// affixed periods stand inside headings, as in "Price index 2012".
	affixed bool
	// divider is one more than the column that the user says divides the years, or 0.
	divider int
	// incidental dates are those of a release or an update.
	incidental bool
	// doubtful years may be values of the table before.
	doubtful bool
	// years says that most are years, which another column may divide.
	years bool
}

func (a axis) score() int {
	if a.incidental {
		return 0
	}
	score := a.distinct
	if a.named {
		score *= 4
	}
	switch {
	case !a.bare:
		score *= 4
	case a.leftmost:
		score *= 2
	}
	if a.sdmx {
		score += 8 * sampleCells
	}
	return score
}

func isValue(cell grid.Cell) bool { return readNumber(cell).Status == number.Value }

func isFilled(cell grid.Cell) bool { return cell.Text != "" }

func isText(cell grid.Cell) bool { return readNumber(cell).Status == number.Unreadable }

// readLabel reads a cell as a period. A number that is no likely year is one only under a heading that says so.
func readLabel(cell grid.Cell, named bool) period.Label {
	l := period.Parse(cell.Text)
	if cell.Kind == grid.Percent || l.Bare && !named && (l.Year < 1700 || l.Year > 2200) {
		return period.Label{}
	}
	return l
}

// chooseAxis finds the periods of a sheet, down a column or across a row.
func chooseAxis(v grid.View, layout Layout) (best axis, found bool, err error) {
	down, hasDown := bestAxis(v)
	across, hasAcross := bestAxis(v.Turn())
	switch {
	case layout == Across:
		return across, hasAcross, nil
	case layout == Down || !hasAcross:
		return down, hasDown, nil
	case !hasDown:
		return across, true, nil
	case across.heads(down):
		return axis{}, false, ask.New(ask.Layout, []string{string(Down), string(Across)},
			"both %s and %s hold periods", v.ColumnName(down.column), v.RowName(across.column))
	case across.encloses(down), !down.encloses(across) && across.score() > down.score():
		return across, true, nil
	}
	return down, true, nil
}

// heads reports whether a's periods are the headings of a table that has the other's down its side.
func (a axis) heads(down axis) bool {
	meet := a.column == down.first-1 && a.first > down.column
	return meet && min(down.distinct, a.distinct) > 1 && !down.sdmx && !a.sdmx && !a.incidental
}

// encloses reports whether an axis that runs the other way may be no more than values of a's table.
func (a axis) encloses(other axis) bool {
	inside := a.first <= other.column && a.column <= other.first && (!a.bare || a.column < other.first)
	return inside && other.bare && !other.named && a.distinct > 1 && !a.incidental
}

func bestAxis(v grid.View) (best axis, found bool) {
	if axes := likeliestAxes(v); len(axes) > 0 {
		return axes[0], true
	}
	return axis{}, false
}

// likeliestAxes lists the columns that hold periods, the likeliest first.
func likeliestAxes(v grid.View) []axis {
	var axes []axis
	for c := 0; c < v.Columns; c++ {
		if c == sampleColumns {
			c = max(c, v.Columns-2)
		}
		if a, ok := scanAxis(v, c); ok {
			axes = append(axes, a)
		}
	}
	slices.SortStableFunc(axes, func(a, b axis) int { return b.score() - a.score() })
	return axes
}

// otherAxes lists the lines that are worth a try when the likeliest explains little. None could as well be values.
func otherAxes(v grid.View, layout Layout) []axis {
	const each, topRows = 3, 30
	var axes []axis
	for _, view := range []grid.View{v, v.Turn()} {
		if layout == Down && view.Turned || layout == Across && !view.Turned {
			continue
		}
		likely := slices.DeleteFunc(likeliestAxes(view), func(a axis) bool {
			return a.incidental || a.distinct < 2 || a.bare && !a.leftmost
		})
		axes = append(axes, likely[:min(each, len(likely))]...)
		for c := 0; c < min(view.Columns, topRows) && view.Turned; c++ {
			if a, ok := scanAffixed(view, c); ok {
				return append(axes, a)
			}
		}
	}
	return axes
}

func (a axis) sameLine(other axis) bool {
	return a.view.Turned == other.view.Turned && a.column == other.column && a.affixed == other.affixed
}

// reach counts the numbers beside the periods: the most that a reading along them can explain.
func (a axis) reach() int {
	numbers := 0
	for row := a.first; row < a.view.Rows; row++ {
		if cell := a.view.At(row, a.column); cell.Text == "" || readLabel(cell, a.named).Form != period.None {
			numbers += a.numbersIn(row)
		}
	}
	return numbers
}

func (a axis) numbersIn(row int) int {
	numbers := 0
	for c := range a.view.Columns {
		numbers += count(c != a.column && isValue(a.view.At(row, c)))
	}
	return numbers
}

// collect adds the label of a row to those before it.
func (a *axis) collect(labels []period.Label, l period.Label, row int) []period.Label {
	if len(labels) == 0 {
		a.first = row
	}
	return append(labels, l)
}

// scanAffixed reports whether most headings of a line, from the first that does, hold a period and other words.
func scanAffixed(v grid.View, column int) (axis, bool) {
	a := axis{view: v, column: column, affixed: true}
	var labels []period.Label
	others := 0
	for row := range min(v.Rows, sampleCells) {
		text := v.At(row, column).Text
		if _, l := period.Split(text); l.HasYear() {
			labels = a.collect(labels, l, row)
		} else if text != "" && len(labels) > 0 {
			others++
		}
	}
	if len(labels) <= others {
		return a, false
	}
	a.study(labels)
	return a, a.distinct > 1 && a.stepping && a.hasData()
}

// scanAxis reports whether a column holds periods.
func scanAxis(v grid.View, column int) (axis, bool) {
	a := axis{view: v, column: column}
	var labels []period.Label
	strays, labelsRow := 0, false
	var words grid.Cell
	for row, seen := 0, 0; row < v.Rows && seen < sampleCells && strays <= 8+len(labels); row++ {
		cell := v.At(row, column)
		if cell.Text == "" {
			continue
		}
		seen++
		if cell == words { // Columns of keys repeat themselves.
			continue
		}
		switch l := readLabel(cell, a.named); {
		case l.Day > 0 && len(labels) == 0 && column > 0 && givesDetail(v, row):
		case l.HasYear():
			labels = a.collect(labels, l, row)
		case isValue(cell):
			strays++
		case len(labels) <= 1 && namesTime(cell.Text) && !givesFrequency(v, row, column):
			// A period above the heading belongs to the title.
			a.named, a.heading, a.sdmx = true, cell.Text, strings.Contains(cell.Text, "TIME_PERIOD")
			if len(labels) == 1 && !hasValue(v, a.first, column) {
				labels = nil
			}
		case len(labels) == 0:
			// With a date beside it, "Last update" labels its own row and does not head the column.
			a.heading = cell.Text
			labelsRow = column+1 < v.Columns && period.Parse(v.At(row, column+1).Text).Day > 0
			words = cell
		}
	}
	// A heading is only a word: "Quarter" also stands above the values of a quarterly series.
	if len(labels) == 0 || strays > len(labels) || !a.named && 4*strays > len(labels) {
		return a, false
	}
	ofRelease := attributeHeading.MatchString(heading(a.heading)) || heading(a.heading) == "publication date"
	a.incidental = !a.named && !labelsRow && labels[0].Day > 0 && ofRelease
	a.leftmost = !hasValue(v.Slice(0, column), a.first, -1)
	a.study(labels)
	orderly := a.orderly && (len(labels) > 1 || a.first > 0 || column == 0)
	return a, (!a.bare || a.named || a.stepping || a.leftmost && orderly) && a.hasData()
}

// givesDetail reports whether a row holds the dates of each series' release, and no figures.
func givesDetail(v grid.View, row int) bool {
	return attributeHeading.MatchString(heading(v.At(row, 0).Text)) && !hasValue(v, row, -1)
}

// givesFrequency reports whether a word such as "Month" stands in a row that gives the frequency of each series.
func givesFrequency(v grid.View, row, column int) bool {
	if column == 0 || !strings.HasPrefix(heading(v.At(row, 0).Text), "freq") {
		return false
	}
	// In a row of headings such as freq, geo, year, the second is another word.
	return v.At(row, column).Text == v.At(row, 1).Text && (column > 1 || v.Columns == 2 || v.At(row, 2) == v.At(row, 1))
}

// study describes the labels.
func (a *axis) study(labels []period.Label) {
	distinct := map[period.Label]bool{}
	var bare, years, changes, steps, rises int
	low, high := labels[0].Year, labels[0].Year
	for i, l := range labels {
		distinct[l] = true
		low, high = min(low, l.Year), max(high, l.Year)
		bare += count(l.Bare)
		_, fiscal := l.AsFiscal()
		years += count(l.Form == period.Year || fiscal)
		if i > 0 && l != labels[i-1] {
			before := labels[i-1]
			changes++
			rises += count(slices.Compare([]int{l.Year, l.N, l.Day}, []int{before.Year, before.N, before.Day}) > 0)
			steps += count(isStep(before, l))
		}
	}
	a.distinct, a.bare, a.years = len(distinct), 2*bare >= len(labels), 2*years > len(labels)
	a.stepping = changes > 0 && 3*steps >= 2*changes
	inOrder := rises == 0 || rises == changes
	unbroken := len(distinct) == len(labels) && high-low+1 == len(labels) && steps == len(labels)-1
	a.counting = a.years && bare == len(labels) && inOrder && unbroken && low >= 1900 && len(labels) >= 3
	a.orderly = inOrder || high-low < 2*len(distinct)
}

// isStep reports whether two labels could be neighbours. Excel's days are a few days, or some months, apart.
func isStep(a, b period.Label) bool {
	if a.Form != period.Serial || b.Form != period.Serial {
		return b.Mark != '.' && max(a.Year-b.Year, b.Year-a.Year) <= 1
	}
	days := max(a.N-b.N, b.N-a.N)
	return days <= 7 || days >= 28 && days <= 31 || days >= 89 && days <= 92 || days >= 181 && days <= 184 ||
		days == 365 || days == 366
}

func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// hasData reports whether any value stands beside the periods. A large sheet has the benefit of the doubt.
func (a axis) hasData() bool {
	if (a.view.Rows-a.first)*a.view.Columns > 10*sampleCells {
		return true
	}
	for row := a.first; row < a.view.Rows; row++ {
		if hasValue(a.view, row, a.column) {
			return true
		}
	}
	return false
}

// hasValue reports whether the first cells of a row hold a number outside one column.
func hasValue(v grid.View, row, except int) bool {
	for c := range min(v.Columns, sampleCells) {
		if c != except && isValue(v.At(row, c)) {
			return true
		}
	}
	return false
}

func columnHas(v grid.View, column, from int, test func(grid.Cell) bool) bool {
	for row := from; row < min(v.Rows, from+sampleCells); row++ {
		if test(v.At(row, column)) {
			return true
		}
	}
	return false
}
