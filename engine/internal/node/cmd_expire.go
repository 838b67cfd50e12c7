package node

import (
	"math"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// timeForm is how a command writes a time: its unit, and whether it counts from now.
type timeForm struct {
	unitMs  int64
	fromNow bool
}

var (
	inSeconds = timeForm{1000, true}
	inMs      = timeForm{1, true}
	atSeconds = timeForm{1000, false}
	atMs      = timeForm{1, false}
)

func expireCommands() []*command {
	const conditions = " [NX|XX|GT|LT]"
	return []*command{
		{Name: "expire", Arity: -3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: setExpiry(inSeconds),
			Usage: "key seconds" + conditions, Summary: "Make a key expire after some seconds."},
		{Name: "pexpire", Arity: -3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: setExpiry(inMs),
			Usage: "key milliseconds" + conditions, Summary: "Make a key expire after some milliseconds."},
		{Name: "expireat", Arity: -3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: setExpiry(atSeconds),
			Usage: "key unix-time-seconds" + conditions, Summary: "Make a key expire at a Unix time in seconds."},
		{Name: "pexpireat", Arity: -3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: setExpiry(atMs),
			Usage: "key unix-time-milliseconds" + conditions, Summary: "Make a key expire at a Unix time in milliseconds."},
		{Name: "ttl", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: showExpiry(inSeconds),
			Usage: "key", Summary: "Show a key's seconds left: -1 if it never expires, -2 if it is missing."},
		{Name: "pttl", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: showExpiry(inMs),
			Usage: "key", Summary: "Show a key's milliseconds left: -1 if it never expires, -2 if it is missing."},
		{Name: "expiretime", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: showExpiry(atSeconds),
			Usage: "key", Summary: "Show when a key expires, as a Unix time in seconds."},
		{Name: "pexpiretime", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: showExpiry(atMs),
			Usage: "key", Summary: "Show when a key expires, as a Unix time in milliseconds."},
		{Name: "persist", Arity: 2, Flags: spec.WritesFast, Keys: spec.OneKey, Run: persistKey,
			Usage: "key", Summary: "Remove a key's expiry."},
	}
}

func (c *call) invalidExpiry() error {
	return resp.Errorf("ERR invalid expire time in '%s' command", c.command.Name)
}

// timeArg reads argument i as a Unix time in milliseconds.
func (c *call) timeArg(i int, form timeForm) (int64, error) {
	n, err := c.intArg(i)
	if err != nil {
		return 0, err
	}
	var baseMs int64
	if form.fromNow {
		baseMs = c.node.nowMs
	}
	if n > (math.MaxInt64-baseMs)/form.unitMs || n < math.MinInt64/form.unitMs {
		return 0, c.invalidExpiry()
	}
	return baseMs + n*form.unitMs, nil
}

// expire sets the expiry of a key that exists. Replicas are told the exact
// time, since the command reaches them later.
func (c *call) expire(key []byte, expiresMs int64) {
	if c.node.alreadyOver(expiresMs) {
		c.remove(key)
		c.propagateAs([]byte("DEL"), key)
		return
	}
	c.db().Expire(string(key), expiresMs)
	c.changed(key)
	c.propagateAs([]byte("PEXPIREAT"), key, numeric.Decimal(expiresMs))
}

type expiryConditions struct {
	ifNone, ifSome, ifLater, ifSooner bool
}

func (c *call) expiryConditions() (o expiryConditions, err error) {
	for i := 3; i < len(c.args); i++ {
		switch c.word(i) {
		case "nx":
			o.ifNone = true
		case "xx":
			o.ifSome = true
		case "gt":
			o.ifLater = true
		case "lt":
			o.ifSooner = true
		default:
			return o, resp.Errorf("ERR Unsupported option %s", argv.Clip(c.args[i], len(c.args[i])))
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

func setExpiry(form timeForm) func(*call) error {
	return func(c *call) error {
		conditions, err := c.expiryConditions()
		if err != nil {
			return err
		}
		newMs, err := c.timeArg(2, form)
		if err != nil {
			return err
		}
		item := c.lookup(c.args[1], toWrite)
		if item == nil {
			return c.count(0)
		}
		if oldMs, expires := c.db().ExpiresMs(item); !conditions.allow(newMs, oldMs, expires) {
			return c.count(0)
		}
		c.expire(c.args[1], newMs)
		return c.count(1)
	}
}

func showExpiry(form timeForm) func(*call) error {
	return func(c *call) error {
		item := c.lookup(c.args[1], toInspect)
		if item == nil {
			return c.count(-2)
		}
		ms, expires := c.db().ExpiresMs(item)
		if !expires {
			return c.count(-1)
		}
		if form.fromNow {
			ms -= c.node.nowMs
		}
		return c.integer((max(ms, 0) + form.unitMs/2) / form.unitMs)
	}
}

func persistKey(c *call) error {
	if item := c.lookup(c.args[1], toWrite); item == nil || !c.db().Persist(item) {
		return c.count(0)
	}
	c.changed(c.args[1])
	return c.count(1)
}
