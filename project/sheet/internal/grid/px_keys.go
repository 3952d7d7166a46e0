package grid

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// omitted is the start of a figure in a row that a sparse file leaves out for holding only noughts.
const omitted = math.MaxUint32

// findKeyedFigures reads the sparse form, in which a row begins with a value or a code of each variable of the stub.
func (c *cube) findKeyedFigures(stub []pxVariable, size int) error {
	offsets, err := c.keyOffsets(stub)
	if err != nil {
		return err
	}
	c.starts = slices.Repeat([]uint32{omitted}, size)
	width := stub[len(stub)-1].stride
	for at := c.nextItem(0); at < len(c.data); {
		first := 0
		for i, v := range stub {
			end := c.itemEnd(at)
			key := trim(strings.Trim(c.data[at:end], `"`))
			offset, ok := offsets[i][key]
			if !ok {
				return fmt.Errorf("a row begins with %.40q, which is no value of %q", key, v.name)
			}
			first, at = first+offset, c.nextItem(end)
		}
		if c.starts[first] != omitted {
			return errors.New("two rows have the same keys")
		}
		for i := range width {
			if at == len(c.data) {
				return fmt.Errorf("its last row has %d figures, and not %d", i, width)
			}
			c.starts[first+i] = uint32(at)
			at = c.nextItem(c.itemEnd(at))
		}
	}
	return nil
}

// keyOffsets gives, for each variable, how far each of its keys moves a row among the figures.
func (c *cube) keyOffsets(stub []pxVariable) ([]map[string]int, error) {
	if len(stub) == 0 {
		return nil, errors.New("it has KEYS, but no STUB")
	}
	offsets := make([]map[string]int, len(stub))
	for i, v := range stub {
		keys := c.header[pxKey{strings.ToUpper(c.header.first("KEYS", v.name)), v.name}]
		if len(keys) != len(v.values) {
			return nil, fmt.Errorf("the KEYS of %q are not its VALUES or CODES", v.name)
		}
		offsets[i] = make(map[string]int, len(keys))
		for n, key := range keys {
			offsets[i][key] = n * v.stride
		}
	}
	return offsets, nil
}

func (c *cube) nextItem(at int) int {
	for at < len(c.data) && endsFigure(c.data[at]) {
		at++
	}
	return at
}

func (c *cube) itemEnd(at int) int {
	for quoted := false; at < len(c.data) && (quoted || !endsFigure(c.data[at])); at++ {
		quoted = quoted != (c.data[at] == '"')
	}
	return at
}
