package option

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/formula"
)

// list binds words or names, one to a line.
func list[T ~string](about About, field *[]T) Option {
	return Option{
		About: about,
		Get:   func() string { return join(*field) },
		Set: func(text string) error {
			*field = nil
			for _, line := range Lines(text) {
				*field = append(*field, T(line))
			}
			return nil
		},
	}
}

func join[T ~string](values []T) string {
	lines := make([]string, len(values))
	for i, v := range values {
		lines[i] = string(v)
	}
	return strings.Join(lines, "\n")
}

func optional[T any](
	about About, field **T, fallback string, format func(T) string, parse func(string) (T, error),
) Option {
	return Option{
		About: about, Type: TextType, Default: fallback,
		Get: func() string {
			if *field == nil {
				return ""
			}
			return format(**field)
		},
		Set: func(text string) error {
			text = strings.TrimSpace(text)
			if text == "" {
				*field = nil
				return nil
			}
			value, err := parse(text)
			*field = &value
			return err
		},
	}
}

// Text binds free text. The fallback says what applies while it is empty.
func Text[T ~string](about About, field *T, fallback string) Option {
	return Option{
		About: about, Type: TextType, Default: fallback,
		Get: func() string { return string(*field) },
		Set: func(text string) error {
			*field = T(text)
			return nil
		},
	}
}

// Formula binds a formula over series and results. Faulty text can be set, so that it can be mended.
func Formula(about About, field *string) Option { return notation(about, field, formula.Parse) }

// Identity binds an identity among series and results, as Formula does a formula.
func Identity(about About, field *string) Option {
	return notation(about, field, formula.ParseIdentity)
}

func notation[T *formula.Formula | formula.Identity](about About, field *string, parse func(string) (T, error)) Option {
	o := Text(about, field, "")
	o.Notation = true
	o.Check = func() error {
		_, err := parse(*field)
		return err
	}
	return o
}

// Series binds the name of a series.
func Series(about About, field *string) Option {
	o := Text(about, field, "")
	o.Type = SeriesType
	return o
}

// SeriesList binds names of series.
func SeriesList(about About, field *[]string) Option {
	o := list(about, field)
	o.Type = SeriesListType
	return o
}

// AnalysisList binds names of other analyses of the given kind.
func AnalysisList(about About, field *[]string, kind string) Option {
	o := SeriesList(about, field)
	o.Type, o.Kind = AnalysisListType, kind
	return o
}

// Analysis binds the name of another analysis, of any of the given kinds.
func Analysis(about About, field *string, kinds ...string) Option {
	o := Text(about, field, "")
	o.Type, o.Kind, o.Single = AnalysisListType, join(kinds), true
	return o
}

// Period binds a period. The fallback says what applies while it is not set.
func Period(about About, field *series.Period, fallback string) Option {
	return Option{
		About: about, Type: TextType, Default: fallback,
		Get: func() string { return field.String() },
		Set: func(text string) error {
			text = strings.TrimSpace(text)
			if text == "" {
				*field = series.Period{}
				return nil
			}
			return field.UnmarshalText([]byte(strings.ToUpper(text)))
		},
	}
}

// Rows binds a list of records. cells describes the fields of one record.
func Rows[T any](about About, field *[]T, cells func(*T) []Option) Option {
	o := Option{
		About: about, Type: RowsType, Blank: cells(new(T)),
		AddRow:    func() { *field = append(*field, *new(T)) },
		RemoveRow: func(i int) { *field = slices.Delete(*field, i, i+1) },
		Get:       func() string { return formatRows(*field, cells) },
		Set: func(text string) (err error) {
			*field, err = parseRows(text, cells)
			return err
		},
	}
	for i := range *field {
		o.Rows = append(o.Rows, cells(&(*field)[i]))
	}
	return o
}

func formatRows[T any](rows []T, cells func(*T) []Option) string {
	if len(rows) == 0 {
		return ""
	}
	var out bytes.Buffer
	records := make([][]string, len(rows))
	for i := range rows {
		for _, cell := range cells(&rows[i]) {
			records[i] = append(records[i], cell.Get())
		}
	}
	_ = csv.NewWriter(&out).WriteAll(records) // A buffer cannot fail.
	return strings.TrimSuffix(out.String(), "\n")
}

func parseRows[T any](text string, cells func(*T) []Option) ([]T, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.FieldsPerRecord, reader.TrimLeadingSpace = -1, true
	records, err := reader.ReadAll()
	if err != nil || len(records) == 0 {
		return nil, err
	}
	rows := make([]T, len(records))
	for i, record := range records {
		options := cells(&rows[i])
		if len(record) > len(options) {
			return nil, fmt.Errorf("row %d has %d fields, but %d are expected", i+1, len(record), len(options))
		}
		for j, cell := range record {
			if err := options[j].Set(cell); err != nil {
				return nil, fmt.Errorf("row %d, %s: %w", i+1, options[j].Label, err)
			}
		}
	}
	return rows, nil
}
