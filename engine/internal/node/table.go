package node

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/order"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// commands is every command of a data node. Handlers reach it through their
// node, which avoids an initialization cycle.
var commands = newTable(slices.Concat(
	dataFamilies(), serviceFamilies(), clusterFamilies(), replicationFamilies(), persistenceFamilies(),
))

// family is the commands of one group, as COMMAND DOCS names it.
type family struct {
	group    string
	commands []*command
}

type table struct {
	// sorted holds the commands, without their subcommands, by name.
	sorted []*command
	// byName and byIndex hold the subcommands too.
	byName  map[string]*command
	byIndex []*command
}

func newTable(families []family) *table {
	t := &table{byName: map[string]*command{}}
	for _, f := range families {
		for _, c := range f.commands {
			t.sorted = append(t.sorted, c)
			t.add(c, f.group)
			for _, sub := range c.subcommands {
				sub.name, sub.parent = c.name+"|"+sub.name, c
				t.add(sub, f.group)
			}
		}
	}
	order.By(t.sorted, func(a, b *command) int { return strings.Compare(a.name, b.name) })
	return t
}

func (t *table) add(c *command, group string) {
	if t.byName[c.name] != nil {
		panic("command " + c.name + " is in the table twice")
	}
	c.group, c.index = group, len(t.byIndex)
	t.byName[c.name] = c
	t.byIndex = append(t.byIndex, c)
}

// maxNameLength is more than any "command|subcommand" needs.
const maxNameLength = 64

// find returns the command that args call. With an arity error it returns the
// command too.
func (t *table) find(args [][]byte) (*command, error) {
	var buffer [maxNameLength]byte
	name := appendLower(buffer[:0], args[0])
	c := t.byName[string(name)]
	if c == nil || c.parent != nil {
		return nil, unknownCommand(args)
	}
	if len(c.subcommands) > 0 && len(args) > 1 {
		sub := t.byName[string(appendLower(append(name, '|'), args[1]))]
		if sub == nil {
			if err := omitted([]byte(c.name + " " + clip(args[1], quotedBytes))); err != nil {
				return nil, err
			}
			return nil, resp.Errorf("ERR unknown subcommand '%s'. Try %s HELP.", clip(args[1], quotedBytes), strings.ToUpper(c.name))
		}
		c = sub
	}
	if !c.accepts(len(args)) {
		return c, c.wrongArity()
	}
	return c, nil
}

func appendLower(name, word []byte) []byte {
	for _, b := range word[:min(len(word), maxNameLength)] {
		if 'A' <= b && b <= 'Z' {
			b += 'a' - 'A'
		}
		name = append(name, b)
	}
	return name
}

// quotedBytes is how much of a client's text an error repeats.
const quotedBytes = 128

func unknownCommand(args [][]byte) error {
	if err := omitted(args[0]); err != nil {
		return err
	}
	shown := ""
	for _, arg := range args[1:] {
		if len(shown) >= quotedBytes {
			break
		}
		shown += "'" + clip(arg, quotedBytes-len(shown)) + "' "
	}
	return resp.Errorf("ERR unknown command '%s', with args beginning with: %s", clip(args[0], quotedBytes), shown)
}

// clip shortens text for an error as Redis does: to a length, or to a zero byte.
func clip(text []byte, most int) string {
	clipped, _, _ := strings.Cut(string(text[:min(len(text), most)]), "\x00")
	return clipped
}
