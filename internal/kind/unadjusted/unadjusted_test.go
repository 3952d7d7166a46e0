package unadjusted_test

import (
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/project"
	"benchdesk/project/report"
)

// following spreads the totals of one series of US housing starts by another.
func following(t *testing.T, name, target string, f series.Frequency, indicator string) *project.Project {
	span := series.Span{From: series.NewPeriod(series.Monthly, 1992, 1), To: series.NewPeriod(series.Monthly, 2005, 12)}
	us := func(column string) series.Series { return reference.US("us-monthly.csv", column).Over(span) }
	a, err := project.NewAnalysis("a", "disaggregation",
		report.Setting{Key: "target", Text: name}, report.Setting{Key: "indicators", Text: "x"})
	if err != nil {
		t.Fatal(err)
	}
	totals := us(target).Aggregate(f, series.Sum)
	list := []project.Series{{Name: name, Series: totals}, {Name: "x", Series: us(indicator)}}
	return &project.Project{Series: list, Analyses: []project.Analysis{a}}
}

func onSeasons(r *report.Report) (report.Message, bool) {
	for _, m := range r.Messages {
		if strings.Contains(m.Text, "seasonal pattern") {
			return m, true
		}
	}
	return report.Message{}, false
}

const raw, adjusted = "housing_starts_nsa", "housing_starts_saar"

func TestMixedSeriesAreToldOfAndMended(t *testing.T) {
	for _, c := range []struct {
		name, target string
		freq         series.Frequency
		indicator    string
		level        report.Level
		says         string
	}{
		{"y", adjusted, series.Quarterly, raw, report.Warning, `"y" has none`},
		{"y", raw, series.Quarterly, adjusted, report.Warning, `"x" has none`},
		{"y, seasonally adjusted", adjusted, series.Annual, raw, report.Warning, "named as adjusted"},
		{"y, not seasonally adjusted", raw, series.Annual, raw, report.Note, "not seasonally adjusted"},
	} {
		p := following(t, c.name, c.target, c.freq, c.indicator)
		r := kindtest.LastReport(t, p)
		m, _ := onSeasons(r)
		remedies := kindtest.Remedies(t, p, r, m)
		if m.Level != c.level || !strings.Contains(m.Text, c.says) || len(remedies) != 1 {
			t.Errorf("%v: %+v has the remedies %v", c, m, remedies)
		}
	}
}

func TestLikeSeriesPassInSilence(t *testing.T) {
	for _, p := range []*project.Project{
		following(t, "y", raw, series.Quarterly, raw),
		following(t, "y", adjusted, series.Quarterly, adjusted),
		following(t, "y", raw, series.Annual, adjusted),
		kindtest.Example(t, "likelihood"), // Its residuals are seasonal.
	} {
		if m, said := onSeasons(kindtest.LastReport(t, p)); said {
			t.Error(m.Text)
		}
	}
}

func TestTheRemedyUsesAnAdjustmentThatExistsAndNoNameThatIsTaken(t *testing.T) {
	p := following(t, "y", adjusted, series.Quarterly, raw)
	m, _ := onSeasons(kindtest.LastReport(t, p))
	p.Analyses[0].Name = "x SA"
	for range 2 {
		next, settings, err := p.Prepare(*m.Fix)
		if err != nil || len(next.Analyses) != 2 || settings[0].Text != "x SA 2/adjusted" {
			t.Fatalf("%v, %v", settings, err)
		}
		p = next
	}
}
