package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/cmd/slotscope/internal/control"
	"github.com/slotscope/slotscope/engine/lab"
)

func ctlCommand() *cobra.Command {
	var (
		port   int
		asJSON bool
	)
	command := &cobra.Command{
		Use:   "ctl STATEMENT",
		Short: "Break, mend or question a running `up`",
		Long:  "Ctl carries out one lab statement on your `slotscope up`, and waits for its end.\n\"slotscope ctl help\" lists the statements.",
		Example: `  slotscope ctl kill n2
  slotscope ctl 'partition n1 | rest'
  slotscope ctl wait until n4 role master
  slotscope ctl status`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			shown := newProgress(command)
			events, err := control.Send(command.Context(), port, strings.Join(args, " "), shown.task)
			err = shown.end(err)
			printJSON := lab.Report{JSON: true}.To(command.OutOrStdout())
			for _, e := range events {
				if asJSON {
					printJSON(e)
				} else if e.Notable || e.Kind == "progress" || e.Console && e.Kind != "statement" && e.Kind != "error" {
					fmt.Fprintln(command.OutOrStdout(), e.Text)
				}
			}
			return scenarioError(err)
		},
	}
	command.Flags().IntVar(&port, "port", lab.DefaultPort, "the port of the cluster's first node")
	command.Flags().BoolVar(&asJSON, "json", false, "print one JSON event a line")
	return command
}
