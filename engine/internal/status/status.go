// Package status describes a node's present state, for views, conditions and
// explanations. The engine fills it in for its own nodes, and a poller for
// other servers, so the lab treats both alike.
package status

import (
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

// Node is what a node says of itself. It is cheap to take, whatever the size
// of the cluster.
type Node struct {
	// Release is the server that it is, or behaves as.
	Release dialect.Release
	// Cluster is nil outside cluster mode.
	Cluster     *Cluster
	Replication Replication
	Keys        int
	Memory      Memory
	// Sentinel is nil unless the node is one.
	Sentinel *Sentinel
}

// Cluster is a node's own place in its cluster.
type Cluster struct {
	// Myself is the node's own line of CLUSTER NODES. Its slices are read-only.
	Myself roster.Entry
	// OK is cluster_state.
	OK                          bool
	CurrentEpoch, LastVoteEpoch uint64
	// Down says why the state is not ok. It is nil if it is, or if the server does not say.
	Down *Note
	// Known counts the nodes that it knows, itself included.
	Known int
	// PingsSent and BytesSent count its bus traffic since it started.
	PingsSent, BytesSent int64
}

// Replication is a node's place in its replication stream.
type Replication struct {
	// Master is the zero Addr on a master.
	Master host.Addr
	// LinkUp reports whether a replica is in sync and following its master.
	LinkUp bool
	ID     string
	Offset int64
	// Replicas counts the replicas that are online.
	Replicas int
}

// Note is one thing that a node says about its present: why it is as it is,
// or what it is waiting for. It comes from the code that made the decision.
type Note struct {
	// Says is a plain sentence, as an event's is.
	Says say.Message
	// Peer names the other node that the note is about, if any.
	Peer string
	// Label is set when the node is waiting for a time: one or two words that
	// label the countdown, such as "timeout" or "election". It then runs from
	// Since to Until, in Unix milliseconds.
	Label        say.Message
	Since, Until int64
	Because      []event.Ref
	// Votes is set by a candidate, and Suspicions by a node that suspects Peer.
	Votes, Suspicions *Count
}

// Count is how far a node has got towards a majority or a quorum.
type Count struct {
	// Have names those that it has counted.
	Have []string
	Need int
}
