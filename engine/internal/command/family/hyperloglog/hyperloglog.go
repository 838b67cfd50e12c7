// Package hyperloglog is the commands on strings that hold a HyperLogLog.
package hyperloglog

import (
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/hll"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

// Family lists the commands.
func Family() data.Family {
	return data.Family{Group: "hyperloglog", Commands: []*data.Command{
		{Name: "pfadd", Arity: -2, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: add,
			Summary: say.New("Add elements to a HyperLogLog.")},
		{Name: "pfcount", Arity: -2, Flags: spec.Reads | spec.MayReplicate, Keys: spec.AllKeys, Run: count,
			Summary: say.New("Estimate how many distinct elements these HyperLogLogs have seen.")},
		{Name: "pfmerge", Arity: -2, Flags: spec.Grows, Keys: spec.AllKeys, Run: merge,
			Summary: say.New("Merge HyperLogLogs into the first.")},
		{Name: "pfdebug", Arity: 3, Flags: spec.Grows | spec.Admin, Keys: spec.Keys{First: 2, Last: 2, Step: 1}, Run: debug,
			Summary: say.New("Look inside a HyperLogLog.")},
	}}
}

// find returns nil for a missing key. It has checked only the header.
func find(c *data.Call, key []byte, why keyspace.Purpose) (hll.Sketch, error) {
	text, found, err := c.Text(key, why)
	if !found {
		return nil, err
	}
	return hll.Open(text)
}

// open gives an empty sketch for a missing key.
func open(c *data.Call, key []byte, why keyspace.Purpose) (s hll.Sketch, found bool, err error) {
	if s, err = find(c, key, why); s == nil {
		return hll.New(), false, err
	}
	return s, true, s.Check()
}

func keep(c *data.Call, s hll.Sketch) {
	s.Outdate()
	c.KeepAs(notify.String, "pfadd", c.Args[1], store.Edited(s))
}

func add(c *data.Call) error {
	s, found, err := open(c, c.Args[1], keyspace.ToWrite)
	if err != nil {
		return err
	}
	changed := !found
	for _, element := range c.Args[2:] {
		var raised bool
		s, raised = s.Add(element, c.Server.Limits().HLLSparseBytes)
		changed = changed || raised
	}
	if changed {
		keep(c, s)
	}
	c.Reply.Flag(changed)
	return nil
}

// union merges all keys, and reports whether any is dense.
func union(c *data.Call, all *hll.Registers) (anyDense bool, err error) {
	for _, key := range c.Args[1:] {
		s, _, err := open(c, key, keyspace.ToRead)
		if err != nil {
			return false, err
		}
		all.Merge(s)
		anyDense = anyDense || s.IsDense()
	}
	return anyDense, nil
}

func count(c *data.Call) error {
	if len(c.Args) == 2 {
		return countOne(c)
	}
	var all hll.Registers
	if _, err := union(c, &all); err != nil {
		return err
	}
	return c.Integer(all.Count())
}

// countOne caches the count in the string, which is a change that replicas repeat.
func countOne(c *data.Call) error {
	s, err := find(c, c.Args[1], keyspace.ToRead)
	if err != nil {
		return err
	}
	if s == nil {
		return c.Count(0)
	}
	n, fresh := s.Cached()
	if !fresh {
		if err := s.Check(); err != nil {
			return err
		}
		var all hll.Registers
		all.Merge(s)
		n = all.Count()
		s.Cache(n)
		c.Update(c.Args[1], store.Edited(s))
	}
	return c.Integer(n)
}

func merge(c *data.Call) error {
	var all hll.Registers
	anyDense, err := union(c, &all)
	if err != nil {
		return err
	}
	s, _, err := open(c, c.Args[1], keyspace.ToWrite)
	if err != nil {
		return err
	}
	if anyDense {
		s = s.Dense()
	}
	sparseBytes := c.Server.Limits().HLLSparseBytes
	for index, value := range all {
		if value > 0 {
			s, _ = s.Raise(index, value, sparseBytes)
		}
	}
	keep(c, s)
	return c.OK()
}

func debug(c *data.Call) error {
	s, found, err := open(c, c.Args[2], keyspace.ToWrite)
	if err != nil {
		return err
	}
	switch what := c.Args.Word(1); {
	case !found:
		return resp.Error("ERR The specified key does not exist")
	case what == "encoding" && s.IsDense():
		c.Reply.Status("dense")
	case what == "encoding":
		c.Reply.Status("sparse")
	case what == "decode" && s.IsDense():
		return resp.Error("ERR HLL encoding is not sparse")
	case what == "decode":
		c.Reply.BulkString(s.Runs())
	case what == "todense":
		c.Reply.Flag(makeDense(c, s))
	case what == "getreg":
		var all hll.Registers
		all.Merge(s)
		makeDense(c, s)
		c.Reply.Array(len(all))
		for _, value := range all {
			c.Reply.Int(int(value))
		}
	default:
		return resp.Errorf("ERR Unknown PFDEBUG subcommand '%s'", argv.Clip(c.Args[1], argv.QuotedBytes))
	}
	return nil
}

func makeDense(c *data.Call, s hll.Sketch) (changed bool) {
	if !s.IsDense() {
		c.Update(c.Args[2], store.Edited(s.Dense()))
	}
	return !s.IsDense()
}
