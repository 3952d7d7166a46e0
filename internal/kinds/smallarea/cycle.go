package smallarea

import (
	"cmp"
	"fmt"
	"strings"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
)

// freeze says what is taken from a release.
type freeze string

const (
	freezeNothing    freeze = "none"
	freezeParameters freeze = "parameters"
	freezeEverything freeze = "everything"
)

const cycleSection option.Section = "Annual cycle"

var (
	freezeOption = option.Choice(cycleSection.About("freeze", "Keep from the release",
		"With the figures kept too, each round adds its new periods and changes nothing else."),
		freezeNothing, []option.Item{
			option.Labelled(freezeNothing, "Nothing"),
			option.Labelled(freezeParameters, "Parameters"),
			option.Labelled(freezeEverything, "Parameters and figures"),
		})
	revisedOption = cycleSection.About("revised_until", "Revised until",
		"The figures up to this period are the smoothed history. "+
			"Moving it suspends what is kept, until the next release.")
	lockOption = cycleSection.About("lock_until", "Lock until",
		"Released figures up to this period stay exactly as they are, in a year-end revision too.")
	releaseOption = cycleSection.About("release", "Release", "The name of the release to keep or lock from.")
)

func (s *Spec) cycleOptions() []option.Option {
	_, usesRelease := s.SourceRelease()
	return []option.Option{
		freezeOption.Bind(&s.Freeze),
		option.Period(revisedOption, &s.RevisedUntil, "never"),
		option.Period(lockOption, &s.LockUntil, ""),
		option.Text(releaseOption, &s.Release, "the latest").When(usesRelease, "Nothing is kept or locked."),
	}
}

// SourceRelease implements kind.ReleaseUser.
func (s *Spec) SourceRelease() (name string, used bool) {
	return s.Release, freezeOption.Of(s.Freeze) != freezeNothing || !s.LockUntil.IsZero()
}

// cycle is where a run stands in the year.
type cycle struct {
	// frozen is what is kept in this round: nothing while a revision waits to be released.
	frozen freeze
	// revised and locked count the periods, from the first, that are smoothed and that are taken from the release.
	revised, locked int
	// keptUntil is the last period on which the kept parameters were estimated.
	keptUntil series.Period
}

// A release holds each parameter as a series of one figure, dated at the end of the estimation, so that it follows
// its area through a rename.
const parameterPrefix = "/parameter_"

func estimateAfresh() *report.Fix { return freezeOption.Fix("Keep nothing from the release", "") }

func (r *run) periodsUntil(p series.Period) int { return p.Last(r.freq()).Sub(r.span.From) + 1 }

func (r *run) placeInCycle() error {
	s := r.spec
	r.frozen = freezeOption.Of(s.Freeze)
	if !s.RevisedUntil.IsZero() {
		if !r.span.Contains(s.RevisedUntil.Last(r.freq())) {
			return revisedOption.Errorf("the results run from %s, so they cannot be revised up to %s",
				r.span, s.RevisedUntil)
		}
		r.revised = r.periodsUntil(s.RevisedUntil)
	}
	if _, used := s.SourceRelease(); !used {
		return nil
	}
	if err := r.checkSource(); err != nil {
		return err
	}
	then := r.Source.Spec.(*Spec).RevisedUntil
	if r.revised > 0 && (then.IsZero() || r.periodsUntil(then) != r.revised) {
		r.frozen = freezeNothing
		r.Report.Add(report.Message{
			Level: report.Note, View: cycleView,
			Text: fmt.Sprintf("The history is revised up to %s, with parameters that are estimated afresh. "+
				"Freeze a release to publish it.", s.RevisedUntil),
		})
	}
	return cmp.Or(r.chooseLocked(), r.findKeptUntil())
}

func (r *run) checkSource() error {
	switch {
	case r.Source == nil && r.spec.Release != "":
		return releaseOption.Errorf("there is no release %q that holds this analysis", r.spec.Release)
	case r.Source == nil:
		fix := estimateAfresh()
		fix.Settings = append(fix.Settings, lockOption.Setting(""))
		return releaseOption.Errorf("no release holds this analysis yet, so there is nothing to keep or lock; " +
			"freeze a release first").WithFix(fix)
	}
	if then := r.Source.Result(totalKey).Freq(); then != r.freq() {
		return releaseOption.Errorf("the release %q is %v, and the areas are %v", r.Source.Release, then, r.freq())
	}
	return nil
}

func (r *run) chooseLocked() error {
	released, until := r.Source.Result(totalKey).Span(), r.spec.LockUntil
	if !until.IsZero() && !released.Contains(until.Last(r.freq())) {
		return lockOption.Errorf("the release %q runs from %v, so it cannot lock the figures up to %v",
			r.Source.Release, released, until)
	}
	if r.frozen == freezeEverything {
		until = released.To
	}
	if until.IsZero() {
		return nil
	}
	r.locked = min(max(r.periodsUntil(until), 0), r.span.Len())
	for _, a := range r.all {
		if r.Source.Result(a.name+"/"+levelKey).Len() == 0 {
			return releaseOption.Errorf("the release %q lacks %q, so its figures cannot be kept",
				r.Source.Release, a.name)
		}
	}
	return nil
}

// parametersDate is the end of the estimation of a release's parameters, or zero if it holds none.
func (r *run) parametersDate(release *kind.Vintage) series.Period {
	for _, held := range release.Results {
		if strings.HasPrefix(held.Name, r.all[0].name+parameterPrefix) {
			return held.Start
		}
	}
	return series.Period{}
}

func (r *run) findKeptUntil() error {
	if r.frozen == freezeNothing {
		return nil
	}
	r.keptUntil = r.parametersDate(r.Source)
	if !r.keptUntil.IsZero() {
		return nil
	}
	return freezeOption.Errorf("the release %q holds no parameters for %q: keep nothing, and freeze a new release",
		r.Source.Release, r.all[0].name).WithFix(estimateAfresh())
}

// estimatedUntil is the last period that the parameters of a shared model rest on.
func (r *run) estimatedUntil(m survey.Model) series.Period {
	end := cmp.Or(r.keptUntil, r.fitEnd(m))
	end.Index = min(max(end.Index, r.span.From.Index), r.span.To.Index)
	return end
}

// keepParameters gives each area its released parameters.
func (r *run) keepParameters() error {
	if r.frozen == freezeNothing {
		return nil
	}
	for _, a := range r.all {
		held := 0
		for _, s := range r.Source.Results {
			if strings.HasPrefix(s.Name, a.name+parameterPrefix) {
				held++
			}
		}
		parameters := a.model.Parameters()
		for _, p := range parameters {
			a.kept = append(a.kept, r.Source.Result(a.name+parameterPrefix+string(p.Name)).Values...)
		}
		if held != len(parameters) || len(a.kept) != held {
			return freezeOption.Errorf("the release %q did not have this model for %q, so its parameters do not apply",
				r.Source.Release, a.name).WithFix(estimateAfresh())
		}
	}
	return nil
}

// holdParameters hands the parameters to the next release.
func (r *run) holdParameters() {
	for s, a := range r.all {
		end := cmp.Or(r.keptUntil, r.fitEnd(a.model))
		for k, p := range r.fits[s].Parameters {
			value := series.Series{Start: end, Values: series.Values{r.fits[s].Values[k]}}
			name := a.name + parameterPrefix + string(p.Name)
			r.Outcome.Held = append(r.Outcome.Held, kind.Input{Name: name, Series: value})
		}
	}
}

// lastYearEnd is the end of the last complete year.
func (r *run) lastYearEnd() series.Period {
	return series.NewPeriod(r.freq(), r.span.To.Add(1).Year(), 1).Add(-1)
}

// yearEndFix estimates the parameters again and revises the history. It is nil unless a further year is complete.
func (r *run) yearEndFix() *report.Fix {
	end := r.lastYearEnd()
	if r.periodsUntil(end) <= r.revised {
		return nil
	}
	fix := revisedOption.Fix(fmt.Sprintf("Revise the history up to %s", end), end.String())
	fix.Settings = append(fix.Settings, lockOption.Setting(""), releaseOption.Setting(""))
	if r.spec.needsSharedModel() {
		fix.Settings = append(fix.Settings, fitUntilOption.Setting(end.String()))
	}
	return fix
}

func (r *run) noteCycle() {
	if r.frozen != freezeNothing {
		r.Report.Notef("The parameters are those of the release %q, estimated up to %s, whatever is fixed here.",
			r.Source.Release, r.keptUntil)
	}
	if r.locked > 0 {
		r.Report.Notef("The figures up to %s are locked to the release %q.%s",
			r.span.From.Add(r.locked-1), r.Source.Release, r.sinceLocked())
	}
	if fix := r.yearEndFix(); fix != nil && r.frozen != freezeNothing && r.keptUntil.Sub(r.lastYearEnd()) <= 0 {
		r.Report.Add(report.Message{
			Level: report.Note, View: cycleView, Fix: fix,
			Text: fmt.Sprintf("The year %d is complete, and its history has not been revised.", r.lastYearEnd().Year()),
		})
	}
}
