package kind

import (
	"context"

	"benchdesk/core/series"
	"benchdesk/project/report"
)

// Vintage is an analysis as it stood in a release. It was of the same kind as it is now.
type Vintage struct {
	// Release is the name of the release.
	Release string
	Spec    Spec
	Inputs  Inputs
	// Results are named by their keys.
	Results                  Inputs
	Parameters, Coefficients []Value
	// TrendOrigin is the period from which a trend was counted.
	TrendOrigin series.Period
}

// Value is a released parameter or coefficient.
type Value struct {
	Name  string
	Value float64
	// Held marks a coefficient that was itself taken from an earlier release.
	Held bool
}

// Result returns the released result with this key. It is empty if there is none.
func (v *Vintage) Result(key string) series.Series {
	s, _ := v.Results.Lookup(key)
	return s
}

// ParameterValues lists the released parameters in the order of the report.
func (v *Vintage) ParameterValues() []float64 {
	var values []float64
	for _, p := range v.Parameters {
		values = append(values, p.Value)
	}
	return values
}

// ReleaseUser is a specification whose result can rest on a release.
type ReleaseUser interface {
	// SourceRelease names that release, or gives "" for the latest, and says whether the present options use it.
	SourceRelease() (name string, used bool)
}

// Causes is a view that splits a revision into its causes.
type Causes struct {
	// Help says how they are told apart.
	Help  string
	Build func(context.Context) (report.Content, error)
}
