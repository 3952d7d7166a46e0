package grid

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// cube is the table of a PC-Axis file (Statistics Sweden, PX-file format). It is laid out with a series a row and its
// periods across, however the file orders its variables.
type cube struct {
	header pxHeader
	// times is the variable of the periods, and perhaps one that divides them into quarters or months.
	times, keys []pxVariable
	// starts holds where each figure begins in data, or omitted.
	data   string
	starts []uint32
}

// pxVariable is a dimension of a cube. The figures of its successive values are stride apart.
type pxVariable struct {
	name   string
	values []string
	stride int
}

func (l *loader) px(g *Grid, text string) error {
	header, data, err := readPXHeader(text)
	if err != nil {
		return damaged(err)
	}
	c := &cube{header: header, data: data}
	variables, size, err := c.variables()
	if err != nil {
		return err
	}
	if c.header[pxKey{"KEYS", variables[0].name}] == nil {
		err = c.findFigures(size)
	} else {
		err = c.findKeyedFigures(variables[:len(header[pxKey{keyword: "STUB"}])], size)
		l.note("Rows that the file omits were read as 0, which is their meaning in sparse PC-Axis files.")
	}
	if err != nil {
		return damaged(err)
	}
	c.findTimes(variables)
	if c.times == nil {
		return errors.New("the PC-Axis table has no variable of time, so it holds no series")
	}
	if strings.Contains(data, `"-"`) {
		l.note(`A dash was read as 0, which is its meaning in PC-Axis files.`)
	}
	return c.layOut(g)
}

func (c *cube) variables() (variables []pxVariable, size int, err error) {
	names := slices.Concat(c.header[pxKey{keyword: "STUB"}], c.header[pxKey{keyword: "HEADING"}])
	const mostVariables = 100
	if len(names) == 0 || len(names) > mostVariables {
		return nil, 0, damaged(fmt.Errorf("its STUB and HEADING name %d variables", len(names)))
	}
	variables, size = make([]pxVariable, len(names)), 1
	for i, name := range slices.Backward(names) {
		values := c.header[pxKey{"VALUES", name}]
		switch {
		case len(values) == 0:
			return nil, 0, damaged(fmt.Errorf("the variable %q has no VALUES", name))
		case len(values) > MaxCells/size:
			return nil, 0, fmt.Errorf("the table has more than %d million cells, which is the limit: "+
				"download fewer series", MaxCells/million)
		}
		variables[i] = pxVariable{name, values, size}
		size *= len(values)
	}
	return variables, size, nil
}

func endsFigure(b byte) bool { return b <= ' ' || b == ',' || b == ';' }

// findFigures insists on their number, since one too few would shift all that follow.
func (c *cube) findFigures(size int) error {
	count := 0
	c.starts = make([]uint32, 0, min(size, len(c.data)))
	for i := range len(c.data) {
		if !endsFigure(c.data[i]) && (i == 0 || endsFigure(c.data[i-1])) {
			count++
			if count <= size {
				c.starts = append(c.starts, uint32(i))
			}
		}
	}
	if count != size {
		return fmt.Errorf("its variables call for %d figures, but it has %d", size, count)
	}
	return nil
}

func (c *cube) figure(index int) Cell {
	if c.starts[index] == omitted {
		return Cell{"0", Number}
	}
	text := c.data[c.starts[index]:]
	end := 0
	for end < len(text) && !endsFigure(text[end]) {
		end++
	}
	text = strings.Trim(text[:end], `"`)
	switch {
	case text == "-":
		return Cell{"0", Number}
	case strings.Trim(text, ".") == "":
		return Cell{Text: ".."}
	}
	// ParseFloat also takes words such as Inf, and hexadecimals.
	if _, err := strconv.ParseFloat(text, 64); err != nil || strings.Trim(text, "+-.0123456789eE") != "" {
		return Cell{Text: text}
	}
	return Cell{text, Number}
}

var (
	pxYear     = regexp.MustCompile(`(^|\D)(1[6-9]|2[01])\d\d(\D|$|[01]?\d$)`)
	pxTimeName = regexp.MustCompile(`(?i)^(time|tid|aika|zeit|temps|year|år|ár|jahr|année|año|ano|anno|vuosi|leto|` +
		`aasta|gads|per[ií]od.*)$`)
	pxPartName = regexp.MustCompile(`(?i)^(month|monat|mois|mes|mês|mese|mesec|månad|måned|mánuður|kuukausi|kuu|` +
		`quarter|quartal|trimestre|kvartal|ársfjórðungur|neljännes|vuosineljännes|četrtletje)$`)
	pxNumbered = regexp.MustCompile(`^\d{4}(\d{1,2})$`)
	pxScale    = regexp.MustCompile(`^TLIST\s*\(\s*([AHQM])`)
)

// findTimes trusts a variable that is marked as time, then one whose values have years in them.
func (c *cube) findTimes(variables []pxVariable) {
	best, bestMerit := -1, 0
	for i, v := range variables {
		merit := 0
		if c.header[pxKey{"TIMEVAL", v.name}] != nil {
			merit += 4
		}
		if !slices.ContainsFunc(v.values, func(value string) bool { return !pxYear.MatchString(value) }) {
			merit += 2
		}
		if pxTimeName.MatchString(v.name) {
			merit++
		}
		if merit > bestMerit || merit == bestMerit && merit > 0 && len(v.values) >= len(variables[best].values) {
			best, bestMerit = i, merit
		}
	}
	if best < 0 {
		return
	}
	c.times = []pxVariable{c.withPeriods(variables[best])}
	for i, v := range variables {
		switch {
		case i == best:
		case len(c.times) == 1 && pxPartName.MatchString(v.name):
			c.times = append(c.times, v)
		default:
			c.keys = append(c.keys, v)
		}
	}
}

// withPeriods spells out periods such as 20231 by the time scale, and takes those of TIMEVAL where the labels are
// in words.
func (c *cube) withPeriods(v pxVariable) pxVariable {
	timeval := c.header[pxKey{"TIMEVAL", v.name}]
	if len(timeval) == 0 {
		return v
	}
	scale := pxScale.FindStringSubmatch(timeval[0])
	if scale == nil {
		return v
	}
	v.values = slices.Clone(v.values)
	for i, value := range v.values {
		if len(timeval) == 1+len(v.values) && strings.Contains(value, " ") && pxYear.MatchString(timeval[i+1]) &&
			strings.Contains(value, timeval[i+1][:4]) {
			value = timeval[i+1]
		}
		if m := pxNumbered.FindStringSubmatch(value); m != nil && scale[1] != "A" {
			value = value[:4] + scale[1] + m[1]
		}
		v.values[i] = value
	}
	return v
}

// combinations counts the ways to take a value of each variable.
func combinations(variables []pxVariable) int {
	n := 1
	for _, v := range variables {
		n *= len(v.values)
	}
	return n
}

// combination gives the values of the nth, the last variable changing fastest, and their offset among the figures.
func combination(variables []pxVariable, n int) (values []string, offset int) {
	values = make([]string, len(variables))
	for i, v := range slices.Backward(variables) {
		values[i] = v.values[n%len(v.values)]
		offset += n % len(v.values) * v.stride
		n /= len(v.values)
	}
	return values, offset
}

func (c *cube) layOut(g *Grid) (err error) {
	row, column := 0, 0
	put := func(cell Cell) {
		if err == nil {
			err = g.put(row, column, cell)
		}
		column++
	}
	put(Cell{Text: cmp.Or(c.header.first("TITLE", ""), c.header.first("DESCRIPTION", ""))})
	row++
	keys := c.keys
	if keys == nil {
		keys = []pxVariable{{name: "Contents", values: []string{c.header.first("CONTENTS", "")}}}
	}
	offsets := make([]int, combinations(c.times))
	for level := range c.times {
		row, column = row+1, len(keys)+1
		if level == len(c.times)-1 {
			column = 0
			for _, key := range keys {
				put(Cell{Text: key.name})
			}
			put(Cell{Text: "Unit"})
		}
		for n := 0; n < len(offsets) && err == nil; n++ {
			labels, offset := combination(c.times, n)
			offsets[n] = offset
			put(Cell{Text: labels[level]})
		}
	}
	for n := 0; n < combinations(keys) && err == nil; n++ {
		labels, start := combination(keys, n)
		row, column = row+1, 0
		unit := c.header.first("UNITS", "")
		for _, label := range labels {
			put(Cell{Text: label})
			unit = cmp.Or(c.header.first("UNITS", label), unit)
		}
		put(Cell{Text: unit})
		for _, offset := range offsets {
			put(c.figure(start + offset))
		}
	}
	return err
}
