package main

import (
	"os"
	"os/exec"
	"slices"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/server"
)

// daemonMark is set in the environment of a server that is already in the background.
const daemonMark = "SLOTSCOPE_DAEMON"

func serverCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "server [CONF] [--name value ...] [--sentinel] [--dialect valkey-8]",
		Short: "Run one node, with redis-server's arguments",
		Long:  "Server runs one node. It takes a redis.conf and settings as redis-server does, and listens on\nloopback unless bind says otherwise. It behaves as Redis 7.0, or with --dialect valkey-8 as Valkey 8.0.",
		Example: `  slotscope server --port 7001 --cluster-enabled yes
  slotscope server redis.conf
  slotscope server valkey.conf --dialect valkey-8
  slotscope server sentinel.conf --sentinel`,
		DisableFlagParsing:    true,
		DisableFlagsInUseLine: true,
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 1 && slices.Contains([]string{"-h", "--help"}, args[0]) {
				return command.Help()
			}
			s, err := server.New(args)
			if err != nil {
				return unreadable(err)
			}
			ready := func() {}
			if os.Getenv(daemonMark) != "" {
				ready = func() { _ = os.Stderr.Close() }
			} else if s.Daemonize() {
				return failed(detach(nil))
			}
			outliveOutput()
			server.TuneProcess()
			return failed(s.Run(command.Context(), command.OutOrStdout(), ready))
		},
	}
}

// detach runs this command again in the background, until that closes its standard error.
// A failure has its exit code.
func detach(stdout *os.File) error {
	self, err := os.Executable()
	if err != nil {
		return failed(err)
	}
	again := exec.Command(self, os.Args[1:]...)
	if again.Env = append(os.Environ(), daemonMark+"=1"); stdout != nil {
		again.Stdout = stdout
	}
	err = server.Detach(again)
	return withCode(max(exitFailed, again.ProcessState.ExitCode()), err)
}
