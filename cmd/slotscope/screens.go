package main

import (
	"io"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/slotscope/slotscope/engine/lab"
)

type screens struct{ terminal, web bool }

func (s *screens) addFlags(flags *pflag.FlagSet) {}
func (s *screens) show(command *cobra.Command, l *lab.Lab) error {
	<-command.Context().Done()
	return nil
}
func (s *screens) showCopy(command *cobra.Command, l *lab.Scenario) error { return nil }

func isTerminal(stream io.Writer) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
