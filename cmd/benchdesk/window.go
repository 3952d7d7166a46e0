//go:build cgo

package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"benchdesk/cmd/benchdesk/internal/cli"
	_ "benchdesk/cmd/benchdesk/internal/locale"
	"benchdesk/internal/version"
	"benchdesk/ui"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"
	"github.com/go-gl/glfw/v3.3/glfw"
)

const appID = "org.benchdesk.desktop"

const withoutOpenGL = `the window needs a display with OpenGL 2.1, and could not get one (%w).

This is common on remote desktops and virtual machines. There are two ways out:

- Install Mesa, which draws without a graphics card. On Windows, put its opengl32.dll and the files that come with it beside benchdesk.exe. On Debian, install libgl1-mesa-dri.
- Use the commands, which need no display: benchdesk --help`

func window(start cli.Start) error {
	room, err := probeScreen()
	if err != nil {
		err = fmt.Errorf(withoutOpenGL, err)
		alert("Benchdesk cannot start: " + err.Error())
		return err
	}
	leaveConsole()
	_ = os.Setenv("RESOURCE_NAME", "Benchdesk") // GLFW names its X11 windows so, and the menu entry knows them by it.
	app.SetMetadata(fyne.AppMetadata{
		ID: appID, Name: "Benchdesk", Version: version.Number, Migrations: map[string]bool{"fyneDo": true},
	})
	ui.Run(app.NewWithID(appID), ui.Start{Path: start.Path, Example: start.Example, Room: room})
	return nil
}

// probeScreen tries a hidden window first, because Fyne simply quits if it cannot make one.
// It also finds the room for a window, in scaled units, which Fyne does not tell.
func probeScreen() (room fyne.Size, err error) {
	const sides, titleBar = 16, 40
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	if err := glfw.Init(); err != nil {
		return room, err
	}
	defer glfw.Terminate()
	glfw.WindowHint(glfw.Visible, glfw.False)
	glfw.WindowHint(glfw.ContextVersionMajor, 2)
	glfw.WindowHint(glfw.ContextVersionMinor, 1)
	if monitor := glfw.GetPrimaryMonitor(); monitor != nil && runtime.GOOS != "darwin" {
		_, _, width, height := monitor.GetWorkarea()
		if scale, _ := monitor.GetContentScale(); scale > 0 && width > 0 {
			room = fyne.NewSize(float32(width)/scale-sides, float32(height)/scale-titleBar)
		}
	}
	probe, err := glfw.CreateWindow(1, 1, "", nil, nil)
	if err == nil && probe == nil { // The binding only logs a failure of the platform.
		err = errors.New("the graphics driver is missing or failed")
	}
	return room, err
}
