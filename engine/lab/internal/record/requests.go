package record

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

const (
	keptRequests = 500
	keptSamples  = 20
)

// Requests holds the recent requests of the lab's clients, oldest first.
type Requests struct {
	// Typed holds those of statements.
	Typed []*Request
	// Last is the one of those that was answered last.
	Last *Request
	// Plain holds background requests that took one hop.
	Plain []*Request
	// Eventful holds those that were redirected, or failed.
	Eventful []*Request
	// Written holds the addresses that have taken a background write since the last background error.
	Written map[host.Addr]bool
	// Asked is the last key whose slot somebody asked for.
	Asked  string
	lastID int
}

// Begin numbers a new request. It is not kept until AddTyped or AddSample.
func (rs *Requests) Begin(now host.Time, clientName, kind string, command []string) *Request {
	rs.lastID++
	q := &Request{ID: rs.lastID, Client: clientName, ClientKind: kind, Command: command, Slot: client.NoSlot, Began: now}
	if keys := node.KeysOf(command); len(keys) > 0 {
		q.Slot = slot.Of(keys[0])
	}
	return q
}

// AddTyped keeps the request of a statement.
func (rs *Requests) AddTyped(q *Request) {
	rs.Typed = keepLast(rs.Typed, q, keptRequests)
	if c := q.Command; len(c) == 3 && strings.EqualFold(c[0]+" "+c[1], "cluster keyslot") {
		rs.Asked = c[2]
	}
}

// AddSample keeps a background request that has ended with this tally.
func (rs *Requests) AddSample(q *Request, tally Tally) {
	if tally.Errors > 0 || rs.Written == nil {
		rs.Written = map[host.Addr]bool{}
	}
	if hop := q.LastHop(); tally.Errors == 0 && hop != nil && q.Command[0] == "SET" {
		rs.Written[hop.To] = true
	}
	if tally == (Tally{OK: 1}) {
		rs.Plain = keepLast(rs.Plain, q, keptSamples)
	} else {
		rs.Eventful = keepLast(rs.Eventful, q, keptSamples)
	}
}

// Request is one command, and its way to a reply.
type Request struct {
	ID                 int
	Client, ClientKind string
	Command            []string
	Slot               int
	Began              host.Time
	Ended              host.Time
	Hops               []client.Hop
	Done               bool
	// Cause is the event of the statement that sent it, or zero.
	Cause int
	// Reply is an error reply too when no node answered.
	Reply resp.Value
	// err is what came in place of a reply.
	err error
}

// End gives the request its reply, or the error that came in place of one.
func (q *Request) End(now host.Time, reply resp.Value, err error) {
	if err != nil {
		reply = resp.Value{Type: resp.TypeError, Str: err.Error()}
	}
	q.Reply, q.Done, q.Ended, q.err = reply, true, now, err
}

// ReplySays is the reply as show writes it. One that no node gave is the lab's
// own sentence, and so has languages.
func (q *Request) ReplySays(show func(resp.Value) string) say.Message {
	if q.err == nil {
		return say.Plain(show(q.Reply))
	}
	return syntax.Edited(say.New("%v", q.err), func(text string) string { return show(resp.Value{Type: resp.TypeError, Str: text}) })
}

// LastHop is the last hop that carried the command, or nil.
func (q *Request) LastHop() *client.Hop {
	for i := len(q.Hops) - 1; i >= 0; i-- {
		if !q.Hops[i].Refresh {
			return &q.Hops[i]
		}
	}
	return nil
}

func keepLast[T any](list []T, item T, most int) []T {
	if len(list) >= 2*most {
		list = slices.Delete(list, 0, most)
	}
	return append(list, item)
}
