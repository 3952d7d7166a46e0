package grid

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
)

// chooseEncoding trusts a byte-order mark first, then the user, then the bytes.
func chooseEncoding(data []byte, chosen string) (name, doubt string) {
	var zeros [2]int
	sample := data[:min(len(data), 1024)]
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")):
		return "utf-16le", ""
	case bytes.HasPrefix(data, []byte("\xfe\xff")):
		return "utf-16be", ""
	case bytes.HasPrefix(data, []byte("\xef\xbb\xbf")) && utf8.Valid(data):
		return "utf-8", ""
	case chosen != "":
		return chosen, ""
	case zeros[1] > len(sample)/4:
		return "utf-16le", ""
	case zeros[0] > len(sample)/4:
		return "utf-16be", ""
	case utf8.Valid(data):
		return "utf-8", ""
	}
	page, fluent := guessCodePage(data)
	if !fluent && mostlyUTF8(data) {
		return "utf-8", "The file was read as UTF-8, though a few characters are not."
	}
	return page.name, fmt.Sprintf("The file is not in Unicode, and was read as %s (%s).", page.label, page.name)
}

func mostlyUTF8(data []byte) bool {
	balance := 0
	for len(data) > 0 {
		c, size := utf8.DecodeRune(data)
		if size > 1 {
			balance++
		} else if c == utf8.RuneError {
			balance--
		}
		data = data[size:]
	}
	return balance >= 0
}

// decode holds the text to MaxBytes too, since a byte of a code page may take three in UTF-8.
func decode(data []byte, name string) (string, error) {
	data = bytes.TrimPrefix(data, []byte("\xef\xbb\xbf"))
	var text strings.Builder
	text.Grow(len(data) + len(data)/16)
	if name == "utf-8" {
		mendUTF8(&text, data)
	} else {
		encoding, err := htmlindex.Get(name)
		if err != nil {
			return "", fmt.Errorf("%q is not an encoding", name)
		}
		decoded := encoding.NewDecoder().Reader(bytes.NewReader(data))
		if _, err := io.Copy(&text, io.LimitReader(decoded, MaxBytes+1)); err != nil {
			return "", fmt.Errorf("it is not in %s: %w", name, err)
		}
	}
	if text.Len() > MaxBytes {
		return "", ErrTooLarge
	}
	// Old DOS programs end a file with Ctrl+Z.
	return strings.TrimSuffix(strings.TrimPrefix(text.String(), "\ufeff"), "\x1a"), nil
}

// mendUTF8 reads stray bytes as Windows Western, as they are when a file was edited in two programs.
func mendUTF8(text *strings.Builder, data []byte) {
	if utf8.Valid(data) {
		text.Write(data)
		return
	}
	for len(data) > 0 && text.Len() <= MaxBytes {
		c, size := utf8.DecodeRune(data)
		if c == utf8.RuneError && size == 1 {
			c = charmap.Windows1252.DecodeByte(data[0])
		}
		text.WriteRune(c)
		data = data[size:]
	}
}
