package main

import (
	"bufio"
	"errors"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/lab"
)

func runCommand() *cobra.Command {
	var (
		seed   uint64
		report lab.Report
		pings  bool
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
			scenario, _, err := readScenario(args[0], command.InOrStdin())
			if err != nil {
				return err
			}
			out := bufio.NewWriter(command.OutOrStdout())
			options := lab.Options{OnEvent: report.To(out), Pings: pings}
			if command.Flags().Changed("seed") {
				options.Seed = &seed
			}
			l := lab.Open(scenario, options)
			defer l.Close()
			return scenarioError(errors.Join(l.Finish(command.Context()), out.Flush()))
		},
	}
	flags := command.Flags()
	flags.Uint64Var(&seed, "seed", 0, "use this seed in place of the scenario's")
	flags.BoolVar(&report.JSON, "json", false, "print one JSON event a line")
	flags.BoolVar(&pings, "pings", false, "also print every message on the cluster bus")
	return command
}

// scenarioError tells a statement that is wrong from one that did not come true.
func scenarioError(err error) error {
	if errors.Is(err, lab.ErrMistake) {
		return unreadable(err)
	}
	return failed(err)
}
