package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/project/report"
)

func invented(start string, values ...float64) Value {
	p, _ := series.ParsePeriod(start)
	return Value{Series: series.Series{Start: p, Values: values}}
}

var data = map[string]Value{
	"a":            invented("2020-Q1", 1, 2, 4, 8, 10, 20),
	"b":            invented("2020-Q2", 10, 0, math.NaN(), 5),
	"Farming/x]y":  invented("2020-Q1", 3),
	"2020_base":    invented("2020-Q4", 100, 150, 300),
	"année":        invented("2020", 2, 3),
	"year_to_date": invented("2020-Q2", 30, 60, 100, 20, 45),
	"ahead": {
		Series: invented("2020-01", 1, 2, 3, 4, 5, 6, 7).Series,
		Marks:  report.MarksOf(report.Forecast, invented("2020-06", 0).Span()),
	},
}

func evaluate(t testing.TB, text string) (Result, error) {
	f, err := Parse(text)
	if err != nil {
		return Result{}, err
	}
	return f.Evaluate(t.Context(), func(name string) (Value, error) { return data[name], nil })
}

func TestFormulasGiveWhatIsWorkedOutByHand(t *testing.T) {
	for text, want := range map[string]string{
		"=a + 2 * b":                 "2020-Q2 [22 4 NaN 20]",
		"(a - b) / 2":                "2020-Q2 [-4 2 NaN 2.5]",
		"a − 1 × 50%":                "2020-Q1 [0.5 1.5 3.5 7.5 9.5 19.5]",
		"année - 1 - 1":              "2020 [0 1]",
		"-année^2":                   "2020 [4 9]",
		"année^2^3":                  "2020 [64 729]",
		"2^-année * --1e1":           "2020 [2.5 1.25]",
		"b^0":                        "2020-Q2 [1 1 NaN 1]",
		"SUM(a; [Farming/x]]y]; .5)": "2020-Q1 [4.5]",
		"exp(log(année) + log(2))":   "2020 [4 6]",
		"lag(année)":                 "2021 [2 3]",
		"lag(année, -2)":             "2018 [2 3]",
		"change(a)":                  "2020-Q2 [1 2 4 2 10]",
		"growth(a,4)":                "2021-Q1 [900 900]",
		`annual(a, "sum")`:           "2020 [15]",
		`halfyearly(a, “Last”)`:      "2020-S1 [2 8 20]",
		`quarterly(ahead,"average")`: "2020-Q1 [2 5]",
		"rebase(année, 2020)":        "2020 [100 150]",
		"rebase(a, 2020) * 0.0375":   "2020-Q1 [1 2 4 8 10 20]",
		"splice(a, 2020_base)":       "2020-Q1 [12.5 25 50 100 150 300]",
		"decumulate(year_to_date)":   "2020-Q3 [30 40 20 25]",
	} {
		r, err := evaluate(t, text)
		if got := fmt.Sprintf("%v %.10g", r.Start, r.Values); err != nil || got != want {
			t.Errorf("%s gives %s, want %s: %v", text, got, want, err)
		}
	}
}

func TestAFaultIsPointedAt(t *testing.T) {
	for _, c := range []struct{ text, place, cause string }{
		{"", "", "empty"},
		{"année +", "", "a series or a number is needed"},
		{"année + (a", "(", "never closed"},
		{"a + b)", ")", "closes nothing"},
		{"real gdp + 1", "gdp", "square brackets"},
		{"[real gdp + 1", "[real gdp + 1", "never closed"},
		{`"a" + 1`, `"a"`, "square brackets"},
		{"a * 1,5", ",", "decimals take a point"},
		{"sum(a * 1,5)", ",", "decimals take a point"},
		{"sum(a; b * 1,5)", ",", "not with both"},
		{"mean(a)", "mean", "no function"},
		{"annual(a)", "annual(a)", `annual(x, "sum")`},
		{"annual(a, sum)", "sum", "quotation marks"},
		{`annual(a, "mean")`, `"mean"`, `"average"`},
		{`monthly(a, "sum")`, `monthly(a, "sum")`, "not a lower frequency"},
		{"growth(a, 1.5)", "1.5", "whole number"},
		{"growth(2)", "2", "must be a series"},
		{"growth(a, 9)", "growth(a, 9)", "no value in any period"},
		{"2 * a + année", "année", `"a" is quarterly, but "année" is annual`},
		{"a + lag(a, 9)", "lag(a, 9)", "no period in common"},
		{"rebase(a, 2021)", "2021", "does not cover all of 2021"},
		{"splice([Farming/x]]y], b)", "splice([Farming/x]]y], b)", "nothing links them"},
		{"a + 1/0", "1/0", "is not a number"},
		{"1 + 2", "1 + 2", "at least one series"},
		{strings.Repeat("(", MaxDepth+1) + "a", "(", "at most 100 deep"},
		{strings.Repeat("a", MaxLength) + "b", "b", "a million characters"},
	} {
		_, err := evaluate(t, c.text)
		fault, ok := errors.AsType[*Error](err)
		if !ok || string([]rune(c.text)[fault.From:fault.To]) != c.place || !strings.Contains(fault.Cause, c.cause) {
			t.Errorf("%.40s: %#v", c.text, err)
		}
	}
}

func TestNothingIsLeftOutInSilence(t *testing.T) {
	for _, c := range []struct {
		text  string
		level report.Level
		says  string
	}{
		{"a / b", report.Warning, "a / b in 2020-Q3, because the divisor is zero"},
		{"log(b)", report.Warning, "2020-Q3"},
		{"growth(a - 2)", report.Warning, "2020-Q2 to 2020-Q3"},
		{"splice(2020_base, a)", report.Warning, "adds nothing"},
		{"a + b", report.Note, `"b" ends in 2021-Q1`},
		{`annual(a, "sum")`, report.Note, "does not cover all of 2021"},
	} {
		r, err := evaluate(t, c.text)
		says := func(m report.Message) bool { return m.Level == c.level && strings.Contains(m.Text, c.says) }
		if err != nil || !slices.ContainsFunc(r.Messages, says) {
			t.Errorf("%s: %+v, %v", c.text, r.Messages, err)
		}
	}
}

func TestMarksTravelWithTheValues(t *testing.T) {
	for text, want := range map[string]string{
		"2 * ahead":                    "[2020-06]",
		"lag(ahead, 2)":                "[2020-08]",
		"growth(ahead)":                "[2020-06 to 2020-07]",
		"decumulate(ahead)":            "[2020-06 to 2020-07]",
		`a + quarterly(ahead, "sum")`:  "[2020-Q2]",
		`lag(quarterly(ahead, "sum"))`: "[2020-Q3]",
	} {
		r, err := evaluate(t, text)
		if got := fmt.Sprint(r.Marks.Spans()); err != nil || got != want || r.Marks[0].Basis != report.Forecast {
			t.Errorf("%s is marked in %s, want %s: %v", text, got, want, err)
		}
	}
}

func TestIdentities(t *testing.T) {
	for text, want := range map[string]string{
		"gdp = c + x - m":               "{[{gdp 1} {c -1} {x -1} {m 1}] = 0 gdp}",
		"0.25 * a + b / 2 - all = -1.5": "{[{a 0.25} {b 0.5} {all -1}] = -1.5 }",
		"a ≤ 95% * sum(b, c) + 2^3":     "{[{a 1} {b -0.95} {c -0.95}] <= 8 }",
		"a >= -(b - b - c)":             "{[{a 1} {c -1}] >= 0 }",
		"a = 0.5 * a + b":               "{[{a 0.5} {b -1}] = 0 }",
		"a + b":                         "needs =, <= or >=",
		"a < b":                         "takes =, <= or >=",
		"a = b = c":                     "cannot stand here",
		"a = b * c":                     "only by a number",
		"a = log(b)":                    "only function",
		"a = b / 0":                     "divides by zero",
		"a = a":                         "constrains no series",
	} {
		id, err := ParseIdentity(text)
		if got := fmt.Sprint(id, err); !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
}

func TestRenamingKeepsTheRestAsTyped(t *testing.T) {
	rename := strings.NewReplacer("sum", "1e5", "old one", "new").Replace
	const typed = `Sum( sum,[old one] ) + [a] + annual(b, "sum")`
	if got := Rename(typed, rename); got != `Sum( [1e5],new ) + [a] + annual(b, "sum")` {
		t.Error(got)
	}
}

func FuzzFormula(f *testing.F) {
	for _, seed := range []string{
		"=a + 2 * -b^2", `annual(splice(a, 2020_base); "sum")`, "growth(lag([Farming/x]]y], -1), 4)%",
		"a >= sum(b, 1) / 2", "rebase(decumulate(ahead), 2020)", "exp(log(1e308) * a)",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, identityErr := ParseIdentity(text)
		r, err := evaluate(t, text)
		for _, err := range []error{err, identityErr} {
			fault, ok := errors.AsType[*Error](err)
			if err != nil && (!ok || fault.From > fault.To || fault.To > len([]rune(text))) {
				t.Errorf("the error %#v has no place", err)
			}
		}
		if r.Where(func(x float64) bool { return math.IsInf(x, 0) }) != nil {
			t.Errorf("an infinite value in %v", r.Values)
		}
		if names := Names(Quote(text)); text != "" && !slices.Equal(names, []string{text}) {
			t.Errorf("as a name it is read as %q", names)
		}
	})
}
