package clipimage

import (
	"encoding/binary"
	"fmt"
	"unicode/utf16"
)

// fragment wraps markup as Windows' "HTML Format" wants it: after a header that gives its offsets in bytes.
func fragment(markup string) []byte {
	const (
		header = "Version:0.9\r\nStartHTML:%010d\r\nEndHTML:%010d\r\nStartFragment:%010d\r\nEndFragment:%010d\r\n"
		before = `<html><head><meta charset="utf-8"></head><body><!--StartFragment-->`
		after  = "<!--EndFragment--></body></html>"
	)
	page := len(fmt.Sprintf(header, 0, 0, 0, 0))
	start := page + len(before)
	end := start + len(markup)
	return append(fmt.Appendf(nil, header, page, end+len(after), start, end), before+markup+after+"\x00"...)
}

// wideText is text in UTF-16, with a zero at its end.
func wideText(text string) (data []byte) {
	for _, unit := range utf16.Encode([]rune(text + "\x00")) {
		data = binary.LittleEndian.AppendUint16(data, unit)
	}
	return data
}
