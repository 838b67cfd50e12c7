package main

import (
	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/lab"
)

func attachCommand() *cobra.Command {
	var (
		a access
		s screens
	)
	command := &cobra.Command{
		Use:   "attach ADDR|FILE|-",
		Short: "Watch an existing cluster, or copy its layout into the simulator",
		Long: "Attach shows a cluster in the terminal UI or on the page, and only reads it. With no terminal it prints changes.\n" +
			"Given saved CLUSTER NODES output, it opens a simulated copy of that layout, and dials nothing.",
		Example: "  slotscope attach 127.0.0.1:30001\n  REDISCLI_AUTH=secret slotscope attach rediss://127.0.0.1:6380 --web\n  slotscope attach nodes.conf",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if isFile(args[0]) {
				text, err := readInput(command, args[0], maxNodesText)
				if err != nil {
					return err
				}
				scenario, err := lab.WhatIf(text)
				if err != nil {
					return unreadable(err)
				}
				return s.showCopy(command, scenario)
			}
			var options lab.Options
			if s.terminal = !s.web && isTerminal(command.OutOrStdout()); !s.terminal {
				options.OnEvent = lab.Report{}.To(command.OutOrStdout())
			}
			l, err := lab.Attach(command.Context(), lab.Access(a.at(args[0])), options)
			if err != nil {
				return scenarioError(err)
			}
			defer l.Close()
			return s.show(command, l)
		},
	}
	a.addFlags(command.Flags())
	s.addFlags(command.Flags())
	return command
}
