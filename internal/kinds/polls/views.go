package polls

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"benchdesk/core/series"
	"benchdesk/core/survey/poll"
	"benchdesk/internal/kind"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

func (r *run) result(key string) series.Series {
	s, _ := r.Report.Result(key)
	return s
}

func (r *run) views() {
	r.ChartView(kind.Page{ID: "estimate", Group: "Estimate", Title: "Filtered estimate",
		Help: "Each estimate uses the polls up to its date. The band holds the true value about 95 times in 100, if the polls are unbiased."}, r.estimateChart)
	r.TableView(kind.Page{ID: "steps", Group: "Estimate", Title: "Poll by poll",
		Help: "The filter's working. Each estimate is the gain times the poll, plus the rest times the previous estimate."}, r.stepTables)
	r.ChartView(kind.Page{ID: "equivalent-size", Group: "Precision", Title: "Equivalent sample size",
		Help: "How large a single poll would have to be to match the filtered estimate."}, r.sizeChart)
	r.View(kind.Page{ID: "gain", Group: "Precision", Title: "Gain",
		Help: "The weight of the newest poll under each rule. It rises after a long gap and for a large poll."}, r.gainView)
	r.View(kind.Page{ID: "mse-ratio", Group: "Checks", Title: "Cost of a wrong q",
		Help: "q is the variance of the true change over that of a poll. Below the line at 1 the filter beats the latest poll. Too large a q costs little; far too small a q does harm."}, r.ratioView)
	r.ChartView(kind.Page{ID: "surprises", Group: "Checks", Title: "Surprises",
		Help: "Each poll less the previous estimate. About 1 in 20 should lie beyond the lines, with no long run on one side."}, func() report.Chart {
		return report.Chart{Units: "Each poll less the previous estimate, in standard deviations", Panels: []report.Panel{{
			Lines: []report.Line{{Name: "Surprise", Series: r.surprises(), Mark: report.Points, Role: report.Main}}, Rules: []float64{-2, 0, 2},
		}}}
	})
}

func (r *run) estimateChart() report.Chart {
	filtered := r.result("filtered")
	panel := report.Panel{
		Lines: []report.Line{{Name: "Filtered", Series: filtered, Mark: report.Joined, Role: report.Main}},
		Bands: []report.Band{report.BandAround("Two standard deviations", "Filtered", filtered, r.result("filtered_std"), 2)},
	}
	for _, p := range r.pollsters {
		line := report.Line{Name: p.name, Series: r.Series(p.name), Mark: report.Points}
		if len(r.pollsters) == 1 {
			line.Name, line.Role = "Polls", report.Muted
		}
		panel.Lines = append(panel.Lines, line)
	}
	if r.spec.Truth != "" {
		panel.Lines = append(panel.Lines, report.Line{Name: "True value", Series: r.Series(r.spec.Truth).Over(filtered.Span()), Mark: report.Joined})
	}
	return report.Chart{Panels: []report.Panel{panel}}
}

func (r *run) stepTables() []report.Table {
	table := report.Table{Title: "Poll by poll", Columns: []report.Column{report.Texts("Date")}}
	for t := range r.polls {
		table.Columns[0].Text = append(table.Columns[0].Text, r.date(t).String())
	}
	for _, c := range []struct {
		key, name string
		format    report.Format
	}{
		{"poll", "Poll", report.Aligned}, {"sample_size", "Sample size", report.Integer}, {"poll_std", "Standard error", report.Aligned},
		{"q", "q", report.Ratio}, {"gain", "Gain", report.Ratio}, {"filtered", "Filtered", report.Aligned},
		{"filtered_std", "Its SD", report.Aligned}, {"equivalent_size", "Equivalent size", report.Integer},
	} {
		if s := r.result(c.key); s.Len() > 0 {
			column := report.Numbers(c.name, c.format)
			for t := range r.polls {
				column.Numbers = append(column.Numbers, s.At(r.date(t)))
			}
			table.Columns = append(table.Columns, column)
		}
	}
	return []report.Table{table, report.FigureTable("Summary", r.Report.Figures)}
}

func (r *run) sizeChart() report.Chart {
	if r.result("sample_size").Len() == 0 {
		return report.Chart{Units: "Times the poll's sample size", Panels: []report.Panel{{
			Lines: []report.Line{{Name: "Equivalent size", Series: r.dated(r.worth), Mark: report.Joined, Role: report.Main}}, Rules: []float64{1},
		}}}
	}
	return report.Chart{Units: "People", Panels: []report.Panel{{Rules: []float64{0}, Lines: []report.Line{
		{Name: "Equivalent size", Series: r.result("equivalent_size"), Mark: report.Joined, Role: report.Main},
		{Name: "Sample size", Series: r.result("sample_size"), Mark: report.Points, Role: report.Muted},
	}}}}
}

func (r *run) gainView(context.Context) (report.Content, error) {
	panel := report.Panel{Rules: []float64{0}}
	for _, rule := range PollGains {
		steps, err := poll.Filter(r.polls, r.evolution(), poll.Gain(rule.Value))
		if err != nil {
			continue // There is no steady state without evolution.
		}
		line := report.Line{Name: rule.Label, Series: r.dated(func(t int) float64 { return steps[t].Gain }), Mark: report.Joined}
		if poll.Gain(rule.Value) == cmp.Or(r.spec.Gain, poll.Exact) {
			line.Name, line.Role = rule.Label+" (in use)", report.Main
		}
		panel.Lines = append(panel.Lines, line)
	}
	return report.Content{Chart: &report.Chart{Units: "Weight of the newest poll", Panels: []report.Panel{panel}}}, nil
}

// ratioView is the paper's chart of equation 3.1, with a curve for the q that is in use.
func (r *run) ratioView(context.Context) (report.Content, error) {
	var ratios []float64
	for step := -24.0; step <= 24; step++ {
		ratios = append(ratios, math.Exp2(step/8))
	}
	plot := &report.Plot{XLabel: "q used, over the true q", XRules: []float64{1}, YRules: []float64{0, 1}}
	table := report.Table{Title: "Mean squared error, over the latest poll's", Columns: []report.Column{report.Numbers("q ratio", report.Aligned, ratios...)}}
	add := func(name string, role report.Role, mse func(ratio float64) float64) {
		curve := report.Curve{Name: name, X: ratios, Role: role}
		for _, ratio := range ratios {
			curve.Y = append(curve.Y, mse(ratio))
		}
		plot.Curves, table.Columns = append(plot.Curves, curve), append(table.Columns, report.Numbers(name, report.Aligned, curve.Y...))
	}
	var notes []string
	if q := r.q; q > 0 {
		add("If the q used is "+words.Rounded(q, 2), report.Main, func(ratio float64) float64 { return poll.MSERatio(q, q/ratio) })
		// Equation 3.1 equals 1 where the true q is 2k / (1 - k).
		k := poll.SteadyGain(q)
		notes = append(notes, fmt.Sprintf("If your typical change is right, the filter cuts the mean squared error by %.0f%%. It beats the latest poll until the true change is %.1f times what you chose.",
			100*(1-k), math.Sqrt(2*k/(1-k)/q)))
	}
	for _, q := range []float64{2, 1, 0.25, 0.05} {
		add(fmt.Sprintf("True q = %g", q), report.Normal, func(ratio float64) float64 { return poll.MSERatio(ratio*q, q) })
	}
	return report.Content{Chart: &report.Chart{Units: table.Title, Plot: plot}, Tables: []report.Table{table}, Notes: notes}, nil
}

func (r *run) truthView(truth series.Series, figures []report.Figure) {
	r.View(kind.Page{ID: "truth", Group: "Checks", Title: "Error against the truth",
		Help: "The poll and the filtered estimate, each less the true value."}, func(context.Context) (report.Content, error) {
		less := func(estimate, actual float64) float64 { return estimate - actual }
		chart := &report.Chart{Units: "Estimate less true value", Panels: []report.Panel{{Rules: []float64{0}, Lines: []report.Line{
			{Name: "Filtered", Series: r.result("filtered").Combine(truth, less), Mark: report.Joined, Role: report.Main},
			{Name: "Polls", Series: r.result("poll").Combine(truth, less), Mark: report.Points, Role: report.Muted},
		}}}}
		return report.Content{Chart: chart, Tables: append([]report.Table{report.FigureTable("Errors", figures)}, chart.Tables()...)}, nil
	})
}
