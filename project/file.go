package project

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"benchdesk/internal/atomicfile"
)

// Extension ends the name of a project file.
const Extension = ".benchdesk"

// format is the version of the file format that this program writes.
const format = 1

// Open reads the project file at path. An error names the path.
func Open(path string) (*Project, error) {
	data, err := readFile(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot open %s: %w", path, err)
	}
	p, err := Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return p, nil
}

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() > maxFileBytes {
		return nil, errTooLarge
	}
	data := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	_, err = data.ReadFrom(io.LimitReader(file, maxFileBytes+1)) // A pipe does not tell its size.
	return data.Bytes(), err
}

// Save replaces the file at path in one step, whatever it holds. After an error the old file is as it was.
func (p *Project) Save(path string) error {
	_, err := atomicfile.Update(path, atomicfile.AnyVersion, p.EncodeTo)
	return err
}
