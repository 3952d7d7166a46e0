package rate

import (
	"context"
	"slices"

	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/labour"
	"benchdesk/project/report"
)

// measure is something that follows from the two counts.
type measure struct {
	key, label string
	of         labour.Measure
}

var (
	unemploymentRate = measure{"rate", "Unemployment rate", labour.Rate}
	labourForce      = measure{"labour_force", "Labour force", labour.Force}
)

// figure is one series of results.
type figure struct {
	place   place
	measure measure
	version version
	// step is level, periodChange or yearlyChange.
	step int
}

func (f figure) key() string {
	key := f.version.prefix + f.measure.key + [...]string{"", "_change", "_yearly_change"}[f.step]
	if f.isWhole() {
		return key
	}
	return f.place.unemployed + "/" + key
}

func (f figure) label() string {
	label := f.measure.label + f.version.label + [...]string{"", ", change", ", change on the year"}[f.step]
	if f.isWhole() {
		return label
	}
	return f.place.label + ": " + label
}

func (f figure) isWhole() bool { return f.place == place{} }

// isHeadline is true of the unadjusted and the adjusted versions.
func (f figure) isHeadline() bool {
	return f.version.prefix == "" || f.version.prefix == adjustedPrefix
}

func (f figure) in(p place) figure {
	f.place = p
	return f
}

func (f figure) over(step int) figure {
	f.step = step
	return f
}

// whole is the unadjusted level of a measure, for the survey or the total of the areas.
func (r *run) whole(m measure) figure { return figure{measure: m, version: r.versions[0]} }

// adjusted is the same figure seasonally adjusted, if there is one and it differs, and otherwise f itself.
func (r *run) adjusted(f figure) figure {
	adjusted := f
	adjusted.version = r.versions[1]
	levels := func(f figure) []float64 { return arith.Present(r.estimate(f.over(level)).Value.Values) }
	if !r.has(adjusted) || slices.Equal(levels(adjusted), levels(f)) {
		return f
	}
	return adjusted
}

func (r *run) has(f figure) bool {
	key := f.version.keys[f.step]
	return r.unemployed.has(f.place.unemployed, key) && r.employed.has(f.place.employed, key)
}

func (r *run) counts(f figure) labour.Counts {
	return labour.Counts{
		Span: r.span, Correlation: r.correlation,
		Unemployed: r.unemployed.count(f.place.unemployed, f.version, f.step),
		Employed:   r.employed.count(f.place.employed, f.version, f.step),
	}
}

func (r *run) estimate(f figure) labour.Estimate { return f.from(r.counts(f)) }

func (f figure) from(c labour.Counts) labour.Estimate {
	switch f.step {
	case periodChange:
		return c.Change(f.measure.of, 1)
	case yearlyChange:
		return c.Change(f.measure.of, int(c.Span.From.Freq))
	}
	return c.Level(f.measure.of)
}

// figures lists all that the two analyses allow for a place.
func (r *run) figures(p place) (list []figure) {
	for _, m := range []measure{unemploymentRate, labourForce} {
		for _, v := range r.versions {
			for step := range v.keys {
				if f := (figure{p, m, v, step}); r.has(f) {
					list = append(list, f)
				}
			}
		}
	}
	return list
}

func (r *run) results() {
	marks := slices.Concat(r.unemployed.Report.Series[0].Marks, r.employed.Report.Series[0].Marks).Over(r.span)
	for _, p := range append([]place{{}}, r.areas...) {
		for _, f := range r.figures(p) {
			e, publish := r.estimate(f), f.isHeadline() && f.step == level
			r.Report.Series = append(r.Report.Series,
				report.Series{Key: f.key(), Label: f.label(), Series: e.Value, Publish: publish, Marks: marks},
				report.Series{
					Key: f.key() + "_std", Label: f.label() + ", SD", Series: e.Std,
					Publish: publish && f.isWhole(), Marks: marks,
				})
		}
	}
	if r.areas == nil {
		r.offerLimits()
	}
}

// offerLimits defers the limits, because those of the survey models are computed only when wanted.
func (r *run) offerLimits() {
	banded := slices.DeleteFunc(r.figures(place{}), func(f figure) bool { return !f.isHeadline() })
	var keys []string
	for _, f := range banded {
		keys = append(keys, f.key()+"_lower", f.key()+"_upper")
	}
	r.Defer(keys, func(ctx context.Context) (limits []report.Series, _ error) {
		for _, f := range banded {
			b, err := r.band(ctx, f)
			if err != nil {
				return nil, err
			}
			limits = append(limits,
				report.Series{Key: f.key() + "_lower", Label: f.label() + ", lower 95% limit", Series: b.Lower},
				report.Series{Key: f.key() + "_upper", Label: f.label() + ", upper 95% limit", Series: b.Upper})
		}
		return limits, nil
	})
}

// band is the 95% interval of a headline. Only that of survey models allows for their estimated parameters.
func (r *run) band(ctx context.Context, f figure) (_ report.Band, err error) {
	c, name := r.counts(f), "95% interval, parameters taken as known"
	if r.areas == nil {
		name = "95% interval"
		c.Unemployed, err = r.unemployed.widened(ctx, c.Unemployed, f.version, f.step)
		if err != nil {
			return report.Band{}, err
		}
		c.Employed, err = r.employed.widened(ctx, c.Employed, f.version, f.step)
	}
	e := f.from(c)
	return report.BandAround(name, f.measure.label, e.Value, e.Std, arith.Z95), err
}
