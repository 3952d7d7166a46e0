package volumes_test

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/kind"
	"benchdesk/internal/kinds/volumes"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

func TestAgreesWithKIXOnSimulatedAccounts(t *testing.T) {
	kindtest.RunAccountsCases(t, filepath.Join("testdata", "chain-*.json"), 4)
}

func TestAgreesWithKIXOnOutsideData(t *testing.T) {
	kindtest.RunAccountsCases(t, filepath.Join(reference.Path(t, "accounts", "cases"), "chain-*-imf.json"), 2)
}

func published(column string) series.Series { return reference.US("us-nipa-quarterly.csv", column) }

func period(text string) series.Period {
	p, _ := series.ParsePeriod(text)
	return p
}

var (
	sixParts   = []string{"goods", "services", "private_investment", "exports", "imports", "government"}
	sevenParts = []string{"goods", "services", "fixed_investment", "inventories", "exports", "imports", "government"}
)

// accounts is US GDP by these parts, with further keys for the analysis.
func accounts(t *testing.T, names []string, keys string) *project.Project {
	var list []project.Series
	var parts []string
	for _, name := range names {
		for _, column := range []string{name + "_current", name + "_volume"} {
			list = append(list, project.Series{Name: column, Series: published(column)})
		}
		parts = append(parts, fmt.Sprintf(`{"name": %q, "current": "%[1]s_current", "volume": "%[1]s_volume"}`, name))
	}
	data, _ := json.Marshal(list)
	p := kindtest.Decode(t, fmt.Sprintf(`{"format": 1, "series": %s, "analyses": [
		{"name": "a", "kind": "volumes", "total": "gdp", %s "parts": [%s]}]}`, data, keys, strings.Join(parts, ",")))
	if i := slices.Index(names, "imports"); i >= 0 {
		specOf(p).Parts[i].Subtract = new(true)
	}
	return p
}

func specOf(p *project.Project) *volumes.Spec { return p.Analyses[0].Spec.(*volumes.Spec) }

func change(p *project.Project, name string, edit func(series.Series) series.Series) {
	s := p.FindSeries(name)
	s.Series = edit(s.Series)
}

func result(t *testing.T, r *report.Report, key string) report.Series {
	t.Helper()
	s, err := r.Find(t.Context(), key)
	if err != nil {
		t.Fatal(err, r.Messages)
	}
	return s
}

// gaps gives the root mean square and the largest difference, over all of got.
func gaps(got, want series.Series) (typical, worst float64) {
	for _, gap := range got.Combine(want, func(a, b float64) float64 { return a - b }).Values {
		typical, worst = typical+gap*gap, max(worst, math.Abs(gap))
	}
	return math.Sqrt(typical / float64(got.Len())), worst
}

func requireSame(t *testing.T, what string, got, want series.Series) {
	t.Helper()
	if _, worst := gaps(got, want); got.Len() == 0 || !(worst < 1e-9*max(1, math.Abs(got.Values[0]))) {
		t.Errorf("%s is off by %v over %v", what, worst, got.Span())
	}
}

func says(r *report.Report, level report.Level, words ...string) (report.Message, bool) {
	for _, m := range r.Messages {
		if m.Level == level && !slices.ContainsFunc(words, func(w string) bool { return !strings.Contains(m.Text, w) }) {
			return m, true
		}
	}
	return report.Message{}, false
}

func TestUSPartsGiveThePublishedGrowth(t *testing.T) {
	for _, c := range []struct {
		names          []string
		typical, worst float64
	}{
		{sixParts, 0.0235, 0.135},
		{sevenParts, 0.055, 0.31}, // What inventories would give if they were priced by their signed sums.
	} {
		names := c.names
		r := kindtest.LastReport(t, accounts(t, names, ""))
		kindtest.BuildEveryView(t, r)
		growth := result(t, r, "gdp/growth").Over(series.Span{From: period("2008-Q2")})
		typical, worst := gaps(growth, published("gdp_volume").Growth(1))
		t.Logf("%d parts: %.4f points, and %.4f at worst", len(names), typical, worst)
		if !(typical < c.typical && worst < c.worst) || r.Figure("reference_year") != 2017 {
			t.Errorf("%d parts miss by %v points, and %v at worst, in %v prices", len(names), typical, worst, r.Figures)
		}
		requireSame(t, "a part's volume", result(t, r, "goods/volume").Growth(1).Trim(), published("goods_volume").Growth(1))
	}
}

func TestTotalsAtAnyDepthAndPartsThatCrossZero(t *testing.T) {
	const nested = `"identities": ["demand = consumption + investment + government", "consumption = goods + services",
		"investment = fixed_investment + inventories", "[net exports] = exports - imports"],`
	for _, overlap := range []string{"annual", "one-quarter", "one-quarter-benchmarked"} {
		keys := fmt.Sprintf(`"overlap": %q,`, overlap)
		flat := kindtest.LastReport(t, accounts(t, sevenParts, keys))
		deep := kindtest.LastReport(t, accounts(t, sevenParts, keys+nested))
		kindtest.BuildEveryView(t, deep)
		requireSame(t, "GDP through subtotals", result(t, deep, "gdp/volume").Series, result(t, flat, "gdp/volume").Series)
		if _, has := deep.Result("inventories/volume"); has {
			t.Error("inventories were chained")
		}
		for _, prefix := range []string{"", "yearly_", "annual_"} {
			growth := result(t, deep, "gdp/"+prefix+"growth").Series
			for _, names := range [][]string{sevenParts, {"demand", "net exports"}} {
				sum := series.Constant(growth.Span(), 0)
				for _, name := range names {
					points := result(t, deep, "gdp/"+name+"/"+prefix+"contribution").Series
					sum = sum.Combine(points, func(a, b float64) float64 { return a + b })
				}
				requireSame(t, overlap+": the sum of "+prefix+"contributions", sum, growth)
			}
		}
	}
}

func TestEveryWayToGiveAPartAgrees(t *testing.T) {
	p := accounts(t, sixParts, "")
	first := kindtest.LastReport(t, p)
	want := result(t, first, "gdp/volume").Series
	for i, as := range []volumes.Measure{volumes.Deflator, volumes.Previous, volumes.Index} {
		part := &specOf(p).Parts[i]
		p.Series = append(p.Series, project.Series{Name: string(as), Series: result(t, first, as.Of(part.Name)).Series})
		part.Give(as, string(as))
	}
	change(p, "exports_current", func(s series.Series) series.Series { return s.Aggregate(series.Annual, series.Sum) })
	specOf(p).ReferenceYear = new(2017)
	r := kindtest.LastReport(t, p)
	kindtest.BuildEveryView(t, r)
	requireSame(t, "GDP", result(t, r, "gdp/volume").Series, want)

	specOf(p).ReferenceYear = new(2010)
	moved := kindtest.LastReport(t, p)
	requireSame(t, "growth", result(t, moved, "gdp/growth").Series, result(t, first, "gdp/growth").Series)
	year := series.Span{From: period("2010"), To: period("2010")}
	for key, want := range map[string]float64{
		"gdp/index": 100, "gdp/deflator": 100, "goods/volume": published("goods_current").Total(year, series.Average),
	} {
		if got := result(t, moved, key).Total(year, series.Average); math.Abs(got/want-1) > 1e-12 {
			t.Errorf("%s is %v in the reference year, want %v", key, got, want)
		}
	}
}

func TestAnnualAccountsAreTheYearsOfQuarterlyOnes(t *testing.T) {
	p := accounts(t, sixParts, "")
	quarterly := kindtest.LastReport(t, p)
	for _, name := range p.Names() {
		change(p, name, func(s series.Series) series.Series { return s.Aggregate(series.Annual, series.Average) })
	}
	annual := kindtest.LastReport(t, p)
	kindtest.BuildEveryView(t, annual)
	years := result(t, quarterly, "gdp/volume").Aggregate(series.Annual, series.Average)
	requireSame(t, "GDP", result(t, annual, "gdp/volume").Series, years)
	requireSame(t, "a contribution", result(t, annual, "gdp/imports/contribution").Series,
		result(t, quarterly, "gdp/imports/annual_contribution").Series)
}

func TestMistakesAreNamed(t *testing.T) {
	cut := func(name, from, to string) func(*project.Project) {
		return func(p *project.Project) {
			change(p, name, func(s series.Series) series.Series { return s.Over(series.Span{From: period(from), To: period(to)}) })
		}
	}
	identities := func(texts ...string) func(*project.Project) {
		return func(p *project.Project) { specOf(p).Identities = texts }
	}
	for name, c := range map[string]struct {
		plant func(*project.Project)
		level report.Level
		words []string
	}{
		"gap": {func(p *project.Project) { p.FindSeries("goods_volume").Values[5] = math.NaN() },
			report.Failure, []string{`"goods"`, "2008-Q2"}},
		"ragged end": {cut("exports_volume", "", "2024-Q1"), report.Warning, []string{`"exports"`, "ends in 2024-Q1"}},
		"late start": {cut("exports_volume", "2009-Q3", ""), report.Note, []string{`"exports"`, "2011-Q1"}},
		"no weights": {cut("goods_current", "", "2023-Q3"), report.Warning, []string{`"goods_current"`, "2022"}},
		"too short":  {cut("goods_volume", "2023-Q2", ""), report.Failure, []string{`"goods"`, "complete year"}},
		"disjoint": {func(p *project.Project) {
			cut("goods_volume", "2020-Q1", "")(p)
			cut("exports_volume", "", "2015-Q1")(p)
		},
			report.Failure, []string{`"goods"`, `"exports"`, "2015-Q1"}},
		"reference": {func(p *project.Project) { specOf(p).ReferenceYear = new(2024) }, report.Failure, []string{"2007 to 2023"}},
		"two ways":  {func(p *project.Project) { specOf(p).Parts[0].Deflator = "goods_volume" }, report.Failure, []string{"exactly one"}},
		"volume as previous-year prices": {func(p *project.Project) { specOf(p).Parts[1].Give(volumes.Previous, "services_volume") },
			report.Warning, []string{`"services_volume"`, "2017"}},
		"no own-year prices": {func(p *project.Project) {
			specOf(p).Parts[1].Give(volumes.Previous, "services_volume")
			specOf(p).Overlap = "one-quarter"
		}, report.Failure, []string{`"services"`, "own-year"}},
		"annual rates": {func(p *project.Project) {
			change(p, "goods_current", func(s series.Series) series.Series { return s.Aggregate(series.Annual, series.Average) })
		}, report.Warning, []string{"averages", "2017"}},
		"typo in current prices": {func(p *project.Project) { p.FindSeries("government_current").Values[68] /= 10 },
			report.Warning, []string{`"government_current"`, "2024-Q1"}},
		"a year of zeros": {func(p *project.Project) { clear(p.FindSeries("goods_volume").Values[4:8]) },
			report.Failure, []string{`"goods_volume"`, "zero throughout 2008"}},
		"imports added": {func(p *project.Project) { specOf(p).Parts[4].Subtract = nil }, report.Warning, []string{"subtracted"}},
		"unknown name":  {identities("c = goods + service"), report.Failure, []string{`"service"`, "goods, services"}},
		"circle":        {identities("a = goods + b", "b = a + services"), report.Failure, []string{`"a" and "b"`}},
		"inequality":    {identities("a <= goods"), report.Failure, []string{"alone on the left"}},
		"part defined":  {identities("goods = services + exports"), report.Failure, []string{"already a part"}},
	} {
		p := accounts(t, sixParts, "")
		c.plant(p)
		r := kindtest.LastReport(t, p)
		m, found := says(r, c.level, c.words...)
		if !found {
			t.Errorf("%s: %v", name, r.Messages)
		}
		if m.Fix != nil && kindtest.Remedies(t, p, r, m) == nil {
			t.Errorf("%s: the remedy %q does not help", name, m.Fix.Label)
		}
	}
	r := kindtest.LastReport(t, accounts(t, append([]string{"private_investment"}, sevenParts...), ""))
	if _, found := says(r, report.Warning, "counted twice", `"private_investment" is the sum`); !found {
		t.Error(r.Messages)
	}
}

func TestMarksReachOnlyWhatTheyConcern(t *testing.T) {
	p := accounts(t, sixParts, "")
	last := series.Span{From: period("2024-Q2"), To: period("2024-Q2")}
	p.FindSeries("exports_volume").Provisional = report.MarksOf(report.Forecast, last)
	p.FindSeries("goods_current").Provisional = report.MarksOf(report.Extrapolated, last)
	r := kindtest.LastReport(t, p)
	for key, want := range map[string]report.Basis{
		"gdp/volume": report.Forecast, "gdp/growth": report.Forecast, "gdp/current": report.Extrapolated,
		"gdp/exports/contribution": report.Forecast, "gdp/goods/contribution": "", "exports/current": "",
		"goods/volume": "", "goods/deflator": report.Extrapolated, "services/deflator": "",
	} {
		if got := result(t, r, key).Marks; !slices.Equal(got, report.MarksOf(want, last)) && (want != "" || got != nil) {
			t.Errorf("%s is marked %v, want %q", key, got, want)
		}
	}
}

func TestOnlyVolumesAreComparedWithARelease(t *testing.T) {
	p := accounts(t, sixParts, "")
	results, err := new(analysis.Runner).Run(t.Context(), p, analysis.Request{})
	if err == nil {
		p, _, err = analysis.Freeze(p, "first", results)
	}
	if err != nil {
		t.Fatal(err)
	}
	change(p, "exports_volume", func(s series.Series) series.Series {
		s = s.Over(series.Span{})
		s.Values[s.Len()-1] *= 1.005
		return s
	})
	if got := kindtest.LastReport(t, p).Figure(analysis.LargestRevision); math.Abs(got-0.5) > 1e-9 {
		t.Errorf("the largest revision is %v%%", got)
	}
}

func describe(parts []volumes.Part) string {
	var lines []string
	for _, p := range parts {
		as, name := p.Given()
		line := fmt.Sprintf("%s: %s, %s %s", p.Name, p.Current, as, name)
		if p.Subtract != nil {
			line = "less " + line
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n")
}

func TestPairingLeavesOutPublishedTotals(t *testing.T) {
	var all kind.Inputs
	for _, name := range append([]string{"gdp", "private_investment"}, sevenParts...) {
		for _, column := range []string{name + "_current", name + "_volume"} {
			all = append(all, kind.Input{Name: column, Series: published(column)})
		}
	}
	parts, totals := volumes.Suggest(all)
	if len(parts) != 7 || len(totals) != 2 || totals[1].Name != "GDP" || !strings.Contains(describe(parts), "less Imports") {
		t.Errorf("the parts are\n%s\nand the totals\n%s", describe(parts), describe(totals))
	}
}

func TestPairingByName(t *testing.T) {
	var all kind.Inputs
	for i, name := range []string{
		"Real estate, current prices, annual", "Real estate, volume, annual", "Real estate, volume by quarter/estimate",
		"Real estate indicator", "Mining", "Real mining", "Trade (CP)", "Trade price index", "Farming nominal",
		"Farming at previous year's prices", "Farming, chained 2017 prices", "Fishing current", "Fishing vol", "Fishing real",
	} {
		s := series.Constant(series.Span{From: period("2020-Q1"), To: period("2022-Q4")}, math.Exp(float64(i)/3))
		if strings.HasSuffix(name, "annual") {
			s = s.Aggregate(series.Annual, series.Sum)
		}
		all = append(all, kind.Input{Name: name, Series: s})
	}
	const want = `Real estate: Real estate, current prices, annual, volume Real estate, volume by quarter/estimate
Mining: Mining, volume Real mining
Trade: Trade (CP), deflator Trade price index
Farming: Farming nominal, previous_year_prices Farming at previous year's prices`
	if parts, _ := volumes.Suggest(all); describe(parts) != want {
		t.Error(describe(parts))
	}
}

func scale(factor float64, names ...string) func(*project.Project) {
	return func(p *project.Project) {
		for _, name := range names {
			change(p, name, func(s series.Series) series.Series {
				return s.Map(func(x float64) float64 { return factor * x })
			})
		}
	}
}

// calmAccounts has the seven parts from 2010 to 2019, which raise no warning.
func calmAccounts(t *testing.T) *project.Project {
	p := accounts(t, sevenParts, "")
	years := series.Span{From: period("2010-Q1"), To: period("2019-Q4")}
	for _, name := range p.Names() {
		change(p, name, func(s series.Series) series.Series { return s.Over(years) })
	}
	return p
}

func TestSlipsThatLeaveAPlausibleTotal(t *testing.T) {
	const rest = " + fixed_investment + inventories + exports + government"
	identities := func(texts ...string) func(*project.Project) {
		return func(p *project.Project) { specOf(p).Identities, specOf(p).Parts[5].Subtract = texts, nil }
	}
	if r := kindtest.LastReport(t, calmAccounts(t)); r.Status() != report.OK {
		t.Fatal(r.Messages)
	}
	for want, plant := range map[string]func(*project.Project){
		`as large as "government"`:         scale(1e-3, "government_current", "government_volume"),
		`prices "government" is`:           scale(1e3, "government_current"),
		`The two series of "inventories"`:  scale(1e3, "inventories_current"),
		"negative and are also subtracted": scale(-1, "imports_current", "imports_volume"),
		`"imports" should be subtracted`:   identities("gdp = goods + services + imports" + rest),
		`count "goods" twice`:              identities("gdp = goods + c - imports"+rest, "c = goods + services"),
		`count "services" twice`:           identities("gdp = services + goods + services - imports" + rest),
		`No total takes up "services"`:     identities("gdp = goods - imports" + rest),
		`An identity adds "imports"`: func(p *project.Project) {
			specOf(p).Identities = []string{"gdp = goods + services + imports" + rest}
		},
		`both take the series "goods_volume"`: func(p *project.Project) { specOf(p).Parts[1].Volume = "goods_volume" },
		"have changed places": func(p *project.Project) {
			specOf(p).Parts[0].Current, specOf(p).Parts[0].Volume = "goods_volume", "goods_current"
		},
		`"goods_volume" flips in 2019-Q3`: func(p *project.Project) { p.FindSeries("goods_volume").Values[38] *= -1 },
	} {
		p := calmAccounts(t)
		plant(p)
		kindtest.Warning(t, kindtest.LastReport(t, p), want)
	}
}

func TestAPartMayBeginWithYearsOfZeros(t *testing.T) {
	p, without := calmAccounts(t), calmAccounts(t)
	clear(p.FindSeries("government_current").Values[:8])
	clear(p.FindSeries("government_volume").Values[:8])
	specOf(without).Parts = specOf(without).Parts[:6]
	growth := func(p *project.Project, span series.Span) series.Series {
		return result(t, kindtest.LastReport(t, p), "gdp/growth").Over(span)
	}
	early, late := series.Span{To: period("2011-Q4")}, series.Span{From: period("2013-Q2")}
	requireSame(t, "growth before it", growth(p, early), growth(without, early))
	requireSame(t, "growth with it", growth(p, late), growth(calmAccounts(t), late))
}

func TestDeflatorsOnBaseOneGiveTheirYear(t *testing.T) {
	p := accounts(t, sixParts, "")
	want := result(t, kindtest.LastReport(t, p), "gdp/volume").Series
	for i, name := range sixParts {
		prices := published(name+"_current").Combine(published(name+"_volume"), func(a, b float64) float64 { return a / b })
		p.Series = append(p.Series, project.Series{Name: name, Series: prices})
		specOf(p).Parts[i].Give(volumes.Deflator, name)
	}
	requireSame(t, "GDP", result(t, kindtest.LastReport(t, p), "gdp/volume").Series, want)
}
