package fill

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kinds"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/project/report"
)

// Match pairs the lines of a workbook with series, for the user to correct.
type Match struct {
	Rows []*Row
	// Notes are about the workbook as a whole.
	Notes []string

	figures    *Figures
	candidates []candidate
}

// Row is one line of the workbook, at one frequency. Its Series is "" if none is proposed.
type Row struct {
	project.WorkbookLine
	// Ticked rows are filled. A doubtful proposal is not ticked.
	Ticked bool

	target   target
	numbers  numbers
	computed bool
	figure   figure
	// doubt is why the proposal may be wrong, and fault why the series cannot be had.
	doubt string
	fault error
	// years are the rows of the same line at lower frequencies, which follow this one.
	years []*Row
}

// NewMatch reads a workbook. It keeps what it can find of the remembered lines, and proposes series for the others.
func NewMatch(ctx context.Context, path string, figures *Figures, remembered []project.WorkbookLine) (*Match, error) {
	return guarded(ctx, func() (*Match, error) { return match(ctx, path, figures, remembered) })
}

func match(ctx context.Context, path string, figures *Figures, remembered []project.WorkbookLine) (*Match, error) {
	t, err := open(path)
	if err != nil {
		return nil, err
	}
	if len(t.tables) == 0 {
		return nil, fmt.Errorf("%s: no table was found. It needs two or more periods, such as 2023 or 2023 Q4, "+
			"across a row or down a column, and headings beside them. %s", t.name, strings.Join(t.doubts, " "))
	}
	m := &Match{Notes: t.doubts, figures: figures, candidates: figures.candidates()}
	targets := t.targets()
	names, rows := namesakesOf(targets), map[target]*Row{}
	var leader *Row
	for _, to := range targets {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		r := &Row{WorkbookLine: names.describe(to), target: to, computed: to.isComputed()}
		r.numbers = numbersOf(t.observed(to))
		m.Rows, rows[to] = append(m.Rows, r), r
		if to.freq == to.finest() {
			leader = r
		} else {
			leader.years = append(leader.years, r)
		}
		m.proposeFor(r, leader, "")
	}
	for _, table := range t.tables {
		m.harmonise(table, m.commonestFamily(table))
	}
	m.doubtRepeats()
	m.restore(ctx, remembered, names, rows)
	return m, nil
}

// isSubheading reports whether the periods only head others, as a year may stand over its quarters.
func (t target) isSubheading() bool {
	hasFigures := func(f series.Frequency) bool {
		slots := t.slotsOf(f)
		return slices.ContainsFunc(t.lines, func(l *line) bool { return t.hasTyped(l.at, slots) })
	}
	return t.freq != t.finest() && t.leads(t.freq) && !hasFigures(t.freq) && hasFigures(t.finest())
}

// restore ticks just the lines that were remembered, unless none of them is in this workbook.
func (m *Match) restore(ctx context.Context, lines []project.WorkbookLine, names namesakes, rows map[target]*Row) {
	found := map[*Row]bool{}
	for _, l := range lines {
		to, err := names.find(l)
		if err != nil {
			m.Notes = append(m.Notes, fmt.Sprintf("%s It was filled from %q.", words.Sentence(err.Error()), l.Series))
			continue
		}
		r := rows[to]
		r.Series, r.Aggregation, r.DivideBy, r.doubt = l.Series, l.Aggregation, l.DivideBy, ""
		r.figure, r.fault = m.figures.find(ctx, l.Series)
		found[r] = true
	}
	for _, r := range m.Rows {
		if len(found) > 0 {
			r.Ticked = found[r]
		}
	}
}

// Choose gives a row the series that the user picked, or with "" none. The line's years follow, and so do the open
// proposals of its table.
func (m *Match) Choose(r *Row, name string) {
	r.Series, r.Aggregation, r.DivideBy, r.Ticked = name, "", 0, name != ""
	r.figure, r.doubt, r.fault = figure{}, "", nil
	if name != "" {
		r.figure, r.fault = m.figures.find(context.Background(), name)
		r.chooseAggregation()
	}
	for _, years := range r.years {
		if !years.computed && !years.target.isSubheading() {
			m.follow(years, r)
		}
	}
	if r.Frequency == r.target.finest() {
		m.harmonise(r.target.table, r.figure.family)
	}
}

// Tick accepts or rejects the row's series, and with it that of its years unless they have a doubt of their own.
func (r *Row) Tick(on bool) {
	r.Ticked = on && r.Series != ""
	for _, years := range r.years {
		if !on || years.doubt == r.doubt && years.objection() == "" {
			years.Tick(on)
		}
	}
}

// SetAggregation says how the row's periods follow from those of its series.
func (r *Row) SetAggregation(a series.Aggregation) { r.Aggregation, r.doubt, r.Ticked = a, "", true }

// SetDivisor changes the units of a row and of its years.
func (r *Row) SetDivisor(divisor float64) {
	if divisor == 1 {
		divisor = 0
	}
	r.DivideBy = divisor
	for _, years := range r.years {
		years.DivideBy = divisor
	}
}

// follow gives the years of a line the series of its quarters: those that a table prints, or else their aggregate.
func (m *Match) follow(r, leader *Row) {
	r.Series, r.Aggregation, r.DivideBy = leader.Series, "", leader.DivideBy
	r.figure, r.doubt, r.fault = leader.figure, leader.doubt, leader.fault
	if from := leader.figure.from; from != nil && kinds.IsTable(from.Kind) && r.Frequency == series.Annual {
		if years, err := m.figures.find(context.Background(), leader.Series+yearsSuffix); err == nil {
			r.Series, r.figure = years.name, years
		}
	}
	r.chooseAggregation()
	r.Ticked = leader.Ticked && r.doubt == "" && r.objection() == ""
}

// Aggregates reports whether the series has a higher frequency than the row.
func (r *Row) Aggregates() bool { return r.figure.Len() > 0 && r.figure.Freq() > r.Frequency }

// chooseAggregation goes by the analysis, or else by the numbers.
func (r *Row) chooseAggregation() {
	if !r.Aggregates() {
		return
	}
	if r.Aggregation = r.figure.aggregation; r.Aggregation != "" {
		return
	}
	best, nearest := series.Sum, math.Inf(1)
	for _, r.Aggregation = range []series.Aggregation{series.Sum, series.Average, series.Last, series.First} {
		if e := r.evidence(); e.isNear() && e.distance < nearest {
			best, nearest = r.Aggregation, e.distance
		}
	}
	r.Aggregation = best
	// An average is near to the first and the last period too.
	if math.IsInf(nearest, 1) || best != series.Sum && nearest > sameDistance {
		r.doubt = fmt.Sprintf("It is not clear how a %s follows from its periods.", r.Frequency.Noun())
	}
}

func (r *Row) values() (series.Series, error) {
	if r.fault != nil {
		return series.Series{}, r.fault
	}
	return r.figure.as(r.WorkbookLine, r.Frequency)
}

func (r *Row) evidence() evidence {
	values, _ := r.values() // Without values there is no evidence.
	return r.numbers.weigh(values)
}

func (r *Row) objection() string {
	if _, err := r.values(); err != nil {
		return words.Sentence(err.Error())
	}
	return r.evidence().objection()
}

// Place is such as "GDP, row 5".
func (r *Row) Place() string { return r.target.place() }

// Title is the heading, and the frequency where the line has several.
func (r *Row) Title() string {
	if r.Frequency == r.target.finest() {
		return r.Heading
	}
	return fmt.Sprintf("%s (%ss)", r.Heading, r.Frequency.Noun())
}

// Remark says what speaks for or against the row's series.
func (r *Row) Remark() (string, report.Level) {
	switch {
	case r.Series == "" && r.computed:
		return "Formulas, which are kept and carried into new periods.", report.Note
	case r.Series == "" && r.numbers.list != nil:
		return "No series was found for it, so it keeps its old figures.", report.Warning
	case r.Series == "":
		return "No series was found for it.", report.Note
	}
	if _, err := r.values(); err != nil {
		return words.Sentence(err.Error()), report.Failure
	}
	e := r.evidence()
	switch {
	case e.objection() != "":
		return e.objection(), report.Warning
	case r.doubt != "":
		return r.doubt, report.Warning
	case e.isSame():
		return "The figures agree with the workbook's.", report.Note
	case e.isNear():
		return fmt.Sprintf("The figures are within %.1f%% of the workbook's, on average.", 100*e.distance), report.Note
	}
	return "The workbook has no figures to compare with.", report.Note
}

// Comparison sets the row's figures beside those that would replace them, the latest first.
func (r *Row) Comparison() report.Table {
	periods := report.Texts("Period")
	theirs, ours := report.Numbers("Workbook", report.Aligned), report.Numbers("Series", report.Aligned)
	values, _ := r.values()
	shown := map[series.Period]float64{}
	for _, o := range r.numbers.list {
		shown[o.period] = o.value
	}
	for _, s := range slices.Backward(r.target.slotsOf(r.Frequency)) {
		old, ok := shown[s.period]
		if !ok {
			old = math.NaN()
		}
		periods.Text = append(periods.Text, s.period.String())
		theirs.Numbers, ours.Numbers = append(theirs.Numbers, old), append(ours.Numbers, valueAt(values, s.period))
	}
	return report.Table{Columns: []report.Column{periods, theirs, ours}}
}

func valueAt(s series.Series, p series.Period) float64 {
	if s.Len() == 0 {
		return math.NaN()
	}
	return s.At(p)
}

// Lines is what the project is to remember.
func (m *Match) Lines() (lines []project.WorkbookLine) {
	for _, r := range m.Rows {
		if r.Ticked && r.Series != "" {
			lines = append(lines, r.WorkbookLine)
		}
	}
	return lines
}
