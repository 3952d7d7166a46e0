package statespace

import "math"

// Likelihood holds the parts of the diffuse log-likelihood (Palate 2.1.3).
type Likelihood struct {
	// Observations is N, the number used, and Diffuse is d, the number of those that fixed diffuse elements.
	Observations, Diffuse int
	// SumSquares is the sum of v²/F, and LogDet that of ln F and ln F∞.
	SumSquares, LogDet float64
	// Unresolved counts diffuse elements that the data did not fix, and Redundant the observations
	// that had no variance. Likelihoods that differ in either cannot be compared.
	Unresolved, Redundant int
}

// Log is the log-likelihood with the variances as given. Its constant is (N - d) ln 2π.
func (l Likelihood) Log() float64 {
	return -(float64(l.Observations-l.Diffuse)*math.Log(2*math.Pi) + l.LogDet + l.SumSquares) / 2
}

// Concentrated is the log-likelihood at the best common factor of all the variances.
func (l Likelihood) Concentrated() float64 {
	n := float64(l.Observations - l.Diffuse)
	return -(n*(1+math.Log(2*math.Pi*l.SumSquares/n)) + l.LogDet) / 2
}

// logProduct sums logarithms as a product, so that one logarithm serves many factors.
type logProduct struct {
	product, sum float64
}

func (p *logProduct) times(x float64) {
	const small, large = 1e-150, 1e150
	if next := p.product * x; next > small && next < large {
		p.product = next
		return
	}
	p.sum = p.log()
	p.product = x
}

func (p *logProduct) log() float64 {
	if p.product == 0 {
		return p.sum
	}
	return p.sum + math.Log(p.product)
}
