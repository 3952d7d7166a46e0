package table

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"benchdesk/project/sheet/internal/period"
)

// anyOf matches the whole of a text that is one of the patterns.
func anyOf(patterns ...string) *regexp.Regexp {
	return regexp.MustCompile(`^(?:` + strings.Join(patterns, "|") + `)$`)
}

// What headings say of their columns. The patterns apply to what heading returns.
var (
	timeHeading = anyOf(`time period|time|tijd|zeit|zeitraum|p[eé]r[ií]od[eo]?[ns]?|per|dates?|datum|fecha`,
		`observation date|ref date|(fiscal|financial|calendar) year|years|quarters|months|tid|år|yyyy ?-?(mm|qq?)`)
	dayHeading   = anyOf(`day|jour|tag|dag|d[ií]a`)
	weekHeading  = anyOf(`week|semaine|woche|semana`)
	valueHeading = anyOf(formerValues, `data value|observation value|valore|verdi|värde|indhold|arvo`)
	// idHeading marks a column or row that tells the series apart on its own.
	idHeading = anyOf(formerIDs, `series ?(reference|ref|identifier)|seriesid|vecteur|mnemonic|code série`)
	// codeHeading marks a column whose numbers are codes.
	codeHeading = regexp.MustCompile(`(^| )(id|code|geo|region|area|sector|industry|wave)$`)
	// keyHeading marks text that may well tell series apart.
	keyHeading = regexp.MustCompile(`\b(series|base|name|id|code|geo|country|region|area|sector|variable|indicator)\b`)
	// attributeHeading marks what describes an observation or a download, and is no part of a series' key.
	attributeHeading = anyOf(`dataflow|structure.*|action|obs .*|last.?update.*|updated.*|.*release.*|.*flags?`,
		`status|.*conf status|footnotes?( codes)?|notes?|comments?.*|remarks?|decimals|unit mult|realtime .*`)
	// qualifierHeading marks more such columns. They are keys only where nothing else tells the rows apart.
	qualifierHeading = anyOf(`magnitude|power ?code.*|scalar.*|multiplier|suppressed|symbol|valid (from|to)`,
		`source|quality|.* q|note .*`)
	// detailHeading marks what says nothing to a person of what a series measures.
	detailHeading = anyOf(`.*release.*|.*update.*|publi.*|series (start|end)|no\. obs\.?|collection month`,
		`(time )?freq.*|decimals|source.*|time format.*|category|line|dguid|.* id|coordinate|terminated|symbol`,
		`structure.*|dataflow|action|obs .*|.*flags?.*|.*status|.*notes?|footnote.*|comment.*|valid .*|suppressed`)
	// scaleHeading marks what the values of a series are to be multiplied by.
	scaleHeading = anyOf(`unit mult|magnitude|power ?code|scalar factor|facteur scalaire|multiplier`)
	// fiscalHeading stands over years that are not the calendar's.
	fiscalHeading = regexp.MustCompile(`(?i)\b(fiscal|financial|fy)\b`)
	// powerHeading marks the power of ten of a unit.
	powerHeading = anyOf(`unit mult|magnitude`)
	totalLabel   = regexp.MustCompile(`^(grand |sub|annual |yearly )?(total|totaal|sum|summe|somme|suma|gesamt|` +
		`insgesamt|average|avg|mean|moyenne|durchschnitt|gemiddelde|promedio|media|annual|year|année|jahr|jaar|año)\b`)
	unitLabel = regexp.MustCompile(`^[(\[].*[)\]]$|[%€$£=]|^(in|en|units?) |^(units?|index|number|persons)$|` +
		`\b(eur|usd|gbp|chf|mio|mrd|mln|bn|millions?|billions?|thousands?|per ?cent|seasonally adjusted|000s?)\b`)
	// changeLabel marks a comparison of periods, which a table may add after the last of them.
	changeLabel = regexp.MustCompile(`(?i)%|\b(change|growth|diff|average|veränd|variat|variac|évol|mutatie)|` +
		`\b[12]\d{3}\b.+\b[12]\d{3}\b`)
	// codeSuffix marks a column of codes, beside one of their labels.
	codeSuffix = regexp.MustCompile(` \(?(code|c[oó]digo|codice|kod|コード)\)?$`)
	// flagLabel is what a cell says of the standing of one figure.
	flagLabel = anyOf(`(?i)\(?[aefpry*]\)?|provisional|preliminary|final|revised|estimated?|actual|forecast`)
)

// heading folds the spellings of one heading: TIME_PERIOD, geo\TIME_PERIOD and "TIME_PERIOD: Time period".
func heading(text string) string {
	text, _, _ = strings.Cut(text[strings.LastIndexByte(text, '\\')+1:], ":")
	return strings.TrimSpace(strings.ToLower(strings.ReplaceAll(text, "_", " ")))
}

// namesTime reports whether a heading announces periods. A lone letter does not, since Y, M and Q are also series,
// and nor does a title such as "Period: 2015 to 2019".
func namesTime(text string) bool {
	const longest = 200
	if len(text) < 2 || len(text) > longest {
		return false
	}
	h := heading(text)
	if _, rest, _ := strings.Cut(text, ":"); len(h) < 2 || strings.ContainsAny(rest, digits) {
		return false
	}
	return timeHeading.MatchString(h) || period.Unit(h) != 0 || dayHeading.MatchString(h) || weekHeading.MatchString(h)
}

// isCode reports whether text is like B1GQ or NY.GDP.MKTP.CD: one word with no small letters, or with digits.
func isCode(text string) bool {
	const longest = 80
	if text == "" || len(text) > longest || strings.Contains(text, " ") {
		return false
	}
	foreign := strings.ContainsFunc(text, func(c rune) bool { return c > unicode.MaxASCII })
	return !foreign && (strings.ContainsAny(text, digits) || strings.ToUpper(text) == text)
}

// oneLine makes a name of text that may have line breaks, and accents in either of Unicode's forms.
func oneLine(text string) string {
	isGap := func(c rune) bool { return unicode.IsSpace(c) || unicode.IsControl(c) }
	return strings.Join(strings.FieldsFunc(norm.NFC.String(text), isGap), " ")
}
