package smallarea

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"sync/atomic"

	"benchdesk/core/bench/areas"
	"benchdesk/core/statespace"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/internal/parallel"
)

// areaOutcome is the costly part of a small-area analysis.
type areaOutcome struct {
	// Fits are keyed by all that they depend on, so that a change of weights, groups or tables can reuse them.
	Fits map[string]areaFit `json:"fits"`
	// Benchmarked is kept only if the filter itself is slow.
	Benchmarked []areas.Estimates `json:"benchmarked,omitempty"`
}

type areaFit struct {
	Values    []float64 `json:"values"`
	Converged bool      `json:"converged"`
}

// patience is the estimated time, in seconds of one core, above which the analysis waits for Run.
const patience = 1.5

// estimateAreas fits the models and runs the benchmarked filter.
func (r *run) estimateAreas(total []float64) error {
	for _, a := range r.all {
		a.fitKey = r.fitKey(a)
	}
	var earlier areaOutcome
	if kept := r.Kept; kept != nil && json.Unmarshal(kept.Result, &earlier) != nil {
		earlier = areaOutcome{}
	}
	fitting, filtering, err := r.seconds(earlier.Fits)
	if err != nil {
		return err
	}
	compute := func() (outcome areaOutcome, err error) {
		if outcome.Fits, err = r.fitAreas(earlier.Fits); err != nil || filtering < patience {
			return outcome, err
		}
		if err := r.assemble(outcome.Fits, total); err != nil {
			return outcome, err
		}
		r.Progress("benchmarking", 0.7)
		outcome.Benchmarked, err = r.hierarchy.Filter(r.Ctx)
		return outcome, err
	}
	var outcome areaOutcome
	if fitting > patience || filtering >= patience {
		outcome, err = kind.Long(r.Job, r.spec, compute)
	} else {
		outcome, err = compute()
	}
	if err != nil {
		return err
	}
	if err := r.assemble(outcome.Fits, total); err != nil {
		return err
	}
	if r.benchmarked = outcome.Benchmarked; len(r.benchmarked) != len(r.all) {
		r.Progress("benchmarking", 0.7)
		r.benchmarked, err = r.hierarchy.Filter(r.Ctx)
	}
	return err
}

// seconds is a rough cost of the fits that are not yet known, and of the filter.
func (r *run) seconds(known map[string]areaFit) (fitting, filtering float64, err error) {
	const (
		perFitState, perElement, perElementAndArea = 6e-6, 5e-9, 4e-11
		mostElements                               = 1e8
	)
	periods := float64(r.span.Len())
	for k := range r.groups {
		var states, lags float64
		parent := r.parentOf(k)
		for _, a := range parent.members {
			signal := 3.0 + float64(len(a.model.Outliers))
			if a.model.Seasonal {
				signal += float64(r.span.From.Freq - 1)
			}
			errors := float64(max(len(a.model.Error.Coefficients), 1))
			if _, done := known[a.fitKey]; a.own == nil && !done {
				fitting += perFitState * periods * (signal + errors)
			}
			states, lags = states+signal, lags+errors
		}
		elements := states * (states + lags)
		if elements > mostElements {
			return 0, 0, option.Errorf("grouping", "%d areas are too many to benchmark to %q in one stage: put them in groups", len(parent.members), parent.name)
		}
		filtering += periods * elements * (perElement + perElementAndArea*float64(len(parent.members)))
	}
	return fitting, filtering, nil
}

func (r *run) fitKey(a *area) string {
	m := a.model.Until(surveymodel.FitEnd(&r.spec.Survey, a.model))
	direct, stdError := m.Direct()
	m.Waves = []survey.Wave{{Estimate: direct, StdError: stdError}}
	sum := sha256.Sum256(fmt.Append(nil, m, r.spec.Fixed))
	return hex.EncodeToString(sum[:12])
}

// eachArea works on all cores, and returns the error of the first area that has one.
func (r *run) eachArea(do func(a *area) error) error {
	return parallel.For(r.Ctx, len(r.all), func(i int) error { return do(r.all[i]) })
}

func (r *run) fitAreas(known map[string]areaFit) (map[string]areaFit, error) {
	fits := make([]areaFit, len(r.all))
	var done atomic.Int64
	err := r.eachArea(func(a *area) error {
		defer func() { r.Progress("fitting "+a.name, 0.7*float64(done.Add(1))/float64(len(r.all))) }()
		var ok bool
		if fits[a.place], ok = known[a.fitKey]; ok || a.own != nil {
			return nil
		}
		fit, err := a.model.Fit(r.Ctx, survey.Search{Fixed: r.spec.Fixed}, surveymodel.FitEnd(&r.spec.Survey, a.model))
		if err != nil {
			return r.explain(a, err)
		}
		fits[a.place] = areaFit{fit.Values, fit.Converged}
		return nil
	})
	byKey := map[string]areaFit{}
	for _, a := range r.all {
		if a.own == nil {
			byKey[a.fitKey] = fits[a.place]
		}
	}
	return byKey, err
}

func (r *run) explain(a *area, err error) error {
	return fmt.Errorf("in %q, %w", a.name, besideEstimates(surveymodel.Explain(&r.spec.Survey, err)))
}

// assemble builds the hierarchy from the fitted parameters.
func (r *run) assemble(fits map[string]areaFit, total []float64) error {
	r.fits, r.models = make([]*survey.Fit, len(r.all)), make([]areas.Area, len(r.all))
	err := r.eachArea(func(a *area) error {
		fit := &survey.Fit{Model: a.model, Parameters: a.model.Parameters()}
		if a.own != nil {
			fit.Values, fit.Converged = a.own.Values, true // Its own analysis reports on the search.
		} else {
			found := fits[a.fitKey]
			fit.Values, fit.Converged = found.Values, found.Converged
		}
		if len(fit.Values) != len(fit.Parameters) {
			return fmt.Errorf("the kept parameters of %q do not suit its model: remove \"kept\" from the project file", a.name)
		}
		system, err := a.model.System()
		if err != nil {
			return r.explain(a, err)
		}
		part := func(p survey.Part) func(int) statespace.Row {
			return func(t int) statespace.Row { return system.Row(p, t) }
		}
		model := areas.Area{Name: a.name, Sample: a.sample, Signal: fit.Signal()}
		model.Components = append(model.Components, part(survey.TrendPart), part(survey.AdjustedPart))
		if a.model.Auxiliary.Len() > 0 {
			model.Auxiliary = a.model.Auxiliary.Over(r.span).Values
		}
		r.fits[a.place], r.models[a.place] = fit, model
		return nil
	})
	if err == nil {
		r.hierarchy, err = areas.NewHierarchy(r.models, r.groups, r.weighting, total)
	}
	return err
}

// The places of the components in an area's estimates.
const (
	trendComponent = iota
	adjustedComponent
)
