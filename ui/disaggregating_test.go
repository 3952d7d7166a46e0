package ui

import (
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestYearsThatEndInJuneAreDisaggregatedAsSuch(t *testing.T) {
	u := newUser(t)
	u.write("years.csv", "year ended,sales\n2020-06-30,800\n2021-06-30,1200\n")
	u.write("quarters.csv", "quarter,output\n2019-Q3,1\n2019-Q4,1\n2020-Q1,1\n2020-Q2,1\n"+
		"2020-Q3,2\n2020-Q4,1\n2021-Q1,1\n2021-Q2,2\n")
	u.click("Import an Excel or CSV file…")
	u.enter("years.csv")
	u.click("Import 1 series")
	u.click("Import")
	u.enter("quarters.csv")
	u.click("Import 1 series")
	u.click("Disaggregate")
	u.sees("Each figure covers")
	u.click("Disaggregate")
	u.pick("preset", "Denton, proportional")
	u.sees("about 300 each in 2020-Q3 to 2021-Q2")
	got, _ := u.result().Result("estimate")
	if want := []float64{200, 200, 200, 200, 400, 200, 200, 400}; !floats.EqualApprox(got.Values, want, 1e-9) {
		t.Errorf("got %v, want %v", got, want)
	}
}
