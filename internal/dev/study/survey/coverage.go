package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"benchdesk/core/series"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/internal/parallel"
	"benchdesk/project"
	"benchdesk/project/report"
)

// design is a kind of simulated survey. It is analysed with the default settings.
type design struct {
	name        string
	freq        series.Frequency
	years, sets int
	sizes       sizes
	// waveLag is 0 for a whole sample.
	waveLag   int
	auxiliary bool
}

var designs = []design{
	{name: "Quarterly, 10 years", freq: series.Quarterly, years: 10, sets: 300, sizes: quarterlySizes},
	{
		name: "The same, level and irregular SDs zero", freq: series.Quarterly, years: 10, sets: 60,
		sizes: sizes{slope: quarterlySizes.slope, seasonal: quarterlySizes.seasonal},
	},
	{name: "The same, five waves", freq: series.Quarterly, years: 10, sets: 120, sizes: quarterlySizes, waveLag: 1},
	{
		name: "The same, auxiliary series", freq: series.Quarterly, years: 10, sets: 120, sizes: quarterlySizes,
		auxiliary: true,
	},
	{name: "Monthly, 5 years", freq: series.Monthly, years: 5, sets: 60, sizes: monthlySizes},
	{name: "Monthly, 10 years", freq: series.Monthly, years: 10, sets: 50, sizes: monthlySizes},
	{name: "Monthly, 8 years, five waves", freq: series.Monthly, years: 8, sets: 30, sizes: monthlySizes, waveLag: 3},
	{
		name: "Monthly, 8 years, auxiliary series", freq: series.Monthly, years: 8, sets: 30, sizes: monthlySizes,
		auxiliary: true,
	},
}

func (d design) simulate(s simulator) (*surveymodel.Spec, []project.Series, truth) {
	const waves = 5
	levelNoise, slopeNoise := s.noise(1), s.noise(1)
	known := s.signal(d.sizes, levelNoise, slopeNoise)
	spec := &surveymodel.Spec{}
	estimates, size := []series.Series{s.surveyed(known.signal)}, float64(stdError)
	if d.waveLag > 0 {
		spec.WaveLag = &d.waveLag
		estimates, size = s.waves(known.signal, waves, d.waveLag)
	} else {
		spec.ErrorAutocorrelations = autocorrelations[d.freq]
	}
	data := []project.Series{{Name: "se", Series: series.Constant(s.span, size)}}
	for j, estimate := range estimates {
		name := fmt.Sprint("y", j)
		data = append(data, project.Series{Name: name, Series: estimate})
		spec.Waves = append(spec.Waves, surveymodel.Wave{Estimate: name, StdError: "se"})
	}
	if d.auxiliary {
		related := s.signal(d.sizes,
			s.correlated(levelNoise, levelCorrelation), s.correlated(slopeNoise, slopeCorrelation))
		spec.Auxiliary = "x"
		data = append(data, project.Series{Name: "x", Series: related.signal})
	}
	return spec, data, known
}

var (
	resultKeys   = []string{"smoothed", "adjusted", "trend", "change", "adjusted_change", "trend_change"}
	resultTitles = []string{"Signal", "Adjusted", "Trend", "Change", "Adjusted change", "Trend change"}
)

// inOrder lists the true series in the order of resultKeys.
func (t truth) inOrder() []series.Series {
	all := []series.Series{t.signal, t.adjusted, t.trend}
	for _, s := range all {
		all = append(all, arith.Minus(s, series.Series{Start: s.Start.Add(1), Values: s.Values}))
	}
	return all
}

// score is the per cent of periods in which a band covers the truth, and in which 1.96 standard deviations do.
type score struct{ band, std float64 }

// scoreOf leaves out the first two years.
func scoreOf(ctx context.Context, r *report.Report, key string, truth series.Series) (score, error) {
	found := map[string]series.Series{}
	for _, suffix := range []string{"", "_std", "_lower", "_upper"} {
		result, err := r.Find(ctx, key+suffix)
		if err != nil {
			return score{}, err
		}
		found[suffix] = result.Series
	}
	scored := series.Span{From: found[""].Start.Add(2 * int(truth.Freq())), To: truth.End()}
	point := 100 / float64(scored.Len())
	var s score
	for t, x := range truth.Over(scored).Values {
		p := scored.From.Add(t)
		if found["_lower"].At(p) <= x && x <= found["_upper"].At(p) {
			s.band += point
		}
		if math.Abs(x-found[""].At(p)) <= arith.Z95*found["_std"].At(p) {
			s.std += point
		}
	}
	return s, nil
}

// trial is what one simulated survey shows.
type trial struct {
	scores []score
	// questioned is set if its standard errors, which are right, were questioned.
	questioned bool
}

func (d design) try(ctx context.Context, s simulator) (trial, error) {
	spec, data, known := d.simulate(s)
	r, err := analyse(ctx, spec, data)
	if err != nil {
		return trial{}, err
	}
	result := trial{questioned: warns(r, "to fit the scatter")}
	for k, truth := range known.inOrder() {
		s, err := scoreOf(ctx, r, resultKeys[k], truth)
		if err != nil {
			return trial{}, err
		}
		result.scores = append(result.scores, s)
	}
	return result, nil
}

func printCoverage(ctx context.Context, sets func(usual int) int) error {
	printHeading(slices.Concat([]string{"Design", "Surveys"}, resultTitles, []string{"Questioned"})...)
	for stream, d := range designs {
		trials := make([]trial, sets(d.sets))
		err := parallel.For(ctx, len(trials), func(set int) (err error) {
			trials[set], err = d.try(ctx, newSimulator(d.freq, d.years, stream, set))
			return err
		})
		if err != nil {
			return fmt.Errorf("%s: %w", d.name, err)
		}
		cells := []string{d.name, strconv.Itoa(len(trials))}
		for k := range resultKeys {
			cells = append(cells, coverageCell(trials, k))
		}
		questioned := slices.DeleteFunc(trials, func(t trial) bool { return !t.questioned })
		printRow(append(cells, strconv.Itoa(len(questioned)))...)
	}
	return nil
}

// coverageCell gives the bands' coverage, its Monte Carlo error across surveys, and the standard deviations' coverage.
func coverageCell(trials []trial, k int) string {
	var bands, stds []float64
	for _, t := range trials {
		bands = append(bands, t.scores[k].band)
		stds = append(stds, t.scores[k].std)
	}
	mean, spread := stat.MeanStdDev(bands, nil)
	return fmt.Sprintf("%.1f ± %.1f (%.0f)", mean, stat.StdErr(spread, float64(len(bands))), stat.Mean(stds, nil))
}
