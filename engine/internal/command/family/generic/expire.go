package generic

import (
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

func expireCommands() []*data.Command {
	return []*data.Command{
		{Name: "expire", Arity: -3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: setExpiry(data.InSeconds),
			Summary: say.New("Make a key expire after some seconds.")},
		{Name: "pexpire", Arity: -3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: setExpiry(data.InMs),
			Summary: say.New("Make a key expire after some milliseconds.")},
		{Name: "expireat", Arity: -3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: setExpiry(data.AtSeconds),
			Summary: say.New("Make a key expire at a Unix time in seconds.")},
		{Name: "pexpireat", Arity: -3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: setExpiry(data.AtMs),
			Summary: say.New("Make a key expire at a Unix time in milliseconds.")},
		{Name: "ttl", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: showExpiry(data.InSeconds),
			Summary: say.New("Show a key's seconds left: -1 if it never expires, -2 if it is missing.")},
		{Name: "pttl", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: showExpiry(data.InMs),
			Summary: say.New("Show a key's milliseconds left: -1 if it never expires, -2 if it is missing.")},
		{Name: "expiretime", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: showExpiry(data.AtSeconds),
			Summary: say.New("Show when a key expires, as a Unix time in seconds.")},
		{Name: "pexpiretime", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: showExpiry(data.AtMs),
			Summary: say.New("Show when a key expires, as a Unix time in milliseconds.")},
		{Name: "persist", Arity: 2, Flags: spec.WritesFast, Keys: spec.OneKey, Run: persistKey,
			Summary: say.New("Remove a key's expiry.")},
	}
}

type expiryConditions struct {
	ifNone, ifSome, ifLater, ifSooner bool
}

func readExpiryConditions(c *data.Call) (o expiryConditions, err error) {
	for i := 3; i < len(c.Args); i++ {
		switch c.Args.Word(i) {
		case "nx":
			o.ifNone = true
		case "xx":
			o.ifSome = true
		case "gt":
			o.ifLater = true
		case "lt":
			o.ifSooner = true
		default:
			return o, resp.Errorf("ERR Unsupported option %s", argv.Clip(c.Args[i], len(c.Args[i])))
		}
	}
	if o.ifNone && (o.ifSome || o.ifLater || o.ifSooner) {
		return o, resp.Error("ERR NX and XX, GT or LT options at the same time are not compatible")
	}
	if o.ifLater && o.ifSooner {
		return o, resp.Error("ERR GT and LT options at the same time are not compatible")
	}
	return o, nil
}

func (o expiryConditions) allow(newMs, oldMs int64, expires bool) bool {
	if !expires {
		return !o.ifSome && !o.ifLater
	}
	return !o.ifNone && (!o.ifLater || newMs > oldMs) && (!o.ifSooner || newMs < oldMs)
}

func setExpiry(form data.TimeForm) func(*data.Call) error {
	return func(c *data.Call) error {
		conditions, err := readExpiryConditions(c)
		if err != nil {
			return err
		}
		newMs, err := c.TimeArg(2, form)
		if err != nil {
			return err
		}
		item := c.Lookup(c.Args[1], keyspace.ToWrite)
		if item == nil {
			return c.Count(0)
		}
		if oldMs, expires := c.DB().ExpiresMs(item); !conditions.allow(newMs, oldMs, expires) {
			return c.Count(0)
		}
		c.Expire(c.Args[1], newMs)
		return c.Count(1)
	}
}

func showExpiry(form data.TimeForm) func(*data.Call) error {
	return func(c *data.Call) error {
		item := c.Lookup(c.Args[1], keyspace.ToInspect)
		if item == nil {
			return c.Count(-2)
		}
		ms, expires := c.DB().ExpiresMs(item)
		if !expires {
			return c.Count(-1)
		}
		if form.FromNow {
			ms -= c.Server.NowMs()
		}
		return c.Integer((max(ms, 0) + form.UnitMs/2) / form.UnitMs)
	}
}

func persistKey(c *data.Call) error {
	if item := c.Lookup(c.Args[1], keyspace.ToWrite); item == nil || !c.DB().Persist(item) {
		return c.Count(0)
	}
	c.Changed(c.Args[1])
	c.Notify(notify.Generic, "persist", c.Args[1])
	return c.Count(1)
}
