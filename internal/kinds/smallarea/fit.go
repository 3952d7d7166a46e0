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
		return kind.Long(r.Job, r.computation(), compute)
	}
	return compute()
}

// computation is the specification as far as it bears on the costly part, with any released parameters.
func (r *run) computation() *Spec {
	computed := *r.spec
	computed.Freeze, computed.Release = "", ""
	computed.RevisedUntil, computed.LockUntil = series.Period{}, series.Period{}
	if r.frozen != freezeNothing {
		released := [][]float64{{float64(r.keptUntil.Index)}}
		for _, a := range r.all {
			released = append(released, a.kept)
		}
		computed.Release = fmt.Sprint(released)
	}
	return &computed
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
	if !r.addsUp() {
		return r.hierarchy.Filter(r.Ctx)
	}
	parts, err := r.hierarchy.FilterParts(r.Ctx)
	if err != nil {
		return nil, err
	}
	estimates := make([]areas.Estimates, len(r.all))
	for s := range estimates {
		estimates[s].Estimate = parts[s][signalPart].Estimate
		estimates[s].Components = []areas.Estimate{parts[s][trendPart].Estimate, parts[s][adjustedPart].Estimate}
	}
	return estimates, nil
}

// seconds is a rough cost of the fits that are not yet known, and of the filter.
func (r *run) seconds(known map[string]keptFit) (fitting, filtering float64, err error) {
	const (
		perFitState, perElement, perElementAndArea = 6e-6, 5e-9, 4e-11
		mostElements                               = 1e8
		bivariateEffort                            = 5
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
			lags, effort := float64(max(len(a.model.Error.Coefficients), 1)), 1.0
			if a.auxiliary != "" {
				signal, effort = 2*signal, bivariateEffort
			}
			if _, done := known[a.fitKey]; a.needsFit() && !done {
				fitting += effort * perFitState * periods * (signal + lags)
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

func (r *run) fitEnd(m survey.Model) series.Period { return surveymodel.FitEnd(&r.spec.Survey, m) }

func (a *area) needsFit() bool { return a.own == nil && a.kept == nil }

func (r *run) fitKey(a *area) string {
	m := a.model.Until(r.fitEnd(a.model))
	direct, stdError := m.Direct()
	m.Waves = []survey.Wave{{Estimate: direct, StdError: stdError}}
	if m.Auxiliary.Len() > 0 {
		m.Auxiliary = m.Auxiliary.Over(m.Span)
	}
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
		if a.needsFit() {
			byKey[a.fitKey] = fits[a.place]
		}
	}
	return byKey, err
}

func (r *run) fitArea(a *area, known map[string]keptFit) (keptFit, error) {
	if kept, ok := known[a.fitKey]; ok || !a.needsFit() {
		return kept, nil
	}
	fit, err := r.search(a)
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

// search climbs the peaks of a bivariate model roughly, and then only the highest to its top.
func (r *run) search(a *area) (*survey.Fit, error) {
	const rough = 0.01
	search, end := survey.Search{Fixed: r.spec.Fixed}, r.fitEnd(a.model)
	if a.auxiliary != "" {
		highest, err := a.model.Fit(r.Ctx, survey.Search{Fixed: r.spec.Fixed, Tolerance: rough}, end)
		if err != nil {
			return nil, err
		}
		search.From = highest
	}
	return a.model.Fit(r.Ctx, search, end)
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
	if a.kept != nil {
		found = keptFit{Values: a.kept, Converged: true}
	}
	fit := &survey.Fit{Model: a.model, Parameters: a.model.Parameters()}
	fit.Values, fit.Converged = found.Values, found.Converged
	fit.Free, a.fixingLoss = r.freeParameters(a, fit.Parameters), found.FixingLoss
	if len(fit.Values) != len(fit.Parameters) {
		return fmt.Errorf("the kept parameters of %q do not suit its model: "+
			`remove "kept" from the project file`, a.name)
	}
	model, err := areaModel(a, fit)
	if err != nil {
		return r.explain(a, err)
	}
	r.fits[a.place], r.models[a.place] = fit, model
	return nil
}

// areaModel covers the span of the fit's model, which may end before the results do.
func areaModel(a *area, fit *survey.Fit) (areas.Area, error) {
	system, err := fit.Model.System()
	if err != nil {
		return areas.Area{}, err
	}
	part := func(p survey.Part) func(int) statespace.Row {
		return func(t int) statespace.Row { return system.Row(p, t) }
	}
	model := areas.Area{Name: a.name, Sample: a.sample, Signal: fit.Signal()}
	model.Components = append(model.Components, part(survey.TrendPart), part(survey.AdjustedPart))
	span := fit.Model.Span
	model.Direct, model.StdError = model.Direct[:span.Len()], model.StdError[:span.Len()]
	model.Size = model.Size[:min(len(model.Size), span.Len())]
	if fit.Model.Auxiliary.Len() > 0 {
		model.Auxiliary = fit.Model.Auxiliary.Over(span).Values
	}
	return model, nil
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
