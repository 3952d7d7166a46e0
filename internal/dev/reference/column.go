package reference

import (
	"bytes"
	"embed"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"benchdesk/core/series"
)

//go:embed us/*.csv
var us embed.FS

// US gives a column of a file in the folder us, such as us-monthly.csv. These are part of the repository,
// so it needs no outside data, and it panics on a wrong name.
func US(file, name string) series.Series {
	data, err := us.ReadFile("us/" + file)
	if err != nil {
		panic(err)
	}
	s, err := parseColumn(data, name)
	if err != nil {
		panic(err)
	}
	return s
}

// Column reads one column of a reference data file, such as "labour/data/gss_shares.csv".
func Column(t testing.TB, file, name string) series.Series {
	t.Helper()
	s, err := parseColumn(Read(t, file), name)
	if err != nil {
		t.Fatalf("%s: %v", file, err)
	}
	return s
}

// parseColumn is independent of the program's own reader, so that core packages can use it.
func parseColumn(data []byte, name string) (s series.Series, err error) {
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil {
		return s, err
	}
	column := slices.Index(rows[0], name)
	if column < 0 {
		return s, fmt.Errorf("there is no column %s", name)
	}
	for _, row := range rows[1:] {
		p, err := series.ParsePeriod(row[0])
		if err != nil {
			return s, err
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
		s.Values[s.Len()-1], err = strconv.ParseFloat(row[column], 64)
		if err != nil {
			return s, err
		}
	}
	return s.Trim(), nil
}
