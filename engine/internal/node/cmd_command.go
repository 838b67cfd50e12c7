package node

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/glob"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

func commandCommand() *command {
	return &command{Name: "command", Arity: -1, Flags: anyTime, Run: commandInfo, Summary: say.New("Describe every command."), Subcommands: []*command{
		{Name: "count", Arity: 2, Flags: anyTime, Run: commandCount, Summary: say.New("Count the commands.")},
		{Name: "info", Arity: -2, Flags: anyTime, Run: commandInfo,
			Summary: say.New("Show the arity, flags and key positions of commands.")},
		{Name: "docs", Arity: -2, Flags: anyTime, Run: commandDocs, Summary: say.New("Say what commands do.")},
		{Name: "list", Arity: -2, Flags: anyTime, Run: commandList,
			Summary: say.New("List the names of commands.")},
		{Name: "getkeys", Arity: -4, Flags: anyTime, Run: commandGetKeys, Summary: say.New("Find the keys in a command.")},
		{Name: "getkeysandflags", Arity: -4, Flags: anyTime, Run: commandGetKeys,
			Summary: say.New("Find the keys in a command, and what it does to each.")},
		helpSubcommand(),
	}}
}

func commandCount(c *call) error {
	c.reply.Int(len(c.node.commands.Sorted))
	return nil
}

// namedCommands returns those that the call names, nil for an unknown one, or all if it names none.
func namedCommands(c *call) []*command {
	if len(c.args) <= 2 {
		return c.node.commands.Sorted
	}
	var named []*command
	for i := 2; i < len(c.args); i++ {
		named = append(named, c.node.commands.ByName[c.word(i)])
	}
	return named
}

func commandInfo(c *call) error {
	named := namedCommands(c)
	c.reply.Array(len(named))
	for _, command := range named {
		if command == nil {
			c.reply.Null()
		} else {
			command.WriteInfo(c.reply)
		}
	}
	return nil
}

func commandDocs(c *call) error {
	spec.WriteDocs(c.reply, slices.DeleteFunc(slices.Clone(namedCommands(c)), func(c *command) bool { return c == nil }))
	return nil
}

func commandList(c *call) error {
	var matches func(*command) bool
	switch filtered := len(c.args) == 5 && c.argIs(2, "filterby"); {
	case len(c.args) == 2:
		matches = func(*command) bool { return true }
	case filtered && c.argIs(3, "module"):
		matches = func(*command) bool { return false }
	case filtered && c.argIs(3, "aclcat"):
		matches = func(other *command) bool { return slices.Contains(other.Categories(), c.word(4)) }
	case filtered && c.argIs(3, "pattern"):
		matches = func(other *command) bool { return glob.Match(strings.ToLower(string(c.args[4])), other.Name) }
	default:
		return argv.ErrSyntax
	}
	var names []string
	for _, command := range c.node.commands.ByIndex {
		if matches(command) {
			names = append(names, command.Name)
		}
	}
	c.reply.Strings(names...)
	return nil
}

func commandGetKeys(c *call) error {
	args := c.args[2:]
	command, err := c.node.commands.Find(args)
	switch {
	case command == nil:
		return resp.Error("ERR Invalid command specified")
	case command.Keys.First == 0 && !command.Keys.Movable() || command.Is(spec.ShardChannels):
		return resp.Error("ERR The command has no key arguments")
	case err != nil:
		return resp.Error("ERR Invalid number of arguments specified for command")
	}
	keys := command.Keys.Append(nil, args)
	if len(keys) == 0 && !command.Is(spec.NoMandatoryKeys) {
		return resp.Error("ERR Invalid arguments specified for command")
	}
	c.reply.Array(len(keys))
	use, rest := command.KeyUses(args)
	for _, key := range keys {
		if c.command.Name == "command|getkeys" {
			c.reply.Bulk(key)
			continue
		}
		c.reply.Array(2)
		c.reply.Bulk(key)
		use.WriteFlags(c.reply)
		use = rest
	}
	return nil
}
