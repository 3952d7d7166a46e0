package correlation

import "slices"

type knotCandidate struct {
	label string
	knots []int
}

// periodsPerKnot is the fewest with which a spline is fitted.
const periodsPerKnot = 4

func (r *run) knotCandidates() ([]knotCandidate, error) {
	s := r.spec
	if !s.fitsSpline() {
		return nil, nil
	}
	choice := knotsOption.Of(s.Knots)
	var candidates []knotCandidate
	if choice == BestKnots || choice == QuartileKnots {
		candidates = append(candidates, knotCandidate{"Spline, quartiles", r.model.EvenKnots(4)})
	}
	if choice == SeptileKnots || choice == BestKnots && r.overlap.Len() >= 8*periodsPerKnot {
		candidates = append(candidates, knotCandidate{"Spline, septiles", r.model.EvenKnots(7)})
	}
	if choice == DatedKnots || choice == BestKnots && len(s.KnotDates) > 0 {
		knots := r.model.EvenKnots(1)
		for _, date := range s.KnotDates {
			p := date.First(r.span.From.Freq)
			if !r.overlap.Contains(p) {
				const text = "the knot %s lies outside the periods that both series reach, %s"
				return nil, knotDatesOption.Errorf(text, date, r.overlap)
			}
			knots = append(knots, p.Sub(r.span.From))
		}
		slices.Sort(knots)
		candidates = append(candidates, knotCandidate{"Spline, your dates", slices.Compact(knots)})
	}
	for _, c := range candidates {
		if need := periodsPerKnot * max(len(c.knots), 2); r.overlap.Len() < need {
			const text = "a spline with %d knots needs %d periods, and the two series share %d"
			fix := estimatorsOption.Fix("Estimate a constant correlation", string(ConstantEstimator))
			return nil, knotsOption.Errorf(text, len(c.knots), need, r.overlap.Len()).WithFix(fix)
		}
	}
	return candidates, nil
}
