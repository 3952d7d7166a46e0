package main

import (
	"math/rand/v2"
	"testing"
)

func TestSimulatedSlipsAreFoundAndCleanSeriesPass(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	counts := group{series: simulate(random)[:400]}.study(random)
	if found := counts[allSlips]; 100*found[0] < 95*found[1] {
		t.Errorf("%d of %d slips were found", found[0], found[1])
	}
	if warned := counts[anyWarning]; 100*warned[0] > 5*warned[1] {
		t.Errorf("%d of %d clean series have a warning", warned[0], warned[1])
	}
}
