package number

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

var no = math.NaN()

var spellings = map[string][2]float64{
	"12": {12, 12}, "+12": {12, 12}, "-1.5": {-1.5, no}, "1,5": {no, 1.5}, ".5": {0.5, no}, "1.5e3": {1500, no},
	"1,5E-03": {no, 0.0015},
	"1,234":   {1234, 1.234}, "-1.234": {-1.234, -1234}, "0,234": {no, 0.234}, "1234.567": {1234.567, no},
	"1,234.5": {1234.5, no}, "1.234,5": {no, 1234.5}, "1.234.567": {no, 1234567}, "1'234.5": {1234.5, no},
	"1’234":   {1234, 1234},
	"1 234,5": {no, 1234.5}, "1\u00a0234": {1234, 1234}, "1\u202f234\u202f567": {1234567, 1234567},
	"(2.5)": {-2.5, no}, "(12)": {-12, -12}, "−2.5": {-2.5, no}, "2.5-": {-2.5, no}, "4.1%": {4.1, no},
	"(4,1 %)": {no, -4.1}, "-$1,200.5": {-1200.5, no},
	"151.7 p": {151.7, no}, "4.1(P)": {4.1, no}, "12 bep": {12, 12}, "4.1p": {4.1, no}, "4.1*": {4.1, no},
	"4.1¹": {4.1, no}, "(3) [r]": {-3, -3}, "１２": {12, 12},
}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

func TestSpellings(t *testing.T) {
	for text, want := range spellings {
		if r := Parse(text); r.Status != Value || !same(r.Point, want[0]) || !same(r.Comma, want[1]) {
			t.Errorf("%q gives %+v, want %v", text, r, want)
		}
	}
	for status, texts := range map[Status]string{
		Missing: "|:|.|..|-|–|NA|NaN|n/a|#N/A|: c|…|- p",
		Unreadable: "abc|1,23,4|1.2.3|12 34|5k|5 m|5B|5 bn|1e999|Inf|0x10|1_000|--5|(-5)|1-2|<5|#REF!|" +
			"%|2020-01|1,234.567,8|1e+-2|€",
	} {
		for text := range strings.SplitSeq(texts, "|") {
			if r := Parse(text); r.Status != status {
				t.Errorf("%q gives %+v, want status %d", text, r, status)
			}
		}
	}
}

func TestShiftIsExactInDecimal(t *testing.T) {
	if got := Shift(0.07, 2); got != 7 {
		t.Errorf("0.07 is %v per cent", got)
	}
}

// FuzzNumber checks that values are finite, that swapping the marks swaps the readings, and that any number reads back.
func FuzzNumber(f *testing.F) {
	for text, want := range spellings {
		f.Add(text, want[0])
	}
	f.Fuzz(func(t *testing.T, text string, x float64) {
		r := Parse(text)
		if r.Status == Value && (math.IsInf(r.Point, 0) || math.IsInf(r.Comma, 0) || math.IsNaN(r.Point) &&
			math.IsNaN(r.Comma)) {
			t.Fatalf("%q gives %+v", text, r)
		}
		swapped := Parse(strings.NewReplacer(".", ",", ",", ".", "．", "，", "，", "．").Replace(text))
		if r.Status == Value && (!same(r.Point, swapped.Comma) || !same(r.Comma, swapped.Point)) {
			t.Fatalf("%q gives %+v, but %+v with the marks swapped", text, r, swapped)
		}
		for _, format := range []byte("feg") {
			if spelled := strconv.FormatFloat(x, format, -1, 64); !math.IsNaN(x) && !math.IsInf(x, 0) &&
				Parse(spelled).Point != x {
				t.Fatalf("%s gives %+v", spelled, Parse(spelled))
			}
		}
	})
}
