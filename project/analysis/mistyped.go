package analysis

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/stats/slips"
	"benchdesk/project/report"
)

// mistyped are the periods that a standing warning says are out by a power of ten. Nothing is offered beside it that
// would take such a figure for real, as an outlier in its period does.
type mistyped []series.Period

func (a acceptances) mistypedIn(doubts []doubt) (periods mistyped) {
	for _, d := range doubts {
		for _, f := range d.findings {
			if f.Kind.IsScale() && a.covering(d.Series, f).Comment == "" {
				periods = append(periods, f.Span.From)
			}
		}
	}
	return periods
}

// areBuiltIn reports whether a change adds a row for one of the periods.
func (periods mistyped) areBuiltIn(fix report.Fix) bool {
	return slices.ContainsFunc(fix.Settings, func(s report.Setting) bool {
		isNamed := func(p series.Period) bool { return strings.Contains(s.Text, p.String()) }
		return s.Append && slices.ContainsFunc(periods, isNamed)
	})
}

// guard returns a list of the views, without such changes among their offers.
func (periods mistyped) guard(views []*report.View) []*report.View {
	guarded := slices.Clone(views)
	if periods == nil {
		return guarded
	}
	for i, v := range views {
		build := func(ctx context.Context) (report.Content, error) {
			content, err := v.Content(ctx)
			if slices.ContainsFunc(content.Fixes, periods.areBuiltIn) {
				content.Fixes = nil
				content.Notes = append(slices.Clip(content.Notes), "A figure here seems to be mistyped. "+
					"Correct it, or accept its warning, before you change the model.")
			}
			return content, err
		}
		guarded[i] = &report.View{
			ID: v.ID, Group: v.Group, Title: v.Title, Help: v.Help, Costly: v.Costly, Build: build,
		}
	}
	return guarded
}

// repeatsMistyped reports whether a kind's warning is about a figure that stands as out by a power of ten.
func (a acceptances) repeatsMistyped(m report.Message, doubts []doubt) bool {
	if m.Cause != report.SuspectInput {
		return false
	}
	return slices.ContainsFunc(doubts, func(d doubt) bool {
		isNamed := strings.Contains(m.Text, strconv.Quote(d.Name))
		return isNamed && slices.ContainsFunc(d.findings, func(f slips.Finding) bool {
			stands := f.Kind.IsScale() && a.covering(d.Series, f).Comment == ""
			return stands && strings.Contains(m.Text, f.Span.From.String())
		})
	})
}
