package disaggregation

import (
	"cmp"
	"fmt"
	"strings"

	"benchdesk/core/bench"
	"benchdesk/internal/kind/option"
)

// Preset is a method as its users name it.
type Preset struct {
	Name, Label string
	Keys        MethodKeys
	// Ranked presets are compared in the "Which method?" view.
	Ranked bool
}

// Presets lists the named methods, the most used first.
var Presets = []Preset{
	{"chow-lin", "Chow-Lin", MethodKeys{Method: bench.Regression}, true},
	{"fernandez", "Fernandez", MethodKeys{Method: bench.Regression, Residuals: bench.RW}, true},
	{"litterman", "Litterman", MethodKeys{Method: bench.Regression, Residuals: bench.RWAR1}, true},
	{"denton", "Denton, proportional", MethodKeys{Method: bench.DentonCholette, Criterion: "proportional"}, true},
	{"denton-additive", "Denton, additive", MethodKeys{Method: bench.DentonCholette, Criterion: "additive"}, true},
	{"cholette-dagum", "Cholette-Dagum", MethodKeys{Method: bench.CholetteDagum}, true},
	{"growth-rates", "Growth-rate preservation", MethodKeys{Method: bench.GrowthRates}, true},
	{"chow-lin-log", "Chow-Lin in logs", MethodKeys{Method: bench.Regression, Log: bench.ExactLogs}, true},
	{"fernandez-log", "Fernandez in logs", MethodKeys{Method: bench.Regression, Residuals: bench.RW, Log: bench.ExactLogs}, true},
	{"dynamic", "Dynamic Chow-Lin", MethodKeys{Method: bench.Dynamic}, true},
	{"denton-original", "Denton, original", MethodKeys{Method: bench.Denton}, false},
	{"pro-rata", "Pro rata", MethodKeys{Method: bench.ProRata}, false},
	{"uniform", "Uniform", MethodKeys{Method: bench.Uniform}, false},
	{"spline", "Spline, for stocks", MethodKeys{Method: bench.Spline}, false},
}

// methodIdentity is what makes a method the one of its name, whatever its finer settings.
type methodIdentity struct {
	method    bench.Method
	residuals bench.Residuals
	logs      bool
	criterion string
}

func (d *Spec) identity() methodIdentity {
	id := methodIdentity{method: d.method()}
	if id.method == bench.Regression {
		id.residuals, id.logs = d.residuals(), cmp.Or(d.Log, bench.NoLogs) != bench.NoLogs
	}
	if id.method == bench.DentonCholette {
		id.criterion = cmp.Or(d.Criterion, d.defaultCriterion())
	}
	return id
}

// Preset returns the named method that the specification amounts to. If there is none, it has only a label.
func (d *Spec) Preset() Preset {
	id := d.identity()
	for i := range Presets {
		if named := (Spec{MethodKeys: Presets[i].Keys}); named.identity() == id {
			return Presets[i]
		}
	}
	label := "Regression, " + option.Option{Items: residualItems}.ItemLabel(string(id.residuals))
	if id.logs {
		label += ", in logs"
	}
	return Preset{Label: label}
}

var presetItems = func() (items []option.Item) {
	for _, p := range Presets {
		items = append(items, option.Item{Value: p.Name, Label: p.Label})
	}
	return items
}()

func (d *Spec) presetOption() option.Option {
	current := d.Preset()
	return option.Option{
		About: option.About{Key: "preset", Label: "Method", Help: "A named method. It resets the choices under Model and Estimation."},
		Type:  option.ChoiceType, Items: presetItems, Default: current.Label, Shortcut: true,
		Get: func() string { return current.Name },
		Set: func(name string) error {
			var names []string
			for _, p := range append([]Preset{{}}, Presets...) {
				if p.Name == name {
					d.MethodKeys = p.Keys
					return nil
				}
				names = append(names, p.Name)
			}
			return fmt.Errorf("%q is not one of %s", name, strings.Join(names[1:], ", "))
		},
	}
}
