package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/say"
)

const (
	exitFailed = 1
	exitUsage  = 2
)

// exitError is an error from a command's own work. Any other error is about
// the command line, and gets a pointer to the help.
type exitError struct {
	code int
	err  error
}

func (e exitError) Error() string { return fmt.Sprint(e.err) }

func (e exitError) Unwrap() error { return e.err }

// failed marks a check that failed or work that could not be done.
func failed(err error) error { return withCode(exitFailed, err) }

// unreadable marks input that could not be read.
func unreadable(err error) error { return withCode(exitUsage, err) }

// errReported fails a command whose output has already said why.
var errReported error = exitError{code: exitFailed}

// exitAs ends with another program's code. That program has said why.
func exitAs(code int) error {
	if code == 0 {
		return nil
	}
	return exitError{code: code}
}

func withCode(code int, err error) error {
	if err == nil {
		return nil
	}
	return exitError{code, err}
}

func exitCode(err error) int {
	var exit exitError
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		return exitFailed
	case errors.As(err, &exit):
		return exit.code
	default:
		return exitUsage
	}
}

func describe(command *cobra.Command, err error) string {
	var exit exitError
	lang := languageOf(command)
	switch {
	case err == nil, errors.As(err, &exit) && exit.err == nil:
		return ""
	case errors.Is(err, context.Canceled):
		return "slotscope: " + strings.ReplaceAll(lang.Error(err), context.Canceled.Error(), say.New("interrupted##program").In(lang))
	case errors.As(err, &exit):
		return "slotscope: " + lang.Error(err)
	default:
		return fmt.Sprintf("slotscope: %v\nSee '%s --help'.", err, command.CommandPath())
	}
}
