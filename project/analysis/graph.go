package analysis

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/project/report"
)

// graph is one run: the analyses and formulas of a project, linked where one takes input from another.
type graph struct {
	ctx      context.Context
	runner   *Runner
	project  *project.Project
	request  Request
	series   map[string]*project.Series
	nodes    map[string]*node
	formulas map[string]*node
	released map[string][]entry
	scrutiny *scrutiny

	mutex       sync.Mutex
	done, total float64
}

// node is an analysis, or a derived series in the form of one.
type node struct {
	*project.Analysis
	uses  []option.Use
	state visit
	// cycle is set if the analysis needs its own result.
	cycle    error
	once     sync.Once
	result   Result
	fraction float64
}

type visit int

const (
	unseen visit = iota
	visiting
	visited
)

func newGraph(ctx context.Context, r *Runner, p *project.Project, request Request) *graph {
	g := &graph{
		ctx: ctx, runner: r, project: p, request: request, released: entries(p), scrutiny: newScrutiny(p),
		series:   make(map[string]*project.Series, len(p.Series)),
		nodes:    make(map[string]*node, len(p.Analyses)),
		formulas: map[string]*node{},
	}
	for i := range p.Series {
		s := &p.Series[i]
		g.series[s.Name] = s
		if s.Formula != nil {
			g.formulas[s.Name] = &node{Analysis: &project.Analysis{Name: s.Name, Spec: kinds.Formula(s.Formula.Text())}}
		}
	}
	for i := range p.Analyses {
		g.nodes[p.Analyses[i].Name] = &node{Analysis: &p.Analyses[i]}
	}
	return g
}

// wanted returns the requested analyses and formulas, with their inputs traced.
func (g *graph) wanted() ([]*node, error) {
	names := g.request.Only
	if names == nil {
		for _, a := range g.project.Analyses {
			names = append(names, a.Name)
		}
	}
	nodes := make([]*node, len(names))
	for i, name := range names {
		nodes[i] = g.nodes[name]
		if nodes[i] == nil {
			return nil, fmt.Errorf("the project has no analysis %q", name)
		}
	}
	for _, name := range g.request.Derived {
		if g.formulas[name] == nil {
			return nil, fmt.Errorf("the project has no derived series %q", name)
		}
		nodes = append(nodes, g.formulas[name])
	}
	for _, n := range nodes {
		g.trace(n, nil)
	}
	return nodes, nil
}

// trace follows the inputs of n depth first, and marks the analyses that lie on a cycle.
func (g *graph) trace(n *node, path []*node) {
	switch n.state {
	case visiting:
		markCycle(path[slices.Index(path, n):])
	case unseen:
		g.total++
		n.state = visiting
		n.uses = kind.Uses(n.Spec)
		for _, use := range n.uses {
			if source := g.nodeOf(use); source != nil {
				g.trace(source, append(path, n))
			}
		}
		n.state = visited
	case visited:
	}
}

func markCycle(cycle []*node) {
	var names []string
	what := "analyses"
	for _, n := range cycle {
		if n.isFormula() {
			what = "formulas"
		}
		names = append(names, fmt.Sprintf("%q", n.Name))
	}
	circle := strings.Join(append(names, names[0]), " needs ")
	err := fmt.Errorf("the %s take their inputs from each other in a circle: %.500s", what, circle)
	for _, n := range cycle {
		n.cycle = err
	}
}

func (n *node) isFormula() bool { return n.Spec.Kind() == report.FormulaKind }

// noun is what a message calls the owner of a specification.
func noun(s kind.Spec) string {
	if s.Kind() == report.FormulaKind {
		return "series"
	}
	return "analysis"
}

// source gives the node and the key of the result that a name stands for: a derived series or a project.ResultName.
// It returns nil for any other name.
func (g *graph) source(name string) (*node, string) {
	if g.series[name] != nil {
		return g.formulas[name], report.FormulaResult
	}
	for i := len(name) - 1; i > 0; i-- {
		if name[i] == '/' && g.nodes[name[:i]] != nil {
			return g.nodes[name[:i]], name[i+1:]
		}
	}
	return nil, ""
}

// nodeOf gives the node that a use names or takes a result of, or nil.
func (g *graph) nodeOf(use option.Use) *node {
	if use.IsAnalysis {
		return g.nodes[use.Name]
	}
	source, _ := g.source(use.Name)
	return source
}

// input returns a series of the project, or a result of another node, which it runs if need be.
func (g *graph) input(name string) (project.Series, error) {
	source, key := g.source(name)
	if source == nil {
		if s := g.series[name]; s != nil {
			return *s, nil
		}
		if g.nodes[name] != nil {
			return project.Series{}, fmt.Errorf("the project has no series %q: that is an analysis, "+
				"so add a slash and the name of one of its results", name)
		}
		return project.Series{}, fmt.Errorf("the project has no series %q", name)
	}
	result, err := g.usable(source)
	if err != nil {
		return project.Series{}, err
	}
	s, err := result.Find(g.ctx, key)
	return project.Series{Name: name, Series: s.Series, Provisional: s.Marks}, err
}

// upstream returns the result of an analysis that another builds on.
func (g *graph) upstream(name string) (Result, error) {
	if g.nodes[name] == nil {
		return Result{}, fmt.Errorf("the project has no analysis %q", name)
	}
	return g.usable(g.nodes[name])
}

// usable returns the result of a node, or the reason that nothing can rest on it.
func (g *graph) usable(n *node) (Result, error) {
	const longestCause = 1000 // Each link of a chain repeats the one before.
	result := g.result(n)
	switch {
	case result.Waiting:
		return result, kind.ErrWaiting
	case result.Status() != report.Failed:
		return result, nil
	}
	cause := words.Shorten(result.Worst().Text, longestCause)
	return result, fmt.Errorf("this needs the %s %q, which failed: %s", noun(n.Spec), n.Name, cause)
}

func (g *graph) result(n *node) Result {
	n.once.Do(func() {
		n.result = g.vet(n, g.run(n))
		g.advance(n, n.Name, 1)
	})
	return n.result
}

// advance records that a fraction of one analysis is done.
func (g *graph) advance(n *node, stage string, fraction float64) {
	if g.request.Progress == nil {
		return
	}
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.done += fraction - n.fraction
	n.fraction = fraction
	g.request.Progress(Progress{stage, g.done / g.total})
}

// Names implements kind.Catalog.
func (g *graph) Names() []string { return g.project.Names() }

// Lookup implements kind.Catalog, faster than the project does.
func (g *graph) Lookup(name string) (series.Series, bool) {
	if s := g.series[name]; s != nil {
		return s.Series, true
	}
	return series.Series{}, false
}
