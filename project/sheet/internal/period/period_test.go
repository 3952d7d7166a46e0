package period

import (
	"strconv"
	"strings"
	"testing"

	"benchdesk/core/series"
)

var spellings = map[string]string{
	"2023": "2023|2023.0|2023 (p)|2023*|2023¹|2023r|2023 [note 1]|FY2023|2023/24|2023-2024|2023JJ00|2023-A1|" +
		"２０２３|2023 [YR2023]|2023 to 2024|FY2023/24|FYE 2024|Jan-Dec 2023|Apr 2023 to Mar 2024|2023年|2023 1/|202313",
	"2023-S2": "2023S2|2023H2|2023-S2|H2 2023|2. Halbjahr 2023",
	"2023-Q4": "2023Q4|2023-Q4|2023 q4|Q4 2023|Q4-23|4Q23|4Q2023|2023:4|2023 IV|IV/2023|2023T4|2023K4|" +
		"2023KW04|2023 4e kwartaal|4. Quartal 2023|4ème trimestre 2023|IV trimestre 2023|Fourth quarter 2023|" +
		"2023Q4 p|2023TIV|Oct-Dec 2023|2023/10-12.|2023年10-12月|2023年第4季度|2023 4분기|December quarter 2023|" +
		"2023Q4 [2023Q4]",
	"2023-02": "2023M02|2023M2|2023-M02|2023-02|02/2023|202302|Feb-23|2023 FEB|February 2023|févr. 2023|" +
		"Février 2023|Februar 2023|2023 februari|febrero de 2023|2023–02|2023年2月|febbraio 2023|Февраль 2023",
	"2023-03": "Feb-Apr 2023|März 2023|Mrz 23|mrt-23|marzo 2023|mars 2023",
	"2023-02-15": "2023-02-15|2023/2/15|20230215|15/02/2023|2/15/2023|15.02.23|15 Feb 2023|February 15th, " +
		"2023|15-Feb-23|2023-02-15T23:00:00+01:00|2/15/2023 12:00 AM",
}

func resolve(f series.Frequency, texts ...string) ([]series.Period, error) {
	c := Column{Describe: strconv.Itoa, Freq: f}
	for _, text := range texts {
		if l := Parse(text); l.HasYear() {
			c.Labels = append(c.Labels, l)
		}
	}
	r, err := Resolve(c)
	return r.Periods, err
}

func TestSpellings(t *testing.T) {
	for want, texts := range spellings {
		var f series.Frequency
		if len(want) == len("2023-02-15") {
			f = series.Daily
		}
		for text := range strings.SplitSeq(texts, "|") {
			if got, err := resolve(f, text); err != nil || len(got) != 1 || got[0].String() != want {
				t.Errorf("%q gives %v (%v), want %s", text, got, err, want)
			}
		}
	}
	for text := range strings.SplitSeq("Total|23|9999|-2023|2023.6|2023,6|2023Q5|2023-13|2023M13|2023-02-30|"+
		"31/31/2023|23-Feb|2020-2023|2023-W53|Jan-Apr 2023|Table 2023|Q", "|") {
		if l := Parse(text); l.Form != None {
			t.Errorf("%q is taken for %+v", text, l)
		}
	}
}

// FuzzPeriod checks that any column gives an error or true periods, which read back the same from their usual spelling.
func FuzzPeriod(f *testing.F) {
	for _, texts := range spellings {
		f.Add(texts)
		for text := range strings.SplitSeq(texts, "|") {
			f.Add(text)
		}
	}
	f.Add("01/11/22|01/12/22|01/01/23")
	f.Fuzz(func(t *testing.T, column string) {
		periods, _ := resolve(0, strings.Split(column, "|")...)
		for _, p := range periods {
			if back, err := series.ParsePeriod(p.String()); err != nil || back != p {
				t.Fatalf("%q gives the false period %+v", column, p)
			}
			if back, err := resolve(p.Freq, p.String()); p.Year() >= 1000 && (err != nil || len(back) != 1 ||
				back[0] != p) {
				t.Fatalf("%s reads back as %v (%v)", p, back, err)
			}
		}
	})
}
