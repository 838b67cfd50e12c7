package node

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// setOptions are the options of SET and GETEX.
type setOptions struct {
	ifMissing, ifPresent, get bool
	// expiry is the option that concerns the expiry, and timeAt its argument.
	expiry string
	timeAt int
}

var expiryOptions = map[string]timeForm{"ex": inSeconds, "px": inMs, "exat": atSeconds, "pxat": atMs}

// setOptions reads the options from argument first on. Beside those with a
// time, it takes only the given words.
func (c *call) setOptions(first int, words ...string) (o setOptions, err error) {
	for i := first; i < len(c.args); i++ {
		word := c.word(i)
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
		case o.expiry != "" && o.expiry != word, timed && i+1 == len(c.args):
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
func (c *call) positiveTime(i int, form timeForm) (int64, error) {
	if n, err := c.intArg(i); err == nil && n <= 0 {
		return 0, c.invalidExpiry()
	}
	return c.timeArg(i, form)
}

// expiresMs is zero if the options give no time.
func (o setOptions) expiresMs(c *call) (int64, error) {
	if o.timeAt == 0 {
		return 0, nil
	}
	return c.positiveTime(o.timeAt, expiryOptions[o.expiry])
}

func setString(c *call) error {
	o, err := c.setOptions(3, "nx", "xx", "get", "keepttl")
	if err != nil {
		return err
	}
	expiresMs, err := o.expiresMs(c)
	if err != nil {
		return err
	}
	if o.get {
		if _, err := c.replyString(); err != nil {
			return err
		}
	}
	key, value := c.args[1], c.args[2]
	item := c.lookup(key, toWrite)
	found := item != nil
	switch {
	case o.ifMissing && found, o.ifPresent && !found:
		if o.get {
			return nil
		}
		return c.null()
	case expiresMs != 0:
		c.putExpiring(key, value, expiresMs)
	case o.expiry == "keepttl":
		c.update(key, plain(value))
	case found:
		c.overwrite(key, item, value)
	default:
		c.put(key, plain(value))
	}
	if !o.get {
		return c.ok()
	}
	if !c.rewritten {
		args := slices.Clone(c.args[:3])
		for i := 3; i < len(c.args); i++ {
			if !c.argIs(i, "get") {
				args = append(args, c.args[i])
			}
		}
		c.propagateAs(args...)
	}
	return nil
}

// overwrite is put for a key that has been looked up. A string of the same
// length is reused, which leaves the collector nothing to do.
func (c *call) overwrite(key []byte, item *store.Item, value []byte) {
	if old, ok := item.Value.(store.Plain); ok && len(old) == len(value) {
		copy(old, value)
	} else {
		item.Value = plain(value)
	}
	c.db().Persist(item)
	c.changed(key)
}

func (c *call) putExpiring(key, value []byte, expiresMs int64) {
	c.put(key, plain(value))
	c.db().Expire(string(key), expiresMs)
	c.propagateAs([]byte("SET"), key, value, []byte("PXAT"), numeric.Decimal(expiresMs))
}

func setExpiring(form timeForm) func(*call) error {
	return func(c *call) error {
		expiresMs, err := c.positiveTime(2, form)
		if err != nil {
			return err
		}
		c.lookup(c.args[1], toWrite)
		c.putExpiring(c.args[1], c.args[3], expiresMs)
		return c.ok()
	}
}

func getAndSet(c *call) error {
	if _, err := c.replyString(); err != nil {
		return err
	}
	c.put(c.args[1], plain(c.args[2]))
	c.propagateAs([]byte("SET"), c.args[1], c.args[2])
	return nil
}

func getAndDelete(c *call) error {
	found, err := c.replyString()
	if found {
		c.remove(c.args[1])
		c.propagateAs([]byte("DEL"), c.args[1])
	}
	return err
}

func getAndExpire(c *call) error {
	o, err := c.setOptions(2, "persist")
	if err != nil {
		return err
	}
	key := c.args[1]
	text, found, err := c.text(key, toRead)
	if err != nil {
		return err
	}
	if !found {
		return c.null()
	}
	expiresMs, err := o.expiresMs(c)
	if err != nil {
		return err
	}
	c.reply.Bulk(text)
	if expiresMs != 0 {
		c.expire(key, expiresMs)
	} else if o.expiry == "persist" && c.db().Persist(c.db().Get(string(key))) {
		c.changed(key)
		c.propagateAs([]byte("PERSIST"), key)
	}
	return nil
}

func (c *call) putPairs() {
	for i := 1; i < len(c.args); i += 2 {
		c.lookup(c.args[i], toWrite)
		c.put(c.args[i], plain(c.args[i+1]))
	}
}

func setMany(c *call) error {
	if len(c.args)%2 == 0 {
		return c.command.WrongArity()
	}
	c.putPairs()
	return c.ok()
}

func setManyIfMissing(c *call) error {
	if len(c.args)%2 == 0 {
		return c.command.WrongArity()
	}
	for _, key := range c.keys {
		if c.lookup(key, toWrite) != nil {
			return c.count(0)
		}
	}
	c.putPairs()
	return c.count(1)
}
