package node

import (
	"errors"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/glob"
	"github.com/slotscope/slotscope/engine/internal/rdb"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/script"
	"github.com/slotscope/slotscope/engine/say"
)

func functionCommand() *command {
	const (
		changes = spec.Write | spec.NoScript
		grows   = spec.Grows | spec.NoScript
		watches = spec.NoScript | spec.AllowBusy
	)
	return &command{Name: "function", Arity: -2, Summary: say.New("Manage this shard's functions, which are saved and replicated as data is."), Subcommands: []*command{
		{Name: "load", Arity: -3, Flags: grows, Run: functionLoad, Summary: say.New("Add a library of functions.")},
		{Name: "list", Arity: -2, Flags: spec.NoScript, Run: functionList,
			Summary: say.New("List the libraries and their functions.")},
		{Name: "delete", Arity: 3, Flags: changes, Run: functionDelete, Summary: say.New("Delete a library.")},
		{Name: "flush", Arity: -2, Flags: changes, Run: functionFlush, Summary: say.New("Delete all libraries.")},
		{Name: "dump", Arity: 2, Flags: spec.NoScript, Run: functionDump, Summary: say.New("Give all libraries as a payload for FUNCTION RESTORE.")},
		{Name: "restore", Arity: -3, Flags: grows, Run: functionRestore,
			Summary: say.New("Add the libraries of a FUNCTION DUMP.")},
		{Name: "stats", Arity: 2, Flags: watches, Run: functionStats, Summary: say.New("Show the function that is running, and count the others.")},
		{Name: "kill", Arity: 2, Flags: watches, Run: killScript, Summary: say.New("Stop a function that has made the node busy, unless it has written.")},
		helpSubcommand(),
	}}
}

// withLibraries returns base with the libraries added. Functions have a machine
// of their own, as in Redis, so that they share nothing with EVAL.
func (n *Node) withLibraries(base script.Libraries, codes []string, replace bool) (script.Libraries, error) {
	if len(codes) == 0 {
		return base, nil
	}
	return base.With(n.machine(true), codes, replace)
}

func (c *call) keepLibraries(libraries script.Libraries) {
	c.node.services.scripts.libraries, c.dirty = libraries, true
	c.node.stats.changes++
}

func functionLoad(c *call) error {
	last := len(c.args) - 1
	for i := 2; i < last; i++ {
		if !c.argIs(i, "replace") {
			return resp.Errorf("ERR Unknown option given: %s", argv.Clip(c.args[i], argv.QuotedBytes))
		}
	}
	code := string(c.args[last])
	libraries, err := c.node.withLibraries(c.node.services.scripts.libraries, []string{code}, last > 2)
	if err == nil {
		name, _ := script.LibraryName(code)
		c.keepLibraries(libraries)
		c.reply.BulkString(name)
	}
	return err
}

func functionList(c *call) error {
	withCode, patternAt := false, 0
	for i := 2; i < len(c.args); i++ {
		switch {
		case c.argIs(i, "withcode") && !withCode:
			withCode = true
		case !c.argIs(i, "libraryname") || patternAt > 0:
			return resp.Errorf("ERR Unknown argument %s", argv.Clip(c.args[i], argv.QuotedBytes))
		case i+1 == len(c.args):
			return resp.Error("ERR library name argument was not given")
		default:
			i++
			patternAt = i
		}
	}
	var listed []*script.Library
	for _, l := range c.node.services.scripts.libraries.All {
		if patternAt == 0 || glob.Match(strings.ToLower(string(c.args[patternAt])), strings.ToLower(l.Name)) {
			listed = append(listed, l)
		}
	}
	c.reply.Array(len(listed))
	for _, l := range listed {
		l.Write(c.reply, withCode)
	}
	return nil
}

func functionDelete(c *call) error {
	others, found := c.node.services.scripts.libraries.Without(string(c.args[2]))
	if !found {
		return resp.Error("ERR Library not found")
	}
	c.keepLibraries(others)
	return c.ok()
}

func functionFlush(c *call) error {
	if len(c.args) > 3 {
		return c.args.SubcommandSyntax()
	} else if len(c.args) == 3 && !c.argIs(2, "sync") && !c.argIs(2, "async") {
		return resp.Error("ERR FUNCTION FLUSH only supports SYNC|ASYNC option")
	}
	c.keepLibraries(script.Libraries{})
	return c.ok()
}

func functionDump(c *call) error {
	c.reply.Bulk(rdb.DumpLibraries(c.node.settings.Dialect, c.node.services.scripts.libraries.Codes()))
	return nil
}

func functionRestore(c *call) error {
	policy, base := "append", c.node.services.scripts.libraries
	if len(c.args) == 4 {
		policy = c.word(3)
	}
	codes, err := rdb.RestoreLibraries(c.args[2])
	switch {
	case len(c.args) > 4:
		return c.args.SubcommandSyntax()
	case policy != "append" && policy != "replace" && policy != "flush":
		return resp.Error("ERR Wrong restore policy given, value should be either FLUSH, APPEND or REPLACE.")
	case errors.Is(err, rdb.ErrFooter):
		return resp.Error("ERR DUMP payload version or checksum are wrong")
	case err != nil:
		return resp.Errorf("ERR %v", err)
	case policy == "flush":
		base = script.Libraries{}
	}
	libraries, err := c.node.withLibraries(base, codes, policy == "replace")
	if err != nil && strings.HasPrefix(err.Error(), "ERR Library '") {
		// Here Redis does not quote the name.
		return resp.Error(strings.ReplaceAll(err.Error(), "'", ""))
	} else if err != nil {
		return err
	}
	c.keepLibraries(libraries)
	return c.ok()
}

func functionStats(c *call) error {
	s, out := &c.node.services.scripts, c.reply
	if s.busy != nil && !s.busy.script.IsFunction() {
		return s.busy.errBusy()
	}
	out.Map(2)
	if out.Key("running_script"); s.busy == nil {
		out.Null()
	} else {
		out.Map(3)
		out.Text("name", s.busy.script.Name)
		out.Key("command").Array(len(s.busy.eval.args))
		for _, arg := range s.busy.eval.args {
			out.Bulk(arg)
		}
		out.Number("duration_ms", c.node.nowMs-s.busy.startMs)
	}
	out.Key("engines").Map(1)
	out.Key("LUA").Map(2)
	out.Number("libraries_count", int64(len(s.libraries.All)))
	out.Number("functions_count", int64(s.libraries.CountFunctions()))
	return nil
}

func callFunction(c *call) error {
	function := c.node.services.scripts.libraries.Function(string(c.args[1]))
	if function == nil {
		return resp.Error("ERR Function not found")
	}
	if _, err := c.intArg(2); err != nil {
		return resp.Error("ERR Bad number of keys provided")
	}
	keys, args, err := c.operands()
	if err != nil {
		return err
	}
	return c.runScript(function, keys, args)
}
