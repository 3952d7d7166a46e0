package filedialog

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"syscall"
	"unsafe"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver"
	"golang.org/x/sys/windows"
)

// ask shows the system's dialog on a thread of its own, so that the window goes on drawing.
// A window without a handle, as in tests, and a system that refuses get the dialog drawn by Fyne.
func ask(r request) {
	var owner uintptr
	if native, ok := r.window.(driver.NativeWindow); ok {
		native.RunNative(func(context any) {
			if c, ok := context.(driver.WindowsWindowContext); ok {
				owner = c.HWND
			}
		})
	}
	if owner == 0 {
		browse(r)
		return
	}
	dir := fyne.CurrentApp().Preferences().String(folderPreference)
	go func() {
		path, err := r.showNative(owner, dir)
		fyne.Do(func() {
			switch complete := r.filter.complete(path); {
			case errors.Is(err, errCancelled):
			case err != nil:
				browse(r)
			case r.mode == saveFile && complete != path:
				r.unlessKept(complete, func() { r.finish(complete) })
			case !r.refuses(path):
				r.finish(path)
			}
		})
	}()
}

// Positions of methods in the interfaces IUnknown, IFileDialog and IShellItem.
const (
	release             = 2
	show                = 3
	setFileTypes        = 4
	setOptions          = 9
	setFolder           = 12
	setFileName         = 15
	getResult           = 20
	setDefaultExtension = 22
	getDisplayName      = 5
)

// The FOS_ options of a dialog.
const (
	overwritePrompt  = 0x2
	noChangeDir      = 0x8
	pickFolders      = 0x20
	forceFileSystem  = 0x40
	pathMustExist    = 0x800
	fileMustExist    = 0x1000
	noReadOnlyReturn = 0x8000
	noTestFileCreate = 0x10000
)

const (
	openDialogClass     = "{DC1C5A9C-E88A-4DDE-A5A1-60F82A20AEF7}"
	saveDialogClass     = "{C0B4E2F3-BA21-4773-8DBA-335EC946EB8B}"
	fileDialogInterface = "{42F85136-DB7E-439C-85F1-E4075D135FC8}"
	shellItemInterface  = "{43826D1E-E718-42EE-BC55-A1E261C37BFE}"
	fileSystemPath      = 0x80058000
	cancelledResult     = 0x800704C7
)

var (
	coCreateInstance = windows.NewLazySystemDLL("ole32.dll").NewProc("CoCreateInstance")
	createShellItem  = windows.NewLazySystemDLL("shell32.dll").NewProc("SHCreateItemFromParsingName")
	errCancelled     = errors.New("cancelled")
)

// object is a COM object.
type object struct{ methods *[32]uintptr }

//go:uintptrescapes
func (o *object) call(method int, args ...uintptr) error {
	result, _, _ := syscall.SyscallN(o.methods[method], append([]uintptr{uintptr(unsafe.Pointer(o))}, args...)...)
	return errorOf(result)
}

func (o *object) release() { _ = o.call(release) }

func errorOf(result uintptr) error {
	switch {
	case uint32(result) == cancelledResult:
		return errCancelled
	case int32(result) < 0:
		return fmt.Errorf("the file dialog failed with code %#x", uint32(result))
	}
	return nil
}

func guid(text string) *windows.GUID {
	id, _ := windows.GUIDFromString(text) // The constants are well formed.
	return &id
}

func wide(text string) *uint16 {
	pointer, _ := windows.UTF16PtrFromString(strings.ReplaceAll(text, "\x00", ""))
	return pointer
}

func (r request) showNative(owner uintptr, dir string) (string, error) {
	runtime.LockOSThread() // Never unlocked, so the thread ends with the goroutine.
	if err := windows.CoInitializeEx(0, windows.COINIT_APARTMENTTHREADED|windows.COINIT_DISABLE_OLE1DDE); err != nil {
		return "", err
	}
	defer windows.CoUninitialize()
	class := openDialogClass
	if r.mode == saveFile {
		class = saveDialogClass
	}
	var dialog, item *object
	result, _, _ := coCreateInstance.Call(uintptr(unsafe.Pointer(guid(class))), 0, windows.CLSCTX_INPROC_SERVER,
		uintptr(unsafe.Pointer(guid(fileDialogInterface))), uintptr(unsafe.Pointer(&dialog)))
	if err := errorOf(result); err != nil {
		return "", err
	}
	defer dialog.release()
	startIn(dialog, dir)
	if err := r.configure(dialog); err != nil {
		return "", err
	}
	if err := dialog.call(show, owner); err != nil {
		return "", err
	}
	if err := dialog.call(getResult, uintptr(unsafe.Pointer(&item))); err != nil {
		return "", err
	}
	defer item.release()
	var path *uint16
	if err := item.call(getDisplayName, fileSystemPath, uintptr(unsafe.Pointer(&path))); err != nil {
		return "", err
	}
	defer windows.CoTaskMemFree(unsafe.Pointer(path))
	return windows.UTF16PtrToString(path), nil
}

// startIn leaves the choice to Windows if the folder is unknown or gone.
func startIn(dialog *object, dir string) {
	var folder *object
	result, _, _ := createShellItem.Call(uintptr(unsafe.Pointer(wide(dir))), 0,
		uintptr(unsafe.Pointer(guid(shellItemInterface))), uintptr(unsafe.Pointer(&folder)))
	if errorOf(result) != nil {
		return
	}
	defer folder.release()
	if dir != "" {
		_ = dialog.call(setFolder, uintptr(unsafe.Pointer(folder)))
	}
}

func (r request) configure(dialog *object) error {
	options := map[mode]uintptr{
		openFile: fileMustExist, saveFile: overwritePrompt | noReadOnlyReturn | noTestFileCreate, pickFolder: pickFolders,
	}[r.mode]
	err := dialog.call(setOptions, options|noChangeDir|forceFileSystem|pathMustExist)
	if extensions := r.filter.Extensions; len(extensions) > 0 {
		types := []struct{ name, patterns *uint16 }{{wide(r.filter.Name), wide("*" + strings.Join(extensions, ";*"))}, {wide("All files"), wide("*.*")}}
		if r.mode == saveFile {
			types = types[:1]
		}
		err = errors.Join(err, dialog.call(setFileTypes, uintptr(len(types)), uintptr(unsafe.Pointer(&types[0]))),
			dialog.call(setDefaultExtension, uintptr(unsafe.Pointer(wide(strings.TrimPrefix(extensions[0], "."))))))
	}
	if r.name != "" {
		err = errors.Join(err, dialog.call(setFileName, uintptr(unsafe.Pointer(wide(r.name)))))
	}
	return err
}
