package status

import (
	"time"

	"github.com/slotscope/slotscope/engine/slot"
)

// Phase is how far an atomic slot migration has got. It is the state in CLUSTER GETSLOTMIGRATIONS.
type Phase string

// The phases, in order, and the three ends.
const (
	Queued      Phase = "queued"
	Connecting  Phase = "connecting"
	Snapshot    Phase = "snapshot"
	Streaming   Phase = "streaming"
	Paused      Phase = "paused"
	HandingOver Phase = "handing-over"
	Succeeded   Phase = "success"
	Failed      Phase = "failed"
	Cancelled   Phase = "cancelled"
)

// Over reports whether the phase is an end.
func (p Phase) Over() bool { return p == Succeeded || p == Failed || p == Cancelled }

// Migration is one end's account of an atomic slot migration.
type Migration struct {
	// Source and Target are ids.
	Source, Target string
	// Slots is read-only.
	Slots *slot.Set
	Phase Phase
	// InDoubt is true while this end has lost touch with the other during the hand-over.
	InDoubt bool
	// Copied counts the snapshot's keys that have been sent, and Streamed the later writes.
	Copied, Streamed int
	// Pause is how long the source held writes back, once it has stopped doing so.
	Pause time.Duration
}
