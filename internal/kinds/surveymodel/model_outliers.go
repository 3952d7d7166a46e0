package surveymodel

import (
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind/option"
)

func (r *reader) readOutliers() error {
	monthsInPeriod := float64(series.Monthly) / float64(r.freq)
	r.model.Decay = option.Or(r.OutlierDecay, math.Pow(monthlyDecay, monthsInPeriod))
	for i, row := range r.Outliers {
		o := survey.Outlier{Shape: ShapeCell.Of(row.Type), Period: row.Period, Auxiliary: row.Series == InAuxiliary}
		if o.Shape == survey.Temporary {
			o.Until = row.Until
		}
		if fault := r.outlierFault(o); fault != "" {
			rest := outliersText(slices.Delete(slices.Clone(r.Outliers), i, i+1))
			return OutliersOption.Errorf("the %s %s", o, fault).WithFix(OutliersOption.Fix("Remove it", rest))
		}
		if r.model.Span.Contains(o.Period) {
			r.model.Outliers = append(r.model.Outliers, o)
		}
	}
	return nil
}

// outlierFault says why an outlier cannot be estimated, or gives "". One that the chosen span cuts off is no fault.
func (r *reader) outlierFault(o survey.Outlier) string {
	m := r.model
	affected, _ := m.Direct()
	if o.Auxiliary {
		affected = m.Auxiliary.Over(m.Span)
	}
	switch known := affected.Trim().Span(); {
	case o.Period.Freq != r.freq || !o.Until.IsZero() && o.Until.Freq != r.freq:
		return fmt.Sprintf("must be dated by %s, as in %s", r.freq.Noun(), m.Span.To)
	case o.Auxiliary && r.Auxiliary == "":
		return "needs an auxiliary series"
	case !o.Until.IsZero() && o.Until.Sub(o.Period) < 0:
		return "ends before it begins"
	case slices.Contains(m.Outliers, o):
		return "is listed twice"
	case !r.Start.IsZero() && o.Period.Sub(m.Span.From) < 0, !r.End.IsZero() && o.Period.Sub(m.Span.To) > 0:
		return ""
	case !known.Contains(o.Period):
		return fmt.Sprintf("lies outside the data, which run from %s", known)
	case o.Shape == survey.LevelShift && o.Period == known.From:
		return "is in the first period, where it cannot be told from the level"
	case o.Shape == survey.Additive && math.IsNaN(affected.At(o.Period)):
		return "is in a period that has no value"
	}
	return ""
}
