// Package analysis runs the analyses of a project in the order of their inputs, and compares them with releases.
package analysis

import (
	"context"
	"fmt"
	"sync"

	"benchdesk/internal/parallel"
	"benchdesk/project"
	"benchdesk/project/report"
)

// Result is the report of one analysis, with what the project should keep of it.
type Result struct {
	*report.Report
	// Kept is set when a long computation has just finished.
	Kept        *project.KeptRun
	fingerprint string
	job         *job
	// warned and excused are a standing and an accepted warning, here or in anything that this rests on.
	warned, excused origin
}

// Progress is how far a run has come.
type Progress struct {
	// Stage names the work in hand.
	Stage string
	// Fraction of the whole run is done, from 0 to 1.
	Fraction float64
}

// Request says what to run. The zero value runs every analysis, the long ones too.
type Request struct {
	// Only names the analyses to run. Those that they take input from run as well.
	Only []string
	// Derived names the derived series whose reports are wanted too. They follow those of the analyses.
	Derived []string
	// Quick leaves long computations waiting, unless the project keeps their result.
	Quick bool
	// Rank compares the methods of each analysis that has several, and warns where another does clearly better.
	Rank bool
	// Progress, if set, is called from any goroutine.
	Progress func(Progress)
}

// Runner runs analyses, and remembers each result until its specification or data change.
// The zero value is ready, and safe for concurrent use.
type Runner struct {
	mutex sync.Mutex
	known map[identity]Result
}

// Run runs all the analyses of a project and returns their reports in the project's order.
func Run(ctx context.Context, p *project.Project) ([]*report.Report, error) {
	results, err := new(Runner).Run(ctx, p, Request{})
	return Reports(results), err
}

// Reports returns the reports of the results.
func Reports(results []Result) []*report.Report {
	reports := make([]*report.Report, len(results))
	for i, r := range results {
		reports[i] = r.Report
	}
	return reports
}

// Keep returns the project with the long computations that a run has finished. Without any, it returns p itself.
func Keep(p *project.Project, results []Result) *project.Project {
	next := p
	for _, result := range results {
		if result.Kept == nil {
			continue
		}
		if a := next.FindAnalysis(result.Name); a != nil && a.Kept != result.Kept {
			next = next.Clone()
			next.FindAnalysis(result.Name).Kept = result.Kept
		}
	}
	return next
}

// Run uses every core. An analysis that fails says so in its report, and the others still run:
// an error means that the run was cancelled, or that the request names something that the project lacks.
func (r *Runner) Run(ctx context.Context, p *project.Project, request Request) ([]Result, error) {
	g := newGraph(ctx, r, p, request)
	wanted, err := g.wanted()
	if err != nil {
		return nil, err
	}
	results := make([]Result, len(wanted))
	err = parallel.For(ctx, len(wanted), func(i int) error {
		results[i] = g.result(wanted[i])
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("the run was stopped: %w", err)
	}
	return results, nil
}

// identity tells a derived series from an analysis of the same name.
type identity struct {
	name    string
	derived bool
}

func identityOf(r *report.Report) identity { return identity{r.Name, r.Kind == report.FormulaKind} }

func (r *Runner) recall(of *report.Report, fingerprint string) (Result, bool) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	known, ok := r.known[identityOf(of)]
	return known, ok && known.fingerprint == fingerprint
}

func (r *Runner) remember(result Result) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.known == nil {
		r.known = map[identity]Result{}
	}
	r.known[identityOf(result.Report)] = result
}
