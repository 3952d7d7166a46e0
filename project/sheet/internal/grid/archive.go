package grid

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// gunzip unpacks twice: first only to count, so that a file above the limit costs no memory.
func gunzip(packed []byte) ([]byte, error) {
	unpack := func(to io.Writer) (int64, error) {
		reader, err := gzip.NewReader(bytes.NewReader(packed))
		if err != nil {
			return 0, err
		}
		return io.Copy(to, io.LimitReader(reader, MaxBytes+1))
	}
	size, err := unpack(io.Discard)
	if err != nil {
		return nil, fmt.Errorf("the gzip file is damaged or incomplete (%w): download it again", err)
	}
	if size > MaxBytes {
		return nil, ErrTooLarge
	}
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = unpack(data)
	return data.Bytes(), err
}

// archive is a zip file, by the partKey of each member. Workbooks are such files too.
type archive map[string]*zip.File

func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

func (a archive) has(name string) bool { return a[partKey(name)] != nil }

func (l *loader) zipFile(data []byte) error {
	reader, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damaged(err)
	}
	parts := archive{}
	for _, part := range reader.File {
		// archive/zip refuses a part that is longer than it declares, so the declared sizes are a true bound.
		l.unpacked += int(min(part.UncompressedSize64, MaxBytes+1))
		if l.unpacked > MaxBytes {
			return ErrTooLarge
		}
		parts[partKey(part.Name)] = part
	}
	if parts.has("xl/workbook.xml") {
		return l.xlsx(parts)
	}
	if err := refuseArchive(parts); err != nil {
		return err
	}
	switch {
	case parts.has("content.xml"):
		return l.ods(parts)
	case l.inArchive:
		return errors.New("it is an archive within an archive: unpack it first")
	}
	return l.members(reader.File)
}

var (
	tableMember = regexp.MustCompile(`(?i)\.(csv|tsv|txt|tab|dat|px|xlsx|xlsm|xls|ods|gz)$`)
	// aboutMember is a file that offices pack beside a table, to describe it.
	aboutMember = regexp.MustCompile(`(?i)meta_?data|read_?me|licen[cs]e`)
	// hiddenMember is a folder, or what macOS and Excel leave in one.
	hiddenMember = regexp.MustCompile(`[/\\]$|^__MACOSX/|(^|[/\\])(\.|~\$)[^/\\]*$`)
)

// members reads the files of an archive as sheets. An only table has no name, since offices name each download anew.
func (l *loader) members(all []*zip.File) error {
	all = slices.DeleteFunc(slices.Clone(all), func(f *zip.File) bool { return hiddenMember.MatchString(f.Name) })
	tables := prefer(all, func(f *zip.File) bool { return tableMember.MatchString(f.Name) })
	tables = prefer(tables, func(f *zip.File) bool { return !aboutMember.MatchString(path.Base(f.Name)) })
	if len(tables) == 0 {
		return errors.New("it is an empty archive")
	}
	l.noteOtherMembers(all, tables)
	l.inArchive = true
	if len(tables) == 1 {
		if err := l.member(tables[0]); err != nil {
			return fmt.Errorf("%s in the archive: %w", memberName(tables[0]), err)
		}
		return nil
	}
	taken := map[string]bool{}
	for _, f := range tables {
		name := memberName(f)
		l.prefix = strings.TrimSuffix(name, path.Ext(name))
		if taken[l.prefix] {
			l.prefix = name
		}
		taken[l.prefix] = true
		if err := l.member(f); err != nil {
			l.sheet("", func(*Grid) error { return err })
		}
	}
	return nil
}

// prefer returns the files that are wanted, or all if none is.
func prefer(files []*zip.File, wanted func(*zip.File) bool) []*zip.File {
	if !slices.ContainsFunc(files, wanted) {
		return files
	}
	return slices.DeleteFunc(slices.Clone(files), func(f *zip.File) bool { return !wanted(f) })
}

// noteOtherMembers needs the tables in the order that they have among all.
func (l *loader) noteOtherMembers(all, tables []*zip.File) {
	const mostListed = 5
	var others []string
	for _, f := range all {
		switch {
		case len(tables) > 0 && tables[0] == f:
			tables = tables[1:]
		case len(others) < mostListed:
			others = append(others, memberName(f))
		case len(others) == mostListed:
			others = append(others, "and more")
		}
	}
	if others != nil {
		l.note("Files of the archive left out, as their names are not those of tables: %s.", strings.Join(others, ", "))
	}
}

func memberName(f *zip.File) string {
	if utf8.ValidString(f.Name) {
		return f.Name
	}
	page, _ := guessCodePage([]byte(f.Name))
	name, _ := decode([]byte(f.Name), page.name) // Every code page that is guessed is known.
	return name
}

func (l *loader) member(f *zip.File) error {
	const encrypted = 1
	if f.Flags&encrypted != 0 {
		return errors.New("it has a password: unpack it first")
	}
	reader, err := f.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return errors.New("it is packed in an unusual way: unpack it first")
	}
	if err != nil {
		return damaged(err)
	}
	data := bytes.NewBuffer(make([]byte, 0, f.UncompressedSize64+bytes.MinRead))
	_, err = data.ReadFrom(reader)
	if err := errors.Join(err, reader.Close()); err != nil {
		return damaged(err)
	}
	return l.file(data.Bytes())
}
