package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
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
		Long:  "Ctl carries out one lab statement on your `slotscope up`, and waits for its end.\n\"slotscope ctl help\" lists the statements, and \"slotscope ctl stop\" ends the cluster.",
		Example: `  slotscope ctl kill n2
  slotscope ctl 'partition n1 | rest'
  slotscope ctl wait until n4 role master
  slotscope ctl --json status
  slotscope ctl stop`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if given := os.Getenv(portVariable); given != "" && !command.Flags().Changed("port") {
				if err := command.Flags().Set("port", given); err != nil {
					return fmt.Errorf("%s is %q, which is no port", portVariable, given)
				}
			}
			shown := newProgress(command)
			answer, err := control.Send(command.Context(), port, strings.Join(args, " "), shown.task)
			err = shown.end(err)
			printJSON := lab.Report{JSON: true}.To(command.OutOrStdout())
			for _, e := range answer.Events {
				switch {
				case asJSON && answer.Status != nil:
					printStatus(command.OutOrStdout(), e, answer.Status)
				case asJSON:
					printJSON(e)
				case e.Notable || e.Kind == "progress" || e.Console && e.Kind != "statement" && e.Kind != "error":
					fmt.Fprintln(command.OutOrStdout(), e.Text)
				}
			}
			return scenarioError(err)
		},
	}
	command.Flags().IntVar(&port, "port", lab.DefaultPort, "the port of the cluster's first node; $"+portVariable+" replaces the default")
	command.Flags().BoolVar(&asJSON, "json", false, "print one JSON event a line")
	return command
}

// printStatus prints only the answer to "status", so that the output is one object.
func printStatus(out io.Writer, e lab.Event, status *control.Status) {
	if e.Kind == "answer" {
		_ = json.NewEncoder(out).Encode(struct {
			lab.Event
			*control.Status
		}{e, status})
	}
}
