//go:build !purego

package lanes

import "benchdesk/core/internal/processor"

var (
	avx2 = Path{
		Name: "avx2", Width: 4,
		blend: blendAVX2, combine: combineAVX2, subtract: subtractAVX2, spin: spinAVX2,
	}
	avx512 = Path{
		Name: "avx512", Width: 8,
		blend: blendAVX512, combine: combineAVX512, subtract: subtractAVX512, spin: spinAVX512,
	}
)

func vectorPaths() []*Path {
	switch {
	case !processor.AVX2:
		return nil
	case !processor.AVX512:
		return []*Path{&avx2}
	default:
		return []*Path{&avx2, &avx512}
	}
}

//go:noescape
func blendAVX2(dst, a, b []float64, from *[MaxWidth]int64)

//go:noescape
func blendAVX512(dst, a, b []float64, from *[MaxWidth]int64)

//go:noescape
func combineAVX2(memory []float64, terms []term, perSum int)

//go:noescape
func combineAVX512(memory []float64, terms []term, perSum int)

//go:noescape
func subtractAVX2(u *Update)

//go:noescape
func subtractAVX512(u *Update)

func spinAVX2(rounds int)

func spinAVX512(rounds int)
