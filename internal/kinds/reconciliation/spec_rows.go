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

func (s *Sum) cells() []option.Option {
	return []option.Option{
		option.Series(option.About{Key: "total", Label: "Total", Help: "The series that the parts must add up to."}, &s.Total).Require(),
		option.SeriesList(option.About{Key: "parts", Label: "Parts", Help: "The series that add up to the total."}, &s.Parts).Require(),
	}
}

// Alterability says how freely one series moves.
type Alterability struct {
	Series string   `json:"series,omitempty"`
	Value  *float64 `json:"value,omitempty"`
}

func (a *Alterability) cells() []option.Option {
	return []option.Option{
		option.Series(option.About{Key: "series", Label: "Series", Help: "A total or a part."}, &a.Series).Require(),
		option.OptionalNumber(option.About{Key: "value", Label: "Alterability", Help: "0 fixes the series, and 2 lets it move twice as far as 1."},
			&a.Value, "", option.NonNegative).Require(),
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
	*s, err = unmarshalNamed(data, "totals", func(total string, parts []string) Sum { return Sum{total, parts} })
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
	*a, err = unmarshalNamed(data, "alterability", func(name string, value *float64) Alterability { return Alterability{name, value} })
	return err
}

// marshalNamed writes rows as an object if each has a name of its own, and otherwise as a list.
func marshalNamed[Row, Value any](rows []Row, split func(Row) (string, Value)) ([]byte, error) {
	members, seen := make([][]byte, len(rows)), map[string]bool{"": true}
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
	_, err = decoder.Token()
	for err == nil && decoder.More() {
		var name json.Token
		var value Value
		if name, err = decoder.Token(); err == nil {
			err = decoder.Decode(&value)
			rows = append(rows, join(fmt.Sprint(name), value))
		}
	}
	return rows, err
}
