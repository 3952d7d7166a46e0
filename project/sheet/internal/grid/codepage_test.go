package grid

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/htmlindex"
)

const cyrillicHeadings = "ВВП|год,Валовой внутренний продукт|Уровень безработицы, %|Инфляция|январь|ИТОГО|млрд руб."

const japaneseHeadings = "四半期,国内総生産|完全失業率|2020年1月|GDP成長率|鉱工業生産指数|きまって支給する給与|サービス|機械受注"

// headings holds, for each code page, texts that are each the only foreign one in their file.
var headings = map[string]string{
	"windows-1252": "Année|de 15 à 24 ans|März|Größe|Übernachtungen|Produção|Año,Índice|Þjóðhagsreikningar|€|£m|°C|" +
		"Työttömyysaste,Määrä|Sør-Trøndelag|ÅÄÖ|ÉTÉ|m²|1\u00a0234|“GDP”|Workers’ pay|2020–21|Café…|é|Öl|ÍNDICE|" +
		"São Tomé e Príncipe|Île-de-France|§ 5|±2,5 ‰|Färöer|½|Nº|«Öst»|MÄÄRÄ|PRODUÇÃO|Ökonomie,Ärzte|ää",
	"windows-1251": cyrillicHeadings + "|Індекс споживчих цін|Брутен вътрешен продукт",
	"koi8-r":       "год,Валовой внутренний продукт|Уровень безработицы, %|Инфляция",
	"ibm866":       cyrillicHeadings,
	"windows-1253": "Έτος,Ακαθάριστο εγχώριο προϊόν|Ποσοστό ανεργίας",
	"windows-1255": "שנה,תוצר מקומי גולמי",
	"windows-1256": "السنة,الناتج المحلي الإجمالي",
	"shift_jis":    japaneseHeadings + "|ｻｰﾋﾞｽ業,年度",
	"euc-jp":       "四半期,国内総生産|完全失業率|鉱工業生産指数|きまって支給する給与",
	"gbk":          "季度,国内生产总值|失业率|2020年1月|GDP增长率|居民消费价格指数|粮食产量|指标,外汇储备",
	"big5":         "國內生產毛額|失業率|2020年1月|消費者物價指數|統計期,外匯存底",
	"euc-kr":       "분기,국내총생산|실업률|2020년 1월|소비자물가지수|시점,경상수지|외환보유액",
}

func TestCodePageIsGuessedFromOneHeading(t *testing.T) {
	for name, texts := range headings {
		page, _ := htmlindex.Get(name)
		for text := range strings.SplitSeq(texts, "|") {
			data, err := page.NewEncoder().Bytes([]byte("year," + text + "\n2020,1\n"))
			if err != nil {
				t.Fatal(text, err)
			}
			if got, doubt := chooseEncoding(data, ""); got != name || !strings.Contains(doubt, name) {
				t.Errorf("%q in %s is read as %s", text, name, got)
			}
		}
	}
}

func TestUTF8WithAStrayByteStaysUTF8(t *testing.T) {
	for _, text := range []string{"é,b\xff", "år,månad,\xe5r", "国内総生産,\xa3", "ВВП,\xb0C"} {
		if got, _ := chooseEncoding([]byte(text), ""); got != "utf-8" {
			t.Errorf("%q is read as %s", text, got)
		}
	}
}
