//go:build unix

package smallarea_test

import (
	"math/rand/v2"
	"syscall"
	"testing"
	"time"

	"benchdesk/core/series"
	"benchdesk/internal/dev/simulated/regions"
	"benchdesk/internal/kinds/smallarea"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

// reportCPU gives the processor time of some work, which other programs disturb less than they do the clock.
func reportCPU(b *testing.B, unit string, work func()) {
	used := func() float64 {
		var usage syscall.Rusage
		if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
			b.Fatal(err)
		}
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
	}
	before, started := used(), time.Now()
	work()
	b.ReportMetric(used()-before, unit+"-cpu-s")
	b.ReportMetric(time.Since(started).Seconds(), unit+"-s")
}

// BenchmarkStates makes the year-end revision of 51 bivariate states in nine groups over 20 years, and adds a month.
func BenchmarkStates(b *testing.B) {
	december := series.NewPeriod(series.Monthly, 2020, 12)
	for b.Loop() {
		spec := &smallarea.Spec{Grouping: "names", AdjustedAddUp: new(true), RevisedUntil: december}
		spec.ErrorAutocorrelations, spec.End = regions.AreaAutocorrelations, december
		p := &project.Project{Analyses: []project.Analysis{{Name: "States", Spec: spec}}}
		for _, a := range regions.Areas(rand.New(rand.NewPCG(51, 1)), 51, 9, 241) {
			p.Series = append(p.Series, a.Direct, a.StdError, a.Claims)
		}
		spec.Estimates = p.Names()
		var results []analysis.Result
		var err error
		run := func() {
			results, err = new(analysis.Runner).Run(b.Context(), p, analysis.Request{})
			if err != nil || results[0].Status() == report.Failed || results[0].Figure("largest_miss") > 1e-9 {
				b.Fatal(err, results[0].Worst().Text)
			}
		}
		reportCPU(b, "estimation", run)
		if p, _, err = analysis.Freeze(p, "December", results); err != nil {
			b.Fatal(err)
		}
		if p.Analyses[0], err = p.Analyses[0].With(set("end", ""), set("freeze", "everything")); err != nil {
			b.Fatal(err)
		}
		reportCPU(b, "month", run)
		reportCPU(b, "changes", func() {
			if _, err := results[0].Find(b.Context(), "total_change"); err != nil {
				b.Fatal(err)
			}
		})
	}
}
