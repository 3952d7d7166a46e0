package project

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/kinds/disaggregation"
)

func ok[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v\nwant %s", err, want)
	}
}

func newSeries(name, start string, values ...float64) Series {
	return Series{Name: name, Series: series.Series{Start: ok(series.ParsePeriod(start)), Values: values}}
}

func withSeries(list string) string   { return "{\"format\": 1,\n\"series\": [\n" + list + "]}" }
func withAnalyses(list string) string { return "{\"format\": 1,\n\"analyses\": [\n" + list + "]}" }

const (
	plainSeries   = `{"name": "a", "start": "1990", "values": [1]}`
	plainAnalysis = `{"name": "A", "kind": "disaggregation"}`
)

var badFiles = []struct{ text, want string }{
	{"", "not a Benchdesk project"},
	{"year,gdp\n1990,1", "not a Benchdesk project"},
	{"\xff\xfe{\x00", "UTF-16"},
	{`{"series": []}`, `"format" is missing`},
	{`{"format": "1"}`, `"format" is "1"`},
	{`{"series": 3, "x": 1, "x": 2, "format": 2, ???`, "newer version"},
	{"{\"format\": 1,\n\"colour\": 1}", `line 2: unknown key "colour"`},
	{"{\"format\": 1,\n\"Note\": \"\"}", `line 2: unknown key "Note"`},
	{"{\"format\": 1,\n\"format\": 2}", `line 2: the key "format" is given twice`},
	{"{\"format\": 1}\n\n{}", "line 3: there is more text"},
	{"{\"format\": 1,\n\"series\": [", "line 2: the file is cut short"},
	{"{\"format\": 1,\n\"series\": {}}", `line 2: "series": a list in [ ] is needed`},
	{"{\"format\": 1,\n\"note\": \"caf\xe9\"}", "line 2: the file is not valid JSON: invalid UTF-8"},
	{withSeries(plainSeries + ","), "line 3: the file is not valid JSON"},
	{withSeries(plainSeries + ",\n" + plainSeries), `line 4: series "a": the name is used twice`},
	{withSeries(`{"name": " ", "start": "1990", "values": []}`), "line 3: series 1: a name is needed"},
	{withSeries(`{"name": "a\nb", "start": "1990", "values": []}`), "line break"},
	{withSeries(`{"name": "a", "values": [1]}`), `line 3: series "a": the key "start" is missing`},
	{withSeries(`{"name": "a", "start": "1990"}`), `line 3: series "a": the key "values" is missing`},
	{withSeries(`{"name": "a", "start": 1990}`), `series "a": "start": text in quotes is needed`},
	{withSeries(`{"start": "1990-Q5", "name": "a"}`), `series "a": "start": "1990-Q5" is not a period`},
	{withSeries("{\"name\": \"a\",\n\"values\": [1,\n\"2\"]}"), `line 4: series "a": "values": value 2 is "2"`},
	{withSeries(`{"name": "a", "values": [1e999]}`), "value 1 is 1e999"},
	{withSeries("{\"name\": \"a\", \"source\":\n{\"pth\": 1}}"), `line 4: series "a": unknown key "source/pth"`},
	{withSeries(`null`), "line 3: series 1"},
	{withAnalyses(`null`), `line 3: analysis 1: the key "kind" is missing`},
	{withAnalyses(`3`), `line 3: analysis 1: an object in { } is needed`},
	{withAnalyses(plainAnalysis + ",\n" + plainAnalysis), `line 4: analysis "A": the name is used twice`},
	{withAnalyses(`{"name": "A", "kind": "magic"}`), `line 3: analysis "A": the kind "magic"`},
	{withAnalyses("{\"name\": \"A\", \"kind\": \"disaggregation\",\n\n\"targt\": 1}"),
		`line 5: analysis "A": unknown key "targt"`},
	{withAnalyses("{\"name\": \"A\", \"kind\": \"disaggregation\",\n\"indicators\": \"a\"}"),
		`line 4: analysis "A": "indicators": a list`},
	{withAnalyses("{\"name\": \"A\", \"target\": \"a\",\n\"target\": \"b\"}"),
		`line 4: the key "target" is given twice`},
	{withAnalyses("{\"name\": \"A\", \"charts\": {\"main\":\n{\"titel\": 1}}}"),
		`line 4: analysis "A": unknown key "charts/main/titel"`},
}

func TestDecodeNamesTheFault(t *testing.T) {
	for _, bad := range badFiles {
		_, err := Decode([]byte(bad.text))
		wantError(t, err, bad.want)
	}
}

func TestDecodeTakesAByteOrderMarkAndAnyOrder(t *testing.T) {
	p := ok(Decode([]byte("\ufeff{\"series\": [{\"formula\": {\"operation\": \"scale\", \"of\": [\"a\"], \"factor\": 3}, " +
		"\"name\": \"b\"},\r\n" + plainSeries + `], "format": 1}`)))
	wantValues(t, p, newSeries("b", "1990", 3))
}

func TestLimits(t *testing.T) {
	long := func(n int) []byte {
		zeros := strings.Repeat("0,", n-1) + "0"
		return []byte(withSeries(`{"name": "a", "start": "1900-01-01", "values": [` + zeros + "]}"))
	}
	ok(Decode(long(maxPeriods)))
	_, err := Decode(long(maxPeriods + 1))
	wantError(t, err, `series "a": "values": a series can hold at most 100,000 periods`)
	_, err = Decode([]byte(withSeries(strings.Repeat(`{"values":[]},`, maxSeries) + plainSeries)))
	wantError(t, err, "at most 200,000 series")

	p, shared := &Project{}, make([]float64, maxPeriods)
	for i := range maxCells/maxPeriods + 1 {
		p.Series = append(p.Series, newSeries(fmt.Sprint(i), "1900-01-01", shared...))
	}
	_, err = p.Encode()
	wantError(t, err, "at most 100 million values")

	path := filepath.Join(t.TempDir(), "huge.benchdesk")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, maxFileBytes+1)); err != nil {
		t.Fatal(err)
	}
	_, err = Open(path)
	wantError(t, err, "huge.benchdesk: a project file can hold at most 1 GB")
}

func TestValuesSurviveBitForBit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	values := []float64{math.Copysign(0, -1), math.NaN(), math.MaxFloat64, math.SmallestNonzeroFloat64, 1e21, 1e-7}
	for len(values) < 5000 {
		if x := math.Float64frombits(random.Uint64()); !math.IsInf(x, 0) {
			values = append(values, x, random.NormFloat64())
		}
	}
	s, path := newSeries("é <b> \"=1\"", "1965-03-02", values...), filepath.Join(t.TempDir(), "p.benchdesk")
	if err := (&Project{Series: []Series{s}}).Save(path); err != nil {
		t.Fatal(err)
	}
	wantValues(t, ok(Open(path)), s)
}

func TestSaveRefusesWhatWouldNotOpen(t *testing.T) {
	path := filepath.Join(t.TempDir(), "p.benchdesk")
	good := &Project{Series: []Series{newSeries("a", "1990", 1)}}
	if err := good.Save(path); err != nil {
		t.Fatal(err)
	}
	twice := &Project{Series: []Series{good.Series[0], good.Series[0]}}
	wantError(t, twice.Save(path), "used twice")
	unreadable := &Project{Analyses: []Analysis{{Name: "A", Spec: &disaggregation.Spec{},
		Kept: &KeptRun{Result: []byte(`{"a":1,"a":2}`)}}}}
	wantError(t, unreadable.Save(path), "would not open again")
	wantValues(t, ok(Open(path)), good.Series[0])
}

func TestLinesFollowTheCalendar(t *testing.T) {
	p := &Project{
		Series:   []Series{newSeries("a<b", "1990-Q3", 1, 2, 3, math.NaN(), 5, 6, 7)},
		Analyses: []Analysis{{Name: "A", Spec: &disaggregation.Spec{Indicators: []string{"a<b", "c"}}}},
	}
	want := `{
 "format": 1,
 "series": [
  {
   "name": "a<b",
   "start": "1990-Q3",
   "values": [
    1, 2,
    3, null, 5, 6,
    7
   ]
  }
 ],
 "analyses": [
  {
   "name": "A",
   "kind": "disaggregation",
   "indicators": ["a<b", "c"]
  }
 ]
}
`
	if got := string(ok(p.Encode())); got != want {
		t.Error(got)
	}
}

// FuzzDecode holds that whatever opens can be saved, opens again the same, and can be renamed.
func FuzzDecode(f *testing.F) {
	for _, bad := range badFiles {
		f.Add([]byte(bad.text))
	}
	f.Add(ok(sample().Encode()))
	for _, path := range ok(filepath.Glob("testdata/*" + Extension)) {
		f.Add(ok(os.ReadFile(path)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := Decode(data)
		if err != nil {
			return
		}
		saved := ok(p.Encode())
		again := ok(Decode(saved))
		if !bytes.Equal(ok(again.Encode()), saved) {
			t.Errorf("a second save differs from the first:\n%s", saved)
		}
		for _, s := range p.Series {
			wantValues(t, again, s)
		}
		if len(p.Series) > 0 {
			ok(ok(p.RenameSeries(p.Series[0].Name, p.FreeSeriesName("renamed"))).Encode())
		}
	})
}

// large has, for each analysis, 30 annual totals and an indicator of 360 months.
func large(analyses int) *Project {
	p, random := &Project{}, rand.New(rand.NewPCG(1, 2))
	draw := func(float64) float64 { return math.Round(1e6*random.Float64()) / 100 }
	for i := range analyses {
		low := newSeries(fmt.Sprint("total ", i), "1990", make([]float64, 30)...)
		high := newSeries(fmt.Sprint("indicator ", i), "1990-01", make([]float64, 360)...)
		low.Series, high.Series = low.Map(draw), high.Map(draw)
		p.Series = append(p.Series, low, high)
		p.Analyses = append(p.Analyses, Analysis{Name: fmt.Sprint("A", i),
			Spec: &disaggregation.Spec{Target: low.Name, Indicators: []string{high.Name}}})
	}
	return p
}

func BenchmarkProject(b *testing.B) {
	for _, analyses := range []int{1000, 10000} {
		p := large(analyses)
		data := ok(p.Encode())
		run := func(name string, work func()) {
			b.Run(fmt.Sprint(name, "/", analyses), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					work()
				}
			})
		}
		run("Decode", func() { ok(Decode(data)) })
		run("Encode", func() { ok(p.Encode()) })
		run("Settled", func() { ok(p.Settled()) })
		run("Rename", func() { ok(p.RenameSeries("total 0", "x")) })
	}
}
