package node

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/glob"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

func commandCommand() *command {
	return &command{name: "command", arity: -1, flags: anyTime, run: commandInfo, summary: "Describe every command.", subcommands: []*command{
		{name: "count", arity: 2, flags: anyTime, run: commandCount, summary: "Count the commands."},
		{name: "info", arity: -2, flags: anyTime, run: commandInfo,
			usage: "[command ...]", summary: "Show the arity, flags and key positions of commands."},
		{name: "docs", arity: -2, flags: anyTime, run: commandDocs, usage: "[command ...]", summary: "Say what commands do."},
		{name: "list", arity: -2, flags: anyTime, run: commandList,
			usage: "[FILTERBY MODULE name | ACLCAT category | PATTERN pattern]", summary: "List the names of commands."},
		{name: "getkeys", arity: -4, flags: anyTime, run: commandGetKeys, usage: "command arg [arg ...]", summary: "Find the keys in a command."},
		helpSubcommand(),
	}}
}

func commandCount(c *call) error {
	c.reply.Int(len(c.node.commands.sorted))
	return nil
}

// namedCommands returns those that the call names, nil for an unknown one, or all if it names none.
func namedCommands(c *call) []*command {
	if len(c.args) <= 2 {
		return c.node.commands.sorted
	}
	var named []*command
	for i := 2; i < len(c.args); i++ {
		named = append(named, c.node.commands.byName[c.word(i)])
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
			command.writeInfo(c.reply)
		}
	}
	return nil
}

func commandDocs(c *call) error {
	writeDocs(fields{c.reply}, slices.DeleteFunc(slices.Clone(namedCommands(c)), func(c *command) bool { return c == nil }))
	return nil
}

func writeDocs(out fields, commands []*command) {
	out.Map(len(commands))
	for _, c := range commands {
		out.key(c.name).Map(2 + min(len(c.subcommands), 1))
		out.text("summary", c.summary)
		out.text("group", c.group)
		if len(c.subcommands) > 0 {
			writeDocs(out.key("subcommands"), c.subcommands)
		}
	}
}

func commandList(c *call) error {
	var matches func(*command) bool
	switch filtered := len(c.args) == 5 && c.argIs(2, "filterby"); {
	case len(c.args) == 2:
		matches = func(*command) bool { return true }
	case filtered && c.argIs(3, "module"):
		matches = func(*command) bool { return false }
	case filtered && c.argIs(3, "aclcat"):
		matches = func(other *command) bool { return slices.Contains(other.categories(), "@"+c.word(4)) }
	case filtered && c.argIs(3, "pattern"):
		matches = func(other *command) bool { return glob.Match(strings.ToLower(string(c.args[4])), other.name) }
	default:
		return errSyntax
	}
	var names []string
	for _, command := range c.node.commands.byIndex {
		if matches(command) {
			names = append(names, command.name)
		}
	}
	c.reply.Strings(names...)
	return nil
}

func commandGetKeys(c *call) error {
	args := c.args[2:]
	command, err := c.node.commands.find(args)
	switch {
	case command == nil:
		return resp.Error("ERR Invalid command specified")
	case command.keys.first == 0 && !command.keys.movable() || command.is(flagShardChannels):
		return resp.Error("ERR The command has no key arguments")
	case err != nil:
		return resp.Error("ERR Invalid number of arguments specified for command")
	}
	keys := command.keys.appendKeys(nil, args)
	if len(keys) == 0 && !command.is(flagNoMandatoryKeys) {
		return resp.Error("ERR Invalid arguments specified for command")
	}
	c.reply.Array(len(keys))
	for _, key := range keys {
		c.reply.Bulk(key)
	}
	return nil
}
