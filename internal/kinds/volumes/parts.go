package volumes

import (
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/stats/chain"
	"benchdesk/project/report"
)

// readPart values a part at the prices that add up.
func (r *run) readPart(it *item) error {
	p := it.part
	if err := r.checkSeries(p); err != nil {
		return err
	}
	it.current = r.Series(p.Current)
	perPeriod, quantity := it.current, r.Series(p.quantity())
	if it.current.Freq() != r.freq {
		perPeriod = scaled(it.current, 1/r.periodsInAnnualFigure())
	}
	switch {
	case p.Previous != "":
		it.value = chain.FromPrevious(perPeriod, quantity)
	case p.Deflator != "":
		it.given = it.current.Combine(quantity, perCentOf).Trim()
		it.value = chain.FromVolume(perPeriod, it.given)
	default:
		it.given = quantity
		it.value = chain.FromVolume(perPeriod, it.given)
	}
	if it.value.Mean.Len() == 0 || it.value.Previous.Len() == 0 {
		return partsOption.Errorf("the part %q needs a complete year in both %q (%v) and %q (%v), "+
			"and a period after it",
			p.Name, p.Current, it.current.Span(), p.quantity(), quantity.Span())
	}
	if years := it.yearsWithoutQuantity(quantity); len(years) > 0 {
		return partsOption.Errorf("the series %q of the part %q is zero throughout %s, but its current prices are not",
			p.quantity(), p.Name, series.Describe(years))
	}
	if err := r.readOwnPrices(it); err != nil {
		return err
	}
	r.markPart(it)
	return nil
}

// yearsWithoutQuantity lists the years that have a value but no quantity, and so no price.
func (it *item) yearsWithoutQuantity(quantity series.Series) []series.Period {
	if it.value.Crosses {
		return nil
	}
	return slices.DeleteFunc(chain.AnnualMeans(quantity).Where(func(x float64) bool { return x == 0 }),
		func(year series.Period) bool { return !(math.Abs(it.value.Mean.At(year)) > 0) })
}

// periodsInAnnualFigure is how many times a period's value goes into an annual figure at current prices.
func (r *run) periodsInAnnualFigure() float64 {
	if aggregationOption.Of(r.spec.Aggregation) == series.Average {
		return 1
	}
	return float64(r.freq)
}

func (r *run) checkSeries(p *Part) error {
	if len(p.ways()) != 1 {
		return partsOption.Errorf("the part %q needs exactly one of a volume, previous-year prices and a deflator",
			p.Name)
	}
	first := &r.spec.Parts[0]
	for _, name := range []string{p.quantity(), p.Current} {
		s := r.Series(name)
		annualWeights := name != p.quantity() && s.Freq() == series.Annual && p.Deflator == ""
		switch {
		case s.Freq() == series.Daily:
			return partsOption.Errorf("the series %q of the part %q is daily, and volumes are monthly at most",
				name, p.Name)
		case s.Freq() != r.freq && !annualWeights:
			return partsOption.Errorf("the series %q of the part %q is %v, but %q is %v",
				name, p.Name, s.Freq(), first.quantity(), r.freq)
		}
		if gaps := s.Where(math.IsNaN); gaps != nil {
			return partsOption.Errorf("the series %q of the part %q has no value in %s",
				name, p.Name, series.Describe(gaps))
		}
	}
	if bad := r.Series(p.Deflator).Where(func(x float64) bool { return x <= 0 }); bad != nil {
		return partsOption.Errorf("the deflator %q of the part %q is zero or negative in %s. "+
			"It must be a price index, and not a rate of change", p.Deflator, p.Name, series.Describe(bad))
	}
	return nil
}

// readOwnPrices takes the third input of the one-quarter overlap. A volume or a deflator implies it.
func (r *run) readOwnPrices(it *item) error {
	p := it.part
	if r.overlap == chain.AnnualOverlap {
		return nil
	}
	if p.Own == "" {
		if p.Previous == "" || it.value.Crosses {
			return nil
		}
		return partsOption.Errorf("the one-quarter overlap needs the part %q at own-year prices too", p.Name).
			WithFix(overlapOption.Fix("Use the annual overlap", ""))
	}
	own := r.Series(p.Own)
	if own.Freq() != r.freq {
		return partsOption.Errorf("the series %q of the part %q is %v, but %q is %v",
			p.Own, p.Name, own.Freq(), p.quantity(), r.freq)
	}
	it.value.Own, it.given = own, series.Series{}
	r.Outcome.Roles.Exempt = append(r.Outcome.Roles.Exempt, p.Own)
	return nil
}

// markPart passes on the marks of the inputs. Current prices concern a volume only as the next year's weights.
func (r *run) markPart(it *item) {
	p := it.part
	current, quantity := r.marksOf(p.Current), r.marksOf(p.quantity())
	if p.Deflator != "" {
		quantity = slices.Concat(quantity, current)
	}
	weighted := slices.Concat(quantity, r.followingYears(slices.Concat(quantity, current, r.marksOf(p.Own))))
	it.marks = marks{current: current, previous: weighted, volume: weighted}
	if it.given.Len() > 0 {
		it.marks.volume = quantity
	}
}

func (r *run) marksOf(name string) report.Marks {
	if i := slices.IndexFunc(r.Inputs, func(in kind.Input) bool { return in.Name == name }); i >= 0 {
		return r.Inputs[i].Marks
	}
	return nil
}

// followingYears marks the year after each that ends in a provisional period. A gap that was filled in the middle of
// a year hardly touches its prices.
func (r *run) followingYears(m report.Marks) (later report.Marks) {
	for _, stretch := range m {
		periods := stretch.In(r.freq)
		years := series.Span{From: periods.From.First(series.Annual).Add(1), To: periods.To.Add(1).First(series.Annual)}
		later = append(later, report.MarksOf(stretch.Basis, years)...)
	}
	return later
}

func scaled(s series.Series, factor float64) series.Series {
	return s.Map(func(x float64) float64 { return factor * x })
}

func perCentOf(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return 100 * a / b
}
