package smallarea

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

func (r *run) changeViews() {
	r.View(kind.Page{
		ID: "movers", Group: "Changes", Title: "Latest changes",
		Help: "Each area's latest change, the clearest first. A rise or fall is more than 1.96 standard deviations.",
	}, r.moverContent)
	headline := r.changes()[onPrevious]
	stageViewsOf(r, kind.Page{
		ID: "changes", Group: "Changes", Title: "Changes over time",
		Help: "The " + headline.label + " on the previous period. A bar outside the band is more than noise.",
	}, r.precision, func(p precision, a *area) report.Panel { return r.changePanel(p, a, headline) })
}

func (r *run) changePanel(p precision, a *area, c change) report.Panel {
	e, name := r.estimateChange(p, a.place, c), words.UpperFirst(c.label)
	noise := report.BandAround("Noise, 95%", "", series.Constant(r.span, 0), r.dated(e.Std), arith.Z95)
	return report.Panel{
		Rules: []float64{0}, Bands: []report.Band{noise},
		Lines: []report.Line{r.line(name, e.Value, report.Bars, report.Main)},
	}
}

// move is a change in the last period.
type move struct{ size, std float64 }

// clarity is its size in standard deviations, or NaN.
func (m move) clarity() float64 { return math.Abs(m.size / m.std) }

func (m move) isSignificant() bool { return m.clarity() > arith.Z95 }

func (m move) reading() string {
	switch {
	case math.IsNaN(m.size) || math.IsNaN(m.std):
		return "Not known"
	case !m.isSignificant():
		return "Unclear"
	case m.size > 0:
		return "Rose"
	}
	return "Fell"
}

// mover has the latest move of an area for each of the run's changes.
type mover struct {
	name  string
	moves []move
}

func (r *run) moverOf(p precision, s int) mover {
	m, last := mover{name: r.nameOf(s)}, r.span.Len()-1
	for _, c := range r.changes() {
		e := r.estimateChange(p, s, c)
		m.moves = append(m.moves, move{e.Value[last], e.Std[last]})
	}
	return m
}

func (r *run) moverContent(ctx context.Context) (report.Content, error) {
	const chance = 0.05
	p, err := r.precision(ctx)
	if err != nil {
		return report.Content{}, err
	}
	var movers []mover
	significant := 0
	for s := range r.all {
		movers = append(movers, r.moverOf(p, s))
		if movers[s].moves[onPrevious].isSignificant() {
			significant++
		}
	}
	slices.SortStableFunc(movers, func(a, b mover) int {
		return cmp.Compare(b.moves[onPrevious].clarity(), a.moves[onPrevious].clarity())
	})
	note := fmt.Sprintf("In %s the %s is more than noise in %d of the %d areas. "+
		"If nothing had changed, chance would give about %s.", r.span.To, r.changes()[onPrevious].label,
		significant, len(r.all), words.Fixed(chance*float64(len(r.all)), 1))
	table := r.moverTable(append(movers, r.moverOf(p, r.total())))
	return report.Content{Tables: []report.Table{table}, Notes: []string{note}}, nil
}

func (r *run) moverTable(movers []mover) report.Table {
	names := report.Texts("Area")
	for _, m := range movers {
		names.Text = append(names.Text, m.name)
	}
	table := report.Table{Title: fmt.Sprint("Changes in ", r.span.To), Columns: []report.Column{names}}
	for i, c := range r.changes() {
		over := [...]string{onPrevious: "On the " + r.freq().Noun(), onYear: "On the year"}[c.lag]
		heading := "Unadjusted"
		if c.part == adjustedPart {
			heading = "Adjusted"
		} else if !r.isSeasonal() {
			heading = "Change"
		}
		isHeadline := i <= onYear
		if !isHeadline && c.lag == onYear {
			heading += ", year"
		}
		readings := report.Texts(over)
		sizes, stds := report.Numbers(heading, report.Aligned), report.Numbers("SD", report.Aligned)
		for _, m := range movers {
			readings.Text = append(readings.Text, m.moves[i].reading())
			sizes.Numbers = append(sizes.Numbers, m.moves[i].size)
			stds.Numbers = append(stds.Numbers, m.moves[i].std)
		}
		if isHeadline {
			table.Columns = append(table.Columns, readings)
		}
		table.Columns = append(table.Columns, sizes, stds)
	}
	return table
}
