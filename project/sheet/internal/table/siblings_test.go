package table

import (
	"strings"
	"testing"
)

func TestCodesAreNoPeriods(t *testing.T) {
	check(t, []example{
		{name: "countries beside years", text: "Code,Year,n / AGO,2019,1 / AGO,2020,2 / MAR,2019,3 / MAR,2020,4",
			want: "AGO n: 2019 [1 2]; MAR n: 2019 [3 4]"},
		{name: "months in capitals", text: "Ref,Year,n / MAR,2019,1 / APR,2019,2", want: "n: 2019-03 [1 2]"},
		{name: "quintiles", text: "y,Q1,Q2,Q3,Q4,Q5 / 2019,1,2,3,4,5 / 2020,1,2,3,4,6",
			want: "Q1: 2019 [1 1]; Q2: 2019 [2 2]; Q3: 2019 [3 3]; Q4: 2019 [4 4]; Q5: 2019 [5 6]"},
		{name: "lines with Roman numbers", text: "No,Item,2019,2020 / I,a,1,2 / II,b,3,4 / III,c,5,6 / IV,d,7,8",
			want: "I {a}: 2019 [1 2]; II {b}: 2019 [3 4]; III {c}: 2019 [5 6]; IV {d}: 2019 [7 8]"},
		{name: "codes of the periods",
			text: "Area,Months Code,Months,Year Code,Year,Value / A,7001,January,2023,2023,1 / " +
				"A,7002,February,2023,2023,2 / A,7003,March,2023,2023,3",
			want: "A: 2023-01 [1 2 3]"},
		{name: "the quarter three times",
			text: "uf,trimestre,n,ano,jobs / A,2012T1,201201,2012,1 / A,2012T2,201202,2012,2 / A,2012T3,201203,2012,3",
			want: "jobs: 2012-Q1 [1 2 3]"},
		{name: "dates above an empty series",
			text: "CDID,AA,BB / Release Date,22/12/2023,22/12/2023 / Next release,15-Feb-24,15-Feb-24 / " +
				"2019,1, / 2020,2, / 2021,3,", want: "AA: 2019 [1 2 3]"},
		{name: "a span after the months", text: "Item,Jan 2020,Feb 2020,Jan 2020-Feb 2020 / a,1,2,1",
			want: "a: 2020-01 [1 2]", note: "column D"},
		{name: "flags under the year", text: "Item,Y2000,Y2000F,Y2001,Y2001F / a,1,X,2,E", want: "a: 2000 [1 2]"},
	})
}

func TestMoreSpellingsOfPeriods(t *testing.T) {
	check(t, []example{
		{name: "Roman months", text: "p,a / 2021 III,1 / 2021 IV,2 / 2021 V,3", want: "a: 2021-03 [1 2 3]"},
		{name: "Roman months beside years", text: "Year,Month,a / 2021,I,1 / ,II,2", want: "a: 2021-01 [1 2]"},
		{name: "Roman months across", text: "y,III,IV,V,VI / 2021,1,2,3,4", want: ": 2021-03 [1 2 3 4]"},
		{name: "of four", text: "p,a / 2023.3/4,1 / 2023.4/4 p),2", want: "a: 2023-Q3 [1 2]"},
		{name: "a decimal comma", text: `p,a / "2021,09",1 / "2021,1",2 / "2021,11",3`, want: "a: 2021-09 [1 2 3]"},
		{name: "a stroked note", text: "p,a / 2023/05 /p1,1 / 2023/06,2", want: "a: 2023-05 [1 2]"},
		{name: "three months", text: "p,a / nov-dez-jan 2013,1 / dez-jan-fev 2013,2", want: "a: 2012-12 [1 2]"},
		{name: "half-years far from their years",
			text: "time,land,label,n / 2024,DG,1. Halbjahr,1 / 2024,DG,2. Halbjahr,2 / 2025,DG,1. Halbjahr,3",
			want: "n: 2024-S1 [1 2 3]"},
		{name: "a year over its subheadings", text: ",2020,,2021, / ,Men,Women,Men,Women / N,1,2,3,4",
			want: "Men N: 2020 [1 3]; Women N: 2020 [2 4]"},
	})
}

func TestMonthsOfFiscalYears(t *testing.T) {
	check(t, []example{
		{name: "down", text: "Year,Month,a / 2019-20,Feb,1 / ,Mar,2 / 2020-21,Apr,3", want: "a: 2020-02 [1 2 3]"},
		{name: "newest first", text: "Year,Month,a / 2020/21,Jul,3 / 2019/20,Jun,2 / ,May,1",
			want: "a: 2020-05 [1 2 3]"},
		{name: "one year", text: "Year,Quarter,a / 2019-20,Jul-Sep,1 / 2019-20,Oct-Dec,2 / 2019-20,Jan-Mar,3",
			want: "a: 2019-Q3 [1 2 3]"},
		{name: "across", text: "Year,Apr-Jun,Jul-Sep,Oct-Dec,Jan-Mar / 2019-20,1,2,3,4", want: ": 2019-Q2 [1 2 3 4]"},
	})
}

func TestLaterSpellingsStayNamesForEarlierImports(t *testing.T) {
	former := Settings{Former: true}
	check(t, []example{
		{name: "across", text: "y,Jan-Mar,Apr-Jun / 2019,1,2 / 2020,3,4", settings: former,
			want: "Jan-Mar: 2019 [1 3]; Apr-Jun: 2019 [2 4]"},
		{name: "down", text: "y,k,value / 2019,maggio,1 / 2019,giugno,2 / 2020,maggio,3 / 2020,giugno,4",
			settings: former, want: "maggio: 2019 [1 3]; giugno: 2019 [2 4]"},
	})
}

func TestDoubtfulPeriodsAndScalesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"Year,Month,a / 2019/20,Feb,1 / 2019/20,Mar,2":                           "months of fiscal years",
		"Fiscal year,Month,a / 2020,Nov,1 / 2020,Dec,2 / 2020,Jan,3":             "months of fiscal years",
		"Year,Jan,Feb,Mar / 2019/20,1,2,3":                                       "their year is not certain",
		"Year,a / 2019,1 / 2020,2 / 20211,3":                                     "2021 with the number of a footnote",
		",,2020,,,2021, / ,a,b,c,a,b,c / N,1,2,3,4,5,6":                          "has no period",
		"Series_reference,Period,Data_value,Magnitude / A,2020,9,3 / A,2021,1,6": "the unit of A changes",
	} {
		if r, err := read(t, text, Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %s (%v), want %s", text, summary(r), err, want)
		}
	}
}

func TestSeriesAreNotSpliced(t *testing.T) {
	check(t, []example{
		{name: "countries in turn", text: "year,n,country / 2015,1,BE / 2016,20,NL / 2017,2,BE",
			want: "BE n: 2015 [1 NaN 2]; NL n: 2016 [20]", note: "divided into series"},
		{name: "years under a title", text: ",a / 2021Q1,480 / 2021Q2,500 / Growth, / 2021,8",
			want: "a: 2021-Q1 [480 500]; a (annual) {Growth}: 2021 [8]"},
		{name: "headings over the years", text: ",Actual,,Forecast / ,2019,2020,2021 / N,1,2,3",
			want: "N {Forecast}: 2019 [1 2 3]", note: "run on under several headings"},
	})
}

func TestFiguresWithMarks(t *testing.T) {
	const bracketed, coded = "y,a / 2020,1 / 2021,(2)", "y,a / 2020,1 / 2021,-999.0 / 2022,3"
	check(t, []example{
		{name: "brackets", text: bracketed, want: "a: 2020 [1 -2]", note: "Read as negative"},
		{name: "brackets in the legend", text: bracketed + " /  / ( ) Less reliable", want: "a: 2020 [1 2]",
			note: "Read as positive"},
		{name: "brackets and strokes at Destatis", text: bracketed + " / 2022,/ / 2023,4 / Source: Destatis",
			want: "a: 2020 [1 2 NaN 4]"},
		{name: "grades", text: "y,a / 2020,1.5A / 2021,2.5B /  / A,data quality: excellent / B,data quality: good",
			want: "a: 2020 [1.5 2.5]", note: "without their flags"},
		{name: "a confidentiality flag", text: "y,a / 2020,1.5 @N / 2021,2.5 p@N", want: "a: 2020 [1.5 2.5]"},
		{name: "a code", text: coded, want: "a: 2020 [1 -999 3]", note: "a code for missing values"},
		{name: "the code given", text: coded, settings: Settings{MissingCode: "-999"}, want: "a: 2020 [1 NaN 3]"},
		{name: "a word given", text: "y,a / 2020,1 / 2021,k.A. / 2022,3", settings: Settings{MissingCode: "k.A."},
			want: "a: 2020 [1 NaN 3]"},
	})
}

func TestNamesComeFromWords(t *testing.T) {
	check(t, []example{
		{name: "not from decimals", text: ",Rates / Dezimalstellen,2 / 2025,1", want: "Rates: 2025 [1]"},
		{name: "from the row above", text: ",GDP,Trade, / ,,Exports,Imports / 2025,1,2,3",
			want: "GDP: 2025 [1]; Exports {Trade}: 2025 [2]; Imports: 2025 [3]"},
	})
	r, _ := read(t, ",Jobs / No. Obs,2 / Series ID,A1 / 2020,1 / 2021,2", Settings{})
	for row, want := range []Role{Name, LeftOut, Name, Value} {
		if got := r.Plan.Role(row, 1); got != want {
			t.Errorf("row %d has the role %d, want %d", row+1, got, want)
		}
	}
}
