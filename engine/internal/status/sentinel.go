package status

import "github.com/slotscope/slotscope/engine/internal/host"

// Sentinel is what a sentinel believes.
type Sentinel struct {
	ID           string
	CurrentEpoch uint64
	Tilt         bool
	// Groups has one entry for each master that it monitors, by name.
	Groups []Group
}

// Group is a master, its replicas and the other sentinels that watch them.
type Group struct {
	Name   string
	Quorum int
	// Announced is the address that clients are given. During a failover the
	// leader announces the promoted replica before it replaces Master.
	Announced   host.Addr
	ConfigEpoch uint64
	// VoteEpoch is the last epoch in which the sentinel voted.
	VoteEpoch uint64
	// ODown is true while a quorum thinks that the master is down.
	ODown bool
	// Failover is the step that this sentinel's own failover is at, or "".
	Failover string

	Master              Watched
	Replicas, Sentinels []Watched
}

// Watched is one server as a sentinel sees it.
type Watched struct {
	Addr             host.Addr
	SDown, Connected bool
	// PingSent and PongReceived are Unix milliseconds, or zero.
	PingSent, PongReceived int64
}
