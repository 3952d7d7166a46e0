package diagnostics

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func centred(x []float64) []float64 {
	c := slices.Clone(x)
	floats.AddConst(-stat.Mean(x, nil), c)
	return c
}

// Autocorrelations gives those of lags 1 to lags, which is less than the length.
func Autocorrelations(x []float64, lags int) []float64 {
	c := centred(x)
	variance := floats.Dot(c, c)
	r := make([]float64, lags)
	for k := range r {
		r[k] = floats.Dot(c[k+1:], c[:len(c)-k-1]) / variance
	}
	return r
}

// PartialAutocorrelations follows from the autocorrelations by the Durbin-Levinson recursion.
func PartialAutocorrelations(r []float64) []float64 {
	partial := make([]float64, len(r))
	var phi []float64
	variance := 1.0
	for k := range r {
		p := r[k]
		for j, coefficient := range phi {
			p -= coefficient * r[k-1-j]
		}
		p /= variance
		previous := slices.Clone(phi)
		for j := range phi {
			phi[j] -= p * previous[k-1-j]
		}
		phi = append(phi, p)
		partial[k] = p
		variance *= 1 - p*p
	}
	return partial
}

// LjungBox tests the first autocorrelations together. Each estimated parameter costs a degree of freedom.
func LjungBox(x []float64, lags, parameters int) Test {
	if lags < 1 || lags >= len(x) {
		return undefined
	}
	n, q := float64(len(x)), 0.0
	for k, r := range Autocorrelations(x, lags) {
		q += r * r / (n - float64(k+1))
	}
	return chiSquared(n*(n+2)*q, lags-parameters)
}

// LjungBoxSquares is LjungBox on the squares, which shows a variance that changes.
func LjungBoxSquares(x []float64, lags int) Test {
	return LjungBox(floats.MulTo(make([]float64, len(x)), x, x), lags, 0)
}

// Periodogram gives the power at each Fourier frequency above zero, in cycles a period.
// White noise has its variance as the expected power everywhere.
func Periodogram(x []float64) (frequencies, power []float64) {
	if len(x) < 2 {
		return nil, nil
	}
	n := float64(len(x))
	for j, c := range fourier.NewFFT(len(x)).Coefficients(nil, centred(x))[1:] {
		frequencies = append(frequencies, float64(j+1)/n)
		power = append(power, math.Pow(cmplx.Abs(c), 2)/n)
	}
	return frequencies, power
}
