package reconciliation

import (
	"fmt"
	"math"
	"time"

	"benchdesk/core/bench/reconcile"
	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
)

// readSeries cuts the series to the periods that they all have.
func (r *run) readSeries() error {
	whole := make([]series.Series, len(r.names))
	lastToStart, firstToEnd := 0, 0
	for i, name := range r.names {
		whole[i] = r.Series(name)
		if whole[i].Freq() != whole[0].Freq() {
			return totalsOption.Errorf("%q is %s and %q is %s, but series that add up need one frequency: "+
				"disaggregate or aggregate first", r.names[0], whole[0].Freq(), name, whole[i].Freq())
		}
		if whole[i].Start.Index > whole[lastToStart].Start.Index {
			lastToStart = i
		}
		if whole[i].End().Index < whole[firstToEnd].End().Index {
			firstToEnd = i
		}
	}
	common := series.Span{From: whole[lastToStart].Start, To: whole[firstToEnd].End()}
	if common.Len() == 0 {
		return totalsOption.Errorf("%q ends in %s, before %q starts in %s",
			r.names[firstToEnd], common.To, r.names[lastToStart], common.From)
	}
	asked := series.Span{From: r.spec.From, To: r.spec.To}
	r.span = narrowed(common, asked)
	if r.span.Len() == 0 {
		return fromOption.Errorf("no period lies between From and To: the series have %s in common", common)
	}
	all := common
	for i, s := range whole {
		all.From.Index = min(all.From.Index, s.Start.Index)
		all.To.Index = max(all.To.Index, s.End().Index)
		cut := s.Over(r.span)
		if gaps := cut.Where(math.IsNaN); gaps != nil {
			return totalsOption.Errorf("%q has no value in %s: fill it in, or set From and To to leave it out",
				r.names[i], series.Describe(gaps))
		}
		r.problem.Series = append(r.problem.Series, cut)
	}
	all = narrowed(all, asked)
	early := series.Span{From: all.From, To: r.span.From.Add(-1)}
	r.reportLeftOut(report.Note, fromOption, early, fmt.Sprintf("%q starts in %s", r.names[lastToStart], common.From))
	// The latest periods are the ones that get published, so losing them is worse.
	late := series.Span{From: r.span.To.Add(1), To: all.To}
	r.reportLeftOut(report.Warning, toOption, late, fmt.Sprintf("%q ends in %s", r.names[firstToEnd], common.To))
	return nil
}

// narrowed is the part of span within limits, whose ends may be open or of another frequency.
func narrowed(span, limits series.Span) series.Span {
	limits = limits.In(span.From.Freq)
	if !limits.From.IsZero() {
		span.From.Index = max(span.From.Index, limits.From.Index)
	}
	if !limits.To.IsZero() {
		span.To.Index = min(span.To.Index, limits.To.Index)
	}
	return span
}

func (r *run) reportLeftOut(level report.Level, limit option.About, span series.Span, because string) {
	if span.Len() > 0 {
		text := fmt.Sprintf("The results leave out %s, because %s.", span, because)
		r.Report.Add(report.Message{Level: level, Option: limit.Key, Text: text})
	}
}

// readYears finds the years whose totals the span determines, and keeps those if asked to.
func (r *run) readYears() error {
	f := r.span.From.Freq
	keep := r.spec.hasAnnualTotals(f)
	month := yearStartOption.Default
	r.aggregation = aggregationOption.Default
	if keep {
		month = yearStartOption.Of(r.spec.YearStart)
		r.aggregation = aggregationOption.Of(r.spec.Aggregation)
	}
	if f == series.Annual {
		return nil
	}
	for year := r.span.From.Year() - 1; year <= r.span.To.Year(); year++ {
		start := series.NewPeriod(series.Monthly, year, month)
		if start.First(f).First(series.Monthly) != start {
			return yearStartOption.Errorf("no %s begins in %s", f.Noun(), time.Month(month))
		}
		span := series.Span{From: start, To: start.Add(11)}.In(f)
		counted, _ := r.aggregation.Covers(span)
		if narrowed(counted, r.span) != counted {
			continue
		}
		if time.Month(month) == time.January {
			span = span.In(series.Annual)
		}
		r.years = append(r.years, span)
		if keep {
			r.problem.Kept = append(r.problem.Kept, counted)
		}
	}
	return nil
}

// monthlyPersistence is the autocorrelation usually taken for months in Cholette-Dagum benchmarking.
const monthlyPersistence = 0.9

func (r *run) readMethod() error {
	if methodOption.Of(r.spec.Method) == Raking {
		return nil
	}
	p := &r.problem
	p.Method = reconcile.Proportional
	if criterionOption.Of(r.spec.Criterion) == Changes {
		p.Method = reconcile.Additive
	}
	p.Lambda = r.spec.Lambda
	if p.Lambda != nil {
		p.Method = reconcile.Proportional
		if *p.Lambda == 0 {
			p.Method = reconcile.Additive
		}
	}
	p.EqualWeights = weightsOption.Of(r.spec.Weights) == EqualWeights
	p.Rho = option.Or(r.spec.Rho, r.automaticRho())
	if p.Rho == 1 && r.years == nil {
		const text = "ρ = 1 needs at least one complete year of shorter periods, as nothing else then fixes the levels"
		return rhoOption.Errorf(text).WithFix(rhoOption.Fix("Use the automatic ρ", ""))
	}
	if p.Rho == 1 && p.Kept == nil {
		p.Kept = r.years
		p.Settle = true
	}
	r.Report.Figures = append(r.Report.Figures, report.Figure{Key: "rho", Label: rhoOption.Label, Value: p.Rho})
	return nil
}

func (r *run) automaticRho() float64 {
	if r.years != nil {
		return 1
	}
	return r.usualRho()
}

func (r *run) usualRho() float64 { return math.Pow(monthlyPersistence, 12/float64(r.span.From.Freq)) }
