package ui

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"benchdesk/project/analysis"
	"benchdesk/ui/internal/look"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// statusBar is the bottom of the window: the last thing done, and a line for each task under way.
type statusBar struct {
	content *fyne.Container
	message *widget.Label
	lines   *fyne.Container
	tasks   []*task
	// still is set in tests, where no timer may touch the widgets.
	still bool
}

func newStatusBar(still bool) *statusBar {
	s := &statusBar{still: still, message: widget.NewLabel(""), lines: container.NewVBox()}
	s.message.Truncation, s.message.Importance = fyne.TextTruncateEllipsis, widget.LowImportance
	row := look.Sized(0, 31, container.NewStack(s.message, s.lines))
	s.content = look.Border(widget.NewSeparator(), nil, nil, nil, row)
	return s
}

func (s *statusBar) say(text string) {
	const fitting = 180
	s.message.SizeName = theme.SizeNameText
	if len(text) > fitting {
		s.message.SizeName = theme.SizeNameCaptionText
	}
	s.message.SetText(text)
}

// task is work in the background. Its line appears only if it lasts.
type task struct {
	bar      *statusBar
	label    string
	cancel   context.CancelFunc
	onCancel func()
	timer    *time.Timer
	// asked is set if the user started the task, which is then not dropped without a question.
	asked, ended bool

	line  fyne.CanvasObject
	text  *widget.Label
	gauge *widget.ProgressBar

	mutex   sync.Mutex
	now     analysis.Progress
	started time.Time
}

const tick = 300 * time.Millisecond

func (s *statusBar) start(label string, cancel context.CancelFunc) *task {
	t := &task{bar: s, label: label, cancel: cancel, started: time.Now()}
	s.tasks = append(s.tasks, t)
	if !s.still {
		t.timer = time.AfterFunc(tick, func() { fyne.Do(t.show) })
	}
	return t
}

// progress may be called from any goroutine, as often as it likes.
func (t *task) progress(now analysis.Progress) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if now.Fraction < t.now.Fraction {
		t.started = time.Now() // A new stage has begun.
	}
	t.now = now
}

func (t *task) show() {
	if t.ended {
		return
	}
	if t.line == nil {
		t.text, t.gauge = widget.NewLabel(""), widget.NewProgressBar()
		t.text.Truncation = fyne.TextTruncateEllipsis
		stop := widget.NewButtonWithIcon("Cancel", theme.CancelIcon(), func() {
			t.cancel()
			if t.onCancel != nil {
				t.onCancel()
			}
		})
		t.line = look.Border(nil, nil, nil, container.NewHBox(look.Sized(240, 0, t.gauge), stop), t.text)
		t.bar.lines.Add(t.line)
		t.bar.message.Hide()
	}
	t.mutex.Lock()
	now, spent := t.now, time.Since(t.started)
	t.mutex.Unlock()
	t.gauge.SetValue(now.Fraction)
	t.text.SetText(t.label + "  " + now.Stage + timeLeft(spent, now.Fraction))
	t.timer.Reset(tick)
}

func timeLeft(spent time.Duration, fraction float64) string {
	if spent < 2*time.Second || fraction < 0.02 {
		return ""
	}
	left := spent.Seconds() * (1 - fraction) / fraction
	if left > 90 {
		return fmt.Sprintf("  (about %.0f minutes left)", left/60)
	}
	return fmt.Sprintf("  (about %.0f seconds left)", 5*math.Ceil(left/5))
}

func (t *task) end() {
	t.ended = true
	t.bar.tasks = slices.DeleteFunc(t.bar.tasks, func(other *task) bool { return other == t })
	if t.timer != nil {
		t.timer.Stop()
	}
	if t.line != nil {
		t.bar.lines.Remove(t.line)
		look.Reveal(t.bar.message, len(t.bar.lines.Objects) == 0)
	}
}

func (s *statusBar) cancelAll() {
	for _, t := range s.tasks {
		t.cancel()
	}
}
