package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"benchdesk/project/sheet/internal/ask"
	"benchdesk/project/sheet/internal/grid"
)

// read reads a text in which " / " ends a line.
func read(t *testing.T, text string, s Settings) (Reading, error) {
	t.Helper()
	book, err := grid.Load([]byte(strings.ReplaceAll(text, " / ", "\n")), grid.Settings{Separator: ','})
	if err != nil {
		t.Fatal(err)
	}
	reader := Reader{Settings: s, Legend: &Legend{Sheets: book.Sheets}}
	return reader.Read(book.Sheets[0], false)
}

// summary spells series as "gdp {description}: 2020-Q1 [1 2]; jobs: fault".
func summary(r Reading) string {
	var parts []string
	for _, s := range r.Series {
		name := s.Name
		if s.Description != "" {
			name += " {" + s.Description + "}"
		}
		if s.Err != nil {
			parts = append(parts, name+": "+s.Err.Error())
		} else {
			parts = append(parts, fmt.Sprintf("%s: %s %v", name, s.Start, []float64(s.Values)))
		}
	}
	return strings.Join(parts, "; ")
}

type example struct {
	name, text string
	settings   Settings
	// want is the summary, and note is part of a note or of a guess.
	want, note string
}

func check(t *testing.T, examples []example) {
	t.Helper()
	for _, c := range examples {
		t.Run(c.name, func(t *testing.T) {
			r, err := read(t, c.text, c.settings)
			if got := summary(r); err != nil || got != c.want {
				t.Errorf("got  %s (%v)\nwant %s", got, err, c.want)
			}
			if said := fmt.Sprint(r.Notes, r.Assumed); !strings.Contains(said, c.note) {
				t.Errorf("it says %s, want %s", said, c.note)
			}
		})
	}
}

func TestOneCellDoesNotDecide(t *testing.T) {
	check(t, []example{
		{name: "codes like months", text: "Country,Code,2020,2021 / Angola,AGO,1,2 / Morocco,MAR,3,4",
			want: "Angola {AGO}: 2020 [1 2]; Morocco {MAR}: 2020 [3 4]"},
		{name: "four numbered lines", text: "Line,Item,2020,2021 / 1,a,1,2 / 2,b,3,4 / 3,c,5,6 / 4,d,7,8",
			want: "a: 2020 [1 2]; b: 2020 [3 4]; c: 2020 [5 6]; d: 2020 [7 8]"},
		{name: "frequency above values like years",
			text: ",a,b / Frequency,Month,Month / Jan-2020,2010,2011 / Feb-2020,2012,2009 / Mar-2020,2013,2014",
			want: "a: 2020-01 [2010 2012 2013]; b: 2020-01 [2011 2009 2014]"},
		{name: "changes on the quarter and the year", text: "date,Quarter,Year / 2020Q1,0.5,1.5 / 2020Q2,-0.2,1.1",
			want: "Quarter: 2020-Q1 [0.5 -0.2]; Year: 2020-Q1 [1.5 1.1]"},
		{name: "last update above the dates", text: "Series code,X1 / Last update,2026/07/13 / 2026/07/08,1 / " +
			"2026/07/09,2",
			want: "X1: 2026-07-08 [1 2]"},
		{name: "months that are not a calendar",
			text: "Month,Kind,2020,2021 / January,rain,1,2 / January,sun,3,4 / February,rain,5,6",
			want: "January rain: 2020 [1 2]; January sun: 2020 [3 4]; February rain: 2020 [5 6]"},
		{name: "periods inside headings", text: "area,pop_2020,pop_2021,jobs_2020,jobs_2021 / N,1,2,3,4",
			want: "pop N: 2020 [1 2]; jobs N: 2020 [3 4]"},
		{name: "a column of changes", text: ",2022,2023,Change 23/22 / a,1,2,100", want: "a: 2022 [1 2]",
			note: "column D"},
		{name: "months of fiscal years", text: "Year,Nov,Dec,Jan / 2019/20,1,2,3", want: ": 2019-11 [1 2 3]"},
		{name: "most numbers unread", text: "year,a / 2020,1 /  / Lowest,1 / Highest,2 / Median,3",
			want: "a: 2020 [1]", note: "Most of the numbers were not read: 3 of 4"},
	})
}

func TestKeysAreWeighed(t *testing.T) {
	check(t, []example{
		{name: "a full column of flags", text: "geo,year,value,type / BE,2020,1,F / BE,2021,2,P / NL,2020,3,F / " +
			"NL,2021,4,P",
			want: "BE: 2020 [1 2]; NL: 2020 [3 4]", note: "column D"},
		{name: "a sparse flag", text: "geo,year,n,mark / BE,2020,1,A / BE,2021,2, / BE,2022,3,Y / NL,2020,4, / " +
			"NL,2021,5,",
			want: "BE n: 2020 [1 2 3]; NL n: 2020 [4 5]"},
		{name: "a column of stars", text: "geo,year,value,mark / BE,2020,1, / BE,2021,2,*",
			settings: Settings{Former: true},
			want:     "BE: 2020 [1 2]"},
		{name: "two bases after the values", text: "year,n,base / 2010,1,old / 2011,2,old / 2012,3,old / " +
			"2013,40,new / 2014,50,new / 2015,60,new", want: "old n: 2010 [1 2 3]; new n: 2013 [40 50 60]",
			note: "column C"},
		{name: "a key that is empty for totals",
			text: "town,part,year,value / T,,2020,1 / T,,2021,2 / T,east,2020,3 / T,east,2021,4",
			want: "T,: 2020 [1 2]; T,east: 2020 [3 4]"},
		{name: "codes that are numbers", text: "fips,year,n / 7,2020,1 / 7,2021,2 / 8,2020,3 / 8,2021,4",
			want: "7 n: 2020 [1 2]; 8 n: 2020 [3 4]", note: "Read as codes"},
		{name: "numbers of rows", text: "ID,geo,year,n / 0,N,2020,1 / 1,N,2021,2 / 2,S,2020,3 / 3,S,2021,4",
			want: "N n: 2020 [1 2]; S n: 2020 [3 4]"},
		{name: "the period spelled twice",
			text: "tlist,Month,geo,value / 202604,2026 April,N,1 / 202604,2026 April,S,3 / 202605,2026 May,N,2 / " +
				"202605,2026 May,S,4", want: "N: 2026-04 [1 2]; S: 2026-04 [3 4]"},
		{name: "months far from their years", text: "Zeit,land,label,n / 2024,DG,Oktober,1 / 2024,DG,November,2",
			want: "n: 2024-10 [1 2]"},
		{name: "codes and their labels", text: "geo,Country,year,Value / BE,Belgium,2020,1 / NL,Netherlands,2020,2",
			want: "BE {Belgium}: 2020 [1]; NL {Netherlands}: 2020 [2]"},
		{name: "a thirteenth month", text: "MSN,YYYYMM,Value / EL,202512,1 / EL,202513,12 / EL,202601,Not Available",
			want: "EL: 2025-12 [1]; EL (annual): 2025 [12]"},
		{name: "a replaced observation", text: "VALID_TO,GEO,TIME_PERIOD,OBS_VALUE / 2024-02-01,BE,2020,1 / ,BE,2020,2",
			want: "BE: 2020 [2]", note: "VALID_TO"},
	})
}

func TestNamesAndDescriptions(t *testing.T) {
	check(t, []example{
		{name: "labelled headings with a gap",
			text: "Title,Cash rate / Units,Per cent /  / Publication date,04-Nov-2026 / Series ID,FX / 2025,1",
			want: "FX {Cash rate, Per cent}: 2025 [1]"},
		{name: "a key above its details", text: ",BB.M.EUR.X / ,Yields / Decimals,2 / unit multiplier,One / 2025,1",
			want: "BB.M.EUR.X {Yields}: 2025 [1]"},
		{name: "names after the values, under a title", text: "Output / ,2020,2021,name / ,1,2,a / ,3,4,b",
			want: "a {Output}: 2020 [1 2]; b {Output}: 2020 [3 4]"},
		{name: "an outline", text: ",2020,2021 / All,1,2 /   Men,3,4 / Citizens,5,6 /   Men,7,8",
			want: "All: 2020 [1 2]; All Men: 2020 [3 4]; Citizens: 2020 [5 6]; Citizens Men: 2020 [7 8]"},
		{name: "an empty row is no section", text: ",2020,2021 / Belgium,1,2 / Bosnia,, / Croatia,3,4",
			want: "Belgium: 2020 [1 2]; Croatia: 2020 [3 4]", note: `no values: row 3 ("Bosnia")`},
		{name: "labels in SDMX", text: "GEO: Area,TIME_PERIOD,OBS_VALUE,UNIT_MULT / 1: North,2020,1,6",
			want: "1 {North, in units of 10^6}: 2020 [1]"},
	})
}

func TestMarks(t *testing.T) {
	const dashed = "y,a / 2020,1 / 2021,- / 2022,3"
	check(t, []example{
		{name: "no legend", text: dashed, want: "a: 2020 [1 NaN 3]", note: "some offices mean zero"},
		{name: "nil", text: dashed + " /  / - = nil; .. not available", want: "a: 2020 [1 0 3]", note: "legend"},
		{name: "not available", text: dashed + " / Source: Destatis / - not available", want: "a: 2020 [1 NaN 3]",
			note: "legend"},
		{name: "a publisher", text: dashed + " / Fonte: IBGE", want: "a: 2020 [1 0 3]", note: "this publisher"},
		{name: "as told", text: dashed, settings: Settings{Dash: Zero}, want: "a: 2020 [1 0 3]"},
		{name: "a mark in the legend", text: "y,a / 2020,1 / 2021,F / 2022,3 /  / F: too unreliable to be published",
			want: "a: 2020 [1 NaN 3]", note: `"F" in cell B3`},
		{name: "several crosses", text: "y,a / 2019,x / 2020,x / 2021,3", want: "a: 2021 [3]", note: `"x" in cell B2`},
	})
}

func TestDatesOffTheCalendar(t *testing.T) {
	const june, july = "d,a / 2020-06-30,1 / 2021-06-30,2", "d,a / 2020-07-01,1 / 2021-07-01,2"
	check(t, []example{
		{name: "30 June", text: june, want: "a: 2020-Q2 [1 NaN NaN NaN 2]", note: "ends in June"},
		{name: "as calendar years", text: june, settings: Settings{Dated: InCalendar}, want: "a: 2020 [1 2]"},
		{name: "formerly", text: june, settings: Settings{Former: true}, want: "a: 2020 [1 2]"},
		{name: "31 December", text: "d,a / 2020-12-31,1 / 2021-12-31,2", want: "a: 2020 [1 2]", note: "[] []"},
		{name: "1 July", text: july, want: "a: 2020 [1 2]", note: "may end or start in that month"},
		{name: "from 1 July", text: july, settings: Settings{Dated: AtStart}, want: "a: 2021-Q2 [1 NaN NaN NaN 2]"},
		{name: "30 April", text: "d,a / 2022-04-30,1 / 2022-07-31,2", want: "a: 2022-04 [1 NaN NaN 2]"},
		{name: "the middle of quarters", text: "d,a / 2022-02-15,1 / 2022-05-15,2", want: "a: 2022-Q1 [1 2]",
			note: "[] []"},
		{name: "in the heading", text: "Year ended 31 March,a / 2020,1 / 2021,2", want: "a: 2020-Q1 [1 NaN NaN NaN 2]"},
		{name: "spelled out", text: "q,a / May-Jul 2020,1 / Aug-Oct 2020,2 / Nov-Jan 2021,3",
			want: "a: 2020-07 [1 NaN NaN 2 NaN NaN 3]"},
		{name: "FY", text: "y,a / FY2020,1 / FY2021,2", want: "a: 2020 [1 2]", note: "may end then"},
		{name: "FY by its end", text: "y,a / FY2020,1 / FY2021,2", settings: Settings{Dated: AtEnd},
			want: "a: 2019 [1 2]"},
		{name: "weeks", text: "w,a / 2020-W53,1", want: "a: 2021-01-03 [1]", note: "Sunday"},
		{name: "twelfths", text: "t,a / 2019,1 / 2019.08,2 / 2019.17,3 / 2019.25,4", want: "a: 2019-01 [1 2 3 4]"},
	})
	kept, _ := read(t, june, Settings{})
	open, _ := read(t, july, Settings{})
	if a, b := kept.Series[0], open.Series[0]; a.Covers != 12 || a.Doubt != nil || b.Covers != 0 || b.Doubt == nil {
		t.Errorf("30 June gives %+v, and 1 July %+v", a, b)
	}
}

func TestAFaultStopsOnlyItsOwnSeries(t *testing.T) {
	check(t, []example{
		{name: "a column", text: "y,a,a / 2020,oops,2 / 2021,1,3",
			want: `a: cell B2: "oops" is not a number; a (2): 2020 [2 3]`},
		{name: "a key", text: "GEO,TIME_PERIOD,OBS_VALUE / BE,2020,1 / BE,2020,2 / NL,2020,3",
			want: "BE: a period is there twice: 2020 of BE in cells B2 and B3; NL: 2020 [3]"},
		{name: "a small table at the foot", text: "year,a / 2019,1 / 2020,2 / 2021,3 /  / date,b / 2022-01-31,4",
			want: `a: 2019 [1 2 3]; the table from cell A7: the dates from "2022-01-31" in cell A7 ` +
				"do not show the frequency: there is only one"},
	})
}

func TestOnlySoundAnswersAreOffered(t *testing.T) {
	for text, want := range map[string][]string{
		"q,a / 2020Q1,1 / 2020Q2,2 / 2O20Q3,3 / 2020Q4,4":                      {"skip"},
		"q,a / 2020Q1,1 / 2nd,2 / 3rd,3 / 4th,4 / 2021Q1,5 / 2nd,6 / 2021Q3,7": nil,
		"y,a / 2020,1.5 / 2021,2.5 / 2022,3 / 2020,4.5 / 2021,5.5 / 2022,6":    nil,
		"y,a / 2020,1k / 2021,2k / 2022,3":                                     nil,
	} {
		_, err := read(t, text, Settings{})
		var got []string
		if q, ok := errors.AsType[*ask.Question](err); ok {
			got = q.Answers
		}
		if err == nil || !strings.Contains(err.Error(), "cell") || !slices.Equal(got, want) {
			t.Errorf("%s gives %v with the answers %v, want %v", text, err, got, want)
		}
	}
}

func TestPointing(t *testing.T) {
	check(t, []example{
		{name: "the other column of dates", text: "month,paid,a / 2020-01,2020-03,1 / 2020-02,2020-04,2",
			settings: Settings{PeriodsIn: "b"}, want: "a: 2020-03 [1 2]"},
		{name: "a row", text: ",2022,2023 / 2020Q1,1,3 / 2020Q2,2,4", settings: Settings{PeriodsIn: "1"},
			want: "2020Q1: 2022 [1 3]; 2020Q2: 2022 [2 4]"},
		{name: "years and their parts", text: "n,a,y / 3,1,2020 / 4,2,2020 / 1,3,2021",
			settings: Settings{PeriodsIn: "A,C"},
			want:     "a: 2020-Q3 [1 2 3]"},
		{name: "a column of names", text: "y,n,who / 2020,1,x1 / 2021,2,x2", settings: Settings{Names: "C"},
			want: "x1 n: 2020 [1]; x2 n: 2021 [2]"},
		{name: "lines to leave out", text: "y,a,b,c / 2020,1,2,3 / odd 1,9,9,9 / 2021,4,5,6",
			settings: Settings{LeaveOut: "3,B:C"}, want: "c: 2020 [3 6]", note: `row 3 ("odd 1"), column B ("a")`},
	})
	for _, s := range []Settings{
		{PeriodsIn: "B"}, {PeriodsIn: "Z"}, {PeriodsIn: "A,1"}, {LeaveOut: "A1"}, {Names: "A"},
	} {
		if r, err := read(t, "y,a / 2020,1 / 2021,2", s); err == nil {
			t.Errorf("%+v gives %s", s, summary(r))
		}
	}
}

func TestPlan(t *testing.T) {
	for text, want := range map[string]string{
		"Title / y,a,src,b / 2020,1,s,2 / 2021,3,s,bad / Total,4": ".... .n.. pv.. pv.. ....",
		"code,2020,2021,Total / a,1,2,3":                          ".pp. nvv.",
		"y,Q1,Q2,Sum / 2020,1,2,3":                                ".pp. pvv.",
		"geo,year,value / N,2020,1 / S,2020,2":                    "..n. npv. npv.",
	} {
		r, _ := read(t, text, Settings{})
		var rows []string
		for row := range strings.Count(text, " / ") + 1 {
			roles := ""
			for column := range 4 {
				roles += string(".pnv"[r.Plan.Role(row, column)])
			}
			rows = append(rows, roles)
		}
		if got := strings.Join(rows, " "); got != want {
			t.Errorf("%s has the roles %s, want %s", text, got, want)
		}
	}
}

func TestQuartersBeforeTheirTotalsAreNotDatedAYearEarly(t *testing.T) {
	const heading = "Item,2018,Q1,Q2,Q3,Q4,2019,Q1,Q2,Q3,Q4,2020 / "
	for row, want := range map[string]string{
		"a,8,1,2,3,4,10,2,3,4,5,14":  "dated a year early",
		"a,10,1,2,3,4,14,2,3,4,5,20": "a: 2018-Q1 [1 2 3 4 2 3 4 5]",
	} {
		r, err := read(t, heading+row, Settings{})
		if got := fmt.Sprint(summary(r), err); !strings.Contains(got, want) {
			t.Errorf("%s gives %s", row, got)
		}
	}
}
