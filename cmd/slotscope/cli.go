package main

import (
	"errors"
	"io"
	"net"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/cmd/slotscope/internal/prompt"
	"github.com/slotscope/slotscope/engine/admin"
	"github.com/slotscope/slotscope/engine/lab"
)

func cliCommand() *cobra.Command {
	var (
		a                  access
		host, url          string
		port               int
		follow, raw, noRaw bool
	)
	command := &cobra.Command{
		Use:     "cli [COMMAND ...]",
		Short:   "A small client, for machines without redis-cli",
		Long:    "Cli sends one command, or those on standard input, or those typed at its prompt.\nIt exits 1 if the reply to a command given as arguments is an error.",
		Example: "  slotscope cli -c SET user:1 ada\n  slotscope cli -c -p 7001",
		RunE: func(command *cobra.Command, args []string) error {
			if url == "" {
				url = net.JoinHostPort(host, strconv.Itoa(port))
			}
			c, err := a.open(url)
			if err != nil {
				return err
			}
			shell, out := c.Shell(command.Context()), command.OutOrStdout()
			defer shell.Close()
			shell.Follow, shell.Raw = follow, raw || !noRaw && !isTerminal(out)
			if in, ok := command.InOrStdin().(*os.File); ok && isTerminal(in) && len(args) == 0 {
				return failed(prompt.Run(shell, in, out))
			} else if len(args) == 0 {
				return failed(shell.Script(interruptible(command.Context(), io.NopCloser(command.InOrStdin())), out, command.ErrOrStderr()))
			}
			if err = shell.Do(out, args...); errors.Is(err, admin.ErrReply) {
				return errReported
			}
			return failed(err)
		},
	}
	flags := command.Flags()
	flags.SetInterspersed(false)
	// Without this, -h would be the help.
	flags.Bool("help", false, "help for cli")
	flags.StringVarP(&host, "host", "h", "127.0.0.1", "the server's host")
	flags.IntVarP(&port, "port", "p", lab.DefaultPort, "the server's port")
	flags.StringVarP(&url, "url", "u", "", "the server as a redis:// or rediss:// address")
	flags.BoolVarP(&follow, "cluster", "c", false, "follow MOVED and ASK")
	flags.BoolVar(&raw, "raw", false, "print replies bare, as when the output is no terminal")
	flags.BoolVar(&noRaw, "no-raw", false, "print replies in quotes, as on a terminal")
	a.addFlags(flags)
	return command
}
