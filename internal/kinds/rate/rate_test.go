package rate_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/kind"
	"benchdesk/internal/kinds/rate"
	"benchdesk/internal/kinds/smallarea"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/project"
	"benchdesk/project/report"
)

var areaNames = []string{"North Dakota", "South Dakota", "Ohio"}

// simulated has quarterly counts for three areas, an analysis of each count by the given kind, and their rate.
// Every analysis is as the window starts it.
func simulated(k kind.Kind) *project.Project {
	rng, p := rand.New(rand.NewPCG(1, 2)), &project.Project{}
	from := series.NewPeriod(series.Quarterly, 2005, 1)
	span := series.Span{From: from, To: from.Add(47)}
	add := func(name string, level, stdError float64) {
		s := series.Missing(span)
		for i := range s.Values {
			level += 0.6 * stdError * rng.NormFloat64()
			s.Values[i] = level + stdError*(float64(i%4)-1.5+rng.NormFloat64())
		}
		p.Series = append(p.Series,
			project.Series{Name: name, Series: s, Note: "Simulated."},
			project.Series{Name: name + " (SE)", Series: series.Constant(span, stdError)})
	}
	for i, area := range areaNames {
		add(area+" unemployed", 100*float64(i+1), 4)
		add("employed_"+strings.ToLower(areaNames[2-i]), 2000*float64(3-i), 20)
	}
	selection := kind.Selection{Catalog: p}
	for _, start := range [][2]string{{"U", "Ohio unemployed"}, {"E", "employed_ohio (SE)"}} {
		selection.Series = start[1]
		a := kind.Named{Name: start[0], Spec: k.Start(selection)}
		selection.Analyses = append(selection.Analyses, a)
		p.Analyses = append(p.Analyses, project.Analysis{Name: a.Name, Spec: a.Spec})
	}
	p.Analyses = append(p.Analyses, project.Analysis{Name: "Rate", Spec: rate.Kind.Start(selection)})
	return p
}

func last(t *testing.T, r *report.Report, key string) float64 {
	t.Helper()
	s, err := r.Find(t.Context(), key)
	if err != nil {
		t.Fatal(err, r.Messages)
	}
	return s.At(s.End())
}

func sources(t *testing.T, p *project.Project) (unemployed, employed *report.Report) {
	only := func(i int) *report.Report {
		return kindtest.LastReport(t, &project.Project{Series: p.Series, Analyses: p.Analyses[i : i+1]})
	}
	return only(0), only(1)
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got/want-1) < 1e-9) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func TestRateOfOneSurvey(t *testing.T) {
	p := simulated(surveymodel.Kind)
	kindtest.Apply(t, p, report.Setting{Key: "correlation", Text: "-0.3"})
	r := kindtest.LastReport(t, p)
	kindtest.BuildEveryView(t, r)
	u, e := sources(t, p)
	for prefix, key := range map[string]string{"": "smoothed", "adjusted_": "adjusted", "filtered_": "filtered"} {
		near(t, key, last(t, r, prefix+"rate"), 100*last(t, u, key)/(last(t, u, key)+last(t, e, key)))
	}
	a, b := last(t, u, "adjusted_change_std"), last(t, e, "adjusted_change_std")
	near(t, "the change's SD", last(t, r, "adjusted_labour_force_change_std"), math.Sqrt(a*a+b*b-0.6*a*b))
	if last(t, r, "rate_upper") <= last(t, r, "rate")+1.96*last(t, r, "rate_std") {
		t.Error("the band does not allow for the parameters")
	}
	content, _ := r.Views[0].Content(t.Context())
	if !strings.Contains(r.Verdict, "correlation of -0.3") || !strings.Contains(content.Chart.Source, "Simulated.") {
		t.Errorf("the verdict is %q and the source %q", r.Verdict, content.Chart.Source)
	}
}

func TestAreasArePairedByNameAndAddUp(t *testing.T) {
	p := simulated(smallarea.Kind)
	r := kindtest.LastReport(t, p)
	kindtest.BuildEveryView(t, r)
	u, e := sources(t, p)
	sum := 0.0
	for _, area := range areaNames {
		unemployed := last(t, u, area+" unemployed/benchmarked")
		force := unemployed + last(t, e, "employed_"+strings.ToLower(area)+"/benchmarked")
		near(t, area, last(t, r, area+" unemployed/rate"), 100*unemployed/force)
		sum += last(t, r, area+" unemployed/labour_force")
	}
	near(t, "the areas' labour force", sum, last(t, r, "labour_force"))
	for key, from := range map[string][2]string{
		"adjusted_labour_force_change_std": {"total_adjusted_change_std", "total_adjusted_change_std"},
		"Ohio unemployed/labour_force_yearly_change_std": {
			"Ohio unemployed/yearly_change_std", "employed_ohio/yearly_change_std",
		},
	} {
		near(t, key, last(t, r, key), math.Hypot(last(t, u, from[0]), last(t, e, from[1])))
	}
}

func TestSwappedCountsAreQuestioned(t *testing.T) {
	p := simulated(surveymodel.Kind)
	p.Analyses[2].Spec = &rate.Spec{Unemployed: "E", Employed: "U"}
	if r := kindtest.Mend(t, p, "implausible"); last(t, r, "rate") > 10 {
		t.Error(r.Verdict)
	}
}

func TestAnalysesThatDoNotMatchAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(p *project.Project){
		"cannot be both": func(p *project.Project) { p.Analyses[2].Spec.(*rate.Spec).Employed = "U" },
		"both be survey": func(p *project.Project) { p.Analyses[1] = simulated(surveymodel.Kind).Analyses[1] },
		`no match for "North Dakota unemployed"`: func(p *project.Project) {
			s := p.Analyses[1].Spec.(*smallarea.Spec)
			s.Estimates = s.Estimates[:4]
		},
	} {
		p := simulated(smallarea.Kind)
		spoil(p)
		if m := kindtest.LastReport(t, p).Worst(); !strings.Contains(m.Text, want) || m.Next != "" {
			t.Errorf("got %+v, want %q", m, want)
		}
	}
}
