package calendar

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"benchdesk/core/series"
)

// Holiday gives its day in a year, or the zero Period if it has none.
type Holiday func(year int) series.Period

// Holidays is a national calendar.
type Holidays []Holiday

// within lists the days off in a span, each once.
func (h Holidays) within(span series.Span) []series.Period {
	var days []series.Period
	for year := span.From.Year(); year <= span.To.Year(); year++ {
		for _, holiday := range h {
			if day := holiday(year); !day.IsZero() && span.Contains(day.First(span.From.Freq)) {
				days = append(days, day)
			}
		}
	}
	slices.SortFunc(days, series.Period.Sub)
	return slices.Compact(days)
}

// Once is a holiday on one date.
func Once(day series.Period) Holiday {
	itsYear := day.Year()
	return func(year int) series.Period {
		if year != itsYear {
			return series.Period{}
		}
		return day
	}
}

var (
	limited     = regexp.MustCompile(`^(.+) (from|until) (\d{4})$`)
	fromEaster  = regexp.MustCompile(`^easter ?(?:([+-]) ?(\d\d?))?$`)
	nthWeekday  = regexp.MustCompile(`^(\w+) (\w+) (?:of|in) (\w+)$`)
	afterEaster = map[string]int{
		"maundy thursday": -3, "good friday": -2, "easter sunday": 0, "easter monday": 1,
		"ascension": 39, "ascension day": 39, "whit monday": 50, "corpus christi": 60,
	}
	ordinals = map[string]int{
		"first": 1, "1st": 1, "second": 2, "2nd": 2, "third": 3, "3rd": 3, "fourth": 4, "4th": 4, "last": 0,
	}
)

// ParseHoliday reads "25 December", "Good Friday", "Easter+39", "last Monday of May" or "2022-06-03".
// "from 2021" and "until 2004" may follow.
func ParseHoliday(text string) (Holiday, error) {
	if holiday := parseHoliday(strings.Join(strings.Fields(strings.ToLower(text)), " ")); holiday != nil {
		return holiday, nil
	}
	return nil, fmt.Errorf("%q is not a day such as 25 December, Good Friday, Easter+39, last Monday of May "+
		"or 2022-06-03", text)
}

func parseHoliday(text string) Holiday {
	if parts := limited.FindStringSubmatch(text); parts != nil {
		limit, _ := strconv.Atoi(parts[3])
		return inForce(parseHoliday(parts[1]), parts[2] == "from", limit)
	}
	offset, movable := afterEaster[text]
	if parts := fromEaster.FindStringSubmatch(text); parts != nil {
		offset, _ = strconv.Atoi(parts[1] + parts[2]) // Easter itself has none.
		movable = true
	}
	if movable {
		return func(year int) series.Period { return EasterSunday(year).Add(offset) }
	}
	if parts := nthWeekday.FindStringSubmatch(text); parts != nil {
		return weekdayOfMonth(parts[1], parts[2], parts[3])
	}
	for _, layout := range []string{"2006-01-02", "2 January 2006", "2 Jan 2006"} {
		if day, err := time.Parse(layout, text); err == nil {
			return Once(series.PeriodOf(series.Daily, day))
		}
	}
	for _, layout := range []string{"2 January", "2 Jan", "January 2", "Jan 2"} {
		if day, err := time.Parse(layout, text); err == nil && day.YearDay() != 31+29 {
			return func(year int) series.Period { return date(year, day.Month(), day.Day()) }
		}
	}
	return nil
}

// inForce keeps a holiday from a year on, or else up to and including it.
func inForce(holiday Holiday, from bool, limit int) Holiday {
	if holiday == nil {
		return nil
	}
	return func(year int) series.Period {
		if from && year < limit || !from && year > limit {
			return series.Period{}
		}
		return holiday(year)
	}
}

func weekdayOfMonth(ordinal, dayName, monthName string) Holiday {
	nth, isOrdinal := ordinals[ordinal]
	wanted := time.Sunday
	for wanted <= time.Saturday && !strings.EqualFold(wanted.String(), dayName) {
		wanted++
	}
	named, err := time.Parse("January", monthName)
	if !isOrdinal || wanted > time.Saturday || err != nil {
		return nil
	}
	month := named.Month()
	if nth == 0 {
		month++ // The last is a week before the first of the next month.
	}
	return func(year int) series.Period {
		first := date(year, month, 1)
		return first.Add(int(wanted-weekday(first)+7)%7 + 7*(nth-1))
	}
}
