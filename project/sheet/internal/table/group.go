package table

import (
	"cmp"
	"slices"

	"benchdesk/core/series"
	"benchdesk/project/sheet/internal/period"
)

// group is the rows that have one key and one frequency.
type group struct {
	key  string
	freq series.Frequency
	// observations are in order of period, and then of row.
	observations []observation
	// coarse says that the same key also has a higher frequency.
	coarse bool
}

type observation struct{ row, label, index int32 }

func (g *group) period(o observation) series.Period {
	return series.Period{Freq: g.freq, Index: int(o.index)}
}

func (g *group) ends() (first, last observation) {
	return g.observations[0], g.observations[len(g.observations)-1]
}

func (t *table) group(p *parts, resolved period.Resolved) []*group {
	ids, keys := t.keysOf(p.keys)
	t.noteLikeKeys(keys)
	byKey := make([][]*group, len(keys))
	for i, row := range t.rows {
		at, id := resolved.Periods[row.label], ids[i]
		n := slices.IndexFunc(byKey[id], func(g *group) bool { return g.freq == at.Freq })
		if n < 0 {
			n = len(byKey[id])
			byKey[id] = append(byKey[id], &group{key: keys[id], freq: at.Freq})
		}
		g := byKey[id][n]
		g.observations = append(g.observations, observation{row.row, row.label, int32(at.Index)})
	}
	var groups []*group
	for _, same := range byKey {
		slices.SortFunc(same, func(a, b *group) int { return int(b.freq - a.freq) })
		for i, g := range same {
			slices.SortFunc(g.observations, func(a, b observation) int {
				return int(cmp.Or(a.index-b.index, a.row-b.row))
			})
			g.coarse = i > 0
			g.coarsen(t.ownFrequency(g, p, resolved.Dated, len(keys) > 1))
		}
		groups = append(groups, same...)
	}
	return groups
}

// ownFrequency is that of a series in a file whose other series have dates closer together, or 0.
func (t *table) ownFrequency(g *group, p *parts, dated, several bool) series.Frequency {
	if p.frequency != nil && !t.Former && t.Freq == 0 {
		if f := sdmxFrequencies[t.keyText(g.observations[0].row, p.frequency)]; f != 0 {
			return f
		}
	}
	byMonths := g.freq == series.Monthly && !p.official && !t.Former && t.Freq == 0
	if !several || !dated && !byMonths {
		return 0
	}
	periods := make([]series.Period, len(g.observations))
	for i, o := range g.observations {
		periods[i] = g.period(o)
	}
	if f := period.Coarser(periods); f != 0 || t.Former || g.freq != series.Monthly {
		return f
	}
	return spacedApart(periods)
}

// spacedApart is the frequency of a long run of months that lie whole quarters or years apart, despite gaps, or 0.
func spacedApart(months []series.Period) series.Frequency {
	const fewest = 6
	for _, f := range []series.Frequency{series.Annual, series.HalfYearly, series.Quarterly} {
		fits := func(p series.Period) bool { return p.Sub(months[0])%(12/int(f)) == 0 }
		if len(months) >= fewest && !slices.ContainsFunc(months, func(p series.Period) bool { return !fits(p) }) {
			return f
		}
	}
	return 0
}

// coarsen puts the observations in periods of a lower frequency. Any other leaves them as they are.
func (g *group) coarsen(f series.Frequency) {
	if f == 0 || f >= g.freq {
		return
	}
	for i, o := range g.observations {
		g.observations[i].index = int32(g.period(o).First(f).Index)
	}
	g.freq = f
}
