package workbook

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"io/fs"
	"math"
	"regexp"
	"slices"

	"benchdesk/project/report"
)

const chartFolder = "xl/charts"

var (
	chartReference = regexp.MustCompile(`<(?:str|num)Ref><f>([^<]*)</f>.*?</(?:str|num)Ref>`)
	// categoryOnly is what excelize writes into the level axis of a scatter chart, though only an axis of
	// categories may have it (ECMA-376, CT_ValAx).
	categoryOnly = regexp.MustCompile(`<(?:auto|lblAlgn|lblOffset|noMultiLvlLbl) [^>]*></\w+>`)
)

// chartsByPart names the charts as excelize does, in the order in which they were added.
func chartsByPart(sheets []*sheet) map[string]placedChart {
	charts := map[string]placedChart{}
	for _, s := range sheets {
		for _, c := range s.charts {
			charts[fmt.Sprintf("%s/chart%d.xml", chartFolder, len(charts)+1)] = c
		}
	}
	return charts
}

// sources gives the contents of the cells that the chart draws, by their reference.
func (c placedChart) sources() map[string]report.Column {
	sources := map[string]report.Column{}
	for i, column := range c.data.Columns {
		name, values := columnReferences(c.data, c.place, i)
		sources[name], sources[values] = report.Texts("", column.Name), column
	}
	return sources
}

// legendOmissions takes out of the legend the traces that repeat an entry.
func (c placedChart) legendOmissions() (markup []byte) {
	bars := slices.DeleteFunc(slices.Clone(c.traces), func(t trace) bool { return !isBar(t.mark) })
	lines := slices.DeleteFunc(slices.Clone(c.traces), func(t trace) bool { return isBar(t.mark) })
	for i, t := range append(bars, lines...) {
		if t.repeat {
			markup = fmt.Appendf(markup, `<legendEntry><idx val="%d"/><delete val="1"/></legendEntry>`, i)
		}
	}
	return markup
}

// copyPart mends the chart as excelize wrote it, and stores its values inside it as Excel does.
// A viewer that does not calculate draws only those.
func (c placedChart) copyPart(archive *zip.Writer, parts fs.FS, name string) error {
	markup, err := fs.ReadFile(parts, name)
	if err != nil {
		return err
	}
	if bytes.Contains(markup, []byte("<scatterChart>")) {
		markup = categoryOnly.ReplaceAll(markup, nil)
		markup = bytes.ReplaceAll(markup, []byte(`<crossBetween val="between"`), []byte(`<crossBetween val="midCat"`))
	}
	markup = bytes.Replace(markup, []byte("</legendPos>"), append([]byte("</legendPos>"), c.legendOmissions()...), 1)
	sources := c.sources()
	markup = chartReference.ReplaceAllFunc(markup, func(reference []byte) []byte {
		cells := string(chartReference.FindSubmatch(reference)[1])
		if column, ok := sources[html.UnescapeString(cells)]; ok {
			return cachedReference(cells, column)
		}
		return reference
	})
	part, err := archive.Create(name)
	if err == nil {
		_, err = part.Write(markup)
	}
	return err
}

func cachedReference(cells string, column report.Column) []byte {
	kind, format := "num", "<formatCode>General</formatCode>"
	if column.Text != nil {
		kind, format = "str", ""
	}
	out := fmt.Appendf(nil, `<%[1]sRef><f>%[2]s</f><%[1]sCache>%[3]s<ptCount val="%[4]d"/>`,
		kind, cells, format, column.Len())
	for i, text := range column.Text {
		out = append(appendText(fmt.Appendf(out, `<pt idx="%d"><v>`, i), text), "</v></pt>"...)
	}
	for i, x := range column.Numbers {
		if !math.IsNaN(x) && !math.IsInf(x, 0) {
			out = fmt.Appendf(out, `<pt idx="%d"><v>%G</v></pt>`, i, x)
		}
	}
	return fmt.Appendf(out, "</%[1]sCache></%[1]sRef>", kind)
}
