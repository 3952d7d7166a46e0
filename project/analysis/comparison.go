package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/project/report"
)

// LargestRevision is the key of the figure that a comparison with a release adds to a report.
const LargestRevision = "largest_revision"

const releaseGroup = "Release"

var (
	revisionsPage = kind.Page{
		ID: "release-revisions", Group: releaseGroup, Title: "Revisions",
		Help: "The present figures less the released ones.",
	}
	levelsPage = kind.Page{
		ID: "release-levels", Group: releaseGroup, Title: "Then and now",
		Help: "The present figures beside the released ones.",
	}
	growthPage = kind.Page{
		ID: "release-growth", Group: releaseGroup, Title: "Revisions to growth",
		Help: "Present growth on the previous period less the released growth.",
	}
)

// revision is one published result, then and now.
type revision struct {
	label     string
	then, now series.Series
}

// largest is the largest revision in per cent, and its period.
func (r revision) largest() (percent float64, at series.Period) {
	least := r.leastBase()
	for i, then := range r.then.Values {
		p := r.then.Start.Add(i)
		change := 100 * arith.Quotient(r.now.At(p)-then, max(math.Abs(then), least))
		if math.Abs(change) > math.Abs(percent) {
			percent, at = change, p
		}
	}
	return percent, at
}

// leastBase keeps a value near zero from making a huge per cent. A series that crosses zero is measured against its
// mean size, and one that was all zero against its mean size now.
func (r revision) leastBase() float64 {
	values := arith.Present(r.then.Values)
	if len(values) == 0 {
		return 0
	}
	lowest, highest := slices.Min(values), slices.Max(values)
	if lowest > 0 || highest < 0 {
		return 0
	}
	if lowest == highest {
		values = arith.Present(r.now.Values)
	}
	meanSize := 0.0
	for _, v := range values {
		meanSize += math.Abs(v) / float64(len(values))
	}
	return meanSize
}

// compareWithRelease adds the views and the warning of revisions since the baseline.
func (j *job) compareWithRelease() {
	release := j.releases.baseline.release
	compared := slices.DeleteFunc(slices.Clone(j.Report.Series), func(s report.Series) bool {
		return j.Outcome.Compared != nil && !j.Outcome.Compared(s.Key)
	})
	if release == "" || len(compared) == 0 {
		return
	}
	if j.Baseline == nil {
		j.Report.Notef("The release %q does not hold this %s, so its revisions are not checked.", release, noun(j.Spec))
		return
	}
	var revisions []revision
	for _, s := range compared {
		if then := j.Baseline.Result(s.Key); s.Publish && then.Freq() == s.Freq() {
			revisions = append(revisions, revision{s.Label, then, s.Series})
		}
	}
	if revisions == nil {
		j.Report.Notef("The release %q has no results of this frequency to compare with.", release)
		return
	}
	j.judgeRevisions(revisions)
	j.checkNoneIsLost(revisions)
	j.comparisonViews(revisions)
}

func (j *job) judgeRevisions(revisions []revision) {
	var worst float64
	var where string
	for _, r := range revisions {
		percent, at := r.largest()
		if math.Abs(percent) <= math.Abs(worst) {
			continue
		}
		worst, where = percent, j.placeIn(r, at.String())
	}
	figure := report.Figure{Key: LargestRevision, Label: "Largest revision since the release, %", Value: worst}
	j.Report.Figures = append(j.Report.Figures, figure)
	if math.Abs(worst) > j.releases.threshold {
		j.Report.Add(report.Message{
			Level: report.Warning, Cause: report.LargeRevision, View: revisionsPage.ID,
			Text: fmt.Sprintf("Revised by %+.2f%% in %s since the release %q.", worst, where, j.Baseline.Release),
		})
	}
}

// checkNoneIsLost warns of released periods that no longer have a figure, and so would pass as unrevised.
// A result may well start later than it did.
func (j *job) checkNoneIsLost(revisions []revision) {
	for _, r := range revisions {
		start := r.now.Trim().Start
		lost := slices.DeleteFunc(r.then.Where(arith.IsKnown), func(p series.Period) bool {
			return p.Index < start.Index || arith.IsKnown(r.now.At(p))
		})
		if len(lost) == 0 {
			continue
		}
		j.Report.Add(report.Message{
			Level: report.Warning, Cause: report.LargeRevision, View: levelsPage.ID,
			Text: fmt.Sprintf("There is no longer a figure for %s, which the release %q had.",
				j.placeIn(r, series.Describe(lost)), j.Baseline.Release),
		})
		return
	}
}

// placeIn adds the label of the result to some periods, if the release holds several.
func (j *job) placeIn(r revision, periods string) string {
	if len(j.Baseline.Results) > 1 {
		return periods + " (" + r.label + ")"
	}
	return periods
}

func (j *job) comparisonViews(revisions []revision) {
	add := func(page kind.Page, units string, panelOf func(revision) report.Panel) {
		j.ChartView(page, func() report.Chart {
			chart := report.Chart{Units: units}
			for _, r := range revisions {
				panel := panelOf(r)
				if len(revisions) > 1 {
					panel.Title = strings.TrimSuffix(r.label, "/estimate")
				}
				chart.Panels = append(chart.Panels, panel)
			}
			return chart
		})
	}
	if causes := j.Outcome.Causes; causes != nil {
		page := revisionsPage
		page.Help += " " + causes.Help
		j.View(page, causes.Build)
	} else {
		add(revisionsPage, "", func(r revision) report.Panel { return bars("Revision", arith.Minus(r.now, r.then)) })
	}
	add(levelsPage, "", func(r revision) report.Panel {
		return report.Panel{Levels: true, Lines: []report.Line{
			{Name: "Now", Series: r.now, Role: report.Main},
			{Name: j.Baseline.Release, Series: r.then, Mark: report.Dashed},
		}}
	})
	add(growthPage, "Percentage points", func(r revision) report.Panel {
		return bars("Revision to growth", arith.Minus(r.now.Growth(1), r.then.Growth(1)))
	})
}

func bars(name string, s series.Series) report.Panel {
	line := report.Line{Name: name, Series: s, Mark: report.Bars, Role: report.Main}
	return report.Panel{Rules: []float64{0}, Lines: []report.Line{line}}
}
