package words

import "testing"

func TestSpellings(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Number(1234567.125), "1234567.125"},
		{Number(0), "0"},
		{Number(2.5e-7), "2.5e-07"},
		{Rounded(1234567, 2), "1200000"},
		{Significant(1234567.8, 4), "1234568"},
		{Significant(0.123456, 4), "0.1235"},
		{Fixed(-0.004, 2), "0.00"},
		{Fixed(-0.006, 2), "-0.01"},
		{ToPrecision(8801.37, 136), "8800"},
		{ToPrecision(44.583, 0.62), "44.58"},
		{ToPrecision(1.0/3, 0), "0.333333"},
		{Sentence("é is missing"), "É is missing."},
		{Shorten("àbcdef", 4), "àbc…"},
		{FirstOf(Split("a_b, c2 d"), 3), "a, b, c2 and 1 more"},
		{ColumnLetters(26), "AA"},
		{LowerFirst("Trend"), "trend"},
		{LowerFirst("AIC"), "AIC"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
	if got := Decimals(0.25004, 4); got != 2 {
		t.Errorf("0.25004 has %d of 4 decimals", got)
	}
}
