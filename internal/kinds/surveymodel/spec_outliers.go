package surveymodel

import (
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// Outlier is an effect of unknown size that begins in a known period.
type Outlier struct {
	Type   survey.Shape  `json:"type,omitempty"`
	Period series.Period `json:"period,omitzero"`
	Until  series.Period `json:"until,omitzero"`
	Series OutlierSeries `json:"series,omitempty"`
}

// OutlierSeries says which series an outlier is in.
type OutlierSeries string

// An outlier is in the survey unless it says otherwise.
const (
	InSurvey    OutlierSeries = "survey"
	InAuxiliary OutlierSeries = "auxiliary"
)

// monthlyDecay is the share of a temporary change that is left after a month, unless the user says otherwise.
const monthlyDecay = 0.7

// OutlierSection is the part of the form that holds outliers.
const OutlierSection option.Section = "Outliers"

// The options of outliers. Small areas use the exported ones.
var (
	OutliersOption = OutlierSection.About("outliers", "Outliers", "Real shocks, whose sizes the model estimates.")
	decayOption    = OutlierSection.About("outlier_decay", "Decay",
		"The share of a temporary change that is left after each period.")
	OutlierLimitOption = option.Number(OutlierSection.About("outlier_limit", "Suggest above",
		"An outlier is suggested when its t-value is at least this large."), 3.5, option.Between(2, 100))

	ShapeCell = option.Choice(option.Top.About("type", "Type",
		"Additive lasts one period, temporary fades, and a level shift stays."),
		survey.Additive, []option.Item{
			option.Labelled(survey.Additive, "Additive"),
			option.Labelled(survey.Temporary, "Temporary"),
			option.Labelled(survey.LevelShift, "Level shift"),
		})
	PeriodCell = option.Top.About("period", "Period", "When it begins, as in 2020-04 or 2020-Q2.")
	untilCell  = option.Top.About("until", "Until",
		"If set, the effect keeps its size up to this period and then ends.")
	seriesCell = option.Choice(option.Top.About("series", "In", "The series that it affects."),
		InSurvey, []option.Item{option.Labelled(InSurvey, "Survey"), option.Labelled(InAuxiliary, "Auxiliary")})
)

func (s *Spec) outlierOptions() []option.Option {
	decay := words.Number(monthlyDecay) + " a month"
	return []option.Option{
		s.outlierRows(),
		option.OptionalNumber(decayOption, &s.OutlierDecay, decay, option.Between(0.01, 0.99)),
	}
}

func (s *Spec) outlierRows() option.Option {
	return option.Rows(OutliersOption, &s.Outliers, func(o *Outlier) []option.Option {
		return []option.Option{
			ShapeCell.Bind(&o.Type),
			option.Period(PeriodCell, &o.Period, "").Require(),
			option.Period(untilCell, &o.Until, "fades").
				Only(o.Type == survey.Temporary, "Only a temporary change has an end."),
			seriesCell.Bind(&o.Series).Only(s.Auxiliary != "" || o.Series == InAuxiliary, noAuxiliary),
		}
	})
}

// outliersText spells a list of outliers as a setting needs it.
func outliersText(outliers []Outlier) string {
	s := Spec{Outliers: outliers}
	return s.outlierRows().Get()
}

// addOutliers is the remedy that puts suggested outliers in the model.
func addOutliers(label string, suggestions ...survey.Suggestion) *report.Fix {
	var added []Outlier
	for _, s := range suggestions {
		o := Outlier{Type: s.Shape, Period: s.Period}
		if s.Auxiliary {
			o.Series = InAuxiliary
		}
		added = append(added, o)
	}
	setting := OutliersOption.Setting(outliersText(added))
	setting.Append = true
	return &report.Fix{Label: label, Settings: []report.Setting{setting}}
}
