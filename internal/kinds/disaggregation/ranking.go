package disaggregation

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/vintages"
	"benchdesk/internal/words"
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
	problems = []bench.Problem{r.spec.Problem(r.Inputs)}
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
	return s.Problem(r.Inputs)
}

func sameMethod(a, b bench.Problem) bool {
	return a.Method == b.Method && reflect.DeepEqual(a.Model, b.Model) && reflect.DeepEqual(a.Adjustment, b.Adjustment)
}

// rank returns the methods that apply to the data, the best first.
func (r *run) rank(ctx context.Context) ([]contender, error) {
	candidates, problems := r.candidates()
	count, fewest := r.depth()
	records, err := vintages.Rank(ctx, problems, count, fewest)
	var list []contender
	for _, record := range records {
		list = append(list, contender{record, candidates[record.Problem]})
	}
	return list, err
}

// advice recommends the best method only if the present one is clearly worse.
func advice(list []contender) (recommended contender, text string) {
	best := list[0]
	own := slices.IndexFunc(list, contender.isPresent)
	switch {
	case own == 0:
		return best, "The present method does best here. Keep it."
	case own > 0 && !list[own].WorseThan(best.Record):
		return list[own], best.Label + " comes first, but its lead over the present method is too small " +
			"or too uncertain to matter. Keep the present one."
	default:
		return best, fmt.Sprintf("%s does clearly better than the present method: it misses the withheld totals "+
			"by %s%%. Consider adopting it.", best.Label, words.Fixed(best.Forecast.Relative(), 2))
	}
}

func (r *run) rankingViews() error {
	if len(r.result.Indicators) == 0 {
		return nil
	}
	rank := kind.Shared(r.rank)
	add := func(page kind.Page, build func([]contender) report.Content) {
		r.View(page, func(ctx context.Context) (report.Content, error) {
			list, err := rank(ctx)
			if len(list) == 0 {
				return report.Content{Notes: r.whyUnranked()}, err
			}
			content := build(list)
			_, text := advice(list)
			content.Notes = []string{text}
			for _, c := range list {
				if !c.isPresent() {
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
		recommended, text := advice(list)
		message := report.Message{Text: text, View: rankingPage.ID}
		if !recommended.isPresent() {
			message.Level = report.Warning
			message.Fix = recommended.adoption()
		}
		r.Report.Add(message)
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
		remark := "no real difference"
		if i == 0 {
			remark = "best"
		} else if c.WorseThan(list[0].Record) {
			remark = "worse"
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
