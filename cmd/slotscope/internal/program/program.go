// Package program runs a user's own command, and sees to it that nothing of it is left.
package program

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"time"

	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/server"
)

// Program is a command and all that it starts.
type Program struct {
	*exec.Cmd
	// mark is in its environment, and so in that of a child that has left its group.
	mark string
	// atTerminal is true if it shares this process's place at a terminal.
	atTerminal bool
	ended      chan struct{}
}

// Find checks that a command can be run, before anything is set up for it.
func Find(words []string) (*Program, error) {
	command := exec.Command(words[0], words[1:]...)
	switch _, err := exec.LookPath(words[0]); {
	case errors.Is(err, exec.ErrNotFound), errors.Is(err, fs.ErrNotExist):
		return nil, say.Errorf("cannot find the command %q; install it, or give its path", words[0])
	case err != nil:
		return nil, say.Errorf("cannot run %q: %w", words[0], errors.Unwrap(err))
	}
	// Output that is copied may be held open by a child.
	command.WaitDelay = 100 * time.Millisecond
	return &Program{Cmd: command, mark: "SLOTSCOPE_CHILD_" + rand.Text() + "=1", ended: make(chan struct{})}, nil
}

// Launch starts it, with more in its environment. When it ends, so does whatever it has left running.
func (p *Program) Launch(environment []string) error {
	p.Env = append(append(os.Environ(), environment...), p.mark)
	p.atTerminal = p.shareTerminal()
	release, err := server.Tether(p.Cmd)
	if err != nil {
		return say.Errorf("cannot run %q: %w", p.Args[0], err)
	}
	go func() {
		defer close(p.ended)
		_ = p.Wait()
		p.sweep()
		release()
	}()
	return nil
}

// Ended is closed once nothing of it runs.
func (p *Program) Ended() <-chan struct{} { return p.ended }

// grace is how long a process has to end by itself once it is asked to.
const grace = 2 * time.Second

// Stop asks it to end, insists if need be, and waits.
func (p *Program) Stop() {
	select {
	case <-p.ended:
		return
	default:
		p.terminate()
	}
	select {
	case <-p.ended:
	case <-time.After(grace):
		_ = p.Process.Kill()
		<-p.ended
	}
}
