package lab

import (
	"iter"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// unquoted yields the offsets of the characters of a line that are outside quotes.
func unquoted(line string) iter.Seq[int] {
	return func(yield func(int) bool) {
		var quote rune
		escaped := false
		for i, r := range line {
			switch {
			case escaped:
				escaped = false
			case quote != 0:
				if escaped = r == '\\'; r == quote {
					quote = 0
				}
			case r == '"' || r == '\'':
				quote = r
			case !yield(i):
				return
			}
		}
	}
}

// checkTypography catches what a word processor or a web page does to a command.
func checkTypography(line string) error {
	for i := range unquoted(line) {
		r, _ := utf8.DecodeRuneInString(line[i:])
		startsWord := i == 0 || strings.ContainsRune(" \t>=", rune(line[i-1]))
		switch {
		case startsWord && strings.ContainsRune("“”„‘’«", r):
			return mistakef(`%c is a curly quote, which Redis would store as text; retype the quotes as " or '`, r)
		case r == '\u00a0' || r == '\u3000' || r == '\u202f':
			return mistakef("character %d is a special space (%U); retype it as a plain one", utf8.RuneCountInString(line[:i])+1, r)
		}
	}
	return nil
}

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
	case strings.HasPrefix(shell, "redis-cli") || strings.HasPrefix(shell, "slotscope "):
		return mistake(`this is a shell command; here, "> GET key" goes through a cluster client and "n1> GET key" straight to one node`)
	case isRedisCommand(line):
		return mistakef("this is a Redis command; send it with a prompt: > %s", resp.Printable(shorten(line, 60)))
	}
	return err
}
