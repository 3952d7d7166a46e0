package disaggregation

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/core/diagnostics"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/parallel"
	"benchdesk/project/report"
)

// contender is one method's record when the last totals are withheld in turn.
type contender struct {
	label string
	// preset is "" for the present specification.
	preset   string
	result   *bench.Result
	vintages []bench.Vintage
	// forecast compares each withheld total with its extrapolation, and revision the periods of the
	// last total that was used with their final values.
	forecast, revision bench.Errors
	misses             []float64
}

func (c *contender) score() float64 { return c.forecast.Relative() + c.revision.Relative() }

// contenders is the present specification, and each ranked preset that differs from it.
func (r *run) contenders() (list []*contender, problems []bench.Problem) {
	list = []*contender{{label: r.spec.Preset().Label + " (present)"}}
	// Frozen estimates have seen the withheld totals, so every method is estimated afresh.
	problems = []bench.Problem{r.spec.Problem(r.Inputs)}
	for _, preset := range Presets {
		s := *r.spec
		s.MethodKeys = preset.Keys
		if p := s.Problem(r.Inputs); preset.Ranked && !sameMethod(p, problems[0]) {
			list, problems = append(list, &contender{label: preset.Label, preset: preset.Name}), append(problems, p)
		}
	}
	if own := r.spec.Preset(); slices.ContainsFunc(list[1:], func(c *contender) bool { return c.preset == own.Name }) {
		list[0].label = own.Label + ", with your options"
	}
	return list, problems
}

func sameMethod(a, b bench.Problem) bool {
	return a.Method == b.Method && reflect.DeepEqual(a.Model, b.Model) && reflect.DeepEqual(a.Adjustment, b.Adjustment)
}

// rank returns the methods that apply to the data, the best first. All are judged on the same withheld totals.
func (r *run) rank(ctx context.Context) ([]*contender, error) {
	list, problems := r.contenders()
	count, fewest := r.depth()
	err := parallel.For(ctx, len(list), func(i int) error {
		// A method that fails on these data, or on a shortened span, simply drops out.
		if result, err := bench.Disaggregate(ctx, problems[i]); err == nil {
			list[i].result = result
			list[i].vintages, _ = bench.History(ctx, problems[i], count, fewest)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	rounds := len(list[0].vintages)
	list = slices.DeleteFunc(list, func(c *contender) bool { return rounds == 0 || len(c.vintages) < rounds })
	for _, c := range list {
		c.vintages = c.vintages[len(c.vintages)-rounds:]
		for _, v := range c.vintages {
			forecast := v.Estimate.Total(v.Ahead, r.problem.Aggregation)
			c.forecast.Add(v.Withheld, forecast)
			c.revision.AddSpan(c.result.Estimate, v.Estimate, v.Recent)
			c.misses = append(c.misses, v.Withheld-forecast)
		}
	}
	list = slices.DeleteFunc(list, func(c *contender) bool { return math.IsNaN(c.score()) || math.IsInf(c.score(), 0) })
	slices.SortStableFunc(list, func(a, b *contender) int { return cmp.Compare(a.score(), b.score()) })
	return list, nil
}

// matters reports whether a method is worse than the best by enough to act on: by a tenth of a
// percentage point, and by more than chance in a paired test of the sizes of their misses.
func (c *contender) matters(best *contender) bool {
	const leastGap, chance = 0.1, 0.1
	gaps := make([]float64, len(c.misses))
	for i := range gaps {
		gaps[i] = math.Abs(c.misses[i]) - math.Abs(best.misses[i])
	}
	test := diagnostics.Mean(arith.Present(gaps))
	return c.score()-best.score() >= leastGap && test.Statistic > 0 && test.PValue < chance
}

// advice recommends the best method only if the present one is clearly worse.
func advice(list []*contender) (recommended *contender, text string) {
	best := list[0]
	own := slices.IndexFunc(list, func(c *contender) bool { return c.preset == "" })
	switch {
	case own == 0:
		return best, "The present method does best here. Keep it."
	case own > 0 && !list[own].matters(best):
		return list[own], best.label + " comes first, but its lead over the present method is too small or too uncertain to matter. Keep the present one."
	default:
		return best, fmt.Sprintf("%s does clearly better than the present method: it misses the withheld totals by %.2f%%. Consider adopting it.", best.label, best.forecast.Relative())
	}
}

func (c *contender) adoption() report.Fix {
	return report.Fix{Label: "Adopt " + c.label, Settings: []report.Setting{{Key: "preset", Text: c.preset}, {Key: "freeze"}}}
}

func (r *run) rankingViews() error {
	const group = "Which method?"
	if len(r.result.Indicators) == 0 {
		return nil
	}
	rank := kind.Shared(r.rank)
	add := func(id, title, help string, build func([]*contender) report.Content) {
		r.View(kind.Page{ID: id, Group: group, Title: title, Help: help, Costly: true}, func(ctx context.Context) (report.Content, error) {
			list, err := rank(ctx)
			if len(list) == 0 {
				return report.Content{Notes: r.whyUnranked()}, err
			}
			content := build(list)
			_, text := advice(list)
			content.Notes = []string{text}
			for _, c := range list {
				if c.preset != "" {
					content.Fixes = append(content.Fixes, c.adoption())
				}
			}
			return content, nil
		})
	}
	add("ranking", "Ranking", "The last totals are withheld in turn. Methods are ranked by their error in extrapolating them plus the size of their revisions, both as root mean squares in per cent.", r.rankingTable)
	add("overlay", "Overlay", "The result of each method. They differ most in growth, and where they extrapolate.", r.overlayChart)
	add("method-differences", "Differences", "How far each method's result is from the present one.", r.differenceChart)
	if !r.Rank {
		return nil
	}
	list, err := rank(r.Ctx)
	if len(list) > 0 {
		recommended, text := advice(list)
		message := report.Message{Text: text, View: "ranking"}
		if fix := recommended.adoption(); recommended.preset != "" {
			message.Level, message.Fix = report.Warning, &fix
		}
		r.Report.Add(message)
	}
	return err
}

func (r *run) whyUnranked() []string {
	if _, fewest := r.depth(); len(r.result.Totals) <= fewest {
		return r.tooShort()
	}
	return []string{"The methods cannot be ranked: the present one cannot be estimated afresh without the last total, or the totals to withhold are zero."}
}

func (r *run) rankingTable(list []*contender) report.Content {
	table := report.Table{Title: fmt.Sprintf("With each of the last %d totals withheld", len(list[0].vintages)), Columns: []report.Column{
		report.Texts("Method"), report.Numbers("Extrapolation, %", report.Percent), report.Numbers("Revision, %", report.Percent),
		report.Numbers("Growth gap", report.Percent), report.Numbers("At joins", report.Percent),
	}}
	remarks := report.Texts("Against the best")
	for i, c := range list {
		movement := c.result.Movement(c.result.Indicators[0])
		appendRow(&table, c.label, c.forecast.Relative(), c.revision.Relative(), movement.MeanAbsolute, movement.AtJoins)
		remark := "no real difference"
		if i == 0 {
			remark = "best"
		} else if c.matters(list[0]) {
			remark = "worse"
		}
		remarks.Text = append(remarks.Text, remark)
	}
	table.Columns = append(table.Columns, remarks)
	return report.Content{Tables: []report.Table{table}}
}

func (r *run) overlayChart(list []*contender) report.Content {
	panel := report.Panel{Levels: true, Extrapolated: r.result.Extrapolated()}
	for _, c := range list {
		line := report.Line{Name: c.label, Series: c.result.Estimate}
		if c.preset == "" {
			line.Role = report.Main
		}
		panel.Lines = append(panel.Lines, line)
	}
	return report.Content{Chart: &report.Chart{Title: r.Report.Name + ": the methods compared", Panels: []report.Panel{panel}}}
}

func (r *run) differenceChart(list []*contender) report.Content {
	chart := &report.Chart{Title: r.Report.Name + ": each method against the present one", Units: "Per cent of the present estimate"}
	for _, c := range list {
		if c.preset != "" {
			gap := c.result.Estimate.Combine(r.result.Estimate, func(theirs, ours float64) float64 {
				return 100 * arith.Quotient(arith.BeyondRounding(theirs-ours, ours), math.Abs(ours))
			})
			chart.Panels = append(chart.Panels, report.Panel{
				Title: c.label, Rules: []float64{0}, Extrapolated: r.result.Extrapolated(), Lines: []report.Line{{Name: "Difference", Series: gap, Role: report.Main}},
			})
		}
	}
	if chart.Panels == nil {
		return r.overlayChart(list)
	}
	return report.Content{Chart: chart}
}
