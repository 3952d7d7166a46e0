package document

import (
	"fmt"
	"sync"
	"time"

	"benchdesk/internal/atomicfile"
)

// NoticeKind is a trouble that arises while a document is open.
type NoticeKind int

const (
	// ChangedOnDisk means that someone else has saved the file. Offer Reload.
	ChangedOnDisk NoticeKind = iota
	// OpenedElsewhere means that someone else has the file open.
	OpenedElsewhere
	// AutosaveFailed means that a crash would now lose the unsaved work.
	AutosaveFailed
)

// Notice is a warning for the user.
type Notice struct {
	Kind NoticeKind
	Text string
}

// The pace of the watcher. Tests quicken it.
var (
	autosaveDelay = 2 * time.Second
	lookEvery     = 5 * time.Second
)

// watcher runs the work of a document that needs no command.
type watcher struct {
	changed, stop chan struct{}
	once          sync.Once
	running       sync.WaitGroup

	// seen and holder are what the user was last warned of. Document.files guards them.
	seen   stamp
	holder Holder
}

func (w *watcher) wake() {
	select {
	case w.changed <- struct{}{}:
	default:
	}
}

func (w *watcher) end() {
	w.once.Do(func() { close(w.stop) })
	w.running.Wait()
}

func (w *watcher) hasEnded() bool {
	select {
	case <-w.stop:
		return true
	default:
		return false
	}
}

// sleep reports whether the document is still open afterwards.
func (w *watcher) sleep(duration time.Duration) bool {
	select {
	case <-w.stop:
		return false
	case <-time.After(duration):
		return true
	}
}

// watch uses two goroutines, so that a shared drive that hangs does not hold up the autosave.
func (d *Document) watch() {
	w := &d.watcher
	w.changed, w.stop = make(chan struct{}, 1), make(chan struct{})
	_ = d.Autosave() // Takes the lock. A failure comes up again with the first change.
	if d.path != "" {
		d.announce(d.path)
	}
	w.running.Go(d.keepAutosaving)
	w.running.Go(d.keepLooking)
}

func (d *Document) notify(kind NoticeKind, format string, args ...any) {
	if d.config.Notify != nil {
		d.config.Notify(d, Notice{kind, fmt.Sprintf(format, args...)})
	}
}

func (d *Document) keepAutosaving() {
	const idleShare = 10 // A large project spends at most a tenth of the time on autosaves.
	w, delay, failing := &d.watcher, autosaveDelay, false
	for {
		select {
		case <-w.stop:
			return
		case <-w.changed:
		}
		if !w.sleep(delay) {
			return
		}
		start := time.Now()
		err := d.Autosave()
		delay = min(max(autosaveDelay, idleShare*time.Since(start)), time.Minute)
		if err != nil {
			w.wake()
			if !failing {
				d.notify(AutosaveFailed, "Autosave does not work, so save your work often: %v.", err)
			}
		}
		failing = err != nil
	}
}

func (d *Document) keepLooking() {
	atomicfile.Sweep(d.Dir())
	var renewed time.Time
	for d.watcher.sleep(lookEvery) {
		if d.newlyChanged() {
			d.notify(ChangedOnDisk, "%q has been changed on disk by someone else.", d.Name())
		}
		if time.Since(renewed) < renewEvery {
			continue
		}
		renewed = time.Now()
		if holder, ok := d.newHolder(); ok {
			d.notify(OpenedElsewhere, "%q is also open for %s. Agree on who saves it.", d.Name(), holder)
		}
	}
}

// newlyChanged is true once for each version of the file that did not come from this document.
func (d *Document) newlyChanged() bool {
	d.files.Lock()
	defer d.files.Unlock()
	path, w := d.Path(), &d.watcher
	if path == "" {
		return false
	}
	before := w.seen
	w.seen = before.refreshed(path)
	return w.seen.digest != before.digest && w.seen.digest != d.digest
}

func (d *Document) newHolder() (Holder, bool) {
	d.files.Lock()
	defer d.files.Unlock()
	before := d.watcher.holder
	holder, found := d.otherHolder()
	d.watcher.holder = holder
	return holder, found && holder != before
}
