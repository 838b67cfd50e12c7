package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/admin"
)

// maxNodesText is far more than the CLUSTER NODES of 1,000 nodes.
const maxNodesText = 16 << 20

func doctorCommand() *cobra.Command {
	var (
		a      access
		asJSON bool
	)
	command := &cobra.Command{
		Use:   "doctor ADDR|FILE|-",
		Short: "Name what is wrong with a cluster, and how to repair it",
		Long: "Doctor examines a live cluster, which it only reads, or saved CLUSTER NODES output or a nodes.conf,\n" +
			"whose addresses it never dials. It exits 1 if it finds a problem.",
		Example: "  slotscope doctor 127.0.0.1:30001\n  redis-cli -p 30001 cluster nodes | slotscope doctor - --json",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			diagnosis, err := diagnose(command, &a, args[0])
			if err == nil {
				err = show(command, asJSON, diagnosis.Translated(languageOf(command)))
			}
			if err == nil && len(diagnosis.Findings) > 0 {
				return errReported
			}
			return err
		},
	}
	a.addFlags(command.Flags())
	command.Flags().BoolVar(&asJSON, "json", false, "print the diagnosis as JSON")
	addLanguageFlag(command)
	return command
}

// isFile tells a file from an address. A mistyped file name is not looked up as a host.
func isFile(source string) bool {
	_, missing := os.Stat(source)
	_, notPort := strconv.Atoi(source[strings.LastIndexByte(source, ':')+1:])
	return missing == nil || notPort != nil && !strings.Contains(source, "://") && !strings.Contains(source, "@")
}

func diagnose(command *cobra.Command, a *access, source string) (d admin.Diagnosis, err error) {
	if isFile(source) {
		text, err := readInput(command, source, maxNodesText)
		if err != nil {
			return d, err
		}
		d, err = admin.DiagnoseText(text)
		return d, unreadable(err)
	}
	c, err := a.open(source)
	if err != nil {
		return d, err
	}
	d, err = c.Diagnose(command.Context())
	return d, failed(err)
}

func show(command *cobra.Command, asJSON bool, report fmt.Stringer) error {
	if asJSON {
		return failed(json.NewEncoder(command.OutOrStdout()).Encode(report))
	}
	_, err := fmt.Fprintln(command.OutOrStdout(), report)
	return failed(err)
}
