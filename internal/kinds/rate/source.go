package rate

import (
	"context"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kinds/smallarea"
	"benchdesk/internal/stats/labour"
)

// version is one way of estimating a count, such as seasonally adjusted.
type version struct {
	// prefix begins the keys of the results, and label ends their labels.
	prefix, label string
	// keys are those of the source's level, its change on the period before, and its change on the year.
	// Whichever the source lacks is left out of the results.
	keys [3]string
}

// The places in version.keys.
const (
	level = iota
	periodChange
	yearlyChange
)

const (
	adjustedPrefix = "adjusted_"
	adjustedLabel  = ", seasonally adjusted"
	benchmarkedKey = "benchmarked"
)

// The unadjusted version comes first, and the adjusted second.
var (
	surveyVersions = []version{
		{"", "", [3]string{"smoothed", "change"}},
		{adjustedPrefix, adjustedLabel, [3]string{"adjusted", "adjusted_change"}},
		{"filtered_", ", filtered", [3]string{"filtered"}},
		{"filtered_adjusted_", ", filtered and adjusted", [3]string{"filtered_adjusted"}},
	}
	areaVersions = []version{
		{"", "", [3]string{benchmarkedKey, "change", "yearly_change"}},
		{adjustedPrefix, adjustedLabel, [3]string{"adjusted", "adjusted_change", "adjusted_yearly_change"}},
		{"history_", ", history", [3]string{"history"}},
		{"history_adjusted_", ", adjusted history", [3]string{"history_adjusted"}},
	}
)

// source is the analysis of one of the two counts.
type source struct {
	kind.Upstream
	results map[string]series.Series
	// areas is empty for a survey model.
	areas []string
}

func newSource(ctx context.Context, u kind.Upstream) (source, error) {
	s := source{Upstream: u, results: map[string]series.Series{}}
	results := slices.Clip(u.Report.Series)
	if s.hasAreas() { // Their changes are deferred.
		for _, deferred := range u.Report.Deferred {
			more, err := deferred.Series(ctx)
			if err != nil {
				return s, err
			}
			results = append(results, more...)
		}
	}
	for _, result := range results {
		s.results[result.Key] = result.Series
		if area, ok := strings.CutSuffix(result.Key, "/"+benchmarkedKey); ok {
			s.areas = append(s.areas, area)
		}
	}
	return s, nil
}

func (s source) hasAreas() bool { return s.Report.Kind == smallarea.Kind.Key }

// keyOf names a result of an area, or of the whole if area is "".
func (s source) keyOf(area, key string) string {
	switch {
	case !s.hasAreas():
		return key
	case area != "":
		return area + "/" + key
	case key == benchmarkedKey:
		return "total"
	}
	return "total_" + key
}

func (s source) has(area, key string) bool {
	return key != "" && s.results[s.keyOf(area, key)+"_std"].Len() > 0
}

// count gives a level, with the standard deviations of the level and of one of its changes.
func (s source) count(area string, v version, step int) labour.Count {
	key := s.keyOf(area, v.keys[level])
	return labour.Count{
		Estimate:  labour.Estimate{Value: s.results[key], Std: s.results[key+"_std"]},
		ChangeStd: s.results[s.keyOf(area, v.keys[step])+"_std"],
	}
}

// widened replaces a survey model's standard deviations by the errors behind its 95% intervals,
// which allow for the estimated parameters.
func (s source) widened(ctx context.Context, c labour.Count, v version, step int) (_ labour.Count, err error) {
	c.Std, err = s.bandError(ctx, v.keys[level], c.Std)
	if err != nil {
		return c, err
	}
	c.ChangeStd, err = s.bandError(ctx, v.keys[step], c.ChangeStd)
	return c, err
}

// bandError keeps std where the band is blank.
func (s source) bandError(ctx context.Context, key string, std series.Series) (series.Series, error) {
	upper, err := s.Report.Find(ctx, key+"_upper")
	return std.Combine(arith.Minus(upper.Series, s.results[key]), func(std, halfWidth float64) float64 {
		if !arith.IsKnown(halfWidth) {
			return std
		}
		return halfWidth / arith.Z95
	}), err
}
