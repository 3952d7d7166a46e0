//go:build cgo && linux

package main

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"benchdesk/assets"
	"benchdesk/internal/version"
)

// asProgram makes the test binary stand in for the program, which saves building it again.
const asProgram = "BENCHDESK_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

func program(t *testing.T, display string, arguments ...string) *exec.Cmd {
	command, home := exec.CommandContext(t.Context(), os.Args[0], arguments...), t.TempDir()
	command.Env = append(os.Environ(), asProgram+"=1", "DISPLAY="+display, "WAYLAND_DISPLAY=", "HOME="+home, "XDG_CONFIG_HOME="+home, "XDG_CACHE_HOME="+home)
	return command
}

func startDisplay(t *testing.T) string {
	t.Helper()
	for _, tool := range []string{"Xvfb", "xdotool"} {
		if _, err := exec.LookPath(tool); err != nil && os.Getenv("CI") == "" {
			t.Skipf("%s is not installed; make test installs it", tool)
		}
	}
	server := exec.Command("Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset")
	out, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = server.Process.Signal(os.Interrupt)
		_ = server.Wait()
	})
	number, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		t.Fatal(err)
	}
	return ":" + strings.TrimSpace(number)
}

func TestTheRealWindowOpensAProjectAndQuits(t *testing.T) {
	const patience = 2 * time.Minute
	display, path := startDisplay(t), filepath.Join(t.TempDir(), "smoke.benchdesk")
	example, _ := assets.FindExample("gdp") // The window fails on an empty file.
	if err := os.WriteFile(path, example.Project(), 0o600); err != nil {
		t.Fatal(err)
	}
	var log strings.Builder
	window := program(t, display, path)
	window.Stderr = &log
	if err := window.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error, 1)
	go func() { ended <- window.Wait() }()
	for deadline, seen := time.After(patience), false; ; {
		select {
		case err := <-ended:
			if err != nil || !seen || strings.Contains(log.String(), "Fyne error") {
				t.Fatalf("seen %v, ended with %v:\n%s", seen, err, log.String())
			}
			return
		case <-deadline:
			t.Fatalf("the window was seen: %v, but did not quit", seen)
		case <-time.After(time.Second):
			quit := exec.Command("xdotool", "search", "--onlyvisible", "--name", "^smoke - Benchdesk$", "windowfocus", "sleep", "0.5", "key", "--window", "0", "ctrl+q")
			quit.Env = window.Env
			seen = quit.Run() == nil || seen
		}
	}
}

func TestWithoutADisplayTheWayOutIsExplained(t *testing.T) {
	out, err := program(t, "").CombinedOutput()
	if err == nil || !strings.Contains(string(out), "Mesa") || strings.Contains(string(out), "goroutine") {
		t.Errorf("%v: %s", err, out)
	}
}

func TestPackagingMetadataMatchesTheProgram(t *testing.T) {
	metadata, err := os.ReadFile("../../FyneApp.toml")
	if text := string(metadata); err != nil || !strings.Contains(text, `Version = "`+version.Number+`"`) || !strings.Contains(text, `ID = "`+appID+`"`) {
		t.Errorf("%v: %s", err, metadata)
	}
}
