package repl

import (
	"fmt"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

// socketPieceBytes is how much a diskless save gathers before it sends any.
const socketPieceBytes = 16 << 10

// save is a snapshot that is being written for replicas. The master goes on
// serving meanwhile, and its writes pile up for them in Replica.piled.
type save struct {
	data             []byte
	startMs, untilMs int64
	// diskless is true if it goes to the sockets as it is written. sent is how much has.
	diskless bool
	sent     int
	timer    host.Timer
}

// Saving reports whether a snapshot is being written for replicas.
func (s *State) Saving() bool { return s.save != nil }

func (s *State) diskless(r *Replica) bool {
	return s.settings.Replication.DisklessSync && r.TakesEndMark
}

func (s *State) snapshotDelaySeconds(r *Replica) int64 {
	if s.diskless(r) {
		return s.settings.Replication.DisklessSyncDelaySeconds
	}
	return 0
}

// startSnapshot takes one snapshot for all the replicas that wait for one. A
// node writes one at a time, so they may have to wait for a later second.
func (s *State) startSnapshot() {
	if s.save != nil || s.data.Saving() {
		return
	}
	takes := s.settings.Persistence.SaveTime(s.data.KeyCount())
	s.save = &save{data: s.data.Snapshot(s.Position()), startMs: s.nowMs(), untilMs: s.nowMs() + takes.Milliseconds(), diskless: true}
	if s.link == nil {
		s.db = noDB
	}
	for _, r := range s.replicas {
		if r.online {
			continue
		}
		if !r.Legacy {
			r.outlet.Write(fmt.Appendf(nil, "+FULLRESYNC %s %d\r\n", s.stream.id, s.stream.offset))
		}
		r.inSave, r.snapshotBytes = true, len(s.save.data)
		s.save.diskless = s.save.diskless && s.diskless(r)
	}
	if takes < time.Millisecond {
		s.finishSnapshot()
		return
	}
	s.save.timer = s.host.NewTimer(s.finishSnapshot)
	s.save.timer.Reset(takes)
}

// tendSnapshot sends what a diskless save has written by now, or gives up one that nobody waits for.
func (s *State) tendSnapshot() {
	switch v := s.save; {
	case v == nil:
	case !slices.ContainsFunc(s.replicas, func(r *Replica) bool { return r.inSave }):
		v.timer.Stop()
		s.save = nil
	case v.diskless:
		written := int(float64(len(v.data)-1) * min(1, float64(s.nowMs()-v.startMs)/float64(v.untilMs-v.startMs)))
		if written -= written % socketPieceBytes; written > v.sent {
			s.sendSnapshotTo(written)
		}
	}
}

func (s *State) sendSnapshotTo(end int) {
	v := s.save
	for _, r := range s.replicas {
		if r.inSave && v.sent == 0 {
			r.outlet.Write(fmt.Appendf(nil, "$%d\r\n", len(v.data)))
		}
		if r.inSave {
			r.outlet.Write(v.data[v.sent:end])
		}
	}
	v.sent = end
}

func (s *State) finishSnapshot() {
	s.sendSnapshotTo(len(s.save.data))
	for _, r := range s.replicas {
		if !r.inSave {
			continue
		}
		r.outlet.Write(r.piled)
		r.awaitsAck, r.sinceSnapshot = s.save.diskless, len(r.piled)
		r.inSave, r.piled, r.online, r.heardMs = false, nil, true, s.nowMs()
		if r.SnapshotOnly {
			r.outlet.Close(true)
		}
	}
	s.save = nil
	s.replicas = slices.DeleteFunc(s.replicas, func(r *Replica) bool { return r.SnapshotOnly && r.online })
	s.countGoodReplicas()
}

// Buffered is what counts towards the replica's output limit, given the bytes
// that its connection has not delivered. The snapshot does not count. After a
// diskless one, Redis keeps every write until the replica says that it has loaded it.
func (r *Replica) Buffered(unsent int) int {
	switch {
	case r.inSave:
		return len(r.piled)
	case r.awaitsAck:
		return r.sinceSnapshot
	}
	return unsent - r.snapshotBytes
}

// Syncing is true from a replica's request for a snapshot until it has loaded it.
func (r *Replica) Syncing() bool { return !r.online || r.snapshotBytes > 0 }

// snapshotNote says why a replica does not have its snapshot yet.
func (s *State) snapshotNote(r *Replica) status.Note {
	self, name := s.events.Self, s.nameOf(r)
	note := status.Note{Peer: name, Because: []event.Ref{s.events.Own(event.SnapshotNeeded, name)}}
	switch {
	case r.inSave:
		note.Says = say.New("%s is writing a snapshot for %s (rdb-key-save-delay), and keeps the %s written since in that replica's output buffer",
			self, name, say.Count(len(r.piled), "byte"))
		note.Label, note.Since, note.Until = say.New("saving##timer"), s.save.startMs, s.save.untilMs
	case s.save != nil || s.data.Saving():
		note.Says = say.New("%s starts %s's snapshot once it has finished the one that it is writing", self, name)
	default:
		note.Says = say.New("%s holds back %s's snapshot in case other replicas can share it (repl-diskless-sync-delay)", self, name)
		note.Label, note.Since, note.Until = say.New("snapshot##timer"), r.heardMs, r.heardMs+1000*s.snapshotDelaySeconds(r)
	}
	return note
}
