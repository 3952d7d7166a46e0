package reference

import (
	"bytes"
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"testing"

	"benchdesk/core/series"
)

// Column reads one column of a reference data file, such as "labour/data/gss_shares.csv".
// It is independent of the program's own reader, so that core packages can use it.
func Column(t testing.TB, file, name string) series.Series {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(Read(t, file))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	column := slices.Index(rows[0], name)
	if column < 0 {
		t.Fatalf("%s has no column %s", file, name)
	}
	var s series.Series
	for _, row := range rows[1:] {
		p, err := series.ParsePeriod(row[0])
		if err != nil {
			t.Fatal(err)
		}
		if s.Start.IsZero() {
			s.Start = p
		}
		for s.Len() <= p.Sub(s.Start) {
			s.Values = append(s.Values, math.NaN())
		}
		if row[column] == "" {
			continue
		}
		if s.Values[s.Len()-1], err = strconv.ParseFloat(row[column], 64); err != nil {
			t.Fatal(err)
		}
	}
	return s.Trim()
}
