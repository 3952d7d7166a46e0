package sheet

import (
	"archive/zip"
	"bytes"
	"math"
	"strings"
	"testing"

	"benchdesk/core/series"
)

// FuzzTable checks that any text gives an error or well-formed series, and the same ones with other line ends.
func FuzzTable(f *testing.F) {
	for _, c := range layouts {
		f.Add(lines(c.file), uint8(0))
	}
	overrides := []Options{
		{}, {Unreadable: "skip", Duplicates: "last"}, {Layout: "across", Names: "A,B"},
		{Layout: "calendar", Unreadable: "skip"},
		{Periods: "quarterly", Duplicates: "first", DateOrder: "mdy"},
		{Cells: "B2:F", Decimal: "comma"}, {Periods: "daily", Names: "1,2"},
		{PeriodsIn: "B,A", LeaveOut: "2,D"}, {PeriodsIn: "1", Dash: "zero"}, {Names: "B", Dated: "start"},
	}
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		o := overrides[int(choice)%len(overrides)]
		m, err := Read("data.csv", data, o)
		if err != nil {
			return
		}
		checkWellFormed(t, m)
		for row := range min(m.Sheets[0].Rows, 10) {
			m.Sheets[0].Cell(row, row/2)
		}
		if b, _ := Load("data.csv", data, o); choice%2 == 0 {
			if former, err := b.read(o, nil, true); err == nil {
				checkWellFormed(t, former)
			}
		}
		if m.Understood.Encoding != "utf-8" || bytes.ContainsAny(data, "\r\"\x1f") {
			return
		}
		if again, err := Read("data.csv", bytes.ReplaceAll(data, []byte("\n"), []byte("\r\n")), o); err != nil ||
			summary(again) != summary(m) {
			t.Fatalf("Windows line ends change the result: %v", err)
		}
	})
}

func checkWellFormed(t *testing.T, m *Import) {
	t.Helper()
	names := map[string]bool{"": true}
	for _, s := range m.Series {
		start, err := series.ParsePeriod(s.Start.String())
		if names[s.Name] || strings.Contains(s.Name, "\n") || err != nil || start != s.Start || s.Len() == 0 ||
			s.Trim().Len() != s.Len() ||
			len(s.Where(func(x float64) bool { return math.IsInf(x, 0) })) > 0 {
			t.Fatalf("the series %q from %s is malformed", s.Name, s.Start)
		}
		names[s.Name] = true
	}
}

// FuzzWorkbook varies the XML inside a sound archive, because a changed byte of a zip file only fails its checksum.
func FuzzWorkbook(f *testing.F) {
	const (
		contents = `<workbook><workbookPr date1904="0"/><sheets><sheet name="Data" id="a"/></sheets></workbook>`
		links    = `<Relationships><Relationship Id="a" Target="sheet.xml"/>` +
			`<Relationship Id="b" Type="x/styles" Target="styles.xml"/>` +
			`<Relationship Id="c" Type="x/sharedStrings" Target="/xl/texts.xml"/></Relationships>`
		texts = `<sst><si><t>Ye_x0061_r</t></si><si><r><t>1.5</t></r><r><rPr><vertAlign val="superscript"/>` +
			`</rPr><t>2)</t></r></si></sst>`
		styles = `<s><numFmts><numFmt numFmtId="164" formatCode="mmm\-yy"/></numFmts><cellXfs><xf/>` +
			`<xf numFmtId="164"/><xf numFmtId="9"/></cellXfs></s>`
	)
	for _, cells := range []string{
		`<row r="2"><c r="B2" t="s"><v>0</v></c><c t="inlineStr"><is><t>a</t></is></c></row><row><c r="B3">` +
			`<v>2020</v></c><c t="s"><v>1</v></c></row>`,
		`<row><c s="1"><v>43831</v></c><c s="2"><v>0.04</v></c></row><row><c s="1"><v>43922</v></c><c s="2">` +
			`<f>B1</f><v>1E-2</v></c></row>`,
		`<row><c t="d"><v>2020-01-01T00:00</v></c><c t="d"><v>2020-02-01</v></c></row><row><c><v>1</v>` +
			`</c><c><v>2</v></c></row><row><c><v>3</v></c><c t="e"><v>#N/A</v></c></row>`,
	} {
		sheet := "<sheetData>" + cells + "</sheetData>"
		if _, err := Read("book.xlsx", archiveOf(f, contents, links, sheet, texts, styles), Options{}); err != nil {
			f.Fatal("a seed is not read:", err)
		}
		f.Add(contents, links, sheet, texts, styles)
	}
	f.Fuzz(func(t *testing.T, contents, links, sheet, texts, styles string) {
		if m, err := Read("book.xlsx", archiveOf(t, contents, links, sheet, texts, styles), Options{}); err == nil {
			checkWellFormed(t, m)
		} else if !strings.HasPrefix(err.Error(), "book.xlsx") {
			t.Fatalf("the error does not name the file: %v", err)
		}
	})
}

func archiveOf(t testing.TB, parts ...string) []byte {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for i, name := range []string{"workbook.xml", "_rels/workbook.xml.rels", "sheet.xml", "texts.xml", "styles.xml"} {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: "xl/" + name})
		if err == nil {
			_, err = part.Write([]byte(parts[i]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}
