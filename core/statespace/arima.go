package statespace

import "errors"

// ErrNotStationary reports autoregressive coefficients or autocorrelations that no stationary process has.
var ErrNotStationary = errors.New("the autoregression is not stationary")

// ARIMA is (1 - B)^Differences (1 - AR[0] B - ...) y = (1 + MA[0] B + ...) ε, with var ε = 1.
// Its state is y(t) and the forecasts y(t+1|t), ... (Palate, appendix 1).
type ARIMA struct {
	AR, MA      []float64
	Differences int
	// ZeroStart sets y and ε to zero before the first period. Otherwise the earlier levels are
	// diffuse and the differenced process is stationary.
	ZeroStart bool

	dynamics             Sparse
	cov, diffuse         Matrix
	full, psi, gamma     []float64
	stationary, levinson []float64
}

var firstState Loading = Fixed{{{0, 1}}}

// Model returns the state form. It reuses a's memory, so the next call replaces the model.
func (a *ARIMA) Model() (Model, error) {
	a.full = append(a.full[:0], a.AR...)
	for range a.Differences {
		a.full = timesDifference(a.full)
	}
	r := max(len(a.full), len(a.MA)+1)
	a.psi = psiWeights(a.psi, a.full, a.MA, r)
	a.setDynamics(r)
	a.cov.resize(r, r)
	a.diffuse.resize(r, 0)
	if a.ZeroStart {
		a.cov.addOuter(1, a.psi, a.psi)
	} else if err := a.setDiffuseStart(r); err != nil {
		return Model{}, err
	}
	return Model{Start{Cov: a.cov, Diffuse: a.diffuse}, &a.dynamics, firstState}, nil
}

// timesDifference multiplies 1 - ar[0] B - ... by 1 - B.
func timesDifference(ar []float64) []float64 {
	ar = append(ar, 0)
	for i := len(ar) - 1; i > 0; i-- {
		ar[i] -= ar[i-1]
	}
	ar[0]++
	return ar
}

// psiWeights returns the first n weights of the moving average form.
func psiWeights(buffer, ar, ma []float64, n int) []float64 {
	psi := zeros(buffer, n)
	psi[0] = 1
	copy(psi[1:], ma)
	for i := range psi {
		for j := range min(i, len(ar)) {
			psi[i] += ar[j] * psi[i-1-j]
		}
	}
	return psi
}

func (a *ARIMA) setDynamics(r int) {
	d := &a.dynamics
	d.Size, d.T, d.V = r, d.T[:0], d.V[:0]
	for i := range r - 1 {
		d.T = append(d.T, Entry{i, i + 1, 1})
	}
	for j, phi := range a.full {
		if phi != 0 {
			d.T = append(d.T, Entry{r - 1, r - 1 - j, phi})
		}
	}
	for i := range r {
		for j := range i + 1 {
			d.V = append(d.V, Entry{i, j, a.psi[i] * a.psi[j]})
		}
	}
}

// setDiffuseStart sets P = Σ V Σ', where V belongs to the differenced process and Σ sums it up (Palate, appendix 1).
// The recursion for V takes ψ at i-1 and j-1, where the paper misprints i and j.
func (a *ARIMA) setDiffuseStart(r int) error {
	if err := a.setAutocovariances(r); err != nil {
		return err
	}
	a.stationary = psiWeights(a.stationary, a.AR, a.MA, r)
	for i := range r {
		a.cov.Set(i, 0, a.gamma[i])
		for j := 1; j <= i; j++ {
			a.cov.Set(i, j, a.cov.At(i-1, j-1)-a.stationary[i-1]*a.stationary[j-1])
		}
	}
	a.cov.symmetrise()
	a.diffuse.resize(r, a.Differences)
	for k := range a.Differences {
		// Each summing brings an unknown constant, so the diffuse columns are polynomials in time.
		a.diffuse.Set(0, k, 1)
		sumRows(a.diffuse)
		sumRows(a.cov)
		a.cov.transpose()
		sumRows(a.cov)
	}
	return nil
}

func sumRows(m Matrix) {
	for i := 1; i < m.Rows; i++ {
		axpy(m.Row(i), 1, m.Row(i-1))
	}
}

// setAutocovariances sets gamma[:n] for the differenced process. Levinson's recursion, run down and
// then up, gives those of the autoregression, which the moving average then filters.
func (a *ARIMA) setAutocovariances(n int) error {
	p, q := len(a.AR), len(a.MA)
	lags := max(n+q, p+1)
	a.levinson = zeros(a.levinson, (p+1)*p+lags)
	orders, pure := Matrix{p + 1, p, a.levinson[:(p+1)*p]}, a.levinson[(p+1)*p:]
	copy(orders.Row(p), a.AR)
	pure[0] = 1
	for k := p; k > 0; k-- {
		phi := orders.Row(k)
		shrink := (1 - phi[k-1]) * (1 + phi[k-1])
		if !(shrink > 0) {
			return ErrNotStationary
		}
		pure[0] /= shrink
		for j := range k - 1 {
			orders.Set(k-1, j, (phi[j]+phi[k-1]*phi[k-2-j])/shrink)
		}
	}
	for k := 1; k < lags; k++ {
		for j, phi := range orders.Row(min(k, p))[:min(k, p)] {
			pure[k] += phi * pure[k-1-j]
		}
	}
	a.gamma = zeros(a.gamma, n)
	for k := range n {
		for i := range q + 1 {
			for j := range q + 1 {
				a.gamma[k] += a.theta(i) * a.theta(j) * pure[max(k+i-j, j-i-k)]
			}
		}
	}
	return nil
}

func (a *ARIMA) theta(i int) float64 {
	if i == 0 {
		return 1
	}
	return a.MA[i-1]
}
