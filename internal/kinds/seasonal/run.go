package seasonal

import (
	"context"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/unadjusted"
	"benchdesk/internal/stats/adjust"
	"benchdesk/internal/stats/airline"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// The keys of the results.
const (
	adjustedKey  = unadjusted.ResultKey
	trendKey     = "trend"
	seasonalKey  = "seasonal"
	calendarKey  = "calendar"
	irregularKey = "irregular"
	growthKey    = "growth"
	changeKey    = "change"
	projectedKey = "projected_seasonal"
	partsKey     = "sum_of_parts"
)

// run is an adjustment, on which its checks and views work.
type run struct {
	*kind.Job
	spec    *Spec
	problem adjust.Problem
	fit     *adjust.Result
	// released is what the source release holds, and factors are those in use: the fit's, or else the released.
	released, factors adjust.Factors
	// final is what is reported. It is the fit's, unless factors are kept or annual totals are.
	final adjust.Components
	// lag is how far kept factors leave the adjusted series from the fit's, on the model's scale.
	lag       series.Series
	projected series.Series
	leftovers adjust.Leftovers
	revisions adjust.Revisions
	// misfits is set once a warning has said that the model does not fit.
	misfits bool
	bands   func(context.Context) (map[string]report.Band, error)
}

func adjustSeries(j *kind.Job, s *Spec) (err error) {
	r := &run{Job: j, spec: s}
	if err := r.pose(); err != nil {
		return err
	}
	if err := r.takeFromRelease(); err != nil {
		return err
	}
	r.fit, err = adjust.Adjust(j.Ctx, r.problem)
	if err != nil {
		return r.explain(err)
	}
	r.factors, r.final = r.fit.Factors, r.fit.Components
	if s.frozen() == freezeEverything {
		r.factors, r.final = r.released, r.fit.Apply(r.released)
	}
	r.lag = arith.Minus(r.fit.Chosen.Transform.Apply(r.final.Adjusted), r.fit.Chosen.Transform.Apply(r.fit.Adjusted))
	if err := r.keepAnnualTotals(); err != nil {
		return err
	}
	r.projected = r.fit.Projected(r.factors)
	r.results()
	r.estimates()
	r.leaveForRelease()
	r.deferBands()
	r.tellChoices()
	r.judge()
	r.resultViews()
	if err := r.compareParts(); err != nil {
		return err
	}
	r.seasonViews()
	r.modelViews()
	r.historyViews()
	return nil
}

func (r *run) inLogs() bool     { return r.fit.Chosen.Transform == adjust.Logs }
func (r *run) isSeasonal() bool { return *r.fit.Chosen.Seasonal }
func (r *run) noun() string     { return r.problem.Series.Freq().Noun() }

// keepAnnualTotals benchmarks the adjusted series to the raw one, in the years that have all their figures.
func (r *run) keepAnnualTotals() error {
	if !totalsOption.Of(r.spec.KeepAnnualTotals) || !r.isSeasonal() {
		return nil
	}
	raw, transform := r.problem.Series, r.fit.Chosen.Transform
	totals := raw.Aggregate(series.Annual, series.Sum).Trim()
	if totals.Len() == 0 {
		return totalsOption.Errorf("no year of %q has all its figures, so there are no totals to keep", r.spec.Series)
	}
	result, err := bench.Disaggregate(r.Ctx, bench.Problem{
		Target:     bench.Named{Name: r.spec.Series, Series: totals},
		Indicators: []bench.Named{{Name: adjustedKey, Series: r.final.Adjusted}},
		Frequency:  raw.Freq(), Aggregation: series.Sum, Method: bench.DentonCholette,
		Adjustment: bench.Adjustment{Proportional: r.inLogs(), Differences: 1},
	})
	if err != nil {
		return totalsOption.Wrap(fmt.Errorf("the annual totals cannot be kept: %w", err))
	}
	r.final.Adjusted = result.Estimate.Over(raw.Span())
	r.final.Seasonal = transform.Without(r.fit.Complete, r.final.Adjusted)
	r.final.Irregular = transform.Without(r.final.Adjusted, r.final.Trend)
	for _, total := range result.Totals {
		if total.Binds() {
			kept := report.Total{Key: adjustedKey, Span: total.Span, Aggregation: total.Aggregation, Value: total.Value}
			r.Report.Totals = append(r.Report.Totals, kept)
		}
	}
	return nil
}

func (r *run) results() {
	var estimated report.Marks
	for _, gap := range r.problem.Series.Where(math.IsNaN) {
		estimated = append(estimated, report.MarksOf(report.Forecast, series.Span{From: gap, To: gap})...)
	}
	c, onPrevious := r.final, " on the previous "+r.noun()
	marks := estimated.Over(c.Adjusted.Span())
	moves := slices.Concat(marks, marks.Shift(1)).Over(c.Adjusted.Span())
	change := arith.Minus(c.Adjusted, previous(c.Adjusted))
	r.Report.Series = []report.Series{
		{Key: adjustedKey, Label: "Adjusted", Series: c.Adjusted, Publish: true, Marks: marks},
		{Key: trendKey, Label: "Trend", Series: c.Trend, Marks: marks},
		{Key: seasonalKey, Label: "Seasonal, with the calendar", Series: c.Seasonal},
		{Key: calendarKey, Label: "Calendar effect", Series: c.Calendar},
		{Key: irregularKey, Label: "Irregular", Series: c.Irregular, Marks: marks},
		{Key: growthKey, Label: "Growth" + onPrevious + ", %", Series: c.Adjusted.Growth(1), Marks: moves},
		{Key: changeKey, Label: "Change" + onPrevious, Series: change, Marks: moves},
	}
	if r.projected.Len() > 0 {
		r.Report.Series = append(r.Report.Series,
			report.Series{Key: projectedKey, Label: "Projected seasonal, with the calendar", Series: r.projected})
	}
}

// previous has in each period the figure of the one before.
func previous(s series.Series) series.Series {
	return series.Series{Start: s.Start.Add(1), Values: s.Values}
}

func (r *run) estimates() {
	const released = "from the release"
	out, fit, keepsAll := r.Report, r.fit, r.spec.frozen() == freezeEverything
	parameter := func(name, label string, value, stdError float64, fixed *float64) report.Estimate {
		e := report.Parameter(name, value, stdError)
		e.Label = label
		switch {
		case keepsAll:
			e.Remark = released
		case fixed != nil:
			e.Remark = "fixed"
		case fit.Exact:
			e.Remark = "arbitrary: the fit is exact"
		case airline.AtBound(value):
			e.Remark = "at its bound"
		}
		return e
	}
	out.Parameters = []report.Estimate{
		parameter(thetaOption.Key, "θ, of the trend", fit.Model.Theta, fit.ThetaError, r.problem.Theta),
		parameter(seasonalThetaOption.Key, "Θ, of the seasons", fit.Model.SeasonalTheta, fit.SeasonalThetaError,
			r.problem.SeasonalTheta),
	}
	for _, effect := range fit.Effects {
		e := report.Estimate{Name: effect.Name, Value: effect.Value, StdError: effect.StdError, PValue: effect.PValue}
		if keepsAll && effect.Component == adjust.Calendar {
			e = report.Parameter(effect.Name, r.released.Coefficients[effect.Name], math.NaN())
			e.Remark = released
		} else if effect.Tested {
			e.Remark = "by test"
		}
		e.Label = labelOf(effect.Term)
		out.Coefficients = append(out.Coefficients, e)
	}
	l := fit.Likelihood
	out.Figures = []report.Figure{
		{Key: "observations", Label: "Figures", Value: float64(len(arith.Present(r.problem.Series.Values)))},
		{Key: "outliers", Label: "Outliers", Value: float64(len(fit.Chosen.Outliers))},
	}
	if !fit.Exact {
		variance := l.SumSquares / float64(l.Observations-l.Diffuse)
		out.Figures = append(out.Figures,
			report.Figure{Key: "loglik", Label: "Log-likelihood", Value: l.Concentrated()},
			report.Figure{Key: "sigma2", Label: "Innovation variance", Value: variance})
	}
}

func labelOf(term adjust.Term) string {
	switch {
	case !term.Outlier.Period.IsZero():
		return fmt.Sprintf("%s in %v", outlierTypeCell.LabelOf(term.Outlier.Type), term.Outlier.Period)
	case term.Name == adjust.WorkingDaysName:
		return "Working days"
	case term.Name == adjust.LeapYearName:
		return "Leap year"
	}
	return words.UpperFirst(term.Name)
}
