package calendar

import (
	"fmt"
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/series"
)

func months(fromYear, toYear int) series.Span {
	return series.Span{From: date(fromYear, 1, 1), To: date(toYear, 12, 31)}.In(series.Monthly)
}

func TestEasterFallsOnItsKnownDates(t *testing.T) {
	for _, want := range []string{"1818-03-22", "1943-04-25", "1954-04-18", "1981-04-19", "2008-03-23", "2024-03-31"} {
		day, _ := series.ParsePeriod(want)
		if got := EasterSunday(day.Year()); got != day {
			t.Errorf("Easter is %v, want %v", got, day)
		}
	}
}

func TestCountsEqualAWalkThroughTheDays(t *testing.T) {
	for _, span := range []series.Span{months(1965, 1975), months(1999, 2004).In(series.Quarterly)} {
		counts, days := Count(span, span, nil), span.In(series.Daily)
		for i := range days.Len() {
			day := days.From.Add(i)
			counts[day.Date().Weekday()][day.First(span.From.Freq).Sub(span.From)]--
		}
		for day, left := range counts {
			if floats.Norm(left, 1) != 0 {
				t.Errorf("%v is off by %v", time.Weekday(day), left)
			}
		}
	}
}

func TestHolidaysAreReadAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]string{
		"25 December": "2024-12-25", " jul  4": "2024-07-04", "Good Friday": "2024-03-29", "Easter + 39": "2024-05-09",
		"easter-47": "2024-02-13", "Easter": "2024-03-31", "last Monday of May": "2024-05-27",
		"4th Thursday in November": "2024-11-28", "last Tuesday of December": "2024-12-31", "2024-06-03": "2024-06-03",
		"3 June 2022": "", "19 June from 2021": "2024-06-19", "Whit Monday from 1990 until 2004": "",
	} {
		holiday, err := ParseHoliday(text)
		if err != nil || holiday(2024).String() != want {
			t.Errorf("%s is not %q: %v", text, want, err)
		}
	}
	for _, text := range []string{
		"", "5/6", "31 April", "29 February", "fifth Monday of May", "last day of May", "x from 2000",
	} {
		if _, err := ParseHoliday(text); err == nil {
			t.Errorf("%q was read", text)
		}
	}
}

func TestAHolidayCountsOnceAsASundayAndNotOnAverage(t *testing.T) {
	christmas, _ := ParseHoliday("25 December")
	span := months(2021, 2024) // A Saturday, a Sunday, and two working days.
	effect := Count(span, span, Holidays{christmas, christmas}).Working()
	floats.Sub(effect, Count(span, span, nil).Working())
	if got := fmt.Sprint(effect[11], effect[23], effect[35], effect[47]); got != "1.75 1.75 -1.75 -1.75" {
		t.Error(got)
	}
	if total := floats.Norm(effect, 1); math.Abs(total-7) > 1e-12 {
		t.Errorf("other months are touched: %v", effect)
	}
}
