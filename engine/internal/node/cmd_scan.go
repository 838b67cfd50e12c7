package node

import (
	"math"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// scan is the arguments of one of the SCAN commands.
type scan struct {
	cursor  uint64
	count   int
	pattern string
	// onlyType is nil for keys of every type.
	onlyType []byte
}

// cursorArg reads a cursor as C's strtoul does, which takes a sign, or nothing at all.
func (c *call) cursorArg(i int) (uint64, error) {
	digits := argv.Clip(c.args[i], len(c.args[i]))
	if digits == "" {
		return 0, nil
	}
	negative := digits[0] == '-'
	if negative || digits[0] == '+' {
		digits = digits[1:]
	}
	cursor, err := strconv.ParseUint(digits, 10, 64)
	if err != nil {
		return 0, resp.Error("ERR invalid cursor")
	}
	if negative {
		cursor = -cursor
	}
	return cursor, nil
}

func (c *call) scanOptions(first int, cursor uint64) (scan, error) {
	s := scan{cursor: cursor, count: 10, pattern: "*"}
	for i := first; i < len(c.args); i += 2 {
		switch {
		case i+1 == len(c.args):
			return s, argv.ErrSyntax
		case c.argIs(i, "match"):
			s.pattern = string(c.args[i+1])
		case c.argIs(i, "type") && len(c.keys) == 0:
			s.onlyType = append([]byte{}, c.args[i+1]...)
		case c.argIs(i, "count"):
			count, err := c.intArg(i + 1)
			if err != nil {
				return s, err
			}
			if count < 1 {
				return s, argv.ErrSyntax
			}
			s.count = int(min(count, math.MaxInt32))
		default:
			return s, argv.ErrSyntax
		}
	}
	return s, nil
}

func (c *call) replyScan(next int, found []string) error {
	c.reply.Array(2)
	c.reply.BulkInt(int64(next))
	c.reply.Strings(found...)
	return nil
}

func scanKeys(c *call) error {
	cursor, err := c.cursorArg(1)
	if err != nil {
		return err
	}
	s, err := c.scanOptions(2, cursor)
	if err != nil {
		return err
	}
	db := c.db()
	low, high := db.Scan(s.cursor, s.count)
	var found []string
	// Downwards, because deleting an expired key moves only keys above it.
	for position := high - 1; position >= low; position-- {
		key := db.NameAt(position)
		if !matches(s.pattern, key) {
			continue
		}
		item := c.lookup([]byte(key), toList)
		if item != nil && (s.onlyType == nil || strings.EqualFold(string(s.onlyType), item.Value.Type())) {
			found = append(found, key)
		}
	}
	return c.replyScan(low, found)
}

// named is a hash, set or sorted set.
type named interface {
	store.Value
	NameAt(position int) string
	Scan(cursor uint64, count int) (low, high int)
}

// scanCollection is the handler of HSCAN, SSCAN and ZSCAN.
func scanCollection[T any, V interface {
	collection[T]
	named
}](c *call) error {
	cursor, err := c.cursorArg(2)
	if err != nil {
		return err
	}
	value, err := open[T, V](c, c.args[1], toRead)
	if err != nil {
		return err
	}
	if value.Len() == 0 {
		return c.replyScan(0, nil)
	}
	s, err := c.scanOptions(3, cursor)
	if err != nil {
		return err
	}
	next, names := s.step(value)
	var found []string
	for _, name := range names {
		if !matches(s.pattern, name) {
			continue
		}
		found = append(found, name)
		switch v := any(value).(type) {
		case *store.Hash:
			text, _ := v.Get(name)
			found = append(found, text)
		case *store.SortedSet:
			score, _ := v.Score(name)
			found = append(found, resp.FormatDouble(score))
		}
	}
	return c.replyScan(next, found)
}

// step returns the next names. A compact collection comes whole and in its
// order, whatever the cursor.
func (s scan) step(value named) (next int, names []string) {
	low, high := value.Scan(s.cursor, s.count)
	if encoding := value.Encoding(); encoding == "listpack" || encoding == "intset" {
		switch v := value.(type) {
		case *store.Set:
			return 0, v.Members()
		case *store.SortedSet:
			return 0, namesOf(v.Range(0, v.Len()))
		}
		low, high = 0, value.Len()
	}
	for position := low; position < high; position++ {
		names = append(names, value.NameAt(position))
	}
	return low, names
}
