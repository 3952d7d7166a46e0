package grid

import (
	"strings"
	"testing"
)

func TestWorkbookPeculiarities(t *testing.T) {
	for name, want := range map[string]string{
		"escape-in-formula-text": "Year|GDP\r\nreal /",
		"escape-surrogates":      "Year|国内|A\rB_x0041_ 😀 /",
		"footnote-before-number": "2020|151.7 [2] /",
		"percent-section":        "2018|1234.5 /",
		"td-nearmidnight":        "GDP / 2020-01-01|0 / 2020-04-01|1 /",
		"veryhidden-macro":       "2021-04-01|105",
		"xlsxwriter-formulas":    "2018|100|50|" + NoValue,
	} {
		book, err := Load(sample(t, name+".xlsx"), plain)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if !strings.Contains(spell(book), want) || book.Unread != nil {
			t.Errorf("%s gives %q and %v, want %q", name, spell(book), book.Unread, want)
		}
	}
}

func TestMergedCells(t *testing.T) {
	book, err := Load(sample(t, "merged-header.xlsx"), plain)
	if err != nil {
		t.Fatal(err)
	}
	v := book.Sheets[0].All()
	for column, want := range []int{-1, 1, 1, 3, 3, -1} {
		_, left, ok := v.Merged(0, column)
		top, _, _ := v.Turn().Merged(column, 0)
		if _, _, below := v.Merged(1, column); ok != (want >= 0) || ok && (left != want || top != want) || below {
			t.Errorf("the merge of column %d begins at %d (%t), want %d", column, left, ok, want)
		}
	}
}

func xlsxOf(t *testing.T, calculation string, sheets ...string) []byte {
	var list, links string
	var parts []string
	for i, cells := range sheets {
		name := string(rune('A' + i))
		list += `<sheet name="` + name + `" id="` + name + `"/>`
		links += `<Relationship Id="` + name + `" Target="` + name + `"/>`
		parts = append(parts, "xl/"+name, "<sheetData>"+cells+"</sheetData>")
	}
	return zipped(t, append(parts, "xl/workbook.xml", "<w><sheets>"+list+"</sheets>"+calculation+"</w>",
		"xl/_rels/workbook.xml.rels", "<r>"+links+"</r>")...)
}

func TestNoughtOfAFormulaIsDoubtedOnlyWhereNothingWasWorkedOut(t *testing.T) {
	const (
		nought = `<c><f>X</f><v>0</v></c>`
		cells  = `<row>` + nought + nought + `<c><v>0</v></c></row><row><c><f>X</f><v>5</v></c></row>`
	)
	expect(t, xlsxOf(t, "", cells), "A: 0|0|0 / 5")
	expect(t, xlsxOf(t, `<calcPr fullCalcOnLoad="1"/>`, cells), "A: 0|"+NoValue+"|0 / 5")
}

func TestDamagedSheetDoesNotStopTheOthers(t *testing.T) {
	const sound = `<row><c><v>1</v></c></row>`
	for want, cells := range map[string]string{
		"cell A1: its text is missing": `<row><c t="s"><v>7</v></c></row>`,
		"XFD900000":                    `<row r="900000"><c r="XFD900000"><v>7</v></c></row>`,
		"never closed":                 `<row><c><v>7</v></c><c>`,
	} {
		book := expect(t, xlsxOf(t, "", cells, sound), "B: 1")
		if len(book.Unread) != 1 || book.Unread[0].Name != "A" || !strings.Contains(book.Unread[0].Err.Error(), want) {
			t.Errorf("the unread sheets are %v, want %q", book.Unread, want)
		}
	}
}

func TestSectionOfAFormatDecidesTheKind(t *testing.T) {
	for _, c := range []struct {
		code  string
		value float64
		want  Kind
	}{
		{`[<1]0.0%;0.0`, 1234.5, Number}, {`[<1]0.0%;0.0`, 0.5, Percent}, {`[>=1]0.0;0.0%`, 1, Number},
		{`0.0;0.0%`, 2, Number}, {`0.0;0.0%`, -2, Percent}, {`0.0;-0.0;0.0;@%`, 2, Number},
		{`0.0%;[Red]\-0.0%;"-"`, 0, Percent}, {`0.0%;-0.0%;0`, 0, Percent}, {`0.0%;;`, -1, Percent},
		{`0.0"%;d"`, 2, Number}, {`[$-409]mmm\-yy;@`, 43831, Date}, {`[Red][<100]0;General`, 500, Number},
	} {
		if got := parseFormat(c.code).kind(c.value); got != c.want {
			t.Errorf("%v under %s is of kind %d, want %d", c.value, c.code, got, c.want)
		}
	}
}
