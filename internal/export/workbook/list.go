package workbook

import (
	"cmp"
	"math"
	"slices"

	"benchdesk/internal/export"
	"benchdesk/project/report"
)

// list is a table with some rows for each analysis. It continues on further sheets if it must.
type list struct {
	name, about string
	fields      []field
	mostRows    int
	sheets      []*sheet
}

type field struct {
	name  string
	width float64
	look  look
}

var analysisField = field{"Analysis", 24, header}

func (b *book) newList(name, about string, fields ...field) *list {
	return &list{name: name, about: about, fields: fields, mostRows: b.rows}
}

// add reserves count rows and says where they are.
// When the sheet is written, cells makes the i-th, which lies in row at.
func (l *list) add(count int, cells func(i, at int) []cell) []area {
	var areas []area
	for done := 0; done < count; {
		if len(l.sheets) == 0 || l.sheets[len(l.sheets)-1].length == l.mostRows {
			l.addSheet()
		}
		s := l.sheets[len(l.sheets)-1]
		first, top, fit := done, s.length+1, min(count-done, l.mostRows-s.length)
		s.addRows(fit, func(i int) row { return row{cells: cells(first+i, top+i)}.fitted(s.widths) })
		done += fit
		areas = append(areas, area{s, 1, top, len(l.fields), s.length})
	}
	return areas
}

func (l *list) addSheet() {
	s := &sheet{name: continued(l.name, len(l.sheets)), about: l.about, frozenRows: 1, list: true}
	var head []cell
	for _, f := range l.fields {
		s.widths, head = append(s.widths, f.width), append(head, text(f.name, f.look).onTop())
	}
	// The lower line is left to the buttons of the filter, which would cover the headings.
	s.add(row{cells: head, height: 2 * lineHeight})
	l.sheets = append(l.sheets, s)
}

func (b *book) specificationSheets() []*sheet {
	l := b.newList("Specifications", "Every option that applied, with its key in the project file.",
		analysisField, field{"Option", 32, header}, field{"Value", 60, header}, field{"Key", 24, header})
	for i, r := range b.reports {
		if r.Specification == nil {
			continue
		}
		table := r.Specification()
		table.Columns = table.Columns[:min(len(table.Columns), len(l.fields)-1)]
		b.entries[i].specification = l.add(table.Rows(), func(row, _ int) []cell {
			cells := []cell{text(r.Name, wrapped)}
			for _, c := range table.Columns {
				cells = append(cells, tableCell(c, "", row))
				if last := &cells[len(cells)-1]; !last.isNumber { // A number keeps its look, which sets it to the left.
					*last = last.as(wrapped)
				}
			}
			return cells
		})
	}
	return l.sheets
}

func (b *book) estimateSheets() []*sheet {
	l := b.newList("Estimates", "Parameters, coefficients and diagnostic figures.",
		analysisField, field{"Type", 13, header}, field{"Name", 36, header}, field{"Value", 18, numberHeader},
		field{"Standard error", 18, numberHeader}, field{"p-value", 12, numberHeader}, field{"Remark", 22, header})
	probability := columnFormat(report.Column{Format: report.Probability})
	for i, r := range b.reports {
		estimates := slices.Concat(r.Parameters, r.Coefficients)
		for _, f := range r.Figures {
			estimates = append(estimates, report.Parameter(f.Label, f.Value, math.NaN()))
		}
		b.entries[i].estimates = l.add(len(estimates), func(row, _ int) []cell {
			e, kind := estimates[row], "Figure"
			if row < len(r.Parameters) {
				kind = "Parameter"
			} else if row < len(r.Parameters)+len(r.Coefficients) {
				kind = "Coefficient"
			}
			return []cell{
				text(r.Name, wrapped), text(kind, plain), text(cmp.Or(e.Label, e.Name), wrapped),
				formatted(e.Value, ""), formatted(e.StdError, ""),
				number(e.PValue, probability), text(e.Remark, wrapped),
			}
		})
	}
	return l.sheets
}

func (b *book) messageSheets() []*sheet {
	l := b.newList("Messages", "Every failure, warning and note.",
		analysisField, field{"Level", 18, header}, field{"Message", 100, header})
	for _, r := range b.reports {
		l.add(len(r.Messages), func(row, _ int) []cell {
			m := r.Messages[row]
			level := text(export.Level(m), levelLook(m.Level))
			return []cell{text(r.Name, wrapped), level, text(m.Commented(), wrapped)}
		})
	}
	return l.sheets
}

func (b *book) sourceSheets() []*sheet {
	l := b.newList("Sources", "Where the inputs come from, and what is simulated or assumed.",
		field{"Name", 36, header}, field{"Type", 11, header}, field{"Note", 95, header})
	listed := map[string]bool{}
	add := func(name, kind, note string) {
		if note != "" && !listed[kind+name] {
			listed[kind+name] = true
			l.add(1, func(int, int) []cell {
				return []cell{text(name, wrapped), text(kind, plain), text(note, wrapped)}
			})
		}
	}
	for _, r := range b.reports {
		for _, input := range r.Inputs {
			add(input.Label, "Series", b.SeriesNotes[input.Key])
		}
		add(r.Name, "Analysis", b.AnalysisNotes[r.Name])
	}
	return l.sheets
}

func (b *book) overviewSheets() []*sheet {
	l := b.newList("Analyses", "A row an analysis: its status, its main finding, its checks, and links to its parts.",
		analysisField, field{"Kind", 14, header}, field{"Status", 9, header},
		field{"Finding", 44, header}, field{"Checks", 19, header},
		field{"Results", 9, header}, field{"Specification", 13, header},
		field{"Estimates", 11, header}, field{"Views", 8, header})
	l.add(len(b.reports), func(i, _ int) []cell {
		r, e := b.reports[i], b.entries[i]
		cells := []cell{
			text(r.Name, wrapped), text(export.Kind(r), wrapped), text(export.Status(r), levelLook(r.Worst().Level)),
			text(export.Finding(r), wrapped), checkSummary(e.checks, e.checkCount, e.broken),
			e.resultLink(r), linkTo(e.specification, "Specification"), linkTo(e.estimates, "Estimates"),
		}
		if e.sheet != nil {
			cells = append(cells, e.sheet.at(1, 1).link("Views"))
		}
		return cells
	})
	for _, s := range l.sheets {
		s.alarms = area{s, 5, 2, 5, s.length}.local()
	}
	return l.sheets
}

func (e entry) resultLink(r *report.Report) cell {
	for _, s := range r.Series {
		if c := e.results[s.Key]; c != nil {
			return c.grid.at(c.index, 1).link("Results")
		}
	}
	return cell{}
}

func linkTo(areas []area, caption string) cell {
	if len(areas) == 0 {
		return cell{}
	}
	return areas[0].link(caption)
}
