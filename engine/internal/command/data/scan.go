package data

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/glob"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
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
	// namesOnly is NOVALUES or NOSCORES.
	namesOnly bool
}

// cursorArg reads a cursor as C's strtoul does, which takes a sign, or nothing at all.
func (c *Call) cursorArg(i int) (uint64, error) {
	digits := argv.Clip(c.Args[i], len(c.Args[i]))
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

func (c *Call) scanOptions(first int, cursor uint64) (scan, error) {
	s := scan{cursor: cursor, count: 10, pattern: "*"}
	for i := first; i < len(c.Args); i += 2 {
		switch word := c.Args.Word(i); {
		case (word == "novalues" || word == "noscores") && c.Has(dialect.LaterArguments):
			if only := map[string]string{"novalues": "HSCAN", "noscores": "ZSCAN"}[word]; !c.Args.Is(0, strings.ToLower(only)) {
				return s, resp.Errorf("ERR %s option can only be used in %s", strings.ToUpper(word), only)
			}
			i, s.namesOnly = i-1, true
		case i+1 == len(c.Args):
			return s, argv.ErrSyntax
		case c.Args.Is(i, "match"):
			s.pattern = string(c.Args[i+1])
		case c.Args.Is(i, "type") && len(c.Keys) == 0:
			s.onlyType = append([]byte{}, c.Args[i+1]...)
			if !slices.Contains(strings.Fields("string list set zset hash stream"), c.Args.Word(i+1)) && c.Has(dialect.CheckedArguments) {
				return s, resp.Errorf("ERR unknown type name '%s'", argv.Clip(s.onlyType, argv.QuotedBytes))
			}
		case c.Args.Is(i, "count"):
			count, err := c.Args.Int(i + 1)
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

func (c *Call) replyScan(next int, found []string) error {
	c.Reply.Array(2)
	c.Reply.BulkInt(int64(next))
	c.Reply.Strings(found...)
	return nil
}

// ScanKeys is the handler of SCAN.
func ScanKeys(c *Call) error {
	cursor, err := c.cursorArg(1)
	if err != nil {
		return err
	}
	s, err := c.scanOptions(2, cursor)
	if err != nil {
		return err
	}
	db := c.DB()
	low, high := db.Scan(s.cursor, s.count)
	var found []string
	// Downwards, because deleting an expired key moves only keys above it.
	for position := high - 1; position >= low; position-- {
		key := db.NameAt(position)
		if !Matches(s.pattern, key) || c.Keyspace.Hidden(key) {
			continue
		}
		item := c.Lookup([]byte(key), keyspace.ToList)
		if item != nil && (s.onlyType == nil || strings.EqualFold(string(s.onlyType), item.Value.Type())) {
			found = append(found, key)
		}
	}
	return c.replyScan(low, found)
}

// Named is a hash, set or sorted set.
type Named interface {
	store.Value
	NameAt(position int) string
	Scan(cursor uint64, count int) (low, high int)
}

// ScanCollection is the handler of HSCAN, SSCAN and ZSCAN.
func ScanCollection[T any, V interface {
	Collection[T]
	Named
}](c *Call) error {
	cursor, err := c.cursorArg(2)
	if err != nil {
		return err
	}
	value, err := Open[T, V](c, c.Args[1], keyspace.ToRead)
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
		if !Matches(s.pattern, name) {
			continue
		}
		if found = append(found, name); s.namesOnly {
			continue
		}
		switch v := any(value).(type) {
		case *store.Hash:
			text, _ := v.Get(name)
			found = append(found, text)
		case *store.SortedSet:
			score, _ := v.Score(name)
			found = append(found, c.Reply.FormatDouble(score))
		}
	}
	return c.replyScan(next, found)
}

// step returns the next names. A compact collection comes whole and in its
// order, whatever the cursor.
func (s scan) step(value Named) (next int, names []string) {
	low, high := value.Scan(s.cursor, s.count)
	if encoding := value.Encoding(); encoding == "listpack" || encoding == "intset" {
		switch v := value.(type) {
		case *store.Set:
			return 0, v.Members()
		case *store.SortedSet:
			return 0, NamesOf(v.Range(0, v.Len()))
		}
		low, high = 0, value.Len()
	}
	for position := low; position < high; position++ {
		names = append(names, value.NameAt(position))
	}
	return low, names
}

// Matches is glob.Match, except that as in Redis only a lone * matches an empty name.
func Matches(pattern, name string) bool {
	if name == "" {
		return pattern == "*" || pattern == ""
	}
	return pattern == "*" || glob.Match(pattern, name)
}

// NamesOf lists members' names.
func NamesOf(members []store.Member) []string {
	names := make([]string, len(members))
	for i, member := range members {
		names[i] = member.Name
	}
	return names
}
