package grid

import (
	"encoding/binary"
	"errors"
	"math"
	"unicode/utf16"

	"golang.org/x/text/encoding"
)

// recordType is the kind of a record, as numbered in [MS-XLS], section 2.3.
type recordType uint16

const (
	formulaRecord     recordType = 0x0006
	eofRecord         recordType = 0x000a
	date1904Record    recordType = 0x0022
	filePassRecord    recordType = 0x002f
	fontRecord        recordType = 0x0031
	continueRecord    recordType = 0x003c
	codePageRecord    recordType = 0x0042
	boundSheetRecord  recordType = 0x0085
	mulRKRecord       recordType = 0x00bd
	richStringRecord  recordType = 0x00d6
	xfRecord          recordType = 0x00e0
	mergeCellsRecord  recordType = 0x00e5
	sharedTextsRecord recordType = 0x00fc
	labelSSTRecord    recordType = 0x00fd
	numberRecord      recordType = 0x0203
	labelRecord       recordType = 0x0204
	boolErrRecord     recordType = 0x0205
	stringRecord      recordType = 0x0207
	rkRecord          recordType = 0x027e
	formatRecord      recordType = 0x041e
	bofRecord         recordType = 0x0809
)

const recordHeaderBytes = 4

var errCutShort = errors.New("a record is cut short")

// records reads the records of a workbook stream, and the fields of each. A field runs on into any Continue record.
// Reading past the end gives noughts and sets err.
type records struct {
	// body is what is unread of this record, and rest the records after it.
	body, rest []byte
	err        error
}

func (r *records) next() recordType {
	if len(r.rest) < recordHeaderBytes {
		r.body, r.err = nil, errCutShort
		return eofRecord
	}
	kind := recordType(binary.LittleEndian.Uint16(r.rest))
	end := recordHeaderBytes + int(binary.LittleEndian.Uint16(r.rest[2:]))
	if end > len(r.rest) {
		r.body, r.err = nil, errCutShort
		return eofRecord
	}
	r.body, r.rest = r.rest[recordHeaderBytes:end], r.rest[end:]
	return kind
}

// more reports whether anything is left of the record.
func (r *records) more() bool {
	for len(r.body) == 0 && r.err == nil && len(r.rest) >= 2 &&
		recordType(binary.LittleEndian.Uint16(r.rest)) == continueRecord {
		r.next()
	}
	return len(r.body) > 0
}

func (r *records) uint8() int {
	if !r.more() {
		r.err = errCutShort
		return 0
	}
	b := r.body[0]
	r.body = r.body[1:]
	return int(b)
}

func (r *records) uint16() int {
	low := r.uint8()
	return low | r.uint8()<<8
}

func (r *records) uint32() uint32 {
	low := r.uint16()
	return uint32(low) | uint32(r.uint16())<<16
}

func (r *records) uint64() uint64 {
	low := r.uint32()
	return uint64(low) | uint64(r.uint32())<<32
}

func (r *records) skip(n int) {
	for ; n > 0 && r.err == nil; n-- {
		r.uint8()
	}
}

// rk reads a number in the short form: an integer or the top of a float, perhaps in hundredths.
func (r *records) rk() float64 {
	const hundredths, integer = 1, 2
	bits := r.uint32()
	x := math.Float64frombits(uint64(bits&^3) << 32)
	if bits&integer != 0 {
		x = float64(int32(bits) >> 2)
	}
	if bits&hundredths != 0 {
		return x / 100
	}
	return x
}

// byteText reads text as Excel 5 and 95 store it.
func (r *records) byteText(length int, codePage encoding.Encoding) string {
	var data []byte
	for len(data) < length && r.err == nil {
		data = append(data, byte(r.uint8()))
	}
	text, _ := codePage.NewDecoder().Bytes(data) // Bytes that are no characters are replaced.
	return string(text)
}

// unicodeText reads text as Excel 97 stores it ([MS-XLS], 2.5.293). It is given which fonts are superscript.
func (r *records) unicodeText(length int, raisedFonts map[int]bool) string {
	const wide, phonetic, rich = 1, 4, 8
	if length == 0 && !r.more() {
		return ""
	}
	flags, runs, phoneticBytes := r.uint8(), 0, 0
	if flags&rich != 0 {
		runs = r.uint16()
	}
	if flags&phonetic != 0 {
		phoneticBytes = int(r.uint32())
	}
	var units []uint16
	for len(units) < length && r.err == nil {
		switch {
		case len(r.body) == 0: // Each Continue record says anew how wide its characters are.
			flags = r.uint8()
		case flags&wide != 0:
			units = append(units, uint16(r.uint16()))
		default:
			units = append(units, uint16(r.uint8()))
		}
	}
	mendWidened(units)
	var text richText
	from, raised := 0, false
	for ; runs > 0 && r.err == nil; runs-- {
		to := min(max(r.uint16(), from), len(units))
		text.add(string(utf16.Decode(units[from:to])), raised)
		from, raised = to, raisedFonts[r.uint16()]
	}
	text.add(string(utf16.Decode(units[from:])), raised)
	r.skip(phoneticBytes)
	return text.String()
}

// mendWidened restores an accented letter whose byte was widened with its sign, as in the "März" of Destatis's
// downloads. Such units are otherwise East Asian forms, which do not stand before a small Latin letter.
func mendWidened(units []uint16) {
	const firstWidenedLetter = 0xffc0
	for i := 1; i < len(units); i++ {
		if units[i-1] >= firstWidenedLetter && units[i] >= 'a' && units[i] <= 'z' {
			units[i-1] &= 0xff
		}
	}
}
