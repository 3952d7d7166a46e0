package batch

import (
	"fmt"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/disaggregation"
	"benchdesk/project"
	"benchdesk/project/report"
)

func projectOf(annual, quarterly string) *project.Project {
	p := &project.Project{}
	for f, names := range map[series.Frequency]string{series.Annual: annual, series.Quarterly: quarterly} {
		for name := range strings.SplitSeq(names, ",") {
			p.Series = append(p.Series, project.Series{Name: name, Series: series.Series{Start: series.NewPeriod(f, 2000, 1), Values: series.Values{1}}})
		}
	}
	return p
}

func TestPairByName(t *testing.T) {
	const targets = "Mining annual,B1G_A,cars,Sector A (annual),Sector M (annual),trade,fish,region 2 annual"
	p := projectOf(targets, "mining indicator,B1G_Q,cars 2,Sector A (quarterly),Sector M (quarterly),trade q,q trade,region 1 quarterly,region 2 quarterly")
	var got []string
	for _, pair := range PairByName(p, strings.Split(targets, ",")) {
		got = append(got, strings.Join(pair.Indicators, "+")+pair.Trouble)
	}
	want := "mining indicator|B1G_Q|cars 2|Sector A (quarterly)|Sector M (quarterly)|it could be trade q or q trade|no more frequent series has this name|region 2 quarterly"
	if strings.Join(got, "|") != want {
		t.Errorf("got %q", got)
	}
}

func TestATargetWithoutItsIndicatorDoesNotTakeAnothers(t *testing.T) {
	p := projectOf("Sector A annual,Sector M annual,Sector Q annual,region,region 2 annual,mills,mills 2", "Sector M quarterly,Sector Q quarterly,region 2,mills quarterly")
	for _, pair := range PairByName(p, []string{"Sector A annual", "region", "mills 2"}) {
		if pair.Indicators != nil || pair.Trouble != "no more frequent series has this name" {
			t.Errorf("got %+v", pair)
		}
	}
}

func TestPairBySheet(t *testing.T) {
	p := projectOf("a,b", "x,y")
	pairs, err := PairBySheet(p, [][]string{{"Target", "Indicator"}, {"a", "x", "y"}, {}, {"b", ""}})
	if got := fmt.Sprint(pairs); err != nil || got != "[{a [x y] } {b [] }]" {
		t.Errorf("got %s, %v", got, err)
	}
	if _, err := PairBySheet(p, [][]string{{"a", "x"}, {"b", "z"}}); err == nil || !strings.Contains(err.Error(), `row 2 names "z"`) {
		t.Errorf("got %v", err)
	}
}

func TestManyAreMadeAndEditedApart(t *testing.T) {
	p := projectOf("a,b", "x")
	p, names := Disaggregate(p, p, &disaggregation.Spec{Aggregation: series.Average}, []Pair{{Target: "a"}, {Target: "b"}, {Target: "a"}})
	if got := strings.Join(names, "|"); got != "a by quarter|b by quarter|a by quarter 2" {
		t.Fatal(got)
	}
	set := func(text string) kind.Edit {
		return func(options []option.Option) error {
			return option.Apply(options, report.Setting{Key: "preset", Text: text})
		}
	}
	next, err := Apply(p, p, names[1:], set("litterman"))
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{"denton-additive", "litterman", "litterman"} {
		s := next.Analyses[i].Spec.(*disaggregation.Spec)
		if s.Preset().Name != want || s.Aggregation != series.Average || p.Analyses[i].Spec.(*disaggregation.Spec).Residuals != "" {
			t.Errorf("analysis %d: %+v", i, s)
		}
	}
	if _, err := Apply(p, p, names, set("nonsense")); err == nil {
		t.Error("a bad edit was accepted")
	}
}
