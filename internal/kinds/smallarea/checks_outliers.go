package smallarea

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// finding is an outlier that an area's data call for.
type finding struct {
	area *area
	survey.Suggestion
}

// checkOutliers warns apart of the last year, so that an old shock cannot hide a new slip.
func (r *run) checkOutliers() {
	var recent, gross, mild []finding
	for _, f := range r.findings() {
		switch {
		case r.isRecent(f):
			recent = append(recent, f)
		case r.isGrave(f):
			gross = append(gross, f)
		default:
			mild = append(mild, f)
		}
	}
	if recent != nil {
		r.Report.Add(r.outlierMessage(recent, "In the latest figures"))
	}
	if gross != nil {
		r.Report.Add(r.outlierMessage(gross, "In the earlier figures"))
	}
	if mild != nil {
		first := mild[0]
		r.Report.Add(report.Message{
			Level: report.Note, View: testsView, Fix: addOutliers(mild),
			Text: fmt.Sprintf("The data suggest a mild outlier in %q: %s (t = %.1f).%s",
				first.area.name, first.Outlier, first.T, otherFindings(mild)),
		})
	}
}

// warnedOf lists, by series, the periods in which a warning here names an area or the published total. The check of
// the inputs leaves them out, so that one slip gets one warning.
func (r *run) warnedOf() map[string][]series.Span {
	spans := map[string][]series.Span{}
	for _, f := range r.findings() {
		if f.area.isGroup() || !r.isGrave(f) {
			continue
		}
		span := series.Span{From: f.Period, To: f.Period}
		if f.Period == r.span.From.Add(1) {
			span.From = r.span.From // The first period has no prediction, so a slip there shows in the second.
		}
		for _, w := range f.area.surveySeries() {
			spans[w.Estimate] = append(spans[w.Estimate], span)
		}
	}
	for _, p := range r.strayTotals() {
		spans[r.spec.Total] = append(spans[r.spec.Total], series.Span{From: p, To: p})
	}
	return spans
}

func (r *run) isRecent(f finding) bool { return r.span.To.Sub(f.Period) < int(r.freq()) }

// isGrave reports whether an outlier deserves a warning. Decades of real data hold a few mild ones, which no longer
// bear on the figures that are being published.
func (r *run) isGrave(f finding) bool {
	const gross = 8
	return r.isRecent(f) || surveyfit.Studentised(f.T, r.diagnoses[f.area.place].Residuals) > gross
}

// findings lists the outliers, the largest first. A group's count only if none of its areas has a fault.
func (r *run) findings() []finding {
	var all []finding
	for _, a := range r.all {
		d := r.diagnoses[a.place]
		if d.doubted || a.isGroup() && slices.ContainsFunc(a.members, r.explained) {
			continue
		}
		for _, s := range d.outliers {
			all = append(all, finding{a, s})
		}
	}
	slices.SortStableFunc(all, func(a, b finding) int { return cmp.Compare(math.Abs(b.T), math.Abs(a.T)) })
	return all
}

func (r *run) outlierMessage(findings []finding, opening string) report.Message {
	first := findings[0]
	text := fmt.Sprintf("%s, %q departs from its model in %s (t = %.1f)",
		opening, first.area.name, first.Period, first.T)
	direct := r.wave(first.area).Estimate.At(first.Period)
	if expected := r.diagnoses[first.area.place].Expected.At(first.Period); arith.IsKnown(expected) {
		text += fmt.Sprintf(": the survey gives %s, where about %s was expected",
			words.Significant(direct, 3), words.Rounded(expected, 3))
	}
	text += "." + otherFindings(findings) + " Benchmarking spreads what a model misses over the other areas, " +
		"and the standard deviations do not allow for it. Correct a slip in the data; add a real shock as an outlier"
	if first.area.own != nil {
		text += fmt.Sprintf(", in the analysis %q", first.area.name)
	}
	return report.Message{
		Level: report.Warning, Cause: report.SuspectInput, View: stageID(residualsView, first.area.stage),
		Text: text + ".", Fix: addOutliers(findings),
	}
}

// otherFindings names the areas that share the first finding's period, and the periods of the rest.
func otherFindings(findings []finding) string {
	first := findings[0]
	var sharing []*area
	var periods []series.Period
	for _, f := range findings[1:] {
		switch {
		case f.Period != first.Period:
			periods = append(periods, f.Period)
		case f.area != first.area && !slices.Contains(sharing, f.area):
			sharing = append(sharing, f.area)
		}
	}
	text := ""
	if sharing != nil {
		text = fmt.Sprintf(" The same period stands out in %s, as after a real shock.", areaNames(sharing))
	}
	if periods != nil {
		slices.SortFunc(periods, series.Period.Sub)
		text += fmt.Sprintf(" There are more outliers in %s.", series.Describe(slices.Compact(periods)))
	}
	return text
}

// addOutliers is the remedy that puts the findings in the shared model. It is nil if no area there has one.
func addOutliers(findings []finding) *report.Fix {
	var rows []Outlier
	for _, f := range findings {
		for _, a := range f.area.surveyedParts() {
			row := Outlier{Area: a.estimate, Type: f.Shape, Period: f.Period}
			if a.own == nil && !slices.Contains(rows, row) {
				rows = append(rows, row)
			}
		}
	}
	if rows == nil {
		return nil
	}
	label := fmt.Sprintf("They are real: add the %d outliers", len(rows))
	if len(rows) == 1 {
		label = fmt.Sprintf("It is real: add the outlier to %s", rows[0].Area)
	}
	setting := areaOutliersOption.Setting(outlierRows(&rows).Get())
	setting.Append = true
	return &report.Fix{Label: label, Settings: []report.Setting{setting}}
}
