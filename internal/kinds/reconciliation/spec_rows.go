package reconciliation

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
)

// Sum says that the parts add up to the total.
type Sum struct {
	Total string   `json:"total,omitempty"`
	Parts []string `json:"parts,omitempty"`
}

var (
	totalCell  = option.Top.About("total", "Total", "The series that the parts must add up to.")
	partsCell  = option.Top.About("parts", "Parts", "The series that add up to the total.")
	seriesCell = option.Top.About("series", "Series", "A total or a part.")
	valueCell  = option.Top.About("value", "Alterability", "0 fixes the series, and 2 lets it move twice as far as 1.")
	periodCell = option.Top.About("period", "Only in", "A period or a year, such as 2022-Q2.")
	annualCell = option.Top.About("annual", "Annual totals", "The annual series that it must meet.")
)

func (s *Sum) cells() []option.Option {
	return []option.Option{
		option.Series(totalCell, &s.Total),
		option.SeriesList(partsCell, &s.Parts),
	}
}

func (s Sum) isBlank() bool { return s.Total == "" && len(s.Parts) == 0 }

// Alterability says how freely one series moves.
type Alterability struct {
	Series string   `json:"series,omitempty"`
	Value  *float64 `json:"value,omitempty"`
	// Period, if set, is the only one that it applies to.
	Period series.Period `json:"period,omitzero"`
}

func (a *Alterability) cells() []option.Option {
	return []option.Option{
		option.Series(seriesCell, &a.Series).Require(),
		option.OptionalNumber(valueCell, &a.Value, "", option.NonNegative).Require(),
		option.Period(periodCell, &a.Period, "every period"),
	}
}

// AnnualAlterability says how freely the annual totals of one series move.
type AnnualAlterability struct {
	Series string   `json:"series,omitempty"`
	Value  *float64 `json:"value,omitempty"`
}

func (a *AnnualAlterability) cells() []option.Option {
	return []option.Option{
		option.Series(seriesCell, &a.Series).Require(),
		option.OptionalNumber(valueCell, &a.Value, "", option.NonNegative).Require(),
	}
}

// Benchmark names the annual series that a series must meet.
type Benchmark struct {
	Series string `json:"series,omitempty"`
	Annual string `json:"annual,omitempty"`
}

func (b *Benchmark) cells() []option.Option {
	return []option.Option{
		option.Series(seriesCell, &b.Series).Require(),
		option.Series(annualCell, &b.Annual).Require(),
	}
}

// Sums is written as {"total": ["part", ...], ...}, in order. If a total has two sums, as the corner of a
// two-way table does, or is not yet chosen, it is a list of {"total": ..., "parts": [...]} instead.
type Sums []Sum

// MarshalJSON implements json.Marshaler.
func (s Sums) MarshalJSON() ([]byte, error) {
	return marshalNamed(s, func(row Sum) (string, []string) { return row.Total, row.Parts })
}

// UnmarshalJSON implements json.Unmarshaler.
func (s *Sums) UnmarshalJSON(data []byte) (err error) {
	join := func(total string, parts []string) []Sum { return []Sum{{total, parts}} }
	*s, err = unmarshalNamed(data, join)
	return err
}

// Alterabilities is written as {"series": value, ...}, or as a list in the way of Sums.
// In place of a value it also reads {"period": value, ...}.
type Alterabilities []Alterability

// MarshalJSON implements json.Marshaler.
func (a Alterabilities) MarshalJSON() ([]byte, error) {
	if slices.ContainsFunc(a, func(row Alterability) bool { return !row.Period.IsZero() }) {
		return json.Marshal([]Alterability(a))
	}
	return marshalNamed(a, func(row Alterability) (string, *float64) { return row.Series, row.Value })
}

// UnmarshalJSON implements json.Unmarshaler.
func (a *Alterabilities) UnmarshalJSON(data []byte) (err error) {
	*a, err = unmarshalNamed(data, func(name string, values byPeriod) (rows []Alterability) {
		longerFirst := func(p, q series.Period) int { return cmp.Or(int(p.Freq-q.Freq), p.Sub(q)) }
		for _, period := range slices.SortedFunc(maps.Keys(values), longerFirst) {
			rows = append(rows, Alterability{name, values[period], period})
		}
		return rows
	})
	return err
}

// byPeriod holds a value for every period under the zero Period.
type byPeriod map[series.Period]*float64

// UnmarshalJSON implements json.Unmarshaler.
func (b *byPeriod) UnmarshalJSON(data []byte) error {
	if bytes.HasPrefix(data, []byte("{")) {
		return json.Unmarshal(data, (*map[series.Period]*float64)(b))
	}
	var value *float64
	err := json.Unmarshal(data, &value)
	*b = byPeriod{{}: value}
	return err
}

// AnnualAlterabilities is written as {"series": value, ...}, or as a list in the way of Sums.
type AnnualAlterabilities []AnnualAlterability

// MarshalJSON implements json.Marshaler.
func (a AnnualAlterabilities) MarshalJSON() ([]byte, error) {
	return marshalNamed(a, func(row AnnualAlterability) (string, *float64) { return row.Series, row.Value })
}

// UnmarshalJSON implements json.Unmarshaler.
func (a *AnnualAlterabilities) UnmarshalJSON(data []byte) (err error) {
	join := func(name string, value *float64) []AnnualAlterability { return []AnnualAlterability{{name, value}} }
	*a, err = unmarshalNamed(data, join)
	return err
}

// Benchmarks is written as {"series": "annual series", ...}, or as a list in the way of Sums.
type Benchmarks []Benchmark

// MarshalJSON implements json.Marshaler.
func (b Benchmarks) MarshalJSON() ([]byte, error) {
	return marshalNamed(b, func(row Benchmark) (string, string) { return row.Series, row.Annual })
}

// UnmarshalJSON implements json.Unmarshaler.
func (b *Benchmarks) UnmarshalJSON(data []byte) (err error) {
	join := func(name, annual string) []Benchmark { return []Benchmark{{name, annual}} }
	*b, err = unmarshalNamed(data, join)
	return err
}

// marshalNamed writes rows as an object if each has a name of its own, and otherwise as a list.
func marshalNamed[Row, Value any](rows []Row, split func(Row) (string, Value)) ([]byte, error) {
	members := make([][]byte, len(rows))
	seen := map[string]bool{"": true}
	for i, row := range rows {
		name, value := split(row)
		if seen[name] {
			return json.Marshal(rows)
		}
		seen[name] = true
		object, err := json.Marshal(map[string]Value{name: value})
		if err != nil {
			return nil, err
		}
		members[i] = object[1 : len(object)-1]
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(members, []byte(","))), nil
}

// unmarshalNamed reads both forms of marshalNamed. Unlike a map, it keeps the order and any name given twice.
func unmarshalNamed[Row, Value any](data []byte, join func(string, Value) []Row) (rows []Row, err error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if bytes.HasPrefix(data, []byte("[")) || string(data) == "null" {
		err = decoder.Decode(&rows)
		return rows, err
	}
	if !bytes.HasPrefix(data, []byte("{")) {
		return nil, errors.New(`it must be given by series, as {"name": ...}`)
	}
	if _, err := decoder.Token(); err != nil {
		return nil, err
	}
	for decoder.More() {
		name, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		var value Value
		if err := decoder.Decode(&value); err != nil {
			return nil, err
		}
		rows = append(rows, join(fmt.Sprint(name), value)...)
	}
	return rows, nil
}
