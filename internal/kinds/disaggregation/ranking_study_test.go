package disaggregation

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/kind"
	"benchdesk/project/report"
)

// studyCase is a series whose true path is known, aggregated to years.
type studyCase struct {
	truth, indicator series.Series
	aggregation      series.Aggregation
	first, last      int
}

func studyCases(b *testing.B) (cases []studyCase) {
	column := func(file, name string) series.Series {
		return reference.Column(b, "disaggregation/data/"+file+".csv", name)
	}
	for _, pair := range []struct {
		file, truth, indicator string
		aggregation            series.Aggregation
	}{
		{"us-quarterly", "real_gdp", "industrial_production", series.Average},
		{"us-quarterly", "real_gdp", "payrolls", series.Average},
		{"us-quarterly", "real_consumption", "payrolls", series.Average},
		{"us-quarterly", "real_investment", "industrial_production", series.Average},
		{"us-quarterly", "m2_last", "currency_last", series.Last},
		{"us-monthly", "employment", "payrolls", series.Average},
		{"us-monthly", "consumption", "personal_income", series.Average},
		{"us-monthly", "population", "civilian_population", series.First},
	} {
		for _, first := range []int{1960, 1973, 1986, 1999} {
			truth, indicator := column(pair.file, pair.truth), column(pair.file, pair.indicator)
			cases = append(cases, studyCase{truth, indicator, pair.aggregation, first, first + 19})
		}
	}
	for _, indicator := range []string{"exports", "imports"} {
		for _, first := range []int{1975, 1990} {
			sales, trade := column("swisspharma-quarterly", "sales"), column("swisspharma-quarterly", indicator)
			cases = append(cases, studyCase{sales, trade, series.Sum, first, first + 19})
		}
	}
	return cases
}

// errors gives, for each strategy, the error in growth within the totals and in level over the year after them.
func (c studyCase) errors(b *testing.B) map[string][2]float64 {
	year := func(y int) series.Period { return series.NewPeriod(series.Annual, y, 1) }
	years := series.Span{From: year(c.first), To: year(c.last)}
	next := series.Span{From: year(c.last + 1), To: year(c.last + 1)}
	inputs := kind.Inputs{
		{Name: "y", Series: c.truth.Aggregate(series.Annual, c.aggregation).Over(years)},
		{Name: "x", Series: c.indicator.Over(series.Span{From: years.From, To: next.To})},
	}
	s := &Spec{Target: "y", Indicators: []string{"x"}, Aggregation: c.aggregation}
	job := &kind.Job{Ctx: b.Context(), Inputs: inputs, Report: new(report.Report)}
	if err := disaggregate(job, s); err != nil {
		b.Fatal(err)
	}
	r := &run{Job: job, spec: s}
	list, err := r.rank(b.Context())
	if err != nil {
		b.Fatal(err)
	}
	named := func(preset string) contender {
		return list[slices.IndexFunc(list, func(c contender) bool { return c.Name == preset })]
	}
	recommended := advise(list, r.objection()).method
	errors := map[string][2]float64{}
	for strategy, method := range map[string]contender{
		"recommended": recommended, "first": list[0], "Chow-Lin": named(""), "Denton": named("denton"),
	} {
		var growth, level bench.Errors
		growth.AddSpan(c.truth.Growth(1), method.Result.Estimate.Growth(1), years.In(c.truth.Freq()))
		level.AddSpan(c.truth, method.Result.Estimate, next.In(c.truth.Freq()))
		errors[strategy] = [2]float64{growth.RootMeanSquare(), level.Relative()}
	}
	return errors
}

// BenchmarkRankingStudy prints the evidence pages' comparison of the recommended method with two fixed choices.
func BenchmarkRankingStudy(b *testing.B) {
	var all []map[string][2]float64
	for _, c := range studyCases(b) {
		all = append(all, c.errors(b))
	}
	for measure, name := range []string{"growth within the totals", "level in the next year"} {
		for _, strategy := range []string{"recommended", "first", "Denton"} {
			line := fmt.Sprintf("%s, %s, %d cases:", name, strategy, len(all))
			for _, rival := range []string{"Chow-Lin", "Denton"} {
				logRatio, wins, losses := 0.0, 0, 0
				for _, errors := range all {
					ratio := errors[strategy][measure] / errors[rival][measure]
					if logRatio += math.Log(ratio); ratio < 1 {
						wins++
					} else if ratio > 1 {
						losses++
					}
				}
				line += fmt.Sprintf(" %.2f of %s (better in %d, worse in %d);",
					math.Exp(logRatio/float64(len(all))), rival, wins, losses)
			}
			b.Log(line)
		}
	}
}
