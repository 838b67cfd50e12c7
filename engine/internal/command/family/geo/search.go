package geo

import (
	"cmp"
	"math"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

func searchCommands() []*data.Command {
	storeKeys := spec.Keys{First: 1, Last: 1, Step: 1, Find: radiusKeys}
	return []*data.Command{
		{Name: "geosearch", Arity: -7, Flags: spec.Reads, Keys: spec.OneKey, Run: form{source: 1}.run,
			Summary: say.New("List the places in a circle or a box.")},
		{Name: "geosearchstore", Arity: -8, Flags: spec.Grows, Keys: spec.TwoKeys, Run: form{source: 2}.run,
			Summary: say.New("Store the places in a circle or a box.")},
		{Name: "georadius", Arity: -6, Flags: spec.Grows, Keys: storeKeys, Run: form{1, 2, true}.run,
			Summary: say.New("List or store the places around a point.")},
		{Name: "georadius_ro", Arity: -6, Flags: spec.Reads, Keys: spec.OneKey, Run: form{1, 2, false}.run,
			Summary: say.New("List the places around a point.")},
		{Name: "georadiusbymember", Arity: -5, Flags: spec.Grows, Keys: storeKeys, Run: form{1, 1, true}.run,
			Summary: say.New("List or store the places around a member.")},
		{Name: "georadiusbymember_ro", Arity: -5, Flags: spec.Reads, Keys: spec.OneKey, Run: form{1, 1, false}.run,
			Summary: say.New("List the places around a member.")},
	}
}

// radiusKeys are the source and each destination, although only the last is written.
func radiusKeys(keys, args [][]byte) [][]byte {
	keys = append(keys, args[1])
	for i := 5; i+1 < len(args); i++ {
		if list := argv.List(args); list.Is(i, "store") || list.Is(i, "storedist") {
			i++
			keys = append(keys, args[i])
		}
	}
	return keys
}

// form is how one of the six commands lays out its arguments.
type form struct {
	// source is the index of the key to search.
	source int
	// centreArgs counts the arguments after it that give the centre, before a radius. GEOSEARCH has options instead.
	centreArgs int
	// storeOptions allows STORE key and STOREDIST key.
	storeOptions bool
}

// search is one of them, read.
type search struct {
	form
	area
	args argv.List
	set  *store.SortedSet
	// given has the options that were met.
	given map[string]bool
	// order is 1 for the nearest first, -1 for the farthest, and 0 for as found.
	order int
	count int64
	// destination is the index of the key to store in, or zero.
	destination   int
	storeDistance bool
}

func (f form) run(c *data.Call) error {
	set, err := data.Open[store.SortedSet](c, c.Args[f.source], keyspace.ToRead)
	if err != nil {
		return err
	}
	s := &search{form: f, args: c.Args, set: set, given: map[string]bool{}, count: math.MaxInt64, destination: f.source - 1}
	if err := s.read(); err != nil {
		return err
	}
	if s.destination == 0 {
		s.write(c.Reply, s.places())
		return nil
	}
	result, event := new(store.SortedSet), "georadiusstore"
	for _, p := range s.places() {
		if s.storeDistance {
			p.Score = p.distance
		}
		result.Put(p.Name, p.Score)
	}
	if f.centreArgs == 0 {
		event = "geosearchstore"
	}
	return c.StoreAs(notify.SortedSet, event, c.Args[s.destination], result)
}

func (s *search) places() []place {
	if s.set.Len() == 0 {
		return nil
	}
	most := s.set.Len()
	if s.given["any"] {
		most = argv.AtMost(s.count, most)
	} else if s.given["count"] {
		// Without ANY, a count means the nearest.
		s.order = cmp.Or(s.order, 1)
	}
	found := s.scan(s.set, most)
	if s.order != 0 {
		slices.SortStableFunc(found, func(a, b place) int { return s.order * cmp.Compare(a.distance, b.distance) })
	}
	return found[:argv.AtMost(s.count, len(found))]
}

// details counts what is told of each place beside its name.
func (s *search) details() (count int) {
	for _, option := range [...]string{"withdist", "withhash", "withcoord"} {
		if s.given[option] {
			count++
		}
	}
	return count
}

func (s *search) write(out *resp.Writer, places []place) {
	out.Array(len(places))
	details := s.details()
	for _, p := range places {
		if details > 0 {
			out.Array(1 + details)
		}
		if out.BulkString(p.Name); s.given["withdist"] {
			writeDistance(out, p.distance)
		}
		if s.given["withhash"] {
			out.Int64(int64(p.Score))
		}
		if s.given["withcoord"] {
			writePoint(out, p.point)
		}
	}
}
