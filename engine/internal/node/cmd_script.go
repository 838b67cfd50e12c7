package node

import (
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/script"
)

const errNoScript = resp.Error("NOSCRIPT No matching script. Please use EVAL.")

func scriptingFamily() family {
	const (
		evaluates = flagNoScript | flagStale | flagSkipMonitor | flagNoMandatoryKeys
		operands  = " numkeys [key ...] [arg ...]"
	)
	keys := keySpec{countAt: 2}
	return family{group: "scripting", commands: []*command{
		{name: "eval", arity: -3, flags: evaluates | flagMayReplicate, keys: keys, run: evaluate,
			usage: "script" + operands, summary: "Run a Lua script, with no other client's commands in between."},
		{name: "evalsha", arity: -3, flags: evaluates | flagMayReplicate, keys: keys, run: evaluate,
			usage: "sha1" + operands, summary: "Run a script that this node has seen."},
		{name: "eval_ro", arity: -3, flags: evaluates | flagReadOnly, keys: keys, run: evaluate,
			usage: "script" + operands, summary: "EVAL for a script that only reads."},
		{name: "evalsha_ro", arity: -3, flags: evaluates | flagReadOnly, keys: keys, run: evaluate,
			usage: "sha1" + operands, summary: "EVALSHA for a script that only reads."},
		{name: "script", arity: -2, summary: "Manage this node's scripts.", subcommands: []*command{
			{name: "load", arity: 3, flags: flagNoScript | flagStale, run: scriptLoad, usage: "script", summary: "Keep a script for EVALSHA."},
			{name: "exists", arity: -3, flags: flagNoScript, run: scriptExists, usage: "sha1 [sha1 ...]", summary: "Say which scripts are kept."},
			{name: "flush", arity: -2, flags: flagNoScript, run: scriptFlush, usage: "[ASYNC|SYNC]", summary: "Forget all scripts."},
			{name: "kill", arity: 2, flags: flagNoScript | flagAllowBusy, run: scriptKill,
				summary: "Always NOTBUSY: a script that runs too long stops by itself."},
			helpSubcommand(),
		}},
	}}
}

func (c *call) bySHA() bool { return c.command.name == "evalsha" || c.command.name == "evalsha_ro" }

// scriptFlags are the flags of an EVAL, as its script's shebang changes them.
func (c *call) scriptFlags() commandFlags {
	var declared script.Flags
	if !c.bySHA() {
		declared, _, _ = script.ReadFlags(c.args[1])
	} else if known := c.node.services.scripts.bySHA[c.word(1)]; known != nil {
		declared = known.Flags
	}
	switch {
	case !declared.Declared:
		return c.command.flags
	case declared.NoWrites:
		return c.command.flags &^ flagMayReplicate
	default:
		return c.command.flags | flagWrite
	}
}

func evaluate(c *call) error {
	const shaLength = 40
	if c.bySHA() && len(c.args[1]) != shaLength {
		return errNoScript
	}
	count, err := c.intArg(2)
	switch rest := c.args[3:]; {
	case err != nil:
		return err
	case count > int64(len(rest)):
		return resp.Error("ERR Number of keys can't be greater than number of args")
	case count < 0:
		return resp.Error("ERR Number of keys can't be negative")
	default:
		found, err := c.findScript()
		if err != nil {
			return err
		}
		return c.runScript(found, rest[:count], rest[count:])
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
		c.reply.BulkString(loaded.SHA)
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

func scriptFlush(c *call) error {
	if len(c.args) > 3 || len(c.args) == 3 && !c.argIs(2, "sync") && !c.argIs(2, "async") {
		return resp.Error("ERR SCRIPT FLUSH only support SYNC|ASYNC option")
	}
	c.node.services.scripts.bySHA = nil
	return c.ok()
}

func scriptKill(*call) error { return resp.Error("NOTBUSY No scripts in execution right now.") }
