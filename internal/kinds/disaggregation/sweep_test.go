package disaggregation_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/disaggregation"
	"benchdesk/project"
	"benchdesk/project/report"
)

// dice draws awkward data and options.
type dice struct{ *rand.Rand }

func oneOf[T any](d dice, items ...T) T { return items[d.IntN(len(items))] }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

// walk is a positive series over the span, now and then with a zero, a negative value or no movement.
func (d dice) walk(span series.Span) series.Series {
	s, level := series.Constant(span, 1), oneOf(d, 0.1, 1, 100, 1e3)
	for t := range s.Values {
		level *= math.Exp(0.2 * d.NormFloat64() / math.Sqrt(float64(s.Freq())))
		s.Values[t] = level
	}
	switch t := d.IntN(s.Len()); d.IntN(24) {
	case 0:
		s.Values[t] = 0
	case 1:
		s.Values[t] *= -1
	case 2:
		return series.Constant(span, oneOf(d, 0, 7.0))
	case 3:
		s.Values[t] *= 20
	}
	return s
}

func (d dice) round(t *testing.T) *usRound {
	pair := oneOf(d, [][2]series.Frequency{
		{series.Annual, series.Quarterly}, {series.Annual, series.Quarterly}, {series.Annual, series.Monthly},
		{series.Quarterly, series.Monthly}, {series.Monthly, series.Daily},
	}...)
	first := series.NewPeriod(pair[0], 2000, 1)
	low := series.Span{From: first, To: first.Add(oneOf(d, 0, 1, 4, 9, 11, 14, 14))}
	high := low.In(pair[1])
	high.From, high.To = high.From.Add(oneOf(d, 0, 0, 1, -3, -60)), high.To.Add(oneOf(d, 0, 2, 6, 6))
	y := d.walk(low)
	if y.Len() > 2 && d.oneIn(5) {
		y.Values[1+d.IntN(y.Len()-2)] = math.NaN()
	}
	names := oneOf(d, []string{"x"}, []string{"x"}, []string{"x"}, []string{"trend"}, []string{"x", "constant"}, nil)
	u := &usRound{t, &project.Project{
		Series:   []project.Series{{Name: "y", Series: y}},
		Analyses: []project.Analysis{{Name: "a", Spec: &disaggregation.Spec{Target: "y", Indicators: names}}},
	}}
	for _, name := range names {
		u.Series = append(u.Series, project.Series{Name: name, Series: d.walk(high)})
	}
	set := func(chance int, key string, texts ...string) {
		if d.oneIn(chance) {
			u.with(report.Setting{Key: key, Text: oneOf(d, texts...)})
		}
	}
	some := func(s series.Span) string { return s.From.Add(d.IntN(s.Len())).String() }
	set(1, "preset", oneOf(d, disaggregation.Presets...).Name)
	set(1, "revisions", "2")
	set(2, "aggregation", "average", "first", "last")
	set(5, "fiscal_start", "4", "10")
	set(3, "residuals", "rw2", "sar1", "ima11", "ima22", "local-level", "local-linear-trend")
	if s := u.spec(); s.Log == bench.ExactLogs && len(s.Residuals.Parameters()) == 2 {
		set(1, "parameter", "0.5 0.3") // The search would take seconds.
	}
	set(4, "trend", "true")
	set(6, "constant", "false")
	set(6, "initialisation", "zero")
	set(8, "log", "approximate")
	if u.spec().Parameter == nil {
		set(6, "objective", "ssq")
	}
	set(6, "regression_effects", "diffuse")
	set(6, "outliers", some(high)+",additive", some(low)+",level-shift")
	set(8, "estimation_from", some(low))
	set(8, "estimation_to", some(low))
	set(4, "differences", "2")
	set(6, "next_ratio", "1.5")
	set(3, "rho", "0", "1")
	set(3, "lambda", "0", "0.5")
	set(4, "indicator_alterability", some(high)+"=0")
	set(4, "benchmark_alterability", some(low)+"=0.5")
	set(2, "estimate_rho", "true")
	set(3, "shocks", some(high)+"=100")
	set(4, "fixed_ratios", some(high)+"=1.5")
	return u
}

var garbled = regexp.MustCompile(`NaN|Inf\b|%!|error in the program|regressor \d|starting values`)

func (u *usRound) complain(seed uint64, what string) {
	keys, _ := json.Marshal(u.Analyses[0].Spec)
	u.Errorf("seed %d: %s, with %s", seed, what, keys)
}

// inspect builds the views, and looks for what no input may cause.
func (u *usRound) inspect(seed uint64) *report.Report {
	r := u.report()
	texts := []string{r.Verdict}
	for _, m := range r.Messages {
		texts = append(texts, m.Text)
		if m.View != "" && r.View(m.View) == nil {
			u.complain(seed, "no view "+m.View)
		}
	}
	if r.Worst().Cause == report.BrokenTotals && r.Status() == report.Failed {
		u.complain(seed, r.Worst().Text)
	}
	if r.Status() == report.Failed && r.Worst().Option == "" {
		u.complain(seed, "the error is beside no option: "+r.Worst().Text)
	}
	lower, _ := r.Result("lower")
	upper, _ := r.Result("upper")
	if arith.Minus(upper, lower).Where(func(width float64) bool { return width < 0 }) != nil {
		u.complain(seed, "the band is upside down")
	}
	std, _ := r.Result("std")
	if std.Trim().Len() > 0 && std.Where(func(v float64) bool { return !(v >= 0) || math.IsInf(v, 0) }) != nil {
		u.complain(seed, "a standard deviation is no number")
	}
	if err := report.WriteJSON(new(strings.Builder), []*report.Report{r}); err != nil {
		u.complain(seed, err.Error())
	}
	for _, v := range r.Views {
		if v.Costly && (seed%4 != 0 || strings.HasPrefix(v.ID, "likelihood-")) {
			continue
		}
		content, err := v.Content(u.Context())
		if err != nil {
			u.complain(seed, v.ID+": "+err.Error())
		}
		texts = append(texts, content.Notes...)
	}
	if i := slices.IndexFunc(texts, garbled.MatchString); i >= 0 {
		u.complain(seed, texts[i])
	}
	return r
}

// addUp holds the result against the totals as they were given, and returns how many it could compare.
func (u *usRound) addUp(seed uint64, estimate series.Series) (compared int) {
	s, y := u.spec(), u.values("y")
	p := s.Problem(u.Project)
	for i, want := range y.Values {
		period := y.Start.Add(i)
		got := estimate.Total(p.Subperiods(period), p.Aggregation)
		if math.IsNaN(got-want) || s.BenchmarkAlterability[period] > 0 && s.Method == bench.CholetteDagum {
			continue
		}
		compared++
		if math.Abs(got-want) > 1e-9*max(largestSize(y.Values), 1e-3) {
			u.complain(seed, "the result misses the total of "+period.String())
		}
	}
	return compared
}

// lockAndRevise releases the round, revises its data, and runs it with part of it locked and its estimates frozen.
func (u *usRound) lockAndRevise(seed uint64, d dice, released series.Series) {
	u.freeze("spring")
	u.with(report.Setting{Key: "freeze", Text: oneOf(d, "", "parameters", "coefficients")})
	if largestSize(arith.Minus(u.estimate(), released).Values) > 1e-7*largestSize(released.Values) {
		u.complain(seed, "freezing alone revised the result")
	}
	locked := 1 + d.IntN(released.Len())
	u.with(report.Setting{Key: "lock_until", Text: released.Start.Add(locked - 1).String()})
	for i, s := range u.Series {
		u.Series[i].Series = s.Map(func(v float64) float64 { return v * (1 + 0.002*d.NormFloat64()) })
	}
	r := u.inspect(seed)
	now, _ := r.Result("estimate")
	kept := now.Len() > 0 && slices.Equal(now.Values[:locked], released.Values[:locked])
	if slices.Min(released.Values) > 0 && !kept {
		u.complain(seed, "the locked figures are not kept: "+r.Worst().Text)
	}
}

func TestAwkwardRoundsGiveSoundResultsOrClearErrors(t *testing.T) {
	const rounds = 140
	solved, totals, methods := 0, 0, map[bench.Method]bool{}
	for seed := range uint64(rounds) {
		d := dice{rand.New(rand.NewPCG(seed, 1))}
		u := d.round(t)
		released, ok := u.inspect(seed).Result("estimate")
		if !ok {
			continue
		}
		solved++
		totals += u.addUp(seed, released)
		methods[u.spec().Problem(u.Project).Method] = true
		u.lockAndRevise(seed, d, released)
	}
	// Two rounds in seven have only one or two totals, so a good share must fail, but most have a solution.
	if solved < rounds/2 || solved == rounds || totals < 5*solved {
		t.Errorf("%d of %d rounds were solved, with %d totals kept", solved, rounds, totals)
	}
	family, _ := option.Find(new(disaggregation.Spec).Options(kind.NoData{}), "method")
	for _, item := range family.Items {
		if !methods[bench.Method(item.Value)] {
			t.Errorf("%s solved no round", item.Label)
		}
	}
}
