package polls

import (
	"context"
	"fmt"
	"math"

	"benchdesk/core/series"
	"benchdesk/core/survey/poll"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/polling"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

var (
	estimatePage = kind.Page{ID: "estimate", Group: "Estimate", Title: "Filtered estimate",
		Help: "Each estimate uses the polls up to its date. " +
			"The band holds the true value about 95 times in 100, if the polls are unbiased."}
	stepsPage = kind.Page{ID: "steps", Group: "Estimate", Title: "Poll by poll",
		Help: "The filter's working. " +
			"Each estimate is the gain times the poll, plus the rest times the previous estimate."}
	sizePage = kind.Page{ID: "equivalent-size", Group: "Precision", Title: "Equivalent sample size",
		Help: "How large a single poll would have to be to match the filtered estimate."}
	gainPage = kind.Page{ID: "gain", Group: "Precision", Title: "Gain",
		Help: "The weight of the newest poll under each rule. It rises after a long gap and for a large poll."}
	ratioPage = kind.Page{ID: "mse-ratio", Group: "Checks", Title: "Cost of a wrong q",
		Help: "q is the variance of the true change over that of a poll. Below the line at 1 the filter beats the " +
			"latest poll. Too large a q costs little; far too small a q does harm."}
	surprisesPage = kind.Page{ID: "surprises", Group: "Checks", Title: "Surprises",
		Help: "Each poll less the previous estimate. " +
			"About 1 in 20 should lie beyond the lines, with no long run on one side."}
	pollstersPage = kind.Page{ID: "pollsters", Group: "Checks", Title: "Pollsters",
		Help: "Each pollster's polls less the previous filtered estimate, on average. " +
			"The first date has no previous estimate."}
	truthPage = kind.Page{ID: "truth", Group: "Checks", Title: "Error against the truth",
		Help: "The poll and the filtered estimate, each less the true value."}
)

func (r *run) addViews() {
	r.ChartView(estimatePage, r.estimateChart)
	r.TableView(stepsPage, r.stepTables)
	r.ChartView(sizePage, r.sizeChart)
	r.ChartView(gainPage, r.gainChart)
	r.View(ratioPage, r.ratioView)
	r.ChartView(surprisesPage, r.surpriseChart)
}

func onePanel(units string, rules []float64, lines ...report.Line) report.Chart {
	return report.Chart{Units: units, Panels: []report.Panel{{Lines: lines, Rules: rules}}}
}

func (r *run) estimateChart() report.Chart {
	filtered := r.result(filteredKey)
	band := report.BandAround("Two standard deviations", "Filtered", filtered, r.result(filteredStdKey), 2)
	lines := []report.Line{{Name: "Filtered", Series: filtered, Mark: report.Joined, Role: report.Main}}
	for _, p := range r.pollsters {
		line := report.Line{Name: p.name, Series: r.Series(p.name), Mark: report.Points}
		if len(r.pollsters) == 1 {
			line.Name, line.Role = "Polls", report.Muted
		}
		lines = append(lines, line)
	}
	if r.spec.Truth != "" {
		truth := r.Series(r.spec.Truth).Over(filtered.Span())
		lines = append(lines, report.Line{Name: "True value", Series: truth, Mark: report.Joined})
	}
	return report.Chart{Panels: []report.Panel{{Lines: lines, Bands: []report.Band{band}}}}
}

func (r *run) stepTables() []report.Table {
	dates := report.Texts("Date")
	for t := range r.polls {
		dates.Text = append(dates.Text, r.date(t).String())
	}
	table := report.Table{Title: stepsPage.Title, Columns: []report.Column{dates}}
	add := func(key, name string, format report.Format) {
		if s := r.result(key); s.Len() > 0 {
			table.Columns = append(table.Columns, report.Numbers(name, format, r.onDates(s)...))
		}
	}
	add(pollKey, "Poll", report.Aligned)
	add(sampleSizeKey, "Sample size", report.Integer)
	add(pollStdKey, "Standard error", report.Aligned)
	add(qKey, "q", report.Ratio)
	add(gainKey, "Gain", report.Ratio)
	add(filteredKey, "Filtered", report.Aligned)
	add(filteredStdKey, "Its SD", report.Aligned)
	add(equivalentSizeKey, "Equivalent size", report.Integer)
	return []report.Table{table, report.FigureTable("Summary", r.Report.Figures)}
}

func (r *run) sizeChart() report.Chart {
	sizes := r.result(sampleSizeKey)
	if sizes.Len() == 0 {
		return onePanel("Times the poll's sample size", []float64{1},
			report.Line{Name: "Equivalent size", Series: r.dated(r.worth), Mark: report.Joined, Role: report.Main})
	}
	equivalent := r.result(equivalentSizeKey)
	return onePanel("People", []float64{0},
		report.Line{Name: "Equivalent size", Series: equivalent, Mark: report.Joined, Role: report.Main},
		report.Line{Name: "Sample size", Series: sizes, Mark: report.Points, Role: report.Muted})
}

func (r *run) gainChart() report.Chart {
	var lines []report.Line
	for _, item := range gainOption.Items {
		rule := poll.Gain(item.Value)
		steps, err := poll.Filter(r.polls, r.evolution(), rule)
		if err != nil {
			continue // There is no steady state without evolution.
		}
		gains := r.dated(func(t int) float64 { return steps[t].Gain })
		line := report.Line{Name: item.Label, Series: gains, Mark: report.Joined}
		if rule == gainOption.Of(r.spec.Gain) {
			line.Name, line.Role = item.Label+" (in use)", report.Main
		}
		lines = append(lines, line)
	}
	return onePanel("Weight of the newest poll", []float64{0}, lines...)
}

// ratioView is the paper's chart of equation 3.1, with a curve for the q that is in use.
func (r *run) ratioView(context.Context) (report.Content, error) {
	var ratios []float64
	for step := -24.0; step <= 24; step++ {
		ratios = append(ratios, math.Exp2(step/8))
	}
	plot := &report.Plot{XLabel: "q used, over the true q", XRules: []float64{1}, YRules: []float64{0, 1}}
	table := report.Table{
		Title:   "Mean squared error, over the latest poll's",
		Columns: []report.Column{report.Numbers("q ratio", report.Aligned, ratios...)},
	}
	add := func(name string, role report.Role, mse func(ratio float64) float64) {
		curve := report.Curve{Name: name, X: ratios, Role: role}
		for _, ratio := range ratios {
			curve.Y = append(curve.Y, mse(ratio))
		}
		plot.Curves = append(plot.Curves, curve)
		table.Columns = append(table.Columns, report.Numbers(name, report.Aligned, curve.Y...))
	}
	var notes []string
	if used := r.q; used > 0 {
		mse := func(ratio float64) float64 { return poll.MSERatio(used, used/ratio) }
		add("If the q used is "+words.Rounded(used, 2), report.Main, mse)
		notes = append(notes, fmt.Sprintf("If your typical change is right, the filter cuts the mean squared error "+
			"by %s%%. It beats the latest poll until the true change is %s times what you chose.",
			perCentCut(used), words.Fixed(polling.BreakEven(used), 1)))
	}
	for _, actual := range []float64{2, 1, 0.25, 0.05} {
		mse := func(ratio float64) float64 { return poll.MSERatio(ratio*actual, actual) }
		add("True q = "+words.Number(actual), report.Normal, mse)
	}
	chart := &report.Chart{Units: table.Title, Plot: plot}
	return report.Content{Chart: chart, Tables: []report.Table{table}, Notes: notes}, nil
}

func (r *run) surpriseChart() report.Chart {
	return onePanel("Each poll less the previous estimate, in standard deviations", []float64{-2, 0, 2},
		report.Line{Name: "Surprise", Series: r.surprises(), Mark: report.Points, Role: report.Main})
}

func (r *run) addTruthView(truth series.Series, figures []report.Figure) {
	r.View(truthPage, func(context.Context) (report.Content, error) {
		ofFilter := arith.Minus(r.result(filteredKey), truth)
		ofPolls := arith.Minus(r.result(pollKey), truth)
		chart := onePanel("Estimate less true value", []float64{0},
			report.Line{Name: "Filtered", Series: ofFilter, Mark: report.Joined, Role: report.Main},
			report.Line{Name: "Polls", Series: ofPolls, Mark: report.Points, Role: report.Muted})
		tables := append([]report.Table{report.FigureTable("Errors", figures)}, chart.Tables()...)
		return report.Content{Chart: &chart, Tables: tables}, nil
	})
}
