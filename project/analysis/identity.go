package analysis

import (
	"regexp"
	"strings"

	"benchdesk/project/report"
)

var (
	quotedName = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)
	plainWord  = regexp.MustCompile(`\pL{2,}`)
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
