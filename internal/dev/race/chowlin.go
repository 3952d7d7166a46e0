//go:build linux

package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"benchdesk/assets"
	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/disaggregation"
	"benchdesk/project"
)

// addSimulated adds 36 annual totals, their indicator and a Chow-Lin analysis of them. The residuals are AR(1) with rho 0.8.
func addSimulated(p *project.Project, rng *rand.Rand) {
	const low, high, totals = series.Annual, series.Quarterly, 36
	first := series.NewPeriod(low, 1960, 1)
	span := series.Span{From: first, To: first.Add(totals - 1)}.In(high)
	x, y := series.Missing(span), series.Missing(span)
	level, residual := 100.0, 0.0
	for t := range x.Values {
		level, residual = level+0.5+2*rng.NormFloat64(), 0.8*residual+rng.NormFloat64()
		x.Values[t], y.Values[t] = math.Round(100*level)/100, 50+2*level+residual
	}
	name := strconv.Itoa(len(p.Analyses))
	p.Series = append(p.Series, project.Series{Name: "y" + name, Series: y.Aggregate(low, series.Sum)}, project.Series{Name: "x" + name, Series: x})
	p.Analyses = append(p.Analyses, project.Analysis{Name: name, Spec: &disaggregation.Spec{Target: "y" + name, Indicators: []string{"x" + name}}})
}

const gretlScript = `set verbose off
matrix Y = {%s}'
matrix X = {%s}'
bundle options = _(method="chow-lin-mle", aggtype="sum", det=1)
loop %d
  set stopwatch
  loop %[4]d
    matrix y = tdisagg(Y, X, %[5]d, options)
  endloop
  printf "%%.9f seconds\n", $stopwatch / %[4]d
endloop
printf "values %%.15g\n", y
`

// fromExample is a problem on the US series of an example: the first is cut to so many totals, and the second is its indicator.
func fromExample(name string, low, high series.Frequency, totals int) (p project.Project) {
	example := must(project.Decode(must(assets.FindExample(name)).Project()))
	y := example.Series[0].Aggregate(low, series.Sum)
	y = y.Over(series.Span{From: y.End().Add(1 - totals)})
	p.Series = []project.Series{{Name: "y", Series: y}, {Name: "x", Series: example.Series[1].Aggregate(high, series.Sum).Over(y.Span())}}
	return p
}

func chowLin() {
	for _, c := range []struct {
		work, example   string
		low, high       series.Frequency
		totals, repeats int
	}{
		{"Chow-Lin by ML, 36 years to quarters", "logs", series.Annual, series.Quarterly, 36, 20},
		{"The same, 240 quarters to months", "payrolls", series.Quarterly, series.Monthly, 240, 1},
	} {
		p := fromExample(c.example, c.low, c.high, c.totals)
		problem := (&disaggregation.Spec{Target: "y", Indicators: []string{"x"}}).Problem(&p)
		list := func(s project.Series) string { return strings.ReplaceAll(option.FormatNumbers(s.Values), " ", ",") }
		script := filepath.Join(scratch, "chow-lin.inp")
		must(0, os.WriteFile(script, fmt.Appendf(nil, gretlScript, list(p.Series[0]), list(p.Series[1]), batches, c.repeats, c.high/c.low), 0o600))
		peer := executePeer(nil, "gretlcli", "--batch", "--quiet", script)

		var result *bench.Result
		ours := timeOf(func() { result = must(bench.Disaggregate(context.Background(), problem)) })
		_, printed, _ := strings.Cut(peer.text, "values")
		theirs, difference := strings.Fields(printed), 0.0
		for t, value := range result.Estimate.Values {
			difference = max(difference, math.Abs(must(strconv.ParseFloat(theirs[t], 64))/value-1))
		}
		agree(c.work, difference, 1e-6)
		row(c.work, "gretl", peer.metric("seconds"), ours, fmt.Sprintf("values agree to %.0e", difference))
	}
}

// batch times the whole command: reading the project, every analysis with its checks, and a line for each.
func batch() {
	program := filepath.Join(scratch, "benchdesk")
	execute(nil, "env", "CGO_ENABLED=0", "go", "build", "-o", program, "./cmd/benchdesk")
	run := func(analyses int, flags ...string) (o outcome) {
		p, rng, path := new(project.Project), rand.New(rand.NewPCG(2, 2)), filepath.Join(scratch, "many.benchdesk")
		for range analyses {
			addSimulated(p, rng)
		}
		must(0, p.Save(path))
		var times []float64
		for range 3 {
			o = execute(nil, program, append([]string{"run", path}, flags...)...)
			times = append(times, o.seconds)
		}
		o.seconds = median(times)
		return o
	}
	few, many, printing := run(1000), run(10_000), run(10_000, "--json")
	row("`benchdesk run`, 10,000 Chow-Lin analyses of 36 years, all cores", "", 0, many.seconds, fmt.Sprintf(
		"%.0f MB; %s times the cost of 1,000; with `--json` %s and %.0f MB", many.megabytes, digits(many.seconds/few.seconds), duration(printing.seconds), printing.megabytes))
}
