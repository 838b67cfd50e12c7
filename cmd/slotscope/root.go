package main

import (
	"errors"
	"fmt"
	"io/fs"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/tui"
)

// version is set when a release is built.
var version string

func rootCommand() *cobra.Command {
	var options tui.Options
	command := &cobra.Command{
		Use:   "slotscope [FILE|LINK]",
		Short: "A Redis Cluster playground: watch it, break it, rewind it",
		Long: "Slotscope shows a simulated Redis Cluster in the terminal, or plays a .lab file or a share link there.\n" +
			"With no terminal it narrates a failover.",
		Example: "  slotscope\n  slotscope learn\n  slotscope web\n  slotscope up",
		Version: describeVersion(),
		Args:    cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 1 {
				given, err := readScenario(command, args[0])
				if err != nil {
					return orMistypedCommand(command, args[0], err)
				}
				options.Scenario, options.At = given.Scenario, given.at
			}
			if !isTerminal(command.OutOrStdout()) {
				return narrate(command, options.Scenario)
			}
			return showInTerminal(command, options)
		},
		SuggestionsMinimumDistance: 2,
	}
	command.Flags().BoolVar(&options.ASCII, "ascii", false, "draw with plain characters only")
	addScreenLanguageFlag(command.Flags())
	return command
}

func describeVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		version = info.Main.Version
	}
	return version
}

func orMistypedCommand(root *cobra.Command, word string, err error) error {
	if near := root.SuggestionsFor(word); len(near) > 0 && errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no command or file %q; did you mean %q?", word, near[0])
	}
	return err
}

func narrate(command *cobra.Command, scenario *lab.Scenario) (err error) {
	if scenario == nil {
		if scenario, err = lab.Parse([]byte(lab.Presets()[1].Text)); err != nil {
			return failed(err)
		}
	}
	out := newProgress(command)
	tell := lab.Report{}.To(out)
	return out.play(command.Context(), scenario, lab.Options{OnEvent: func(e lab.Event) {
		if e.Notable || e.Console || e.Kind == "pfail" || e.Kind == "vote" {
			tell(e)
		}
	}})
}
