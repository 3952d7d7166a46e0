// Package regions simulates the surveys of small areas, as series of a project.
package regions

import (
	"fmt"
	"math"
	"math/rand/v2"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/project"
)

// AreaAutocorrelations are those of the areas' survey errors, like a 4-8-4 rotation's.
var AreaAutocorrelations = []float64{
	0.48, 0.3331, 0.2067, 0.0984, 0.0886, 0.0797, 0.0717, 0.0646, 0.0876, 0.1066, 0.122, 0.1343, 0.1016, 0.0732, 0.0488,
}

// Area is a simulated monthly area.
type Area struct {
	Name string
	// Direct, StdError and Claims are named as its companions.
	Direct, StdError, Claims project.Series
	Signal, Trend, Adjusted  []float64
	// Parameters are the true ones of its signal.
	Parameters map[survey.Name]float64
}

// Areas simulates independent areas from January 2001, named "Group g: Area a" and dealt to the groups in turn.
// Sizes vary by a factor of 5, and the ratio of the signal's variances to the survey's by a factor of 2.
func Areas(rng *rand.Rand, count, groups, months int) []Area {
	list := make([]Area, count)
	for s := range list {
		size, movement := 100+400*rng.Float64(), math.Sqrt(1+rng.Float64())
		list[s] = area(rng, fmt.Sprintf("Group %d: Area %d", s%groups+1, s+1), months, size, movement)
	}
	return list
}

func area(rng *rand.Rand, name string, months int, size, movement float64) Area {
	const correlation = 0.7
	first := series.NewPeriod(series.Monthly, 2001, 1)
	span, stdError := series.Span{From: first, To: first.Add(months - 1)}, math.Sqrt(size)
	a := Area{
		Name:     name,
		Direct:   project.Series{Name: name, Series: series.Missing(span)},
		StdError: project.Series{Name: name + " SE", Series: series.Constant(span, stdError)},
		Claims:   project.Series{Name: name + " claims", Series: series.Missing(span)},
	}
	unit, level, claims, slope := movement*stdError, 4*size, 2*size, 0.0
	sd := map[survey.Name]float64{
		survey.LevelSD: 0.3 * unit, survey.SlopeSD: 0.005 * unit, survey.IrregularSD: 0.1 * unit,
	}
	a.Parameters = sd
	for t, scaled := range SurveyErrors(rng, AreaAutocorrelations, months) {
		shared := rng.NormFloat64()
		slope += sd[survey.SlopeSD] * rng.NormFloat64()
		level += slope + sd[survey.LevelSD]*shared
		claims += 0.2 * unit * (correlation*shared + math.Sqrt(1-correlation*correlation)*rng.NormFloat64())
		adjusted, seasonal := level+sd[survey.IrregularSD]*rng.NormFloat64(), 0.2*size*math.Cos(math.Pi*float64(t)/6)
		a.Trend, a.Adjusted = append(a.Trend, level), append(a.Adjusted, adjusted)
		a.Signal = append(a.Signal, adjusted+seasonal)
		a.Direct.Values[t] = adjusted + seasonal + stdError*scaled
		a.Claims.Values[t] = claims + seasonal + 0.1*unit*rng.NormFloat64()
	}
	return a
}

// SurveyErrors draws errors of unit variance. The autocorrelations must be possible ones.
func SurveyErrors(rng *rand.Rand, autocorrelations []float64, periods int) []float64 {
	const warmUp = 120
	ar, err := survey.YuleWalker(autocorrelations)
	if err != nil {
		panic(err)
	}
	scaled := make([]float64, warmUp+periods)
	for t := len(ar.Coefficients); t < len(scaled); t++ {
		scaled[t] = math.Sqrt(ar.NoiseVariance()) * rng.NormFloat64()
		for k, phi := range ar.Coefficients {
			scaled[t] += phi * scaled[t-1-k]
		}
	}
	return scaled[warmUp:]
}
