package sheet

import (
	"fmt"
	"strings"
	"testing"
)

// lines makes a file of text in which / stands for a line end and → for a tab.
func lines(text string) []byte {
	return []byte(strings.NewReplacer(" / ", "\n", "→", "\t").Replace(text) + "\n")
}

// summary spells series as "gdp: 2020-Q1 [1 2]; jobs: 2020 [3]".
func summary(m *Import) string {
	var parts []string
	for _, s := range m.Series {
		parts = append(parts, fmt.Sprintf("%s: %s %v", s.Name, s.Start, []float64(s.Values)))
	}
	return strings.Join(parts, "; ")
}

func expect(t *testing.T, name string, data []byte, o Options, want, note string) *Import {
	t.Helper()
	m, err := Read(name, data, o)
	if err != nil {
		t.Fatal(err)
	}
	if got := summary(m); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if notes := strings.Join(m.Notes, "\n"); !strings.Contains(notes, note) || note == "" && notes != "" {
		t.Errorf("the notes are %q, want %q", notes, note)
	}
	return m
}

// layouts are also the seeds of the fuzzer. A case with no note must give none.
var layouts = []struct{ name, file, want, note string }{
	{"down", "period,a,b / 2020,1,3 / 2021,2,4", "a: 2020 [1 2]; b: 2020 [3 4]", ""},
	{"no headings", "2020,1.5 / 2021,2", "data: 2020 [1.5 2]", ""},
	{"empty corner", ",a / 2020,1 / 2021,2", "a: 2020 [1 2]", ""},
	{"one row", "period,a,b / 2020,2021,2022", "a: 2020 [2021]; b: 2020 [2022]", ""},
	{"values like years", "year,cars,vans / 2011,1851,1900 / 2012,1852,1901 / 2013,1853,1902",
		"cars: 2011 [1851 1852 1853]; vans: 2011 [1900 1901 1902]", ""},
	{"periods last", "b,a,period / 3,1,2020-Q1 / 4,2,2020-Q2", "b: 2020-Q1 [3 4]; a: 2020-Q1 [1 2]", ""},
	{"newest first", "year,a / 2022,3 / 2021,2 / 2020,1", "a: 2020 [1 2 3]", ""},
	{"absent row", "q,a / 2020Q1,1 / 2020Q3,3", "a: 2020-Q1 [1 NaN 3]", "and so missing: 2020-Q2."},
	{"ragged ends", "year,a,b / 2020,,1 / 2021,2,2 / 2022,3,", "a: 2021 [2 3]; b: 2020 [1 2]", ""},
	{"short line", "year,a,b / 2020,1,2 / 2021,3", "a: 2020 [1 3]; b: 2020 [2]", "missing: row 3"},
	{"empty column", "year,a,b / 2020,1, / 2021,2,:", "a: 2020 [1 2]", `no values: column C ("b")`},
	{"text column", "year,a,source / 2020,1,census / 2021,2,survey", "a: 2020 [1 2]", `column C ("source")`},
	{"unnamed column", "year,a, / 2020,1,3 / 2021,2,4", "a: 2020 [1 2]; column C: 2020 [3 4]", "want of a heading"},
	{"equal names", "year,a,a / 2020,1,3 / 2021,2,4", "a: 2020 [1 2]; a (2): 2020 [3 4]", "name is there twice"},
	{"literal names", `year,'=1+1,"<b>, ""x""" / 2020,1,2`, `=1+1: 2020 [1]; <b>, "x": 2020 [2]`, ""},
	{"titles and footnotes", "Table 1: Output, 2020 to 2021 / 2021 /  / Year;GDP;Jobs / ;EUR million;thousands / " +
		"2020;1,5;3 /  / 2021 (p);2,5;4 /  / p: provisional / Source: the office / 2024-03-05",
		"GDP: 2020 [1.5 2.5]; Jobs: 2020 [3 4]", ""},
	{"details above", "Exported,2024-03-05 / Rows,2 /  / period,a / 2020-01,1 / 2020-02,2", "a: 2020-01 [1 2]", ""},
	{"units beside the corner", ",GDP,Jobs / Year,EUR million,thousands / 2020,1,3 / 2021,2,4",
		"GDP: 2020 [1 2]; Jobs: 2020 [3 4]", ""},
	{"merged headings", ",North,,South, / year,men,women,men,women / 2020,1,2,3,4",
		"North men: 2020 [1]; North women: 2020 [2]; South men: 2020 [3]; South women: 2020 [4]", ""},
	{"numbers as names", "year,101,102 / 2020,1,3 / 2021,2,4", "101: 2020 [1 2]; 102: 2020 [3 4]", ""},
	{"total row", "year,a / 2020,1 / 2021,2 / Total,3", "a: 2020 [1 2]", `row 4 ("Total")`},
	{"subheading", "year,a / 2020,1 / Forecast / 2021,2", "a: 2020 [1 2]", `row 3 ("Forecast")`},
	{"headings on each page", "year,a / 2020,1 / year,a / 2021,2", "a: 2020 [1 2]", "row 3"},
	{"spaces", "year   a    b / 2020   1.5  3 / 2021   2    4", "a: 2020 [1.5 2]; b: 2020 [3 4]", ""},
	{"separator line", "sep=; / year;a / 2020;1,5", "a: 2020 [1.5]", ""},

	{"across", "series,2020,2021,2022 / a,1,2,3 / b,4,5,6", "a: 2020 [1 2 3]; b: 2020 [4 5 6]", ""},
	{"across with labels", "Output /  / Code,Title,Unit,2020Q4,2021Q1,Total / B1,Value added,EUR,1,2,3 / " +
		"P3,Consumption,EUR,4,5,9 /  / Source: the office",
		"B1: 2020-Q4 [1 2]; P3: 2020-Q4 [4 5]", `column F ("Total")`},
	{"across with two keys", "geo,item,2020,2021 / BE,gdp,1,2 / ,jobs,3,4 / NL,gdp,5,6",
		"BE gdp: 2020 [1 2]; BE jobs: 2020 [3 4]; NL gdp: 2020 [5 6]", ""},
	{"across with sections", ",2020,2021 / Men / young,1,2 / Women / young,3,4",
		"Men young: 2020 [1 2]; Women young: 2020 [3 4]", ""},
	{"across with flags", "TIME,2020,,2021, / BE,1,p,2,e / NL,3,p,4,", "BE: 2020 [1 2]; NL: 2020 [3 4]", ""},
	{"across with years above quarters", ",2020,,2021, / ,Q3,Q4,Q1,Q2 / a,1,2,3,4", "a: 2020-Q3 [1 2 3 4]", ""},

	{"year written once", "Year,Quarter,a / 2020,3,1 / ,4,2 / 2021,1,3", "a: 2020-Q3 [1 2 3]", ""},
	{"year once, newest first", ",,a / 2021,II,4 / ,I,3 / 2020,IV,2 / ,III,1", "a: 2020-Q3 [1 2 3 4]", ""},
	{"month before year", "Monat;Jahr;a / Dez;2020;1 / Jän;2021;2", "a: 2020-12 [1 2]", ""},
	{"year in a row of its own", "period,a / 2020 / Q3,1 / Q4,2 / 2021 / Q1,3", "a: 2020-Q3 [1 2 3]", ""},
	{"year with its first quarter", "period,a / 2020 Q3,1 / Q4,2 / 2021 Q1,3", "a: 2020-Q3 [1 2 3]", ""},
	{"totals among quarters", "year,quarter,a / 2020,Q3,1 / ,Q4,2 / ,Total,3 / 2021,Q1,4",
		"a: 2020-Q3 [1 2 4]; a (annual): 2020 [3]", "several frequencies"},
	{"year, month and day", "year,month,day,value / 2020,1,30,1 / 2020,1,31,2 / 2020,2,1,3",
		"value: 2020-01-30 [1 2 3]", ""},
	{"sector codes", "year,sector,a / 2020,S1,1 / 2020,S2,2 / 2021,S1,3 / 2021,S2,4",
		"S1 a: 2020 [1 3]; S2 a: 2020 [2 4]", ""},

	{"years by quarters", "Sales / Year,Q1,Q2,Q3,Q4,Total / 2020,1,2,3,4,10 / 2021,5,6,,,11",
		"data: 2020-Q1 [1 2 3 4 5 6]", `column F ("Total")`},
	{"years by months", "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Annual,HALF1 / 2021,3,,,,,,,,,,,,, / " +
		"2020,,,,,,,,,,,1,2,9,9", "data: 2020-11 [1 2 3]", `("Annual")`},
	{"quarters by years", ",2020,2021 / T1,1,5 / T2,2,6 / T3,3, / T4,4, / Total,10,11",
		"data: 2020-Q1 [1 2 3 4 5 6]", `row 6 ("Total")`},
	{"two calendars", ",a,,,,b,,, / year,I,II,III,IV,I,II,III,IV / 2020,1,2,3,4,5,6,7,8",
		"a: 2020-Q1 [1 2 3 4]; b: 2020-Q1 [5 6 7 8]", ""},
	{"money is not months", "year,M1,M2,M3 / 2020,1,2,3", "M1: 2020 [1]; M2: 2020 [2]; M3: 2020 [3]", ""},

	{"side by side", "year,gdp,,quarter,output / 2020,10,,2019Q4,1 / 2021,11,,2020Q1,2 / ,,,2020Q2,3",
		"gdp: 2020 [10 11]; output: 2019-Q4 [1 2 3]", "several tables"},
	{"side by side, touching", "date,a,date,b / 2020,1,2015,3 / 2021,2,2016,4", "a: 2020 [1 2]; b: 2015 [3 4]",
		"several tables"},
	{"year beside the period", "Year,Qtr,a / 2020,2020Q4,1 / 2021,2021Q1,2", "a: 2020-Q4 [1 2]", `column A ("Year")`},
	{"names after the values", "2021,2020,series / 2,1,a / 4,3,b", "a: 2020 [1 2]; b: 2020 [3 4]", ""},
	{"date of release above", "CDID,a /  / Release date,18-02-2025 / 2022,1 / 2023,2", "a: 2022 [1 2]", ""},
	{"keys nearly the same", "geo,year,value / North,2020,1 / north,2021,2 / North  ,2022,3",
		"North: 2020 [1 NaN 3]; north: 2021 [2]", "nearly the same"},
	{"stray byte", "year,é,b\xff / 2020,1,2", "é: 2020 [1]; bÿ: 2020 [2]", "a few characters are not"},
	{"second column of dates", "month,a,published,b / 2020-01,1,2020-02-11,3 / 2020-02,2,2020-03-12,4",
		"a: 2020-01 [1 2]; b: 2020-01 [3 4]", `("published")`},
	{"one under another", "year,a,b / 2020,1,2 /  / year,b,c / 2021,3,4", "a: 2020 [1]; b: 2020 [2]; " +
		"b (2): 2021 [3]; c: 2021 [4]", "name is there twice"},
	{"sections", "year,a / North / 2020,1 / 2021,2 / South / 2020,3 / 2021,4",
		"North a: 2020 [1 2]; South a: 2020 [3 4]", ""},
	{"across, one under another", ",2020,2021 / a,1,2 /  / Earlier /  / ,2010,2011 / b,3,4",
		"a: 2020 [1 2]; b: 2010 [3 4]", "several tables"},
	{"panel", "region,year,gdp,jobs / N,2020,1,5 / ,2021,2,6 / S,2020,3,7 / ,2021,4,8",
		"N gdp: 2020 [1 2]; N jobs: 2020 [5 6]; S gdp: 2020 [3 4]; S jobs: 2020 [7 8]", ""},
	{"tidy with two frequencies", "id,date,value / 7,2020-01-01,1 / 7,2020-02-01,2 / 7,2020-04-01,3 / " +
		"7,2020-07-01,4 / 8,2020-01-01,5 / 8,2020-04-01,6 / 8,2020-07-01,7 / 9,2020-01-01,8",
		"7: 2020-01 [1 2 NaN 3 NaN NaN 4]; 8: 2020-Q1 [5 6 7]; 9: 2020-01 [8]", "2020-03 of 7"},

	{"Eurostat", `freq,unit,na_item,geo\TIME_PERIOD→2023-Q3 →2023-Q4 →2024-Q1  / ` +
		`Q,CP_MEUR,B1GQ,BE→140.200 →151.700 p→:  / Q,CP_MEUR,B1GQ,NL→: c→1.500 bep→2.500 `,
		"Q,CP_MEUR,B1GQ,BE: 2023-Q3 [140.2 151.7]; Q,CP_MEUR,B1GQ,NL: 2023-Q4 [1.5 2.5]", `"151.700 p" in cell C2`},
	{"SDMX", "DATAFLOW,LAST UPDATE,freq,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG / " +
		"ESTAT:DEMO(1.0),05/03/25 23:00:00,Q,CP_MEUR,BE,2023-Q4,151.7,p / " +
		"ESTAT:DEMO(1.0),06/03/25 23:00:00,A,CP_MEUR,BE,2023,600, / " +
		"ESTAT:DEMO(1.0),07/03/25 23:00:00,Q,CP_MEUR,BE,2023-Q3,140.2,",
		"Q,CP_MEUR,BE: 2023-Q3 [140.2 151.7]; A,CP_MEUR,BE: 2023 [600]", ""},
	{"SDMX with joined labels", "FREQ: Frequency,GEO: Area,TIME_PERIOD: Time,OBS_VALUE,OBS_STATUS: " +
		"Status,UNIT_MULT: Multiplier,SOURCE / Q: Quarterly,1: North,2023-Q4,1,A: Normal,6: Millions,x / " +
		"Q: Quarterly,1: North,2024-Q1,2,P: Provisional,6: Millions,y",
		"Q,1: 2023-Q4 [1 2]", "UNIT_MULT"},
	{"SDMX with columns of labels", "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,ACTION," +
		"REF_AREA,Reference area,TIME_PERIOD,Time period,OBS_VALUE,Observation value / " +
		"DATAFLOW,X,Accounts,I,BEL,Belgium,2021,,2, / DATAFLOW,X,Accounts,I,BEL,Belgium,2020,,1,",
		"BEL: 2020 [1 2]", ""},
	{"SDMX in another order", "OBS_FLAG,OBS_VALUE,TIME_PERIOD,geo / p,1,2020,BE / ,2,2021,NL",
		"BE: 2020 [1]; NL: 2021 [2]", ""},
	{"ECB", "KEY,FREQ,TIME_PERIOD,OBS_VALUE,TITLE / X.M.U2,M,2020-01,1.125,Rate / X.M.U2,M,2020-02,NaN,Rate / " +
		"X.M.U2,M,2020-03,2.125,Rate", "X.M.U2: 2020-01 [1.125 NaN 2.125]", ""},
	{"FRED", "observation_date,GDP / 2020-10-01,1.125 / 2021-01-01,. / 2021-04-01,3.125",
		"GDP: 2020-Q4 [1.125 NaN 3.125]", ""},
	{"FRED with two frequencies", "DATE,M,Q / 2020-01-01,1,10 / 2020-02-01,2, / 2020-03-01,3, / 2020-04-01,4,20 / " +
		"2020-05-01,5, / 2020-06-01,6, / 2020-07-01,7,30",
		"M: 2020-01 [1 2 3 4 5 6 7]; Q: 2020-Q1 [10 20 30]", "Read as quarterly"},
	{"ONS", `"Title","Unemployment rate" / "CDID","ABCD" / "Source dataset ID","LMS" / "PreUnit","" / ` +
		`"Unit","%" / "Release date","18-02-2025" / "Next release","20 March 2025" / "Important notes", / ` +
		`"2022","3.8" / "2023","4.0" / "2023 Q3","4.1" / "2023 Q4","3.9" / "2023 NOV","3.7" / "2023 DEC","4.2"`,
		"ABCD: 2023-11 [3.7 4.2]; ABCD (quarterly): 2023-Q3 [4.1 3.9]; ABCD (annual): 2022 [3.8 4]",
		"several frequencies"},
	{"BLS", "series_id        →year→period→       value→footnote_codes / LNU01      →2022→M11→   1.125→ / " +
		"LNU01      →2022→M12→       -→9 / LNU01      →2022→M13→   9.125→ / LNU01      →2023→M01→   3.125→P / " +
		"LNU01Q→2022→Q04→4→ / LNU01Q→2022→Q05→5→ / CUUS→2022→S02→6→ / CUUS→2022→S03→7→",
		"LNU01: 2022-11 [1.125 NaN 3.125]; LNU01 (annual): 2022 [9.125]; LNU01Q: 2022-Q4 [4]; LNU01Q (annual): " +
			"2022 [5]; CUUS: 2022-S2 [6]; CUUS (annual): 2022 [7]", "several frequencies"},
}

func TestLayouts(t *testing.T) {
	for _, c := range layouts {
		t.Run(c.name, func(t *testing.T) { expect(t, "data.csv", lines(c.file), Options{}, c.want, c.note) })
	}
}

func TestColumnDecidesThePeriods(t *testing.T) {
	for periods, want := range map[string]string{
		"2023:3|2023:4|2024:1": "2023-Q3", "2023:4|2023:5|2023:6": "2023-04", "2023:1|2023:2|2024:1|2024:2": "2023-S1",
		"2023-01|2023-02|2023-03": "2023-01", "202302|202303|202304": "2023-02", "20233|20234|20241": "2023-Q3",
		"2023.09|2023.1|2023.11": "2023-09", "Dec-99|Jan-00|Feb-00": "1999-12", "Dec-49|Jan-50|Feb-50": "1949-12",
		"Mar-23|Jun-23|Sep-23": "2023-Q1", "2022/23|2023/24|2024/25": "2022", "2010/11|2011/12|2012/13": "2010",
		"2001-02|2002-03|2003-04": "2001", "2011/11|2011/12|2012/01": "2011-11",
		"2023/24 Q3|2023/24 Q4|2024/25 Q1": "2023-Q3",
		"31/01/2023|28/02/2023|31/03/2023": "2023-01", "1/31/2023|2/28/2023|3/31/2023": "2023-01",
		"01.02.2023|01.03.2023|01.04.2023": "2023-02",
		"01/11/2022|01/12/2022|01/01/2023": "2022-11", "11/01/2022|12/01/2022|01/01/2023": "2022-11",
		"1/1/2023|4/1/2023|7/1/2023":       "2023-Q1",
		"01/04/2021|01/04/2022|01/04/2023": "2021", "30/11/22|31/12/22|31/01/23": "2022-11",
		"2023-02-15|2023-05-20|2023-07-03":                    "2023-Q1",
		"2022-12-31|2023-06-30|2023-12-31":                    "2022-S2",
		"2023-01-31 00:00:00|2023-02-01T00:00:00Z|2023-02-02": "2023-01-31",
		"20230131|20230228|20230331":                          "2023-01", "44927|44958|44986": "2023-01",
		"31 Jan 2023|Feb 28, 2023|31-Mar-23": "2023-01",
	} {
		file, values := "date;x\n", []int{}
		for i, label := range strings.Split(periods, "|") {
			file, values = file+fmt.Sprintf("%s;%d\n", label, i), append(values, i)
		}
		m, err := Read("data.csv", []byte(file), Options{})
		if want = fmt.Sprintf("x: %s %v", want, values); err != nil {
			t.Errorf("%s: %v", periods, err)
		} else if summary(m) != want {
			t.Errorf("%s gives %s, want %s", periods, summary(m), want)
		}
	}
}

func TestColumnDecidesTheNumbers(t *testing.T) {
	for _, c := range []struct{ file, want, note string }{
		{"year;a / 2020;1,234 / 2021;5,5", "a: 2020 [1.234 5.5]", ""},
		{"year;a / 2020;1,234 / 2021;1,234,567", "a: 2020 [1234 1.234567e+06]", ""},
		{"year;a / 2020;1.234 / 2021;5,5", "a: 2020 [1234 5.5]", ""},
		{"year;a;b / 2020;1.234;0,5", "a: 2020 [1234]; b: 2020 [0.5]", "Read as thousands"},
		{"year,a / 2020,1.234", "a: 2020 [1.234]", ""},
		{"year→a / 2020→1 234 567 890 / 2021→(2 000)", "a: 2020 [1.23456789e+09 -2000]", "for their brackets"},
		{"year,a / 2020,4.1% / 2021,-0.2 %", "a: 2020 [4.1 -0.2]", "4.1% is 4.1"},
	} {
		t.Run(c.file, func(t *testing.T) { expect(t, "data.csv", lines(c.file), Options{}, c.want, c.note) })
	}
}
