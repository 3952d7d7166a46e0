package adjust

import (
	"cmp"
	"context"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/stats/airline"
)

// UsualEasterDays is the length of the Easter effect that is tested.
const UsualEasterDays = 6

// The tolerances of the parameters, while the model is chosen and at the end.
const roughly, exactly = 0.1, 1e-5

// search is a model in the making. Its terms are the regression's regressors, the impulses of the gaps first.
type search struct {
	termMaker
	*airline.Regression
	transform Transform
	terms     []Term
	start     airline.Model
	free      airline.Free
}

// choose fits the model, and settles whatever the problem leaves open, but for the test of seasonality.
func (p *Problem) choose(ctx context.Context) (*search, error) {
	s := &search{termMaker: p.termMaker(p.Series.Span(), p.Series.Span())}
	s.start, s.free = p.parameters()
	if err := s.chooseTransform(); err != nil {
		return nil, err
	}
	if err := s.addGiven(); err != nil {
		return nil, err
	}
	// Outliers can hide a calendar effect or feign one, so the calendar is tested before and after the search.
	s.chooseCalendar()
	if p.FindOutliers && s.addOutliers(ctx) {
		if s.chooseCalendar() {
			s.addOutliers(ctx)
		}
		s.dropWeakOutliers()
	}
	// The same start each time gives the same figures whether a model was found or given.
	s.Estimate(s.start, s.free, exactly)
	return s, ctx.Err()
}

// chooseTransform compares the likelihoods without regressors, with TRAMO's slight preference for logs.
func (s *search) chooseTransform() error {
	const preference = 0.95
	s.transform = cmp.Or(s.Transform, Levels)
	s.Regression = airline.NewRegression(s.start, s.transform.Apply(s.Series).Values)
	if !s.Identified() {
		return errUnidentified
	}
	s.Estimate(s.start, s.free, roughly)
	if s.Transform != "" || s.NotPositive() != nil || s.Exact() {
		return nil
	}
	logs := Logs.Apply(s.Series).Values
	inLogs := airline.NewRegression(s.Model(), logs)
	inLogs.Estimate(s.Model(), s.free, roughly)
	meanLog := 0.0
	for _, z := range logs {
		if !math.IsNaN(z) {
			meanLog += z / float64(len(logs)-len(s.Gaps))
		}
	}
	gain := (inLogs.Likelihood().Concentrated() - s.Likelihood().Concentrated()) / float64(s.Freedom())
	if gain > meanLog+math.Log(preference)/2 {
		s.transform, s.Regression = Logs, inLogs
	}
	return nil
}

func (s *search) addGiven() error {
	const leastFreedom = 3
	for _, t := range s.Gaps {
		s.terms = append(s.terms, Term{values: airline.Pulse(s.span.Len(), t, 0)})
	}
	given := s.given(s.Choices)
	for _, o := range s.Outliers {
		given = append(given, outlierTerm(o, s.span))
	}
	for _, term := range given {
		s.terms = append(s.terms, term)
		switch independent := s.Add(term.values); {
		case s.Freedom() < leastFreedom:
			return fault(term.source, "the series is too short for so many effects, with %s among them", term.noun())
		case !independent:
			return fault(term.source, "%s cannot be told from the trend, the seasonal pattern, the gaps "+
				"and the other effects", term.noun())
		}
	}
	if len(given) > 0 {
		s.Refine(s.free)
	}
	return nil
}

func (t Term) noun() string {
	switch t.source {
	case InDays:
		return "the effect of the days of the week"
	case InLeapYear:
		return "the effect of leap years"
	case InEaster:
		return "the effect of Easter"
	case InOutliers:
		return "the outlier in " + t.Outlier.Period.String()
	}
	return "the " + t.Name
}

func (s *search) add(terms ...Term) {
	for _, term := range terms {
		term.Tested = true
		s.terms = append(s.terms, term)
		s.Add(term.values)
	}
}

func (s *search) drop(unwanted func(Term) bool) {
	s.Keep(func(j int) bool { return !unwanted(s.terms[j]) })
	s.terms = slices.DeleteFunc(s.terms, unwanted)
}

func (s *search) has(name string) bool {
	return slices.ContainsFunc(s.terms, func(t Term) bool { return t.Name == name })
}

func (s *search) chosenDays() Days {
	switch {
	case s.has(WorkingDaysName):
		return WorkingDays
	case s.has(TradingDayNames[0]):
		return TradingDays
	}
	return NoDays
}

// pValue is that of further terms, or 1 if they cannot be tested.
func (s *search) pValue(terms []Term) float64 {
	if p := s.Test(valuesOf(terms)...).PValue; p < 1 && !s.Exact() {
		return p
	}
	return 1
}

// chooseCalendar tests the effects that are left open afresh, at about TRAMO's levels. It reports any change.
func (s *search) chooseCalendar() (changed bool) {
	const daysLevel, leapYearLevel, easterLevel = 0.01, 0.05, 0.03
	days, leapYear, easter := s.chosenDays(), s.has(LeapYearName), s.has(EasterName)
	s.drop(func(t Term) bool { return t.Tested && t.Component == Calendar })
	if s.Days == "" {
		working, trading := s.days(WorkingDays), s.days(TradingDays)
		pWorking := s.pValue(working)
		// A quarter is within a day of 13 whole weeks, so six contrasts would only fit its noise.
		if s.span.From.Freq == series.Monthly && s.pValue(trading) < min(pWorking, daysLevel) {
			s.add(trading...)
		} else if pWorking < daysLevel {
			s.add(working...)
		}
	}
	if s.LeapYear == nil {
		level := leapYearLevel
		if s.chosenDays() == NoDays {
			level = daysLevel // Where the days do not count, one more of them is unlikely to.
		}
		if term := s.leapYear(); s.pValue(term) < level {
			s.add(term...)
		}
	}
	if term := s.easter(UsualEasterDays); s.EasterDays == nil && s.pValue(term) < easterLevel {
		s.add(term...)
	}
	changed = days != s.chosenDays() || leapYear != s.has(LeapYearName) || easter != s.has(EasterName)
	if changed {
		s.Refine(s.free)
	}
	return changed
}

func (s *search) critical() float64 { return cmp.Or(s.Critical, DefaultCritical(s.span.Len())) }

// mostFound limits the search, so that a model that does not fit is not buried in outliers.
func (s *search) mostFound() int {
	return min(30, (s.span.Len()-len(s.Gaps)-s.period()-1)/5)
}

func (t Term) isFound() bool { return t.Tested && t.source == InOutliers }

func (s *search) found() (count int) {
	for _, term := range s.terms {
		if term.isFound() {
			count++
		}
	}
	return count
}

// addOutliers adds the strongest outlier until none is left, and reports whether there was any.
func (s *search) addOutliers(ctx context.Context) (added bool) {
	const leastFreedom = 6
	for s.found() < s.mostFound() && s.Freedom() > leastFreedom && ctx.Err() == nil {
		o, ok := s.strongest(s.span.From)
		if !ok {
			break
		}
		s.add(outlierTerm(o, s.span))
		s.Refine(s.free)
		added = true
	}
	return added
}

// strongest is the likeliest further outlier from a period on, if it passes the critical value. The residuals' scale
// is taken from their median, so that outliers do not hide each other.
func (s *search) strongest(from series.Period) (best Outlier, ok bool) {
	if s.Exact() {
		return best, false
	}
	last := s.span.Len() - 1
	taken := make([]bool, last+1)
	for _, t := range s.Gaps {
		taken[t] = true
	}
	for _, term := range s.terms {
		if term.source == InOutliers {
			taken[term.Outlier.Period.Sub(s.span.From)] = true
		}
	}
	largest := s.critical() * s.robustScale()
	for i, statistics := range s.Scan(shapes[0].decay, shapes[1].decay, shapes[2].decay) {
		for t := max(from.Sub(s.span.From), 0); t <= last; t++ {
			// At either end some types are one and the same, and the additive one, which comes first, stands for them.
			if size := math.Abs(statistics[t]); size > largest*(1+1e-6) && !taken[t] {
				best, largest, ok = Outlier{shapes[i].OutlierType, s.span.From.Add(t)}, size, true
			}
		}
	}
	return best, ok
}

func (s *search) robustScale() float64 {
	const medianToStd, leastShare = 1.4826, 0.01
	sizes := s.Residuals()
	for t, e := range sizes {
		sizes[t] = math.Abs(e)
	}
	slices.Sort(sizes)
	// Each gap and outlier leaves a residual near zero that tells nothing.
	median := sizes[len(sizes)-1-s.Freedom()/2]
	return max(medianToStd*median, leastShare*math.Sqrt(s.Variance()))
}

// dropWeakOutliers takes out, one by one, those that were found and fall short in the joint regression.
func (s *search) dropWeakOutliers() {
	for {
		coefficients, errs := s.Coefficients(), s.StdErrors()
		weakest, least := "", s.critical()
		for j, term := range s.terms {
			if t := math.Abs(coefficients[j] / errs[j]); term.isFound() && t < least {
				weakest, least = term.Name, t
			}
		}
		if weakest == "" {
			return
		}
		s.drop(func(t Term) bool { return t.Name == weakest })
	}
}
