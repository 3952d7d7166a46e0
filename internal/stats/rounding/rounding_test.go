package rounding

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// simulate gives a table that adds up, with totals at any depth, both signs, zeros and whole numbers.
// Each part comes after its total.
func simulate(rng *rand.Rand, count, periods int) []Row {
	rows := make([]Row, count)
	for i := range rows {
		rows[i] = Row{Cells: make([]float64, periods+1), Total: -1, SumsToYear: true}
		if i > 0 && rng.IntN(12) > 0 {
			rows[i].Total, rows[i].Subtracted = rng.IntN(1+i/3), rng.IntN(5) == 0
		}
	}
	for i, row := range slices.Backward(rows) {
		if !slices.ContainsFunc(rows, func(r Row) bool { return r.Total == i }) {
			for c := range periods {
				row.Cells[c] = []float64{0, 7, 0.5, 40 * rng.NormFloat64()}[min(rng.IntN(12), 3)]
				row.Cells[periods] += row.Cells[c]
			}
		}
		for c, x := range row.Cells {
			if row.Total >= 0 {
				rows[row.Total].Cells[c] += signOf(row) * x
			}
		}
	}
	return rows
}

func signOf(row Row) float64 {
	if row.Subtracted {
		return -1
	}
	return 1
}

// broken counts the sums that do not hold.
func broken(rows []Row, rounded [][]float64) (totals, years int) {
	for i, cells := range rounded {
		last, isTotal := len(cells)-1, false
		gaps, yearGap := slices.Clone(cells), cells[last]
		for k, row := range rows {
			if row.Total == i {
				isTotal = true
				for c := range gaps {
					gaps[c] -= signOf(row) * rounded[k][c]
				}
			}
		}
		for c, gap := range gaps {
			if isTotal && math.Abs(gap) > 0 {
				totals++
			}
			if c < last {
				yearGap -= cells[c]
			}
		}
		if math.Abs(yearGap) > 0 {
			years++
		}
	}
	return totals, years
}

func farthest(rows []Row, rounded [][]float64) (distance float64) {
	for i, row := range rows {
		for c, x := range row.Cells {
			if x == 0 && rounded[i][c] != 0 || math.IsNaN(x) != math.IsNaN(rounded[i][c]) {
				return math.Inf(1)
			}
			if !math.IsNaN(x) {
				distance = max(distance, math.Abs(rounded[i][c]-x))
			}
		}
	}
	return distance
}

func TestWhatAddsUpStillDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 400 {
		rows := simulate(rng, 1+rng.IntN(25), []int{2, 4, 12}[trial%3])
		if trial%4 == 0 { // A year that is not over.
			for _, row := range rows {
				row.Cells[len(row.Cells)-2], row.Cells[len(row.Cells)-1] = math.NaN(), math.NaN()
			}
		}
		rounded := Controlled(rows)
		if totals, years := broken(rows, rounded); totals+years > 0 || farthest(rows, rounded) >= 1 {
			t.Fatalf("trial %d: %d totals and %d years are broken, and a cell moved by %v",
				trial, totals, years, farthest(rows, rounded))
		}
	}
}

func TestRoundedSourcesMoveByOneUnitAtMost(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	before, after := 0, 0
	for trial := range 300 {
		rows := simulate(rng, 2+rng.IntN(15), 4)
		var plain [][]float64
		for _, row := range rows {
			for c, x := range row.Cells {
				row.Cells[c] = Nearest(x)
			}
			plain = append(plain, row.Cells)
		}
		rounded := Controlled(rows)
		if farthest(rows, rounded) > 1 {
			t.Fatalf("trial %d: a cell moved by %v", trial, farthest(rows, rounded))
		}
		totals, years := broken(rows, plain)
		before += totals + years
		totals, years = broken(rows, rounded)
		after += totals + years
	}
	// Only a figure that rounded to zero, and may not move, can stand in the way.
	if before < 1000 || after > before/100 {
		t.Errorf("%d sums were broken, and %d still are", before, after)
	}
}

func TestOrdinaryRoundingStandsWhereItAddsUp(t *testing.T) {
	rows := []Row{
		{Cells: []float64{3.6, 4.9, 8.5}, Total: -1, SumsToYear: true},
		{Cells: []float64{1.9, 2.2, 4.1}, SumsToYear: true},
		{Cells: []float64{1.7, 2.7, 4.4}},
	}
	// The last year must rise to keep the total, and nothing else need move.
	want := [][]float64{{4, 5, 9}, {2, 2, 4}, {2, 3, 5}}
	if got := Controlled(rows); !slices.EqualFunc(got, want, slices.Equal) {
		t.Error(got)
	}
	if Nearest(100*1.005) != 101 || Nearest(-2.5) != -3 || math.Signbit(Nearest(-0.2)) {
		t.Error("halves or zeros are not rounded as in a spreadsheet")
	}
}

func TestYearsGiveWayToTotals(t *testing.T) {
	// The part falls short in every quarter, but its year is that of the total.
	rows := []Row{
		{Cells: []float64{10.5, 10.5, 10.5, 10.5, 44}, Total: -1, SumsToYear: true},
		{Cells: []float64{9.5, 9.5, 9.5, 9.5, 44}, SumsToYear: true},
	}
	if totals, years := broken(rows, Controlled(rows)); totals != 0 || years != 2 {
		t.Errorf("%d totals and %d years are broken", totals, years)
	}
	rows[1].Cells = []float64{3.2, 3.2, 3.2, 3.2, 12.8}
	rows[0].Cells[4] = 42
	if totals, years := broken(rows, Controlled(rows)); totals != 5 || years != 0 {
		t.Errorf("far from its total, %d totals and %d years are broken", totals, years)
	}
}

func BenchmarkMonthlyYearOf200Rows(b *testing.B) {
	rows := simulate(rand.New(rand.NewPCG(3, 3)), 200, 12)
	for b.Loop() {
		Controlled(rows)
	}
}
