package disaggregation

import (
	"context"
	"math"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/project/report"
)

const (
	lowerKey, lowerLabel = "lower", "Lower 95%"
	upperKey, upperLabel = "upper", "Upper 95%"
	bandName             = "95% band"
)

// deferBand offers the band as two results. It costs more than the estimate, so it waits until it is wanted.
func (r *run) deferBand() {
	r.band = kind.Shared(func(ctx context.Context) (report.Band, error) {
		lower, upper, err := r.published.Band(ctx)
		return report.Band{Name: bandName, Of: "Estimate", Lower: lower, Upper: upper}, err
	})
	r.Defer([]string{lowerKey, upperKey}, func(ctx context.Context) ([]report.Series, error) {
		band, err := r.band(ctx)
		return r.bandResults(band), err
	})
}

func (r *run) bandResults(band report.Band) []report.Series {
	return []report.Series{
		{Key: lowerKey, Label: lowerLabel, Series: band.Lower, Marks: r.marks()},
		{Key: upperKey, Label: upperLabel, Series: band.Upper, Marks: r.marks()},
	}
}

func hasWidth(band report.Band) bool {
	return arith.Minus(band.Upper, band.Lower).Where(func(width float64) bool { return width > 0 }) != nil
}

// bandNotes says why the band is missing, wherever it is.
func bandNotes(band report.Band) []string {
	missing := band.Lower.Where(math.IsNaN)
	switch {
	case missing == nil:
		return nil
	case hasWidth(band):
		return []string{"There is no band in " + series.Describe(missing) +
			": the method holds the result to an indicator that is zero there, and cannot say how wrong that is."}
	default:
		return []string{"There is no band: the totals are too few, or fit too exactly, " +
			"to show how large the errors are. That does not make the figures certain."}
	}
}
