package surveymodel

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"benchdesk/core/series"
	"benchdesk/internal/kind/companion"
	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
)

var firstWaveName = regexp.MustCompile(`(?i)^(.*(?:w|wave|interview)[ _]?0?)1(\D.*)?$`)

// laterWaves offers the other waves of a panel whose first alone is chosen, going by the names. It may return nil.
func laterWaves(s *Spec, names []string) *report.Fix {
	parts := firstWaveName.FindStringSubmatch(s.Waves[0].Estimate)
	if len(s.Waves) > 1 || parts == nil {
		return nil
	}
	var panel Spec
	for name := parts[0]; slices.Contains(names, name); name = parts[1] + strconv.Itoa(len(panel.Waves)+1) + parts[2] {
		panel.Waves = append(panel.Waves, Wave{Estimate: name, StdError: companion.StdError.Of(name, names)})
	}
	if len(panel.Waves) < 2 {
		return nil
	}
	return option.Fix(fmt.Sprintf("Use all %d waves", len(panel.Waves)), "waves", surveyOptionText(&panel, "waves"))
}

// judgeWaves catches a panel that is given in part, and waves that each hold only their share of the population.
func (r *run) judgeWaves() {
	count, all := len(r.spec.Waves), r.Project
	if fix := laterWaves(r.spec, all.Names()); fix != nil {
		r.Report.Add(report.Message{Level: report.Note, Option: "waves", Fix: fix, Text: "This looks like the first wave of a panel, and the project has the others."})
	}
	if count == 1 || r.spec.WaveFactor != nil {
		return
	}
	for _, name := range all.Names() {
		s, _ := all.Lookup(name)
		if isMultiple(s, r.direct, float64(count)) {
			r.Report.Add(report.Message{Level: report.Warning, Cause: report.BrokenTotals, Option: "wave_factor",
				Text: fmt.Sprintf("The waves add up to %q, so each covers only part of the population, and the signal is %d times too small.", name, count),
				Fix:  option.Fix(fmt.Sprintf("Multiply the waves by %d", count), "wave_factor", strconv.Itoa(count))})
			return
		}
	}
}

// isMultiple reports whether total is factor times s, within rounding, in most periods of s.
func isMultiple(total, s series.Series, factor float64) bool {
	gaps := s.Combine(total, func(x, whole float64) float64 { return math.Abs(factor*x/whole - 1) })
	return 2*len(gaps.Where(func(gap float64) bool { return gap < 0.002 })) > s.Len()
}
