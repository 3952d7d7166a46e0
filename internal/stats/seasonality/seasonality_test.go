package seasonality

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"benchdesk/internal/dev/reference"
)

func TestRealSeriesAreToldApartDespite2020(t *testing.T) {
	for name, raw := range map[string]bool{
		"housing_starts_nsa": true, "payrolls_nsa": true,
		"housing_starts_saar": false, "payrolls": false, "consumption": false, "industrial_production": false,
	} {
		z := reference.US("us-monthly.csv", name).Map(math.Log).Values
		for _, years := range []int{6, 20} {
			if e := Test(z[len(z)-12*years:], 12); e.Below(0.01) != raw {
				t.Errorf("%s over %d years: %+v", name, years, e)
			}
		}
	}
}

func TestSeriesWithoutSeasonsAreSeldomTakenForSeasonal(t *testing.T) {
	const sets = 500
	rng := rand.New(rand.NewPCG(1, 1))
	for _, period := range []int{4, 12} {
		for _, persistence := range []float64{-0.4, 0, 0.8} {
			alarms := 0
			for range sets {
				z, change := make([]float64, 12*period), 0.0
				for i := 1; i < len(z); i++ {
					change = persistence*change + rng.NormFloat64()
					z[i] = z[i-1] + change
				}
				z[20] = math.NaN()
				if Test(z, period).Below(0.01) {
					alarms++
				}
			}
			if alarms > sets*3/100 {
				t.Errorf("period %d, persistence %v: %d alarms", period, persistence, alarms)
			}
		}
	}
}

func TestExactSeries(t *testing.T) {
	if !Test(slices.Repeat([]float64{1, 5, 2, 0}, 3), 4).Below(1e-9) {
		t.Error("a periodic series is not seasonal")
	}
	if Test([]float64{.1, .2, .3, .4, .5, .6, .7, .8, .9, 1, 1.1, 1.2}, 4).Below(1) {
		t.Error("a line is seasonal")
	}
}
