package node

import (
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// moduleCommand is here for the tools that ask which modules a server has.
func moduleCommand() *command {
	const changes = spec.Admin | spec.NoScript | spec.NoAsyncLoading
	refused := say.New("Fails, since Slotscope has no modules.")
	return &command{Name: "module", Arity: -2, Summary: say.New("Look at modules, of which Slotscope has none."), Subcommands: []*command{
		{Name: "list", Arity: 2, Flags: spec.Admin | spec.NoScript, Run: listModules, Summary: say.New("List the modules: always none.")},
		{Name: "load", Arity: -3, Flags: changes, Run: refuseModule, Summary: refused},
		{Name: "loadex", Arity: -3, Flags: changes, Run: refuseModule, Summary: refused},
		{Name: "unload", Arity: 3, Flags: changes, Run: refuseModule, Summary: refused},
		helpSubcommand(),
	}}
}

func listModules(c *call) error {
	c.reply.Array(0)
	return nil
}

func refuseModule(*call) error { return resp.Error("ERR Slotscope does not support modules") }
