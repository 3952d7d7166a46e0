package surveymodel

import (
	"context"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/project/report"
)

// band is a 95% interval around a smoothed estimate.
type band struct{ lower, upper series.Series }

// offerBands adds the limits of each headline to the results. They cost some fifty runs of the smoother,
// so they are computed when first wanted.
func (r *run) offerBands() {
	r.bands = kind.Shared(r.computeBands)
	var keys []string
	for _, o := range r.outputs[:len(headlines)] {
		keys = append(keys, o.key+"_lower", o.key+"_upper")
	}
	r.Defer(keys, r.limits)
}

func (r *run) limits(ctx context.Context) ([]report.Series, error) {
	bands, err := r.bands(ctx)
	var list []report.Series
	for k, b := range bands {
		o := r.outputs[k]
		add := func(side string, limit series.Series) {
			label := fmt.Sprintf("%s, %s 95%% limit", o.label, side)
			list = append(list,
				report.Series{Key: o.key + "_" + side, Label: label, Series: limit, Publish: o.Component == signal})
		}
		add("lower", b.lower)
		add("upper", b.upper)
	}
	return list, err
}

// computeBands allows for the estimated parameters. No band is narrower than its least error implies.
func (r *run) computeBands(ctx context.Context) ([]band, error) {
	roots, err := r.fitOfErrors().RootMSE(ctx, headlines)
	if err != nil {
		return nil, err
	}
	bands := make([]band, len(headlines))
	for k, root := range roots {
		o := r.outputs[k]
		bands[k] = r.bandAround(o.smoothed.Mean, o.smoothedShift.widen(root).Combine(o.leastError(), math.Max))
	}
	return bands, nil
}

// leastError is the standard deviation at the estimated parameters, or the bootstrap's error if that is larger.
func (o output) leastError() series.Series {
	if o.mse.Smoothed.Len() == 0 {
		return o.smoothed.Std
	}
	return o.smoothed.Std.Combine(o.mse.Smoothed.Map(math.Sqrt), math.Max)
}

// bandAround is blank where the error is nothing but rounding. What is exact there is exact only by assumption,
// as the change in a level that is fixed never to move.
func (r *run) bandAround(centre, std series.Series) band {
	const rounding = 1e-6 // It is the root of a variance's.
	negligible := rounding * slices.Max(arith.Present(r.directStd.Values))
	if negligible == 0 {
		negligible = rounding * slices.Max(arith.Present(r.direct.Map(math.Abs).Values))
	}
	std = std.Map(func(x float64) float64 {
		if x <= negligible {
			return math.NaN()
		}
		return x
	})
	b := report.BandAround("", "", centre, std, arith.Z95)
	return band{b.Lower, b.Upper}
}

// bandOf gives any output's band, with its name. Only those of the headlines allow for the estimated parameters.
func (r *run) bandOf(ctx context.Context, o output, line string) (report.Band, error) {
	k := slices.Index(headlines, o.Component)
	if k < 0 {
		const name = "95% interval, parameters taken as known"
		return report.BandAround(name, line, o.smoothed.Mean, o.smoothed.Std, arith.Z95), nil
	}
	bands, err := r.bands(ctx)
	if err != nil {
		return report.Band{}, err
	}
	return report.Band{Name: "95% interval", Of: line, Lower: bands[k].lower, Upper: bands[k].upper}, nil
}
