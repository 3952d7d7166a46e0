package charts

import (
	"bytes"
	"encoding/binary"
	"encoding/xml"
	"image/color"
	"image/png"
	"io"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"benchdesk/project/report"
)

func written(t testing.TB, c *report.Chart, style report.Style, o Options) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := Write(&file, c, style, o); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// texts parses a chart's SVG and returns what is written on it.
func texts(t *testing.T, c *report.Chart, style report.Style, o Options) []string {
	t.Helper()
	o.Format = SVG
	file := written(t, c, style, o)
	if drawing := file[bytes.Index(file, []byte("</style>")):]; bytes.Contains(drawing, []byte("NaN")) || bytes.Contains(drawing, []byte("Inf")) {
		t.Error("a coordinate is not a number")
	}
	var svg struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal(file, &svg); err != nil {
		t.Fatal(err)
	}
	return svg.Texts
}

func expectTexts(t *testing.T, got []string, present, absent []string) {
	t.Helper()
	for _, text := range slices.Concat(present, absent) {
		if want := slices.Contains(present, text); slices.Contains(got, text) != want {
			t.Errorf("the presence of %q should be %v in %q", text, want, got)
		}
	}
}

func TestEverySampleIsWrittenInEveryFormat(t *testing.T) {
	for name, c := range samples() {
		t.Run(name, func(t *testing.T) {
			for _, style := range []report.Style{{}, {Growth: true, Span: span("2001", "2020-06"), Turn: 58, Tilt: -90}} {
				if len(texts(t, c, style, Options{})) == 0 {
					t.Error("the SVG has no text")
				}
			}
			if _, err := png.Decode(bytes.NewReader(written(t, c, report.Style{}, Options{DPI: 60}))); err != nil {
				t.Error(err)
			}
			if !bytes.HasPrefix(written(t, c, report.Style{}, Options{Format: PDF}), []byte("%PDF")) {
				t.Error("not a PDF")
			}
		})
	}
}

func TestPNGCarriesItsSizeAndResolution(t *testing.T) {
	file := written(t, estimateChart(), report.Style{}, Options{Width: 12.7, Height: 7.62, DPI: 200})
	picture, err := png.Decode(bytes.NewReader(file))
	if err != nil || picture.Bounds().Dx() != 1000 || picture.Bounds().Dy() != 600 {
		t.Fatalf("5 by 3 inches at 200 dpi gave %v, %v", picture, err)
	}
	if perMetre := binary.BigEndian.Uint32(file[bytes.Index(file, []byte("pHYs"))+4:]); perMetre != 7874 {
		t.Errorf("%d pixels a metre", perMetre)
	}
}

func TestTextStaysText(t *testing.T) {
	names := []string{`<b>&amp;"</text>`, "=1+1", `ρ σ̂ é (a\b) 100%`}
	c := timeChart(names[0]+"\x00", values("2020", 1, 2), values("2020", 2, 1))
	c.Panels[0].Lines[0].Name, c.Panels[0].Lines[1].Name, c.Source = names[1], names[2], "日本 🙂 \xff"
	expectTexts(t, texts(t, c, report.Style{}, Options{}), names[1:], nil)
	expectTexts(t, texts(t, c, report.Style{Title: names[0]}, Options{}), names, nil)

	read := exec.Command("pdftotext", "-", "-")
	read.Stdin = bytes.NewReader(written(t, c, report.Style{}, Options{Format: PDF}))
	if read.Err != nil {
		t.Skip("reading the PDF back needs pdftotext")
	}
	text, err := read.Output()
	for _, name := range names {
		if err != nil || !strings.Contains(string(text), name) {
			t.Errorf("the PDF lacks %q: %q, %v", name, text, err)
		}
	}
}

func TestStyleChangesTheChart(t *testing.T) {
	c := estimateChart()
	style := report.Style{
		Title: "Mine", Units: "Euros", Source: "Us", Span: span("2003", "2005"), Hidden: []string{"Indicator"},
		Events: []report.Event{{Name: "Strike", Span: span("2004-02", "2004-03")}}, Colours: map[string]string{"Estimate": "#010203"},
	}
	expectTexts(t, texts(t, c, style, Options{}), []string{"Mine", "Euros", "Us", "Strike", "Estimate", "12,000"},
		[]string{c.Title, "Indicator", "Recession", "Extrapolated", "2000"})
	if !bytes.Contains(written(t, c, style, Options{Format: SVG}), []byte(`stroke="#010203"`)) {
		t.Error("the chosen colour is not used")
	}
	style.Growth = true
	expectTexts(t, texts(t, c, style, Options{}), []string{"Per cent change on the previous quarter"}, []string{"Euros", "Benchmarks", "95% interval"})
	style.Yearly = true
	expectTexts(t, texts(t, c, style, Options{}), []string{"Per cent change on a year earlier", "Benchmarks"}, nil)
	expectTexts(t, texts(t, multiples(9), report.Style{Panel: "Area 4"}, Options{}), []string{"Unemployment by area – Area 4"}, []string{"Area 5"})
	expectTexts(t, texts(t, curveChart(), report.Style{}, Options{DecimalComma: true}), []string{"−0,4", "95% interval", "−195"}, []string{"−0.4", "−300"})
}

func TestTheLegendSaysWhyPeriodsAreHatched(t *testing.T) {
	c := estimateChart()
	p := &c.Panels[0]
	p.Marks = report.MarksOf(report.Forecast, p.Extrapolated...)
	expectTexts(t, texts(t, c, report.Style{}, Options{}), []string{"Forecast"}, []string{"Extrapolated"})
	p.Extrapolated = append(p.Extrapolated, span("2011-Q1", "2011-Q4"))
	expectTexts(t, texts(t, c, report.Style{}, Options{}), []string{"Extrapolated or forecast"}, nil)
}

func TestALongSourceNoteIsKeptWhole(t *testing.T) {
	note := strings.Repeat("Source: a publisher. ", 18) + "Simulated."
	if got := strings.Join(texts(t, estimateChart(), report.Style{Source: note}, Options{Width: 8, Height: 7}), " "); !strings.Contains(got, note) {
		t.Errorf("the note was cut: %s", got)
	}
}

func TestImpossibleRequestsAreRefused(t *testing.T) {
	for want, o := range map[string]Options{
		"png, svg or pdf": {Format: "gif"}, "between 4 and 100 cm": {Width: math.NaN()}, "1200 dpi": {DPI: -1},
		"too large": {Width: 100, Height: 100, DPI: 1200}, "does not fit": {Width: 4, Height: 4},
	} {
		if err := Write(io.Discard, multiples(51), report.Style{}, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gave %v, want %q", o, err, want)
		}
	}
}

var smallScreen = Screen{Width: 780, Height: 440, Scale: 1}

func drawn(t *testing.T, c *report.Chart, style report.Style) Picture {
	t.Helper()
	picture, err := Draw(c, style, smallScreen)
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

func TestReadingIsTheDataAndLiesOnTheLine(t *testing.T) {
	c := timeChart("Title", values("2020-Q1", 1000, 1100, 1234.5, 990))
	picture := drawn(t, c, report.Style{})
	reading, ok := picture.Read(Point{X: 480, Y: 200})
	if !ok || reading.Heading != "2020 Q3" || reading.Values[0].Text != "1,234.5" {
		t.Fatalf("read %+v", reading)
	}
	at := reading.Values[0].At
	if grey := color.GrayModel.Convert(picture.Image.At(int(at.X), int(at.Y))).(color.Gray); grey.Y > 160 {
		t.Errorf("there is no ink at %v", at)
	}
	if reading, _ = drawn(t, c, report.Style{Growth: true}).Read(Point{X: 300, Y: 200}); reading.Values[0].Text != "10" {
		t.Errorf("growth read %+v", reading)
	}
}

func TestZoomAndPanStayWithinTheData(t *testing.T) {
	c, middle := timeChart("Title", report.Line{Series: walk(1, "2000-01", 120, 100, 0, 0.01)}), Point{X: 405, Y: 200}
	zoomed, _ := drawn(t, c, report.Style{}).Zoom(middle, 0.5)
	if zoomed != span("2002-07", "2007-06") {
		t.Fatalf("zoomed to %v", zoomed)
	}
	picture := drawn(t, c, report.Style{Span: zoomed})
	if panned, _ := picture.Pan(middle, 5000); panned != span("2000-01", "2004-12") {
		t.Errorf("panned to %v", panned)
	}
	if whole, ok := picture.Zoom(middle, 3); !ok || !whole.From.IsZero() {
		t.Errorf("zoomed out to %v", whole)
	}
	if narrow, _ := picture.Zoom(middle, 1e-6); narrow.Len() != 4 {
		t.Errorf("zoomed in to %v", narrow)
	}
}

func TestFiftyOnePanelsFitALaptop(t *testing.T) {
	style := report.Style{Source: strings.Repeat("A source note of two lines. ", 9)}
	if picture, err := Draw(multiples(51), style, Screen{Width: 780, Height: 330, Scale: 1}); err != nil || picture.Cramped {
		t.Errorf("they do not fit, with the error %v", err)
	}
}

func TestDarkScreenAtDoubleScale(t *testing.T) {
	picture, err := Draw(estimateChart(), report.Style{}, Screen{Width: 400, Height: 300, Scale: 2, Background: color.Black})
	if err != nil || picture.Image.Bounds().Dx() != 800 || picture.Image.At(0, 0) != (color.RGBA{A: 255}) {
		t.Fatalf("got %v", err)
	}
	if _, err := Draw(nil, report.Style{}, smallScreen); err == nil {
		t.Error("a panic should become an error")
	}
}

func BenchmarkScreen(b *testing.B) {
	all := samples()
	for _, name := range []string{"estimate", "many", "days", "panels-9", "panels-51", "map", "surface"} {
		for label, scale := range map[string]float64{"100%": 1, "200%": 2} {
			b.Run(name+"/"+label, func(b *testing.B) {
				for b.Loop() {
					if _, err := Draw(all[name], report.Style{}, Screen{Width: 780, Height: 480, Scale: scale}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	for _, format := range []Format{PNG, SVG, PDF} {
		b.Run(string(format), func(b *testing.B) {
			for c := estimateChart(); b.Loop(); {
				written(b, c, report.Style{}, Options{Format: format})
			}
		})
	}
}
