package grid

import (
	"bytes"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
)

// A code page is guessed by how surprising the words of a file are when read in it. Surprise is in bits, and the
// figures below are rough ones for the headings of statistical tables. General detectors such as ICU's need far more
// text than a table has.

// codePage is an encoding, and what text in it looks like.
type codePage struct {
	name, label string
	// priorBits is the evidence needed to prefer it to Windows Western.
	priorBits float64
	// common holds the usual characters: of an alphabet all, with the most frequent first.
	common string
	// everyday bounds the two bytes of the characters that a national standard sets apart as being in general use.
	// It is empty for an alphabet.
	everyday [2]string
}

const (
	westernLetters  = "éäóüáöíåèàøãçñæúêßôõâîëûùòïœšžðþýì"
	cyrillicLetters = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщіэфъїєёјљњћђўџґ"
	greekLetters    = "αοιτενσρκπςηυμλίόάέήγωδχύθώφβξζψϊϋΐΰ"
	commonSigns     = "\u00a0€£¥°²³¹§©®±×·µºª½‰–—‘’“”„«»…•№"
	commonEastSigns = "\u3000、。・，．：（）％－～／「」【】〔〕※ー０１２３４５６７８９"

	commonJapanese = "年月日期四半国内総生産支出民間最終消費家計住宅企業設備在庫変動政府公的固定資本形成輸入純所得需要実質名目" +
		"季節調整系列前比同率指数物価者合人口労働力完全失就雇用男女歳以上未満単位万円億兆千百賃金給与時平均度額量建製造農林水鉱工" +
		"商売小卸運通信融保険不教育医療福祉食料品東京都道県市区大阪北海地域世帯収値項分類原対増減伸寄速報確統調査有効求倍次第他"
	commonChinese = "年月日季度国内生产总值第一二三四业增加亿万元人民币居消费价格指数上同比期环累计当长率失就城镇乡村农工建筑" +
		"服务社会品零售额固定资投进出口贸易收入支财政税金融货供应量平均资员劳动力全地区省市县北京海广东单位时间标据库来源统局" +
		"调查行制造房售和的及其他中不变现可配食男女性岁以能电交通运输住教育医疗文化利润企规模名称份合"
	commonTraditional = "年月日季度國內生產毛額總值第一二三四業增加億萬元新臺台幣民間消費者物價指數上同比期累計當成長率失就" +
		"農工營建服務社會品零售固定資本形投進出口貿易收入支財政府稅金融貨供給量平均薪員勞動力參與全地區縣市北高雄單位時標據料" +
		"來源統處調查行製造和的及其他中不變實質名目所得食男女性歲以人電交通運輸住教育醫療文化經濟項別合百千港"
	commonKorean = "년연월일분기국내총생산소비자물가지수전동대증감률율실업취고용경제활인구남여계합단위천만억조원명십백시점항목별" +
		"도서울부광역특농림어공건설조비스정민간출입투본형성질절열개준평균임금근로득의및이상세미하외타과재화료품식주택교육보통" +
		"금융험운매표사청황액량종류적중장기업체무행리에는을를한다"
)

// How often a code page is met.
const usual, unusual = 8, 15

var codePages = []codePage{
	{name: "windows-1252", label: "Windows Western", common: westernLetters},
	{name: "windows-1251", label: "Windows Cyrillic", priorBits: usual, common: cyrillicLetters},
	{name: "koi8-r", label: "KOI8 Cyrillic", priorBits: unusual, common: cyrillicLetters},
	{name: "ibm866", label: "DOS Cyrillic", priorBits: unusual, common: cyrillicLetters},
	{name: "windows-1253", label: "Windows Greek", priorBits: unusual, common: greekLetters},
	{name: "windows-1255", label: "Windows Hebrew", priorBits: unusual, common: "יוהלתמרבאשנעםדקחכפסצןגטזךףץ"},
	{name: "windows-1256", label: "Windows Arabic", priorBits: unusual, common: "اليمونرتبةعدسفكقأحجهإطصىشخضزثئءغذظؤآ"},
	{"shift_jis", "Japanese", usual, commonJapanese, [2]string{"\x88\x9f", "\x98\x72"}},
	{"euc-jp", "Japanese EUC", unusual, commonJapanese, [2]string{"\xb0\xa1", "\xcf\xd3"}},
	{"gbk", "Simplified Chinese", usual, commonChinese, [2]string{"\xb0\xa1", "\xd7\xf9"}},
	{"big5", "Traditional Chinese", usual, commonTraditional, [2]string{"\xa4\x40", "\xc6\x7e"}},
	{"euc-kr", "Korean", usual, commonKorean, [2]string{"\xb0\xa1", "\xc8\xfe"}},
}

const (
	asciiBits    = 5
	signBits     = 7
	commonBits   = 7
	everydayBits = 13
	rareBits     = 20
	brokenBits   = 40
	// oddPairBits is added for neighbours that words seldom have, such as letters of two scripts.
	oddPairBits = 7
	// fluentBits is the mean for a character up to which East Asian text cannot be chance.
	fluentBits = 11
)

// guessCodePage is for text that is not Unicode. If fluent, the guess is all but sure.
func guessCodePage(data []byte) (best codePage, fluent bool) {
	sample, least := foreignWords(data), math.Inf(1)
	for _, page := range codePages {
		bits, mean := page.surprise(sample)
		bits += page.priorBits
		if bits < least {
			best, least = page, bits
			fluent = page.everyday[0] != "" && mean <= fluentBits
		}
	}
	return best, fluent
}

// foreignWords lists the words that are not ASCII, each once. No code page uses a byte below "@" within a character.
func foreignWords(data []byte) []byte {
	const enough, longest = 4096, 200
	var sample []byte
	seen := map[string]bool{}
	for i := 0; i < len(data) && len(sample) < enough; i++ {
		if data[i] < utf8.RuneSelf {
			continue
		}
		from := i
		for from > 0 && data[from-1] >= '@' {
			from--
		}
		for i < len(data) && data[i] >= '@' {
			i++
		}
		if word := data[from:min(i, from+longest)]; !seen[string(word)] {
			seen[string(word)] = true
			sample = append(append(sample, word...), ' ')
		}
	}
	return sample
}

// surprise gives the bits of a whole sample, and their mean over the characters that are not ASCII.
func (p codePage) surprise(sample []byte) (bits, mean float64) {
	text, _ := decode(sample, p.name) // Every code page in the list is known.
	foreignBits, foreign, before := 0.0, 0, ' '
	for _, c := range text {
		foreignBits += pairBits(before, c)
		if c < utf8.RuneSelf {
			bits += asciiBits
		} else {
			foreignBits += p.characterBits(c)
			foreign++
		}
		before = c
	}
	return bits + foreignBits, foreignBits / float64(max(foreign, 1))
}

func (p codePage) characterBits(c rune) float64 {
	switch {
	case c == utf8.RuneError || unicode.IsControl(c):
		return brokenBits
	case p.everyday[0] != "":
		return p.eastAsianBits(c)
	case strings.ContainsRune(commonSigns, c):
		return signBits
	}
	const firstLetterBits, bitsByRank, capitalBits, otherBits = 3.5, 0.12, 1, 12
	at := strings.IndexRune(p.common, unicode.ToLower(c))
	if at < 0 {
		return otherBits
	}
	bits := firstLetterBits + bitsByRank*float64(utf8.RuneCountInString(p.common[:at]))
	if unicode.IsUpper(c) {
		return bits + capitalBits
	}
	return bits
}

func (p codePage) eastAsianBits(c rune) float64 {
	const firstKana, lastKana, firstNarrowKana, lastNarrowKana = 'ぁ', 'ヶ', '｡', 'ﾟ'
	japanese := p.common == commonJapanese
	switch {
	case strings.ContainsRune(p.common, c), japanese && c >= firstKana && c <= lastKana:
		return commonBits
	case strings.ContainsRune(commonEastSigns, c), japanese && c >= firstNarrowKana && c <= lastNarrowKana:
		return signBits + 2
	}
	encoding, _ := htmlindex.Get(p.name)
	code, err := encoding.NewEncoder().Bytes(utf8.AppendRune(nil, c))
	if err != nil || len(code) != 2 || code[1] < p.everyday[0][1] && p.name != "shift_jis" ||
		bytes.Compare(code, []byte(p.everyday[0])) < 0 || bytes.Compare(code, []byte(p.everyday[1])) > 0 {
		return rareBits
	}
	return everydayBits
}

func pairBits(before, c rune) float64 {
	if before < utf8.RuneSelf && c < utf8.RuneSelf || !unicode.IsLetter(before) || !unicode.IsLetter(c) {
		return 0
	}
	bits := 0.0
	latinBefore, latin := unicode.Is(unicode.Latin, before), unicode.Is(unicode.Latin, c)
	switch {
	case latinBefore != latin:
		bits = oddPairBits
	case latin && before >= utf8.RuneSelf && c >= utf8.RuneSelf:
		bits = oddPairBits / 2.0 // Accented letters do meet, as in "ção".
	}
	if unicode.IsLower(before) && unicode.IsUpper(c) || strings.ContainsRune(finalLetters, before) {
		bits += oddPairBits
	}
	return bits
}

// finalLetters are the Greek, Hebrew and Arabic forms that only end a word.
const finalLetters = "ςםןךףץةى"
