package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/cmd/slotscope/internal/control"
	"github.com/slotscope/slotscope/cmd/slotscope/internal/program"
	"github.com/slotscope/slotscope/engine/lab"
)

// upRun is one life of a local cluster.
type upRun struct {
	*upFlags
	command *cobra.Command
	// program is nil unless a command was given.
	program *program.Program
	control *control.Server

	telling, closing atomic.Bool
	// unsaved is what went wrong as the nodes saved. It is written under the lab's lock.
	unsaved error
}

func (f *upFlags) run(command *cobra.Command, words []string) error {
	scenario, err := f.scenario(command)
	if err != nil {
		return err
	}
	r := &upRun{upFlags: f, command: command}
	switch {
	case len(words) > 0 && (f.detach || f.terminal):
		return errors.New("a command cannot be given with --detach or --tui")
	case len(words) > 0:
		if r.program, err = program.Find(words); err != nil {
			return unreadable(err)
		}
	case f.detach && os.Getenv(daemonMark) == "":
		return f.startDetached(command)
	}
	return r.play(scenario)
}

// startDetached reads the other process's one line of output, and greets for it.
func (f *upFlags) startDetached(command *cobra.Command) error {
	line, end, err := os.Pipe()
	if err != nil {
		return failed(err)
	}
	var ready readiness
	read := make(chan error, 1)
	go func() { read <- json.NewDecoder(line).Decode(&ready) }()
	if err := errors.Join(detach(end), end.Close()); err != nil {
		return err
	}
	if <-read != nil {
		return failed(errors.New("the cluster ended before it was ready"))
	}
	if command.Context().Err() != nil {
		_, err := control.Send(context.Background(), ready.Port, control.Stop, nil)
		return errors.Join(command.Context().Err(), err)
	}
	f.greet(command, ready, false)
	return nil
}

func (r *upRun) play(scenario *lab.Scenario) error {
	outliveOutput()
	out := r.command.OutOrStdout()
	if r.program != nil {
		out = r.command.ErrOrStderr()
	}
	story := lab.Report{Story: true, JSON: r.json}.To(newCommentary(out))
	if r.Port != 0 {
		// A ctl can then wait however long the nodes take. If this fails, a busy port is the better message.
		r.control, _ = control.Listen(r.Port)
	}
	r.Sealed = r.web
	l, err := lab.OpenLocal(scenario, lab.Options{Watch: r.terminal || r.web, OnEvent: func(e lab.Event) {
		if e.Kind == "error" && r.closing.Load() {
			r.unsaved = errors.Join(r.unsaved, errors.New(e.Text))
		} else if r.telling.Load() && e.Notable {
			story(e)
		}
	}}, r.LocalOptions)
	if err != nil {
		r.control.Close(nil)
		return scenarioError(err)
	}
	err = r.serve(l, out)
	r.closing.Store(true)
	l.Close()
	if r.control.Close(r.unsaved); r.unsaved != nil {
		return failed(r.unsaved)
	}
	return err
}

// form waits for a local cluster to start.
func form(ctx context.Context, l *lab.Lab) error {
	err := l.Finish(ctx)
	if statement, ok := errors.AsType[*lab.Error](err); ok {
		// The user did not write the statement.
		err = statement.Err
	}
	if errors.Is(err, lab.ErrPortBusy) {
		err = fmt.Errorf("%w\nStop that program, or choose other ports with --port (0 picks free ones)", err)
	}
	return scenarioError(err)
}

func (r *upRun) serve(l *lab.Lab, out io.Writer) (err error) {
	if err := form(r.command.Context(), l); err != nil {
		return err
	}
	ready := readinessOf(l)
	if r.control == nil || ready.Port != r.Port {
		r.control.Close(nil)
		if r.control, err = control.Listen(ready.Port); err != nil {
			return failed(err)
		}
	}
	asked, stop := context.WithCancel(context.Background())
	defer stop()
	go r.control.Serve(l, stop)
	if r.detach {
		_ = json.NewEncoder(out).Encode(ready)
		_, _ = os.Stdout.Close(), os.Stderr.Close()
	} else {
		r.greet(r.command, ready, r.program != nil)
		r.telling.Store(!r.terminal)
	}
	if r.json || r.program != nil {
		r.command.SetOut(r.command.ErrOrStderr())
	}
	if r.program != nil {
		return r.runProgram(asked, l, ready)
	}
	ctx, cancel := context.WithCancel(r.command.Context())
	defer cancel()
	context.AfterFunc(asked, cancel)
	r.command.SetContext(ctx)
	return r.show(r.command, l)
}

// runProgram keeps the cluster through a signal, for as long as the program takes to clean up.
func (r *upRun) runProgram(asked context.Context, l *lab.Lab, ready readiness) error {
	stop, err := r.servePage(r.command, l)
	if err != nil {
		return err
	}
	defer stop()
	p, signals := r.program, make(chan os.Signal, len(program.Signals))
	signal.Notify(signals, program.Signals...)
	defer signal.Stop(signals)
	if err := r.command.Context().Err(); err != nil {
		return err
	}
	p.Stdin, p.Stdout, p.Stderr = os.Stdin, os.Stdout, os.Stderr
	if err := p.Launch(ready.environment(r.user, r.password)); err != nil {
		return unreadable(err)
	}
	for {
		select {
		case received := <-signals:
			p.Pass(received)
		case <-asked.Done():
			p.Stop()
			return exitAs(p.Code())
		case <-p.Ended():
			return exitAs(p.Code())
		}
	}
}
