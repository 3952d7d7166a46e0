package slips

import "benchdesk/core/series"

// Advance is the last period of a series before and after a round of new data.
type Advance struct{ Before, After series.Period }

// Gained reports whether the series ends later than it did.
func (a Advance) Gained() bool { return a.After.Index > a.Before.Index }

// LeftBehind finds the series that gained no period although at least half of their peers went past them.
// Peers have the same frequency, and ended within a quarter or one period of it. The result gives, by the period
// in which such series end, the earliest that those peers reached.
func LeftBehind(advances []Advance) map[series.Period]series.Period {
	counts := map[Advance]int{}
	for _, a := range advances {
		counts[a]++
	}
	behind := map[series.Period]series.Period{}
	for still := range counts {
		end := still.Before
		if still.Gained() {
			continue
		}
		near := max(PeriodsInYear(end.Freq)/4, 1)
		peers, ahead := -1, 0 // It is no peer of its own.
		var reached series.Period
		for other, count := range counts {
			if distance := other.Before.Sub(end); other.Before.Freq != end.Freq || max(distance, -distance) > near {
				continue
			}
			peers += count
			if other.After.Index <= max(other.Before.Index, end.Index) {
				continue
			}
			ahead += count
			if reached.IsZero() || other.After.Index < reached.Index {
				reached = other.After
			}
		}
		if ahead > 0 && 2*ahead >= peers {
			behind[still.After] = reached
		}
	}
	return behind
}
