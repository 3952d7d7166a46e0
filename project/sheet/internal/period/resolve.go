package period

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"benchdesk/core/series"
	"benchdesk/project/sheet/internal/ask"
	"benchdesk/project/sheet/internal/grid"
)

// Column is the different labels of a column, and what the user has said of them.
type Column struct {
	Labels []Label
	// Describe names the cell of a label and quotes it.
	Describe func(label int) string
	Order    Order
	Freq     series.Frequency
	// Literal months are months however far apart they lie, as in SDMX.
	Literal bool
}

// Resolved is what the labels of a column mean.
type Resolved struct {
	// Periods has one period for each label.
	Periods []series.Period
	// Order is the order of day and month, if any label needed one.
	Order Order
	// Dated says that the frequency was worked out from the spacing of dates.
	Dated bool
	// Stamps has, for each label, the month that it names.
	Stamps []Stamp
	Notes  []string
}

// Stamp is the month that a label names, which may say more than its period does: 30 June is not any day of the year.
type Stamp struct {
	// Month is zero for a label such as 2023 or 2023Q4.
	Month series.Period
	// Day is 0 if the label has none, and 31 for a month that ends a span such as Feb-Apr.
	Day int
}

type resolver struct {
	Column
	Resolved
}

// Resolve lets the whole column decide the century, the order of day and month, and the frequency.
func Resolve(c Column) (Resolved, error) {
	c.Labels = slices.Clone(c.Labels)
	r := resolver{c, Resolved{Periods: make([]series.Period, len(c.Labels)), Stamps: make([]Stamp, len(c.Labels))}}
	r.settleRomans()
	steps := []func() error{
		r.settleSerials, r.settleFractions, r.settleFiscal, r.settleOrder, r.settleCentury, r.settleNumbered,
		r.settleDates,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return Resolved{}, err
		}
	}
	r.settleRolling()
	r.settleParts()
	return r.Resolved, nil
}

func (r *resolver) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// withForm lists the indices of the labels of one form.
func (r *resolver) withForm(form Form) []int {
	var indices []int
	for i, l := range r.Labels {
		if l.Form == form {
			indices = append(indices, i)
		}
	}
	return indices
}

// settleRomans reads I to IV as months where V or more stands among them.
func (r *resolver) settleRomans() {
	if !slices.ContainsFunc(r.Labels, func(l Label) bool { return l.Roman && l.Freq == series.Monthly }) {
		return
	}
	for i, l := range r.Labels {
		if l.Roman {
			r.Labels[i].Freq = series.Monthly
		}
	}
}

// refuseMarkedYears finds 20211 where 2021 should be: a year with the number of a footnote, once raised.
func (r *resolver) refuseMarkedYears(serials []int) error {
	if len(serials) >= len(r.withForm(Year)) {
		return nil
	}
	years, marked := map[int]bool{}, map[int]int{}
	for _, l := range r.Labels {
		if l.Form == Serial {
			marked[l.N/10]++
		} else {
			years[l.Year] = true
		}
	}
	for _, i := range serials {
		if year := r.Labels[i].N / 10; marked[year] == 1 && !years[year] && (years[year-1] || years[year+1]) {
			return fmt.Errorf("%s stands among years: if it is %d with the number of a footnote, remove that",
				r.Describe(i), year)
		}
	}
	return nil
}

// settleSerials tells 20234, a quarter, from Excel's numbers for days.
func (r *resolver) settleSerials() error {
	serials := r.withForm(Serial)
	if len(serials) == 0 {
		return nil
	}
	if err := r.refuseMarkedYears(serials); err != nil {
		return err
	}
	quarters := !slices.ContainsFunc(serials, func(i int) bool {
		n := r.Labels[i].N
		return n%10 < 1 || n%10 > 4 || n < 19000 || n >= 21000
	})
	for _, i := range serials {
		n := r.Labels[i].N
		year, month, day := grid.SerialDate(n, false).Date()
		r.Labels[i] = date(year, int(month), day)
		if quarters {
			r.Labels[i] = Label{Form: Part, Freq: series.Quarterly, Year: n / 10, N: n % 10}
		}
	}
	if !quarters {
		r.note("The periods are numbers, read as Excel's dates: %s is %s.",
			r.Describe(serials[0]), r.Labels[serials[0]].time().Format(time.DateOnly))
	}
	return nil
}

// settleFiscal reads 2011/12 as a fiscal year if all its neighbours are such.
func (r *resolver) settleFiscal() error {
	numbered := r.withForm(Numbered)
	fiscal := slices.ContainsFunc(r.Labels, func(l Label) bool { return l.Fiscal })
	allFit := !slices.ContainsFunc(numbered, func(i int) bool { _, ok := r.Labels[i].AsFiscal(); return !ok })
	if len(numbered) > 0 && allFit && r.Freq != series.Monthly {
		fiscal = fiscal || len(numbered) > 1 && !r.Literal || r.Freq == series.Annual
		if !fiscal && r.Labels[numbered[0]].Mark == '/' {
			return askFrequency([]series.Frequency{series.Annual, series.Monthly},
				"%s could be a fiscal year or a month", r.Describe(numbered[0]))
		}
		for _, i := range numbered {
			if fiscal {
				r.Labels[i], _ = r.Labels[i].AsFiscal()
			}
		}
	}
	if i := slices.IndexFunc(r.Labels, func(l Label) bool { return l.Fiscal }); i >= 0 {
		if !allFit && r.Labels[i].Form == Year && len(r.withForm(Year)) < len(numbered) {
			return fmt.Errorf("%s stands among months, and is not one", r.Describe(i))
		}
		r.note("Fiscal years are named by the year in which they start: %s is in %d. "+
			"Their months or quarters may not match calendar series.", r.Describe(i), r.Labels[i].Year)
	}
	return nil
}

func (r *resolver) settleCentury() error {
	if first, last := addCentury(r.Labels); first != 0 {
		r.note("Years of two digits were read as %d to %d.", first, last)
	}
	for i, l := range r.Labels {
		if l.Form == Date && !validDate(l.Year, l.N, l.Day) {
			return fmt.Errorf("%s is not a date in %d", r.Describe(i), l.Year)
		}
	}
	return nil
}

// addCentury makes the two-digit years one run, which ends before 2050. It returns the ends of the run.
func addCentury(labels []Label) (first, last int) {
	var years []int
	for _, l := range labels {
		if l.Short {
			years = append(years, l.Year)
		}
	}
	if len(years) == 0 {
		return 0, 0
	}
	slices.Sort(years)
	end, widest := years[len(years)-1], years[0]+100-years[len(years)-1]
	for i := 1; i < len(years); i++ {
		if gap := years[i] - years[i-1]; gap > widest {
			end, widest = years[i-1], gap
		}
	}
	last = 1950 + (end+50)%100
	for i, l := range labels {
		if l.Short {
			labels[i].Year, labels[i].Short = last-(end-l.Year+100)%100, false
		}
	}
	return last - (100 - widest), last
}

// settleNumbered decides whether 2023:4 is a quarter or a month.
func (r *resolver) settleNumbered() error {
	numbered := r.withForm(Numbered)
	if len(numbered) == 0 {
		return nil
	}
	f, err := r.numberedFrequency(numbered)
	padded := slices.ContainsFunc(r.Labels, func(l Label) bool { return l.Padded })
	for _, i := range numbered {
		l := &r.Labels[i]
		if f == series.Monthly && l.Mark == '.' && l.N == 1 && !l.Padded && padded {
			l.N = 10 // A spreadsheet drops the last zero of 2023.10.
		}
		l.Form, l.Freq = Part, f
	}
	return err
}

func (r *resolver) numberedFrequency(numbered []int) (series.Frequency, error) {
	first := r.Labels[numbered[0]]
	highest, padded, years := 0, false, false
	for _, i := range numbered {
		l := r.Labels[i]
		highest, padded, years = max(highest, l.N), padded || l.Padded, years || l.Year != first.Year
	}
	switch {
	case highest > 4:
		return series.Monthly, nil
	case r.Freq != 0 && r.Freq != series.Daily && highest <= int(r.Freq):
		return r.Freq, nil
	case padded && (r.Literal || !years || highest < 4 || len(numbered) < 5):
		return series.Monthly, nil
	case !padded && years && highest == 4, !padded && first.Mark == ':' && highest > 2:
		return series.Quarterly, nil
	case !padded && highest == 2 && len(numbered) >= 4:
		return series.HalfYearly, nil
	}
	choices := []series.Frequency{series.Quarterly, series.Monthly}
	if highest <= 2 {
		choices = slices.Insert(choices, 0, series.HalfYearly)
	}
	return 0, askFrequency(choices, "%s could be a quarter or a month, as no period is numbered above %d",
		r.Describe(numbered[0]), highest)
}

func askFrequency(choices []series.Frequency, format string, args ...any) error {
	answers := make([]string, len(choices))
	for i, f := range choices {
		answers[i] = f.String()
	}
	return ask.New(ask.Periods, answers, format, args...)
}

func (r *resolver) settleDates() error {
	dates := r.withForm(Date)
	if len(dates) == 0 {
		return nil
	}
	f := r.Freq
	if first := r.Labels[dates[0]]; first.Week {
		f = cmp.Or(f, series.Daily)
		r.note("Weeks are counted as in ISO 8601, and dated by their Sunday: %s is %s.",
			r.Describe(dates[0]), first.time().Format(time.DateOnly))
	}
	if f == 0 {
		s := spacingOf(timesOf(r.Labels))
		if s.doubt != "" {
			return askFrequency(s.choices(), "the dates from %s do not show the frequency: %s",
				r.Describe(dates[0]), s.doubt)
		}
		f, r.Dated = s.freq, true
		if s.loose {
			r.note("No %s has more than one date, so the series were read as %s.", f.Noun(), f)
		}
	}
	for _, i := range dates {
		l := r.Labels[i]
		r.Periods[i] = series.PeriodOf(f, l.time())
		r.Stamps[i] = Stamp{series.NewPeriod(series.Monthly, l.Year, l.N), l.Day}
	}
	return nil
}

// settleParts also reads months that lie a quarter or a year apart, as Mar-23 and Jun-23, as quarters or years.
func (r *resolver) settleParts() {
	var months []series.Period
	for i, l := range r.Labels {
		switch l.Form {
		case Year:
			r.Periods[i] = series.NewPeriod(series.Annual, l.Year, 1)
		case Part:
			r.Periods[i] = series.NewPeriod(l.Freq, l.Year, l.N)
			if l.Freq == series.Monthly {
				r.Stamps[i] = Stamp{r.Periods[i], l.Day}
				months = append(months, r.Periods[i])
			}
		}
	}
	f := r.Freq
	if f == 0 && !r.Literal && len(months) == len(r.Labels) {
		f = Coarser(months)
		if f != 0 {
			r.note("The months lie a %s apart, so each stands for a %[1]s.", f.Noun())
		}
	}
	for i, p := range r.Periods {
		if f != 0 && f < p.Freq {
			r.Periods[i] = p.First(f)
		}
	}
}
