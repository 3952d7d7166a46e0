package disaggregation

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
)

// covers is the number of the target's periods that end with each figure, or "since-last".
type covers string

const sinceLast covers = "since-last"

var (
	// CoversOption is also set by whatever creates an analysis of figures that are dated at their ends.
	CoversOption = dataSection.About("covers", "Each figure covers",
		"The number of periods that end at its date, such as 4 quarters for a year; or since-last.")
	coversFromOption = dataSection.About("covers_from", "The first starts in",
		"Where the first figure starts, if each runs from the one before.")
)

// MarshalJSON writes a number without quotes.
func (c covers) MarshalJSON() ([]byte, error) {
	if periods, err := strconv.Atoi(string(c)); err == nil {
		return json.Marshal(periods)
	}
	return json.Marshal(string(c))
}

// UnmarshalJSON reads a word or a number.
func (c *covers) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, (*string)(c)) != nil {
		*c = covers(data)
	}
	return nil
}

// SetCovers says that each figure of the target covers so many periods, the last of them its own.
func (s *Spec) SetCovers(periods int) { s.Covers = covers(strconv.Itoa(periods)) }

func (s *Spec) bindCovers(c kind.Catalog) []option.Option {
	const longest = 3660 // Ten years of days.
	fallback := "its own period"
	if implied := s.impliedCovers(c); implied > 0 {
		fallback = strconv.Itoa(implied)
	}
	length := option.Text(CoversOption, &s.Covers, fallback)
	length.Check = func() error {
		periods, _ := strconv.Atoi(string(s.Covers))
		if s.Covers != "" && s.Covers != sinceLast && (periods < 1 || periods > longest) {
			return fmt.Errorf("%q is neither a whole number from 1 to %d nor %s", s.Covers, longest, sinceLast)
		}
		return nil
	}
	return []option.Option{
		length,
		option.Period(coversFromOption, &s.CoversFrom, "").Require().
			When(s.Covers == sinceLast, "It applies to figures that each run from the one before."),
	}
}

func (s *Spec) coverage(c kind.Catalog) bench.Coverage {
	switch s.Covers {
	case "":
		return bench.Coverage{Periods: s.impliedCovers(c)}
	case sinceLast:
		return bench.Coverage{From: s.CoversFrom}
	default:
		periods, _ := strconv.Atoi(string(s.Covers)) // The options are valid.
		return bench.Coverage{Periods: periods}
	}
}

// impliedCovers reads a target with gaps whose result is to be no more frequent than itself. Flows that are a year,
// a half-year or a quarter apart cover the time between them, and other figures their own period.
// For any other target it is 0. So it is for days, whose figures could as well be those of a day as of a week.
func (s *Spec) impliedCovers(c kind.Catalog) int {
	target, _ := c.Lookup(s.Target)
	result := s.ResultFrequency(c)
	hasGaps := slices.ContainsFunc(target.Trim().Values, math.IsNaN)
	if result > target.Freq() || target.Freq() == series.Daily || !hasGaps {
		return 0
	}
	cadence := Cadence(target)
	switch {
	case cadence == target.Freq() && result < cadence, cadence < target.Freq() && result <= cadence:
		return 0
	case AggregationOption.Of(s.Aggregation).IsStock():
		return 1
	default:
		return int(target.Freq() / cadence)
	}
}

// Cadence is how often the figures of a series come: annual for a quarterly series with a figure every June.
// Unless they are whole years, half-years or quarters apart, it is the frequency of the series.
func Cadence(s series.Series) series.Frequency {
	dated := s.Where(arith.IsKnown)
	if len(dated) < 2 || s.Freq() == series.Daily {
		return s.Freq()
	}
	for _, f := range []series.Frequency{series.Annual, series.HalfYearly, series.Quarterly} {
		offBeat := func(p series.Period) bool { return p.Sub(dated[0])%int(s.Freq()/f) != 0 }
		if f < s.Freq() && !slices.ContainsFunc(dated, offBeat) {
			return f
		}
	}
	return s.Freq()
}

// CanGuide reports whether a series of the frequency can be an indicator of the target: it is more frequent than
// the target's figures, or it can fill the years between those of a census.
func CanGuide(f series.Frequency, target series.Series) bool {
	mostlyGaps := 2*len(arith.Present(target.Values)) <= target.Trim().Len()+1 && target.Trim().Len() > 2
	return f > Cadence(target) || f == target.Freq() && mostlyGaps
}

// checkCovers asks about figures that are regularly spaced, if nobody has said what they cover.
func (r *run) checkCovers() {
	target := r.problem.Target
	cadence := Cadence(target.Series)
	if r.spec.Covers != "" || cadence == target.Freq() || r.problem.Aggregation.IsStock() {
		return
	}
	periods, noun := int(target.Freq()/cadence), target.Freq().Noun()
	whole := fmt.Sprintf("the %d %ss that end with it", periods, noun)
	own := "only its own " + noun
	taken, other := whole, own
	if r.problem.Coverage.IsZero() {
		taken, other = own, whole
	}
	readings := either(
		CoversOption.Fix("Each covers "+whole, strconv.Itoa(periods)),
		CoversOption.Fix("Each covers "+own, "1"))
	r.warn(report.SuspectInput, totalsPage.ID, readings,
		"%q has one figure a %s. Each is taken to cover %s, but it may cover %s. Say which.",
		target.Name, cadence.Noun(), taken, other)
}

// noteGaps says what figures that are not the calendar's cover, and where there is none.
func (r *run) noteGaps() {
	gaps := r.problem.Target.Trim().Where(math.IsNaN)
	if !r.problem.Coverage.IsZero() {
		gaps = r.uncovered()
		if last := r.lastTotal(); last.Span.Len() > 1 && !last.Aggregation.IsStock() {
			r.Report.Notef("The figures are dated at their ends: that of %v covers %v.", last.Period, last.Span)
		}
	}
	if gaps != nil {
		r.Report.Notef("There is no total for %s, so the result is an interpolation there.", series.Describe(gaps))
	}
}

// uncovered lists the periods of the result that lie between two of the target's totals.
func (r *run) uncovered() (gaps []series.Period) {
	totals := r.targetTotals()
	for k, total := range totals[1:] {
		for p := totals[k].Span.To.Add(1); p.Index < total.Span.From.Index; p = p.Add(1) {
			gaps = append(gaps, p)
		}
	}
	return gaps
}

// totalNoun names the time that a total covers: "year".
func (r *run) totalNoun() string {
	f, periods := r.problem.Target.Freq(), r.problem.Coverage.Periods
	switch {
	case r.problem.Coverage.IsZero() || periods == 1:
		return f.Noun()
	case f == series.Daily && periods == 7:
		return "week"
	case f != series.Daily && periods > 0 && int(f)%periods == 0:
		return cmp.Or((f / series.Frequency(periods)).Noun(), "span")
	default:
		return "span"
	}
}

// labelOf names a total by its period, or by its span if it is not one of the calendar.
func (r *run) labelOf(total bench.CheckedTotal) string {
	if r.problem.Coverage.IsZero() {
		return total.Label()
	}
	return total.Span.String()
}

// closeUp takes a series with a value at the date of each total, and drops the gaps that their cadence leaves.
// A year that ends in June is then shown under the calendar year in which it ends.
func (r *run) closeUp(s series.Series) series.Series {
	cadence := Cadence(r.problem.Target.Series)
	if r.problem.Coverage.IsZero() || cadence == s.Freq() {
		return s
	}
	closed := series.Missing(s.Span().In(cadence))
	for _, p := range s.Where(arith.IsKnown) {
		closed.Values[p.First(cadence).Sub(closed.Start)] = s.At(p)
	}
	return closed
}
