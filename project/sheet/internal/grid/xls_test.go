package grid

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"
)

// record spells ints as two bytes, and other fields as they are.
func record(kind recordType, fields ...any) []byte {
	var body []byte
	for _, field := range fields {
		switch field := field.(type) {
		case int:
			body = binary.LittleEndian.AppendUint16(body, uint16(field))
		case string:
			body = append(body, field...)
		default:
			body, _ = binary.Append(body, binary.LittleEndian, field)
		}
	}
	head, _ := binary.Append(nil, binary.LittleEndian, []uint16{uint16(kind), uint16(len(body))})
	return append(head, body...)
}

func xlsOf(version int, name string, globals, cells [][]byte) []byte {
	begin, end := record(bofRecord, version, 0, 0, 0), record(eofRecord)
	head := slices.Concat(begin, slices.Concat(globals...))
	start := len(head) + len(record(boundSheetRecord, uint32(0), 0, name)) + len(end)
	sheet := record(boundSheetRecord, uint32(start), 0, name)
	return slices.Concat(head, sheet, end, begin, slices.Concat(cells...), end)
}

func excel97Sample() []byte {
	const general, date, percent = 0, 1, 2
	minusSeven := int32(-7)
	return xlsOf(0x0600, "\x04\x00Data", [][]byte{
		record(date1904Record, 1),
		record(fontRecord, 0, 0, 0, 0, 0), record(fontRecord, 0, 0, 0, 0, 1),
		record(formatRecord, 164, 6, "\x00mmm-yy"),
		record(xfRecord, 0, 0, 0, 0, 2), record(xfRecord, 0, 164, 0, 0, 0), record(xfRecord, 0, 10, 0, 0, 0),
		// The first text changes width where it is continued. The second has a raised run and a pronunciation.
		record(sharedTextsRecord, uint32(3), uint32(3), 5, "\x00GDP"),
		record(continueRecord, "\x01", int(' '), int('€'), 4, "\x0c", 1, uint32(3), "1.52"),
		record(continueRecord, 3, 1, "abc", 3, "\x01", int('M'), 0xffe4, int('r')),
	}, [][]byte{
		record(numberRecord, 1, 0, date, 42369.0),
		record(labelSSTRecord, 0, 0, general, uint32(0)), record(labelSSTRecord, 0, 2, general, uint32(2)),
		record(labelSSTRecord, 0, 1, general, uint32(1)),
		record(mulRKRecord, 1, 1, general, uint32(minusSeven<<2|2), percent, uint32(4<<2|3),
			general, uint32(math.Float64bits(1.5)>>32), 3),
		record(bofRecord), record(numberRecord, 0, 0, general, 9.0), record(eofRecord),
		record(formulaRecord, 2, 0, general, 12345678.25),
		record(formulaRecord, 2, 1, general, 0, 0, 0, 0xffff), record(stringRecord, 2, "\x00ab"),
		record(formulaRecord, 2, 2, general, 2, 0x2a, 0, 0xffff), record(formulaRecord, 2, 3, general, 3, 0, 0, 0xffff),
		record(boolErrRecord, 2, 4, general, "\x01\x00"),
		record(mergeCellsRecord, 1, 0, 0, 2, 3),
	})
}

func excel95Sample() []byte {
	return xlsOf(0x0500, "\x03\xc2\xc2\xcf", [][]byte{record(codePageRecord, 1251)},
		[][]byte{record(labelRecord, 0, 0, 0, 3, "\xe3\xee\xe4"), record(rkRecord, 1, 0, 0, uint32(2020<<2|2))})
}

func TestOldWorkbooks(t *testing.T) {
	book := expect(t, excel97Sample(), "Data: GDP €|1.5 [2]|Mär / 2020-01-01|-7|0.04%|1.5 / 12345678.25|ab|#N/A||TRUE")
	v := book.Sheets[0].All()
	if _, left, _ := v.Merged(0, 3); left != 2 || v.Indent(0, 0) != 2*indentSpaces {
		t.Errorf("the merge begins at %d, and the indent is %d", left, v.Indent(0, 0))
	}
	expect(t, excel95Sample(), "ВВП: год / 2020")
	expectError(t, xlsOf(0x0600, "\x01\x00A", [][]byte{record(filePassRecord)}, nil), "password")
}

func TestOldWorkbookThatIsCutShortIsRefused(t *testing.T) {
	whole := excel97Sample()
	for length := recordHeaderBytes; length < len(whole); length++ {
		if book, err := Load(whole[:length], plain); err == nil {
			t.Fatalf("%d of %d bytes give %s", length, len(whole), spell(book))
		}
	}
}

func FuzzXLS(f *testing.F) {
	f.Add(excel97Sample())
	f.Add(excel95Sample())
	f.Fuzz(survive)
}
