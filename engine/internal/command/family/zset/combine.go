package zset

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

func sortedCombineCommands() []*data.Command {
	counted, stored := spec.Keys{CountAt: 1}, spec.Keys{First: 1, Last: 1, Step: 1, CountAt: 2}
	union, intersection, difference := (*combination).union, (*combination).intersection, (*combination).difference
	return []*data.Command{
		{Name: "zunion", Arity: -3, Flags: spec.Reads, Keys: counted, Run: combineSorted(union, "weights", "aggregate", "withscores"),
			Summary: say.New("List the members that any of these sorted sets has.")},
		{Name: "zinter", Arity: -3, Flags: spec.Reads, Keys: counted, Run: combineSorted(intersection, "weights", "aggregate", "withscores"),
			Summary: say.New("List the members that all of these sorted sets have.")},
		{Name: "zdiff", Arity: -3, Flags: spec.Reads, Keys: counted, Run: combineSorted(difference, "withscores"),
			Summary: say.New("List the members that only the first of these sorted sets has.")},
		{Name: "zunionstore", Arity: -4, Flags: spec.Grows, Keys: stored, Run: combineSorted(union, "weights", "aggregate"),
			Summary: say.New("Store the result of ZUNION.")},
		{Name: "zinterstore", Arity: -4, Flags: spec.Grows, Keys: stored, Run: combineSorted(intersection, "weights", "aggregate"),
			Summary: say.New("Store the result of ZINTER.")},
		{Name: "zdiffstore", Arity: -4, Flags: spec.Grows, Keys: stored, Run: combineSorted(difference),
			Summary: say.New("Store the result of ZDIFF.")},
		{Name: "zintercard", Arity: -3, Flags: spec.Reads, Keys: counted, Run: combineSorted(intersection, "limit"),
			Summary: say.New("Count the members that all of these sorted sets have.")},
	}
}

// weighted is an input of a combination: a sorted set, or a set whose scores are 1.
type weighted struct {
	data.Named
	weight float64
}

func (w weighted) score(name string) (score float64, found bool) {
	if set, ok := w.Named.(*store.Set); ok {
		return w.weight, set.Has(name)
	}
	score, found = w.Named.(*store.SortedSet).Score(name)
	// The conversion keeps the product from being fused with a later sum, which
	// would round differently on some processors.
	return float64(score * w.weight), found
}

type combination struct {
	inputs     []weighted
	aggregate  string
	withScores bool
	limit      int64
}

// combineSorted makes a handler that takes the given options.
func combineSorted(operation func(*combination) []store.Member, options ...string) func(*data.Call) error {
	return func(c *data.Call) error {
		var m combination
		countAt := c.Command.Keys.CountAt
		if err := m.openInputs(c, countAt); err != nil {
			return err
		}
		if err := m.parse(c, countAt+1+len(m.inputs), options); err != nil {
			return err
		}
		members := operation(&m)
		if slices.Contains(options, "limit") {
			return c.Count(len(members))
		}
		slices.SortFunc(members, func(a, b store.Member) int {
			return cmp.Or(cmp.Compare(a.Score, b.Score), strings.Compare(a.Name, b.Name))
		})
		if c.Command.Is(spec.Write) {
			return storeMembers(c, c.Args[1], members)
		}
		return replyMembers(c, members, m.withScores)
	}
}

func (m *combination) openInputs(c *data.Call, countAt int) error {
	count, err := c.Args.Int(countAt)
	switch {
	case err != nil:
		return err
	case count < 1:
		return resp.Errorf("ERR at least 1 input key is needed for '%s' command", c.Command.Name)
	case count > int64(len(c.Args)-countAt-1):
		return argv.ErrSyntax
	}
	for _, key := range c.Args[countAt+1:][:count] {
		input := weighted{new(store.Set), 1}
		if item := c.Lookup(key, keyspace.ToRead); item != nil {
			if kind := item.Value.Type(); kind != "set" && kind != "zset" {
				return data.ErrWrongType
			}
			input.Named = item.Value.(data.Named)
		}
		m.inputs = append(m.inputs, input)
	}
	return nil
}

func (m *combination) parse(c *data.Call, first int, options []string) (err error) {
	for i := first; i < len(c.Args) && err == nil; i++ {
		switch word, left := c.Args.Word(i), len(c.Args)-i-1; {
		case !slices.Contains(options, word):
			err = argv.ErrSyntax
		case word == "withscores":
			m.withScores = true
		case word == "weights" && left >= len(m.inputs):
			for j := 0; j < len(m.inputs) && err == nil; j++ {
				i++
				m.inputs[j].weight, err = c.Args.Double(i, "ERR weight value is not a float")
			}
		case word == "aggregate" && left > 0 && slices.Contains([]string{"sum", "min", "max"}, c.Args.Word(i+1)):
			i++
			m.aggregate = c.Args.Word(i)
		case word == "limit" && left > 0:
			i++
			m.limit, err = c.Args.IntFrom(i, 0, data.ErrNegativeLimit)
		default:
			err = argv.ErrSyntax
		}
	}
	return err
}

func zeroIfNaN(f float64) float64 {
	if math.IsNaN(f) {
		return 0
	}
	return f
}

func (m *combination) merge(total, score float64) float64 {
	switch {
	case m.aggregate != "min" && m.aggregate != "max":
		return zeroIfNaN(total + score)
	case m.aggregate == "min" && score < total, m.aggregate == "max" && score > total:
		return score
	}
	return total
}

// smallestFirst puts the inputs in the order in which Redis adds their scores,
// on which the rounding depends.
func (m *combination) smallestFirst() {
	slices.SortStableFunc(m.inputs, func(a, b weighted) int { return a.Len() - b.Len() })
}

func (m *combination) union() (members []store.Member) {
	m.smallestFirst()
	indexes := map[string]int{}
	for _, input := range m.inputs {
		for position := range input.Len() {
			name := input.NameAt(position)
			score, _ := input.score(name)
			if i, seen := indexes[name]; seen {
				members[i].Score = m.merge(members[i].Score, zeroIfNaN(score))
			} else {
				indexes[name] = len(members)
				members = append(members, store.Member{Name: name, Score: zeroIfNaN(score)})
			}
		}
	}
	return members
}

func (m *combination) intersection() []store.Member {
	m.smallestFirst()
	return m.filter(true)
}

func (m *combination) difference() []store.Member {
	if others := m.inputs[1:]; data.JoinFirst(m.inputs[0], others) {
		joined := new(store.Set)
		for _, other := range others {
			for position := range other.Len() {
				joined.Add(other.NameAt(position))
			}
		}
		m.inputs = []weighted{m.inputs[0], {joined, 1}}
	}
	return m.filter(false)
}

// filter keeps the first input's members that each of the others has, or that each lacks.
func (m *combination) filter(has bool) (members []store.Member) {
	first := m.inputs[0]
candidates:
	for position := range first.Len() {
		name := first.NameAt(position)
		total, _ := first.score(name)
		total = zeroIfNaN(total)
		for _, other := range m.inputs[1:] {
			score, found := other.score(name)
			if found != has {
				continue candidates
			}
			if found {
				total = m.merge(total, score)
			}
		}
		if members = append(members, store.Member{Name: name, Score: total}); int64(len(members)) == m.limit {
			break
		}
	}
	return members
}
