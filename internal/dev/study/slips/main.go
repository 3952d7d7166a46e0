// Slips plants mistakes in real and simulated series, and prints how many the check of inputs finds and how often
// it warns of a series that has none. The tables are those of docs/evidence/slips.md.
//
//	BENCHDESK_REFERENCE=FOLDER go run ./internal/dev/study/slips
package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/stats/slips"
)

// group is a column of the tables.
type group struct {
	name   string
	series []series.Series
	// isReal says that the series may hold the shocks of 2008-09 and of the pandemic.
	isReal bool
}

// tally counts the cases of each row, and those in which the check spoke.
type tally map[string]*[2]int

func (t tally) add(row string, spoke bool) {
	if t[row] == nil {
		t[row] = new([2]int)
	}
	t[row][1]++
	if spoke {
		t[row][0]++
	}
}

const (
	allSlips      = "All of these"
	namedRightly  = "Of those found, named rightly"
	earlierBase   = "A new base, before the last eight figures"
	erraticBase   = "A new base, in an erratic series"
	erraticTotal  = "A last total of part of a year, of an erratic series with no indicator"
	decimalNear0  = "A figure 10 times too large, in a series that reaches zero"
	unitNear0     = "A figure 1,000 times too large, in a series that reaches zero"
	everySlip     = "All slips of both tables"
	anyWarning    = "Stretches up to 2019, any warning"
	falseWarning  = "The same, not counting warnings that name 2008 or 2009 alone"
	totalsWarning = "Their annual totals, with an indicator, counted likewise"
	aloneWarning  = "The same totals, with no indicator"
	wholeWarning  = "Whole series as published, any warning"
	wholeFalse    = "The same, not counting 2008, 2009 and 2020 to 2022"
)

func main() {
	groups := []group{{name: "Simulated", series: simulate(rand.New(rand.NewPCG(1, 1)))}}
	if root := os.Getenv("BENCHDESK_REFERENCE"); root == "" {
		log.Print("BENCHDESK_REFERENCE is not set, so the real series are left out")
	} else {
		mostlyUS, _ := read(root, tuningFiles)
		seen, keptAside := read(root, officeFiles)
		groups = append(groups,
			group{"Real, mostly US", mostlyUS, true},
			group{"Real, ten offices", seen, true},
			group{"Real, kept aside", keptAside, true})
	}
	tallies := make([]tally, len(groups))
	for i, g := range groups {
		tallies[i] = g.study(rand.New(rand.NewPCG(2, 2)))
	}
	var rows []string
	for _, s := range planted {
		rows = append(rows, s.name)
	}
	printTable("Found", groups, tallies, append(rows, partTotal, partTotalAlone, allSlips, namedRightly))
	printTable("Found, in harder cases", groups, tallies,
		[]string{earlierBase, erraticBase, erraticTotal, decimalNear0, unitNear0, everySlip})
	printTable("Warned, with no slip planted", groups, tallies,
		[]string{anyWarning, falseWarning, totalsWarning, aloneWarning, wholeWarning, wholeFalse})
}

func (g group) study(random *rand.Rand) tally {
	t := tally{}
	for _, whole := range g.series {
		if g.isReal {
			found := slips.Find(whole)
			t.add(wholeWarning, found != nil)
			t.add(wholeFalse, g.hasFalse(found))
		}
		for _, s := range stretches(whole, g.isReal, random) {
			found := slips.Find(s)
			t.add(anyWarning, found != nil)
			t.add(falseWarning, g.hasFalse(found))
			plantEach(t, s, random)
			g.plantInTotals(t, s, random)
		}
	}
	return t
}

// hasFalse reports whether any finding lies outside the years of the two great shocks.
func (g group) hasFalse(found []slips.Finding) bool {
	return slices.ContainsFunc(found, func(f slips.Finding) bool {
		return !g.isReal || !slices.Contains([]int{2008, 2009, 2020, 2021, 2022}, f.Span.From.Year())
	})
}

// stretches cuts up to three from a real series, of 5, 10 and 20 years, each ending at random before 2020.
func stretches(s series.Series, isReal bool, random *rand.Rand) (list []series.Series) {
	if !isReal {
		return []series.Series{s}
	}
	lastCalm := series.NewPeriod(series.Annual, 2019, 1).Last(s.Freq())
	available := min(s.Len(), lastCalm.Sub(s.Start)+1)
	for _, years := range []int{5, 10, 20} {
		length := years * slips.PeriodsInYear(s.Freq())
		if length > available {
			break
		}
		from := s.Start.Add(random.IntN(available - length + 1))
		stretch := s.Over(series.Span{From: from, To: from.Add(length - 1)}).Trim()
		if len(positions(stretch)) >= fewestFigures {
			list = append(list, stretch)
		}
	}
	return list
}

func printTable(title string, groups []group, tallies []tally, rows []string) {
	fmt.Printf("| %s |", title)
	for _, g := range groups {
		fmt.Printf(" %s |", g.name)
	}
	fmt.Printf("\n|%s\n", strings.Repeat("---|", len(groups)+1))
	for _, row := range rows {
		fmt.Printf("| %s |", row)
		for _, t := range tallies {
			if count := t[row]; count != nil {
				fmt.Printf(" %.1f%% of %d", 100*float64(count[0])/float64(count[1]), count[1])
			}
			fmt.Print(" |")
		}
		fmt.Println()
	}
	fmt.Println()
}
