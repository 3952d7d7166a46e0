package reconcile

import (
	"math"
	"slices"

	"benchdesk/core/series"
)

// table holds the values of a problem and their scales, a period after another.
type table struct {
	Problem
	count          int
	start          series.Period
	values, scales []float64
	// targets have the sums that the kept spans must have.
	targets []float64
	// constraints are normalised, each by its unit. Those that are no bounds are equalities or inequalities.
	constraints              []Identity
	units                    []float64
	equalities, inequalities []int
	lower, upper             []limit
	shapes                   map[string]*shape
	blocks                   []*block
}

func newTable(p Problem) *table {
	count, periods := len(p.Series), p.Series[0].Len()
	t := &table{
		Problem: p,
		count:   count,
		start:   p.Series[0].Start,
		values:  make([]float64, count*periods),
		scales:  make([]float64, count*periods),
		shapes:  map[string]*shape{},
	}
	for i := range p.Series {
		t.readSeries(i)
	}
	t.readConstraints()
	t.readTargets()
	return t
}

func (t *table) readSeries(i int) {
	values, size := t.Series[i].Values, 0.0
	for _, x := range values {
		size += math.Abs(x) / float64(len(values))
	}
	if t.EqualWeights {
		size = 1
	}
	for period, x := range values {
		alterability, own := t.ByPeriod[Cell{i, t.start.Add(period)}]
		if !own {
			alterability = t.Alterability[i]
		}
		t.values[period*t.count+i] = x
		t.scales[period*t.count+i] = math.Sqrt(alterability) * t.scale(math.Abs(x), size)
	}
}

// scale is the standard deviation of the adjustment to a value of a series with the given mean size.
func (p Problem) scale(value, size float64) float64 {
	switch {
	case p.Method == Raking, size == 0:
		return math.Sqrt(value)
	case p.Lambda != nil:
		return math.Pow(value, *p.Lambda) * math.Pow(size, 0.5-*p.Lambda)
	case p.Method == Additive:
		return math.Sqrt(size)
	}
	return value / math.Sqrt(size)
}

func (t *table) readConstraints() {
	for k, id := range t.Constraints() {
		scaled, unit := id.normalised()
		t.constraints = append(t.constraints, scaled)
		t.units = append(t.units, unit)
		switch {
		case id.Relation == Equal:
			t.equalities = append(t.equalities, k)
		case !id.isBound():
			t.inequalities = append(t.inequalities, k)
		}
	}
	t.lower, t.upper = t.limits()
}

// readTargets puts all that a series lacks of a total into the first period of the span.
func (t *table) readTargets() {
	t.targets = t.values
	if t.Totals == nil {
		return
	}
	t.targets = slices.Clone(t.values)
	for year, span := range t.Kept {
		first := span.In(t.start.Freq).From.Sub(t.start) * t.count
		for i, total := range t.Totals[year] {
			if !math.IsNaN(total.Sum) {
				t.targets[first+i] += total.Sum - t.Series[i].Total(span, series.Sum)
			}
		}
	}
}

// noYear stands for the place in Kept of a period that lies in no kept span.
const noYear = -1

// total is the zero Total for a series that keeps its own sum exactly.
func (t *table) total(year, i int) Total {
	if t.Totals == nil {
		return Total{}
	}
	return t.Totals[year][i]
}

// totalled lists the series whose total in a kept span passes the test.
func (t *table) totalled(year int, test func(Total) bool) []int {
	var list []int
	for i := 0; year != noYear && i < t.count; i++ {
		if test(t.total(year, i)) {
			list = append(list, i)
		}
	}
	return list
}
