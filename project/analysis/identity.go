package analysis

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/project/report"
)

var (
	quotedName = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)
	plainWord  = regexp.MustCompile(`\pL{2,}`)
	number     = regexp.MustCompile(`\d[\d.]*`)
	furtherOf  = regexp.MustCompile(`\d+ more`)
)

// matter is what a message is about, whatever its figures: its cause, how it opens, and the names that it quotes.
// So a kind need do nothing to give its messages an identity, but open different ones with different words.
type matter struct {
	cause          report.Cause
	opening, names string
}

func matterOf(m report.Message) matter {
	const openingWords = 4
	opening := plainWord.FindAllString(quotedName.ReplaceAllString(m.Text, ""), openingWords)
	return matter{
		cause:   m.Cause,
		opening: strings.Join(opening, " "),
		names:   strings.Join(quotedName.FindAllString(m.Text, -1), " "),
	}
}

// digest gathers what an ID rests on. Projects hold IDs, so a change to it makes their acceptances lapse.
type digest []byte

func (d *digest) addText(texts ...string) {
	for _, text := range texts {
		*d = append(append(*d, text...), 0)
	}
}

// addFigures adds the figures of a span. They are rounded, since results differ by processor in their last digits.
func (d *digest) addFigures(s series.Series, span series.Span) {
	span = span.In(s.Freq())
	for i := max(span.From.Sub(s.Start), 0); i < min(span.To.Sub(s.Start)+1, s.Len()); i++ {
		if x := s.Values[i]; !math.IsNaN(x) {
			*d = binary.LittleEndian.AppendUint32(*d, uint32(s.Start.Index+i))
			*d = binary.LittleEndian.AppendUint32(*d, math.Float32bits(float32(x)))
		}
	}
	d.addText("")
}

func (d *digest) id() string {
	sum := sha256.Sum256(*d)
	return hex.EncodeToString(sum[:6])
}

// warningID identifies a kind's warning by its matter and by the data that it is about: the figures of the periods
// that it names, or else all of them. Inputs count by their figures and not their names, so a rename changes nothing.
func warningID(m report.Message, inputs kind.Inputs) string {
	var d digest
	d.addText(strconv.Itoa(int(m.Cause)), matterOf(m).opening)
	var named kind.Inputs
	for _, quoted := range quotedName.FindAllString(m.Text, -1) {
		name, _ := strconv.Unquote(quoted)
		if s, ok := inputs.Lookup(name); ok {
			named = append(named, kind.Input{Series: s})
		} else {
			d.addText(quoted)
		}
	}
	text := quotedName.ReplaceAllString(m.Text, "")
	spans := spansIn(text, inputs)
	if spans == nil || m.Cause == report.LargeRevision {
		d.addText(number.FindAllString(text, -1)...)
	}
	if spans == nil {
		for _, input := range slices.Concat(named, inputs) {
			d.addFigures(input.Series, input.Span())
		}
		return d.id()
	}
	if named == nil {
		named = inputs
	}
	d.addText(furtherOf.FindAllString(text, -1)...)
	for _, span := range spans {
		d.addText(span.String())
		for _, input := range named {
			d.addFigures(input.Series, span)
		}
	}
	return d.id()
}

// topicOf tells a warning of one result from its others, whatever the figures.
func topicOf(result string, m report.Message, inputs kind.Inputs) []string {
	about := matterOf(m)
	topic := []string{result, about.opening, about.names}
	for _, span := range spansIn(quotedName.ReplaceAllString(m.Text, ""), inputs) {
		topic = append(topic, span.String())
	}
	return topic
}

// spansIn reads the periods and spans that a text names. A number is a year only if the inputs reach it.
func spansIn(text string, inputs kind.Inputs) (spans []series.Span) {
	words := strings.Fields(text)
	previous := -1
	for i, word := range words {
		p, err := series.ParsePeriod(strings.Trim(word, "(),.:;?"))
		reaches := func(input kind.Input) bool { return input.Span().In(p.Freq).Contains(p) }
		if err != nil || !slices.ContainsFunc(inputs, reaches) {
			continue
		}
		if last := len(spans) - 1; last >= 0 && previous == i-2 && words[i-1] == "to" {
			spans[last].To = p
		} else {
			spans = append(spans, series.Span{From: p, To: p})
		}
		previous = i
	}
	return spans
}
