package polls_test

import (
	"math"
	"strings"
	"testing"

	"benchdesk/internal/dev/kindtest"
	"benchdesk/project"
)

func TestPollExampleGivesTableOne(t *testing.T) {
	p := kindtest.Example(t, "polls")
	p.Analyses = p.Analyses[:1]
	r := kindtest.LastReport(t, p)
	kindtest.BuildEveryView(t, r)
	for key, want := range map[string][]float64{
		"gain":     {1, .632, .572, .562, .555, .560},
		"filtered": {.270, .289, .295, .298, .310, .310},
	} {
		got, _ := r.Result(key)
		for i := range want {
			if !(math.Abs(got.Values[i]-want[i]) <= 5e-4) {
				t.Errorf("%s %d is %g, want %g", key, i+1, got.Values[i], want[i])
			}
		}
	}
}

func pollProject(t *testing.T, keys string) *project.Project {
	return kindtest.Decode(t, `{"format": 1, "series": [
		{"name": "a", "start": "2020-01-01", "values": [40, null, null, null, 44, 45]},
		{"name": "a_n", "start": "2020-01-01", "values": [600, null, null, null, 616, 990]},
		{"name": "b", "start": "2020-01-01", "values": [42]},
		{"name": "b (SE)", "start": "2020-01-01", "values": [2]},
		{"name": "zero", "start": "2020-01-01", "values": [0.1, 0]},
		{"name": "leaps", "start": "2020-01-01", "values": [20, null, null, null, 50, 80]},
		{"name": "annual", "start": "2020", "values": [1, 2]},
		{"name": "truth", "start": "2020-01-01", "values": [41, 41, 41, 41, 42]}],
		"analyses": [{"name": "p", "kind": "poll", `+keys+`}]}`)
}

func TestPollsPoolAndDriftWithTheGap(t *testing.T) {
	r := kindtest.LastReport(t, pollProject(t, `"estimate": "a", "sample_size": "a_n", "evolution_sd": 1,
		"evolution_periods": 2, "other_polls": ["a", "a_n", "b", "b (SE)"], "truth": "truth"`))
	kindtest.BuildEveryView(t, r)
	// The first two polls have variance 4 each and pool to 41 with variance 2. Four days add 2, so the gain is a half.
	filtered, _ := r.Result("filtered")
	if filtered.Values[0] != 41 || filtered.Values[4] != 42.5 || !math.IsNaN(filtered.Values[2]) {
		t.Errorf("filtered is %v", filtered.Values)
	}
	if size, _ := r.Result("equivalent_size"); math.Abs(size.Values[4]-2*616) > 1e-9 {
		t.Errorf("equivalent sizes are %v", size.Values)
	}
	if r.Figure("poll_mse") != 2 || r.Figure("filtered_mse") != 0.125 {
		t.Errorf("figures are %v", r.Figures)
	}
}

func TestALeaningPollsterIsNoticed(t *testing.T) {
	r := kindtest.LastReport(t, kindtest.Decode(t, `{"format": 1, "series": [
		{"name": "low", "start": "2020-01", "values": [40, null, 41, null, 40, null, 41, null, 40, null, 41]},
		{"name": "high", "start": "2020-02", "values": [44, null, 43, null, 44, null, 43, null, 44]}],
		"analyses": [{"name": "p", "kind": "poll", "estimate": "low", "other_polls": ["high"],
			"assumed_size": 600, "evolution_sd": 1}]}`))
	if text := r.Worst().Text; !strings.Contains(text, "low by -") || !strings.Contains(text, "high by 2") {
		t.Errorf("got %q", text)
	}
}

func TestPollIsSetUpByItsFixes(t *testing.T) {
	p := pollProject(t, `"estimate": "a", "other_polls": ["b"]`)
	for range 3 {
		kindtest.ApplyWorstFix(t, p, kindtest.LastReport(t, p))
	}
	kindtest.BuildEveryView(t, kindtest.LastReport(t, p))
}

func TestPollMessages(t *testing.T) {
	for _, c := range []struct{ keys, want string }{
		{`"estimate": "a", "sample_size": "a_n", "evolution_sd": 5`, "not advised"},
		{`"estimate": "leaps", "sample_size": "a_n", "evolution_sd": 0.1`, "far too small"},
		{`"estimate": "a", "sample_size": "a_n", "evolution_sd": 1, "truth": "leaps"`, "cannot remove a bias"},
		{`"estimate": "a", "sample_size": "b", "evolution_sd": 1`, `2020-01-05 in "a" has no sample size`},
		{`"estimate": "a", "std_error": "b", "evolution_sd": 1`,
			`2020-01-05 in "a" needs a positive standard error`},
		{`"estimate": "zero", "assumed_size": 100, "evolution_sd": 1`, `2020-01-02 in "zero" is 0`},
		{`"estimate": "a", "sample_size": "a_n", "evolution_sd": 1, "unit": "proportion"`, "below 1"},
		{`"estimate": "a", "sample_size": "annual", "evolution_sd": 1`, `"annual" is annual`},
		{`"estimate": "b", "std_error": "b (SE)", "evolution_sd": 1`, "one date only"},
		{`"estimate": "a", "sample_size": "a_n", "evolution_sd": 0, "gain": "steady-state"`, "ignore every poll"},
	} {
		if got := kindtest.LastReport(t, pollProject(t, c.keys)).Worst().Text; !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.keys, got, c.want)
		}
	}
}
