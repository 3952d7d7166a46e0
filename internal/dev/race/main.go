//go:build linux

// Race times Benchdesk and its peers on the same problems, checks that their answers agree,
// and prints the table of docs/evidence/speed.md. Run it from the root of the repository, on a quiet machine.
// With arguments it runs only those parts: chow-lin, dutch, inference, areas, batch, window.
package main

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/cpu"
)

// scratch holds the programs and files of one race.
var scratch string

func main() {
	runtime.GOMAXPROCS(1)
	scratch = must(os.MkdirTemp("", "benchdesk-race"))
	defer func() { _ = os.RemoveAll(scratch) }()
	processor := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(must(os.ReadFile("/proc/cpuinfo")))
	if processor != nil {
		fmt.Printf("%s, %d cores, %s\n\n", processor[1], runtime.NumCPU(), runtime.Version())
	}
	fmt.Print("| Work | Peer | Benchdesk | Times faster | Also |\n|---|---|---|---|---|\n")
	for _, part := range []struct {
		name string
		run  func()
	}{{"chow-lin", chowLin}, {"dutch", dutch}, {"inference", inference}, {"areas", areas}, {"batch", batch}, {"window", window}} {
		if len(os.Args) == 1 || slices.Contains(os.Args[1:], part.name) {
			part.run()
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// row prints a line of the table. A peer's time of 0 means that there is none.
func row(work, peer string, theirs, ours float64, also string) {
	against, ratio := "none", ""
	if theirs > 0 {
		against, ratio = peer+" "+duration(theirs), digits(theirs/ours)
	}
	fmt.Printf("| %s | %s | %s | %s | %s |\n", work, against, duration(ours), ratio, also)
}

// digits shows two significant digits, or all those before the point.
func digits(x float64) string {
	return strconv.FormatFloat(x, 'f', max(0, 1-int(math.Floor(math.Log10(x)))), 64)
}

func duration(seconds float64) string {
	if seconds < 1 {
		return digits(1000*seconds) + " ms"
	}
	return digits(seconds) + " s"
}

func agree(what string, difference, tolerance float64) {
	if !(difference <= tolerance) {
		log.Fatalf("%s: the answers differ by %g", what, difference)
	}
}

// batches is how many timings a median is taken of, here and in the peers' scripts.
const batches = 9

// timeOf is the median time of one call, over batches of a tenth of a second.
func timeOf(work func()) float64 {
	times := make([]float64, batches)
	for i := range times {
		calls, start := 0.0, time.Now()
		for ; time.Since(start) < 100*time.Millisecond; calls++ {
			work()
		}
		times[i] = time.Since(start).Seconds() / calls
	}
	return median(times)
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// outcome is what a program printed and used.
type outcome struct {
	text               string
	seconds, megabytes float64
}

// executePeer runs a peer that prints its own timings, with each set of OpenBLAS kernels that the processor
// has, and returns the fastest run. Left to itself, OpenBLAS takes slow kernels on processors newer than it is.
func executePeer(input []byte, name string, arguments ...string) outcome {
	best := execute(input, name, arguments...)
	for kernels, present := range map[string]bool{"Haswell": cpu.X86.HasAVX2 && cpu.X86.HasFMA, "SkylakeX": cpu.X86.HasAVX512VL} {
		if !present {
			continue
		}
		if o := execute(input, "env", append([]string{"OPENBLAS_CORETYPE=" + kernels, name}, arguments...)...); o.metric("seconds") < best.metric("seconds") {
			best = o
		}
	}
	return best
}

// execute gives OpenBLAS one thread.
func execute(input []byte, name string, arguments ...string) outcome {
	// GNU time measures the memory, since a direct child would start with this process's peak on its account.
	usage := filepath.Join(scratch, "usage")
	command, start := exec.Command("/usr/bin/time", append([]string{"-f", "%M kB", "-o", usage, name}, arguments...)...), time.Now()
	command.Env = append(slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") }), "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1")
	var messages bytes.Buffer
	command.Stdin, command.Stderr = bytes.NewReader(input), &messages
	text, err := command.Output()
	if err != nil {
		log.Fatalf("%s: %v\n%.2000s\n%.2000s", name, err, text, messages.String())
	}
	return outcome{string(text), time.Since(start).Seconds(), outcome{text: string(must(os.ReadFile(usage)))}.metric("kB") / 1024}
}

// benchmark runs one Go benchmark of a package on so many cores.
func benchmark(dir, name string, cores int, flags ...string) outcome {
	binary := filepath.Join(scratch, strings.ReplaceAll(dir, "/", "-"))
	if _, err := os.Stat(binary); err != nil {
		execute(nil, "go", "test", "-c", "-o", binary, "./"+dir)
	}
	pattern := "^Benchmark" + strings.ReplaceAll(name, "/", "$/^") + "$"
	o := execute(nil, binary, append([]string{"-test.run=-", "-test.timeout=0", "-test.bench=" + pattern, "-test.cpu=" + strconv.Itoa(cores)}, flags...)...)
	o.seconds = o.metric("ns/op") / 1e9
	return o
}

// metric is the median of the figures that stand before a unit, or 0 if there is none.
func (o outcome) metric(unit string) float64 {
	var values []float64
	for _, match := range regexp.MustCompile(`([-+.e\d]+) `+unit).FindAllStringSubmatch(o.text, -1) {
		values = append(values, must(strconv.ParseFloat(match[1], 64)))
	}
	if values == nil {
		return 0
	}
	return median(values)
}
