package disaggregation

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"benchdesk/core/bench"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
)

var fixedCoefficientsOption = estimationSection.About("fixed_coefficients", "Fixed coefficients",
	"Pairs such as constant=0; Sales=1.5, by the names in the table of coefficients.")

func (s *Spec) bindFixedCoefficients() option.Option {
	indicators := s.Indicators // They are renamed before this option is.
	return option.Option{
		About: fixedCoefficientsOption, Type: option.TextType,
		Get: func() string {
			var pairs []string
			for _, name := range slices.Sorted(maps.Keys(s.FixedCoefficients)) {
				pairs = append(pairs, name+"="+words.Number(s.FixedCoefficients[name]))
			}
			return strings.Join(pairs, "; ")
		},
		Set: func(text string) (err error) {
			s.FixedCoefficients, err = parseNamedNumbers(text)
			return err
		},
		Follow: func(rename func(string) string) {
			s.FixedCoefficients = renamedCoefficients(s.FixedCoefficients, indicators, rename)
		},
	}
}

func renamedCoefficients(fixed map[string]float64, indicators []string, rename func(string) string) map[string]float64 {
	renamed := maps.Clone(fixed)
	for _, name := range indicators {
		delete(renamed, bench.CoefficientName(name))
	}
	for _, name := range indicators {
		if value, ok := fixed[bench.CoefficientName(name)]; ok {
			renamed[bench.CoefficientName(rename(name))] = value
		}
	}
	return renamed
}

// parseNamedNumbers reads name=number pairs, parted by semicolons. A name may hold either sign.
func parseNamedNumbers(text string) (numbers map[string]float64, err error) {
	var pending string
	for piece := range strings.SplitSeq(strings.ReplaceAll(text, "\n", ";"), ";") {
		pair := pending + piece
		equals := strings.LastIndex(pair, "=")
		value, fault := option.ParseNumber(strings.TrimSpace(pair[equals+1:]))
		switch {
		case strings.TrimSpace(pair) == "":
		case equals < 0 || fault != nil:
			pending = pair + ";"
		default:
			if numbers == nil {
				numbers = map[string]float64{}
			}
			numbers[strings.TrimSpace(pair[:equals])], pending = value, ""
		}
	}
	if pending != "" {
		return nil, fmt.Errorf("%q is not a pair such as constant=0", strings.Trim(pending, "; "))
	}
	return numbers, nil
}

// checkFixedNames refuses a fixed coefficient that the model does not have.
func (r *run) checkFixedNames(fit *bench.Fit) error {
	var names []string
	for _, c := range fit.Coefficients {
		if c.Name != bench.StartName {
			names = append(names, c.Name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(r.spec.FixedCoefficients)) {
		switch {
		case slices.Contains(names, name):
		case names == nil:
			return fixedCoefficientsOption.Errorf("a coefficient %q is fixed, but this model has none", name)
		default:
			return fixedCoefficientsOption.Errorf("a coefficient %q is fixed, but this model has only %s",
				name, words.QuotedList(names))
		}
	}
	return nil
}
