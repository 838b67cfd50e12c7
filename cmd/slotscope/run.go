package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/lab"
)

func runCommand() *cobra.Command {
	var (
		seed      uint64
		report    lab.Report
		pings     bool
		onSockets bool
		local     lab.LocalOptions
	)
	command := &cobra.Command{
		Use:   "run FILE|LINK|-",
		Short: "Run a scenario without a screen",
		Long: "Run plays a .lab file or a share link in the simulator, and prints what happens.\n" +
			"The output depends on the scenario and the seed alone. A false expectation exits 1.",
		Example: `  printf 'cluster node-timeout=2s\nkill n1\nwait until n4 role master\n' | slotscope run -
  slotscope run failover.lab --seed 7 --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			given, err := readScenario(command, args[0])
			if err != nil {
				return err
			}
			out := newProgress(command)
			options := lab.Options{OnEvent: report.To(out), Pings: pings, Language: languageOf(command)}
			if command.Flags().Changed("seed") {
				options.Seed = &seed
			}
			if !onSockets && local.Server == "" {
				return out.play(command.Context(), given.Scenario, options)
			}
			options.OnProgress, local.Sealed = out.task, given.shared
			l, err := lab.OpenLocal(given.Scenario, options, local)
			if err != nil {
				return scenarioError(out.end(err))
			}
			err = l.Finish(command.Context())
			l.Close()
			return scenarioError(out.end(err))
		},
	}
	addLanguageFlag(command)
	flags := command.Flags()
	flags.Uint64Var(&seed, "seed", 0, "use this seed in place of the scenario's")
	flags.BoolVar(&report.JSON, "json", false, "print one JSON event a line")
	flags.BoolVar(&pings, "pings", false, "also print every message on the cluster bus")
	flags.BoolVar(&onSockets, "real", false, "run on real sockets and the real clock")
	flags.IntVar(&local.Port, "port", 0, "with --real, the port of n1 (default: free ports)")
	flags.StringVar(&local.Server, "server", "", "with --real, run this program for each node, such as redis-server")
	return command
}

// scenarioError tells a statement that is wrong from one that did not come true.
func scenarioError(err error) error {
	if errors.Is(err, lab.ErrMistake) {
		return unreadable(err)
	}
	return failed(err)
}
