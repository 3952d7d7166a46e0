package period

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"benchdesk/core/series"
)

// numberedMonths is "1994/ 1- 3." or "4- 6.", as Japan's accounts spell quarters, or "1994年1-3月".
var numberedMonths = regexp.MustCompile(`^(?:(\d{4}) ?[/年] ?)?(\d\d?) ?[-~～] ?(\d\d?)(?:\.|月期?)$`)

func parseNumberedMonths(text string) (Label, bool) {
	if !strings.HasSuffix(text, ".") && !strings.Contains(text, "月") {
		return Label{}, false
	}
	m := numberedMonths.FindStringSubmatch(text)
	if m == nil {
		return Label{}, false
	}
	year, _ := strconv.Atoi(m[1])
	first, _ := strconv.Atoi(m[2])
	last, _ := strconv.Atoi(m[3])
	if min(first, last) < 1 || max(first, last) > 12 {
		return Label{}, true
	}
	return monthSpan(year, first, last), true
}

// parseNamedMonths reads Jan-Mar, Nov-Jan 2021, Nov-Dec-Jan 2021, 2020 Nov-Jan and Apr 2019 to Mar 2020.
func parseNamedMonths(tokens []token) Label {
	var named, years []int
	for _, t := range tokens {
		switch {
		case months[t.word] > 0:
			named = append(named, months[t.word])
		case t.isYear():
			years = append(years, t.value)
		case !joiners[t.word]:
			return Label{}
		}
	}
	if len(named) == 3 && named[1] == named[0]%12+1 && named[2] == named[1]%12+1 {
		named = slices.Delete(named, 1, 2)
	}
	if len(named) != 2 || len(years) > 2 {
		return Label{}
	}
	first, last := named[0], named[1]
	turns := 0
	if last < first {
		turns = 1
	}
	switch {
	case len(years) == 0:
		return monthSpan(0, first, last)
	case len(years) == 2 && years[1] != years[0]+turns:
		return Label{}
	case len(years) == 1 && tokens[len(tokens)-1].isYear(): // The year is that of the month beside it.
		return monthSpan(years[0]-turns, first, last)
	}
	return monthSpan(years[0], first, last)
}

// parseEnded reads "March quarter 2023" and "Year ended June 2023" as the month that ends them.
func parseEnded(words []string, numbers []token) Label {
	if len(numbers) == 0 || len(numbers) > 2 || !numbers[len(numbers)-1].isYear() {
		return Label{}
	}
	year, month := numbers[len(numbers)-1].value, 0
	var unit series.Frequency
	for _, word := range words {
		switch {
		case months[word] > 0 && month == 0:
			month = months[word]
		case word == "ye":
			unit = series.Annual
		case units[word] != 0 && len(word) > 2:
			unit = units[word]
		case word != "ended" && word != "ending" && word != "to":
			return Label{}
		}
	}
	switch {
	case month == 0 || unit == 0 || unit == series.Monthly:
		return Label{}
	case month%(12/int(unit)) == 0 && unit != series.Annual:
		return Label{Form: Part, Freq: unit, Year: year, N: month * int(unit) / 12}
	}
	return Label{Form: Part, Freq: series.Monthly, Year: year, N: month, Day: 31}
}

// parseWeek reads 2023-W05 as in ISO 8601, whose first week is the one with 4 January.
func parseWeek(n []token) Label {
	if len(n) != 2 || !n[0].isYear() || !n[1].isSmall() {
		return Label{}
	}
	day := time.Date(n[0].value, time.January, 4+7*(n[1].value-1), 0, 0, 0, 0, time.UTC)
	if year, week := day.ISOWeek(); year != n[0].value || week != n[1].value {
		return Label{}
	}
	sunday := day.AddDate(0, 0, (7-int(day.Weekday()))%7)
	return Label{Form: Date, Year: sunday.Year(), N: int(sunday.Month()), Day: sunday.Day(), Week: true}
}

// monthSpan is the label of some months, of which the first lies in year. The year 0 is one that is not written.
func monthSpan(year, first, last int) Label {
	length := (last-first+12)%12 + 1
	onCalendar := (first-1)%length == 0 && (length == 3 || length == 6 || length == 12)
	switch {
	case year == 0 && onCalendar:
		return Label{Form: Position, Freq: series.Frequency(12 / length), N: last / length, Spanned: true}
	case year < 1000 || year >= 3000:
	case length == 12:
		return Label{Form: Year, Year: year, Fiscal: first > 1}
	case length == 3:
		middle := series.NewPeriod(series.Monthly, year, first).Add(1)
		return Label{Form: Part, Freq: series.Monthly, Year: middle.Year(), N: middle.Position(), Rolling: true}
	case onCalendar:
		return Label{Form: Part, Freq: series.HalfYearly, Year: year, N: last / length}
	}
	return Label{}
}

// AsQuarter reads three months that are a calendar quarter as that quarter.
func (l Label) AsQuarter() (Label, bool) {
	if !l.Rolling || l.N%3 != 2 {
		return l, false
	}
	return Label{Form: Part, Freq: series.Quarterly, Year: l.Year, N: l.N/3 + 1}, true
}

func parseYearToYear(n []token) Label {
	if len(n) != 2 || !follows(n[0], n[1]) {
		return Label{}
	}
	return Label{Form: Year, Year: n[0].value, Fiscal: true}
}

// settleRolling tells calendar quarters, quarters that end in other months, and quarters that overlap.
func (r *resolver) settleRolling() {
	var rolling []int
	var phases [3]int
	for i, l := range r.Labels {
		if l.Rolling {
			rolling = append(rolling, i)
			phases[l.N%3]++
		}
	}
	apart := slices.Max(phases[:]) == len(rolling)
	for _, i := range rolling {
		l := &r.Labels[i]
		if quarter, ok := l.AsQuarter(); ok && apart {
			*l = quarter
		} else if apart && len(rolling) >= 3 {
			end := series.NewPeriod(series.Monthly, l.Year, l.N).Add(1)
			*l = Label{Form: Part, Freq: series.Monthly, Year: end.Year(), N: end.Position(), Day: 31}
		}
	}
	if len(rolling) > 0 && r.Labels[rolling[0]].Rolling {
		l := r.Labels[rolling[0]]
		r.note("Each figure covers three months, and is dated by the middle one: %s is %s.",
			r.Describe(rolling[0]), series.NewPeriod(series.Monthly, l.Year, l.N))
	}
}

// twelfths is the number of months that the decimals of a year make, to the digits written, or 0.
func twelfths(decimals string) int {
	x, _ := strconv.ParseFloat("0."+decimals, 64)
	n := math.Round(12 * x)
	rounding := 0.51 * math.Pow10(-min(max(len(decimals), 2), 3))
	if n >= 12 || math.Abs(x-n/12) > rounding {
		return 0
	}
	return int(n)
}

// settleFractions reads 2019.0, 2019.25, 2019.5 and 2019.75 as quarters, and likewise half-years and months.
func (r *resolver) settleFractions() error {
	fractions := r.withForm(Fraction)
	if len(fractions) == 0 {
		return nil
	}
	step := 12
	for i := range r.Labels {
		l := &r.Labels[i]
		switch {
		case l.Form == Year && l.Bare:
		case l.Form == Numbered && l.Mark == '.' && l.Padded && l.N == 8: // 2019.08 is one twelfth.
			l.N = 1
		case l.Form != Fraction || 3*len(fractions) < len(r.Labels):
			return fmt.Errorf("%s is a year with decimals, but its neighbours are not", r.Describe(fractions[0]))
		}
		for rest := l.N; rest != 0; {
			step, rest = rest, step%rest
		}
	}
	if step == 2 || step == 4 {
		return fmt.Errorf("%s is neither a half-year, a quarter nor a month among months", r.Describe(fractions[0]))
	}
	f := series.Frequency(12 / step)
	for i, l := range r.Labels {
		r.Labels[i] = Label{Form: Part, Freq: f, Year: l.Year, N: l.N/step + 1}
	}
	l := r.Labels[fractions[0]]
	r.note("The years have decimals: %s is %s.", r.Describe(fractions[0]), series.NewPeriod(f, l.Year, l.N))
	return nil
}

var (
	asianDate  = regexp.MustCompile(`^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]$`)
	asianYear  = regexp.MustCompile(`^(\d{4}) ?[年년]$`)
	asianWords = strings.NewReplacer(
		"年度", " fy", "年", " ", "년", " ", "第", "", "月份", " m", "月", " m", "월", " m",
		"季度", " q", "四半期", " q", "분기", " q", "一", "1", "二", "2", "三", "3", "四", "4")
)

// fromAsian respells Chinese, Japanese and Korean periods, such as 2023年4月, with the words that Parse knows.
func fromAsian(text string) string {
	if utf8.RuneCountInString(text) == len(text) {
		return text
	}
	text = asianDate.ReplaceAllString(text, "$1-$2-$3")
	return asianWords.Replace(asianYear.ReplaceAllString(text, "$1"))
}

var gluedYear = regexp.MustCompile(`^(.*\pL)(\d{4})$`)

// Split finds the period at the end or the start of a heading such as "Price index 2012" or "pop_2012",
// and gives the rest of the heading. "Jan 2012" has no rest.
func Split(heading string) (rest string, l Label) {
	if whole := Parse(heading); whole.HasYear() && whole.Form != Year {
		return heading, Label{}
	}
	parts := strings.Fields(strings.ReplaceAll(gluedYear.ReplaceAllString(heading, "$1 $2"), "_", " "))
	whole := strings.Fields(strings.ReplaceAll(heading, "_", " "))
	for _, words := range [][]string{whole, parts} {
		for n := min(2, len(words)-1); n > 0; n-- {
			cut := len(words) - n
			for _, ends := range [][2][]string{{words[:cut], words[cut:]}, {words[n:], words[:n]}} {
				l := Parse(strings.Trim(strings.Join(ends[1], " "), "(),"))
				if l.HasYear() && (!l.Bare || l.Form == Year && l.Year >= 1800 && l.Year <= 2200) {
					l.Bare = false
					return strings.Trim(strings.Join(ends[0], " "), " ,-:"), l
				}
			}
		}
	}
	return heading, Label{}
}

// MonthIn is the number of the last month that a heading such as "Year ended 30 June" names, or 0.
func MonthIn(heading string) int {
	month := 0
	for word := range strings.FieldsSeq(heading) {
		if tokens, _ := tokenise(strings.Trim(word, "()")); len(tokens) == 1 && months[tokens[0].word] > 0 {
			month = months[tokens[0].word]
		}
	}
	return month
}
