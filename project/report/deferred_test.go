package report

import (
	"context"
	"strings"
	"testing"

	"benchdesk/core/series"
)

func TestDeferredResultsAreComputedOnceAndOnlyWhenWanted(t *testing.T) {
	calls := 0
	one := series.Series{Start: series.NewPeriod(series.Annual, 2020, 1), Values: []float64{1}}
	r := &Report{Series: []Series{{Key: "estimate", Series: one}}, Deferred: []*Deferred{{
		Keys: []string{"lower"},
		Build: func(context.Context) ([]Series, error) {
			calls++
			return []Series{{Key: "lower", Series: one}}, nil
		},
	}}}
	if _, ok := r.Result("estimate"); !ok || calls != 0 {
		t.Errorf("the estimate took %d computations of the band", calls)
	}
	var text strings.Builder
	if err := WriteJSON(&text, []*Report{r}); err != nil ||
		!strings.Contains(text.String(), `"lower":{"start":"2020"`) {
		t.Errorf("%s: %v", text.String(), err)
	}
	if _, ok := r.Result("lower"); !ok || calls != 1 || len(r.Series) != 1 {
		t.Errorf("%d computations, and the report has %d series", calls, len(r.Series))
	}
}

func TestADeferredResultThatFailsIsAWarning(t *testing.T) {
	r := &Report{Deferred: []*Deferred{{Build: func(context.Context) ([]Series, error) { panic("a bug") }}}}
	complete, err := Complete(t.Context(), []*Report{r})
	if err != nil || !strings.Contains(complete[0].Worst().Text, "a bug") || r.Status() != OK {
		t.Errorf("%+v: %v", complete[0], err)
	}
}
