package surveymodel

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"benchdesk/core/series"
	"benchdesk/internal/kind/companion"
	"benchdesk/project/report"
)

var waveName = regexp.MustCompile(`(?i)^(.*(?:w|wave|interview)[ _]?0?)[1-9](\D.*)?$`)

// laterWaves offers the other waves of a panel whose first alone is chosen, going by the names. It may return nil.
func laterWaves(s *Spec, names []string) *report.Fix {
	panel := Spec{Waves: namedWaves(s.Waves[0].Estimate, names)}
	if s.hasWaves() || !panel.hasWaves() || panel.Waves[0].Estimate != s.Waves[0].Estimate {
		return nil
	}
	return WavesOption.Fix(fmt.Sprintf("Use all %d waves", len(panel.Waves)), panel.waveRows().Get())
}

// namedWaves lists, from the first, the waves that are named like the given one.
func namedWaves(one string, names []string) (waves []Wave) {
	parts := waveName.FindStringSubmatch(one)
	if parts == nil {
		return nil
	}
	before, after := parts[1], parts[2]
	for wave := 1; ; wave++ {
		name := before + strconv.Itoa(wave) + after
		if !slices.Contains(names, name) {
			return waves
		}
		waves = append(waves, Wave{Estimate: name, StdError: companion.StdError.Of(name, names)})
	}
}

// checkWaves catches a panel that is given in part, and waves that each hold only their share of the population.
func (r *run) checkWaves() {
	if fix := laterWaves(r.spec, r.Project.Names()); fix != nil {
		r.Report.Add(report.Message{
			Level: report.Note, Option: WavesOption.Key, Fix: fix,
			Text: "This looks like the first wave of a panel, and the project has the others.",
		})
	}
	if !r.spec.hasWaves() || r.spec.WaveFactor != nil {
		return
	}
	count := len(r.spec.Waves)
	for _, name := range r.Project.Names() {
		if s, _ := r.Project.Lookup(name); isMultiple(s, r.direct, float64(count)) {
			r.Report.Add(report.Message{
				Level: report.Warning, Cause: report.BrokenTotals, Option: WaveFactorOption.Key,
				Text: fmt.Sprintf("The waves add up to %q, so each covers only part of the population, "+
					"and the signal is %d times too small.", name, count),
				Fix: WaveFactorOption.Fix(fmt.Sprintf("Multiply the waves by %d", count), strconv.Itoa(count)),
			})
			return
		}
	}
}

// isMultiple reports whether total is factor times s, within rounding, in most periods of s.
func isMultiple(total, s series.Series, factor float64) bool {
	const rounding = 0.002
	gaps := s.Combine(total, func(x, whole float64) float64 { return math.Abs(factor*x/whole - 1) })
	return 2*len(gaps.Where(func(gap float64) bool { return gap < rounding })) > s.Len()
}
