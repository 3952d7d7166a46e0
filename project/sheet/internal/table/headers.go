package table

import (
	"fmt"
	"slices"
	"strings"
)

// findHeaders takes the block of rows nearest above the data, or all the label columns of a turned view.
func (t *table) findHeaders() error {
	var headers []int
	named, gap, labelled := false, false, false
	for row := t.first - 1; row >= t.top && (t.view.Turned || row >= t.first-sampleColumns); row-- {
		stub := t.view.At(row, t.column).Text
		switch {
		case t.isBlank(row):
			gap = len(headers) > 0 && !t.view.Turned
		case t.onlyPeriod(row):
			if t.title == "" && !namesTime(stub) && !unitLabel.MatchString(strings.ToLower(stub)) {
				t.title = oneLine(stub)
			}
		case !gap, labelled && stub != "", !named && (t.named && namesTime(stub) || t.isID(heading(stub))):
			headers, named = append(headers, row), named || namesTime(stub)
			// Above a row of codes, each row that has a label says more of the same series.
			labelled = labelled || !t.Former && t.isID(heading(stub))
		}
	}
	slices.Reverse(headers)
	headers, err := t.dropStrayData(headers)
	if len(headers) > 0 {
		t.headers = headers
	}
	return err
}

// dropStrayData keeps first rows of data whose periods are misspelt or absent from passing for headings.
func (t *table) dropStrayData(headers []int) ([]int, error) {
	for len(headers) > 0 {
		row := headers[len(headers)-1]
		values, texts := t.content(row)
		stub := t.view.At(row, t.column).Text
		underHeading := slices.ContainsFunc(headers[:len(headers)-1], func(r int) bool {
			return namesTime(t.view.At(r, t.column).Text)
		})
		misspelt := strings.ContainsAny(stub, digits) && (len(headers) > 1 || texts == 0)
		if values == 0 || !misspelt && (!underHeading || stub != "" && t.view.Turned) {
			break
		}
		if err := t.leaveOut([]int{row}, len(stub) > 0 && !misspelt); err != nil {
			return nil, err
		}
		headers = headers[:len(headers)-1]
	}
	return headers, nil
}

// checkFields refuses a line of text with more fields than its headings, since its values may have slid sideways.
func (t *table) checkFields() error {
	if t.grid.Separator == 0 || t.view.Turned || len(t.headers) == 0 {
		return nil
	}
	expected, named := 0, 0
	for _, row := range t.headers {
		expected = max(expected, t.view.Fields(row))
	}
	for c := range expected {
		if len(t.headings(c)) > 0 && !attributeHeading.MatchString(heading(t.headings(c)[0])) {
			named = c + 1
		}
	}
	for _, r := range t.rows {
		row := int(r.row)
		fields := t.view.Fields(row)
		for c := expected; c < fields; c++ {
			if cell := t.view.At(row, c); isValue(cell) || cell.Text != "" && !t.onlyFlagsAfter(row, expected) {
				return fmt.Errorf("cell %s: %s has %d fields, but the headings have %d: "+
					"a heading is missing, or a number or name holds the separator and needs quotes",
					t.view.Ref(row, c), t.view.RowName(row), fields, expected)
			}
		}
		if fields < named && !t.onlyPeriod(row) {
			t.list("Shorter than the headings, so the last values count as missing", t.view.RowName(row))
		}
	}
	return nil
}

// onlyFlagsAfter reports whether the text beyond the headings follows a value, as a remark does.
func (t *table) onlyFlagsAfter(row, fields int) bool {
	return t.view.Fields(row) == fields+1 && isValue(t.view.At(row, fields-1))
}

// headings lists the text above a column, from the top.
func (t *table) headings(column int) []string {
	var texts []string
	for _, row := range t.headers {
		if text := t.view.At(row, column).Text; text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}
