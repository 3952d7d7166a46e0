package diagnostics

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// fewestForShape is the least sample for which the transformations to normality hold.
const fewestForShape = 8

func shape(x []float64) (n, skewness, kurtosis float64) {
	variance := stat.Moment(2, x, nil)
	skewness = stat.Moment(3, x, nil) / math.Pow(variance, 1.5)
	kurtosis = stat.Moment(4, x, nil) / (variance * variance)
	return float64(len(x)), skewness, kurtosis
}

// Skewness gives the sample skewness, tested by D'Agostino's (1970) transformation.
func Skewness(x []float64) Test {
	if len(x) < fewestForShape {
		return undefined
	}
	n, skewness, _ := shape(x)
	return Test{skewness, twoSided(normalSkewness(n, skewness))}
}

func normalSkewness(n, skewness float64) float64 {
	beta := 3 * (n*n + 27*n - 70) * (n + 1) * (n + 3) / ((n - 2) * (n + 5) * (n + 7) * (n + 9))
	w2 := math.Sqrt(2*(beta-1)) - 1
	y := skewness * math.Sqrt((w2-1)*(n+1)*(n+3)/(12*(n-2)))
	return math.Asinh(y) / math.Sqrt(math.Log(w2)/2)
}

// Kurtosis gives the sample kurtosis, which is 3 for a normal law, tested as by Anscombe and Glynn (1983).
func Kurtosis(x []float64) Test {
	if len(x) < fewestForShape {
		return undefined
	}
	n, _, kurtosis := shape(x)
	standard := (kurtosis - 3*(n-1)/(n+1)) / math.Sqrt(24*n*(n-2)*(n-3)/((n+1)*(n+1)*(n+3)*(n+5)))
	skew := 6 * (n*n - 5*n + 2) / ((n + 7) * (n + 9)) * math.Sqrt(6*(n+3)*(n+5)/(n*(n-2)*(n-3)))
	a := 6 + 8/skew*(2/skew+math.Sqrt(1+4/(skew*skew)))
	z := (1 - 2/(9*a) - math.Cbrt((1-2/a)/(1+standard*math.Sqrt(2/(a-4))))) / math.Sqrt(2/(9*a))
	return Test{kurtosis, twoSided(z)}
}

// DoornikHansen is the joint test of skewness and kurtosis of Doornik and Hansen (2008).
func DoornikHansen(x []float64) Test {
	if len(x) < fewestForShape {
		return undefined
	}
	n, skewness, kurtosis := shape(x)
	b1 := skewness * skewness
	delta := (n - 3) * (n + 1) * (n*n + 15*n - 4)
	a := (n - 2) * (n + 5) * (n + 7) * (n*n + 27*n - 70) / (6 * delta)
	c := (n - 7) * (n + 5) * (n + 7) * (n*n + 2*n - 5) / (6 * delta)
	k := (n + 5) * (n + 7) * (n*n*n + 37*n*n + 11*n - 313) / (12 * delta)
	alpha := a + b1*c
	chi := 2 * k * (kurtosis - 1 - b1)
	z1 := normalSkewness(n, skewness)
	z2 := (math.Cbrt(chi/(2*alpha)) - 1 + 1/(9*alpha)) * math.Sqrt(9*alpha)
	return chiSquared(z1*z1+z2*z2, 2)
}

// Histogram counts the values in bins of equal width, whose number grows as the root of the sample.
func Histogram(x []float64) (centres, counts []float64) {
	if len(x) == 0 {
		return nil, nil
	}
	low, high := x[0], x[0]
	for _, v := range x {
		low, high = min(low, v), max(high, v)
	}
	bins := max(5, int(math.Ceil(math.Sqrt(float64(len(x))))))
	if high == low {
		low, high = low-1, high+1
	}
	width := (high - low) / float64(bins)
	centres, counts = make([]float64, bins), make([]float64, bins)
	for i := range centres {
		centres[i] = low + (float64(i)+0.5)*width
	}
	for _, v := range x {
		counts[min(int((v-low)/width), bins-1)]++
	}
	return centres, counts
}
