package spec

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Omission is a feature of Redis that is out of scope, and its commands.
type Omission struct {
	Feature  string
	Commands []string
}

var omissions = []Omission{
	{"the self-test of HyperLogLog", strings.Fields("PFSELFTEST")},
	{"latency graphs", []string{"LATENCY GRAPH"}},
	{"the Lua debugger", []string{"SCRIPT DEBUG"}},
}

// Omissions lists the commands of Redis that a node does not have.
func Omissions() []Omission { return slices.Clone(omissions) }

// Omitted returns the error for a command that is out of scope, or nil. It
// starts as the error for an unknown command does, since clients look for that.
func Omitted(name []byte) error {
	for _, o := range omissions {
		if slices.ContainsFunc(o.Commands, func(command string) bool { return strings.EqualFold(command, string(name)) }) {
			return resp.Errorf("ERR unknown command '%s': Slotscope does not support %s", name, o.Feature)
		}
	}
	return nil
}
