package grid

import (
	"strings"
	"testing"
)

const pxSample = `CHARSET="ANSI";
LANGUAGES="cs","en";
CODEPAGE="iso-8859-2";
TITLE="Out"
"put; by area";
TITLE[en]="Other";
UNITS="EUR";
STUB="when","area";
HEADING="what";
VALUES("when")="20231","20232";
VALUES("area")="` + "\xc8" + `, north","South";
VALUES[en]("area")="x";
VALUES("what")="Level","Growth";
UNITS("Growth")="%";
TIMEVAL("when")=TLIST(Q1),"20231","20232";
DATA=
1.234 2 3 ".."
5,"-",7	8e1
;`

func TestPXHasASeriesARow(t *testing.T) {
	book := expect(t, []byte(pxSample), "Output; by area /  / area|what|Unit|2023Q1|2023Q2 / "+
		"Č, north|Level|EUR|1.234|5 / Č, north|Growth|%|2|0 / South|Level|EUR|3|7 / South|Growth|%|..|8e1")
	if len(book.Notes) != 1 || book.Doubt != "" {
		t.Errorf("the notes are %q and %q", book.Notes, book.Doubt)
	}
	const byMonth = `CONTENTS="Prices"; STUB="Monat"; HEADING="Jahr"; VALUES("Monat")="Mai","Juni";
		VALUES("Jahr")="2020","2021"; DATA=1 2 3 4;`
	expect(t, []byte(byMonth), " /  / ||'2020|'2020|'2021|'2021 / Contents|Unit|Mai|Juni|Mai|Juni / Prices||1|3|2|4")
}

func TestPXFaultsAreNamed(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"8e1", "", "call for 8 figures, but it has 7"},
		{"8e1", "8 9", "but it has 9"},
		{"DATA=", "DAT", "no DATA"},
		{`VALUES("what")`, `VALUES("other")`, `"what" has no VALUES`},
		{"DATA=", `KEYS("when")=VALUES;DATA=`, `the KEYS of "area"`},
		{`HEADING="what"`, `HEADING=` + strings.Repeat(`"what",`, 70), "million cells"},
	} {
		expectError(t, []byte(strings.Replace(pxSample, c.old, c.new, 1)), c.want)
	}
	expectError(t, []byte(`TITLE="a";STUB="b";VALUES("b")="c";DATA=1;`), "no variable of time")
}

const sparsePX = `STUB="area","sex"; HEADING="year"; VALUES("area")="North, far","South"; VALUES("sex")="Men","Women";
CODES("sex")="1","2"; VALUES("year")="2020","2021"; KEYS("area")=VALUES; KEYS("sex")=CODES; DATA=
"South","2",5 ".."
"North, far","1",1 2
;`

func TestSparsePX(t *testing.T) {
	expect(t, []byte(sparsePX), " /  / area|sex|Unit|'2020|'2021 / North, far|Men||1|2 / North, far|Women||0|0 / "+
		"South|Men||0|0 / South|Women||5|..")
	for _, c := range []struct{ old, new, want string }{
		{`5 ".."`, "5", `no value of "area"`},
		{",1 2", ",1", "last row has 1 figures"},
		{`"South","2",5`, `"North, far","1",5`, "same keys"},
	} {
		expectError(t, []byte(strings.Replace(sparsePX, c.old, c.new, 1)), c.want)
	}
}

func FuzzPX(f *testing.F) {
	f.Add([]byte(sparsePX))
	f.Add([]byte(pxSample))
	f.Add(sample(f, "two-series.px"))
	f.Fuzz(survive)
}
