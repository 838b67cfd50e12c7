// Slotscope is a Redis Cluster playground.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	// A second Ctrl-C ends a command that is slow to notice the first.
	context.AfterFunc(ctx, stop)
	root := rootCommand()
	root.AddCommand(subcommands()...)
	root.SetArgs(withDashedText(os.Args[1:]))
	root.SilenceErrors, root.SilenceUsage = true, true
	command, err := root.ExecuteContextC(ctx)
	if message := describe(command, err); message != "" {
		fmt.Fprintln(os.Stderr, message)
	}
	os.Exit(exitCode(err))
}

func subcommands() []*cobra.Command {
	return []*cobra.Command{
		learnCommand(), webCommand(), runCommand(), upCommand(), ctlCommand(), drillCommand(), serverCommand(), cliCommand(), clusterCommand(),
		attachCommand(), doctorCommand(), explainCommand(), keyslotCommand(), keysCommand(), chaosCommand(),
	}
}
