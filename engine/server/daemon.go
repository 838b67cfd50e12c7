package server

import (
	"bytes"
	"errors"
	"io"
	"os/exec"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/live"
)

// Detach starts a command in the background, and waits until it closes its
// standard error. Anything written there is the reason that it did not start.
func Detach(command *exec.Cmd) error {
	command.SysProcAttr = live.Detached()
	stderr, err := command.StderrPipe()
	if err != nil {
		return err
	}
	if err := command.Start(); err != nil {
		return err
	}
	complaint, err := io.ReadAll(stderr)
	if complaint = bytes.TrimSpace(complaint); len(complaint) > 0 {
		_ = command.Wait()
		return errors.New(strings.TrimPrefix(string(complaint), "slotscope: "))
	}
	return errors.Join(err, command.Process.Release())
}

// Tether starts a command that dies with this process, even after kill -9. Unless
// it has a SysProcAttr, it leads a process group of its own, which dies with it.
// Call release once it has been waited for.
func Tether(command *exec.Cmd) (release func(), err error) { return live.StartChild(command) }
