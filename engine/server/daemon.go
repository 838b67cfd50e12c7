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
