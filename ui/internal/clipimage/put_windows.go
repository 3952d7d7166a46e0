package clipimage

import (
	"bytes"
	"errors"
	"fmt"
	"image/png"
	"runtime"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Supported says whether Put works on this system.
const Supported = true

var (
	user32           = windows.NewLazySystemDLL("user32.dll")
	createWindow     = user32.NewProc("CreateWindowExW")
	destroyWindow    = user32.NewProc("DestroyWindow")
	openClipboard    = user32.NewProc("OpenClipboard")
	closeClipboard   = user32.NewProc("CloseClipboard")
	emptyClipboard   = user32.NewProc("EmptyClipboard")
	setClipboardData = user32.NewProc("SetClipboardData")
	registerFormat   = user32.NewProc("RegisterClipboardFormatW")

	kernel32     = windows.NewLazySystemDLL("kernel32.dll")
	globalAlloc  = kernel32.NewProc("GlobalAlloc")
	globalFree   = kernel32.NewProc("GlobalFree")
	globalLock   = kernel32.NewProc("GlobalLock")
	globalUnlock = kernel32.NewProc("GlobalUnlock")
	moveMemory   = kernel32.NewProc("RtlMoveMemory")
)

const bitmapFormat = 8 // CF_DIB

// Put offers a PNG file both as it is, which Office prefers, and as a bitmap, which every program takes.
func Put(file []byte, dpi int) error {
	picture, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		return err
	}
	pixels := bitmap(picture, dpi)
	return withClipboard(func() error {
		if ok, _, err := emptyClipboard.Call(); ok == 0 {
			return fmt.Errorf("cannot empty the clipboard: %w", err)
		}
		return errors.Join(offer(pngFormat(), file), offer(bitmapFormat, pixels))
	})
}

// PutTable offers a table both as markup, which keeps its look in Word and Excel, and as plain text.
func PutTable(markup, text string) error {
	const textFormat = 13 // CF_UNICODETEXT
	return withClipboard(func() error {
		if ok, _, err := emptyClipboard.Call(); ok == 0 {
			return fmt.Errorf("cannot empty the clipboard: %w", err)
		}
		return errors.Join(offer(namedFormat("HTML Format"), fragment(markup)), offer(textFormat, wideText(text)))
	})
}

func pngFormat() uintptr { return namedFormat("PNG") }

func namedFormat(name string) uintptr {
	format, _, _ := registerFormat.Call(uintptr(unsafe.Pointer(windows.StringToUTF16Ptr(name))))
	return format
}

// withClipboard opens the clipboard for a hidden window, because it takes no data without an owner.
func withClipboard(use func() error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	const messageOnly = ^uintptr(2) // HWND_MESSAGE
	owner, _, err := createWindow.Call(0, uintptr(unsafe.Pointer(windows.StringToUTF16Ptr("STATIC"))), 0, 0, 0, 0, 0, 0, messageOnly, 0, 0, 0)
	if owner == 0 {
		return fmt.Errorf("cannot open the clipboard: %w", err)
	}
	defer release(destroyWindow, owner)
	for range 25 {
		if ok, _, _ := openClipboard.Call(owner); ok != 0 {
			defer release(closeClipboard)
			return use()
		}
		time.Sleep(20 * time.Millisecond)
	}
	return errors.New("another program is holding the clipboard: try again")
}

// offer hands a copy of the data to the open clipboard, which then owns it.
func offer(format uintptr, data []byte) error {
	const moveable = 2 // GMEM_MOVEABLE
	block, _, _ := globalAlloc.Call(moveable, uintptr(len(data)))
	address, _, err := globalLock.Call(block)
	if address != 0 {
		_, _, _ = moveMemory.Call(address, uintptr(unsafe.Pointer(&data[0])), uintptr(len(data))) // It returns nothing.
		release(globalUnlock, block)
		var taken uintptr
		if taken, _, err = setClipboardData.Call(format, block); taken != 0 {
			return nil
		}
	}
	release(globalFree, block)
	return fmt.Errorf("cannot put the picture on the clipboard: %w", err)
}

// release gives something back to the system. Nothing could be done about a failure.
func release(call *windows.LazyProc, handles ...uintptr) { _, _, _ = call.Call(handles...) }
