package option

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/project/report"
)

type colour string

type row struct {
	Series string
	Weight *float64
}

// sample has an option of each type.
type sample struct {
	Colour  colour
	Colours []colour
	Wet     *bool
	Lag     *int
	Shares  []float64
	Fixed   map[string]float64
	From    series.Period
	Input   string
	Models  []string
	Rows    []row
}

var (
	colours       = []Item{Labelled(colour("red"), "Red"), Labelled(colour("blue"), "Blue")}
	colourOption  = Choice(Top.About("colour", "Colour", ""), colour("red"), colours)
	coloursOption = Choices(Top.About("colours", "Colours", ""), []colour{"red", "blue"}, colours)
	wetOption     = Flag(Top.About("wet", "Wet", ""), true)
	lagOption     = Integer(Top.About("lag", "Lag", ""), 3, Between(1, 12))
	weightOption  = Number(Top.About("weight", "Weight", ""), 0.5, NonNegative)
)

func (s *sample) options() []Option {
	return []Option{
		colourOption.Bind(&s.Colour),
		coloursOption.Bind(&s.Colours),
		wetOption.Bind(&s.Wet),
		lagOption.Bind(&s.Lag).When(wetOption.Of(s.Wet), "It is dry."),
		Numbers(Top.About("shares", "Shares", ""), &s.Shares, "", Between(0, 1)),
		NumberIn(Top.About("sd", "SD", ""), &s.Fixed, "sd", "estimated", NonNegative),
		Period(Top.About("from", "From", ""), &s.From, ""),
		Series(Top.About("input", "Input", ""), &s.Input).Require().When(s.Colour != "blue", "Blue needs none."),
		AnalysisList(Top.About("models", "Models", ""), &s.Models, "survey"),
		Rows(Top.About("rows", "Rows", ""), &s.Rows, func(r *row) []Option {
			return []Option{Series(Top.About("series", "Series", ""), &r.Series).Require(),
				weightOption.Bind(&r.Weight)}
		}),
	}
}

func (s *sample) set(key, text string) error {
	return Apply(s.options(), report.Setting{Key: key, Text: text})
}

func (s *sample) shown(key string) string {
	o, _ := Find(s.options(), key)
	return o.Value()
}

func TestTheFormAndTheComputationReadOneDefault(t *testing.T) {
	var s sample
	if s.shown("lag") != "3" || lagOption.Of(s.Lag) != 3 || s.shown("colour") != "red" || colourOption.Of("") != "red" {
		t.Errorf("the form shows %s and %s", s.shown("lag"), s.shown("colour"))
	}
	if got := coloursOption.Of(s.Colours); len(got) != 2 || s.shown("colours") != "red\nblue" {
		t.Errorf("the colours are %v, and shown as %q", got, s.shown("colours"))
	}
	if other := lagOption.WithDefault(7); other.Of(nil) != 7 || other.Bind(&s.Lag).Default != "7" {
		t.Error("another default does not reach both")
	}
	if err := s.set("wet", "false"); err != nil || wetOption.Of(s.Wet) {
		t.Errorf("a no gives way to the default: %v", err)
	}
}

func TestTypedTextIsReadAndCanBeCleared(t *testing.T) {
	for _, c := range []struct{ key, typed, want string }{
		{"colour", "blue", "blue"},
		{"lag", " 12 ", "12"},
		{"shares", "0,5; 0,25", "0.5 0.25"},
		{"shares", "0.5, 0.25", "0.5 0.25"},
		{"sd", "1e3", "1000"},
		{"from", "2020-q2", "2020-Q2"},
		{"rows", "\"a, b\", 2\nc", "\"a, b\",2\nc,"},
	} {
		var s sample
		before := s.shown(c.key)
		if err := s.set(c.key, c.typed); err != nil || s.shown(c.key) != c.want {
			t.Errorf("%s = %q gives %q: %v", c.key, c.typed, s.shown(c.key), err)
		}
		if err := s.set(c.key, ""); err != nil || s.shown(c.key) != before {
			t.Errorf("%s is %q once cleared: %v", c.key, s.shown(c.key), err)
		}
	}
}

func TestBadTextIsRefusedBesideItsOption(t *testing.T) {
	for _, c := range []struct{ key, typed, want string }{
		{"colour", "green", `"green" is not one of red, blue`},
		{"colours", "red\ngreen", `"green" is not one of`},
		{"wet", "maybe", "is not one of true, false"},
		{"lag", "13", "13 is not between 1 and 12"},
		{"lag", "1.5", "is not a whole number"},
		{"sd", "-1", "-1 is below 0"},
		{"sd", "1,234", "could mark thousands or decimals"},
		{"sd", "NaN", "is not a number"},
		{"rows", "a,1,2", "row 1 has 3 fields"},
		{"rows", "a,1\nb,x", "row 2, Weight"},
		{"rows/0/weight", "1", "there is no option"},
	} {
		fault, ok := errors.AsType[*Error](new(sample).set(c.key, c.typed))
		if !ok || fault.Key != c.key || !strings.Contains(fault.Error(), c.want) {
			t.Errorf("%s = %q: %v", c.key, c.typed, fault)
		}
	}
}

func TestOnlyOptionsThatApplyAreValidated(t *testing.T) {
	for want, s := range map[string]sample{
		"":      {Colour: "blue", Wet: new(false), Lag: new(99)},
		"input": {},
		"lag":   {Input: "x", Lag: new(99)},
		"rows":  {Input: "x", Rows: []row{{Weight: new(1.0)}}},
	} {
		got := ""
		if fault, ok := errors.AsType[*Error](Validate(s.options())); ok {
			got = fault.Key
		}
		if got != want {
			t.Errorf("the fault of %+v is in %q, want %q", s, got, want)
		}
	}
}

func TestNamesAreTrackedInRowsAndRenamedInDisabledOptions(t *testing.T) {
	s := sample{Colour: "blue", Input: "a", Models: []string{"m"}, Rows: []row{{Series: "b"}}}
	want := []Use{{Key: "models", Name: "m", IsAnalysis: true}, {Key: "rows", Name: "b"}}
	if got := Uses(s.options()); !slices.Equal(got, want) {
		t.Errorf("the uses are %v", got)
	}
	err := Rename(s.options(), func(use Use) string { return strings.ToUpper(use.Name) })
	if err != nil || s.Input != "A" || s.Models[0] != "M" || s.Rows[0].Series != "B" {
		t.Errorf("%+v: %v", s, err)
	}
}

func TestASettingCanAppendARowOrChangeOneCell(t *testing.T) {
	s := sample{Rows: []row{{Series: "a"}}}
	appended := Apply(s.options(), report.Setting{Key: "rows", Text: "b", Append: true})
	if err := errors.Join(appended, s.set(CellKey("rows", 1, "weight"), "4")); err != nil ||
		s.shown("rows") != "a,\nb,4" {
		t.Errorf("the rows are %q: %v", s.shown("rows"), err)
	}
}

func TestTheTableSpeaksInLabelsAndLeavesOutWhatDoesNotApply(t *testing.T) {
	s := sample{Colour: "blue", Wet: new(false), Input: "x", Rows: []row{{Series: "a"}}}
	want := []string{"Blue", "Red, Blue", "No", "estimated", "Series: a; Weight: 0.5"}
	if got := Table(s.options()).Columns[1].Text; !slices.Equal(got, want) {
		t.Errorf("the values are %q", got)
	}
}
