package statement

import (
	"slices"
	"strings"
	"sync"

	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

var commandDocs = sync.OnceValue(node.Docs)

func commandDoc(name string) (node.Doc, bool) {
	docs := commandDocs()
	if i := slices.IndexFunc(docs, func(d node.Doc) bool { return strings.EqualFold(d.Name, name) }); i >= 0 {
		return docs[i], true
	}
	return node.Doc{}, false
}

// isRedisCommand tells a Redis command from a mistyped statement. Some words,
// such as cluster and wait, begin both.
func isRedisCommand(line string) bool {
	words := strings.Fields(line)
	if len(words) == 0 {
		return false
	}
	if _, known := commandDoc(words[0]); !known {
		return false
	}
	if verbsByName()[words[0]] == nil {
		return true
	}
	_, isSubcommand := commandDoc(strings.Join(words[:min(2, len(words))], " "))
	return isSubcommand && len(words) > 1
}

// betterIfPasted replaces the error of a line that was meant for another program.
func betterIfPasted(line string, err error) error {
	shell := strings.TrimLeft(line, "$% ")
	switch {
	case strings.HasPrefix(shell, "slotscope "):
		return syntax.Mistakef(`this is a shell command; here, "> GET key" goes through a cluster client and "n1> GET key" straight to one node`)
	case isRedisCommand(line):
		return syntax.Mistakef("this is a Redis command; send it with a prompt: > %s", resp.Printable(syntax.Shorten(line, 60)))
	}
	return err
}
