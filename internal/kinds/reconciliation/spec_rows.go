package reconciliation

import (
	"bytes"
	"encoding/json"
	"fmt"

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
)

func (s *Sum) cells() []option.Option {
	return []option.Option{
		option.Series(totalCell, &s.Total).Require(),
		option.SeriesList(partsCell, &s.Parts).Require(),
	}
}

// Alterability says how freely one series moves.
type Alterability struct {
	Series string   `json:"series,omitempty"`
	Value  *float64 `json:"value,omitempty"`
}

func (a *Alterability) cells() []option.Option {
	return []option.Option{
		option.Series(seriesCell, &a.Series).Require(),
		option.OptionalNumber(valueCell, &a.Value, "", option.NonNegative).Require(),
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
	join := func(total string, parts []string) Sum { return Sum{total, parts} }
	*s, err = unmarshalNamed(data, totalsOption.Key, join)
	return err
}

// Alterabilities is written as {"series": value, ...}, or as a list in the way of Sums.
type Alterabilities []Alterability

// MarshalJSON implements json.Marshaler.
func (a Alterabilities) MarshalJSON() ([]byte, error) {
	return marshalNamed(a, func(row Alterability) (string, *float64) { return row.Series, row.Value })
}

// UnmarshalJSON implements json.Unmarshaler.
func (a *Alterabilities) UnmarshalJSON(data []byte) (err error) {
	join := func(name string, value *float64) Alterability { return Alterability{name, value} }
	*a, err = unmarshalNamed(data, alterabilityOption.Key, join)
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
func unmarshalNamed[Row, Value any](data []byte, key string, join func(string, Value) Row) (rows []Row, err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("%s: %w", key, err)
		}
	}()
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if !bytes.HasPrefix(data, []byte("{")) {
		err = decoder.Decode(&rows)
		return rows, err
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
		rows = append(rows, join(fmt.Sprint(name), value))
	}
	return rows, nil
}
