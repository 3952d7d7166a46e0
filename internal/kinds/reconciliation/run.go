package reconciliation

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"benchdesk/core/bench/reconcile"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
)

// reconciliation is one run of that kind. Series are known by their places in names.
type reconciliation struct {
	*kind.Job
	spec    *Spec
	names   []string
	problem reconcile.Problem
	span    series.Span
	// years are those whose totals can be compared, whether or not they are kept.
	years       []series.Span
	aggregation series.Aggregation
	results     []series.Series
	// adjustments describe the series that may move, the most adjusted first.
	adjustments []adjustedSeries
}

func reconcileSeries(j *kind.Job, s *Spec) error {
	r := &reconciliation{Job: j, spec: s, aggregation: cmp.Or(s.Aggregation, series.Sum)}
	for _, step := range []func() error{r.readSums, r.readAlterability, r.readSeries, r.readYears, r.readMethod} {
		if err := step(); err != nil {
			return err
		}
	}
	var err error
	if r.results, err = r.problem.Solve(j.Ctx); err != nil {
		if found, ok := errors.AsType[reconcile.Contradictions](err); ok {
			return r.explain(found)
		}
		return err
	}
	r.measureAdjustments()
	r.publish()
	r.judge()
	r.addViews()
	return nil
}

func (r *reconciliation) readSums() error {
	places := map[string]int{}
	place := func(name string) int {
		if _, known := places[name]; !known {
			places[name], r.names = len(r.names), append(r.names, name)
		}
		return places[name]
	}
	for _, row := range r.spec.Totals {
		sum := reconcile.Sum{Total: place(row.Total)}
		for _, part := range row.Parts {
			switch {
			case part == row.Total:
				return option.Errorf("totals", "%q is among its own parts", part)
			case slices.Contains(sum.Parts, place(part)):
				return option.Errorf("totals", "%q is listed twice among the parts of %q", part, row.Total)
			}
			sum.Parts = append(sum.Parts, place(part))
		}
		r.problem.Sums = append(r.problem.Sums, sum)
	}
	return nil
}

// readAlterability lets every part move, a subtotal too, and fixes the other totals, unless the user says otherwise.
func (r *reconciliation) readAlterability() error {
	r.problem.Alterability = make([]float64, len(r.names))
	for _, sum := range r.problem.Sums {
		for _, part := range sum.Parts {
			r.problem.Alterability[part] = 1
		}
	}
	given := make([]bool, len(r.names))
	for _, row := range r.spec.Alterability {
		i := slices.Index(r.names, row.Series)
		switch {
		case i < 0:
			return option.Errorf("alterability", "%q has an alterability, but is in none of the sums", row.Series)
		case given[i]:
			return option.Errorf("alterability", "%q has two alterabilities", row.Series)
		}
		r.problem.Alterability[i], given[i] = *row.Value, true
	}
	return nil
}

// readSeries cuts the series to the periods that they all have.
func (r *reconciliation) readSeries() error {
	whole := make([]series.Series, len(r.names))
	latest, earliest := 0, 0
	for i, name := range r.names {
		if whole[i] = r.Series(name); whole[i].Freq() != whole[0].Freq() {
			return option.Errorf("totals", "%q is %s and %q is %s, but series that add up need one frequency: disaggregate or aggregate first",
				r.names[0], whole[0].Freq(), name, whole[i].Freq())
		}
		if whole[i].Start.Index > whole[latest].Start.Index {
			latest = i
		}
		if whole[i].End().Index < whole[earliest].End().Index {
			earliest = i
		}
	}
	common := series.Span{From: whole[latest].Start, To: whole[earliest].End()}
	if common.Len() == 0 {
		return option.Errorf("totals", "%q ends in %s, before %q starts in %s", r.names[earliest], common.To, r.names[latest], common.From)
	}
	asked := series.Span{From: r.spec.From, To: r.spec.To}
	if r.span = narrowed(common, asked); r.span.Len() == 0 {
		return option.Errorf("from", "no period lies between From and To: the series have %s in common", common)
	}
	all := common
	for i, s := range whole {
		all.From.Index, all.To.Index = min(all.From.Index, s.Start.Index), max(all.To.Index, s.End().Index)
		r.problem.Series = append(r.problem.Series, s.Over(r.span))
		if gaps := r.problem.Series[i].Where(math.IsNaN); gaps != nil {
			return option.Errorf("totals", "%q has no value in %s: fill it in, or set From and To to leave it out", r.names[i], series.Describe(gaps))
		}
	}
	all = narrowed(all, asked)
	r.noteLeftOut(series.Span{From: all.From, To: r.span.From.Add(-1)}, latest, "starts in "+common.From.String(), "from")
	r.noteLeftOut(series.Span{From: r.span.To.Add(1), To: all.To}, earliest, "ends in "+common.To.String(), "to")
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

func (r *reconciliation) noteLeftOut(span series.Span, culprit int, because, key string) {
	if span.Len() == 0 {
		return
	}
	// The latest periods are the ones that get published, so losing them is worse.
	level := map[string]report.Level{"from": report.Note, "to": report.Warning}[key]
	r.Report.Add(report.Message{
		Level: level, Option: key, Text: fmt.Sprintf("The results leave out %s, because %q %s.", span, r.names[culprit], because),
	})
}

// readYears finds the years whose totals the span determines, and keeps those if asked to.
func (r *reconciliation) readYears() error {
	f, month := r.span.From.Freq, 1
	keep := r.spec.KeepsAnnualTotals(f)
	if keep {
		month = option.Or(r.spec.YearStart, 1)
	} else {
		r.aggregation = series.Sum
	}
	for year := r.span.From.Year() - 1; year <= r.span.To.Year() && f != series.Annual; year++ {
		start := series.NewPeriod(series.Monthly, year, month)
		if start.First(f).First(series.Monthly) != start {
			return option.Errorf("year_start", "no %s begins in %s", f.Noun(), time.Month(month))
		}
		span := series.Span{From: start, To: start.Add(11)}.In(f)
		counted, _ := r.aggregation.Covers(span)
		if narrowed(counted, r.span) != counted {
			continue
		}
		if month == 1 {
			span = span.In(series.Annual)
		}
		if r.years = append(r.years, span); keep {
			r.problem.Kept = append(r.problem.Kept, counted)
		}
	}
	return nil
}

// monthlyPersistence is the autocorrelation usually taken for months in Cholette-Dagum benchmarking.
const monthlyPersistence = 0.9

func (r *reconciliation) readMethod() error {
	if r.spec.Method != MultivariateDenton {
		return nil
	}
	r.problem.Method, r.problem.EqualWeights, r.problem.Rho = reconcile.Proportional, r.spec.Weights == EqualWeights, 1
	if r.spec.Criterion == Changes {
		r.problem.Method = reconcile.Additive
	}
	if r.years == nil {
		r.problem.Rho = math.Pow(monthlyPersistence, 12/float64(r.span.From.Freq))
	}
	if r.problem.Rho = option.Or(r.spec.Rho, r.problem.Rho); r.problem.Rho == 1 && r.years == nil {
		err := option.Errorf("rho", "ρ = 1 needs at least one complete year of shorter periods, as nothing else then fixes the levels")
		err.Fix = option.Fix("Use the automatic ρ", "rho", "")
		return err
	}
	if r.problem.Rho == 1 && r.problem.Kept == nil {
		r.problem.Kept, r.problem.Settle = r.years, true
	}
	r.Report.Figures = append(r.Report.Figures, report.Figure{Key: "rho", Label: "Persistence ρ", Value: r.problem.Rho})
	return nil
}

// keptYears are those in which every series keeps the total that it came with.
func (r *reconciliation) keptYears() []series.Span {
	if r.problem.Kept == nil || r.problem.Settle {
		return nil
	}
	return r.years
}

func (r *reconciliation) publish() {
	for i, name := range r.names {
		r.Report.Series = append(r.Report.Series, report.Series{Key: name, Label: name, Series: r.results[i], Publish: true})
		for _, year := range r.keptYears() {
			r.Report.Totals = append(r.Report.Totals, report.Total{Key: name, Span: year, Aggregation: r.aggregation, Value: r.problem.Series[i].Total(year, r.aggregation)})
		}
	}
	for _, row := range r.spec.Totals {
		r.Report.Sums = append(r.Report.Sums, report.Sum{Total: row.Total, Parts: row.Parts})
	}
}
