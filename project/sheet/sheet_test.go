package sheet

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"benchdesk/core/series"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/kind/option"
)

func TestQuestionsNameTheCellAndAreSettledByTheirAnswers(t *testing.T) {
	for _, c := range []struct{ file, cause, flag, answer, want string }{
		{"year;a / 2020;1,234 / 2021;999", `"1,234" in cell B2`, "--decimal", "point", "a: 2020 [1234 999]"},
		{"year→a / 2020→1.234", `"1.234" in cell B2`, "--decimal", "comma", "a: 2020 [1234]"},
		{"date,a / 01/01/2020,1 / 01/02/2020,2 / 01/03/2020,3", `"01/02/2020" in cell A3`, "--date-order",
			"mdy", "a: 2020-01-01 [1 2 3]"},
		{"date,a / 01/01/2020,1 / 01/02/2020,2 / 01/03/2020,3", "order", "--date-order", "dmy", "a: 2020-01 [1 2 3]"},
		{"date,a / 2020-04-01,1", "only one", "--periods", "quarterly", "a: 2020-Q2 [1]"},
		{"date,a / 2020-01-28,1 / 2020-02-04,2", "unevenly", "--periods", "monthly", "a: 2020-01 [1 2]"},
		{"period,a / 2020-1,1 / 2020-2,2", "a quarter or a month", "--periods", "quarterly", "a: 2020-Q1 [1 2]"},
		{"period,a / 2011/12,1", "fiscal", "--periods", "annual", "a: 2011 [1]"},
		{"year,a / 2020,1 / 2021,2 / 2020,3", "2020 in cells A2 and A4", "--duplicates", "last", "a: 2020 [3 2]"},
		{"year,a / 2020,1 / 2020,1", "2020 in cells A2 and A3", "--duplicates", "first", "a: 2020 [1]"},
		{"geo,TIME_PERIOD,OBS_VALUE / BE,2020,1 / BE,2020,2", "2020 of BE in cells B2 and B3", "--duplicates",
			"first", "BE: 2020 [1]"},
		{"year,a / 2020,1 / 2021,about 2 / 2022,3", `cell B3: "about 2"`, "--unreadable", "skip", "a: 2020 [1 NaN 3]"},
		{"year,a / 2020,1 / 2021,#DIV/0!", "cell B3", "--unreadable", "skip", "a: 2020 [1]"},
		{"year,a / 2020,1 / 2021,5k", "cell B3", "--unreadable", "skip", "a: 2020 [1]"},
		{`year,a / 2020,1 / 2021,"2 / 2022,3`, "cell B3", "--unreadable", "skip", "a: 2020 [1 NaN 3]"},
		{",2020,2021 / a,1,x", "cell C2", "--unreadable", "skip", "a: 2020 [1]"},
		{"month,a / 2020-13,1 / 2021-01,2 / 2021-02,3", `cell A2: "2020-13"`, "--unreadable", "skip",
			"a: 2021-01 [2 3]"},
		{"q,a / 2020Q4,1 / 2020Q5,2 / 2021Q1,3", `cell A3: "2020Q5"`, "--unreadable", "skip", "a: 2020-Q4 [1 3]"},
		{"year,a / 2020,1 / 2021,2 / 2O22,3", "cell A4", "--unreadable", "skip", "a: 2020 [1 2]"},
		{"year,a / 2020,1 / ,2 / 2021,3", "cell A3 has no period", "--unreadable", "skip", "a: 2020 [1 3]"},
		{"year,q,a / ,Q4,1 / 2021,Q1,2 / ,Q2,3", "cell A2", "--unreadable", "skip", "a: 2021-Q1 [2 3]"},
		{"year,a / 2020,4.1% / 2021,0.042", "cell B2 is a percentage", "--percent", "fraction",
			"a: 2020 [0.041 0.042]"},
		{"year,1,2,3,4 / 2020,1,2,3,4", "quarters of each year", "--layout", "calendar", "data: 2020-Q1 [1 2 3 4]"},
		{"q,a,Berichtsjahr,b / 2020Q1,1,2020,4 / 2020Q2,2,2021,5 / 2020Q3,3,2022,6", "column C counts years",
			"--layout", "tables", "a: 2020-Q1 [1 2 3]; b: 2020 [4 5 6]"},
		{",2001,2002,2003 / a,1995,1996,1997 / b,4,5,6", "row 2 counts years", "--layout", "across",
			"a: 2001 [1995 1996 1997]; b: 2001 [4 5 6]"},
		{"year,S1,S2 / 2020,1,2", "names of series", "--layout", "down", "S1: 2020 [1]; S2: 2020 [2]"},
		{",2022,2023 / 2020Q1,1,3 / 2020Q2,2,4", "both column A and row 1", "--layout", "down",
			"2022: 2020-Q1 [1 2]; 2023: 2020-Q1 [3 4]"},
	} {
		t.Run(c.file, func(t *testing.T) {
			_, err := Read("data.csv", lines(c.file), Options{})
			q, ok := errors.AsType[*Question](err)
			if !ok || !strings.Contains(q.Cause, c.cause) || !strings.HasPrefix(q.Cause, "data.csv: ") ||
				!strings.Contains(err.Error(), c.flag+" "+c.answer) {
				t.Fatalf("got %v, want a question on %s with %s %s", err, c.cause, c.flag, c.answer)
			}
			var o Options
			setting, _ := option.Find(o.Options(), q.Key)
			if err := setting.Set(c.answer); err != nil {
				t.Fatal(err)
			}
			m, err := Read("data.csv", lines(c.file), o)
			if err != nil {
				t.Fatal(err)
			}
			if summary(m) != c.want {
				t.Errorf("got %s, want %s", summary(m), c.want)
			}
			if (q.Key == "unreadable" || q.Key == "duplicates") && len(m.Notes) == 0 {
				t.Error("no note says what was left out")
			}
		})
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for file, want := range map[string]string{
		"":                                        "empty",
		"Dear colleague, / see you in 2024.":      "no table",
		"series,2019,2020,2021":                   "no table",
		"period,a,b":                              "no table",
		"a,b / 1,2 / 3,4":                         "no table",
		"\xd0\xcf\x11\xe0":                        "save it as .xlsx",
		"%PDF-1.4":                                "PDF",
		"<!DOCTYPE html><p>2020,1":                "web page",
		"PK\x03\x04":                              "damaged",
		"\x1f\x8b\x08":                            "damaged",
		"\x7fELF\x02\x01\x01\x00\x01\x02\x03":     "not a table",
		"year,a,b / 2020,1,5,2 / 2021,3,4":        "cell D2: row 2 has 4 fields",
		"a,b / 2020,1,2 / 2021,3,4":               "a heading is missing",
		"year;a / 2020;1.5 / 2021;2,5":            `"1.5" in cell B2 has a decimal point, but "2,5" in cell B3`,
		"date,a / 13/01/2020,1 / 01/14/2020,2":    "no one order",
		"year,q,a / 2020,Q3,1 / ,Q4,2 / ,Q1,3":    "cell A4: a new year",
		"year,q,a / 2020,Q4,2 / ,Q1,3":            "cell A3: a new year",
		"2020-13,1 / 2021-01,2":                   "cell A1",
		"year,Nov,Dec,Jan / 2020,1,2,3":           "not in calendar order",
		"m,a / 2020-11,1 / 2020-12,2 / 2020-21,3": "among months",
		"date,a / 2020-01-01,1 / 2020-02-01,1 / 2020-02-11,1 / " +
			"2020-03-01,1": "2020-02 has two",
		"date,a / 1020-01-01,1 / 2020-01-02,2 / " +
			"2020-01-03,3": "from 1020-01-01 in cell A2 to 2020-01-03 in cell A4",
		"geo,TIME_PERIOD,OBS_VALUE,UNIT_MULT / BE,2020,1,6 / " +
			"BE,2021,2,3": "the unit of BE changes",
		"year," + strings.Repeat("a,", 200_001) + " / 2020," + strings.Repeat("1,",
			200_001): "limit is 200,000",
		"day" + strings.Repeat(",a", 2000) + " / 1800-01-01" + strings.Repeat(",1", 2000) + " / 2020-01-01 / " +
			"2020-01-02": "50 million",
	} {
		if _, err := Read("data.csv", lines(file), Options{}); err == nil ||
			!strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "data.csv: ") {
			t.Errorf("%.50q gives %v, want %q", file, err, want)
		}
	}
}

func TestOverrides(t *testing.T) {
	file := lines(",Output,Work / year,gdp,jobs / 2020,1,3 / 2021,2,4 / 2022,x,5")
	expect(t, "data.csv", file, Options{Cells: "A1:B4", Names: "1"}, "Output: 2020 [1 2]",
		"go on beyond the cells A1:B4")
	expect(t, "data.csv", lines("m,a / Mar-2023,1 / Jun-2023,2 / Sep-2023,3"), Options{Periods: "monthly"},
		"a: 2023-03 [1 NaN NaN 2 NaN NaN 3]", "Absent")
	expect(t, "data.csv", lines("code,title,2020,2021 / B1,Output,1,2"), Options{Names: "b"}, "Output: 2020 [1 2]", "")
	for _, o := range []Options{{Decimal: "dot"}, {Cells: "7"}, {Names: "9"}, {Separator: "tab"}, {Layout: "calendar"}} {
		if o.Unreadable = "skip"; func() error { _, err := Read("data.csv", file, o); return err }() == nil {
			t.Errorf("%+v is not refused", o)
		}
	}
}

func gzipped(t *testing.T, data []byte) []byte {
	t.Helper()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write(data); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	return packed.Bytes()
}

func TestEncodingsSeparatorsAndLineEnds(t *testing.T) {
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
	} {
		note := map[bool]string{true: "windows-1252"}[e == charmap.Windows1252]
		for _, separator := range []string{",", ";", "\t", "|"} {
			for _, end := range []string{"\n", "\r\n", "\r"} {
				text := strings.NewReplacer("_", separator, "/",
					end).Replace(`mois_"Prix/en €"/févr. 2020_"1,5"/mars 2020_2`)
				data, err := e.NewEncoder().Bytes([]byte(text))
				if err != nil {
					t.Fatal(err)
				}
				expect(t, "data.csv", data, Options{}, "Prix en €: 2020-02 [1.5 2]", note)
				expect(t, "data.csv.gz", gzipped(t, data), Options{}, "Prix en €: 2020-02 [1.5 2]", note)
			}
		}
	}
	expect(t, "data.csv", []byte("year,\xc2\xc2\xcf\n2020,1"), Options{Encoding: "windows-1251"}, "ВВП: 2020 [1]", "")
}

func TestFilesAboveTheLimitAreRefusedUnread(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "large.csv"))
	if err == nil {
		err = errors.Join(file.Truncate(500<<20+1), file.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	if _, err := ReadFile(file.Name(), Options{}); err == nil || !strings.Contains(err.Error(), "500 MB") {
		t.Errorf("a large file gives %v", err)
	}
	if _, err := Read("large.gz", bytes.Repeat(gzipped(t, make([]byte, 1<<20)), 501), Options{}); err == nil ||
		!strings.Contains(err.Error(), "500 MB") {
		t.Errorf("a large gzip file gives %v", err)
	}
}

func TestReferenceFilesNeedNoOptions(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(reference.Path(t), "*", "data", "*.csv"))
	if len(paths) == 0 {
		t.Fatal("there are no reference files")
	}
	for _, path := range paths {
		data, _ := os.ReadFile(path)
		rows, csvErr := csv.NewReader(bytes.NewReader(data)).ReadAll()
		m, err := ReadFile(path, Options{})
		if err := errors.Join(csvErr, err); err != nil {
			t.Fatal(err)
		}
		for c, name := range rows[0][1:] {
			i := slices.IndexFunc(m.Series, func(s Series) bool { return s.Name == name })
			for _, row := range rows[1:] {
				p, _ := series.ParsePeriod(row[0])
				want, err := strconv.ParseFloat(row[c+1], 64)
				if err == nil && (i < 0 || m.Series[i].At(p) != want) || err != nil && i >= 0 &&
					!math.IsNaN(m.Series[i].At(p)) {
					t.Fatalf("%s: %s in %s is not %q", path, name, p, row[c+1])
				}
			}
		}
	}
}
