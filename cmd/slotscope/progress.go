package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/lab"
)

// progress is a command's buffered output, and beside it a line on standard
// error that says how far the work has got. Short work never shows one.
type progress struct {
	mutex  sync.Mutex
	out    *bufio.Writer
	status io.Writer
	// A terminal has its line rewritten; a log gets a new one now and then.
	terminal, drawn bool
	due             time.Time
	last            string
}

func newProgress(command *cobra.Command) *progress {
	p := &progress{out: bufio.NewWriter(command.OutOrStdout()), status: command.ErrOrStderr(), terminal: isTerminal(command.ErrOrStderr())}
	p.due = time.Now().Add(p.interval())
	return p
}

func (p *progress) interval() time.Duration {
	if p.terminal {
		return 300 * time.Millisecond
	}
	return 5 * time.Second
}

func (p *progress) erase() {
	if p.drawn {
		p.drawn = false
		fmt.Fprint(p.status, "\r\x1b[K")
	}
}

func (p *progress) Write(text []byte) (int, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	return p.out.Write(text)
}

// tell says how far the work has got, and lets out what has been written.
func (p *progress) tell(text string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.last = text
	_ = p.out.Flush()
	if time.Now().Before(p.due) {
		return
	}
	p.due = time.Now().Add(p.interval())
	if p.erase(); p.terminal {
		p.drawn = true
		fmt.Fprint(p.status, text)
	} else {
		fmt.Fprintln(p.status, "slotscope:", text)
	}
}

func (p *progress) task(t lab.Task) { p.tell(t.String()) }

// end lets out the rest. An interruption is told with how far the work had got.
func (p *progress) end(err error) error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	if errors.Is(err, context.Canceled) && p.last != "" {
		err = fmt.Errorf("%w (%s)", context.Canceled, p.last)
	}
	return errors.Join(err, p.out.Flush())
}

// simulate runs work that keeps nothing, and so need not be waited for after
// Ctrl-C. A simulation stops between instants, and a script can make one long.
func (p *progress) simulate(ctx context.Context, work func() error) error {
	const patience = 300 * time.Millisecond
	ended := make(chan error, 1)
	go func() { ended <- work() }()
	select {
	case err := <-ended:
		return p.end(err)
	case <-ctx.Done():
	}
	select {
	case err := <-ended:
		return p.end(err)
	case <-time.After(patience):
		return p.end(ctx.Err())
	}
}

// play simulates a scenario to its end.
func (p *progress) play(ctx context.Context, scenario *lab.Scenario, options lab.Options) error {
	options.OnProgress = p.task
	return scenarioError(p.simulate(ctx, func() error {
		l := lab.Open(scenario, options)
		defer l.Close()
		return l.Finish(ctx)
	}))
}
