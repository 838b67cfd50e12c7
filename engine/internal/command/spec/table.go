package spec

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Family is the commands of one group, as COMMAND DOCS names it.
type Family[C any] struct {
	Group    string
	Commands []*Command[C]
}

// Table finds commands by name.
type Table[C any] struct {
	// Sorted holds the commands, without their subcommands, by name.
	Sorted []*Command[C]
	// ByName and ByIndex hold the subcommands too.
	ByName  map[string]*Command[C]
	ByIndex []*Command[C]
}

// NewTable takes over the rows of the families.
func NewTable[C any](families []Family[C]) *Table[C] {
	t := &Table[C]{ByName: map[string]*Command[C]{}}
	for _, f := range families {
		for _, c := range f.Commands {
			t.Sorted = append(t.Sorted, c)
			t.add(c, f.Group)
			for _, sub := range c.Subcommands {
				sub.Name, sub.Parent = c.Name+"|"+sub.Name, c
				t.add(sub, f.Group)
			}
		}
	}
	slices.SortStableFunc(t.Sorted, func(a, b *Command[C]) int { return strings.Compare(a.Name, b.Name) })
	return t
}

func (t *Table[C]) add(c *Command[C], group string) {
	if t.ByName[c.Name] != nil {
		panic("command " + c.Name + " is in the table twice")
	}
	c.Group, c.Index = group, len(t.ByIndex)
	t.ByName[c.Name] = c
	t.ByIndex = append(t.ByIndex, c)
}

// Find returns the command that args call. With an arity error it returns the
// command too.
func (t *Table[C]) Find(args [][]byte) (*Command[C], error) {
	var buffer [argv.MaxWord]byte
	name := argv.AppendLower(buffer[:0], args[0])
	c := t.ByName[string(name)]
	if c == nil || c.Parent != nil {
		return nil, unknownCommand(args)
	}
	if len(c.Subcommands) > 0 && len(args) > 1 {
		sub := t.ByName[string(argv.AppendLower(append(name, '|'), args[1]))]
		if sub == nil {
			if err := Omitted([]byte(c.Name + " " + argv.Clip(args[1], argv.QuotedBytes))); err != nil {
				return nil, err
			}
			return nil, resp.Errorf("ERR unknown subcommand '%s'. Try %s HELP.", argv.Clip(args[1], argv.QuotedBytes), strings.ToUpper(c.Name))
		}
		c = sub
	}
	if !c.Accepts(len(args)) {
		return c, c.WrongArity()
	}
	return c, nil
}

func unknownCommand(args [][]byte) error {
	if err := Omitted(args[0]); err != nil {
		return err
	}
	shown := ""
	for _, arg := range args[1:] {
		if len(shown) >= argv.QuotedBytes {
			break
		}
		shown += "'" + argv.Clip(arg, argv.QuotedBytes-len(shown)) + "' "
	}
	return resp.Errorf("ERR unknown command '%s', with args beginning with: %s", argv.Clip(args[0], argv.QuotedBytes), shown)
}

// In drops from the families the commands that a dialect does not have.
func In[C any](d dialect.Dialect, families []Family[C]) []Family[C] {
	lacks := func(c *Command[C]) bool { return !d.Has(c.Needs) }
	for i := range families {
		families[i].Commands = slices.DeleteFunc(families[i].Commands, lacks)
		for _, c := range families[i].Commands {
			c.Subcommands = slices.DeleteFunc(c.Subcommands, lacks)
		}
	}
	return families
}
