package sheet

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/reference"
)

func TestSmallFilesNeedNoOptions(t *testing.T) {
	results, _ := filepath.Glob("testdata/*.expected.json")
	if len(results) == 0 {
		t.Fatal("there are no expected results")
	}
	for _, result := range results {
		stem := strings.TrimSuffix(result, ".expected.json")
		t.Run(filepath.Base(stem), func(t *testing.T) {
			var want struct {
				Count  int
				Series []struct {
					Name   string
					Start  series.Period
					Values series.Values
				}
			}
			data, _ := os.ReadFile(result)
			if err := json.Unmarshal(data, &want); err != nil {
				t.Fatal(err)
			}
			files, _ := filepath.Glob(stem + ".*")
			m, err := ReadFile(slices.DeleteFunc(files, func(f string) bool { return f == result })[0], Options{})
			if err != nil || len(m.Series) != want.Count {
				t.Fatalf("got %v (%v), want %d series", m, err, want.Count)
			}
			for _, w := range want.Series {
				if !slices.ContainsFunc(m.Series, func(s Series) bool {
					return strings.Contains(s.Name+" "+s.Description, w.Name) && s.Start == w.Start &&
						slices.EqualFunc(s.Values, w.Values, sameValue)
				}) {
					t.Errorf("no series is %v; there are %s", w, summary(m))
				}
			}
		})
	}
}

func sameValue(a, b float64) bool {
	return math.Abs(a-b) <= 1e-14*math.Abs(b) || math.IsNaN(a) && math.IsNaN(b)
}

func TestSmallFilesWithOnePeculiarity(t *testing.T) {
	for file, want := range map[string]string{
		"22-merged-header.xlsx":            "Imports Services: 2018 [3 4 5]; Balance: 2018 [4 5 6]",
		"22-xlsxwriter-formulas.xlsx":      `Not read: column D ("Total"): cell D2: its formula has no stored value`,
		"22-footnote-before-number.xlsx":   " 151.7 ",
		"22-percent-section.xlsx":          "1234.5",
		"22-td-nearmidnight.xlsx":          "GDP: 2020-Q1 [",
		"22-veryhidden-macro.xlsx":         "GDP: 2020-Q1 [",
		"22-escape-in-formula-text.xlsx":   "GDP real: 2018",
		"22-escape-surrogates.xlsx":        "😀: 2018",
		"23-sdmx-T1.csv":                   `"2020-T1" in cell F2 is a third of a year`,
		"23-sdmx-dim-named-status.csv":     "Q,EMP,BE: 2020-Q1 [0.5 1.5 2.5]; Q,UNE,BE: 2020-Q1 [0.5 1.5 2.5]",
		"23-sdmx-normalized.csv":           "A,BE: 2018 [1.5 1.5 1.5]; Q,BE: 2020-Q1 [1.5 1.5 1.5]; M,BE: 2020-01 [1.5",
		"23-sdmx-v2-delete.csv":            "Q,BE: 2020-Q1 [0.5 1.5]",
		"23-sdmx-v2-twoflows-disjoint.csv": "NA(1.0),Q,BE: 2020-Q1 [0.5 1.5 2.5]; ESTAT:BOP(1.0),Q,BE: 2021-Q1 [100.5",
		"23-sdmx-valid-hist.csv":           "Q,BE: 2020-Q1 [0.5 1.5 2.5]",
		"25-decimal-years.csv":             "x: 2019-Q1 [100 102 104 106 110 114 118 122 128 134 140 146]",
		"26-no-cell-named.csv":             `"Qtr one 2020" in cell A2`,
	} {
		m, err := ReadFile(filepath.Join("testdata", file), Options{})
		got := ""
		if err != nil {
			got = err.Error()
		} else {
			got = summary(m) + strings.Join(m.Notes, " ")
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", file, got, want)
		}
	}
}

// published lists files of statistical offices. The counts and figures were taken from their bytes by separate
// scripts, and not from this package. about is in the name or the description of a series that has the figure.
var published = []struct {
	file          string
	count         int
	about, period string
	figure        float64
}{
	{"abs-6202021.xlsx", 7, "A84426298K", "1984-Q4", 2923556.4817},
	{"abs-6202021.xlsx", 7, "Rest of Non-market, 000 Hours, Seasonally Adjusted", "2021-Q3", 1067782.869},
	{"abs-6302002.xls", 9, "A592306V", "1983-Q4", 368.1},
	{"abs-6302002.xls", 9, "Persons ; Total earnings", "2009-Q2", 922.5},
	{"bea-section1.xlsx", 2833, "T10105-A: A191RC", "1929", 104556},
	{"bea-section1.xlsx", 2833, "Gross Domestic Product, [Millions of dollars] Seasonally", "2024-Q2", 28652337},
	{"bls-cpi.xlsx", 1, "CUUR0000SA0", "1960-01", 29.3},
	{"bls-cpi.xlsx", 1, "Not Seasonally Adjusted", "2014-12", 234.812},
	{"cbs-bevolking.csv", 449, "Aa en Hunze", "2010", 25563},
	{"cbs-bevolking.csv", 449, "Zwolle", "2018", 126116},
	{"census-report.xlsx", 1, "Nonstore Retailers", "1992-02", 6059},
	{"census-report.xlsx", 1, "Millions of Dollars", "2023-10", 118113},
	{"destatis-13211.csv", 18, "Insgesamt Arbeitslose", "2005-01", 5086847},
	{"destatis-13211.csv", 18, "Insgesamt Arbeitslosenquote aller", "2005-09", 11.2},
	{"destatis-13211.xls", 18, "Insgesamt Arbeitslose", "2005-06", 4780624},
	{"destatis-13211.xls", 18, "Insgesamt Kurzarbeitende Betriebe", "2005-06", 11295},
	{"destatis-13211.xlsx", 18, "Total Registered unemployed", "2005-02", 5288245},
	{"destatis-13211.xlsx", 18, "percent", "2005-08", 12.9},
	{"destatis-61111.csv", 3, "2015=100", "1991-02", 64.3},
	{"destatis-61111.csv", 3, "Change on previous month", "1991-03", 0},
	{"ecb-portal.csv", 6, "U2_10Y.YLD)", "1970-01", 7.7526},
	{"ecb-portal.csv", 6, "R_U2_10Y.YLDA", "2023-09", -0.7945},
	{"eurostat-nama.xlsx", 133, "European Union", "2015", 105.114},
	{"eurostat-nama.xlsx", 133, "Kosovo* (Chain linked volumes (2010), million euro)", "2024", 7168.7},
	{"eurostat-namq-data.csv", 30, "Belgium", "2005-Q1", 84546.2},
	{"eurostat-namq-data.csv", 30, "Serbia", "2016-Q4", 7817.3},
	{"eurostat-sdg.tsv", 74, "CLV10_EUR_HAB,B1GQ,AT", "2000", 31710},
	{"eurostat-sdg.tsv", 74, "CLV_PCH_PRE_HAB,B1GQ,UK", "2009", -4.9},
	{"eurostat-tipsun20.xlsx", 29, "Belgium", "2017", 7.2},
	{"eurostat-tipsun20.xlsx", 29, "Sweden", "2024", 8.4},
	{"eurostat-une.xlsx", 111, "Belgium (Thousand persons)", "2017", 357},
	{"eurostat-une.xlsx", 111, "Belgium (Percentage of total population)", "2015", 5.2},
	{"gilt.xls", 4, "Short", "1998-04", 5.91},
	{"gilt.xls", 4, "Ultra-Long", "2024-02", 4.187639333333},
	{"ibge-1737.xlsx", 1, "IPCA", "2019-01", 3.78},
	{"ibge-1737.xlsx", 1, "IPCA", "2022-06", 11.89},
	{"imf-ifs.xlsx", 16, "Germany Economic Activity", "1960", 32.6981256448531},
	{"imf-ifs.xlsx", 16, "Germany Economic Activity", "1960-01", 31.2147058462369},
	{"imf-weo.xls", 2, "Output gap", "1980", -5.51},
	{"imf-weo.xls", 2, "Percent change", "1981", 4.936},
	{"ine-epa.px", 90, "Ambos sexos Total Total", "2005-Q2", 36334.6},
	{"ine-epa.px", 90, "Mujeres De 55 y mas anos Inactivos", "2011-Q2", 5897.8},
	{"insee-valeurs.csv", 1, "001739987", "1990-Q1", 44},
	{"insee-valeurs.csv", 1, "Normandie", "2020-Q2", 45},
	{"japan-gaku-jk.csv", 25, "国内総生産", "1994-Q4", 447124},
	{"japan-gaku-jk.csv", 25, "民間在庫変動", "1994-Q2", -2885},
	{"jd-abs.csv", 22, "0.2.09.10.M", "1982-04", 460.1},
	{"jd-abs.csv", 22, "0.2.20.10.M", "2017-08", 25275.4},
	{"nbbtd-template.xlsx", 6, "retail", "2010", 3889465},
	{"nbbtd-template.xlsx", 6, "clothing_womens", "1992-Q1", 6272},
	{"oecd-gfcf.csv.gz", 264, "France, Investment by sector, Corporate", "1990", 51.4717045468384},
	{"oecd-gfcf.csv.gz", 264, "GBR,GFCF,TOT,AGRWTH,A", "1996", 4.666226},
	{"oecd-naag.csv.gz", 211, "AUS,P51S1SP51", "2000", 100},
	{"oecd-naag.csv.gz", 211, "Lithuania", "2021", 64.1435290806551},
	{"ons-figure1.csv", 3, "Gini", "2019", 35.4},
	{"ons-figure1.csv", 3, "Lower bound", "2021", 34.3},
	{"ons-qna.csv.gz", 1652, "ABMI (annual)", "2022", 2270764},
	{"ons-qna.csv.gz", 1652, "Gross Domestic Product", "2023-Q3", 568953},
	{"ons-single-series.csv", 2, "FZLN (annual)", "1955", 71.7},
	{"ons-single-series.csv", 2, "Labour share of income", "2023-Q2", 57.6},
	{"ssb-kpi.csv", 1, "Konsumprisindeks", "2012", 93.9},
	{"ssb-kpi.csv", 1, "Årsgjennomsnitt", "2020", 112.2},
	{"ssb-strom.csv", 1, "Kraftpris", "2012-Q1", 42},
	{"ssb-strom.csv", 1, "Kraftpris", "2021-Q3", 93.1},
	{"statcan-1410028701.csv", 27, "Canada,Both sexes Employment", "2015-04", 17898.6},
	{"statcan-1410028701.csv", 27, "Alberta,Females Unemployment", "2020-08", 122.2},
	{"statcan-18100204.zip", 26, "v107792869", "1981-01", 31},
	{"statcan-18100204.zip", 26, "British Columbia, Electric power selling price under", "2018-10", 118.8},
	{"statcan-fx-view.csv", 26, "Australian dollar", "2018-10-26", 0.9274},
	{"statcan-fx-view.csv", 26, "Vietnamese dong", "2018-10-30", 0.000056},
	{"statsnz-ect.csv.gz", 137, "ECTA.S19A1", "2002", 17177.2},
	{"statsnz-ect.csv.gz", 137, "ECTM.S19A1", "2008-05", 3337.7},
	{"statsnz-ect.csv.gz", 137, "Debit card usage", "2023-Q4", 32.7},
	{"wb-api.csv", 239, "Zambia", "1960", 698739720.783607},
	{"wb-api.csv", 239, "ZWE, GDP at market prices (current US$)", "1961", 1096646600},
	{"wb-databank.csv", 52, "Population, total", "1960", 180671000},
	{"wb-databank.csv", 52, "SP.POP.GROW", "1961", 1.65773003738953},
}

func TestPublishedFilesNeedNoOptions(t *testing.T) {
	var m *Import
	for i, c := range published {
		if i == 0 || c.file != published[i-1].file {
			var err error
			m, err = ReadFile(reference.Path(t, "files", "real", c.file), Options{})
			if err != nil {
				t.Fatal(err)
			}
		}
		at, err := series.ParsePeriod(c.period)
		found := slices.ContainsFunc(m.Series, func(s Series) bool {
			return s.Freq() == at.Freq && sameValue(s.At(at), c.figure) &&
				strings.Contains(s.Name+" "+s.Description, c.about)
		})
		if err != nil || !found || len(m.Series) != c.count {
			t.Errorf("%s has %d series, want %d; %q has %v in %s: %v",
				c.file, len(m.Series), c.count, c.about, c.figure, c.period, found)
		}
	}
}
