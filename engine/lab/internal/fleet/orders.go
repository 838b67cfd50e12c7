package fleet

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/node"
)

// orders remembers which statement was behind each of an operator's commands. A
// node cannot know that, and it is where a chain of causes has to end.
type orders struct {
	// last holds the event of the latest statement that changed something. With no node, on any.
	last map[event.Ref]int
	// running holds, by node, the statement whose command is being carried out.
	running map[string]int
	// awaited holds, by node, what may keep it from an answer, if its last command was MIGRATE.
	awaited map[string]event.Ref
}

// subjectsOf lists what a command changes, in the words of event.Order.
func subjectsOf(c node.Command) (subjects []string) {
	switch c.Name {
	case "config|set":
		for i := 2; i < len(c.Args); i += 2 {
			subjects = append(subjects, strings.Replace(strings.ToLower(string(c.Args[i])), "slave", "replica", 1))
		}
	case "cluster|setslot":
		return []string{"slot " + string(c.Args[2])}
	case "cluster|delslots", "cluster|delslotsrange", "cluster|flushslots", "cluster|forget", "cluster|reset":
		return []string{event.SlotsGivenUp}
	case "cluster|failover", "cluster|meet", "cluster|replicate", "replicaof", "slaveof", "sentinel|failover", "client|pause", "migrate",
		"cluster|migrateslots", "cluster|cancelslotmigrations":
		return []string{c.Name}
	case "flushall", "flushdb":
		return []string{"flush"}
	}
	return subjects
}

func (f *Fleet) orderStarting(m *Member, c node.Command) {
	delete(f.orders.awaited, m.Name)
	subjects := subjectsOf(c)
	if len(subjects) == 0 || !f.Clients.own[c.Client] {
		return
	}
	if f.orders.last == nil {
		f.orders = orders{map[event.Ref]int{}, map[string]int{}, map[string]event.Ref{}}
	}
	id := f.statementBehind(c)
	f.orders.running[m.Name] = id
	if c.Name == "migrate" {
		target, _ := host.ParseAddr(string(c.Args[1]) + ":" + string(c.Args[2]))
		f.orders.awaited[m.Name] = event.Fault(m.Name, f.Members.NameOf("", target))
	}
	for _, subject := range subjects {
		f.orders.last[event.Order(m.Name, subject)], f.orders.last[event.Order("", subject)] = id, id
	}
}

func (f *Fleet) statementBehind(c node.Command) int {
	for _, q := range slices.Backward(f.Requests.Typed) {
		if !q.Done && slices.EqualFunc(q.Command, c.Args, func(word string, arg []byte) bool { return word == string(arg) }) {
			return q.Cause
		}
	}
	if len(f.Admin.causes) > 0 && c.Name != "config|set" {
		return f.Admin.causes[0]
	}
	return f.Log.Latest(event.Ref{Kind: event.Statement})
}
