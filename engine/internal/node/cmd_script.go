package node

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/script"
	"github.com/slotscope/slotscope/engine/say"
)

const errNoScript = resp.Error("NOSCRIPT No matching script. Please use EVAL.")

func scriptingFamily() family {
	const (
		evaluates = spec.NoScript | spec.Stale | spec.SkipMonitor | spec.NoMandatoryKeys
		operands  = " numkeys [key ...] [arg ...]"
	)
	keys := spec.Keys{CountAt: 2}
	return family{Group: "scripting", Commands: []*command{
		{Name: "eval", Arity: -3, Flags: evaluates | spec.MayReplicate, Keys: keys, Run: evaluate,
			Summary: say.New("Run a Lua script, with no other client's commands in between.")},
		{Name: "evalsha", Arity: -3, Flags: evaluates | spec.MayReplicate, Keys: keys, Run: evaluate,
			Summary: say.New("Run a script that this node has seen.")},
		{Name: "eval_ro", Arity: -3, Flags: evaluates | spec.ReadOnly, Keys: keys, Run: evaluate,
			Summary: say.New("EVAL for a script that only reads.")},
		{Name: "evalsha_ro", Arity: -3, Flags: evaluates | spec.ReadOnly, Keys: keys, Run: evaluate,
			Summary: say.New("EVALSHA for a script that only reads.")},
		{Name: "fcall", Arity: -3, Flags: evaluates | spec.MayReplicate, Keys: keys, Run: callFunction,
			Summary: say.New("Run a function of a library.")},
		{Name: "fcall_ro", Arity: -3, Flags: evaluates | spec.ReadOnly, Keys: keys, Run: callFunction,
			Summary: say.New("FCALL for a function with the flag no-writes.")},
		functionCommand(),
		{Name: "script", Arity: -2, Summary: say.New("Manage this node's scripts."), Subcommands: []*command{
			{Name: "load", Arity: 3, Flags: spec.NoScript | spec.Stale, Run: scriptLoad, Summary: say.New("Keep a script for EVALSHA.")},
			{Name: "exists", Arity: -3, Flags: spec.NoScript, Run: scriptExists, Summary: say.New("Say which scripts are kept.")},
			{Name: "show", Arity: 3, Flags: spec.NoScript, Needs: dialect.ServerInScripts, Run: scriptShow, Summary: say.New("Show a kept script.")},
			{Name: "flush", Arity: -2, Flags: spec.NoScript, Run: scriptFlush, Summary: say.New("Forget all scripts.")},
			{Name: "kill", Arity: 2, Flags: spec.NoScript | spec.AllowBusy, Run: killScript,
				Summary: say.New("Stop a script that has made the node busy, unless it has written.")},
			helpSubcommand(),
		}},
	}}
}

func (c *call) bySHA() bool { return c.command.Name == "evalsha" || c.command.Name == "evalsha_ro" }

// scriptFlags are the flags of an EVAL or FCALL, as the script's own change them.
func (c *call) scriptFlags() spec.Flags {
	var declared script.Flags
	if s := &c.node.services.scripts; strings.HasPrefix(c.command.Name, "fcall") {
		if function := s.libraries.Function(string(c.args[1])); function != nil {
			declared = function.Flags
		}
	} else if !c.bySHA() {
		declared, _, _ = script.ReadFlags(c.args[1])
	} else if known := s.bySHA[c.word(1)]; known != nil {
		declared = known.Flags
	}
	switch {
	case !declared.Declared:
		return c.command.Flags
	case declared.NoWrites:
		return c.command.Flags &^ spec.MayReplicate
	case declared.AllowOOM:
		return c.command.Flags | spec.Write
	default:
		return c.command.Flags | spec.Grows
	}
}

func evaluate(c *call) error {
	const shaLength = 40
	if c.bySHA() && len(c.args[1]) != shaLength {
		return errNoScript
	}
	keys, args, err := c.operands()
	if err != nil {
		return err
	}
	found, err := c.findScript()
	if err != nil {
		return err
	}
	return c.runScript(found, keys, args)
}

// operands splits what follows numkeys.
func (c *call) operands() (keys, args [][]byte, err error) {
	count, err := c.intArg(2)
	switch rest := c.args[3:]; {
	case err != nil:
		return nil, nil, err
	case count > int64(len(rest)):
		return nil, nil, resp.Error("ERR Number of keys can't be greater than number of args")
	case count < 0:
		return nil, nil, resp.Error("ERR Number of keys can't be negative")
	default:
		return rest[:count], rest[count:], nil
	}
}

func (c *call) findScript() (*script.Script, error) {
	s := &c.node.services.scripts
	if !c.bySHA() {
		return s.load(c.args[1])
	}
	if found := s.bySHA[c.word(1)]; found != nil {
		return found, nil
	}
	return nil, errNoScript
}

func scriptLoad(c *call) error {
	loaded, err := c.node.services.scripts.load(c.args[2])
	if err == nil {
		c.reply.BulkString(loaded.Name)
	}
	return err
}

func scriptExists(c *call) error {
	c.reply.Array(len(c.args) - 2)
	for i := 2; i < len(c.args); i++ {
		c.reply.Flag(c.node.services.scripts.bySHA[c.word(i)] != nil)
	}
	return nil
}

func scriptShow(c *call) error {
	found := c.node.services.scripts.bySHA[c.word(2)]
	if found == nil {
		return errNoScript
	}
	c.reply.BulkString(found.Source)
	return nil
}

func scriptFlush(c *call) error {
	if len(c.args) > 3 || len(c.args) == 3 && !c.argIs(2, "sync") && !c.argIs(2, "async") {
		return resp.Error("ERR SCRIPT FLUSH only support SYNC|ASYNC option")
	}
	c.node.services.scripts.bySHA = nil
	return c.ok()
}
