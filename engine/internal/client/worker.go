package client

import (
	"iter"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// ErrInterrupted is what a job's calls return once it has been interrupted.
var ErrInterrupted = say.Errorf("interrupted")

// Worker is a Caller on a host. It runs jobs one after another as a coroutine:
// where a job would block, the host carries on, and resumes it later.
type Worker struct {
	// Timeout is how long a node has to answer. A job may change it.
	Timeout time.Duration
	// User may be empty, and so may both.
	User, Password string
	// ReadOnly opens each connection with READONLY, so that a replica serves it.
	ReadOnly bool
	// Observer, if set, hears about the worker's connections.
	Observer Observer

	host  host.Host
	conns map[host.Addr]*conn
	timer host.Timer

	jobs    []func()
	resume  func() (struct{}, bool)
	stop    func()
	suspend func(struct{}) bool

	running, timedOut, interrupted bool
}

// Observer hears what a Worker's jobs do not. A connection is known by its
// local address.
type Observer interface {
	Opened(local host.Addr)
	Closed(local host.Addr)
	// Answered follows the replies to a Pipeline.
	Answered(local host.Addr)
	// Pushed is a message that no command asked for.
	Pushed(from host.Addr, message resp.Value)
}

// NewWorker returns an idle worker. Close it to free its coroutine.
func NewWorker(h host.Host, timeout time.Duration) *Worker {
	w := &Worker{Timeout: timeout, host: h, conns: map[host.Addr]*conn{}}
	w.timer = h.NewTimer(func() {
		w.timedOut = true
		w.wake()
	})
	w.resume, w.stop = iter.Pull(w.work)
	return w
}

func (w *Worker) work(suspend func(struct{}) bool) {
	w.suspend = suspend
	for {
		for len(w.jobs) > 0 {
			w.jobs[0]()
			w.jobs = append(w.jobs[:0], w.jobs[1:]...)
			w.interrupted = false
		}
		if !suspend(struct{}{}) {
			return
		}
	}
}

// Go queues a job. An idle worker runs it at once, as far as its first wait.
func (w *Worker) Go(job func()) {
	w.jobs = append(w.jobs, job)
	w.wake()
}

// Busy reports whether a job is under way.
func (w *Worker) Busy() bool { return len(w.jobs) > 0 }

// Interrupt makes every further call of the current job fail.
func (w *Worker) Interrupt() {
	if w.Busy() {
		w.interrupted = true
		w.wake()
	}
}

// Disconnect closes the connection to a node, unless a reply is awaited on it.
func (w *Worker) Disconnect(from host.Addr) {
	if c := w.conns[from]; c != nil && len(c.replies) == c.wanted {
		c.drop(errClosed)
	}
}

// Sever closes every connection, even one on which a reply is awaited.
func (w *Worker) Sever() {
	open := slices.Collect(maps.Values(w.conns))
	slices.SortStableFunc(open, func(a, b *conn) int { return strings.Compare(a.to.String(), b.to.String()) })
	for _, c := range open {
		c.drop(errClosed)
	}
	w.wake()
}

// Close interrupts all jobs and ends the coroutine.
func (w *Worker) Close() {
	w.running = true
	w.stop()
}

func (w *Worker) wake() {
	if !w.running {
		w.running = true
		w.resume()
		w.running = false
	}
}

// await suspends the job until done is true, or for at most d.
func (w *Worker) await(d time.Duration, done func() bool) error {
	w.timedOut = false
	w.timer.Reset(d)
	defer w.timer.Stop()
	for !w.interrupted && !w.timedOut && !done() {
		if !w.suspend(struct{}{}) {
			w.interrupted = true
		}
	}
	if w.interrupted {
		return ErrInterrupted
	}
	return nil
}

// Now returns the host's time.
func (w *Worker) Now() host.Time { return w.host.Now() }

// Sleep suspends the job.
func (w *Worker) Sleep(d time.Duration) error { return w.await(d, func() bool { return false }) }

// Pipeline implements Caller.
func (w *Worker) Pipeline(to host.Addr, commands ...[]string) ([]resp.Value, error) {
	if w.interrupted {
		return nil, ErrInterrupted
	}
	c := w.conns[to]
	if c == nil {
		c = w.dial(to)
		if greeting := w.greeting(); greeting != nil {
			// A refusal shows in the reply to the next command.
			if _, err := c.exchange(greeting); err != nil {
				return nil, err
			}
		}
	}
	return c.exchange(commands)
}

func (w *Worker) greeting() (commands [][]string) {
	if w.Password != "" {
		commands = append(commands, Auth(w.User, w.Password))
	}
	if w.ReadOnly {
		commands = append(commands, []string{"READONLY"})
	}
	return commands
}

// TimeoutError says that a node was silent for this long.
type TimeoutError time.Duration

func (e TimeoutError) Error() string { return e.In(say.English) }

// In makes e a say.Sayer.
func (e TimeoutError) In(lang say.Language) string {
	return say.New("no answer in %s", say.Span(time.Duration(e).Milliseconds())).In(lang)
}
