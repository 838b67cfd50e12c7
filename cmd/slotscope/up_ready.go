package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/cmd/slotscope/internal/control"
	"github.com/slotscope/slotscope/engine/lab"
)

// portVariable lets a ctl in the command of an `up` find it.
const portVariable = "SLOTSCOPE_PORT"

// readiness is what is told of a cluster that has started.
type readiness struct {
	control.Status
	// Port is what ctl knows it by.
	Port     int      `json:"port"`
	PID      int      `json:"pid"`
	Text     string   `json:"text"`
	Warnings []string `json:"warnings"`
}

func readinessOf(l *lab.Lab) readiness {
	r := readiness{Status: control.StatusOf(l), PID: os.Getpid(), Warnings: []string{}}
	_, port, _ := net.SplitHostPort(r.Nodes[0].Addr)
	r.Port, _ = strconv.Atoi(port)
	for _, e := range l.Events(0) {
		switch e.Kind {
		case "started":
			r.Text = e.Text
		case "warning":
			r.Warnings = append(r.Warnings, e.Text)
		}
	}
	return r
}

// environment sets every variable, so that none is left from an `up` further out.
func (r readiness) environment(user, password string) []string {
	return []string{
		"SLOTSCOPE_ADDRS=" + strings.Join(r.Addrs, ","), fmt.Sprint(portVariable, "=", r.Port),
		"SLOTSCOPE_USER=" + user, "SLOTSCOPE_PASSWORD=" + password, "SLOTSCOPE_MASTER_NAME=" + r.MasterName,
	}
}

// greet is brief if the output belongs to a command.
func (f *upFlags) greet(command *cobra.Command, ready readiness, brief bool) {
	switch out := command.OutOrStdout(); {
	case f.json:
		_ = json.NewEncoder(out).Encode(ready)
	case brief:
		fmt.Fprintln(command.ErrOrStderr(), "slotscope:", ready.Text)
	default:
		f.introduce(out, ready)
	}
	ready.warn(command)
}

func (r readiness) warn(command *cobra.Command) {
	for _, warning := range r.Warnings {
		fmt.Fprintln(command.ErrOrStderr(), "slotscope: warning:", warning)
	}
}

func (f *upFlags) introduce(out io.Writer, ready readiness) {
	fmt.Fprintf(out, "Ready: %s\n\n", ready.Text)
	for _, n := range ready.Nodes {
		role := string(n.Role)
		if n.Master != "" {
			role += " of " + n.Master
		} else if len(n.Ranges) > 0 {
			role += fmt.Sprint(" ", n.Ranges)
		}
		fmt.Fprintf(out, "  %-4s %s  %s\n", n.Name, n.Addr, role)
	}
	cli, ctl, end := fmt.Sprint("redis-cli -c -p ", ready.Port), "slotscope ctl", "Ctrl-C"
	if host, _, _ := net.SplitHostPort(ready.Addrs[0]); host != "127.0.0.1" {
		cli += " -h " + host
	}
	if f.user != "" {
		cli += " --user " + f.user
	}
	if f.password != "" {
		cli += " -a PASSWORD"
	}
	if ready.Port != lab.DefaultPort {
		ctl += fmt.Sprint(" --port ", ready.Port)
	}
	where := ", in another terminal"
	if f.detach {
		where, end = "", `"`+ctl+` stop"`
	}
	fmt.Fprintf(out, "\nTry%s:\n  %s SET greeting hello\n  %s kill n1\n  %[3]s status\n%s stops it.\n\n", where, cli, ctl, end)
}
