package grid

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// What to do with a file that is not read.
const (
	saveAsWorkbook = "open it in Excel and save it as .xlsx"
	downloadTable  = "download the table as CSV or Excel"
	exportTable    = "export it from that program as CSV or Excel"
	unpackFirst    = "unpack it first"
	copyTable      = "copy the table and paste it, or ask for the figures as CSV or Excel"
)

var errPassword = errors.New("it is a workbook with a password or protection: " + saveAsWorkbook + " with no password")

func notRead(format, remedy string) error {
	return fmt.Errorf("it is %s, which Benchdesk does not read: %s", format, remedy)
}

// otherFormat is a kind of file that users take for a table. Its mark is what it is known by.
type otherFormat struct{ mark, name, remedy string }

var binaryFormats = []otherFormat{
	{"%PDF", "a PDF document", copyTable},
	{"\x89PNG", "a picture", downloadTable},
	{"\xff\xd8\xff", "a picture", downloadTable},
	{"GIF8", "a picture", downloadTable},
	{`{\rtf`, "a Word document (.rtf)", copyTable},
	{"\x09\x00\x04\x00", "a workbook of Excel 2", saveAsWorkbook},
	{"\x09\x02\x06\x00", "a workbook of Excel 3", saveAsWorkbook},
	{"\x09\x04\x06\x00", "a workbook of Excel 4", saveAsWorkbook},
	{"ID;P", "a SYLK workbook (.slk)", saveAsWorkbook},
	{"<stata_dta>", "a Stata file (.dta)", exportTable},
	{"q\x02\x01\x00", "a Stata file (.dta)", exportTable},
	{"r\x02\x01\x00", "a Stata file (.dta)", exportTable},
	{"s\x02\x01\x00", "a Stata file (.dta)", exportTable},
	{"$FL2", "an SPSS file (.sav)", exportTable},
	{"$FL3", "an SPSS file (.zsav)", exportTable},
	{strings.Repeat("\x00", 12) + "\xc2\xea\x81\x60", "a SAS file (.sas7bdat)", exportTable},
	{"HEADER RECORD*******", "a SAS transport file (.xpt)", exportTable},
	{"RDX2\n", "an R file (.RData)", exportTable},
	{"RDX3\n", "an R file (.RData)", exportTable},
	{"X\n\x00\x00\x00", "an R file (.rds)", exportTable},
	{"New MicroTSP Workfile", "an EViews workfile (.wf1)", exportTable},
	{"EViews File", "an EViews workfile (.wf1)", exportTable},
	{"MATLAB 5.0 MAT-file", "a MATLAB file (.mat)", exportTable},
	{"PAR1\x15", "a Parquet file", downloadTable},
	{"ARROW1\x00", "an Arrow or Feather file", downloadTable},
	{"SQLite format 3\x00", "an SQLite database", exportTable},
	{"\x00\x01\x00\x00Standard ", "an Access database", exportTable},
	{"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", unpackFirst},
	{"Rar!\x1a\x07", "a RAR archive", unpackFirst},
	{"\xfd7zXZ\x00", "an xz archive", unpackFirst},
	{"BZh91AY", "a bzip2 archive", unpackFirst},
	{"\x28\xb5\x2f\xfd", "a Zstandard archive", unpackFirst},
}

func refuseBinary(data []byte) error {
	const tarMarkAt = 257
	if len(data) > tarMarkAt && startsWith(data[tarMarkAt:], "ustar\x00", "ustar  \x00") {
		return notRead("a tar archive", unpackFirst)
	}
	for _, format := range binaryFormats {
		if startsWith(data, format.mark) {
			return notRead(format.name, format.remedy)
		}
	}
	return nil
}

// zipFormats are marked by a part.
var zipFormats = []otherFormat{
	{"xl/workbook.bin", "a binary Excel workbook (.xlsb)", saveAsWorkbook},
	{"word/document.xml", "a Word document", copyTable},
	{"ppt/presentation.xml", "a PowerPoint presentation", copyTable},
	{"Index/Document.iwa", "a document of Apple's Numbers or Pages", exportTable},
	{"Index.zip", "a document of Apple's Numbers or Pages", exportTable},
}

func refuseArchive(parts archive) error {
	for _, format := range zipFormats {
		if parts.has(format.mark) {
			return notRead(format.name, format.remedy)
		}
	}
	return nil
}

// textFormats are marked by a pattern in the start of the text. The more particular come first.
var textFormats = []struct {
	mark         *regexp.Regexp
	name, remedy string
}{
	{regexp.MustCompile(`(?is)^<.*(sdmx\.org|sdmxml)`), "an SDMX-ML file", "download it as SDMX-CSV or Excel"},
	{regexp.MustCompile(`(?s)^<.*<(ss:)?Workbook\b`), "an Excel 2003 XML spreadsheet", saveAsWorkbook},
	{regexp.MustCompile(`(?s)^<.*<office:document\b`), "a flat OpenDocument file (.fods)", "save it as .ods or .xlsx"},
	{
		regexp.MustCompile(`(?is)^MIME-Version:|^(<.*)?<(!doctype html|(html|head|meta|body|style|div|table)\b)`),
		"a web page (HTML), whatever its name", saveAsWorkbook + ", or " + downloadTable,
	},
	{regexp.MustCompile(`(?i)^<(\?xml|!doctype)`), "an XML file", downloadTable},
	{regexp.MustCompile(`(?s)^\{\s*"format"\s*:\s*\d`), "a project in JSON", "open it instead of importing it"},
	{regexp.MustCompile(`(?is)^\{.*("dataSets"|sdmx)`), "an SDMX-JSON file", "download it as SDMX-CSV or Excel"},
	{
		regexp.MustCompile(`(?s)^\{.*("class"\s*:\s*"(dataset|collection)"|"dimension"\s*:)`),
		"a JSON-stat file", "download the table as CSV, Excel or PX",
	},
	{regexp.MustCompile(`^(\{|\[\s*\{|\[\s*\[\s*")`), "a JSON file", downloadTable},
}

func refuseText(text string) error {
	const sampleBytes = 4096
	start := trim(text)
	if start == "" {
		return errors.New("it is empty")
	}
	if strings.ContainsRune(text, 0) {
		return errors.New("it is not a table: it has NUL characters, so it is neither plain text nor a workbook")
	}
	for _, format := range textFormats {
		if format.mark.MatchString(start[:min(len(start), sampleBytes)]) {
			return notRead(format.name, format.remedy)
		}
	}
	return nil
}
