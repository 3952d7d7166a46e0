package disaggregation

import (
	"testing"

	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
)

func TestSettingsSurviveCloning(t *testing.T) {
	for key, c := range map[string]struct{ typed, want string }{
		"parameter":              {"0,5; -0,25", "0.5 -0.25"},
		"bias":                   {"0,95", "0.95"},
		"estimation_to":          {"2015-q4", "2015-Q4"},
		"outliers":               {"2008-Q4, level-shift\n2020", "2008-Q4,level-shift,\n2020,,"},
		"benchmark_alterability": {"2016=2, 2015=0,5", "2015=0.5; 2016=2"},
		"indicators":             {"a, b\nc", "a, b\nc"},
		"covers":                 {"4", "4"},
		"constant":               {"false", "false"},
	} {
		s, err := kind.With(new(Spec), kind.NoData{}, report.Setting{Key: key, Text: c.typed})
		if err == nil {
			s, err = kind.Clone(s)
		}
		if err != nil {
			t.Fatal(key, err)
		}
		if o, _ := option.Find(s.Options(kind.NoData{}), key); o.Get() != c.want {
			t.Errorf("%s: got %q, want %q", key, o.Get(), c.want)
		}
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	for key, text := range map[string]string{
		"rho": "1.5", "next_ratio": "1,234", "lambda": "NaN", "differences": "3", "lock_until": "soon",
		"outliers":               "2008,ramp",
		"benchmark_alterability": "2015=-1", "preset": "x", "trend": "maybe", "colour": "red",
	} {
		if _, err := kind.With(new(Spec), kind.NoData{}, report.Setting{Key: key, Text: text}); err == nil {
			t.Errorf("%s = %s was accepted", key, text)
		}
	}
}
