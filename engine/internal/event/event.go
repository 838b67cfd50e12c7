// Package event is how the engine says what it decided, and why.
package event

import (
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/say"
)

// Event is one decision or observation of one node. Nodes appear by name.
type Event struct {
	Kind *Kind
	Node string
	// Peer is the other node that the event is about, if any.
	Peer string
	// Epoch is the epoch at stake, if any.
	Epoch uint64
	// Says is a plain sentence that names the rule and its numbers. It has no
	// full stop, and quotes users' text with resp.Quote.
	Says say.Message
	// Because lists the causes, the main one first.
	Because []Ref
}

// Ref points at a cause: the latest earlier event that matches. A cause is
// often another node's event and Redis's messages have no room for an event
// id, so it is described rather than numbered. An empty field matches anything,
// and a Ref that matches nothing is dropped.
type Ref struct {
	Kind       *Kind
	Node, Peer string
}

// Fault points at whatever the lab last did that keeps node from hearing
// peer. With no peer, it points at the last fault of node itself.
func Fault(node, peer string) Ref { return Ref{Kind: AnyFault, Node: node, Peer: peer} }

// Order points at the statement that last had node change a subject: a setting,
// "slot 3300", SlotsGivenUp, or a command such as "client|pause". With no node, any will do.
func Order(node, subject string) Ref { return Ref{Kind: AnyOrder, Node: node, Peer: subject} }

// SlotsGivenUp is the subject of the commands that can leave a slot without an owner.
const SlotsGivenUp = "slots"

// Sink receives one node's events.
type Sink interface {
	Emit(Event)
	// Name returns what people call the node with this id or client address.
	// Either may be unknown.
	Name(id string, addr host.Addr) string
}

// Reporter is a node's end of a Sink. Without a sink it drops everything
// before a sentence is built.
type Reporter struct {
	Sink Sink
	// Self is the name of the reporting node.
	Self string
}

// Name returns what sentences call the node with this id or client address.
func (r Reporter) Name(id string, addr host.Addr) string {
	if r.Sink == nil {
		return addr.String()
	}
	return r.Sink.Name(id, addr)
}

// Report completes e with this node's name and a sentence, and emits it.
func (r Reporter) Report(e Event, format string, args ...any) {
	if r.Sink == nil {
		return
	}
	e.Node = r.Self
	e.Says = say.New(format, args...)
	r.Sink.Emit(e)
}

// Own points at this node's latest event of kind about peer.
func (r Reporter) Own(kind *Kind, peer string) Ref {
	return Ref{Kind: kind, Node: r.Self, Peer: peer}
}
