package main

import (
	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/admin"
)

func keysCommand() *cobra.Command {
	var (
		masters int
		column  string
		asJSON  bool
	)
	command := &cobra.Command{
		Use:     "keys FILE|-",
		Short:   "Show how a list of keys spreads over slots and masters",
		Long:    "Keys reads one key a line, or a CSV or TSV export, and shows the spread, the heaviest hash tags\nand slots, and braces that do not do what they seem to.",
		Example: "  redis-cli -p 30001 --scan | slotscope keys - --masters 6",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			list, err := openInput(command, args[0])
			if err != nil {
				return err
			}
			defer func() { _ = list.Close() }()
			report, err := admin.AnalyseKeyColumn(list, masters, column)
			if err != nil {
				return unreadable(err)
			}
			return show(command, asJSON, report.Translated(languageOf(command)))
		},
	}
	command.Flags().IntVar(&masters, "masters", 3, "how many masters share the slots")
	command.Flags().StringVar(&column, "column", "", "the heading or number of a table's column of keys (default: found by its heading)")
	command.Flags().BoolVar(&asJSON, "json", false, "print the report as JSON")
	addLanguageFlag(command)
	return command
}
