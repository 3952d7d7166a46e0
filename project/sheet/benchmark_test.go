package sheet

import (
	"bytes"
	"fmt"
	"strconv"
	"testing"

	"benchdesk/core/series"
)

// cell is a value of the benchmarks' tables.
func cell(s, month int) string {
	return strconv.FormatFloat(float64(1000+s)+float64(month)/10, 'f', 1, 64)
}

const benchmarkMonths = 360

func month(i int) series.Period { return series.NewPeriod(series.Monthly, 1990, 1).Add(i) }

func wideFile(count int, across bool) []byte {
	var file bytes.Buffer
	rows, columns := benchmarkMonths, count
	if across {
		rows, columns = columns, rows
	}
	for r := -1; r < rows; r++ {
		for c := -1; c < columns; c++ {
			m, s := r, c
			if across {
				m, s = c, r
			}
			switch {
			case m < 0 && s < 0:
			case m < 0:
				fmt.Fprintf(&file, "series %d", s)
			case s < 0:
				file.WriteString(month(m).String())
			default:
				file.WriteString(cell(s, m))
			}
			file.WriteByte(map[bool]byte{false: ',', true: '\n'}[c == columns-1])
		}
	}
	return file.Bytes()
}

func sdmxFile(count int) []byte {
	file := bytes.NewBufferString("DATAFLOW,freq,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n")
	for m := range benchmarkMonths {
		for s := range count {
			fmt.Fprintf(file, "DEMO(1.0),M,G%d,%s,%s,\n", s, month(m), cell(s, m))
		}
	}
	return file.Bytes()
}

func BenchmarkRead(b *testing.B) {
	for _, layout := range []struct {
		name string
		make func(count int) []byte
	}{
		{"down", func(n int) []byte { return wideFile(n, false) }},
		{"across", func(n int) []byte { return wideFile(n, true) }},
		{"sdmx", sdmxFile},
		{"xlsx", func(n int) []byte { return wideWorkbook(b, n) }},
	} {
		for _, count := range []int{1000, 10_000} {
			b.Run(fmt.Sprintf("%s/%d", layout.name, count), func(b *testing.B) {
				data := layout.make(count)
				b.ReportAllocs()
				for b.Loop() {
					if m, err := Read("data", data, Options{}); err != nil || len(m.Series) != count ||
						m.Series[count-1].Len() != benchmarkMonths {
						b.Fatal("the series were not all read:", err)
					}
				}
			})
		}
	}
}
