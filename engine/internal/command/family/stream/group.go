package stream

import (
	"errors"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

func groupCommands() []*data.Command {
	return []*data.Command{
		{Name: "create", Arity: -5, Flags: spec.Grows, Keys: afterSubcommand, Run: createGroup,
			Summary: say.New("Make a consumer group, which will get the entries after an ID.")},
		{Name: "setid", Arity: -5, Flags: spec.Writes, Keys: afterSubcommand, Run: moveGroup,
			Summary: say.New("Move a consumer group to another place in its stream.")},
		{Name: "destroy", Arity: 4, Flags: spec.Writes, Keys: afterSubcommand, Run: destroyGroup,
			Summary: say.New("Delete a consumer group, and forget its pending entries.")},
		{Name: "createconsumer", Arity: 5, Flags: spec.Grows, Keys: afterSubcommand, Run: createConsumer,
			Summary: say.New("Add a consumer to a group.")},
		{Name: "delconsumer", Arity: 5, Flags: spec.Writes, Keys: afterSubcommand, Run: deleteConsumer,
			Summary: say.New("Delete a consumer, and count the pending entries that go with it.")},
	}
}

const errNeedsKey = resp.Error("ERR The XGROUP subcommand requires the key to exist. " +
	"Note that for CREATE you may want to use the MKSTREAM option to create an empty stream automatically.")

func whole(arg []byte) string { return argv.Clip(arg, len(arg)) }

func noKeyOrGroup(key, group []byte) error {
	return resp.Errorf("NOGROUP No such key '%s' or consumer group '%s'", whole(key), whole(group))
}

// groupOf returns nil if the stream or its group is missing.
func groupOf(s *store.Stream, name string) *store.Group {
	if s == nil {
		return nil
	}
	return s.Group(name)
}

// openGroup finds the group of a command that starts with a key and a group.
func openGroup(c *data.Call) (s *store.Stream, g *store.Group, err error) {
	s, err = find(c, c.Args[1], keyspace.ToRead)
	if g = groupOf(s, string(c.Args[2])); g == nil && err == nil {
		err = noKeyOrGroup(c.Args[1], c.Args[2])
	}
	return s, g, err
}

// subject finds the stream of a subcommand, or gives the error for a missing one.
func subject(c *data.Call, why keyspace.Purpose, missing error) (*store.Stream, error) {
	s, err := find(c, c.Args[2], why)
	if s == nil && err == nil {
		err = missing
	}
	return s, err
}

// subjectGroup is subject for a subcommand that also names a group.
func subjectGroup(c *data.Call, why keyspace.Purpose, missing error) (s *store.Stream, g *store.Group, err error) {
	s, err = subject(c, why, missing)
	if g = groupOf(s, string(c.Args[3])); g == nil && err == nil {
		err = resp.Errorf("NOGROUP No such consumer group '%s' for key name '%s'", whole(c.Args[3]), whole(c.Args[2]))
	}
	return s, g, err
}

func readGroupOptions(c *data.Call, creating bool) (read int64, makeStream bool, err error) {
	read = store.UnknownCount
	for i := 5; i < len(c.Args) && err == nil; i++ {
		switch {
		case creating && c.Args.Is(i, "mkstream"):
			makeStream = true
		case i+1 < len(c.Args) && c.Args.Is(i, "entriesread"):
			i++
			if read, err = c.Args.Int(i); read < store.UnknownCount {
				err = resp.Error("ERR value for ENTRIESREAD must be positive or -1")
			}
		default:
			err = c.Args.SubcommandSyntax()
		}
	}
	return read, makeStream, err
}

// position reads where a group is to stand, which may be the stream's end.
func position(c *data.Call, s *store.Stream, mostArgs int, parse func([]byte, uint64) (store.StreamID, error)) (store.StreamID, error) {
	if len(c.Args) > mostArgs {
		return store.StreamID{}, c.Args.SubcommandSyntax()
	}
	if c.Args.Is(4, "$") {
		return s.LastID, nil
	}
	return parse(c.Args[4], 0)
}

func announce(c *data.Call, event string) {
	c.Amended(c.Args[2])
	c.Notify(notify.Stream, event, c.Args[2])
}

func createGroup(c *data.Call) error {
	read, makeStream, err := readGroupOptions(c, true)
	if err != nil {
		return err
	}
	s, err := subject(c, keyspace.ToWrite, errNeedsKey)
	makes := makeStream && errors.Is(err, errNeedsKey)
	if makes {
		s = new(store.Stream)
	} else if err != nil {
		return err
	}
	id, err := position(c, s, 8, parseID)
	if err != nil {
		return err
	}
	if !s.AddGroup(&store.Group{Name: string(c.Args[3]), LastID: id, Read: read}) {
		return resp.Error("BUSYGROUP Consumer Group name already exists")
	}
	if makes {
		c.Put(c.Args[2], s)
	}
	announce(c, "xgroup-create")
	return c.OK()
}

func moveGroup(c *data.Call) error {
	read, _, err := readGroupOptions(c, false)
	if err != nil {
		return err
	}
	s, g, err := subjectGroup(c, keyspace.ToWrite, errNeedsKey)
	if err != nil {
		return err
	}
	id, err := position(c, s, 7, parseBound)
	if err != nil {
		return err
	}
	g.LastID, g.Read = id, read
	announce(c, "xgroup-setid")
	return c.OK()
}

func destroyGroup(c *data.Call) error {
	s, err := subject(c, keyspace.ToWrite, errNeedsKey)
	if err != nil {
		return err
	}
	if !s.DeleteGroup(string(c.Args[3])) {
		return c.Count(0)
	}
	announce(c, "xgroup-destroy")
	c.Server.Signal(c.Selected, c.Args[2])
	return c.Count(1)
}

func createConsumer(c *data.Call) error {
	_, g, err := subjectGroup(c, keyspace.ToWrite, errNeedsKey)
	if err != nil {
		return err
	}
	if _, isNew := g.Join(string(c.Args[4]), c.Server.NowMs()); !isNew {
		return c.Count(0)
	}
	announce(c, "xgroup-createconsumer")
	return c.Count(1)
}

func deleteConsumer(c *data.Call) error {
	_, g, err := subjectGroup(c, keyspace.ToWrite, errNeedsKey)
	if err != nil {
		return err
	}
	consumer := g.Consumer(string(c.Args[4]))
	if consumer == nil {
		return c.Count(0)
	}
	g.DeleteConsumer(consumer)
	announce(c, "xgroup-delconsumer")
	return c.Count(consumer.Pending.Len())
}
