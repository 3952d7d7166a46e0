package main

import (
	"testing"

	"benchdesk/internal/dev/reference"
)

func TestDefaultsComeNearTramoSeats(t *testing.T) {
	list, err := compare(t.Context(), reference.Path(t))
	if err != nil || len(list) != 24 {
		t.Fatalf("%d series: %v", len(list), err)
	}
	if gap, _ := medians(list); !(gap <= 0.3) {
		t.Errorf("the median gap in growth is %.2f points", gap)
	}
}
