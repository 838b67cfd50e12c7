package generic

import (
	"cmp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

func sortCommands() []*data.Command {
	firstKey := func(keys, args [][]byte) [][]byte { return append(keys, args[1]) }
	return []*data.Command{
		{Name: "sort", Arity: -2, Flags: spec.Grows, Keys: spec.Keys{First: 1, Last: 1, Step: 1, Find: sortKeys}, Run: sortElements,
			Summary: say.New("Sort the elements of a list, set or sorted set. A cluster refuses patterns.")},
		{Name: "sort_ro", Arity: -2, Flags: spec.Reads, Keys: spec.Keys{First: 1, Last: 1, Step: 1, Find: firstKey}, Run: sortElements,
			Summary: say.New("SORT without STORE, which a replica can serve.")},
	}
}

func sortKeys(keys, args [][]byte) [][]byte {
	storeAt := 0
	for i := 2; i+1 < len(args); i++ {
		switch string(argv.AppendLower(nil, args[i])) {
		case "limit":
			i += 2
		case "get", "by":
			i++
		case "store":
			i++
			storeAt = i
		}
	}
	if keys = append(keys, args[1]); storeAt > 0 {
		keys = append(keys, args[storeAt])
	}
	return keys
}

// sorting is the options of SORT.
type sorting struct {
	descending, alphabetical, unsorted bool
	// A negative count is no limit.
	offset, count int64
	by            string
	gets          []string
	storeAt       int
}

func (s *sorting) parse(c *data.Call) (err error) {
	for i := 2; i < len(c.Args) && err == nil; i++ {
		switch word, left := c.Args.Word(i), len(c.Args)-i-1; {
		case word == "asc" || word == "desc":
			s.descending = word == "desc"
		case word == "alpha":
			s.alphabetical = true
		case word == "limit" && left >= 2:
			s.offset, s.count, err = c.Args.IntPair(i + 1)
			i += 2
		case word == "store" && left >= 1 && c.Command.Is(spec.Write):
			i++
			s.storeAt = i
		case word == "by" && left >= 1:
			i++
			if s.by = string(c.Args[i]); !strings.Contains(s.by, "*") {
				s.unsorted = true
			} else {
				err = checkPattern(c, "BY", s.by)
			}
		case word == "get" && left >= 1:
			i++
			s.gets, err = append(s.gets, string(c.Args[i])), checkPattern(c, "GET", string(c.Args[i]))
		default:
			err = argv.ErrSyntax
		}
	}
	return err
}

// checkPattern refuses a pattern wherever the keys that it comes to name might be out of reach.
func checkPattern(c *data.Call, option, pattern string) error {
	switch clustered := c.Server.Limits().Clustered; {
	case clustered && !c.Has(dialect.SortInSlot):
		return resp.Errorf("ERR %s option of SORT denied in Cluster mode.", option)
	case clustered && !staysInSlot(pattern, c.Args[1]):
		return resp.Errorf("ERR %s option of SORT denied in Cluster mode when keys formed by the pattern may be in different slots.", option)
	case !c.Server.ReadsAnyKey():
		return resp.Errorf("ERR %s option of SORT denied due to insufficient ACL permissions.", option)
	}
	return nil
}

// limit returns the part of a result that LIMIT keeps.
func (s *sorting) limit(length int) (from, to int) {
	from = argv.AtMost(max(0, s.offset), length)
	if s.count < 0 {
		return from, length
	}
	return from, from + argv.AtMost(s.count, length-from)
}

// needed returns the part of a list or sorted set to read. If it keeps its own
// order, LIMIT is applied here and nothing else is read.
func (s *sorting) needed(length int) (from, to int) {
	if !s.unsorted {
		return 0, length
	}
	from, to = s.limit(length)
	if s.offset = 0; s.descending {
		return length - to, length - from
	}
	return from, to
}

// elements lists what is to be sorted, in the order that it has if it is not.
func (s *sorting) elements(c *data.Call) (elements []string, err error) {
	item := c.Lookup(c.Args[1], keyspace.ToRead)
	if item == nil {
		return nil, nil
	}
	switch v := item.Value.(type) {
	case *store.Set:
		// A set has no order that a replica would share.
		if s.unsorted && (s.storeAt > 0 || c.Server.Scripted()) {
			s.unsorted, s.alphabetical, s.by = false, true, ""
		}
		return v.Members(), nil
	case *store.List:
		for i, to := s.needed(v.Len()); i < to; i++ {
			elements = append(elements, v.At(i))
		}
	case *store.SortedSet:
		elements = data.NamesOf(v.Range(s.needed(v.Len())))
	default:
		return nil, data.ErrWrongType
	}
	if s.unsorted && s.descending {
		slices.Reverse(elements)
	}
	return elements, nil
}

// follow reads what a pattern names once its * is replaced by the element: a
// string, or with "->field" a field of a hash.
func follow(c *data.Call, pattern, element string) (text string, found bool) {
	if pattern == "#" {
		return element, true
	}
	prefix, suffix, found := strings.Cut(pattern, "*")
	if !found {
		return "", false
	}
	if keySuffix, field, _ := strings.Cut(suffix, "->"); field != "" {
		hash, _ := data.Open[store.Hash](c, []byte(prefix+element+keySuffix), keyspace.ToRead)
		return hash.Get(field)
	}
	bytes, found, _ := c.Text([]byte(prefix+element+suffix), keyspace.ToRead)
	return string(bytes), found
}

func (s *sorting) sort(c *data.Call, elements []string) error {
	type row struct {
		element, text string
		number        float64
	}
	rows := make([]row, len(elements))
	for i, element := range elements {
		text, found := follow(c, cmp.Or(s.by, "#"), element)
		rows[i].element = element
		if s.alphabetical && found {
			rows[i].number, rows[i].text = 1, text // Missing ones come first.
		} else if found {
			var inRange bool
			if rows[i].number, _, inRange = numeric.ParseDouble(beforeNUL(text)); !inRange {
				return resp.Error("ERR One or more scores can't be converted into double")
			}
		}
	}
	slices.SortFunc(rows, func(a, b row) int {
		return cmp.Or(cmp.Compare(a.number, b.number), strings.Compare(a.text, b.text), strings.Compare(a.element, b.element))
	})
	for i, row := range rows {
		elements[i] = row.element
	}
	if s.descending {
		slices.Reverse(elements)
	}
	return nil
}

func sortElements(c *data.Call) error {
	s := sorting{count: -1}
	if err := s.parse(c); err != nil {
		return err
	}
	elements, err := s.elements(c)
	if err == nil && !s.unsorted {
		err = s.sort(c, elements)
	}
	if err != nil {
		return err
	}
	from, to := s.limit(len(elements))
	elements = elements[from:to]
	if len(s.gets) == 0 {
		s.gets = []string{"#"}
	}
	if s.storeAt == 0 {
		c.Reply.Array(len(elements) * len(s.gets))
	}
	stored := new(store.List)
	for _, element := range elements {
		for _, pattern := range s.gets {
			switch text, found := follow(c, pattern, element); {
			case s.storeAt > 0:
				stored.Push(false, text)
			case found:
				c.Reply.BulkString(text)
			default:
				c.Reply.Null()
			}
		}
	}
	if s.storeAt > 0 {
		return c.StoreAs(notify.List, "sortstore", c.Args[s.storeAt], stored)
	}
	return nil
}

// beforeNUL is what Redis's C library sees of a number.
func beforeNUL(text string) string {
	text, _, _ = strings.Cut(text, "\x00")
	return text
}

// staysInSlot is true of a pattern without wildcards, or with a whole hash tag before the first, that is in the key's slot.
func staysInSlot(pattern string, key []byte) bool {
	fixed := pattern
	if at := strings.IndexAny(pattern, `*?[\`); at >= 0 {
		fixed = pattern[:at]
	}
	_, tag, _ := strings.Cut(fixed, "{")
	return (fixed == pattern || strings.IndexByte(tag, '}') > 0) && slot.Of(fixed) == slot.Of(key)
}
