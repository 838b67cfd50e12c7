package node

import (
	"errors"
	"math"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/rdb"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

func dumpCommands() []*command {
	const restoreUsage = "key ttl serialized-value [REPLACE] [ABSTTL] [IDLETIME seconds] [FREQ frequency]"
	return []*command{
		{Name: "dump", Arity: 2, Flags: spec.Reads, Keys: spec.OneKey, Run: dumpKey,
			Usage: "key", Summary: "Return a key's value in the form that RESTORE takes."},
		{Name: "restore", Arity: -4, Flags: spec.Grows, Keys: spec.OneKey, Run: restoreKey,
			Usage: restoreUsage, Summary: "Make a key from what DUMP returned."},
		{Name: "restore-asking", Arity: -4, Flags: spec.Grows | spec.Asking, Keys: spec.OneKey, Run: restoreKey,
			Usage: restoreUsage, Summary: "RESTORE into a slot that is being imported. MIGRATE sends it."},
		{Name: "migrate", Arity: -6, Flags: spec.Writes, Keys: spec.Keys{First: 3, Last: 3, Step: 1, Find: migrateKeys}, Run: migrate,
			Usage:   `host port key|"" destination-db timeout [COPY] [REPLACE] [AUTH password|AUTH2 username password] [KEYS key [key ...]]`,
			Summary: "Move keys to another node. This node does nothing else until that one answers."},
	}
}

func dumpKey(c *call) error {
	item := c.lookup(c.args[1], toRead)
	if item == nil {
		return c.null()
	}
	c.reply.Bulk(rdb.Dump(item.Value))
	return nil
}

type restoreOptions struct {
	replace, absolute bool
	// idleSeconds and frequency are -1 when not given.
	idleSeconds, frequency int64
}

func (c *call) restoreOptions() (o restoreOptions, err error) {
	o.idleSeconds, o.frequency = -1, -1
	for i := 4; i < len(c.args) && err == nil; i++ {
		switch more := i+1 < len(c.args); {
		case c.argIs(i, "replace"):
			o.replace = true
		case c.argIs(i, "absttl"):
			o.absolute = true
		case c.argIs(i, "idletime") && more && o.frequency < 0:
			i++
			if o.idleSeconds, err = c.intArg(i); o.idleSeconds < 0 {
				err = resp.Error("ERR Invalid IDLETIME value, must be >= 0")
			}
		case c.argIs(i, "freq") && more && o.idleSeconds < 0:
			i++
			if o.frequency, err = c.intArg(i); o.frequency < 0 || o.frequency > math.MaxUint8 {
				err = resp.Error("ERR Invalid FREQ value, must be >= 0 and <= 255")
			}
		default:
			err = argv.ErrSyntax
		}
	}
	return o, err
}

func restoreError(err error) error {
	switch {
	case errors.Is(err, rdb.ErrFooter):
		return resp.Error("ERR DUMP payload version or checksum are wrong")
	case errors.Is(err, rdb.ErrUnsupported):
		return resp.Errorf("ERR %v", err)
	}
	return resp.Error("ERR Bad data format")
}

func restoreKey(c *call) error {
	o, err := c.restoreOptions()
	if err != nil {
		return err
	}
	key := c.args[1]
	if c.lookup(key, toWrite) != nil && !o.replace {
		return resp.Error("BUSYKEY Target key name already exists.")
	}
	expiresMs, err := c.intArg(2)
	if err != nil {
		return err
	}
	if expiresMs < 0 {
		return resp.Error("ERR Invalid TTL value, must be >= 0")
	}
	value, err := rdb.Restore(c.args[3])
	if err != nil {
		return restoreError(err)
	}
	relative := expiresMs != 0 && !o.absolute
	if relative {
		expiresMs = c.node.nowMs + min(expiresMs, math.MaxInt64-c.node.nowMs)
	}
	if expiresMs != 0 && c.node.alreadyOver(expiresMs) {
		if c.remove(key); c.dirty {
			c.propagateAs([]byte("DEL"), key)
		}
		return c.ok()
	}
	c.put(key, value)
	if o.idleSeconds > 0 {
		c.db().Get(string(key)).UsedSeconds -= uint32(min(o.idleSeconds, math.MaxInt32/2))
	}
	if expiresMs != 0 {
		c.db().Expire(string(key), expiresMs)
	}
	if relative {
		args := append(slices.Clone(c.args), []byte("ABSTTL"))
		args[2] = numeric.Decimal(expiresMs)
		c.propagateAs(args...)
	}
	return c.ok()
}
