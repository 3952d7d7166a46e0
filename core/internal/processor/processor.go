// Package processor says which vector kernels can run. Only the files that are built with assembly ask.
package processor

import "golang.org/x/sys/cpu"

var (
	// AVX2 says that the processor has AVX2 with fused multiply-add.
	AVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	// AVX512 says that it has AVX-512 too.
	AVX512 = AVX2 && cpu.X86.HasAVX512F
)
