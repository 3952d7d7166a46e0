package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/stats/slips"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

var doubtsPage = kind.Page{
	ID: "unusual-inputs", Group: "Inputs", Title: "Unusual figures",
	Help: "Figures of the inputs that are far from what their own history suggests, " +
		"with the seasonal pattern allowed for.",
}

// likelyCauses head the findings in a table.
var likelyCauses = map[slips.Kind]string{
	slips.Shock:      "A typing error, or a real shock",
	slips.Jump:       "A new base, a typing error, or a real shock",
	slips.Decimal:    "A misplaced decimal point",
	slips.Unit:       "Another unit",
	slips.Zero:       "A zero for a missing value",
	slips.YearToDate: "Year-to-date figures",
	slips.PartTotal:  "A total of only part of its period",
}

// mostListed is the most series or findings that a message lists.
const mostListed = 4

func describeDoubts(doubts []doubt, hasBand bool) string {
	ifReal := "If it is a real shock, accept this warning."
	if hasBand {
		ifReal = "If it is a real shock, the band does not allow for it."
	}
	if len(doubts) > 1 {
		var items []string
		for _, d := range doubts {
			items = append(items, fmt.Sprintf("%q in %v", d.Name, d.lead().Span))
		}
		return fmt.Sprintf("%d series have figures far from what their history suggests: %s. Check them. %s",
			len(doubts), words.FirstOf(items, mostListed), ifReal)
	}
	d, lead := doubts[0], doubts[0].lead()
	text := fmt.Sprintf("The series %q %s", d.Name, describeFinding(lead, ifReal))
	var others []string
	for _, f := range slices.Backward(d.findings) {
		if f.Span != lead.Span {
			others = append(others, f.Span.String())
		}
	}
	if others != nil {
		text += " Also unusual: " + words.FirstOf(others, mostListed) + "."
	}
	return text
}

// describeFinding goes on from the name of the series.
func describeFinding(f slips.Finding, ifReal string) string {
	const digits = 4
	from := f.Span.From
	seen := fmt.Sprintf("is %s in %v, where its history suggests about %s",
		words.Significant(f.Value, digits), from, words.Significant(f.Expected, digits))
	switch {
	case f.Lasts && f.Kind.IsSlip():
		seen += ", and stays at that level"
	case f.Span.Len() > 1:
		seen += fmt.Sprintf(", and is unusual until %v", f.Span.To)
	}
	switch f.Kind {
	case slips.Zero:
		return fmt.Sprintf("is zero in %v, which its history makes unlikely. If the figure is missing, "+
			"leave its cell empty.", f.Span)
	case slips.YearToDate:
		function := "decumulate"
		if month := from.First(series.Monthly).Position(); month > 1 {
			function = fmt.Sprintf("decumulate(x, %d)", month)
		}
		return fmt.Sprintf("looks like year-to-date figures in %v: it adds up through each year. "+
			"If so, use %s (Series, New formula).", f.Span, function)
	case slips.PartTotal:
		return fmt.Sprintf("%s. This last total may cover only part of the %s: if so, leave it out. "+
			"If the fall is real, accept this warning.", seen, from.Freq.Noun())
	case slips.Decimal:
		return fmt.Sprintf("%s. That is %s: a decimal point may have slipped.", seen, describeFactor(f))
	case slips.Unit:
		return fmt.Sprintf("%s. That is %s: the unit may have changed.", seen, describeFactor(f))
	case slips.Jump:
		if f.Value*f.Expected < 0 {
			return seen + ". Check its sign. " + ifReal
		}
		return seen + ". " + ifReal + " If it is a new base, join the two parts with splice (Series, New formula)."
	default:
		return seen + ". Check for a typing error. " + ifReal
	}
}

func describeFactor(f slips.Finding) string {
	power := math.Round(math.Log10(f.Value / f.Expected))
	times := words.Number(math.Pow(10, math.Abs(power)))
	if power < 0 {
		return "some " + times + " times too small"
	}
	return "some " + times + " times too large"
}

// doubtsView draws the first few series with their doubtful figures marked, and lists all the findings.
func (j *job) doubtsView(doubts []doubt) *report.View {
	scratch := kind.Job{SourceNote: j.SourceNote, Report: &report.Report{Name: j.Report.Name}}
	scratch.View(doubtsPage, func(context.Context) (report.Content, error) {
		return report.Content{Chart: doubtsChart(doubts), Tables: []report.Table{doubtsTable(doubts)}}, nil
	})
	return scratch.Report.Views[0]
}

func doubtsChart(doubts []doubt) *report.Chart {
	const mostPanels = 12
	doubts = slices.SortedStableFunc(slices.Values(doubts), gravestFirst)
	chart := &report.Chart{}
	for _, d := range doubts[:min(len(doubts), mostPanels)] {
		whole := d.Trim()
		marked := series.Missing(whole.Span())
		for _, f := range d.findings {
			copy(marked.Values[f.Span.From.Sub(whole.Start):], whole.Over(f.Span).Values)
		}
		chart.Panels = append(chart.Panels, report.Panel{Title: d.Name, Lines: []report.Line{
			{Name: "Input", Series: whole, Mark: report.Joined, Role: report.Main},
			{Name: "Unusual", Series: marked, Mark: report.Points},
		}})
	}
	if len(doubts) == 1 {
		chart.Panels[0].Lines[0].Name, chart.Panels[0].Title = doubts[0].Name, ""
	}
	return chart
}

func doubtsTable(doubts []doubt) report.Table {
	names, periods, causes := report.Texts("Series"), report.Texts("Periods"), report.Texts("Likely cause")
	values := report.Numbers("First figure", report.Significant)
	expected := report.Numbers("History suggests", report.Significant)
	for _, d := range doubts {
		for _, f := range d.findings {
			names.Text = append(names.Text, d.Name)
			periods.Text = append(periods.Text, f.Span.String())
			values.Numbers = append(values.Numbers, f.Value)
			expected.Numbers = append(expected.Numbers, f.Expected)
			causes.Text = append(causes.Text, likelyCauses[f.Kind])
		}
	}
	return report.Table{Title: doubtsPage.Title, Columns: []report.Column{names, periods, values, expected, causes}}
}
