package project

import (
	"benchdesk/core/series"
	"benchdesk/internal/stats/slips"
	"benchdesk/internal/words"
)

// rememberStale notes in each source whether a refresh failed or left it behind. The project is the refreshed
// clone of old, which nobody else sees yet.
func (p *Project) rememberStale(old *Project, changes []Change) {
	const longestFailure = 300
	failures := map[string]string{}
	for _, c := range changes {
		if c.Err != nil {
			failures[c.Name] = words.Shorten(c.Err.Error(), longestFailure)
		}
	}
	advanceOf := func(i int) slips.Advance {
		return slips.Advance{Before: old.Series[i].Trim().End(), After: p.Series[i].Trim().End()}
	}
	var advances []slips.Advance
	for i, s := range p.Series {
		if s.Source != nil && failures[s.Name] == "" {
			advances = append(advances, advanceOf(i))
		}
	}
	behind := slips.LeftBehind(advances)
	for i, s := range p.Series {
		if s.Source == nil {
			continue
		}
		source, advance := *s.Source, advanceOf(i)
		source.Failure = failures[s.Name]
		if advance.Gained() {
			source.Behind = series.Period{}
		} else if reached, ok := behind[advance.After]; ok {
			source.Behind = reached
		}
		if source != *s.Source {
			p.Series[i].Source = &source
		}
	}
}
