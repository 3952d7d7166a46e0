package grid

import "testing"

const odsSample = `<table name="Data"><table-header-rows><table-row>
<table-cell number-columns-spanned="2"><annotation><p>note</p></annotation><p>a<s/>b</p><p>c</p></table-cell>
<covered-table-cell/><table-cell><p>1.5<span style-name="up">2</span></p></table-cell>
<table-cell number-columns-repeated="16000"/></table-row></table-header-rows>
<table-row number-rows-repeated="2"><table-cell value-type="date" date-value="2020-03-31T23:59:59.9"/>
<table-cell value-type="percentage" value="0.04" number-columns-repeated="2"><p>4 %</p></table-cell></table-row>
<table-row><table-cell formula="=1/0" value-type="float" value="0"><p>#DIV/0!</p></table-cell>
<table-cell formula="=A1"/><table-cell value-type="currency" value="1234.567"><p>1.234,57 €</p></table-cell></table-row>
<table-row number-rows-repeated="1048000"><table-cell number-columns-repeated="16384"/></table-row></table>`

func odsOf(t testing.TB, tables string) []byte {
	const styles = `<style name="up"><text-properties text-position="33% 58%"/></style>`
	return zipped(t, "content.xml", "<d>"+styles+"<spreadsheet>"+tables+"</spreadsheet></d>")
}

func TestOpenDocument(t *testing.T) {
	const want = "Data: a b\nc||1.5 [2] / 2020-04-01|0.04%|0.04% / 2020-04-01|0.04%|0.04% / #DIV/0!|" + NoValue +
		"|1234.567"
	const far = `<table name="Far"><table-row number-rows-repeated="999999999999"/>` +
		`<table-row><table-cell><p>x</p></table-cell></table-row></table>`
	book := expect(t, odsOf(t, far+odsSample), want)
	if _, _, merged := book.Sheets[0].All().Merged(0, 1); !merged || len(book.Unread) != 1 {
		t.Errorf("merged is %t, and the unread sheets are %v", merged, book.Unread)
	}
	expectError(t, odsOf(t, far), "rows are more than 10 million")
	expectError(t, odsOf(t, odsSample[:400]), "damaged")
}

func FuzzODS(f *testing.F) {
	f.Add(odsSample)
	f.Fuzz(func(t *testing.T, tables string) { survive(t, odsOf(t, tables)) })
}
