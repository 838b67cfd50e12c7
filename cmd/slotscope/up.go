package main

import (
	"errors"
	"fmt"
	"io"
	"net"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/cmd/slotscope/internal/control"
	"github.com/slotscope/slotscope/engine/lab"
)

type upFlags struct {
	lab.LocalOptions
	screens
	shape                        string
	masters, replicas, sentinels int
	dialect                      string
	password                     string
	nodeTimeout                  time.Duration
}

func upCommand() *cobra.Command {
	var f upFlags
	command := &cobra.Command{
		Use:   "up",
		Short: "Start a real local cluster that you can break",
		Long:  "Up runs a cluster on loopback ports until Ctrl-C. Any Redis client can use it, and `slotscope ctl` breaks it.",
		Example: `  slotscope up
  slotscope up --masters 5 --replicas 2 --port 7001 --dir ./cluster --web
  slotscope up --shape sentinel --set min-replicas-to-write=1
  slotscope up --server redis-server`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return f.run(command) },
	}
	flags := command.Flags()
	flags.StringVar(&f.shape, "shape", "cluster", "cluster, replication or sentinel")
	flags.IntVar(&f.masters, "masters", 3, "how many masters a cluster has")
	flags.IntVar(&f.replicas, "replicas", 1, "how many replicas each master has (2 outside a cluster)")
	flags.IntVar(&f.sentinels, "sentinels", 3, "how many sentinels watch the master")
	flags.IntVar(&f.Port, "port", lab.DefaultPort, "the port of the first node; 0 picks free ones")
	flags.StringVar(&f.password, "password", "", "require this password on every node")
	flags.DurationVar(&f.nodeTimeout, "node-timeout", 2*time.Second, "cluster-node-timeout, or the sentinels' down-after")
	flags.StringArrayVar(&f.Settings, "set", nil, "any server setting as `name=value`; may be repeated")
	flags.StringVar(&f.dialect, "dialect", "redis-7.0", "the server that the nodes behave as: redis-7.0 or valkey-8")
	flags.StringVar(&f.Dir, "dir", "", "keep the nodes and their data in this folder")
	flags.StringVar(&f.Server, "server", "", "run this program for each node, such as redis-server")
	flags.BoolVar(&f.terminal, "tui", false, "show the cluster in the terminal UI")
	f.addFlags(flags)
	return command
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
	if f.password != "" {
		f.Settings = append(f.Settings, "requirepass="+f.password, "masterauth="+f.password)
	}
	scenario, err := lab.Parse([]byte(statement))
	return scenario, errors.Unwrap(err)
}

func (f *upFlags) run(command *cobra.Command) error {
	scenario, err := f.scenario(command)
	if err != nil {
		return err
	}
	f.Sealed = f.web
	outliveOutput()
	out := command.OutOrStdout()
	var telling, unsaved atomic.Bool
	story := lab.Report{Story: true}.To(newCommentary(out))
	l, err := lab.OpenLocal(scenario, lab.Options{Watch: f.terminal || f.web, OnEvent: func(e lab.Event) {
		if e.Kind == "error" && command.Context().Err() != nil {
			unsaved.Store(true)
			fmt.Fprintln(command.ErrOrStderr(), "slotscope:", e.Text)
		} else if telling.Load() && e.Notable {
			story(e)
		}
	}}, f.LocalOptions)
	if err != nil {
		return scenarioError(err)
	}
	err = f.serve(command, l, func() { telling.Store(!f.terminal) })
	if l.Close(); unsaved.Load() {
		return errReported
	}
	return err
}

func (f *upFlags) serve(command *cobra.Command, l *lab.Lab, started func()) error {
	if err := l.Finish(command.Context()); errors.Is(err, lab.ErrPortBusy) {
		return failed(fmt.Errorf("%w\nStop that program, or choose other ports with --port (0 picks free ones)", errors.Unwrap(err)))
	} else if err != nil {
		return scenarioError(err)
	}
	first, _ := l.Inspect("n1")
	view := l.View("")
	if first.Node.Addr == "" {
		first.Node = view.Nodes[0]
	}
	_, text, _ := net.SplitHostPort(first.Node.Addr)
	port, _ := strconv.Atoi(text)
	stop, err := control.Serve(l, port)
	if err != nil {
		return failed(err)
	}
	defer stop()
	f.greet(command.OutOrStdout(), l, view, port)
	started()
	return f.show(command, l)
}

func (f *upFlags) greet(out io.Writer, l *lab.Lab, view lab.View, port int) {
	for _, e := range l.Events(0) {
		if e.Kind == "started" {
			fmt.Fprintf(out, "Ready: %s\n\n", e.Text)
		}
	}
	for _, n := range view.Nodes {
		role := string(n.Role)
		if n.Master != "" {
			role += " of " + n.Master
		} else if len(n.Ranges) > 0 {
			role += fmt.Sprint(" ", n.Ranges)
		}
		fmt.Fprintf(out, "  %-4s %s  %s\n", n.Name, n.Addr, role)
	}
	cli, ctl := fmt.Sprint("redis-cli -c -p ", port), "slotscope ctl"
	if f.password != "" {
		cli += " -a PASSWORD"
	}
	if port != lab.DefaultPort {
		ctl += fmt.Sprint(" --port ", port)
	}
	fmt.Fprintf(out, "\nTry, in another terminal:\n  %s SET greeting hello\n  %s kill n1\n  %[2]s status\nCtrl-C stops it.\n\n", cli, ctl)
}
