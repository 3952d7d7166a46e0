package smallarea

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"sync/atomic"

	"benchdesk/core/bench/areas"
	"benchdesk/core/series"
	"benchdesk/core/statespace"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/internal/parallel"
	"benchdesk/internal/stats/surveyfit"
)

// outcome is the costly part of a small-area analysis.
type outcome struct {
	// Fits are keyed by all that they depend on, so that a change of weights, groups or tables can reuse them.
	Fits map[string]keptFit `json:"fits"`
	// Benchmarked is kept only if the filter itself is slow.
	Benchmarked []areas.Estimates `json:"benchmarked,omitempty"`
}

type keptFit struct {
	Values    []float64 `json:"values"`
	Converged bool      `json:"converged"`
	// FixingLoss is the log-likelihood that the fixed parameters cost.
	FixingLoss float64 `json:"fixing_loss,omitempty"`
}

// patience is the estimated time, in seconds of one core, above which the analysis waits for Run.
const patience = 1.5

// The shares of the work that are done after the fits, and after the filter.
const fitsDone, filterDone = 0.7, 0.85

// estimateAreas fits the models and runs the benchmarked filter.
func (r *run) estimateAreas() error {
	for _, a := range r.all {
		a.fitKey = r.fitKey(a)
	}
	result, err := r.costlyPart()
	if err != nil {
		return err
	}
	if len(result.Benchmarked) == len(r.all) {
		r.benchmarked = result.Benchmarked
		return r.assemble(result.Fits)
	}
	r.benchmarked, err = r.filter(result.Fits)
	return err
}

// costlyPart waits for Run only if there is much to do.
func (r *run) costlyPart() (outcome, error) {
	known := r.keptFits()
	fitting, filtering, err := r.seconds(known)
	if err != nil {
		return outcome{}, err
	}
	slowFilter := filtering >= patience
	compute := func() (result outcome, err error) {
		result.Fits, err = r.fitAreas(known)
		if err == nil && slowFilter {
			result.Benchmarked, err = r.filter(result.Fits)
		}
		return result, err
	}
	if fitting > patience || slowFilter {
		return kind.Long(r.Job, r.spec, compute)
	}
	return compute()
}

// keptFits are those of the project's kept run, whether or not that is current.
func (r *run) keptFits() map[string]keptFit {
	var earlier outcome
	if r.Kept == nil || json.Unmarshal(r.Kept.Result, &earlier) != nil {
		return nil
	}
	return earlier.Fits
}

func (r *run) filter(fits map[string]keptFit) ([]areas.Estimates, error) {
	if err := r.assemble(fits); err != nil {
		return nil, err
	}
	r.Progress("benchmarking", fitsDone)
	return r.hierarchy.Filter(r.Ctx)
}

// seconds is a rough cost of the fits that are not yet known, and of the filter.
func (r *run) seconds(known map[string]keptFit) (fitting, filtering float64, err error) {
	const (
		perFitState, perElement, perElementAndArea = 6e-6, 5e-9, 4e-11
		mostElements                               = 1e8
	)
	periods := float64(r.span.Len())
	for k := range r.groups {
		var signalStates, errorStates float64
		parent := r.parentOf(k)
		for _, a := range parent.members {
			signal := 3.0 + float64(len(a.model.Outliers))
			if a.model.Seasonal {
				signal += float64(r.freq() - 1)
			}
			lags := float64(max(len(a.model.Error.Coefficients), 1))
			if _, done := known[a.fitKey]; a.own == nil && !done {
				fitting += perFitState * periods * (signal + lags)
			}
			signalStates += signal
			errorStates += lags
		}
		elements := signalStates * (signalStates + errorStates)
		if elements > mostElements {
			return 0, 0, groupingOption.Errorf("%d areas are too many to benchmark to %q in one stage: "+
				"put them in groups", len(parent.members), parent.name)
		}
		filtering += periods * elements * (perElement + perElementAndArea*float64(len(parent.members)))
	}
	return fitting, filtering, nil
}

func (r *run) fitEnd(a *area) series.Period { return surveymodel.FitEnd(&r.spec.Survey, a.model) }

func (r *run) fitKey(a *area) string {
	m := a.model.Until(r.fitEnd(a))
	direct, stdError := m.Direct()
	m.Waves = []survey.Wave{{Estimate: direct, StdError: stdError}}
	sum := sha256.Sum256(fmt.Append(nil, m, r.spec.Fixed))
	return hex.EncodeToString(sum[:12])
}

// eachArea works on all cores, and returns the error of the first area that has one.
func (r *run) eachArea(do func(a *area) error) error {
	return parallel.For(r.Ctx, len(r.all), func(i int) error { return do(r.all[i]) })
}

// fitAreas estimates the shared model for each area that has neither a model of its own nor a known fit.
func (r *run) fitAreas(known map[string]keptFit) (map[string]keptFit, error) {
	fits := make([]keptFit, len(r.all))
	var done atomic.Int64
	err := r.eachArea(func(a *area) (err error) {
		fits[a.place], err = r.fitArea(a, known)
		r.Progress("fitting "+a.name, fitsDone*float64(done.Add(1))/float64(len(r.all)))
		return err
	})
	byKey := map[string]keptFit{}
	for _, a := range r.all {
		if a.own == nil {
			byKey[a.fitKey] = fits[a.place]
		}
	}
	return byKey, err
}

func (r *run) fitArea(a *area, known map[string]keptFit) (keptFit, error) {
	if kept, ok := known[a.fitKey]; ok || a.own != nil {
		return kept, nil
	}
	fit, err := a.model.Fit(r.Ctx, survey.Search{Fixed: r.spec.Fixed}, r.fitEnd(a))
	if err != nil {
		return keptFit{}, r.explain(a, err)
	}
	found := keptFit{Values: fit.Values, Converged: fit.Converged}
	if len(fit.Free) < len(fit.Values) {
		free, err := surveyfit.Freed(r.Ctx, fit)
		if err != nil {
			return keptFit{}, r.explain(a, err)
		}
		found.FixingLoss = free.LogLikelihood - fit.LogLikelihood
	}
	return found, nil
}

func (r *run) explain(a *area, err error) error {
	return fmt.Errorf("in %q, %w", a.name, besideEstimates(surveymodel.Explain(&r.spec.Survey, err)))
}

// assemble builds the hierarchy from the fitted parameters.
func (r *run) assemble(fits map[string]keptFit) error {
	r.fits = make([]*survey.Fit, len(r.all))
	r.models = make([]areas.Area, len(r.all))
	err := r.eachArea(func(a *area) error { return r.assembleArea(a, fits[a.fitKey]) })
	if err != nil {
		return err
	}
	r.hierarchy, err = areas.NewHierarchy(r.models, r.groups, r.weighting, r.published)
	return err
}

func (r *run) assembleArea(a *area, found keptFit) error {
	if a.own != nil {
		found = keptFit{Values: a.own.Values, Converged: true} // Its own analysis reports on the search.
	}
	fit := &survey.Fit{Model: a.model, Parameters: a.model.Parameters()}
	fit.Values, fit.Converged = found.Values, found.Converged
	fit.Free, a.fixingLoss = r.freeParameters(a, fit.Parameters), found.FixingLoss
	if len(fit.Values) != len(fit.Parameters) {
		return fmt.Errorf("the kept parameters of %q do not suit its model: "+
			`remove "kept" from the project file`, a.name)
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
}

func (r *run) freeParameters(a *area, parameters []survey.Parameter) []int {
	if a.own != nil {
		return a.own.Free
	}
	var free []int
	for k, p := range parameters {
		if _, fixed := r.spec.Fixed[p.Name]; !fixed {
			free = append(free, k)
		}
	}
	return free
}

// The places of the components in an area's estimates.
const (
	trendComponent = iota
	adjustedComponent
)
