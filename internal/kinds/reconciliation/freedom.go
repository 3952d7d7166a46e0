package reconciliation

import (
	"math"
	"slices"

	"benchdesk/core/bench/reconcile"
	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
)

// readAlterability fixes each total that is not also a part, and lets the rest move, unless the user says otherwise.
func (r *run) readAlterability() error {
	alterability := slices.Repeat([]float64{1}, len(r.names))
	for _, u := range r.rules {
		if u.hasTotal {
			alterability[u.total()] = 0
		}
	}
	for _, u := range r.rules {
		for n, term := range u.Terms {
			if u.isEquality() && (n > 0 || !u.hasTotal) {
				alterability[term.Series] = 1
			}
		}
	}
	r.problem.Alterability = alterability
	given := map[reconcile.Cell]bool{}
	for _, row := range r.spec.Alterability {
		i, known := r.places[row.Series]
		cell := reconcile.Cell{Series: i, Period: row.Period}
		switch {
		case !known:
			return alterabilityOption.Errorf("%q has an alterability, but is in none of the sums", row.Series)
		case given[cell]:
			return alterabilityOption.Errorf("%q has two alterabilities", row.Series)
		case row.Period.IsZero():
			alterability[i] = *row.Value
		default:
			if err := r.setAlterability(cell, *row.Value); err != nil {
				return err
			}
		}
		given[cell] = true
	}
	return nil
}

// setAlterability takes a period of the series' frequency, or a longer one. Later rows replace earlier ones.
func (r *run) setAlterability(cell reconcile.Cell, value float64) error {
	f, name := r.span.From.Freq, r.names[cell.Series]
	if cell.Period.Freq > f {
		return alterabilityOption.Errorf("%q is %s, so it has no alterability in %s", name, f, cell.Period)
	}
	span := narrowed(r.span, series.Span{From: cell.Period, To: cell.Period})
	if span.Len() == 0 {
		r.Report.Notef("The alterability of %q in %s lies outside %s, and plays no part.", name, cell.Period, r.span)
	}
	for t := range span.Len() {
		r.problem.ByPeriod[reconcile.Cell{Series: cell.Series, Period: span.From.Add(t)}] = value
	}
	return nil
}

// movable tells for each series whether it has an alterability in any period.
func (r *run) movable() []bool {
	moves := make([]bool, len(r.names))
	for i, alterability := range r.problem.Alterability {
		moves[i] = alterability > 0
	}
	for cell, alterability := range r.problem.ByPeriod {
		moves[cell.Series] = moves[cell.Series] || alterability > 0
	}
	return moves
}

// readTotals gives each series its total in each year, unless they all simply keep their own.
func (r *run) readTotals() error {
	s, p := r.spec, &r.problem
	keep := s.keepsAnnualTotals(r.span.From.Freq)
	soft := s.takesSoftTotals(r.span.From.Freq) && (s.AnnualAlterability != nil || s.DefaultAnnualAlterability != nil)
	if len(s.Benchmarks) == 0 && !soft {
		return nil
	}
	p.Totals = make([][]reconcile.Total, len(p.Kept))
	for year, span := range p.Kept {
		for _, values := range p.Series {
			total := reconcile.Total{Sum: math.NaN()}
			if keep {
				total.Sum = values.Total(span, series.Sum)
			}
			p.Totals[year] = append(p.Totals[year], total)
		}
	}
	for _, row := range s.Benchmarks {
		if err := r.readBenchmark(row); err != nil {
			return err
		}
	}
	if soft {
		return r.readAnnualAlterability()
	}
	return nil
}

func (r *run) readAnnualAlterability() error {
	alterability := slices.Repeat([]float64{softTotalsOption.Of(r.spec.DefaultAnnualAlterability)}, len(r.names))
	for _, row := range r.spec.AnnualAlterability {
		i, known := r.places[row.Series]
		if !known {
			return annualAlterabilityOption.Errorf("%q has an annual alterability, but is in none of the sums",
				row.Series)
		}
		alterability[i] = option.Or(row.Value, 0)
	}
	for _, totals := range r.problem.Totals {
		for i := range totals {
			totals[i].Alterability = alterability[i]
		}
	}
	return nil
}

// exactTotal is the annual total that a series must meet, or NaN.
func (r *run) exactTotal(year, i int) float64 {
	if r.problem.Totals == nil {
		return r.problem.Series[i].Total(r.years[year], r.aggregation)
	}
	total := r.problem.Totals[year][i]
	if total.Alterability > 0 {
		return math.NaN()
	}
	_, weight := r.aggregation.Covers(r.problem.Kept[year])
	return total.Sum * weight
}
