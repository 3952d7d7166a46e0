package html

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"benchdesk/project/report"
)

// mostPublishedColumns of figures fit across a printed page. A wider table is cut into even parts.
const mostPublishedColumns = 10

// The styles stand in the cells, because Word and Excel take no others from the clipboard.
const (
	cellStyle   = "padding:2px 0 2px 6px;vertical-align:bottom;"
	numberStyle = cellStyle + "text-align:right;"
	markStyle   = "padding:2px 0 2px 1px;width:6px;font-size:75%;vertical-align:top;"
	ruleStyle   = "border-bottom:1px solid #12437a;"
	boldStyle   = "font-weight:bold;"
	textStyle   = `mso-number-format:'\@'`
	noteStyle   = "margin:2px 0;font-size:85%;color:#555d68"
)

// typesetter writes a table for publication.
type typesetter struct {
	strings.Builder
	// spell turns a number as it is displayed into what is written.
	spell        *strings.Replacer
	decimalComma bool
}

// Fragment is a table for publication, as markup for the clipboard. A spreadsheet reads its figures as numbers.
func Fragment(t report.Table, decimalComma bool) string {
	s := typesetter{spell: strings.NewReplacer("\u00a0", ""), decimalComma: decimalComma}
	s.write(t, len(t.Columns))
	return s.String()
}

func published(t report.Table, decimalComma bool) template.HTML {
	s := typesetter{spell: strings.NewReplacer("-", "−"), decimalComma: decimalComma}
	figures := len(t.Columns) - 1
	parts := (figures + mostPublishedColumns - 1) / mostPublishedColumns
	s.write(t, (figures+parts-1)/parts)
	return template.HTML(`<div class="published">` + s.String() + "</div>")
}

func (s *typesetter) element(tag, style, text string) {
	if text != "" || tag != "p" {
		fmt.Fprintf(s, `<%s style="%s">%s</%[1]s>`, tag, style, template.HTMLEscapeString(text))
	}
}

func (s *typesetter) write(t report.Table, columnsInPart int) {
	s.element("p", "margin:8px 0 0;"+boldStyle, t.Title)
	s.element("p", noteStyle, t.Units)
	for part := range slices.Chunk(t.Columns[1:], columnsInPart) {
		s.table(t.Columns[0], part)
	}
	for _, note := range t.Notes {
		s.element("p", noteStyle, note)
	}
}

func hasMarks(c report.Column) bool {
	return slices.ContainsFunc(c.Styles, func(s report.CellStyle) bool { return s.Mark != "" })
}

// table gives the marks narrow columns of their own, so that the digits line up and stay numbers.
func (s *typesetter) table(labels report.Column, columns []report.Column) {
	s.WriteString("\n<table style=\"border-collapse:collapse\"><thead><tr>")
	s.element("th", cellStyle+ruleStyle+"text-align:left", labels.Name)
	texts, marked := make([][]string, len(columns)), make([]bool, len(columns))
	for i, c := range columns {
		texts[i], marked[i] = c.Display(s.decimalComma), hasMarks(c)
		s.element("th", numberStyle+ruleStyle+keptWhole(c.Name)+textStyle, c.Name)
		if marked[i] {
			s.element("th", markStyle+ruleStyle, "")
		}
	}
	s.WriteString("</tr></thead>\n")
	for row, label := range labels.Text {
		rule := ""
		if row == len(labels.Text)-1 {
			rule = ruleStyle
		}
		s.WriteString("<tr>")
		indent := strings.Repeat("\u00a0", 3*labels.Styles[row].Indent)
		s.element("td", cellStyle+rule+weight(labels.Styles[row])+keptWhole(label)+textStyle, indent+label)
		for i, c := range columns {
			s.element("td", numberStyle+rule+figureStyle(c.Styles[row]), s.spell.Replace(texts[i][row]))
			if marked[i] {
				s.element("td", markStyle+rule, c.Styles[row].Mark)
			}
		}
		s.WriteString("</tr>\n")
	}
	s.WriteString("</table>\n")
}

func weight(style report.CellStyle) string {
	if style.Bold {
		return boldStyle
	}
	return ""
}

// keptWhole stops a period or a short label from breaking.
func keptWhole(text string) string {
	const short = 30
	if len(text) <= short && (!strings.Contains(text, " ") || len(text) <= short/2) {
		return "white-space:nowrap;"
	}
	return ""
}

func figureStyle(style report.CellStyle) string {
	format := strings.TrimSuffix(`\#\,\#\#0\.`+strings.Repeat("0", style.Decimals), `\.`)
	return weight(style) + "white-space:nowrap;mso-number-format:'" + format + "'"
}
