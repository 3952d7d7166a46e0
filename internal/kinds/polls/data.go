package polls

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/survey/poll"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/companion"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/stats/polling"
)

// pollster is one series of polls, with the names of its sample sizes or standard errors.
type pollster struct {
	name, size, stdError string
	// pollsOption and errorsOption name the polls and their precision.
	pollsOption, errorsOption option.About
	// polls are its own, before any pooling.
	polls []poll.Poll
}

// data is the polls of every pollster, those of one date pooled.
type data struct {
	pollsters []pollster
	freq      series.Frequency
	polls     []poll.Poll
	// sizes is the number of people asked on each date, or NaN where a standard error was given instead.
	sizes []float64
	// whole is what a share of everyone is written as: 1 or 100.
	whole float64
}

func (d *data) dateOf(p poll.Poll) series.Period {
	return series.Period{Freq: d.freq, Index: int(p.Time)}
}

func (d *data) date(t int) series.Period { return d.dateOf(d.polls[t]) }

// dated sets a value for each poll on its date.
func (d *data) dated(value func(t int) float64) series.Series {
	s := series.Missing(series.Span{From: d.date(0), To: d.date(len(d.polls) - 1)})
	for t := range d.polls {
		s.Values[d.date(t).Sub(s.Start)] = value(t)
	}
	return s
}

// onDates picks from a series the value of each poll's date.
func (d *data) onDates(s series.Series) []float64 {
	values := make([]float64, len(d.polls))
	for t := range values {
		values[t] = s.At(d.date(t))
	}
	return values
}

func (r *run) readPolls() error {
	s := r.spec
	r.pollsters = listPollsters(s)
	r.freq = r.Series(s.Estimate).Freq()
	for _, use := range kind.Uses(s) {
		if f := r.Series(use.Name).Freq(); f != r.freq {
			const text = "the series %q is %s, but the polls in %q are %s"
			return option.About{Key: use.Key}.Errorf(text, use.Name, f, s.Estimate, r.freq)
		}
	}
	r.whole = r.findWhole()
	byDate, sizes := map[int]poll.Poll{}, map[int]float64{}
	for i, p := range r.pollsters {
		if err := r.requirePrecision(p); err != nil {
			return err
		}
		for _, date := range r.Series(p.name).Where(arith.IsKnown) {
			one, size, err := r.readPoll(p, date)
			if err != nil {
				return err
			}
			r.pollsters[i].polls = append(r.pollsters[i].polls, one)
			if other, ok := byDate[date.Index]; ok {
				one = poll.Pool(other, one)
			}
			byDate[date.Index] = one
			sizes[date.Index] += size
		}
	}
	for _, index := range slices.Sorted(maps.Keys(byDate)) {
		r.polls = append(r.polls, byDate[index])
		r.sizes = append(r.sizes, sizes[index])
	}
	if len(r.polls) < 2 {
		const text = "the series %q has polls of one date only, and the filter needs two or more"
		return estimateOption.Errorf(text, s.Estimate)
	}
	return nil
}

func (r *run) findWhole() float64 {
	exceedsOne := func(p pollster) bool {
		return slices.ContainsFunc(r.Series(p.name).Values, func(y float64) bool { return y > 1 })
	}
	unit := unitOption.Of(r.spec.Unit)
	if unit == PerCent || unit != Proportion && slices.ContainsFunc(r.pollsters, exceedsOne) {
		return 100
	}
	return 1
}

func listPollsters(s *Spec) []pollster {
	first := pollster{name: s.Estimate, size: s.SampleSize, pollsOption: estimateOption, errorsOption: sampleSizeOption}
	if s.StdError != "" {
		first.size = ""
		first.stdError = s.StdError
		first.errorsOption = stdErrorOption
	}
	list := []pollster{first}
	for _, name := range companion.Owners(s.OtherPolls) {
		// Ticking every series must not count the first pollster twice, nor take the truth for a poll.
		if slices.Contains([]string{s.Estimate, s.SampleSize, s.StdError, s.Truth}, name) {
			continue
		}
		list = append(list, pollster{
			name:         name,
			size:         companion.SampleSize.Of(name, s.OtherPolls),
			stdError:     companion.StdError.Of(name, s.OtherPolls),
			pollsOption:  otherPollsOption,
			errorsOption: otherPollsOption,
		})
	}
	return list
}

// requirePrecision asks for sample sizes or standard errors, and offers the project's series that seem to hold them.
func (r *run) requirePrecision(p pollster) error {
	if p.size != "" || p.stdError != "" || r.spec.AssumedSize != nil {
		return nil
	}
	err := p.errorsOption.Errorf("the polls in %q need sample sizes or standard errors", p.name)
	names := r.Project.Names()
	if p.pollsOption == otherPollsOption {
		key, listed := otherPollsOption.Key, r.spec.OtherPolls
		return err.WithFix(cmp.Or(
			companion.Offer(names, "Add their standard errors", key, listed, companion.StdError),
			companion.Offer(names, "Add their sample sizes", key, listed, companion.SampleSize)))
	}
	if name := companion.StdError.Of(p.name, names); name != "" {
		return err.WithFix(stdErrorOption.Fix("Use "+name, name))
	}
	if name := companion.SampleSize.Of(p.name, names); name != "" {
		return err.WithFix(sampleSizeOption.Fix("Use "+name, name))
	}
	return err
}

// readPoll returns one poll and its sample size.
func (r *run) readPoll(p pollster, date series.Period) (poll.Poll, float64, error) {
	at := func(name string) float64 {
		values, _ := r.Inputs.Lookup(name)
		return values.At(date)
	}
	one := poll.Poll{Time: float64(date.Index), Value: at(p.name)}
	if p.stdError != "" {
		stdError := at(p.stdError)
		if !(stdError > 0) {
			const text = "the poll of %s in %q needs a positive standard error in %q"
			return one, 0, p.errorsOption.Errorf(text, date, p.name, p.stdError)
		}
		one.Variance = stdError * stdError
		return one, math.NaN(), nil
	}
	size := at(p.size)
	if math.IsNaN(size) {
		size = option.Or(r.spec.AssumedSize, size)
	}
	switch {
	case math.IsNaN(size):
		const text = "the poll of %s in %q has no sample size in %q: fill it in, or set an assumed sample size"
		return one, 0, p.errorsOption.Errorf(text, date, p.name, p.size)
	case size < 1:
		const text = "the sample size of %s in %q is %g, which is less than one person"
		return one, 0, p.errorsOption.Errorf(text, date, p.size, size)
	case one.Value <= 0 || one.Value >= r.whole:
		const text = "the poll of %s in %q is %g, but a sample size gives a standard error only for a share " +
			"above 0 and below %g: give standard errors instead"
		return one, 0, p.pollsOption.Errorf(text, date, p.name, one.Value, r.whole)
	}
	one.Variance = polling.ShareVariance(one.Value, r.whole, size, designEffectOption.Of(r.spec.DesignEffect))
	return one, size, nil
}
