//go:build unix

package program

import (
	"bytes"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// Signals are those that Pass is for.
var Signals = []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGUSR1, syscall.SIGUSR2}

// shareTerminal keeps a program that reads the terminal in the foreground group,
// where it can prompt, and where Ctrl-Z stops it too.
func (p *Program) shareTerminal() bool {
	input, ok := p.Stdin.(*os.File)
	if !ok {
		return false
	}
	own, _ := unix.Getpgid(0)
	if foreground, err := unix.IoctlGetInt(int(input.Fd()), unix.TIOCGPGRP); err != nil || foreground != own {
		return false
	}
	p.SysProcAttr = new(syscall.SysProcAttr)
	return true
}

// Pass hands on a signal. What is typed at a shared terminal has reached it
// already, and a second Ctrl-C would cut its clean-up short.
func (p *Program) Pass(signal os.Signal) {
	switch number, _ := signal.(syscall.Signal); {
	case !p.atTerminal:
		_ = syscall.Kill(-p.Process.Pid, number)
	case number != syscall.SIGINT && number != syscall.SIGQUIT:
		_ = p.Process.Signal(signal)
	}
}

func (p *Program) terminate() { p.Pass(syscall.SIGTERM) }

// Code is how it ended, as a shell would give it.
func (p *Program) Code() int {
	if status, ok := p.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return 128 + int(status.Signal())
	}
	return p.ProcessState.ExitCode()
}

// sweep ends what the program has left behind.
func (p *Program) sweep() {
	p.signalRest(syscall.SIGTERM)
	for deadline := time.Now().Add(grace); p.signalRest(0) && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
	p.signalRest(syscall.SIGKILL)
}

// signalRest signals its group and, where /proc shows them, its children that
// have left that. It reports whether any still runs.
func (p *Program) signalRest(signal syscall.Signal) (found bool) {
	grouped := !p.atTerminal && syscall.Kill(-p.Process.Pid, signal) == nil
	files, _ := filepath.Glob("/proc/[0-9]*/environ")
	for _, file := range files {
		if environment, _ := os.ReadFile(file); bytes.Contains(environment, []byte(p.mark)) {
			pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(file)))
			if group, _ := unix.Getpgid(pid); group != p.Process.Pid {
				_ = syscall.Kill(pid, signal)
			}
			found = true
		}
	}
	// A group also counts those that have died, and that nobody has waited for.
	return found || grouped && len(files) == 0
}
