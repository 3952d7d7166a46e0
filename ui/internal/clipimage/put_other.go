//go:build !windows

package clipimage

import "errors"

// Supported says whether Put works on this system.
const Supported = false

// Put works on Windows only.
func Put(_ []byte, _ int) error {
	return errors.New("a picture can be copied on Windows only: export it instead")
}

// PutTable works on Windows only.
func PutTable(_, _ string) error { return errors.ErrUnsupported }
