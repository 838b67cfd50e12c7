package repl

import (
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Acknowledge tells the master how far the replica has got.
func (s *State) Acknowledge() {
	if !s.LinkUp() {
		return
	}
	command := []string{"REPLCONF", "ACK", strconv.FormatInt(s.stream.offset, 10)}
	if synced, logs := s.data.SyncedOffset(); logs && s.settings.Has(dialect.WaitAOF) {
		command = append(command, "FACK", strconv.FormatInt(synced, 10))
	}
	s.link.conn.Send(resp.AppendCommand(nil, command...))
}

// Acknowledged records how far a replica says it has got.
func (s *State) Acknowledged(r *Replica, offset int64) {
	r.ackedOffset, r.heardMs, r.snapshotBytes, r.awaitsAck = max(r.ackedOffset, offset), s.nowMs(), 0, false
}

// Synced records how much of the stream the replica says is on its disk.
func (r *Replica) Synced(offset int64) { r.syncedOffset, r.syncs = max(r.syncedOffset, offset), true }

// AskForAcks makes every replica acknowledge now, and not within a second.
func (s *State) AskForAcks() {
	if s.Feeds() {
		s.extend(encodedGetAck)
	}
}

func (s *State) countOnline(counts func(*Replica) bool) (count int) {
	for _, r := range s.replicas {
		if r.online && counts(r) {
			count++
		}
	}
	return count
}

// CountAcked counts the replicas that are known to have the stream up to offset.
func (s *State) CountAcked(offset int64) int {
	return s.countOnline(func(r *Replica) bool { return r.ackedOffset >= offset })
}

// CountSynced counts those that have it on their disks.
func (s *State) CountSynced(offset int64) int {
	return s.countOnline(func(r *Replica) bool { return r.syncs && r.syncedOffset >= offset })
}

// CountTakingSetSlot counts the replicas that would apply CLUSTER SETSLOT.
func (s *State) CountTakingSetSlot() int {
	return s.countOnline(func(r *Replica) bool { return r.takesSetSlot })
}

// WhyUnacked points at what keeps replicas from acknowledging offset.
func (s *State) WhyUnacked(offset int64) (because []event.Ref) {
	for _, r := range s.replicas {
		if r.online && r.ackedOffset < offset {
			because = append(because, event.Fault(s.events.Self, s.nameOf(r)))
		}
	}
	if because == nil {
		return []event.Ref{s.events.Own(event.ReplicaLost, "")}
	}
	return because
}

// TakeVersion reads the "8.0.1" of REPLCONF VERSION.
func (g *Greeting) TakeVersion(text string) error {
	const lastWithoutSetSlot = 0x0702ff
	version, parts := 0, strings.Split(text, ".")
	for _, part := range parts {
		n, err := strconv.ParseUint("0"+part, 10, 8)
		if err != nil || len(parts) != 3 {
			return resp.Errorf("ERR Unrecognized version format: %s", text)
		}
		version = version<<8 | int(n)
	}
	g.takesSetSlot = version > lastWithoutSetSlot
	return nil
}
