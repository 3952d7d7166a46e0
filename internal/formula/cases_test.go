package formula_test

import (
	"testing"

	"benchdesk/internal/dev/kindtest"
)

func TestForecastsEqualThoseOfR(t *testing.T) {
	kindtest.RunAccountsCases(t, "testdata/airline-*.json", 2)
}
