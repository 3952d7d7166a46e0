package sheet

import (
	"fmt"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestRowsOfNames(t *testing.T) {
	book := excelize.NewFile()
	for cell, name := range map[string]string{"A1": "GDP, annual", "B1": "output index", "A2": "b", "B2": "c"} {
		if err := book.SetCellStr("Sheet1", cell, name); err != nil {
			t.Fatal(err)
		}
	}
	xlsx, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{"GDP, annual\toutput index\nb\tc\n", "\ufeffGDP, annual; output index\r\nb;c",
		"\"GDP, annual\",output index\nb,c\n", xlsx.String()} {
		rows, err := Rows([]byte(text))
		if got := fmt.Sprintf("%q", rows); err != nil || got != `[["GDP, annual" "output index"] ["b" "c"]]` {
			t.Errorf("%.30q gave %s, %v", text, got, err)
		}
	}
}
