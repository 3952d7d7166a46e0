package kind

import (
	"context"
	"strings"
	"sync"

	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// Page is the heading of a view. The fields are those of report.View.
type Page struct {
	ID, Group, Title, Help string
	Costly                 bool
}

// View adds a view. Its chart gets the source note, and the view's title if it has none.
func (j *Job) View(p Page, build func(ctx context.Context) (report.Content, error)) {
	j.Report.Views = append(j.Report.Views, &report.View{
		ID: p.ID, Group: p.Group, Title: p.Title, Help: p.Help, Costly: p.Costly,
		Build: func(ctx context.Context) (report.Content, error) {
			content, err := build(ctx)
			if chart := content.Chart; chart != nil {
				chart.Source = strings.TrimSpace(j.SourceNote + " " + chart.Source)
				j.setApartProvisional(chart)
				if chart.Title == "" {
					chart.Title = j.Report.Name + ": " + words.LowerFirst(p.Title)
				}
			}
			return content, err
		},
	})
}

// setApartProvisional hatches, in the panels of levels, the periods in which the main result is provisional.
func (j *Job) setApartProvisional(chart *report.Chart) {
	if j.Outcome.OwnMarks || len(j.Report.Series) == 0 || j.Report.Series[0].Marks == nil {
		return
	}
	for i, panel := range chart.Panels {
		if panel.Levels {
			chart.Panels[i].Extrapolated = j.Report.Series[0].Marks.Spans()
			chart.Panels[i].Marks = j.Report.Series[0].Marks
		}
	}
}

// ChartView adds a view that is one chart, with its own table.
func (j *Job) ChartView(p Page, build func() report.Chart) {
	j.View(p, func(context.Context) (report.Content, error) {
		chart := build()
		return report.Content{Chart: &chart}, nil
	})
}

// TableView adds a view of tables alone.
func (j *Job) TableView(p Page, build func() []report.Table) {
	j.View(p, func(context.Context) (report.Content, error) { return report.Content{Tables: build()}, nil })
}

// Shared returns a function that calls build until it has once succeeded, for views that have work in common.
func Shared[T any](build func(ctx context.Context) (T, error)) func(ctx context.Context) (T, error) {
	var mutex sync.Mutex
	var value T
	built := false
	return func(ctx context.Context) (_ T, err error) {
		mutex.Lock()
		defer mutex.Unlock()
		if !built {
			value, err = build(ctx)
			built = err == nil
		}
		return value, err
	}
}

// Defer adds results that are computed only when an export, or another analysis, wants them.
// Views that draw them call a Shared function too, so that the work is done once.
func (j *Job) Defer(keys []string, build func(ctx context.Context) ([]report.Series, error)) {
	j.Report.Deferred = append(j.Report.Deferred, &report.Deferred{Keys: keys, Build: build})
}
