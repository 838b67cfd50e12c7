package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
)

func explainCommand() *cobra.Command {
	var asJSON, runOnly bool
	command := &cobra.Command{
		Use:   "explain TEXT|-",
		Short: "Explain an error, a client's exception or lines of a server's log",
		Long:  "Explain says what a message means, its likely causes and the repair. It exits 1 if it does not know the message.",
		Example: `  slotscope explain CROSSSLOT
  slotscope explain - < stack-trace.txt
  slotscope explain --run CLUSTERDOWN > down.lab && slotscope down.lab`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			text, err := textToExplain(command, args)
			if err != nil {
				return err
			}
			out, lang := command.OutOrStdout(), languageOf(command)
			advice, err := lab.Explain(text, lang)
			switch {
			case asJSON:
				if err := json.NewEncoder(out).Encode(append([]lab.Advice{}, advice...)); err != nil {
					return failed(err)
				}
			case err != nil:
			case runOnly && advice[0].Run == "":
				err = say.Errorf("the simulator cannot reproduce this one")
			case runOnly:
				_, err = io.WriteString(out, advice[0].Run)
			default:
				printAdvice(out, advice, lang)
			}
			return failed(err)
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON array")
	command.Flags().BoolVar(&runOnly, "run", false, "print only a scenario that reproduces it")
	command.MarkFlagsMutuallyExclusive("json", "run")
	addLanguageFlag(command)
	return command
}

func textToExplain(command *cobra.Command, args []string) (string, error) {
	if len(args) > 1 || args[0] != "-" {
		return strings.Join(args, " "), nil
	}
	file, err := readInput(command, "-", lab.MaxScenarioBytes)
	if err != nil {
		return "", err
	}
	text, err := lab.Text(file)
	return text, unreadable(err)
}

func printAdvice(out io.Writer, advice []lab.Advice, lang say.Language) {
	for i, a := range advice {
		if i > 0 {
			fmt.Fprintln(out)
		}
		fmt.Fprintf(out, "> %s\n%s\n", a.Line, a.Text)
		if a.Run != "" {
			fmt.Fprintln(out, say.New("See it happen:").In(lang))
			fmt.Fprintf(out, "  slotscope explain --run %s | slotscope run -\n", a.ID)
		}
		if a.Lesson != "" {
			fmt.Fprintln(out, say.New("Lesson: %s", "slotscope learn "+a.Lesson).In(lang))
		}
	}
}

// withDashedText keeps a reply such as -MOVED, or Sentinel's -sdown, from being read as flags.
func withDashedText(args []string) []string {
	for i, arg := range args {
		if args[0] == "explain" && len(arg) > 2 && arg[0] == '-' && arg[1] != '-' {
			args[i] = " " + arg
		}
	}
	return args
}
