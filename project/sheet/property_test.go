package sheet

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"benchdesk/core/series"
)

// periodSpellings are layouts for time.Format, in which ? stands for the quarter.
var periodSpellings = map[series.Frequency][]string{
	series.Annual:    {"2006", "02/01/2006", "2006-01-02"},
	series.Quarterly: {"2006Q?", "Q? 2006", "2006:?", "2006.?", "2006-01-02", "1/2/2006", "02/01/06", "Jan-06"},
	series.Monthly:   {"2006M01", "2006-01", "200601", "Jan-06", "02.01.2006", "02/01/2006", "01/02/06", "20060102"},
}

// randomTable lays random series out in one of the ways that users do. Some values look like years or months.
func randomTable(random *rand.Rand) (rows [][]string, want []series.Series) {
	f := []series.Frequency{series.Annual, series.Quarterly, series.Monthly}[random.IntN(3)]
	start, length := series.NewPeriod(f, 1960+random.IntN(50), 1+random.IntN(int(f))), 3+random.IntN(25)
	spelling, lastDay := periodSpellings[f][random.IntN(len(periodSpellings[f]))], random.IntN(2) == 0
	rows = [][]string{{[]string{"", "Date", "Reference"}[random.IntN(3)]}}
	for i := range length {
		p, day := start.Add(i), start.Add(i).First(series.Daily)
		if lastDay {
			day = p.Last(series.Daily)
		}
		rows = append(rows, []string{strings.ReplaceAll(day.Date().Format(spelling), "?", strconv.Itoa(p.Position()))})
	}
	mark := []string{".", ","}[random.IntN(2)]
	for c := range 1 + random.IntN(6) {
		level, spread, scale := []int{1, 1900, 1995, 44000}[random.IntN(4)], []int{4, 12,
			120}[random.IntN(3)], []int{1, 1, 10, 1000}[random.IntN(4)]
		s := series.Series{Start: start}
		rows[0] = append(rows[0], fmt.Sprint("series ", c))
		for i := range length {
			x := float64(level*scale+random.IntN(spread*scale)) / float64(scale)
			text := strings.Replace(strconv.FormatFloat(x, 'f', -1, 64), ".", mark, 1)
			if i > 0 && i < length-1 && random.IntN(20) == 0 {
				x, text = math.NaN(), []string{"", ":", "NA"}[random.IntN(3)]
			}
			s.Values, rows[i+1] = append(s.Values, x), append(rows[i+1], text)
		}
		want = append(want, s)
	}
	if random.IntN(3) == 0 {
		slices.Reverse(rows[1:])
	}
	if random.IntN(2) == 0 {
		turned := make([][]string, len(rows[0]))
		for _, row := range rows {
			for c, text := range row {
				turned[c] = append(turned[c], text)
			}
		}
		rows = turned
	}
	if random.IntN(2) == 0 {
		rows = slices.Concat([][]string{{"Table 3, 2015 prices"}, {}}, rows, [][]string{{}, {"Source: the office"}})
	}
	return rows, want
}

func TestRandomTablesAreReadRightOrAskedAbout(t *testing.T) {
	const tables = 2000
	random, asked := rand.New(rand.NewPCG(7, 11)), 0
	for range tables {
		rows, want := randomTable(random)
		file := ""
		for _, row := range rows {
			file += strings.Join(row, ";") + "\n"
		}
		m, err := Read("data.csv", []byte(file), Options{})
		if q, ok := errors.AsType[*Question](err); ok && q.Key != "unreadable" && q.Key != "duplicates" {
			asked++
			continue
		}
		if err != nil {
			t.Errorf("%v, from %q", err, file)
		} else if !slices.EqualFunc(m.Series, want, func(got Series,
			want series.Series) bool {
			return fmt.Sprint(got.Series) == fmt.Sprint(want)
		}) {
			t.Errorf("got %.60s, from %q", summary(m), file)
		}
	}
	if asked > tables/20 {
		t.Errorf("%d of %d tables needed a question", asked, tables)
	}
}
