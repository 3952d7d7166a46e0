package smallarea

import (
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/surveymodel"
)

// Outlier is one that only some areas have: this one, and those that it is part of.
type Outlier struct {
	// Area names the area's direct estimates.
	Area   string        `json:"area,omitempty"`
	Type   survey.Shape  `json:"type,omitempty"`
	Period series.Period `json:"period,omitzero"`
}

var (
	areaOutliersOption = surveymodel.OutlierSection.About("area_outliers", "Outliers of one area",
		"Real shocks that the other areas did not have. The area's groups get them too.")
	outlierAreaCell = option.Top.About("area", "Area", "The area's direct estimates.")
)

func outlierRows(field *[]Outlier) option.Option {
	return option.Rows(areaOutliersOption, field, func(o *Outlier) []option.Option {
		return []option.Option{
			option.Series(outlierAreaCell, &o.Area).Require(),
			surveymodel.ShapeCell.Bind(&o.Type),
			option.Period(surveymodel.PeriodCell, &o.Period, "").Require(),
		}
	})
}

// placeOutliers gives each outlier to its area, and to the larger ones that use the shared model.
func (r *run) placeOutliers() error {
	if !r.spec.needsSharedModel() {
		return nil
	}
	for i, row := range r.spec.AreaOutliers {
		a := r.withEstimate(row.Area)
		rest := slices.Delete(slices.Clone(r.spec.AreaOutliers), i, i+1)
		remove := areaOutliersOption.Fix("Remove it", outlierRows(&rest).Get())
		switch {
		case a == nil:
			return areaOutliersOption.Errorf("%q has an outlier, but is not among the areas", row.Area).WithFix(remove)
		case a.own != nil:
			return areaOutliersOption.Errorf("%q has a model of its own: give it the outlier in %q",
				row.Area, a.name).WithFix(remove)
		}
		a.outliers = append(a.outliers, surveymodel.Outlier{Type: row.Type, Period: row.Period})
	}
	return nil
}

// inheritOutliers takes at most one outlier a period from an area's members, since more may be impossible to tell
// apart, and none in a period for which it has no estimate.
func (r *run) inheritOutliers(a *area, direct series.Series) {
	for _, member := range a.members {
		for _, o := range member.outliers {
			samePeriod := func(other surveymodel.Outlier) bool { return other.Period == o.Period }
			taken := slices.ContainsFunc(a.outliers, samePeriod) || slices.ContainsFunc(r.spec.Outliers, samePeriod)
			if !taken && arith.IsKnown(direct.At(o.Period)) {
				a.outliers = append(a.outliers, o)
			}
		}
	}
}
