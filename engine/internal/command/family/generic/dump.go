package generic

import (
	"errors"
	"math"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/rdb"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

func dumpCommands() []*data.Command {
	return []*data.Command{
		{Name: "dump", Arity: 2, Flags: spec.Reads, Keys: spec.OneKey, Run: dumpKey,
			Summary: say.New("Return a key's value in the form that RESTORE takes.")},
		{Name: "restore", Arity: -4, Flags: spec.Grows, Keys: spec.OneKey, Run: restoreKey,
			Summary: say.New("Make a key from what DUMP returned.")},
		{Name: "restore-asking", Arity: -4, Flags: spec.Grows | spec.Asking, Keys: spec.OneKey, Run: restoreKey,
			Summary: say.New("RESTORE into a slot that is being imported. MIGRATE sends it.")},
	}
}

func dumpKey(c *data.Call) error {
	item := c.Lookup(c.Args[1], keyspace.ToRead)
	if item == nil {
		return c.Null()
	}
	c.Reply.Bulk(rdb.Dump(c.Server.Limits().Dialect, item.Value))
	return nil
}

type restoreOptions struct {
	replace, absolute bool
	// idleSeconds and frequency are -1 when not given.
	idleSeconds, frequency int64
}

func readRestoreOptions(c *data.Call) (o restoreOptions, err error) {
	o.idleSeconds, o.frequency = -1, -1
	for i := 4; i < len(c.Args) && err == nil; i++ {
		switch more := i+1 < len(c.Args); {
		case c.Args.Is(i, "replace"):
			o.replace = true
		case c.Args.Is(i, "absttl"):
			o.absolute = true
		case c.Args.Is(i, "idletime") && more && o.frequency < 0:
			i++
			if o.idleSeconds, err = c.Args.Int(i); o.idleSeconds < 0 {
				err = resp.Error("ERR Invalid IDLETIME value, must be >= 0")
			}
		case c.Args.Is(i, "freq") && more && o.idleSeconds < 0:
			i++
			if o.frequency, err = c.Args.Int(i); o.frequency < 0 || o.frequency > math.MaxUint8 {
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

func restoreKey(c *data.Call) error {
	o, err := readRestoreOptions(c)
	if err != nil {
		return err
	}
	key := c.Args[1]
	if c.Lookup(key, keyspace.ToWrite) != nil && !o.replace {
		return resp.Error("BUSYKEY Target key name already exists.")
	}
	expiresMs, err := c.Args.Int(2)
	if err != nil {
		return err
	}
	if expiresMs < 0 {
		return resp.Error("ERR Invalid TTL value, must be >= 0")
	}
	value, err := rdb.Restore(c.Args[3])
	if err != nil {
		return restoreError(err)
	}
	relative := expiresMs != 0 && !o.absolute
	if relative {
		expiresMs = c.Server.NowMs() + min(expiresMs, math.MaxInt64-c.Server.NowMs())
	}
	if expiresMs != 0 && c.Keyspace.AlreadyOver(expiresMs) {
		if c.Delete(key); c.Dirty {
			c.PropagateAs([]byte("DEL"), key)
		}
		return c.OK()
	}
	// Even in place of another, the key counts as new.
	c.Remove(key)
	c.Put(key, value)
	c.Notify(notify.Generic, "restore", key)
	c.Keyspace.SetUse(c.DB().GetBytes(key), o.idleSeconds, o.frequency)
	if expiresMs != 0 {
		c.DB().Expire(string(key), expiresMs)
	}
	if relative {
		args := append(slices.Clone(c.Args), []byte("ABSTTL"))
		args[2] = numeric.Decimal(expiresMs)
		c.PropagateAs(args...)
	}
	return c.OK()
}
