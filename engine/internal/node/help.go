package node

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/command/usage"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/say"
)

// helpSubcommand lists its siblings from the table.
func helpSubcommand() *command {
	return &command{Name: "help", Arity: 2, Flags: spec.Loading | spec.Stale, Summary: say.New("List the subcommands."), Run: help}
}

func help(c *call) error {
	return spec.WriteHelp(c.reply, c.command.Parent.Name, c.command.Parent.Subcommands)
}

// Doc is the help for one command or subcommand.
type Doc struct {
	// Name is as it is typed, such as "CLUSTER MEET".
	Name, Usage string
	Summary     say.Message
	Group       string
}

// Docs lists the commands, each followed by its subcommands.
func Docs() []Doc {
	var docs []Doc
	for _, parent := range commands(dialect.Redis70).Sorted {
		for _, c := range append([]*command{parent}, parent.Subcommands...) {
			docs = append(docs, Doc{strings.ToUpper(strings.Replace(c.Name, "|", " ", 1)), usage.Of(c.Name).String(), c.Summary, c.Group})
		}
	}
	return docs
}

func findWords(words []string) (*command, [][]byte, error) {
	args := make([][]byte, len(words))
	for i, word := range words {
		args[i] = []byte(word)
	}
	c, err := commands(dialect.Newest).Find(args)
	return c, args, err
}

// OnlyReads reports whether a command is one that a client may send to a replica.
func OnlyReads(words []string) bool {
	c, _, err := findWords(words)
	return err == nil && c.Is(spec.ReadOnly)
}

// KeysOf returns the keys of a command, as a client needs them to route it.
func KeysOf(words []string) []string {
	c, args, err := findWords(words)
	if err != nil {
		return nil
	}
	var keys []string
	for _, key := range c.Keys.Append(nil, args) {
		keys = append(keys, string(key))
	}
	return keys
}
