package rate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"benchdesk/internal/kind/arith"
	"benchdesk/internal/words"
)

// sumUp gives the latest rate, whether its change is more than noise, and what is assumed.
func (r *run) sumUp() error {
	change, err := r.latestChange()
	if err != nil {
		return err
	}
	r.Report.Verdict = r.latestRate() + change + r.latestMovers() + r.assumption()
	return nil
}

func (r *run) latest(f figure) (value, std float64) {
	e := r.estimate(f)
	return e.Value.At(r.span.To), e.Std.At(r.span.To)
}

func (r *run) latestRate() string {
	rate, std := r.latest(r.whole(unemploymentRate))
	if !arith.IsKnown(rate) {
		return fmt.Sprintf("There is no rate for %s, because the labour force is not positive.", r.span.To)
	}
	return fmt.Sprintf("The rate for %s is %s%% of a labour force of %s, with a standard deviation of %s points.",
		r.span.To, words.ToPrecision(rate, std), words.ToPrecision(r.latest(r.whole(labourForce))),
		words.ToPrecision(std, std))
}

// headlineChange is the change in a place's rate on the period before, adjusted if possible.
func (r *run) headlineChange(p place) figure {
	return r.adjusted(r.whole(unemploymentRate).in(p).over(periodChange))
}

func (r *run) latestChange() (string, error) {
	f := r.headlineChange(place{})
	size, std := r.latest(f)
	if !arith.IsKnown(size + std) {
		return "", nil
	}
	subject, reading := "The change", "could be noise"
	if f.version.prefix == adjustedPrefix {
		subject = "The seasonally adjusted change"
	}
	if math.Abs(size) > arith.Z95*std { // Otherwise the band, which costs more, is not needed.
		b, err := r.band(r.Ctx, f)
		if err != nil {
			return "", err
		}
		if b.Lower.At(r.span.To) > 0 || b.Upper.At(r.span.To) < 0 {
			reading = "is more than noise"
		}
	}
	return fmt.Sprintf(" %s of %s points on the %s before %s.",
		subject, words.ToPrecision(size, std), r.span.To.Freq.Noun(), reading), nil
}

// mover is an area with the latest change in its rate, in standard deviations. That is 0 if it is not known.
type mover struct {
	place
	score float64
}

func (m mover) isSignificant() bool { return m.score > arith.Z95 }

// movers lists the areas, the clearest change first.
func (r *run) movers() []mover {
	movers := make([]mover, len(r.areas))
	for i, p := range r.areas {
		movers[i].place = p
		if score := math.Abs(arith.Quotient(r.latest(r.headlineChange(p)))); arith.IsKnown(score) {
			movers[i].score = score
		}
	}
	slices.SortStableFunc(movers, func(a, b mover) int { return cmp.Compare(b.score, a.score) })
	return movers
}

func (r *run) latestMovers() string {
	if r.areas == nil || !r.has(r.headlineChange(r.areas[0])) {
		return ""
	}
	movers := slices.DeleteFunc(r.movers(), func(m mover) bool { return !m.isSignificant() })
	if len(movers) == 0 {
		return " No area's rate changed by more than noise."
	}
	return fmt.Sprintf(" The rate changed by more than noise in %d of %d areas, most clearly in %s.",
		len(movers), len(r.areas), movers[0].label)
}

func (r *run) assumption() string {
	if r.correlation == 0 {
		return " The errors of the two counts are assumed to be uncorrelated."
	}
	return fmt.Sprintf(" The errors of the two counts are assumed to have a correlation of %s.",
		words.Number(r.correlation))
}
