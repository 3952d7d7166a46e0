package lanes

// Four lanes give the processor independent chains to overlap, and share the cost of reading a term.
const portableWidth = 4

type cell = [portableWidth]float64

var portable = Path{
	Name: "portable", Width: portableWidth,
	blend: blendPortable, combine: combinePortable, subtract: subtractPortable, spin: spinPortable,
}

func at(memory []float64, offset int) *cell { return (*cell)(memory[offset : offset+portableWidth]) }

func blendPortable(dst, a, b []float64, from *[MaxWidth]int64) {
	var source [portableWidth][]float64
	for l := range source {
		source[l] = [2][]float64{a, b}[from[l]/portableWidth][from[l]%portableWidth:]
	}
	s0, s1, s2, s3 := source[0], source[1], source[2], source[3]
	for i := 0; i < len(dst); i += portableWidth {
		d := at(dst, i)
		d[0], d[1], d[2], d[3] = s0[i], s1[i], s2[i], s3[i]
	}
}

func combinePortable(memory []float64, terms []term, perSum int) {
	for ; len(terms) > 0; terms = terms[perSum:] {
		var x0, x1, x2, x3 float64
		for _, t := range terms[:perSum] {
			s := at(memory, int(t.src))
			x0 += t.weight * s[0]
			x1 += t.weight * s[1]
			x2 += t.weight * s[2]
			x3 += t.weight * s[3]
		}
		d := at(memory, int(terms[0].dst))
		d[0], d[1], d[2], d[3] = x0, x1, x2, x3
	}
}

func subtractPortable(u *Update) {
	stride, offset := u.Stride*portableWidth, 0
	var factors [MaxRank]cell
	left, right := factors[:u.Rank], u.Right
	for i := range u.Rows {
		for k := range left {
			left[k] = *at(u.Left, k*stride+i*portableWidth)
		}
		for j := range u.First + i {
			s := at(u.Src, offset)
			x0, x1, x2, x3 := s[0], s[1], s[2], s[3]
			column := j * portableWidth
			for k := range left {
				l, r := &left[k], at(right, column)
				x0 -= l[0] * r[0]
				x1 -= l[1] * r[1]
				x2 -= l[2] * r[2]
				x3 -= l[3] * r[3]
				column += stride
			}
			d := at(u.Dst, offset)
			d[0], d[1], d[2], d[3] = x0, x1, x2, x3
			offset += portableWidth
		}
	}
}

// spun keeps the compiler from discarding the work of spinPortable.
var spun = 0.5

func spinPortable(rounds int) {
	x := spun
	a, b, c, d, e, f, g, h, i, j, k, l := x, x+1, x+2, x+3, x+4, x+5, x+6, x+7, x+8, x+9, x+10, x+11
	for range rounds {
		a, b, c, d, e, f = a*x+x, b*x+x, c*x+x, d*x+x, e*x+x, f*x+x
		g, h, i, j, k, l = g*x+x, h*x+x, i*x+x, j*x+x, k*x+x, l*x+x
	}
	spun = min(x, a+b+c+d+e+f+g+h+i+j+k+l)
}
