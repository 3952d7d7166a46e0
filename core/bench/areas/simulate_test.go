package areas

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"benchdesk/core/statespace"
	"benchdesk/core/survey"
)

func autoregression(tb testing.TB, rho ...float64) survey.AR {
	tb.Helper()
	ar, err := survey.YuleWalker(rho)
	if err != nil {
		tb.Fatal(err)
	}
	return ar
}

// rotating is an AR(15) like that of a 4-8-4 rotation.
func rotating(tb testing.TB) survey.AR {
	tb.Helper()
	model := survey.RotationModel{
		Rotation: survey.Rotation{0, 1, 2, 3, 12, 13, 14, 15}, AR: [2]float64{0.5, 0.1}, Share: 0.5,
	}
	rho, err := model.Autocorrelations(15)
	if err != nil {
		tb.Fatal(err)
	}
	return autoregression(tb, rho...)
}

func seasonal(period int, variance float64) statespace.Model {
	d := &statespace.Sparse{Size: period - 1}
	var z statespace.Row
	for i := 0; i < d.Size; i += 2 {
		sin, cos := math.Sincos(math.Pi * float64(i+2) / float64(period))
		z = append(z, statespace.Term{State: i, Weight: 1})
		d.T = append(d.T, statespace.Entry{Row: i, Col: i, Value: cos})
		if i+1 < d.Size {
			d.T = append(d.T,
				statespace.Entry{Row: i, Col: i + 1, Value: sin},
				statespace.Entry{Row: i + 1, Col: i, Value: -sin},
				statespace.Entry{Row: i + 1, Col: i + 1, Value: cos})
		}
	}
	for i := range d.Size {
		d.V = append(d.V, statespace.Entry{Row: i, Col: i, Value: variance})
	}
	start := statespace.Start{Diffuse: statespace.Identity(d.Size)}
	return statespace.Model{Start: start, Dynamics: d, Loading: statespace.Fixed{z}}
}

func square(x float64) float64 { return x * x }

func level(int) statespace.Row { return statespace.Row{{State: 0, Weight: 1}} }

// structuralAreas have a trend, a seasonal and an irregular, with sizes and standard errors that vary.
func structuralAreas(count, periods, perYear int, ar survey.AR) []Area {
	rng := rand.New(rand.NewPCG(7, uint64(count)))
	areas := make([]Area, count)
	for s := range areas {
		scale := 0.5 + rng.Float64()
		a := Area{
			Name: fmt.Sprint("area ", s), Sample: Sample{Error: ar}, Components: []func(int) statespace.Row{level},
			Signal: statespace.Sum(
				statespace.LocalLinearTrend(0.2*scale, 0.002),
				seasonal(perYear, 0.001*scale),
				statespace.WhiteNoise(0.05)),
		}
		for range periods {
			a.StdError = append(a.StdError, scale*(0.8+0.4*rng.Float64()))
			a.Size = append(a.Size, scale*(100+10*rng.Float64()))
		}
		a.draw(rng)
		areas[s] = a
	}
	return areas
}

// draw simulates new direct estimates, and returns the true values. V and the start's covariance are diagonal.
func (a *Area) draw(rng *rand.Rand) (truth []float64) {
	d := a.Signal.Dynamics
	state, next, noise := make([]float64, d.Dim()), make([]float64, d.Dim()), statespace.NewMatrix(d.Dim(), d.Dim())
	d.AddNoise(0, noise, 0)
	state[0] = 50
	const warmUp = 60
	scaled := make([]float64, warmUp+len(a.StdError))
	for t := range scaled {
		scaled[t] = math.Sqrt(a.Error.NoiseVariance()) * rng.NormFloat64()
		for k, phi := range a.Error.Coefficients[:min(t, len(a.Error.Coefficients))] {
			scaled[t] += phi * scaled[t-1-k]
		}
	}
	a.Direct = nil
	for t, v := range a.StdError {
		d.Advance(t, statespace.Column(next), statespace.Column(state))
		for i := range state {
			state[i] = next[i] + math.Sqrt(noise.At(i, i))*rng.NormFloat64()
		}
		truth = append(truth, a.signal(t).Dot(state))
		a.Direct = append(a.Direct, truth[t]+v*scaled[warmUp+t])
	}
	return truth
}

func oneStage(tb testing.TB, areas []Area, w Weighting) *Hierarchy {
	tb.Helper()
	group := Group{Parent: Top}
	for s := range areas {
		group.Members = append(group.Members, s)
	}
	h, err := NewHierarchy(areas, []Group{group}, w, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return h
}

func benchmarked(tb testing.TB, h *Hierarchy) []Estimates {
	tb.Helper()
	results, err := h.Filter(tb.Context())
	if err != nil {
		tb.Fatal(err)
	}
	return results
}

func optimal(tb testing.TB, areas []Area) (filtered, smoothed []Estimate) {
	tb.Helper()
	for _, a := range areas {
		f, s, err := a.Optimal()
		if err != nil {
			tb.Fatal(err)
		}
		filtered, smoothed = append(filtered, f.Estimate), append(smoothed, s.Estimate)
	}
	return filtered, smoothed
}

func near(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		tb.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

// agree compares two sets of estimates. Where got is undetermined, want must be too, or nearly so.
func agree(tb testing.TB, got, want Estimates, tolerance float64) {
	tb.Helper()
	wanted := append([]Estimate{want.Estimate}, want.Components...)
	for k, e := range append([]Estimate{got.Estimate}, got.Components...) {
		for t := 0; t < len(e.Value) && !tb.Failed(); t++ {
			if math.IsNaN(e.Value[t]) && !(wanted[k].Std[t] < 100) {
				continue
			}
			near(tb, fmt.Sprint("estimate ", k, " in period ", t), e.Value[t], wanted[k].Value[t], tolerance)
			near(tb, fmt.Sprint("standard deviation ", k, " in period ", t), e.Std[t], wanted[k].Std[t], tolerance)
		}
	}
}
