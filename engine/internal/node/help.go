package node

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// helpSubcommand lists its siblings from the table.
func helpSubcommand() *command {
	return &command{name: "help", arity: 2, flags: flagLoading | flagStale, summary: "List the subcommands.", run: help}
}

func help(c *call) error {
	return writeHelp(c.reply, c.command.parent.name, c.command.parent.subcommands)
}

func writeHelp(out *resp.Writer, parent string, subcommands []*command) error {
	out.Array(1 + 2*len(subcommands))
	out.Status(strings.ToUpper(parent) + " <subcommand> [<arg> [value] [opt] ...]. Subcommands are:")
	for _, sub := range subcommands {
		name := strings.ToUpper(strings.TrimPrefix(sub.name, parent+"|"))
		out.Status(strings.TrimSpace(name + " " + sub.usage))
		out.Status("    " + sub.summary)
	}
	return nil
}

// Doc is the help for one command or subcommand.
type Doc struct {
	// Name is as it is typed, such as "CLUSTER MEET".
	Name, Usage, Summary, Group string
}

// Docs lists the commands, each followed by its subcommands.
func Docs() []Doc {
	var docs []Doc
	for _, parent := range commands.sorted {
		for _, c := range append([]*command{parent}, parent.subcommands...) {
			docs = append(docs, Doc{strings.ToUpper(strings.Replace(c.name, "|", " ", 1)), c.usage, c.summary, c.group})
		}
	}
	return docs
}

// KeysOf returns the keys of a command, as a client needs them to route it.
func KeysOf(words []string) []string {
	args := make([][]byte, len(words))
	for i, word := range words {
		args[i] = []byte(word)
	}
	c, err := commands.find(args)
	if err != nil {
		return nil
	}
	var keys []string
	for _, key := range c.keys.appendKeys(nil, args) {
		keys = append(keys, string(key))
	}
	return keys
}
