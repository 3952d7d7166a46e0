package fill

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"benchdesk/core/series"
	"benchdesk/project"
)

func TestFiguresFormulasFormatsAndChart(t *testing.T) {
	o := newOffice(t, "Value added", "|2024 Q1|2024 Q2 (p)", "Farming|109|111", "Industry|209|210",
		"Total|=SUM(B3:B4)|=SUM(C3:C4)", "Growth||=C5/B5-1", "", "Source: simulated")
	style, _ := o.book.NewStyle(&excelize.Style{NumFmt: 3, Font: &excelize.Font{Italic: true}})
	o.must(o.book.SetCellStyle("Sheet1", "C3", "C3", style))
	o.must(o.book.SetColWidth("Sheet1", "C", "C", 17))
	o.must(o.book.MergeCell("Sheet1", "A1", "C1"))
	o.must(o.book.SetDefinedName(&excelize.DefinedName{Name: "Total", RefersTo: "Sheet1!$B$5:$C$5"}))
	o.must(o.book.AddChart("Sheet1", "E1", &excelize.Chart{Type: excelize.Line, Series: []excelize.ChartSeries{
		{Name: "Sheet1!$A$5", Categories: "Sheet1!$B$2:$C$2", Values: "Sheet1!$B$5:$C$5"},
	}}))
	f := o.fill()
	f.has("C3 110", "D2 2024 Q3", "E2 2024 Q4", "E3 112", "E4 212", "C5 =SUM(C3:C4)", "E5 =SUM(E3:E4)", "E6 =E5/D5-1")
	f.warns()
	got, _ := f.file.GetCellStyle("Sheet1", "E3")
	width, _ := f.file.GetColWidth("Sheet1", "E")
	if got != style || width != 17 || f.Name != "own 2024-Q4.xlsx" {
		t.Errorf("style %d, width %v, name %q", got, width, f.Name)
	}
	for part, want := range map[string]string{
		"xl/charts/chart1.xml": "Sheet1!$B$5:$E$5", "xl/drawings/drawing1.xml": "<xdr:from><xdr:col>6<",
		"xl/workbook.xml": "Sheet1!$B$5:$E$5", "xl/worksheets/sheet1.xml": `ref="A1:E1"`,
	} {
		if !strings.Contains(f.part(part), want) {
			t.Errorf("%s lacks %s", part, want)
		}
	}
	if props, _ := f.file.GetCalcProps(); props.FullCalcOnLoad == nil || !*props.FullCalcOnLoad {
		t.Error("the copy is not recalculated on opening")
	}
}

func TestYearsAmongQuartersInTwoRows(t *testing.T) {
	o := newOffice(t, "|2022|||||2023", "|Q1|Q2|Q3|Q4|Year|Q1|Q2",
		"Farming|101|102|103|104|410|105|106",
		"Industry|201|202|203|204|=SUM(B4:E4)|205|206",
		"Change||=C3-B3|=D3-C3|=E3-D3||=G3-E3|=H3-G3",
		"To date|=B3|=B6+C3|=C6+D3|=D6+E3||=G3|=G6+H3")
	o.must(o.book.MergeCell("Sheet1", "B1", "F1"))
	o.must(o.book.MergeCell("Sheet1", "G1", "H1"))
	f := o.fill()
	f.has("I2 Q3", "K2 Year", "L1 2024", "L2 Q1", "P2 Year", "K3 426", "P3 442", "O3 112",
		"K4 =SUM(G4:J4)", "P4 =SUM(L4:O4)", "L5 =L3-J3", "M5 =M3-L3", "L6 =L3", "M6 =L6+M3")
	f.warns()
	for _, merge := range []string{`"G1:K1"`, `"L1:P1"`} {
		if !strings.Contains(f.part("xl/worksheets/sheet1.xml"), merge) {
			t.Errorf("%s is not merged", merge)
		}
	}
}

func TestBlockOfYearsPushesTheQuarters(t *testing.T) {
	o := newOffice(t, "|2022|2023||2023Q3|2023Q4|2024Q1|Latest", "Farming|410|426||107|108|109|=G2/F2", "Twice|=2*B2")
	o.fillSheet("Rates", "|2023Q4|2024Q1", "Rate|=Sheet1!F2/Sheet1!E2")
	shared, span := excelize.STCellFormulaTypeShared, "B3:G3"
	o.must(o.book.SetCellFormula("Sheet1", "B3", "2*B2", excelize.FormulaOpts{Type: &shared, Ref: &span}))
	o.must(o.book.SetCellFormula("Rates", "C2", "Sheet1!G2/Sheet1!F2"))
	o.must(o.book.AddComment("Sheet1", excelize.Comment{Cell: "G2", Text: "Strike"}))
	f := o.fill()
	f.has("D1 2024", "D2 442", "F1 2023Q3", "K1 2024Q4", "K2 112", "L1 Latest", "L2 =H2/G2", "D3 =2*D2", "H3 =2*H2",
		"K3 =2*K2", "Rates!B2 =Sheet1!G2/Sheet1!F2", "Rates!F1 2024Q4", "Rates!F2 =Sheet1!K2/Sheet1!J2")
	f.warns("do not take in the new ones: Sheet1!L2.")
	if comments, _ := f.file.GetComments("Sheet1"); len(comments) != 1 || comments[0].Cell != "H2" {
		t.Errorf("comments: %v", comments)
	}
}

func TestDatesDownAndStackedTables(t *testing.T) {
	o := newOffice(t, "Table 1", "Quarter|Farming", "@2023-12-31", "@2024-03-31", "@2024-06-30", "",
		"Table 2", "Quarter|Industry|Twice", "Dec-23||=2*B9", "Mar-24||=2*B10", "Jun-24||=2*B11", "Source: simulated")
	o.must(o.book.AddTable("Sheet1", &excelize.Table{Range: "A8:C11", Name: "Second"}))
	f := o.fill()
	f.has("B3 108", "A6 45565", "A7 45657", "B7 112", "A9 Table 2", "A14 Sep-24", "A15 Dec-24", "B15 212",
		"C11 =2*B11", "C15 =2*B15", "A16 Source: simulated")
	f.warns()
	if tables, _ := f.file.GetTables("Sheet1"); tables[0].Range != "A10:C15" {
		t.Errorf("Excel's table is %s", tables[0].Range)
	}
}

func TestOtherLayouts(t *testing.T) {
	for name, c := range map[string]struct{ rows, want []string }{
		"newest first": {[]string{"|2024-Q2|2024-Q1", "Farming"}, []string{"B1 2024-Q4", "B2 112", "E2 109"}},
		"flags": {
			[]string{"|2024-Q1||2024-Q2", "Farming|109|r|110|p"}, []string{"E2 p", "F1 2024-Q3", "H2 112", "I2 "},
		},
		"year and quarter down": {
			[]string{"Year|Quarter|Farming", "2023|III", "|IV"}, []string{"A4 2024", "B4 I", "A5 ", "B7 IV", "C7 112"},
		},
		"years over their quarters": {
			[]string{"|Farming", "2023", "Q1|105", "Q2|106", "Q3|107", "Q4|108"},
			[]string{"B2 ", "A7 2024", "B7 ", "A8 Q1", "B11 112"},
		},
		"stacked, with a last column": {
			[]string{"|2024Q2|2024Q3|Note", "Farming", "", "|2024Q2|2024Q3|Note", "Industry"},
			[]string{"D2 112", "D5 212", "E1 Note", "E4 Note"},
		},
		"numbers as text": {[]string{"|2024Q3|2024Q4", "Farming|1 110,5|x"}, []string{"B2 111", "C2 x"}},
		"continued": {
			[]string{"|2024Q1|2024Q2", "Farming", "", "|2024Q3|2024Q4", "Farming"}, []string{"C2 110", "D1 ", "C5 112"},
		},
	} {
		t.Run(name, func(t *testing.T) { newOffice(t, c.rows...).fill().has(c.want...) })
	}
}

func TestRespell(t *testing.T) {
	for _, c := range [][4]string{
		{"4Q23", "2023-Q4", "2024-Q1", "1Q24"}, {"2023/24 Q1", "2023-Q1", "2024-Q1", "2024/25 Q1"},
		{"1999/00", "1999", "2000", "2000/01"}, {"2011-12", "2011-12", "2012-12", "2012-12"},
		{"März 2023 r", "2023-03", "2024-03", "März 2024"}, {"202309", "2023-09", "2023-10", "202310"},
		{"1st quarter 2024*", "2024-Q1", "2024-Q2", "2nd quarter 2024"}, {"12", "2012-12", "2013-12", "12"},
		{"2023-02-28", "2023-02", "2024-02", "2024-02-29"}, {"01.04.2023", "2023-Q2", "2024-Q2", "01.04.2024"},
	} {
		from, _ := series.ParsePeriod(c[1])
		to, _ := series.ParsePeriod(c[2])
		if got := respell(c[0], from, to); got != c[3] {
			t.Errorf("%q becomes %q, want %q", c[0], got, c[3])
		}
	}
}

func TestOnlyReferencesSlide(t *testing.T) {
	got := mapRefs(`LOG10(B2)&"A1"&'Q1 ''24'!C$3:$D4+GDP*1.5E+10+T1x[A1]+SUM(B:B,2:2,B5:INDEX(x,1))`, func(r *ref) {
		r.slide(across, 1)
	})
	if want := `LOG10(C2)&"A1"&'Q1 ''24'!D$3:$D4+GDP*1.5E+10+T1x[A1]+SUM(C:C,2:2,C5:INDEX(x,1))`; got != want {
		t.Errorf("got %s", got)
	}
}

func TestWhatIsLeftIsTold(t *testing.T) {
	o := newOffice(t, "|2021Q4|2022Q1|2022Q2|2022Q3|2022Q4", "Farming|100|=50+51|x|..|104", "Mining|1|2|3|4|5",
		"Fishing||7|8|9|10", "Typed sum|=1+1|=1+2|=1+3|=1+4|=1+5")
	o.addSeries("Fishing", "2022-Q1", 7, 3)
	f := o.fill()
	f.has("B2 100", "C2 =50+51", "D2 x", "E2 103", "F4 ", "G3 ", "G5 ")
	f.warns("formulas, and were left as they are: Sheet1!C2.", "left as they are: Sheet1!D2.", "for them: Sheet1!F4.",
		`new ones: "Mining" (Sheet1, row 3)`, `incomplete: "Fishing"`, "could not be carried on: Sheet1!G5")
}

func TestRaggedEndInPeriodsThatAreThere(t *testing.T) {
	o := newOffice(t, "|2024Q3|2024Q4|2025Q1", "Farming", "Fishing")
	o.addSeries("Fishing", "2024-Q3", 7, 1)
	o.fill().warns(`incomplete: "Fishing" (Sheet1, row 3) in 2024-Q4.`)
}

func TestPerCentCellsShowThePoints(t *testing.T) {
	o := newOffice(t, "|2024Q2|2024Q3", "Farming|1.1|1.11")
	style, _ := o.book.NewStyle(&excelize.Style{NumFmt: 10})
	o.must(o.book.SetCellStyle("Sheet1", "B2", "C2", style))
	f := o.fill()
	f.has("D2 1.12")
	f.warns()
}

func TestDoubtfulProposalsAreNotTicked(t *testing.T) {
	o := newOffice(t, "|2022Q1|2022Q2|2022Q3|2022Q4", "Farming|0.101|0.102|0.103|0.104", "Industry|5|6|7|8",
		"Works|201|202|203|204", "Mining and quarrying", "Trade", "Transport¹")
	o.addSeries("Mining", "2022-Q1", 301, 4)
	o.addSeries("t1", "2022-Q1", 401, 4)
	o.addSeries("t2", "2022-Q1", 501, 4)
	o.addSeries("transport", "2022-Q1", 601, 4)
	o.p.Series[3].Description, o.p.Series[4].Description = "Trade", "Trade"
	m := o.match()
	for i, want := range []string{
		"Farming false Other units", "Industry false Far off: for 2022-Q4", "Industry false The figures agree, but",
		"Mining false The names are alike", `t1 false It could as well be "t2"`, "transport true",
	} {
		remark, _ := m.Rows[i].Remark()
		if got := fmt.Sprint(m.Rows[i].Series, " ", m.Rows[i].Ticked, " ", remark); !strings.HasPrefix(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	m.Rows[0].Tick(true)
	m.Rows[1].Tick(true)
	o.remember(m)
	f := o.fill()
	f.has("F2 0.105")
	f.warns("Far off", "incomplete", `"Works"`)
}

func TestYearsTakeTheSeriesThatFits(t *testing.T) {
	o := newOffice(t, "|2022|2023|2024Q1|2024Q2", "Farming|400|401|109|110", "Industry|203.3|209.4|209|210")
	o.addSeries("Farming (unadjusted, as first published)", "2022", 400, 3)
	rows := o.match().Rows
	if r := rows[1]; !r.Ticked || r.Series != o.p.Series[2].Name {
		t.Errorf("the years of Farming: %+v", r.WorkbookLine)
	}
	if r := rows[3]; r.Ticked || r.Series != "Industry" {
		t.Errorf("the years of Industry, which may be averages or stocks: %+v", r.WorkbookLine)
	}
}

func TestOneChoiceTurnsTheOpenProposals(t *testing.T) {
	o := newOffice(t, "|2024Q1|2024Q2", "Farming", "Industry")
	const rows = `"kind": "table", "rows": [{"series": "Farming"}, {"series": "Industry"}]`
	tables, err := project.Decode([]byte(`{"format": 1, "analyses": [{"name": "Levels", ` + rows + `},
		{"name": "Rates", "show": "growth", ` + rows + `}]}`))
	o.must(err)
	o.p.Analyses = tables.Analyses
	m := o.match()
	before := m.Rows[1].Series
	m.Choose(m.Rows[0], "Rates/Farming")
	if r := m.Rows[1]; before != "Levels/Industry" || r.Series != "Rates/Industry" || r.Ticked {
		t.Errorf("%q became %q, ticked: %v", before, r.Series, r.Ticked)
	}
}

func TestLinesAreFoundAgain(t *testing.T) {
	o := newOffice(t, "|2024Q3|2024Q4", "North", "Output|111|112", "South", "Output|211|212")
	m := o.match()
	m.Choose(m.Rows[1], "Farming")
	m.Choose(m.Rows[3], "Industry")
	o.remember(m)
	renamed, err := o.p.RenameSeries("Industry", "Works")
	o.must(err)
	data, err := renamed.Rebased("", "/elsewhere").Encode()
	o.must(err)
	saved, err := project.Decode(data)
	o.must(err)
	o.p = saved.Rebased("/elsewhere", "")

	o.book = excelize.NewFile()
	o.fillSheet("Sheet1", "", "|2024Q3|2024Q4", "South", "Jobs|1|1", "Output|0|0", "North", "Output|0|0")
	o.must(o.book.SaveAs(o.path))
	o.fill().has("C5 212", "C7 112")

	o.must(o.book.SetCellStr("Sheet1", "A7", "Product"))
	o.must(o.book.SaveAs(o.path))
	if _, err := Fill(t.Context(), o.figures(), ""); err == nil || !strings.Contains(err.Error(), `which "Output"`) {
		t.Errorf("a lost line gives %v", err)
	}
}

func TestTablesAndFailures(t *testing.T) {
	o := newOffice(t, "|2022|2023|2024Q1|2024Q2", "Agriculture")
	var err error
	o.p, err = project.Decode([]byte(`{"format": 1,
		"series": [{"name": "a", "start": "2022-Q1", "values": [1.4, 2, 3, 4, 5, 6, 7, 8, 9.4, 10, 11, 12]}],
		"analyses": [{"name": "T", "kind": "table", "years": true, "aggregation": "last",
			"rows": [{"series": "a", "label": "Agriculture"}]}]}`))
	o.must(err)
	o.fill().has("B2 4", "D1 2024", "D2 12", "E2 9", "H2 12")

	o.p, err = o.p.DeleteSeries("a")
	o.must(err)
	if _, err := Fill(t.Context(), o.figures(), ""); err == nil || !strings.Contains(err.Error(), `"T" has failed`) {
		t.Errorf("a failed analysis gives %v", err)
	}
}
