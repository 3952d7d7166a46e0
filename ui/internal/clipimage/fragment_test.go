package clipimage

import (
	"fmt"
	"strings"
	"testing"
)

func TestTheHeaderOfAFragmentCountsBytes(t *testing.T) {
	const markup = "<table><tr><td>Größe</td></tr></table>"
	data := string(fragment(markup))
	var page, pageEnd, start, end int
	_, err := fmt.Sscanf(data, "Version:0.9\nStartHTML:%d\nEndHTML:%d\nStartFragment:%d\nEndFragment:%d\n",
		&page, &pageEnd, &start, &end)
	if err != nil || data[start:end] != markup || !strings.HasPrefix(data[page:], "<html>") || data[pageEnd:] != "\x00" {
		t.Errorf("%q: %v", data, err)
	}
	if got := string(wideText("aö")); got != "a\x00\xf6\x00\x00\x00" {
		t.Errorf("%q", got)
	}
}
