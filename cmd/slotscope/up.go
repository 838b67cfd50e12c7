package main

import (
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/lab"
)

type upFlags struct {
	lab.LocalOptions
	screens
	shape                        string
	masters, replicas, sentinels int
	dialect                      string
	user, password, rules        string
	nodeTimeout                  time.Duration
	json, detach                 bool
}

func upCommand() *cobra.Command {
	var f upFlags
	command := &cobra.Command{
		Use:   "up [-- COMMAND]",
		Short: "Start a real local cluster that you can break",
		Long: "Up runs a cluster on loopback ports until Ctrl-C. Any Redis client can use it, and `slotscope ctl` breaks it.\n" +
			"Given a command, it runs that with SLOTSCOPE_ADDRS set to host:port,..., stops the cluster, and exits as it did.",
		Example: `  slotscope up
  slotscope up -- npm test
  slotscope up --detach --json --port 0
  slotscope up --masters 5 --replicas 2 --port 7001 --dir ./cluster --web
  slotscope up --shape sentinel --set min-replicas-to-write=1
  slotscope up --server redis-server`,
		Args: func(command *cobra.Command, args []string) error {
			if len(args) > 0 && command.ArgsLenAtDash() != 0 {
				return fmt.Errorf("%q is no flag; a command comes after --, as in: slotscope up -- npm test", args[0])
			}
			if len(args) == 0 && command.ArgsLenAtDash() == 0 {
				return errors.New("no command follows the --")
			}
			return nil
		},
		RunE: f.run,
	}
	f.addClusterFlags(command, lab.DefaultPort)
	flags := command.Flags()
	flags.StringVar(&f.shape, "shape", "cluster", "cluster, replication or sentinel")
	flags.IntVar(&f.sentinels, "sentinels", 3, "how many sentinels watch the master")
	flags.StringVar(&f.Dir, "dir", "", "keep the nodes and their data in this folder")
	flags.StringVar(&f.Server, "server", "", "run this program for each node, such as redis-server")
	flags.BoolVar(&f.json, "json", false, "print the addresses as one JSON object once ready, and then one event a line")
	flags.BoolVar(&f.detach, "detach", false, "return once ready, and leave the cluster running until \"slotscope ctl stop\"")
	for _, pair := range [][]string{{"tui", "json"}, {"tui", "detach"}, {"web", "detach"}} {
		command.MarkFlagsMutuallyExclusive(pair...)
	}
	return command
}

// addClusterFlags adds those that a drill takes too.
func (f *upFlags) addClusterFlags(command *cobra.Command, port int) {
	flags := command.Flags()
	flags.IntVar(&f.masters, "masters", 3, "how many masters a cluster has")
	flags.IntVar(&f.replicas, "replicas", 1, "how many replicas each master has (2 outside a cluster)")
	flags.IntVar(&f.Port, "port", port, "the port of the first node; 0 picks free ones")
	flags.StringVar(&f.password, "password", "", "require this password on every node")
	flags.StringVar(&f.user, "user", "", "with --password, require this ACL user's `NAME` too")
	flags.StringVar(&f.rules, "rules", "", "what --user may do, as ACL rules (default \"~* &* +@all\")")
	flags.DurationVar(&f.nodeTimeout, "node-timeout", 2*time.Second, "cluster-node-timeout, or the sentinels' down-after")
	flags.StringArrayVar(&f.Settings, "set", nil, "any server setting as `name=value`; may be repeated")
	flags.StringVar(&f.dialect, "dialect", "redis-7.0", "the server that the nodes behave as: redis-7.0 or valkey-8")
	flags.StringVar(&f.Bind, "bind", "", "listen on this `IP`, or 0.0.0.0 for all (default 127.0.0.1)")
	flags.StringVar(&f.Announce, "announce", "", "redirect clients to this `HOST` (default: the bound address)")
	flags.BoolVar(&f.NoPassword, "no-password", false, "with --bind, let other machines in without a password")
	flags.BoolVar(&f.terminal, "tui", false, "show the cluster in the terminal UI")
	f.addFlags(flags)
	command.MarkFlagsMutuallyExclusive("password", "no-password")
}

func (f *upFlags) scenario(command *cobra.Command) (*lab.Scenario, error) {
	flags := command.Flags()
	if f.shape == "cluster" && flags.Changed("sentinels") && !flags.Changed("shape") {
		f.shape = "sentinel"
	}
	if f.shape != "cluster" && !flags.Changed("replicas") {
		f.replicas = 2
	}
	if f.shape != "cluster" && flags.Changed("masters") {
		return nil, fmt.Errorf("--shape %s has one master", f.shape)
	}
	statement, known := map[string]string{
		"cluster":     fmt.Sprintf("cluster masters=%d replicas=%d", f.masters, f.replicas),
		"replication": fmt.Sprintf("replication replicas=%d", f.replicas),
		"sentinel":    fmt.Sprintf("sentinel replicas=%d sentinels=%d down-after=%v failover-timeout=10s", f.replicas, f.sentinels, f.nodeTimeout),
	}[f.shape]
	if !known {
		return nil, fmt.Errorf("--shape is cluster, replication or sentinel, not %q", f.shape)
	}
	if f.Port < 0 || f.Port > 65535 {
		return nil, errors.New("--port must be from 0 to 65535")
	}
	f.Settings = append([]string{fmt.Sprint("node-timeout=", f.nodeTimeout)}, f.Settings...)
	if flags.Changed("dialect") {
		f.Settings = append(f.Settings, "dialect="+f.dialect)
	}
	switch named := f.user != "" && f.user != "default"; {
	case f.user != "" && f.password == "":
		return nil, errors.New("--user needs --password")
	case strings.ContainsFunc(f.user, unicode.IsSpace):
		return nil, errors.New("--user: a name has no spaces")
	case named:
		f.Settings = append(f.Settings, lab.UserSettings(f.user, f.password, f.rules)...)
	case f.rules != "":
		return nil, errors.New("--rules needs a --user other than default")
	case f.password != "":
		f.Settings = append(f.Settings, "requirepass="+f.password, "masterauth="+f.password)
	}
	scenario, err := lab.Parse([]byte(statement))
	return scenario, errors.Unwrap(err)
}
