package survey

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// AR is an autoregression of unit variance: e(t) = sum of Coefficients[k] e(t-1-k) + noise.
// The zero value is white noise.
type AR struct {
	// Autocorrelations are those at lags 1 to p, and Coefficients follow from them.
	Autocorrelations, Coefficients []float64
}

// ImpossibleError says that no stationary process has a set of autocorrelations.
type ImpossibleError struct {
	// Lag is the first whose Value lies outside the range that the earlier lags leave.
	Lag                 int
	Value, Lower, Upper float64
}

func (e *ImpossibleError) Error() string {
	return fmt.Sprintf("no survey error can have these autocorrelations: given the earlier lags, "+
		"the one at lag %d must lie strictly between %.3f and %.3f, but it is %.4g",
		e.Lag, e.Lower, e.Upper, e.Value)
}

// YuleWalker returns the AR(p) with the given autocorrelations at lags 1 to p, by the Durbin-Levinson recursion.
func YuleWalker(autocorrelations []float64) (AR, error) {
	const largestPartial = 1 - 1e-9
	var phi []float64
	variance := 1.0
	for k, rho := range autocorrelations {
		implied := 0.0
		for j, c := range phi {
			implied += c * autocorrelations[k-1-j]
		}
		partial := (rho - implied) / variance
		if !(math.Abs(partial) < largestPartial) {
			return AR{}, &ImpossibleError{k + 1, rho, implied - variance, implied + variance}
		}
		reversed := slices.Clone(phi)
		slices.Reverse(reversed)
		floats.AddScaled(phi, -partial, reversed)
		phi = append(phi, partial)
		variance *= 1 - partial*partial
	}
	return AR{slices.Clone(autocorrelations), phi}, nil
}

// NoiseVariance is the variance of the disturbance that gives the process unit variance.
func (ar AR) NoiseVariance() float64 { return 1 - floats.Dot(ar.Coefficients, ar.Autocorrelations) }

// Correlations returns the autocorrelations at lags 0 to last.
func (ar AR) Correlations(last int) []float64 {
	rho := append([]float64{1}, ar.Autocorrelations...)
	for k := len(rho); k <= last; k++ {
		next := 0.0
		for j, c := range ar.Coefficients {
			next += c * rho[k-1-j]
		}
		rho = append(rho, next)
	}
	return rho[:last+1]
}

// Rotation lists the periods in which a panel is interviewed, counted from 0 at its first interview.
type Rotation []int

const longestRotation = 120

// ParseRotation reads the numbers of periods in and out of the sample by turns, as in "4-8-4" or "5".
func ParseRotation(pattern string) (Rotation, error) {
	spells := strings.Split(pattern, "-")
	bad := fmt.Errorf("%q is not a rotation pattern: "+
		"write the periods in, out of and in the sample, as in 4-8-4, or 5 for five in a row", pattern)
	if len(spells)%2 == 0 {
		return nil, bad
	}
	var r Rotation
	elapsed := 0
	for i, spell := range spells {
		length, err := strconv.Atoi(strings.TrimSpace(spell))
		if err != nil || length < 1 {
			return nil, bad
		}
		if length > longestRotation-elapsed {
			return nil, fmt.Errorf("the rotation pattern %s lasts more than %d periods", pattern, longestRotation)
		}
		for k := 0; i%2 == 0 && k < length; k++ {
			r = append(r, elapsed+k)
		}
		elapsed += length
	}
	return r, nil
}

// Reach is the longest lag at which two samples overlap.
func (r Rotation) Reach() int { return r[len(r)-1] }

// RotationModel is the BLS survey error: the sum of a moving average, for households that stay in the sample,
// and an AR(2), for the neighbours who replace them.
type RotationModel struct {
	Rotation Rotation
	// MA has a coefficient for each interview after the first. Nil means ones, which make the
	// moving average's autocorrelations equal to the overlaps of the samples.
	MA []float64
	AR [2]float64
	// Share is the moving average's part of the variance.
	Share float64
}

// Autocorrelations returns those at lags 1 to last.
func (m RotationModel) Autocorrelations(last int) ([]float64, error) {
	if m.MA != nil && len(m.MA) != len(m.Rotation)-1 {
		return nil, fmt.Errorf("the rotation pattern needs %d MA coefficients, "+
			"one for each interview after the first, but there are %d", len(m.Rotation)-1, len(m.MA))
	}
	phi1, phi2 := m.AR[0], m.AR[1]
	if math.Abs(phi2) >= 1 || math.Abs(phi1) >= 1-phi2 {
		return nil, fmt.Errorf("an AR(2) with coefficients %g and %g is not stationary", phi1, phi2)
	}
	theta := make([]float64, m.Rotation.Reach()+1)
	for i, lag := range m.Rotation {
		theta[lag] = 1
		if i > 0 && m.MA != nil {
			theta[lag] = m.MA[i-1]
		}
	}
	rho1 := phi1 / (1 - phi2)
	rho := AR{[]float64{rho1, phi1*rho1 + phi2}, m.AR[:]}.Correlations(last)
	floats.Scale(1-m.Share, rho)
	for k := 1; k <= min(last, m.Rotation.Reach()); k++ {
		rho[k] += m.Share * floats.Dot(theta[k:], theta[:len(theta)-k]) / floats.Dot(theta, theta)
	}
	return rho[1:], nil
}

// PseudoErrorAutocorrelations estimates the survey error's autocorrelations at lags 1 to last from the separate
// estimates of the panels, given over the same periods in the order of their interviews. A pseudo-error is a
// panel's deviation from the period's mean, less the mean deviation of its interview number.
func (r Rotation) PseudoErrorAutocorrelations(panels [][]float64, last int) ([]float64, error) {
	if len(panels) != len(r) || len(panels) < 2 {
		return nil, fmt.Errorf("the rotation pattern has %d interviews and there are %d panel series; "+
			"two or more are needed, one for each interview", len(r), len(panels))
	}
	pseudo, complete := pseudoErrors(panels)
	if need := 2*last + 4; complete < need {
		return nil, fmt.Errorf("%d autocorrelations need at least %d periods in which every panel has a value, "+
			"but there are %d", last, need, complete)
	}
	variance := r.laggedProducts(pseudo, 0)
	if !(variance > 0) {
		return nil, errors.New("the panel series do not differ from each other, so they show no survey error")
	}
	rho := make([]float64, last)
	for k := range rho {
		rho[k] = r.laggedProducts(pseudo, k+1) / variance
	}
	return rho, nil
}

// pseudoErrors is zero in periods that lack a panel. complete counts the others.
func pseudoErrors(panels [][]float64) (pseudo [][]float64, complete int) {
	mean, present := make([]float64, len(panels[0])), make([]float64, len(panels[0]))
	for _, panel := range panels {
		floats.AddScaled(mean, 1/float64(len(panels)), panel)
	}
	for t := range mean {
		if !math.IsNaN(mean[t]) {
			present[t] = 1
			complete++
		}
	}
	for _, panel := range panels {
		e := make([]float64, len(mean))
		for t := range e {
			if present[t] == 1 {
				e[t] = panel[t] - mean[t]
			}
		}
		floats.AddScaled(e, -stat.Mean(e, present), present)
		pseudo = append(pseudo, e)
	}
	return pseudo, complete
}

// laggedProducts sums each pseudo-error times that of the same panel, or the one that it replaced, lag periods earlier.
func (r Rotation) laggedProducts(pseudo [][]float64, lag int) float64 {
	sum := 0.0
	for j, i := range r.predecessors(lag) {
		sum += floats.Dot(pseudo[j][lag:], pseudo[i][:len(pseudo[i])-lag])
	}
	return sum
}

// predecessors pairs each interview with one of lag periods earlier: that of the same households if there is one,
// else that of the same rotation group, else any that is left.
func (r Rotation) predecessors(lag int) []int {
	earlier := slices.Repeat([]int{-1}, len(r))
	for _, related := range []func(gap int) bool{
		func(gap int) bool { return gap == 0 },
		func(gap int) bool { return gap%len(r) == 0 },
		func(int) bool { return true },
	} {
		for j := range r {
			for i := range r {
				if earlier[j] < 0 && related(r[j]-lag-r[i]) && !slices.Contains(earlier, i) {
					earlier[j] = i
				}
			}
		}
	}
	return earlier
}

// VarianceFunction is a generalised variance function: the relative variance of an estimate y is A + B/y.
type VarianceFunction struct{ A, B float64 }

// StdError is NaN where the function gives a negative variance.
func (f VarianceFunction) StdError(y float64) float64 { return math.Sqrt(f.A*y*y + f.B*y) }
