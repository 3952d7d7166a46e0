package workbook

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

const (
	holdsWord  = "ok"
	brokenWord = "BROKEN"
	// tolerance is the gap that a check allows, as a share of the absolute values that it adds up.
	tolerance = 1e-8
	// zeroTolerance is the least that it allows, as a share of the largest value of its series.
	zeroTolerance = 1e-12
	// mostTerms keeps a formula within Excel's 255 arguments and 8,192 characters.
	mostTerms = 150
)

// The columns of the list of checks that formulas refer to.
const (
	foundColumn = iota + 5
	requiredColumn
	gapColumn
	allowedColumn
	outcomeColumn
)

// check is one constraint on the results: the terms, aggregated over the span, equal the required value.
type check struct {
	// weights, if set, multiply the terms, and constant is added to them.
	weights  []float64
	constant float64
	// subject is the result that the check is about, and terms are those that it adds up.
	subject *column
	terms   []*column
	span    series.Span
	// aggregation is empty in a check across series.
	aggregation series.Aggregation
	// origin holds the required value, or is nil if only the report gives it.
	origin          *column
	found, required float64
	// size is the absolute values in the check, added up.
	size float64
}

// allowed is the gap that is put down to rounding.
// Values that should be zero carry the rounding errors of their series.
func (c check) allowed() float64 { return max(tolerance*c.size, zeroTolerance*c.subject.largest) }

func (c check) holds() bool { return math.Abs(c.found-c.required) <= c.allowed() }

func checkedKeys(r *report.Report) map[string]bool {
	keys := map[string]bool{}
	for _, t := range r.Totals {
		keys[t.Key] = true
	}
	for _, s := range r.Sums {
		keys[s.Total] = true
		for _, part := range s.Parts {
			keys[part] = true
		}
	}
	return keys
}

func (b *book) checkSheets() []*sheet {
	l := b.newList("Checks",
		"Live formulas that add up the results again, and compare them with the totals that they must meet.",
		analysisField, field{"Series", 22, header}, field{"Check", 16, header}, field{"Over", 17, header},
		field{"From the results", 18, numberHeader}, field{"Required", 18, numberHeader},
		field{"Gap", 10, numberHeader}, field{"Allowed", 10, numberHeader}, field{"Outcome", 11, numberHeader})
	for i, r := range b.reports {
		e := &b.entries[i]
		checks := slices.Concat(e.sumChecks(r), b.totalChecks(r, e))
		e.checkCount = len(checks)
		for _, c := range checks {
			if !c.holds() {
				e.broken++
			}
		}
		e.checks = l.add(len(checks), func(i, at int) []cell { return checks[i].cells(r.Name, at) })
	}
	for _, s := range l.sheets {
		s.alarms = area{s, outcomeColumn, 2, outcomeColumn, s.length}.local()
	}
	return l.sheets
}

// result is the column of a result. A key that the report lacks gives one without values, whose checks are broken.
func (e *entry) result(key string) *column {
	return cmp.Or(e.results[key], &column{heading: key})
}

func (b *book) totalChecks(r *report.Report, e *entry) []check {
	checks := make([]check, len(r.Totals))
	for i, t := range r.Totals {
		subject := e.result(t.Key)
		c := check{
			subject:     subject,
			span:        t.Span,
			aggregation: cmp.Or(t.Aggregation, series.Sum),
			found:       math.NaN(),
			required:    t.Value,
		}
		if subject.grid != nil {
			c.terms = []*column{subject}
			c.origin = b.origin(r, t, subject.Freq())
			c.found = subject.Total(t.Span, t.Aggregation)
			c.size = max(math.Abs(t.Value), subject.Over(t.Span).Map(math.Abs).Total(t.Span, t.Aggregation))
		}
		checks[i] = c
	}
	return checks
}

// origin finds the input that gives a total: the one that the result adjusts, or else one of a lower frequency.
func (b *book) origin(r *report.Report, t report.Total, f series.Frequency) *column {
	gives := func(c *column) bool {
		return c != nil && t.Span.In(c.Freq()).In(f) == t.Span.In(f) && c.Total(t.Span, t.Aggregation) == t.Value
	}
	if gives(b.inputs[t.Key]) {
		return b.inputs[t.Key]
	}
	for _, input := range r.Inputs {
		if input.Freq() < f && gives(b.inputs[input.Key]) {
			return b.inputs[input.Key]
		}
	}
	return nil
}

// sumChecks has a check for each sum in each period in which its total has a value.
func (e *entry) sumChecks(r *report.Report) []check {
	var checks []check
	for _, s := range r.Sums {
		subject, terms := e.result(s.Total), make([]*column, len(s.Parts))
		for i, key := range s.Parts {
			terms[i] = e.result(key)
		}
		for _, p := range subject.Where(func(x float64) bool { return !math.IsNaN(x) }) {
			c := check{
				subject:  subject,
				terms:    terms,
				span:     series.Span{From: p, To: p},
				origin:   subject,
				required: subject.At(p),
				weights:  s.Weights,
				constant: s.Constant,
				found:    s.Constant,
				size:     math.Abs(s.Constant),
			}
			for i, term := range terms {
				c.found += c.weight(i) * term.At(p)
				c.size += math.Abs(c.weight(i) * term.At(p))
			}
			checks = append(checks, c)
		}
	}
	return checks
}

func (c check) weight(term int) float64 {
	if c.weights == nil {
		return 1
	}
	return c.weights[term]
}

var checkNames = map[series.Aggregation]string{
	"": "Sum of its parts", series.Sum: "Sum over time", series.Average: "Average over time",
	series.First: "First period", series.Last: "Last period",
}

// cells is the check's row, which is row at of its sheet.
func (c check) cells(analysis string, at int) []cell {
	cells := []cell{
		text(analysis, plain), text(strings.TrimPrefix(c.subject.heading, analysis+": "), plain),
		text(checkNames[c.aggregation], plain), labelCell(c.span.String()),
	}
	required := formatted(c.required, c.subject.format)
	if math.IsNaN(c.found - c.required) {
		return append(cells, text("missing", figure), required, cell{}, cell{}, text(brokenWord, figure))
	}
	if c.origin != nil {
		required.formula = c.aggregate(c.origin)
	}
	found, partials := c.foundCells(at)
	gap, outcome := address(gapColumn, at), brokenWord
	if c.holds() {
		outcome = holdsWord
	}
	return append(append(cells, found, required,
		number(c.found-c.required, scientificFormat).from(address(foundColumn, at)+"-"+address(requiredColumn, at)),
		number(c.allowed(), scientificFormat),
		text(outcome, figure).from("IF(ABS("+gap+")<="+address(allowedColumn, at)+`,"`+holdsWord+`","`+brokenWord+`")`),
	), partials...)
}

// aggregate is the formula that aggregates one column over the check's span.
func (c check) aggregate(of *column) string {
	counted, _ := c.aggregation.Covers(c.span.In(of.Freq()))
	switch cells := of.over(counted).String(); {
	case counted.Len() == 1:
		return cells
	case c.aggregation == series.Average:
		return "AVERAGE(" + cells + ")"
	default:
		return "SUM(" + cells + ")"
	}
}

// foundCells adds up the results. A sum too long for one formula gets partial sums at the end of the row.
func (c check) foundCells(at int) (found cell, partials []cell) {
	found = formatted(c.found, c.subject.format)
	if c.aggregation != "" {
		return found.from(c.aggregate(c.subject)), nil
	}
	var ranges []string
	var last area
	sum := c.constant
	if c.constant != 0 || len(c.terms) == 0 {
		ranges = []string{words.Number(c.constant)}
	}
	flush := func() {
		partials = append(partials, formatted(sum, c.subject.format).from("SUM("+strings.Join(ranges, ",")+")"))
		ranges, last, sum = nil, area{}, 0
	}
	for i, term := range c.terms {
		next, weight := term.over(c.span), c.weight(i)
		if weight == 1 && next.sheet == last.sheet && next.left == last.right+1 {
			last.right++
			ranges[len(ranges)-1] = last.String()
		} else {
			if len(ranges) == mostTerms {
				flush()
			}
			last, ranges = next, append(ranges, next.String())
		}
		if weight != 1 {
			last, ranges[len(ranges)-1] = area{}, words.Number(weight)+"*"+next.String()
		}
		sum += weight * term.At(c.span.From)
	}
	flush()
	if len(partials) == 1 {
		return partials[0], nil
	}
	partialSums := area{nil, outcomeColumn + 1, at, outcomeColumn + len(partials), at}
	return found.from("SUM(" + partialSums.local() + ")"), partials
}

// checkSummary counts the outcomes in some rows of checks. Whatever is not plainly right, such as an error, is broken.
func checkSummary(rows []area, count, broken int) cell {
	if count == 0 {
		return text("None", aside)
	}
	var counts []string
	for _, a := range rows {
		a.left, a.right = outcomeColumn, outcomeColumn
		counts = append(counts, `COUNTIF(`+a.String()+`,"`+holdsWord+`")`)
	}
	holding := strings.Join(counts, "+")
	allHold, ofAll := fmt.Sprintf("%d of %d hold", count, count), fmt.Sprintf(" of %d %s", count, brokenWord)
	now := allHold
	if broken > 0 {
		now = fmt.Sprint(broken) + ofAll
	}
	verdict := fmt.Sprintf(`IF(%s=%d,"%s",(%d-(%s))&"%s")`, holding, count, allHold, count, holding, ofAll)
	return text(now, plain).from(verdict)
}
