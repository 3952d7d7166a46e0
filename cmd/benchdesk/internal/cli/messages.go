package cli

import (
	"bufio"
	"context"
	"fmt"
	"slices"
	"strings"

	"benchdesk/internal/export"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

// mostAdvised is the most results for which remedies are given. Each costs a further estimation.
const mostAdvised = 25

// printMessages writes the warnings and failures to standard error, and reports whether there was a failure.
func (p *Program) printMessages(
	ctx context.Context, runner *analysis.Runner, work *project.Project, reports []*report.Report,
) (failed bool) {
	out := bufio.NewWriter(p.Stderr)
	withheld := false
	for _, r := range reports {
		for _, m := range r.Messages {
			if m.Level == report.Note && len(reports) > 1 {
				continue
			}
			advice := ""
			switch {
			case m.Fix == nil || m.Accepted != "":
			case len(reports) > mostAdvised:
				withheld = true
			default:
				advice = describeRemedies(runner.Remedies(ctx, work, r, m))
			}
			fmt.Fprintf(out, "%s: %s: %s%s\n", r.Name, strings.ToLower(export.Level(m)), m.Commented(), advice)
		}
	}
	if withheld {
		fmt.Fprintln(out, "To see the remedies for an analysis, run it with --only.")
	}
	_ = out.Flush() // There is nowhere left to report to.
	return slices.ContainsFunc(reports, func(r *report.Report) bool { return r.Status() == report.Failed })
}

// describeRemedies spells them as options, since there is no button to press.
func describeRemedies(remedies []analysis.Remedy) string {
	var text strings.Builder
	opening := "Try"
	for _, remedy := range remedies {
		var settings []string
		for _, s := range remedy.Settings {
			if s.Text != "" && !strings.Contains(s.Text, "\n") {
				settings = append(settings, s.Key+"="+s.Text)
			}
		}
		label := remedy.Label
		if settings != nil {
			label += " (" + strings.Join(settings, ", ") + ")"
		}
		fmt.Fprintf(&text, " %s: %s. %s", opening, label, remedy.Effect)
		opening = "Or"
	}
	return text.String()
}
