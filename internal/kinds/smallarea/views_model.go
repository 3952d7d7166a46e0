package smallarea

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/project/report"
)

func (r *run) modelViews() {
	r.View(kind.Page{
		ID: "stages", Group: "Model", Title: "Stages",
		Help: "What is benchmarked to what, and how closely.",
	}, r.stageContent)
	r.TableView(kind.Page{
		ID: "parameters", Group: "Model", Title: "Parameters",
		Help: "Each area's standard deviations, in the data's units.",
	}, r.parameterTables)
}

func (r *run) stageContent(ctx context.Context) (report.Content, error) {
	smoothed, err := r.smoothing(ctx)
	if err != nil {
		return report.Content{}, err
	}
	parents, members := report.Texts("Benchmark"), report.Texts("Areas")
	stages := report.Numbers("Stage", report.Integer)
	filtered, history := report.Texts("Miss, filtered"), report.Texts("Miss, history")
	for k := range r.groups {
		parent := r.parentOf(k)
		parents.Text = append(parents.Text, parent.name)
		members.Text = append(members.Text, strings.Join(namesOf(parent.members), ", "))
		stages.Numbers = append(stages.Numbers, float64(parent.stage+1))
		filtered.Text = append(filtered.Text, fmt.Sprintf("%.0e", r.largestMiss(k, r.benchmarkedValue)))
		history.Text = append(history.Text, fmt.Sprintf("%.0e", r.largestMiss(k, smoothed.historyValue)))
	}
	table := report.Table{Title: "Stages", Columns: []report.Column{parents, stages, filtered, history, members}}
	return report.Content{Tables: []report.Table{table}, Notes: r.stageNotes()}, nil
}

func (r *run) stageNotes() []string {
	notes := []string{
		"A miss is the largest distance from the benchmark, as a share of it. Anything below 1e-09 is rounding.",
	}
	if r.spec.Total == "" {
		notes = append(notes, "The first stage's standard deviations count the models' errors, "+
			"the survey errors and the error of the total. Parameters are taken as known.")
	}
	if r.addsUp() {
		notes = append(notes, "Below the first stage, the standard deviations count each area's model and survey "+
			"errors, and its share of the error of its group's benchmarked estimate.")
	}
	if r.approximate() && (!r.addsUp() || r.spec.Total != "") {
		notes = append(notes, "Below the first stage, or with a published total, "+
			"the standard deviations count each area's model and survey errors, "+
			"and give the benchmark the survey error of its areas' direct total. "+
			"They do not count the precision that it has gained from the stages above.")
	}
	return notes
}

func (r *run) parameterTables() []report.Table {
	remarks := report.Texts("Model")
	for _, a := range r.all {
		remarks.Text = append(remarks.Text, r.modelRemark(a))
	}
	return []report.Table{r.areaTable("Parameters", append(r.parameterColumns(), remarks)...)}
}

// parameterColumns has a column for each parameter that some area's model has.
func (r *run) parameterColumns() []report.Column {
	var columns []report.Column
	var names []survey.Name
	for s, fit := range r.fits {
		for k, p := range fit.Parameters {
			if !slices.Contains(names, p.Name) {
				blank := slices.Repeat([]float64{math.NaN()}, len(r.fits))
				names = append(names, p.Name)
				columns = append(columns, report.Numbers(r.spec.ParameterLabel(p.Name), report.Aligned, blank...))
			}
			columns[slices.Index(names, p.Name)].Numbers[s] = fit.Values[k]
		}
	}
	return columns
}

func (r *run) modelRemark(a *area) string {
	switch {
	case a.kept != nil:
		return "kept from the release"
	case a.own != nil:
		return "its own"
	case r.fits[a.place].Converged:
		return "shared"
	default:
		return "shared, not settled"
	}
}
