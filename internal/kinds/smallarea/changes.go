package smallarea

import (
	"context"
	"math"
	"slices"

	"benchdesk/core/bench/areas"
	"benchdesk/core/series"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/areahistory"
	"benchdesk/project/report"
)

// change is a way in which a change is measured.
type change struct {
	key, label string
	part       int
	// lag is a place in the run's lags.
	lag int
}

const onPrevious, onYear = 0, 1

func (r *run) lags() []int { return []int{onPrevious: 1, onYear: int(r.freq())} }

// changes has the headline first, and then the same on the year.
func (r *run) changes() []change {
	raw := []change{
		{"change", "change", signalPart, onPrevious},
		{"yearly_change", "change on the year", signalPart, onYear},
	}
	if !r.isSeasonal() {
		return raw
	}
	return append([]change{
		{"adjusted_change", "adjusted change", adjustedPart, onPrevious},
		{"adjusted_yearly_change", "adjusted change on the year", adjustedPart, onYear},
	}, raw...)
}

// precision holds the errors that take a second run of the filter, and of the smoother for a revised history.
type precision struct{ filtered, revised [][]areas.Part }

func (r *run) measurePrecision(ctx context.Context) (p precision, err error) {
	p.filtered, err = r.hierarchy.FilterParts(ctx, r.lags()...)
	if err == nil && r.revised > 0 {
		p.revised, err = r.revisedHistory(ctx, r.lags()...)
	}
	return p, err
}

// estimateChange is the difference between two published figures.
func (r *run) estimateChange(p precision, s int, c change) areas.Estimate {
	level, lag := r.dated(r.issued[s][c.part].Value), r.lags()[c.lag]
	size := arith.Minus(level, series.Series{Start: level.Start.Add(lag), Values: level.Values})
	var history areas.Part
	if p.revised != nil {
		history = p.revised[s][c.part]
	}
	std := areahistory.ChangeStd(history, p.filtered[s][c.part], c.lag, lag)
	for t, x := range size.Values {
		if math.IsNaN(x) {
			std[t] = math.NaN()
		}
	}
	return areas.Estimate{Value: size.Values, Std: std}
}

// totalStd is the standard deviation of the total's trend or adjusted part.
func (r *run) totalStd(p precision, part int) []float64 {
	std := slices.Clone(p.filtered[r.total()][part].Std)
	if p.revised != nil {
		copy(std, p.revised[r.total()][part].Std)
	}
	return std
}

func (r *run) deferChanges() {
	var keys []string
	for s := range r.issued {
		for _, c := range r.changes() {
			keys = append(keys, r.keyOf(s, c.key), r.keyOf(s, c.key)+stdSuffix)
		}
	}
	for _, q := range r.parts()[1:] {
		keys = append(keys, r.keyOf(r.total(), partKeys[q])+stdSuffix)
	}
	r.Defer(keys, r.changeResults)
}

func (r *run) changeResults(ctx context.Context) (list []report.Series, err error) {
	p, err := r.precision(ctx)
	if err != nil {
		return nil, err
	}
	for s := range r.issued {
		for _, c := range r.changes() {
			list = append(list, r.resultsOf(s, c.key, c.label, r.estimateChange(p, s, c))...)
		}
	}
	for _, q := range r.parts()[1:] {
		std := areas.Estimate{Std: r.totalStd(p, q)}
		list = append(list, r.resultsOf(r.total(), partKeys[q], partLabels[q], std)...)
	}
	return list, nil
}
