package data

import (
	"math"

	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// TimeForm is how a command writes a time: its unit, and whether it counts from now.
type TimeForm struct {
	UnitMs  int64
	FromNow bool
}

// The forms of EXPIRE, PEXPIRE, EXPIREAT and PEXPIREAT.
var (
	InSeconds = TimeForm{1000, true}
	InMs      = TimeForm{1, true}
	AtSeconds = TimeForm{1000, false}
	AtMs      = TimeForm{1, false}
)

// InvalidExpiry is the error for a time that cannot be held.
func (c *Call) InvalidExpiry() error {
	return resp.Errorf("ERR invalid expire time in '%s' command", c.Command.Name)
}

// TimeArg reads argument i as a Unix time in milliseconds.
func (c *Call) TimeArg(i int, form TimeForm) (int64, error) {
	n, err := c.Args.Int(i)
	if err != nil {
		return 0, err
	}
	var baseMs int64
	if form.FromNow {
		baseMs = c.Server.NowMs()
	}
	if n > (math.MaxInt64-baseMs)/form.UnitMs || n < math.MinInt64/form.UnitMs {
		return 0, c.InvalidExpiry()
	}
	return baseMs + n*form.UnitMs, nil
}

// Expire sets the expiry of a key that exists. Replicas are told the exact
// time, since the command reaches them later.
func (c *Call) Expire(key []byte, expiresMs int64) {
	if c.Keyspace.AlreadyOver(expiresMs) {
		c.Delete(key)
		c.PropagateAs([]byte("DEL"), key)
		return
	}
	c.DB().Expire(string(key), expiresMs)
	c.Changed(key)
	c.Notify(notify.Generic, "expire", key)
	c.PropagateAs([]byte("PEXPIREAT"), key, numeric.Decimal(expiresMs))
}
