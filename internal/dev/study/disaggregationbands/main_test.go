package main

import "testing"

func TestBandsOfFernandezAndDentonCoverAsStated(t *testing.T) {
	for _, d := range designs[:2] {
		s, err := measure(t.Context(), d.preset, simulate(d, 2000))
		if err != nil {
			t.Fatal(err)
		}
		for _, part := range []coverage{s.inside, s.outside} {
			if got := part.band.percent(); !(got >= 94 && got <= 96) {
				t.Errorf("the band of %s covers %v%%", d.preset, part.band)
			}
		}
	}
}
