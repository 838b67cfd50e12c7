package repl

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

// Status is the node's place in its stream.
func (s *State) Status() status.Replication {
	return status.Replication{Master: s.Master(), LinkUp: s.LinkUp(), ID: s.stream.id, Offset: s.stream.offset, Replicas: s.CountAcked(0)}
}

// Notes explain why a link is down, who waits for a snapshot, and why writes are refused.
func (s *State) Notes() []status.Note {
	var notes []status.Note
	if s.Halted() != nil {
		notes = append(notes, s.haltNote())
	}
	if s.link != nil && s.hangUps > 1 && s.nowMs()-s.hungUpMs <= flappingMs {
		master := s.link.masterName()
		notes = append(notes, status.Note{
			Says: say.New("%s has had its link to %s closed %d times, the last %v ago", s.events.Self, master, s.hangUps, say.Span(s.nowMs()-s.hungUpMs)),
			Peer: master, Because: []event.Ref{s.events.Own(event.LinkDown, master)},
		})
	}
	if s.link != nil && !s.pausing() {
		notes = append(notes, s.link.note())
	}
	for _, r := range s.replicas {
		if !r.online {
			notes = append(notes, s.snapshotNote(r))
		}
	}
	if s.tooFewReplicas() {
		notes = append(notes, status.Note{Says: say.New("%s refuses writes: %s", s.events.Self, s.guardRule()), Because: s.whyTooFew()})
	}
	return notes
}

func (l *link) note() status.Note {
	s, self, master := l.state, l.state.events.Self, l.masterName()
	note, settings := status.Note{Peer: master}, &s.settings.Replication
	switch silentMs := s.nowMs() - l.heardMs; {
	case l.step == streaming && silentMs > (settings.PingPeriodSeconds+1)*1000:
		note.Says = say.New("%s has heard nothing from its master %s for %v, but calls the link up for %d s (repl-timeout)",
			self, master, say.Span(silentMs), settings.TimeoutSeconds)
		note.Label, note.Since, note.Until = say.New("link timeout##timer"), l.heardMs, l.heardMs+settings.TimeoutSeconds*1000
		note.Because = []event.Ref{event.Fault(self, master)}
	case l.step == streaming:
		note.Says = say.New("%s follows %s's stream, and has applied it up to offset %d", self, master, s.stream.offset)
	case l.step == loadingSnapshot:
		note.Says = say.New("%s takes up %s's stream once it has loaded the snapshot", self, master)
		note.Because = []event.Ref{{Kind: event.SnapshotNeeded, Node: master, Peer: self}}
	case s.loading:
		note.Says = say.New("%s dials its master %s once it has loaded its data", self, master)
	case l.step == transferring:
		note.Says = say.New("%s is receiving a snapshot from %s", self, master)
		note.Because = []event.Ref{{Kind: event.SnapshotNeeded, Node: master, Peer: self}}
	case !l.trouble.IsZero() && (l.step != greeting || silentMs == 0):
		note.Says = say.New("%s has no link to its master %s: %s", self, master, l.trouble)
		note.Because = []event.Ref{s.events.Own(event.LinkDown, master)}
	default:
		note.Says = say.New("%s has asked its master %s for its stream, and waits for the answer", self, master)
		if !l.trouble.IsZero() {
			note.Because = []event.Ref{s.events.Own(event.LinkDown, master)}
		}
	}
	return note
}

// WriteRole answers ROLE.
func (s *State) WriteRole(w *resp.Writer) {
	if l := s.link; l != nil {
		offset := int64(-1)
		if s.LinkUp() {
			offset = s.stream.offset
		}
		w.Array(5)
		w.BulkString("slave")
		w.BulkString(l.master.IP)
		w.Int(l.master.Port)
		w.BulkString([...]string{idle: "connect", dialling: "connecting", greeting: "handshake", transferring: "sync", loadingSnapshot: "sync", streaming: "connected"}[l.step])
		w.Int64(offset)
		return
	}
	w.Array(3)
	w.BulkString("master")
	w.Int64(s.stream.offset)
	w.Array(s.CountAcked(0))
	for _, r := range s.replicas {
		if r.online {
			w.Array(3)
			w.BulkString(r.Addr.IP)
			w.BulkInt(int64(r.Addr.Port))
			w.BulkInt(r.ackedOffset)
		}
	}
}

// Info is INFO's replication section.
func (s *State) Info() string {
	var info resp.Info
	if s.link == nil {
		info.Add("role", "master")
	} else {
		info.Add("role", "slave")
		s.link.describe(&info)
	}
	info.Add("connected_slaves", len(s.replicas))
	if s.guarded() {
		info.Add("min_slaves_good_slaves", s.guard.good)
	}
	for i, r := range s.replicas {
		state, lag := "wait_bgsave", int64(0)
		if r.online {
			state, lag = "online", s.secondsSince(r.heardMs)
		}
		info.Add(fmt.Sprint("slave", i),
			fmt.Sprintf("ip=%s,port=%d,state=%s,offset=%d,lag=%d", resp.Printable(r.Addr.IP), r.Addr.Port, state, r.ackedOffset, lag))
	}
	var first, kept int64
	if b := s.stream.backlog; b != nil {
		first, kept = s.stream.firstKept(), int64(len(b.data))
	}
	info.Add("master_failover_state", s.Handover)
	info.Add("master_replid", s.stream.id)
	info.Add("master_replid2", cmp.Or(s.stream.formerID, strings.Repeat("0", host.IDLength)))
	info.Add("master_repl_offset", s.stream.offset)
	info.Add("second_repl_offset", cmp.Or(s.stream.forkOffset, -1))
	info.Add("repl_backlog_active", s.stream.backlog != nil)
	info.Add("repl_backlog_size", s.settings.Replication.BacklogSize)
	info.Add("repl_backlog_first_byte_offset", first)
	info.Add("repl_backlog_histlen", kept)
	return info.String()
}

func (l *link) describe(info *resp.Info) {
	s := l.state
	state, silentSeconds, downSeconds, offset := "down", int64(-1), int64(-1), int64(1)
	if l.step == streaming {
		state, silentSeconds = "up", s.secondsSince(l.heardMs)
	}
	if s.downSinceMs != 0 {
		downSeconds = s.secondsSince(s.downSinceMs)
	}
	if s.resumable {
		offset = s.stream.offset
	}
	info.Add("master_host", resp.Printable(l.master.IP))
	info.Add("master_port", l.master.Port)
	info.Add("master_link_status", state)
	info.Add("master_last_io_seconds_ago", silentSeconds)
	info.Add("master_sync_in_progress", l.step == transferring || l.step == loadingSnapshot)
	info.Add("slave_read_repl_offset", offset+int64(len(l.unfinished)))
	info.Add("slave_repl_offset", offset)
	if l.step == transferring {
		total, read := l.transfer.sizeBytes, int64(len(l.inbox.Bytes()))
		info.Add("master_sync_total_bytes", total)
		info.Add("master_sync_read_bytes", read)
		info.Add("master_sync_left_bytes", total-read)
		info.Add("master_sync_perc", fmt.Sprintf("%.2f", 100*float64(min(read, total))/float64(max(total, 1))))
		info.Add("master_sync_last_io_seconds_ago", s.secondsSince(l.heardMs))
	}
	if l.step != streaming {
		info.Add("master_link_down_since_seconds", downSeconds)
	}
	if cause := s.Halted(); cause != nil {
		info.Add("slave_apply_error", cause.Error())
	}
	info.Add("slave_priority", s.priority())
	info.Add("slave_read_only", s.settings.Replication.ReadOnly)
	info.Add("replica_announced", s.settings.Replication.Announced)
}
