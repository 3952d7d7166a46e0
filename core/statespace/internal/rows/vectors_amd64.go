//go:build !purego

package rows

import "benchdesk/core/internal/processor"

// vectors says that the processor has AVX2 with FMA, and wide that it has AVX-512 too. Both give the same bits.
var vectors, wide = processor.AVX2, processor.AVX512

func combineVectors(dst, src []float64, terms []Term, ends []int, width int) {
	if wide {
		combine512(dst, src, terms, ends, width)
	} else {
		combine256(dst, src, terms, ends, width)
	}
}

func downdateVectors(p, u, v []float64, pairs, n, width int) {
	if wide {
		downdate512(p, u, v, pairs, n, width)
	} else {
		downdate256(p, u, v, pairs, n, width)
	}
}

//go:noescape
func combine256(dst, src []float64, terms []Term, ends []int, width int)

//go:noescape
func combine512(dst, src []float64, terms []Term, ends []int, width int)

//go:noescape
func downdate256(p, u, v []float64, pairs, n, width int)

//go:noescape
func downdate512(p, u, v []float64, pairs, n, width int)

//go:noescape
func transposeVectors(m []float64, n, width int)
