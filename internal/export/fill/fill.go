package fill

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"

	"benchdesk/core/series"
	"benchdesk/internal/parallel"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/project/report"
)

// Copy is a filled workbook.
type Copy struct {
	Data []byte
	// Name is the template's with the latest period, and Summary says what was written.
	Name, Summary string
	// Warnings ask for a look before the copy is published, and Notes only inform.
	Warnings, Notes []string
}

// link is a remembered line, found again, with its figures.
type link struct {
	target
	figure figure
	values series.Series
}

// filler changes a template, which is of no use afterwards.
type filler struct {
	*template
	Copy
	links  []link
	linked map[target]bool
	// growths lists the periods that were added, in order.
	growths []growth
	// err is the first error of excelize.
	err error
}

// Fill makes a copy of the workbook of a project in the folder dir. It makes none if any remembered line or series is
// not to be had, since the old figures would then pass for new ones, in their own cells and in every total.
func Fill(ctx context.Context, figures *Figures, dir string) (*Copy, error) {
	return guarded(ctx, func() (*Copy, error) { return fill(ctx, figures, dir) })
}

// guarded makes an error of a panic, which a damaged file can cause in excelize.
func guarded[T any](ctx context.Context, work func() (*T, error)) (result *T, err error) {
	err = parallel.For(ctx, 1, func(int) (err error) {
		result, err = work()
		return err
	})
	return result, err
}

func fill(ctx context.Context, figures *Figures, dir string) (*Copy, error) {
	w := figures.project.Workbook
	if w == nil || len(w.Lines) == 0 {
		return nil, errors.New("no line of a workbook has been matched to a series")
	}
	t, err := open(w.File(dir))
	if err != nil {
		return nil, err
	}
	f := &filler{template: t, linked: map[target]bool{}}
	if err := f.link(ctx, figures, w.Lines); err != nil {
		return nil, err
	}
	f.Warnings = append(f.Warnings, t.doubts...)
	f.tellOfFigures(figures.project)
	if !w.FixedPeriods {
		f.growTables()
		f.carryFormulas()
	}
	f.write()
	f.tellOfTheRest()
	f.recalculate()
	if err := cmp.Or(f.err, ctx.Err()); err != nil {
		return nil, fmt.Errorf("%s: %w", t.name, err)
	}
	if f.Data, err = f.save(); err != nil {
		return nil, fmt.Errorf("%s: %w", t.name, err)
	}
	return &f.Copy, nil
}

func (f *filler) do(err error) { f.err = cmp.Or(f.err, err) }

func (f *filler) warnf(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(f.Warnings, text) {
		f.Warnings = append(f.Warnings, text)
	}
}

// warnOf ends a warning with a list, unless that is empty.
func (f *filler) warnOf(text string, items []string) {
	if len(items) > 0 {
		f.warnf("%s: %s.", text, listOf(items))
	}
}

func (f *filler) noteOf(text string, items []string) {
	if len(items) > 0 {
		f.Notes = append(f.Notes, text+": "+listOf(items)+".")
	}
}

func listOf(items []string) string {
	const most = 20
	if len(items) > most {
		return fmt.Sprintf("%s; and %d more", strings.Join(items[:most], "; "), len(items)-most)
	}
	return strings.Join(items, "; ")
}

func (f *filler) link(ctx context.Context, figures *Figures, lines []project.WorkbookLine) error {
	names := namesakesOf(f.targets())
	var faults []string
	for _, l := range lines {
		if err := f.linkLine(ctx, figures, names, l); err != nil && !slices.Contains(faults, err.Error()) {
			faults = append(faults, err.Error())
		}
	}
	if faults != nil {
		return fmt.Errorf("no copy of %s was made, as old figures would pass for new ones: %s", f.name, listOf(faults))
	}
	return nil
}

func (f *filler) linkLine(ctx context.Context, figures *Figures, names namesakes, l project.WorkbookLine) error {
	to, err := names.find(l)
	if err != nil {
		return err
	}
	if f.linked[to] {
		return fmt.Errorf("%v has two series", to)
	}
	from, err := figures.find(ctx, l.Series)
	if err != nil {
		return err
	}
	values, err := from.as(l, to.freq)
	if err != nil {
		return fmt.Errorf("%v: %w", to, err)
	}
	f.links, f.linked[to] = append(f.links, link{to, from, values}), true
	return nil
}

// tellOfFigures passes on the warnings of what is written, and compares it with what it replaces.
func (f *filler) tellOfFigures(p *project.Project) {
	for _, l := range f.links {
		if objection := numbersOf(f.observed(l.target)).weigh(l.values).objection(); objection != "" {
			f.warnf("%s is filled from %q. %s", words.UpperFirst(l.String()), l.figure.name, objection)
		}
		if s := p.FindSeries(l.figure.name); s != nil && s.Source != nil && s.Source.Failure != "" {
			f.warnf("%q has its old values, as it could not be refreshed: %s", s.Name, words.Sentence(s.Source.Failure))
		}
		if l.figure.from == nil {
			continue
		}
		for _, m := range l.figure.from.Messages {
			if m.Level == report.Warning && m.Accepted == "" {
				f.warnf("%s: %s", l.figure.from.Name, m.Text)
			}
		}
	}
}

// tally is what became of the cells of the linked lines.
type tally struct {
	written int
	latest  series.Period
	// These list cells.
	formulas, texts, emptied []string
	// These list lines, with their periods.
	short, history, provisional []string
}

func (f *filler) write() {
	var t tally
	for _, l := range f.links {
		f.writeLine(l, &t)
	}
	f.warnOf("These cells hold formulas, and were left as they are", t.formulas)
	f.warnOf("These cells hold text or are merged, and were left as they are", t.texts)
	f.warnOf("These cells were emptied, as their series have no figure for them", t.emptied)
	f.warnOf("These have no figure where others do, so totals over them are incomplete", t.short)
	f.noteOf("Figures from before their series begin were kept", t.history)
	f.noteOf("Extrapolated or forecast", t.provisional)

	extension := filepath.Ext(f.name)
	f.Name = strings.TrimSuffix(f.name, extension) + " " + cmp.Or(t.latest.String(), "filled") + extension
	f.Summary = fmt.Sprintf("Figures written: %d.", t.written)
	var added []series.Period
	for _, g := range f.growths {
		if !slices.Contains(added, g.period) {
			added = append(added, g.period)
		}
	}
	if added != nil {
		slices.SortFunc(added, func(a, b series.Period) int { return cmp.Or(int(b.Freq-a.Freq), a.Index-b.Index) })
		f.Summary += " Periods added: " + describe(added) + "."
	}
}

// describe names periods that are sorted by frequency and time.
func describe(periods []series.Period) string {
	other := slices.IndexFunc(periods, func(p series.Period) bool { return p.Freq != periods[0].Freq })
	if other < 0 {
		return series.Describe(periods)
	}
	return series.Describe(periods[:other]) + "; " + describe(periods[other:])
}

func (f *filler) writeLine(l link, t *tally) {
	var short, history, provisional []series.Period
	computed := l.isComputed()
	for _, s := range l.slotsOf(l.freq) {
		at, x := l.point(l.line.at, s.at), valueAt(l.values, s.period)
		c, missing := l.page.at(at), math.IsNaN(x) || math.IsInf(x, 0)
		switch {
		case s.added && computed:
		case c.computed:
			t.formulas = append(t.formulas, l.page.place(at))
		case missing && c.isNumber() && l.values.Len() > 0 && s.period.Index < l.values.Start.Index:
			history = append(history, s.period)
		case missing && isFigure(c):
			f.do(f.file.SetCellValue(l.page.name, at.String(), nil))
			t.emptied = append(t.emptied, l.page.place(at))
		case missing && (s.added || f.othersHave(l, s.period)):
			short = append(short, s.period)
		case missing:
		case c.isWords() && !isFigure(c), l.page.mergeAt(at).from != at:
			// It may be a mark that keeps a figure confidential.
			t.texts = append(t.texts, l.page.place(at))
		default:
			f.writeNumber(l.page, at, x)
			t.written++
			if s.period.Freq > t.latest.Freq || s.period.Freq == t.latest.Freq && s.period.Index > t.latest.Index {
				t.latest = s.period
			}
			if l.figure.marks.At(s.period) != "" {
				provisional = append(provisional, s.period)
			}
		}
	}
	list := func(to *[]string, periods []series.Period) {
		if periods != nil {
			*to = append(*to, fmt.Sprintf("%v in %s", l.target, series.Describe(periods)))
		}
	}
	list(&t.short, short)
	list(&t.history, history)
	list(&t.provisional, provisional)
}

// othersHave reports whether a period that is missing after the start of a series has figures elsewhere in its table.
func (f *filler) othersHave(l link, p series.Period) bool {
	return p.Index >= l.values.Start.Index && slices.ContainsFunc(f.links, func(other link) bool {
		return other.table == l.table && other.freq == l.freq && !math.IsNaN(valueAt(other.values, p))
	})
}

// isFigure also takes a number that was typed as text, perhaps with a flag.
func isFigure(c cell) bool {
	digits := strings.TrimLeft(c.text, "-−+( ")
	return c.isNumber() || digits != "" && unicode.IsDigit(rune(digits[0]))
}

func (f *filler) writeNumber(p *page, at point, x float64) {
	style, err := f.file.GetCellStyle(p.name, at.String())
	f.do(err)
	f.do(f.file.SetCellFloat(p.name, at.String(), divide(x, f.scale(style)), -1, 64))
}

// tellOfTheRest names what stands among the new figures and is not new.
func (f *filler) tellOfTheRest() {
	filled := map[*table]bool{}
	for _, l := range f.links {
		filled[l.table] = true
		if newest := l.newest(l.freq).period; l.values.Len() > 0 && l.values.End().Index > newest.Index {
			f.Notes = append(f.Notes, fmt.Sprintf("%q goes on after %v, where %v ends.", l.figure.name, newest, l.target))
		}
	}
	var old []string
	for _, to := range f.targets() {
		isUsed := filled[to.table] || to.newest(to.freq).added
		if isUsed && !f.linked[to] && to.hasTyped(to.line.at, to.slotsOf(to.freq)) && !to.isComputed() {
			old = append(old, to.String())
		}
	}
	f.warnOf("These have no series, so they keep their old figures and get no new ones", old)
	for name := range f.parts {
		if strings.HasPrefix(name, "xl/pivotTables/") {
			f.warnf("The pivot tables show the old figures until they are refreshed in Excel.")
		}
	}
}

// recalculate drops the stored results of formulas, which are out of date, and has them worked out on opening.
func (f *filler) recalculate() {
	old, err := f.file.GetCalcProps()
	f.do(err)
	f.do(f.file.UpdateLinkedValue())
	options := excelize.CalcPropsOptions{FullCalcOnLoad: new(true), FullPrecision: old.FullPrecision}
	if old.Iterate != nil && *old.Iterate {
		options.Iterate, options.IterateCount, options.IterateDelta = old.Iterate, old.IterateCount, old.IterateDelta
	}
	f.do(f.file.SetCalcProps(&options))
}
