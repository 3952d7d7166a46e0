// Package unadjusted tells a kind that raw and seasonally adjusted series are mixed, and offers an adjustment.
package unadjusted

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/stats/seasonality"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// What a remedy must know of the kind that adjusts: its key, that of its input, and that of its main result.
const (
	KindKey   = "seasonal-adjustment"
	SeriesKey = "series"
	ResultKey = "adjusted"
)

// rawAtEnd is what the name of an adjustment drops from that of its series.
var rawAtEnd = regexp.MustCompile(`(?i)([ ,_]+\(?(nsa|raw|unadjusted|not seasonally adjusted)\)?|/estimate)$`)

// AdjustmentName is the usual name of the analysis that adjusts a series.
func AdjustmentName(series string) string {
	return strings.ReplaceAll(rawAtEnd.ReplaceAllString(series, ""), "/", " ") + " SA"
}

// The p-values below which a series is surely seasonal, and above which it shows no sign of being so.
const surely, noSign = 1e-4, 0.05

// saysAdjusted leaves out a bare "SA" or "adjusted", which may be a country or a correction for prices.
var saysAdjusted = regexp.MustCompile(`(?i)(season\w*[ _]adjusted|[ _(]saar\b|_sa$|\(sa\)|/` + ResultKey + `$)`)

var saysNot = regexp.MustCompile(`(?i)(not|non)[ _-]season`)

// Pairing is a target that follows indicators. The options are those that name them.
type Pairing struct {
	Target     string
	Indicators []string
	// Frequency is that of the result.
	Frequency series.Frequency
	// OwnSeasons is set if the model can give the result a seasonal pattern that the indicators lack.
	OwnSeasons                     bool
	TargetOption, IndicatorsOption option.About
}

// Check warns of a raw indicator for an adjusted target, and of the reverse. Where the target cannot show which it is,
// as an annual one cannot, a raw indicator gets a note.
func Check(j *kind.Job, p Pairing) {
	if len(p.Indicators) == 0 {
		return
	}
	target := j.Series(p.Target)
	ofTarget := test(target, target.Freq())
	named := slices.ContainsFunc([]string{p.Target, j.Report.Name}, func(name string) bool {
		return saysAdjusted.MatchString(name) && !saysNot.MatchString(name)
	})
	allAdjusted := true
	for i, name := range p.Indicators {
		x := j.Series(name)
		// The two are compared over the same years, so that the tests have the same power.
		alike := test(x.Over(target.Span().In(x.Freq())), target.Freq())
		allAdjusted = allAdjusted && showsNone(alike)
		switch {
		case ofTarget.Below(noSign) && !named:
		case showsNone(ofTarget) && alike.Below(surely):
			j.Report.Add(p.rawIndicator(i, report.Warning, fmt.Sprintf("%q has none", p.Target)))
		case !test(x, min(x.Freq(), p.Frequency)).Below(surely):
		case named:
			j.Report.Add(p.rawIndicator(i, report.Warning, "the result is named as adjusted"))
		default:
			j.Report.Add(p.rawIndicator(i, report.Note, "the result is therefore not seasonally adjusted"))
		}
	}
	if allAdjusted && !p.OwnSeasons && ofTarget.Below(surely) {
		j.Report.Add(report.Message{
			Level: report.Warning, Cause: report.SuspectInput,
			Text: fmt.Sprintf("Raw totals follow adjusted indicators: %q has a seasonal pattern, and %q has none. "+
				"The result is then neither raw nor adjusted.", p.Target, p.Indicators[0]),
			Fix: adjusting(p.TargetOption, []string{p.Target}, 0),
		})
	}
}

func (p Pairing) rawIndicator(i int, level report.Level, contrast string) report.Message {
	m := report.Message{Level: level, Fix: adjusting(p.IndicatorsOption, p.Indicators, i)}
	m.Text = fmt.Sprintf("The indicator %q has a seasonal pattern, and %s.", p.Indicators[i], contrast)
	if level == report.Warning {
		m.Cause = report.SuspectInput
		m.Text = "Raw and adjusted series are mixed. " + m.Text
	}
	return m
}

// adjusting is the remedy that adjusts one of the series that an option names, and uses the result in its place.
func adjusting(o option.About, names []string, i int) *report.Fix {
	addition := &report.Addition{
		Name: AdjustmentName(names[i]), Kind: KindKey, Result: ResultKey,
		Settings: []report.Setting{{Key: SeriesKey, Text: names[i]}},
	}
	replaced := slices.Clone(names)
	replaced[i] = addition.Name + "/" + ResultKey
	fix := o.Fix(fmt.Sprintf("Adjust %q seasonally", words.Shorten(names[i], 30)), strings.Join(replaced, "\n"))
	fix.Adds = addition
	return fix
}

// test looks at the last years of a series, at a frequency. Both tests are NaN if it cannot be adjusted there.
func test(x series.Series, f series.Frequency) seasonality.Evidence {
	const years = 15
	x = x.Trim()
	if x.Len() == 0 || x.Freq() > series.Monthly || x.Freq() < f || f < series.Quarterly {
		return seasonality.Test(nil, 1)
	}
	if x.Freq() > f {
		x = x.Aggregate(f, series.Average)
	}
	x.Values = x.Values[max(x.Len()-years*int(f), 0):]
	if !slices.ContainsFunc(x.Values, func(v float64) bool { return v <= 0 }) {
		x = x.Map(math.Log)
	}
	return seasonality.Test(x.Values, int(f))
}

func showsNone(e seasonality.Evidence) bool { return e.Stable.PValue > noSign && !e.Below(noSign) }
