package formula

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind int

const (
	endToken tokenKind = iota
	numberToken
	nameToken
	// functionToken is a bare word that a parenthesis follows.
	functionToken
	textToken
	signToken
	// badToken is a character of no meaning, or an opening bracket or quote that is never closed.
	badToken
)

// token is a word or sign, and the bytes of the formula that spell it.
type token struct {
	kind tokenKind
	// text is without brackets or quotes. A sign is in its plain spelling.
	text     string
	from, to int
}

func (t token) is(sign string) bool { return t.kind == signToken && t.text == sign }

// signs gives each way to type a sign, the longer first, and its plain spelling.
var signs = []struct{ typed, plain string }{
	{"<=", "<="}, {">=", ">="}, {"≤", "<="}, {"≥", ">="}, {"=", "="},
	{"+", "+"}, {"-", "-"}, {"−", "-"}, {"–", "-"}, {"*", "*"}, {"×", "*"}, {"/", "/"}, {"÷", "/"},
	{"^", "^"}, {"%", "%"}, {"(", "("}, {")", ")"}, {",", ","}, {";", ";"},
}

var numberPattern = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)

func inWord(c rune) bool { return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) }

// wordLength is the number of bytes at the start of text that could be a bare name.
func wordLength(text string) int { return len(text) - len(strings.TrimLeftFunc(text, inWord)) }

// tokens splits any text at all. The last is an endToken.
func tokens(text string) []token {
	var list []token
	for rest := text; ; {
		rest = strings.TrimLeftFunc(rest, unicode.IsSpace)
		from := len(text) - len(rest)
		if rest == "" {
			return append(list, token{kind: endToken, from: from, to: from})
		}
		kind, meaning, length := firstToken(rest)
		list = append(list, token{kind, meaning, from, from + length})
		rest = rest[length:]
	}
}

func firstToken(text string) (kind tokenKind, meaning string, length int) {
	word := wordLength(text)
	if number := numberPattern.FindString(text); number != "" && len(number) >= word {
		return numberToken, number, len(number)
	}
	if word > 0 {
		if strings.HasPrefix(strings.TrimLeftFunc(text[word:], unicode.IsSpace), "(") {
			return functionToken, text[:word], word
		}
		return nameToken, text[:word], word
	}
	for _, sign := range signs {
		if strings.HasPrefix(text, sign.typed) {
			return signToken, sign.plain, len(sign.typed)
		}
	}
	first, size := utf8.DecodeRuneInString(text)
	switch first {
	case '[':
		return bracketed(text)
	case '"', '“', '„':
		end := strings.IndexAny(text[size:], `"”“`)
		if end < 0 {
			return badToken, `"`, len(text)
		}
		_, closing := utf8.DecodeRuneInString(text[size+end:])
		return textToken, text[size : size+end], size + end + closing
	}
	return badToken, text[:size], size
}

// bracketed reads a name in square brackets, in which ]] stands for ].
func bracketed(text string) (kind tokenKind, name string, length int) {
	for i := 1; i < len(text); i++ {
		switch {
		case strings.HasPrefix(text[i:], "]]"):
			i++
		case text[i] == ']':
			return nameToken, strings.ReplaceAll(text[1:i], "]]", "]"), i + 1
		}
	}
	return badToken, "[", len(text)
}

// Quote spells a name as a formula does: bare if it can be, and otherwise in square brackets.
func Quote(name string) string {
	if name != "" {
		if kind, _, length := firstToken(name); kind == nameToken && length == len(name) && name[0] != '[' {
			return name
		}
	}
	return "[" + strings.ReplaceAll(name, "]", "]]") + "]"
}

// Names lists what a formula or an identity names, each once, in order. The text need not be valid.
func Names(text string) []string {
	var names []string
	seen := map[string]bool{}
	for _, t := range tokens(text) {
		if t.kind == nameToken && !seen[t.text] {
			seen[t.text] = true
			names = append(names, t.text)
		}
	}
	return names
}

// Rename replaces the names in a formula or an identity, and leaves the rest as it was typed.
func Rename(text string, rename func(string) string) string {
	var out strings.Builder
	done := 0
	for _, t := range tokens(text) {
		if t.kind != nameToken {
			continue
		}
		if name := rename(t.text); name != t.text {
			out.WriteString(text[done:t.from])
			out.WriteString(Quote(name))
			done = t.to
		}
	}
	return out.String() + text[done:]
}
