package polls

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/survey/poll"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/companion"
	"benchdesk/internal/kind/option"
)

// pollster is one series of polls, with the names of its sample sizes or standard errors.
type pollster struct {
	name, size, stdError string
	// key and errorKey are the options that name the polls and their precision.
	key, errorKey string
}

// pollData is the polls of every pollster, those of one date pooled.
type pollData struct {
	pollsters []pollster
	freq      series.Frequency
	polls     []poll.Poll
	// sizes is the number of people asked on each date, or NaN where a standard error was given instead.
	sizes []float64
	// whole is what a share of everyone is written as: 1 or 100.
	whole float64
}

func (d *pollData) date(t int) series.Period {
	return series.Period{Freq: d.freq, Index: int(d.polls[t].Time)}
}

// dated sets a value for each poll on its date.
func (d *pollData) dated(value func(t int) float64) series.Series {
	s := series.Missing(series.Span{From: d.date(0), To: d.date(len(d.polls) - 1)})
	for t := range d.polls {
		s.Values[d.date(t).Sub(s.Start)] = value(t)
	}
	return s
}

func readPolls(j *kind.Job, s *Spec) (*pollData, error) {
	d := &pollData{pollsters: pollsters(s), freq: j.Series(s.Estimate).Freq(), whole: 1}
	for _, use := range kind.Uses(s) {
		if f := j.Series(use.Name).Freq(); f != d.freq {
			return nil, option.Errorf(use.Key, "the series %q is %s, but the polls in %q are %s", use.Name, f, s.Estimate, d.freq)
		}
	}
	for _, p := range d.pollsters {
		if s.Unit == PerCent || s.Unit != Proportion && j.Series(p.name).Where(func(y float64) bool { return y > 1 }) != nil {
			d.whole = 100
		}
	}
	byDate, sizes := map[int]poll.Poll{}, map[int]float64{}
	for _, p := range d.pollsters {
		if err := checkPollster(j, s, p); err != nil {
			return nil, err
		}
		for _, date := range j.Series(p.name).Where(func(y float64) bool { return !math.IsNaN(y) }) {
			one, size, err := readPoll(j, s, p, date, d.whole)
			if err != nil {
				return nil, err
			}
			if other, ok := byDate[date.Index]; ok {
				one = poll.Pool(other, one)
			}
			byDate[date.Index] = one
			sizes[date.Index] += size
		}
	}
	for _, index := range slices.Sorted(maps.Keys(byDate)) {
		d.polls, d.sizes = append(d.polls, byDate[index]), append(d.sizes, sizes[index])
	}
	if len(d.polls) < 2 {
		return nil, option.Errorf("estimate", "the series %q has polls of one date only, and the filter needs two or more", s.Estimate)
	}
	return d, nil
}

func pollsters(s *Spec) []pollster {
	first := pollster{name: s.Estimate, size: s.SampleSize, key: "estimate", errorKey: "sample_size"}
	if s.StdError != "" {
		first.size, first.stdError, first.errorKey = "", s.StdError, "std_error"
	}
	list := []pollster{first}
	for _, name := range companion.Owners(s.OtherPolls) {
		// Ticking every series must not count the first pollster twice, nor take the truth for a poll.
		if !slices.Contains([]string{s.Estimate, s.SampleSize, s.StdError, s.Truth}, name) {
			list = append(list, pollster{name, companion.SampleSize.Of(name, s.OtherPolls), companion.StdError.Of(name, s.OtherPolls), "other_polls", "other_polls"})
		}
	}
	return list
}

// checkPollster asks for the polls' precision, and offers the project's series that seem to hold it.
func checkPollster(j *kind.Job, s *Spec, p pollster) error {
	if p.size != "" || p.stdError != "" || s.AssumedSize != nil {
		return nil
	}
	err := option.Errorf(p.errorKey, "the polls in %q need sample sizes or standard errors", p.name)
	names := j.Project.Names()
	switch size, stdError := companion.SampleSize.Of(p.name, names), companion.StdError.Of(p.name, names); {
	case p.key == "other_polls":
		err.Fix = cmp.Or(companion.Offer(j.Project.Names(), "Add their standard errors", p.key, s.OtherPolls, companion.StdError),
			companion.Offer(j.Project.Names(), "Add their sample sizes", p.key, s.OtherPolls, companion.SampleSize))
	case stdError != "":
		err.Fix = option.Fix("Use "+stdError, "std_error", stdError)
	case size != "":
		err.Fix = option.Fix("Use "+size, "sample_size", size)
	}
	return err
}

// readPoll returns one poll and its sample size.
func readPoll(j *kind.Job, s *Spec, p pollster, date series.Period, whole float64) (poll.Poll, float64, error) {
	at := func(name string) float64 {
		values, _ := j.Inputs.Lookup(name)
		return values.At(date)
	}
	one := poll.Poll{Time: float64(date.Index), Value: at(p.name)}
	if p.stdError != "" {
		stdError := at(p.stdError)
		if !(stdError > 0) {
			return one, 0, option.Errorf(p.errorKey, "the poll of %s in %q needs a positive standard error in %q", date, p.name, p.stdError)
		}
		one.Variance = stdError * stdError
		return one, math.NaN(), nil
	}
	size := at(p.size)
	if math.IsNaN(size) {
		size = option.Or(s.AssumedSize, size)
	}
	switch {
	case math.IsNaN(size):
		return one, 0, option.Errorf(p.errorKey, "the poll of %s in %q has no sample size in %q: fill it in, or set an assumed sample size", date, p.name, p.size)
	case size < 1:
		return one, 0, option.Errorf(p.errorKey, "the sample size of %s in %q is %g, which is less than one person", date, p.size, size)
	case one.Value <= 0 || one.Value >= whole:
		return one, 0, option.Errorf(p.key, "the poll of %s in %q is %g, but a sample size gives a standard error only for a share above 0 and below %g: give standard errors instead",
			date, p.name, one.Value, whole)
	}
	one.Variance = option.Or(s.DesignEffect, 1) * one.Value * (whole - one.Value) / size
	return one, size, nil
}
