package grid

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
)

const pxSampleBytes = 1024

var (
	pxStart    = regexp.MustCompile(`^\s*([A-Z][A-Z-]+(\[\w+\])?\s*=\s*("[^"]*"\s*|[\w.,-]+\s*)+;\s*){2}`)
	pxCodePage = regexp.MustCompile(`[;\n]\s*CODEPAGE\s*=\s*"([^"]+)"`)
)

// isPX knows a PC-Axis file by two entries such as CHARSET="ANSI"; at its start.
func isPX(text string) bool { return pxStart.MatchString(text[:min(len(text), 4*pxSampleBytes)]) }

// declaredCodePage is the code page that a PC-Axis file names, or "". Many that name one were saved again as UTF-8.
func declaredCodePage(data []byte) string {
	m := pxCodePage.FindSubmatch(data[:min(len(data), pxSampleBytes)])
	if m == nil || utf8.Valid(data) {
		return ""
	}
	page, err := htmlindex.Get(string(m[1]))
	if err != nil {
		return ""
	}
	if name, _ := htmlindex.Name(page); !strings.HasPrefix(name, "utf-") {
		return name
	}
	return ""
}

// pxKey is a keyword such as VALUES, and the first name in its brackets.
type pxKey struct{ keyword, of string }

// pxHeader holds the entries of a PC-Axis file in its first language.
type pxHeader map[pxKey][]string

func (h pxHeader) first(keyword, of string) string {
	if list := h[pxKey{keyword, of}]; len(list) > 0 {
		return list[0]
	}
	return ""
}

// mostPXItems bounds the words of a header, each of which costs memory.
const mostPXItems = 5_000_000

// readPXHeader also returns the text after DATA=.
func readPXHeader(text string) (header pxHeader, data string, err error) {
	header = pxHeader{}
	for room := mostPXItems; room > 0; {
		name, rest, ok := cutUnquoted(text, '=')
		if !ok {
			return nil, "", errors.New("it has no DATA")
		}
		keyword, of, _ := strings.Cut(name, "(")
		key := pxKey{keyword: strings.ToUpper(trim(keyword))}
		if key.keyword == "DATA" {
			return header, rest, nil
		}
		value, rest, ok := cutUnquoted(rest, ';')
		if !ok {
			return nil, "", fmt.Errorf("its entry %.40s has no end", trim(name))
		}
		if names := pxList(strings.TrimSuffix(trim(of), ")"), 1); len(names) > 0 {
			key.of = names[0]
		}
		header[key] = pxList(value, room)
		text, room = rest, room-len(header[key])-1
	}
	return nil, "", fmt.Errorf("it has more than %d labels", mostPXItems)
}

func cutUnquoted(text string, mark byte) (before, after string, found bool) {
	quoted := false
	for i := range len(text) {
		if text[i] == '"' {
			quoted = !quoted
		} else if text[i] == mark && !quoted {
			return text[:i], text[i+1:], true
		}
	}
	return text, "", false
}

// pxList reads items with commas between. A long item is written as several quoted pieces, a line each.
func pxList(text string, most int) []string {
	var items []string
	for more := trim(text) != ""; more && len(items) < most; {
		var item string
		item, text, more = cutUnquoted(text, ',')
		item = trim(item)
		if strings.HasPrefix(item, `"`) {
			item = joinQuoted(item)
		} else if item == "" {
			continue
		}
		items = append(items, item)
	}
	return items
}

func joinQuoted(pieces string) string {
	var text strings.Builder
	quoted := false
	for piece := range strings.SplitSeq(pieces, `"`) {
		if quoted {
			text.WriteString(piece)
		}
		quoted = !quoted
	}
	return trim(text.String())
}
