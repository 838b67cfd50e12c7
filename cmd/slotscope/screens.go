package main

import (
	"errors"
	"io"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/lessons"
	"github.com/slotscope/slotscope/tui"
)

// screens are the ways to look at a real cluster.
type screens struct {
	terminal, web, ascii bool
	page                 pageFlags
}

func (s *screens) addFlags(flags *pflag.FlagSet) {
	flags.BoolVar(&s.web, "web", false, "show the cluster on the page")
	flags.BoolVar(&s.ascii, "ascii", false, "in the terminal UI, draw with plain characters only")
	addScreenLanguageFlag(flags)
	s.page.addFlags(flags)
}

func addScreenLanguageFlag(flags *pflag.FlagSet) {
	flags.Var(new(language), "lang", "the language of the terminal UI: "+languageList()+" (default: by your locale)")
}

// servePage serves the page if it was asked for.
func (s *screens) servePage(command *cobra.Command, l *lab.Lab) (stop func(), err error) {
	if !s.web {
		return func() {}, nil
	}
	return s.page.serve(command, l, "")
}

// show lasts until the user ends it.
func (s *screens) show(command *cobra.Command, l *lab.Lab) error {
	stop, err := s.servePage(command, l)
	if err != nil {
		return err
	}
	defer stop()
	if s.terminal {
		return showInTerminal(command, tui.Options{Lab: l, ASCII: s.ascii})
	}
	<-command.Context().Done()
	return nil
}

// showCopy shows a simulation. With no screen, it prints the scenario.
func (s *screens) showCopy(command *cobra.Command, scenario *lab.Scenario) error {
	switch out := command.OutOrStdout(); {
	case s.web:
		return s.page.serveScenario(command, scenario, 0)
	case isTerminal(out):
		return showInTerminal(command, tui.Options{Scenario: scenario, ASCII: s.ascii})
	default:
		_, err := io.WriteString(out, scenario.String())
		return failed(err)
	}
}

func showInTerminal(command *cobra.Command, options tui.Options) error {
	if !isTerminal(command.OutOrStdout()) {
		return failed(errors.New("this needs a terminal, and the output is not one"))
	}
	if options.Language == "" {
		if options.Language = localLanguage(); command.Flags().Changed("lang") {
			options.Language = lessons.Language(languageOf(command))
		}
	}
	// With no config folder, progress is simply not kept.
	if file, err := lessons.UserProgress(); err == nil {
		options.Progress = file
	}
	return failed(tui.Run(command.Context(), options))
}

func isTerminal(stream io.Writer) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
