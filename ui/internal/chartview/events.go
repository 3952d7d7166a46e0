package chartview

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"benchdesk/core/series"
	"benchdesk/project/report"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"
)

// spanEntry is two periods, either of which may be left empty.
type spanEntry struct{ from, to *prompt.Entry }

func (k dialogKeys) spanEntry(span series.Span, fromHint, toHint string) spanEntry {
	return spanEntry{k.entry(span.From.String(), fromHint), k.entry(span.To.String(), toHint)}
}

// span reads the entries. An error says what they are for.
func (s spanEntry) span(what string) (span series.Span, err error) {
	span.From, err = typedPeriod(s.from.Text)
	if err == nil {
		span.To, err = typedPeriod(s.to.Text)
	}
	if err != nil {
		return span, fmt.Errorf("in %s, %w", what, err)
	}
	if !span.From.IsZero() && !span.To.IsZero() && span.In(series.Daily).Len() == 0 {
		return span, fmt.Errorf("%s ends in %s, before it starts in %s", what, span.To, span.From)
	}
	return span, nil
}

var looseQuarter = regexp.MustCompile(`^(\d{4})[ -]?([QSH]\d)$`)

// typedPeriod also takes quarters and half-years as the chart's own labels spell them.
func typedPeriod(text string) (series.Period, error) {
	text = strings.TrimSpace(text)
	if text == "" {
		return series.Period{}, nil
	}
	if m := looseQuarter.FindStringSubmatch(strings.ToUpper(text)); m != nil {
		text = m[1] + "-" + strings.Replace(m[2], "H", "S", 1)
	}
	return series.ParsePeriod(text)
}

// eventList is a row for each shaded event.
type eventList struct {
	content, table *fyne.Container
	rows           []eventRow
	keys           dialogKeys
}

type eventRow struct {
	name *prompt.Entry
	spanEntry
}

func newEventList(keys dialogKeys, events []report.Event) *eventList {
	l := &eventList{keys: keys, table: container.NewVBox()}
	add := widget.NewButtonWithIcon("Add an event", theme.ContentAddIcon(), func() { l.add(report.Event{}) })
	l.content = container.NewVBox(l.table, container.NewHBox(add))
	for _, event := range events {
		l.add(event)
	}
	return l
}

func (l *eventList) add(event report.Event) {
	row := eventRow{
		l.keys.entry(event.Name, "Name"),
		l.keys.spanEntry(event.Span, "From, as 2001-03", "To, as 2001-11"),
	}
	var line *fyne.Container
	remove := widget.NewButtonWithIcon("", theme.DeleteIcon(), func() {
		l.rows = slices.DeleteFunc(l.rows, func(r eventRow) bool { return r == row })
		l.table.Remove(line)
		l.content.Refresh()
	})
	line = look.Border(nil, nil, nil, remove, container.NewGridWithColumns(3, row.name, row.from, row.to))
	l.rows = append(l.rows, row)
	l.table.Add(line)
	l.content.Refresh()
}

// events skips empty rows. An event without an end lasts one period.
func (l *eventList) events() ([]report.Event, error) {
	var events []report.Event
	for i, row := range l.rows {
		name, what := strings.TrimSpace(row.name.Text), fmt.Sprint("event ", i+1)
		span, err := row.span(what)
		switch {
		case err != nil:
			return nil, err
		case name == "" && span == series.Span{}:
			continue
		case span.From.IsZero():
			return nil, fmt.Errorf("%s needs a first period", what)
		case span.To.IsZero():
			span.To = span.From
		}
		events = append(events, report.Event{Name: name, Span: span})
	}
	return events, nil
}
