package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kinds/smallarea"
	"benchdesk/internal/parallel"
	"benchdesk/project"
)

// country is simulated areas, each followed by its standard errors, and then their published total.
type country []project.Series

func simulateCountry(s simulator, count int, sd sizes) (*smallarea.Spec, country) {
	spec := &smallarea.Spec{Total: "total"}
	spec.ErrorAutocorrelations = autocorrelations[s.span.From.Freq]
	var c country
	total := series.Constant(s.span, 0)
	for i := range count {
		name := fmt.Sprint("area ", i)
		direct := s.surveyed(s.signal(sd, s.noise(1), s.noise(1)).signal)
		total = plus(total, direct)
		c = append(c, project.Series{Name: name, Series: direct},
			project.Series{Name: name + "_se", Series: series.Constant(s.span, stdError)})
		spec.Estimates = append(spec.Estimates, name, name+"_se")
	}
	return spec, append(c, project.Series{Name: spec.Total, Series: total})
}

// fault spoils a country, and returns the phrases that a warning must hold to have found it.
type fault func(c country) []string

// slip multiplies one figure of the first area, so many periods before the last.
func slip(factor float64, back int) fault {
	return func(c country) []string {
		c[0].Values[c[0].Len()-1-back] *= factor
		return []string{fmt.Sprintf("%q departs from its model in %s", c[0].Name, c[0].End().Add(-back))}
	}
}

// misread puts something else in place of the first area's standard errors.
func misread(as func(estimate, stdError float64) float64) fault {
	return func(c country) []string {
		c[1].Series = c[0].Combine(c[1].Series, as)
		return []string{fmt.Sprintf("to fit the scatter of %q", c[0].Name)}
	}
}

func slipInTotal(c country) []string {
	total := c[len(c)-1]
	total.Values[total.Len()-1] *= 1.05
	return []string{"The published total", total.End().String()}
}

func noFault(country) []string { return nil }

// alarm is a row of the table. Any warning at all counts for one without a fault.
type alarm struct {
	name        string
	freq        series.Frequency
	areas, sets int
	fault       fault
}

const clean = "None"

var alarms = []alarm{
	{clean, series.Quarterly, 4, 200, noFault},
	{clean, series.Quarterly, 51, 20, noFault},
	{clean, series.Monthly, 9, 10, noFault},
	{"The last figure ten times too large", series.Quarterly, 4, 30, slip(10, 0)},
	{"The last figure 10% too large", series.Quarterly, 4, 30, slip(1.1, 0)},
	{"A figure five years back ten times too small", series.Quarterly, 4, 30, slip(0.1, 20)},
	{"Variances for standard errors", series.Quarterly, 4, 30, misread(func(_, se float64) float64 { return se * se })},
	{"CVs for standard errors", series.Quarterly, 4, 30, misread(func(y, se float64) float64 { return 100 * se / y })},
	{"The last published total 5% too large", series.Quarterly, 4, 30, slipInTotal},
}

// try returns the gravest warning if one holds the fault's phrases, or else "".
func (a alarm) try(ctx context.Context, s simulator) (string, error) {
	sd := quarterlySizes
	if a.freq == series.Monthly {
		sd = monthlySizes
	}
	spec, c := simulateCountry(s, a.areas, sd)
	phrases := a.fault(c)
	r, err := analyse(ctx, spec, c)
	if err != nil || !warns(r, phrases...) {
		return "", err
	}
	return r.Worst().Text, nil
}

// printAlarms ends with the text of each false alarm.
func printAlarms(ctx context.Context, sets func(usual int) int) error {
	const years = 10
	var falseAlarms []string
	printHeading("Fault", "Data", "Runs", "Warned")
	for row, a := range alarms {
		warnings := make([]string, sets(a.sets))
		err := parallel.For(ctx, len(warnings), func(set int) (err error) {
			warnings[set], err = a.try(ctx, newSimulator(a.freq, years, len(designs)+row, set))
			return err
		})
		if err != nil {
			return fmt.Errorf("%s: %w", a.name, err)
		}
		warnings = slices.DeleteFunc(warnings, func(text string) bool { return text == "" })
		data := fmt.Sprintf("%d areas, %s", a.areas, a.freq)
		printRow(a.name, data, strconv.Itoa(sets(a.sets)), strconv.Itoa(len(warnings)))
		if a.name == clean {
			falseAlarms = append(falseAlarms, warnings...)
		}
	}
	fmt.Printf("\nFalse alarms:\n%s\n", strings.Join(falseAlarms, "\n"))
	return nil
}
