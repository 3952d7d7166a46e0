package main

import (
	"log"
	"math"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"

	"benchdesk/core/series"
	"benchdesk/project/sheet"

	"gonum.org/v1/gonum/stat/distuv"
)

var tuningFiles = []string{
	"disaggregation/data/s*.csv", "disaggregation/data/us-*.csv", "disaggregation/data/vehicles-*.csv",
	"labour/data/br_minas_regions.csv", "labour/data/nl_*.csv", "labour/data/u*.csv",
	"accounts/seasonal/*.csv", "accounts/us-nipa-quarterly.csv",
}

// officeFiles hold many series. Some served to set the limits, and others were kept aside.
var officeFiles = []string{
	"files/real/abs-*", "files/real/destatis-13211.csv", "files/real/eurostat-nam*", "files/real/ine-epa.px",
	"files/real/japan-gaku-jk.csv", "files/real/jd-abs.csv", "files/real/oecd-gfcf.csv.gz",
	"files/real/ons-qna.csv.gz", "files/real/statcan-1*", "files/real/statsnz-ect.csv.gz", "files/real/wb-api.csv",
}

// passedOver matches standard errors, which no analysis judges, and adjusted copies of other series.
var passedOver = regexp.MustCompile(`_(se|seats|x13)$`)

// evenly takes evenly spaced series from a file, so that no file outweighs the others, and returns the rest too.
func evenly(all []sheet.Series) (taken []series.Series, rest []sheet.Series) {
	const mostFromFile = 60
	count := min(len(all), mostFromFile)
	for i, s := range all {
		if len(taken) < count && i == len(taken)*len(all)/count {
			taken = append(taken, s.Trim())
		} else {
			rest = append(rest, s)
		}
	}
	return taken, rest
}

// read takes two samples from each file, the second from what the first has left.
func read(root string, patterns []string) (first, second []series.Series) {
	for _, pattern := range patterns {
		paths, _ := filepath.Glob(filepath.Join(root, pattern))
		if paths == nil {
			log.Fatalf("%s holds no %s", root, pattern)
		}
		for _, path := range paths {
			book, err := sheet.Open(path, sheet.Options{})
			if err != nil {
				log.Fatal(err)
			}
			file, err := book.Read(sheet.Options{})
			if err != nil {
				log.Fatal(err)
			}
			usable := slices.DeleteFunc(file.Series, func(s sheet.Series) bool {
				return passedOver.MatchString(s.Name) || len(positions(s.Series)) < fewestFigures
			})
			taken, rest := evenly(usable)
			more, _ := evenly(rest)
			first, second = append(first, taken...), append(second, more...)
		}
	}
	return first, second
}

// simulate draws series of 4 to 25 years. Their logarithm is a random walk with drift, a seasonal pattern and noise,
// with disturbances from Student's t with 5 degrees of freedom. One in ten is shifted to cross zero,
// and one in ten becomes counts with a mean of 0.5 to 5.
func simulate(random *rand.Rand) []series.Series {
	list := make([]series.Series, 3000)
	between := func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
	disturbance := distuv.StudentsT{Sigma: math.Sqrt(3.0 / 5), Nu: 5, Src: random}
	for i := range list {
		freq := []series.Frequency{series.Annual, series.Quarterly, series.Quarterly, series.Monthly}[random.IntN(4)]
		perYear := float64(freq)
		drift, step := 0.03*random.NormFloat64()/perYear, between(0.01, 0.06)/math.Sqrt(perYear)
		noise, amplitude := between(0.001, 0.05), between(0.005, 0.25)
		pattern := make([]float64, freq)
		for k := range pattern {
			pattern[k] = amplitude * random.NormFloat64()
		}
		length := max((4+random.IntN(22))*int(freq)+random.IntN(int(freq)), fewestFigures)
		s := series.Series{Start: series.NewPeriod(freq, 1990, 1), Values: make([]float64, length)}
		trend := 0.0
		for k := range s.Values {
			trend += drift + step*disturbance.Rand()
			s.Values[k] = math.Exp(trend + pattern[k%len(pattern)] + noise*disturbance.Rand())
		}
		switch middle, size := s.Total(s.Span(), series.Average), between(0.5, 5); i % 10 {
		case 0:
			list[i] = s.Map(func(x float64) float64 { return 1000 * (x - middle) })
		case 1:
			list[i] = s.Map(func(x float64) float64 { return distuv.Poisson{Lambda: size * x, Src: random}.Rand() })
		default:
			list[i] = s.Map(func(x float64) float64 { return 1000 * x })
		}
	}
	return list
}
