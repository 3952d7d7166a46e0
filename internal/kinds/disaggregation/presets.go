package disaggregation

import (
	"fmt"
	"strings"

	"benchdesk/core/bench"
	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
)

// Preset is a method as its users name it.
type Preset struct {
	Name, Label string
	keys        MethodKeys
	// ranked presets are compared in the "Which method?" view.
	ranked bool
}

// The presets that remedies name.
var (
	chowLin         = Preset{"chow-lin", "Chow-Lin", MethodKeys{Method: bench.Regression}, true}
	fernandez       = Preset{"fernandez", "Fernandez", MethodKeys{Method: bench.Regression, Residuals: bench.RW}, true}
	fernandezInLogs = Preset{"fernandez-log", "Fernandez in logs",
		MethodKeys{Method: bench.Regression, Residuals: bench.RW, Log: bench.ExactLogs}, true}
	proportionalDenton = Preset{"denton", "Denton, proportional",
		MethodKeys{Method: bench.DentonCholette, Criterion: proportionalCriterion}, true}
	additiveDenton = Preset{"denton-additive", "Denton, additive",
		MethodKeys{Method: bench.DentonCholette, Criterion: additiveCriterion}, true}
	growthRates = Preset{"growth-rates", "Growth-rate preservation", MethodKeys{Method: bench.GrowthRates}, true}
	proRata     = Preset{"pro-rata", "Pro rata", MethodKeys{Method: bench.ProRata}, false}
	stockSpline = Preset{"stock-spline", "Spline, for stocks", MethodKeys{Method: bench.StockSpline}, true}
)

// presets lists the named methods, the most used first.
var presets = []Preset{
	chowLin,
	fernandez,
	{"fernandez-trend", "Fernandez with a trend",
		MethodKeys{Method: bench.Regression, Residuals: bench.RW, Trend: new(true)}, true},
	{"litterman", "Litterman", MethodKeys{Method: bench.Regression, Residuals: bench.RWAR1}, true},
	proportionalDenton,
	additiveDenton,
	{"cholette-dagum", "Cholette-Dagum", MethodKeys{Method: bench.CholetteDagum}, true},
	growthRates,
	{"chow-lin-log", "Chow-Lin in logs", MethodKeys{Method: bench.Regression, Log: bench.ExactLogs}, true},
	fernandezInLogs,
	{"dynamic", "Dynamic Chow-Lin", MethodKeys{Method: bench.Dynamic}, true},
	{"two-step", "Two steps (INSEE)", MethodKeys{Method: bench.TwoStep}, false},
	{"two-step-differences", "Two steps, in differences",
		MethodKeys{Method: bench.TwoStep, InDifferences: new(true)}, false},
	stockSpline,
	{"denton-original", "Denton, original", MethodKeys{Method: bench.Denton}, false},
	proRata,
	{"uniform", "Uniform", MethodKeys{Method: bench.Uniform}, false},
	{"spline", "Natural spline", MethodKeys{Method: bench.Spline}, false},
}

// fix is the remedy that adopts the preset, and then makes any further settings.
func (p Preset) fix(label string, more ...report.Setting) *report.Fix {
	return &report.Fix{Label: label, Settings: append([]report.Setting{presetOption.Setting(p.Name)}, more...)}
}

// methodIdentity is what makes a method the one of its name, whatever its finer settings.
type methodIdentity struct {
	method    bench.Method
	residuals bench.Residuals
	logs      bool
	// drift marks a random walk with a trend, which extrapolates quite unlike one without.
	drift         bool
	criterion     criterion
	inDifferences bool
}

func (s *Spec) identity() methodIdentity {
	id := methodIdentity{method: s.method().key}
	if id.method == bench.Regression {
		id.residuals, id.logs = s.residuals(), s.inLogs()
		id.drift = id.residuals == bench.RW && !id.logs && trendOption.Of(s.Trend)
	}
	if id.method == bench.DentonCholette {
		id.criterion = s.criterionOption().Of(s.Criterion)
	}
	id.inDifferences = s.inTwoSteps() && inDifferencesOption.Of(s.InDifferences)
	return id
}

// Preset returns the named method that the specification amounts to. If there is none, it has only a label.
func (s *Spec) Preset() Preset {
	id := s.identity()
	for i := range presets {
		named := Spec{MethodKeys: presets[i].keys}
		if named.identity() == id {
			return presets[i]
		}
	}
	label := s.method().label
	if id.residuals != "" {
		label += ", " + residualsOption.LabelOf(id.residuals)
	}
	if id.logs {
		label += ", in logs"
	}
	return Preset{Label: label}
}

var presetItems = func() (items []option.Item) {
	for _, p := range presets {
		items = append(items, option.Labelled(p.Name, p.Label))
	}
	return items
}()

func (s *Spec) bindPreset() option.Option {
	current := s.Preset()
	o := option.Option{
		About:   presetOption,
		Default: current.Label,
		Get:     func() string { return current.Name },
		Set:     s.adopt,
	}
	return o.Offering(presetItems).AsShortcut()
}

// adopt replaces the keys of the method by those of a preset, or for "" by the defaults.
func (s *Spec) adopt(name string) error {
	if name == "" {
		s.MethodKeys = MethodKeys{}
		return nil
	}
	var names []string
	for _, p := range presets {
		if p.Name == name {
			s.MethodKeys = p.keys
			return nil
		}
		names = append(names, p.Name)
	}
	return fmt.Errorf("%q is not one of %s", name, strings.Join(names, ", "))
}
