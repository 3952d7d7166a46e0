package project

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/formula"
)

// errNeedsRun says that a formula rests on the result of an analysis or on a model, which only a run can give.
var errNeedsRun = errors.New("the formula needs a run")

type progress uint8

const (
	unseen progress = iota
	underWay
	upToDate
)

// deriver gives each derived series the values that follow from the project's own data, after those of its inputs.
// It leaves a series empty if its formula needs a run or is faulty: a run then gives the values or the cause.
type deriver struct {
	resolver
	state  []progress
	faults []error
	// path is the series under way, each an input of the one before.
	path []int
}

func (p *Project) newDeriver(names index) *deriver {
	return &deriver{
		resolver: resolver{p, names, p.analysisIndex()},
		state:    make([]progress, len(p.Series)),
		faults:   make([]error, len(p.Series)),
	}
}

// update returns the reason that series i has no values, if it is derived and has none.
func (d *deriver) update(i int) error {
	s := &d.project.Series[i]
	switch {
	case s.Formula == nil || d.state[i] == upToDate:
		return d.faults[i]
	case d.state[i] == underWay:
		return d.circle(i)
	}
	d.state[i] = underWay
	d.path = append(d.path, i)
	values, err := d.evaluate(s.Formula)
	d.path = d.path[:len(d.path)-1]
	d.state[i], d.faults[i] = upToDate, err
	if !identical(values, s.Series) { // Unchanged values stay shared with the undo history.
		s.Series = values
	}
	return err
}

func (d *deriver) evaluate(f *Formula) (series.Series, error) {
	parsed, err := formula.Parse(f.Text())
	if err != nil {
		return series.Series{}, err
	}
	needsRun := parsed.Estimates()
	for _, name := range f.names() {
		if err := d.prepare(name); errors.Is(err, errNeedsRun) {
			needsRun = true
		} else if err != nil {
			return series.Series{}, err
		}
	}
	if needsRun {
		return series.Series{}, errNeedsRun
	}
	result, err := parsed.Evaluate(context.Background(), func(name string) (formula.Value, error) {
		return formula.Value{Series: d.project.Series[d.series[name]].Series}, nil
	})
	if err == nil {
		err = checkValues(result.Series)
	}
	if err != nil {
		return series.Series{}, err
	}
	return result.Series, nil
}

// prepare brings an input up to date.
func (d *deriver) prepare(name string) error {
	if i, ok := d.series[name]; ok {
		return d.update(i)
	}
	if analysis, _ := d.result(name); analysis != "" {
		return errNeedsRun
	}
	return fmt.Errorf("its formula needs %q, but the project has no such series", name)
}

func (d *deriver) circle(i int) error {
	var names []string
	for _, j := range d.path[slices.Index(d.path, i):] {
		names = append(names, fmt.Sprintf("%q", d.project.Series[j].Name))
	}
	return fmt.Errorf("the formulas go round in a circle: %.500s", strings.Join(append(names, names[0]), " needs "))
}

// identical compares bits, and takes all missing values as one.
func identical(a, b series.Series) bool {
	return a.Start == b.Start && slices.EqualFunc(a.Values, b.Values, func(x, y float64) bool {
		return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
	})
}
