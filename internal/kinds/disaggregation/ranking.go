package disaggregation

import (
	"context"
	"fmt"
	"math"
	"reflect"

	"benchdesk/core/bench"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/vintages"
	"benchdesk/project/report"
)

const rankingGroup = "Which method?"

var (
	rankingPage = kind.Page{ID: "ranking", Group: rankingGroup, Title: "Ranking", Costly: true,
		Help: "The last totals are withheld in turn. Methods are ranked by their error in extrapolating them " +
			"plus the size of their revisions, both as root mean squares in per cent."}
	overlayPage = kind.Page{ID: "overlay", Group: rankingGroup, Title: "Overlay", Costly: true,
		Help: "The result of each method. They differ most in growth, and where they extrapolate."}
	differencesPage = kind.Page{ID: "method-differences", Group: rankingGroup, Title: "Differences", Costly: true,
		Help: "How far each method's result is from the present one."}
)

// contender is a method in the ranking.
type contender struct {
	*vintages.Record
	// Preset has only a label for the present specification.
	Preset
}

func (c contender) isPresent() bool { return c.Name == "" }

func (c contender) adoption() *report.Fix { return c.fix("Adopt "+c.Label, freezeOption.Setting("")) }

// candidates is the present specification, and each ranked preset that differs from it.
func (r *run) candidates() (list []Preset, problems []bench.Problem) {
	own := r.spec.Preset()
	list = []Preset{{Label: own.Label + " (present)"}}
	// Frozen estimates have seen the withheld totals, so every method is estimated afresh.
	problems = []bench.Problem{r.problemOf(r.spec)}
	for _, preset := range presets {
		p := r.problemWith(preset)
		if !preset.ranked || sameMethod(p, problems[0]) {
			continue
		}
		list, problems = append(list, preset), append(problems, p)
		if preset.Name == own.Name {
			list[0].Label = own.Label + ", with your options"
		}
	}
	return list, problems
}

func (r *run) problemWith(preset Preset) bench.Problem {
	s := *r.spec
	s.MethodKeys = preset.keys
	return r.problemOf(&s)
}

func sameMethod(a, b bench.Problem) bool {
	return a.Method == b.Method && reflect.DeepEqual(a.Model, b.Model) && reflect.DeepEqual(a.Adjustment, b.Adjustment)
}

// rank returns the present method and the others that suit the data, the best first.
func (r *run) rank(ctx context.Context) ([]contender, error) {
	candidates, problems := r.candidates()
	count, fewest := r.depth()
	records, err := vintages.Rank(ctx, problems, count, fewest)
	var list []contender
	for _, record := range records {
		c := contender{record, candidates[record.Problem]}
		unfit := oddNegatives(c.Result) != nil || isAdditive(problems[c.Problem]) && inOtherUnits(c.Result)
		if c.isPresent() || !unfit {
			list = append(list, c)
		}
	}
	return list, err
}

func (r *run) rankingViews() error {
	if len(r.result.Indicators) == 0 {
		return nil
	}
	rank, objection := kind.Shared(r.rank), r.objection()
	add := func(page kind.Page, build func([]contender) report.Content) {
		r.View(page, func(ctx context.Context) (report.Content, error) {
			list, err := rank(ctx)
			if len(list) == 0 {
				return report.Content{Notes: r.whyUnranked()}, err
			}
			content := build(list)
			advice := advise(list, objection)
			content.Notes = []string{advice.text}
			if !advice.method.isPresent() { // The first button is the one that the advice speaks of.
				content.Fixes = []report.Fix{*advice.method.adoption()}
			}
			for _, c := range list {
				if !c.isPresent() && c.Name != advice.method.Name {
					content.Fixes = append(content.Fixes, *c.adoption())
				}
			}
			return content, nil
		})
	}
	add(rankingPage, rankingTable)
	add(overlayPage, r.overlayChart)
	add(differencesPage, r.differenceChart)
	if !r.Rank {
		return nil
	}
	list, err := rank(r.Ctx)
	if len(list) > 0 {
		r.addAdvice(advise(list, objection))
	}
	return err
}

func (r *run) whyUnranked() []string {
	if _, fewest := r.depth(); len(r.result.Totals) <= fewest {
		return r.tooShort()
	}
	return []string{"The methods cannot be ranked: the present one cannot be estimated afresh " +
		"without the last total, or the totals to withhold are zero."}
}

func rankingTable(list []contender) report.Content {
	table := report.Table{
		Title: fmt.Sprintf("With each of the last %d totals withheld", len(list[0].Misses)),
		Columns: []report.Column{
			report.Texts("Method"),
			report.Numbers("Extrapolation, %", report.Percent),
			report.Numbers("Revision, %", report.Percent),
			report.Numbers("Growth gap", report.Percent),
			report.Numbers("At joins", report.Percent),
		},
	}
	remarks := report.Texts("Against the best")
	for i, c := range list {
		movement := c.Result.Movement(c.Result.Indicators[0])
		appendRow(&table, c.Label,
			c.Forecast.Relative(), c.Revision.Relative(), movement.MeanAbsolute, movement.AtJoins)
		remark := string(c.Against(list[0].Record))
		if i == 0 {
			remark = "best"
		}
		remarks.Text = append(remarks.Text, remark)
	}
	table.Columns = append(table.Columns, remarks)
	return report.Content{Tables: []report.Table{table}}
}

func (r *run) overlayChart(list []contender) report.Content {
	panel := report.Panel{Levels: true, Extrapolated: r.result.Extrapolated()}
	for _, c := range list {
		line := report.Line{Name: c.Label, Series: c.Result.Estimate}
		if c.isPresent() {
			line.Role = report.Main
		}
		panel.Lines = append(panel.Lines, line)
	}
	chart := &report.Chart{Title: r.Report.Name + ": the methods compared", Panels: []report.Panel{panel}}
	return report.Content{Chart: chart}
}

func (r *run) differenceChart(list []contender) report.Content {
	chart := &report.Chart{
		Title: r.Report.Name + ": each method against the present one",
		Units: "Per cent of the present estimate",
	}
	for _, c := range list {
		if c.isPresent() {
			continue
		}
		gap := c.Result.Estimate.Combine(r.result.Estimate, func(theirs, ours float64) float64 {
			return 100 * arith.Quotient(arith.BeyondRounding(theirs-ours, ours), math.Abs(ours))
		})
		chart.Panels = append(chart.Panels, report.Panel{
			Title: c.Label, Rules: []float64{0}, Extrapolated: r.result.Extrapolated(),
			Lines: []report.Line{{Name: "Difference", Series: gap, Role: report.Main}},
		})
	}
	if chart.Panels == nil {
		return r.overlayChart(list)
	}
	return report.Content{Chart: chart}
}
