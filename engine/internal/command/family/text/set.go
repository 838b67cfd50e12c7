package text

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// setOptions are the options of SET and GETEX.
type setOptions struct {
	ifMissing, ifPresent, get bool
	// expiry is the option that concerns the expiry, and timeAt its argument.
	expiry string
	timeAt int
}

var expiryOptions = map[string]data.TimeForm{"ex": data.InSeconds, "px": data.InMs, "exat": data.AtSeconds, "pxat": data.AtMs}

// readSetOptions reads the options from argument first on. Beside those with a
// time, it takes only the given words.
func readSetOptions(c *data.Call, first int, words ...string) (o setOptions, err error) {
	for i := first; i < len(c.Args); i++ {
		word := c.Args.Word(i)
		_, timed := expiryOptions[word]
		switch {
		case !timed && !slices.Contains(words, word):
			return o, argv.ErrSyntax
		case word == "nx":
			o.ifMissing = true
		case word == "xx":
			o.ifPresent = true
		case word == "get":
			o.get = true
		case o.expiry != "" && o.expiry != word, timed && i+1 == len(c.Args):
			return o, argv.ErrSyntax
		case timed:
			i++
			o.expiry, o.timeAt = word, i
		default:
			o.expiry = word
		}
	}
	if o.ifMissing && o.ifPresent {
		return o, argv.ErrSyntax
	}
	return o, nil
}

// positiveTime is timeArg for the commands that refuse zero and less.
func positiveTime(c *data.Call, i int, form data.TimeForm) (int64, error) {
	if n, err := c.Args.Int(i); err == nil && n <= 0 {
		return 0, c.InvalidExpiry()
	}
	return c.TimeArg(i, form)
}

// expiresMs is zero if the options give no time.
func (o setOptions) expiresMs(c *data.Call) (int64, error) {
	if o.timeAt == 0 {
		return 0, nil
	}
	return positiveTime(c, o.timeAt, expiryOptions[o.expiry])
}

func setString(c *data.Call) error {
	o, err := readSetOptions(c, 3, "nx", "xx", "get", "keepttl")
	if err != nil {
		return err
	}
	expiresMs, err := o.expiresMs(c)
	if err != nil {
		return err
	}
	if o.get {
		if _, err := replyString(c); err != nil {
			return err
		}
	}
	key, value := c.Args[1], c.Args[2]
	item := c.Lookup(key, keyspace.ToWrite)
	found := item != nil
	switch {
	case o.ifMissing && found, o.ifPresent && !found:
		if o.get {
			return nil
		}
		return c.Null()
	case expiresMs != 0 && c.Keyspace.AlreadyOver(expiresMs) && c.Has(dialect.ExpiredSetDeletes):
		if found {
			c.Delete(key)
			c.PropagateAs([]byte("DEL"), key)
		}
		if o.get {
			return nil
		}
		return c.OK()
	case expiresMs != 0:
		putExpiring(c, key, value, expiresMs)
	case o.expiry == "keepttl":
		c.Update(key, plain(value))
	case found:
		overwrite(c, key, item, value)
	default:
		c.Put(key, plain(value))
	}
	announceSet(c, key, expiresMs != 0)
	if !o.get {
		return c.OK()
	}
	if !c.Rewritten {
		args := slices.Clone(c.Args[:3])
		for i := 3; i < len(c.Args); i++ {
			if !c.Args.Is(i, "get") {
				args = append(args, c.Args[i])
			}
		}
		c.PropagateAs(args...)
	}
	return nil
}

// overwrite is put for a key that has been looked up. A string of the same
// length is reused, which leaves the collector nothing to do.
func overwrite(c *data.Call, key []byte, item *store.Item, value []byte) {
	if old, ok := item.Value.(store.Plain); ok && len(old) == len(value) {
		copy(old, value)
	} else {
		item.Value = plain(value)
	}
	c.DB().Persist(item)
	c.Changed(key)
}

func announceSet(c *data.Call, key []byte, expires bool) {
	if c.Notify(notify.String, "set", key); expires {
		c.Notify(notify.Generic, "expire", key)
	}
}

func putExpiring(c *data.Call, key, value []byte, expiresMs int64) {
	c.Put(key, plain(value))
	c.DB().Expire(string(key), expiresMs)
	c.PropagateAs([]byte("SET"), key, value, []byte("PXAT"), numeric.Decimal(expiresMs))
}

func setExpiring(form data.TimeForm) func(*data.Call) error {
	return func(c *data.Call) error {
		expiresMs, err := positiveTime(c, 2, form)
		if err != nil {
			return err
		}
		c.Lookup(c.Args[1], keyspace.ToWrite)
		putExpiring(c, c.Args[1], c.Args[3], expiresMs)
		announceSet(c, c.Args[1], true)
		return c.OK()
	}
}

func getAndSet(c *data.Call) error {
	if _, err := replyString(c); err != nil {
		return err
	}
	c.Put(c.Args[1], plain(c.Args[2]))
	announceSet(c, c.Args[1], false)
	c.PropagateAs([]byte("SET"), c.Args[1], c.Args[2])
	return nil
}

func getAndDelete(c *data.Call) error {
	found, err := replyString(c)
	if found {
		c.Delete(c.Args[1])
		c.PropagateAs([]byte("DEL"), c.Args[1])
	}
	return err
}

func getAndExpire(c *data.Call) error {
	o, err := readSetOptions(c, 2, "persist")
	if err != nil {
		return err
	}
	key := c.Args[1]
	text, found, err := c.Text(key, keyspace.ToRead)
	if err != nil {
		return err
	}
	if !found {
		return c.Null()
	}
	expiresMs, err := o.expiresMs(c)
	if err != nil {
		return err
	}
	c.Reply.Bulk(text)
	if expiresMs != 0 {
		c.Expire(key, expiresMs)
	} else if o.expiry == "persist" && c.DB().Persist(c.DB().GetBytes(key)) {
		c.Changed(key)
		c.Notify(notify.Generic, "persist", key)
		c.PropagateAs([]byte("PERSIST"), key)
	}
	return nil
}

func putPairs(c *data.Call) {
	for i := 1; i < len(c.Args); i += 2 {
		c.Lookup(c.Args[i], keyspace.ToWrite)
		c.Put(c.Args[i], plain(c.Args[i+1]))
		announceSet(c, c.Args[i], false)
	}
}

func setMany(c *data.Call) error {
	if len(c.Args)%2 == 0 {
		return c.Command.WrongArity()
	}
	putPairs(c)
	return c.OK()
}

func setManyIfMissing(c *data.Call) error {
	if len(c.Args)%2 == 0 {
		return c.Command.WrongArity()
	}
	for _, key := range c.Keys {
		if c.Lookup(key, keyspace.ToWrite) != nil {
			return c.Count(0)
		}
	}
	putPairs(c)
	return c.Count(1)
}
