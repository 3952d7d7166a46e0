package sheet_test

import (
	"fmt"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/project/sheet"
)

// pasteAtSecondQuarter gives the series 1, 2, 3 from 2020-Q1 after the paste, or the error.
func pasteAtSecondQuarter(text string, p sheet.Paste) string {
	s := series.Series{Start: series.NewPeriod(series.Quarterly, 2020, 1), Values: series.Values{1, 2, 3}}
	for line := range strings.SplitSeq(text, "\n") {
		p.Cells = append(p.Cells, strings.Split(line, "\t"))
	}
	p.Periods = []series.Period{s.Start.Add(1), s.End()}
	result, err := p.Into(s)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(result.Series, " ", result.Changed, " changed")
}

var pastes = map[string]string{
	"7\n\n9":                              "{2020-Q1 [1 7 NaN 9]} 3 changed",
	"2\t(1 234,5)":                        "{2020-Q1 [1 2 -1234.5]} 1 changed",
	"1,234\n5.5":                          "{2020-Q1 [1 1234 5.5]} 2 changed",
	"1.234":                               "{2020-Q1 [1 1.234 3]} 1 changed",
	"2021Q1\t8":                           "{2020-Q1 [1 2 3 NaN 8]} 1 changed",
	"Q3 2020\t\n2019-Q4\t8":               "{2019-Q4 [8 1 2 NaN]} 2 changed",
	"Period\tValue\nMar-20\t5\nJun-20\t6": "{2020-Q1 [5 6 3]} 2 changed",
	"2020Q1\t2020Q2\t2020Q3\n4\t5\t6":     "{2020-Q1 [4 5 6]} 3 changed",
	"1,234":                               "could be for thousands or for decimals",
	"2020-01\t5\n2020-04\t6\n2020-10\t7":  "{2020-Q1 [5 6 3 7]} 3 changed",
	"1.5\n2,5":                            `"1.5" has a decimal point, but "2,5" a decimal comma`,
	"x\n1\n#DIV/0!":                       `"x" (2020-Q2), "#DIV/0!" (2020-Q4) are not numbers`,
	"2020\t1\n2021\t2":                    `"2020" is a year, but the series is quarterly`,
	"2020-01\t1\n2020-02\t2":              "are both in 2020-Q1",
	"1\t2\n3\t4":                          `"1" is not a period`,
	"1\t2\t3\n1\t2\t3\n1\t2\t3":           "more than one series",
}

func TestPasteIntoASeries(t *testing.T) {
	check := func(text string, p sheet.Paste, want string) {
		if got := pasteAtSecondQuarter(text, p); !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
	for text, want := range pastes {
		check(text, sheet.Paste{Extend: true}, want)
	}
	check("1,234", sheet.Paste{Comma: true}, "[1 1.234 3]")
	check("1.234", sheet.Paste{Comma: true}, "could be for thousands")
	check("1,234", sheet.Paste{Sure: true}, "[1 1234 3]")
	check("1\n2\n3", sheet.Paste{}, "do not fit")
	check("2020\n2021", sheet.Paste{Dated: true}, "first select the value")
}

func FuzzPasteIntoASeries(f *testing.F) {
	for text := range pastes {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if got := pasteAtSecondQuarter(text, sheet.Paste{Extend: true}); strings.HasSuffix(got, " changed") &&
			strings.Contains(got, "Inf") {
			t.Errorf("%q gives %s", text, got)
		}
	})
}
