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
	"benchdesk/project"
	"benchdesk/project/report"
)

// graph is one run: the analyses of a project, linked where one takes input from another.
type graph struct {
	ctx      context.Context
	runner   *Runner
	project  *project.Project
	request  Request
	series   map[string]*project.Series
	nodes    map[string]*node
	released map[string][]entry

	mutex       sync.Mutex
	done, total float64
}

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
		ctx: ctx, runner: r, project: p, request: request, released: entries(p),
		series: make(map[string]*project.Series, len(p.Series)),
		nodes:  make(map[string]*node, len(p.Analyses)),
	}
	for i := range p.Series {
		g.series[p.Series[i].Name] = &p.Series[i]
	}
	for i := range p.Analyses {
		g.nodes[p.Analyses[i].Name] = &node{Analysis: &p.Analyses[i]}
	}
	return g
}

// wanted returns the requested analyses, with their inputs traced.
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
		g.trace(nodes[i], nil)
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
			source, _ := g.source(use.Name)
			if use.IsAnalysis {
				source = g.nodes[use.Name]
			}
			if source != nil {
				g.trace(source, append(path, n))
			}
		}
		n.state = visited
	case visited:
	}
}

func markCycle(cycle []*node) {
	var names []string
	for _, n := range cycle {
		names = append(names, fmt.Sprintf("%q", n.Name))
	}
	circle := strings.Join(append(names, names[0]), " needs ")
	err := fmt.Errorf("the analyses take their inputs from each other in a circle: %s", circle)
	for _, n := range cycle {
		n.cycle = err
	}
}

// source splits a project.ResultName into its analysis and key. It returns nil for any other name.
func (g *graph) source(name string) (*node, string) {
	if g.series[name] != nil {
		return nil, ""
	}
	for i := len(name) - 1; i > 0; i-- {
		if name[i] == '/' && g.nodes[name[:i]] != nil {
			return g.nodes[name[:i]], name[i+1:]
		}
	}
	return nil, ""
}

// input returns a series of the project, or a result of another analysis, which it runs if need be.
func (g *graph) input(name string) (project.Series, error) {
	if s := g.series[name]; s != nil {
		return *s, nil
	}
	source, key := g.source(name)
	if source == nil {
		return project.Series{}, fmt.Errorf("the project has no series %q", name)
	}
	result, err := g.upstream(source.Name)
	if err != nil {
		return project.Series{}, err
	}
	s, err := result.Find(g.ctx, key)
	return project.Series{Name: name, Series: s.Series}, err
}

// upstream returns the result of an analysis that another needs.
func (g *graph) upstream(name string) (Result, error) {
	if g.nodes[name] == nil {
		return Result{}, fmt.Errorf("the project has no analysis %q", name)
	}
	result := g.result(g.nodes[name])
	switch {
	case result.Waiting:
		return result, kind.ErrWaiting
	case result.Status() == report.Failed:
		return result, fmt.Errorf("this needs the analysis %q, which failed: %s", name, result.Worst().Text)
	}
	return result, nil
}

func (g *graph) result(n *node) Result {
	n.once.Do(func() {
		n.result = g.run(n)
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
