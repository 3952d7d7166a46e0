// Command areas prints the table of stated against true variances in docs/evidence/small-areas.md.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/dev/simulated/regions"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

// The history is revised up to month revised, and the parameters are estimated on it.
const areaCount, groupCount, months, revised = 6, 2, 156, 120

// measure is a result, and the true values of which it estimates the level or a change.
type measure struct {
	key   string
	truth func(regions.Area) []float64
	lag   int
}

func signal(a regions.Area) []float64   { return a.Signal }
func trend(a regions.Area) []float64    { return a.Trend }
func adjusted(a regions.Area) []float64 { return a.Adjusted }

var measures = []measure{
	{"benchmarked", signal, 0}, {"adjusted", adjusted, 0}, {"trend", trend, 0},
	{"change", signal, 1}, {"yearly_change", signal, 12},
	{"adjusted_change", adjusted, 1}, {"adjusted_yearly_change", adjusted, 12},
}

// stretches are the revised history, the year that follows it, and the rest.
var stretches = [...][2]int{{24, revised}, {revised, revised + 12}, {revised + 12, months}}

// tally sums squared errors and stated variances, for groups and areas in each stretch.
type tally [2][len(stretches)]struct{ squares, stated float64 }

func main() {
	samples := flag.Int("samples", 100, "the number of simulated surveys")
	known := flag.Bool("known", false, "give the areas their true parameters")
	flag.Parse()
	rng, tallies := rand.New(rand.NewPCG(18, 1)), make([]tally, len(measures))
	for range *samples {
		list := regions.Areas(rng, areaCount, groupCount, months)
		r, err := estimate(list, *known)
		if err != nil {
			log.Fatal(err)
		}
		for k, m := range measures {
			tallies[k].addAll(r, m, list)
		}
	}
	for k, m := range measures {
		fmt.Printf("| `%s` |", m.key)
		for _, stage := range tallies[k] {
			for _, cell := range stage {
				fmt.Printf(" %.2f |", cell.squares/cell.stated)
			}
		}
		fmt.Println()
	}
}

func groupOf(a regions.Area) string {
	group, _, _ := strings.Cut(a.Name, ":")
	return group
}

func estimate(list []regions.Area, known bool) (*report.Report, error) {
	p := &project.Project{}
	for _, a := range list {
		p.Series = append(p.Series, a.Direct, a.StdError)
	}
	last := p.Series[0].Start.Add(revised - 1)
	settings := []report.Setting{
		{Key: "estimates", Text: strings.Join(p.Names(), "\n")},
		{Key: "error_autocorrelations", Text: strings.Trim(fmt.Sprint(regions.AreaAutocorrelations), "[]")},
		{Key: "grouping", Text: "names"}, {Key: "adjusted_add_up", Text: "true"},
		{Key: "revised_until", Text: last.String()}, {Key: "fit_until", Text: last.String()},
	}
	if known {
		settings = append(settings, report.Setting{Key: "freeze", Text: "parameters"})
	}
	a, err := project.NewAnalysis("Areas", "small-area", settings...)
	if err != nil {
		return nil, err
	}
	p.Analyses = []project.Analysis{a}
	if known {
		held := append(trueParameters(list, last), project.Series{Name: "total", Series: p.Series[0].Series})
		p.Releases = []project.Release{{Name: "Truth", Analyses: []project.Released{{Analysis: a, Results: held}}}}
	}
	reports, err := analysis.Run(context.Background(), p)
	if err != nil {
		return nil, err
	}
	if reports[0].Status() == report.Failed {
		return nil, fmt.Errorf("the analysis failed: %s", reports[0].Worst().Text)
	}
	return reports[0], nil
}

// trueParameters has the form in which a release holds them. A group's variances are the sums of its areas'.
func trueParameters(list []regions.Area, last series.Period) (held []project.Series) {
	for _, name := range []survey.Name{survey.LevelSD, survey.SlopeSD, survey.SeasonalSD, survey.IrregularSD} {
		members := map[string][]float64{}
		for _, a := range list {
			members[a.Name] = []float64{a.Parameters[name]}
			members[groupOf(a)] = append(members[groupOf(a)], a.Parameters[name])
		}
		for owner, values := range members {
			value := series.Series{Start: last, Values: series.Values{floats.Norm(values, 2)}}
			held = append(held, project.Series{Name: owner + "/parameter_" + string(name), Series: value})
		}
	}
	return held
}

func (t *tally) addAll(r *report.Report, m measure, list []regions.Area) {
	for g := range groupCount {
		sum := slices.Clone(m.truth(list[g]))
		for s := g + groupCount; s < len(list); s += groupCount {
			floats.Add(sum, m.truth(list[s]))
		}
		t.add(0, r, groupOf(list[g]), m, sum)
	}
	for _, a := range list {
		t.add(1, r, a.Name, m, m.truth(a))
	}
}

func (t *tally) add(stage int, r *report.Report, name string, m measure, truth []float64) {
	value, _ := r.Result(name + "/" + m.key)
	std, _ := r.Result(name + "/" + m.key + "_std")
	for k, stretch := range stretches {
		for month := stretch[0]; month < stretch[1]; month++ {
			miss := value.Values[month] - truth[month]
			if m.lag > 0 {
				miss += truth[month-m.lag]
			}
			t[stage][k].squares += miss * miss
			t[stage][k].stated += std.Values[month] * std.Values[month]
		}
	}
}
