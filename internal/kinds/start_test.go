package kinds_test

import (
	"encoding/json"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/kind"
	"benchdesk/internal/kinds"
	"benchdesk/project"
	"benchdesk/project/report"
)

func namesOnly(names string) *project.Project {
	p := &project.Project{}
	from := series.NewPeriod(series.Monthly, 2010, 1)
	for i, name := range strings.Split(names, ",") {
		s := series.Missing(series.Span{From: from, To: from.Add(59)})
		for t := range s.Values {
			s.Values[t] = float64(100 + (t*t+i)%7)
		}
		p.Series = append(p.Series, project.Series{Name: name, Series: s})
	}
	return p
}

func start(t *testing.T, key string, from kind.Selection) kind.Spec {
	k, err := kinds.Find(key)
	if err != nil {
		t.Fatal(err)
	}
	return k.Start(from)
}

func TestANewAnalysisFindsItsCompanions(t *testing.T) {
	const addUp = `,"adjusted_add_up":true}`
	for _, c := range []struct{ kind, names, selected, want string }{
		{"survey", "a,b,b_se", "b_se", `{"waves":[{"estimate":"b","std_error":"b_se"}]}`},
		{"survey", "a w1,a w2,b w1", "a w2", `{"waves":[{"estimate":"a w1"},{"estimate":"a w2"}]}`},
		{"correlation", "a,a claims,b claims", "a", `{"waves":[{"estimate":"a"}],"auxiliary":"a claims"}`},
		{"correlation", "a,a claims,a payrolls", "a", `{"waves":[{"estimate":"a"}]}`},
		{"small-area", "a,a_se,b,b_se,Total,Total_se,gdp", "b", `{"estimates":["a","a_se","b","b_se"]` + addUp},
		{"small-area", "a emp,a unemp,b emp,b unemp", "b emp", `{"estimates":["a emp","b emp"]` + addUp},
		{"small-area", "a,a claims,b,b claims", "a", `{"estimates":["a","a claims","b","b claims"]` + addUp},
		{"small-area", "a w1,a w2", "a w1", `{"estimates":["a w1","a w2"],"rotating_panels":true` + addUp},
		{"seasonal-adjustment", "a,b", "b", `{"series":"b"}`},
	} {
		got, _ := json.Marshal(start(t, c.kind, kind.Selection{Series: c.selected, Catalog: namesOnly(c.names)}))
		if string(got) != c.want {
			t.Errorf("%s from %q among %s: got %s, want %s", c.kind, c.selected, c.names, got, c.want)
		}
	}
}

func TestACorrelationTakesOverTheSelectedSurveyModel(t *testing.T) {
	p := namesOnly("a,a_se,x")
	model, err := kind.With(start(t, "survey", kind.Selection{Series: "a", Catalog: p}), p,
		report.Setting{Key: "auxiliary", Text: "x"}, report.Setting{Key: "fit_until", Text: "2013-01"})
	if err != nil {
		t.Fatal(err)
	}
	got, _ := json.Marshal(start(t, "correlation", kind.Selection{Analysis: kind.Named{Spec: model}, Catalog: p}))
	if want := `{"waves":[{"estimate":"a","std_error":"a_se"}],"auxiliary":"x"}`; string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAnUnfinishedAnalysisFailsAndSaysWhatComesNext(t *testing.T) {
	for _, c := range []struct{ kind, selected, want string }{
		{"survey", "", `"Estimate" under "Survey estimates"`},
		{"survey", "a", `standard errors of "a"`},
		{"small-area", "", "direct estimates"},
		{"small-area", "a", "standard errors"},
		{"correlation", "", `"Estimate"`},
		{"correlation", "a", `"Auxiliary series"`},
		{"rate", "a", `"Unemployed"`},
		{"poll", "", "Next, "},
	} {
		p := namesOnly("a,b")
		spec := start(t, c.kind, kind.Selection{Series: c.selected, Catalog: p})
		p.Analyses = []project.Analysis{{Name: "New", Spec: spec}}
		if r := kindtest.LastReport(t, p); r.Status() != report.Failed || !strings.Contains(r.Worst().Next, c.want) {
			t.Errorf("%s from %q: got %+v, want %s", c.kind, c.selected, r.Worst(), c.want)
		}
	}
}
