package stream

import (
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// member is a call that acts for a consumer. What it does depends on the time,
// so it is never propagated as sent, but as an XCLAIM for each entry.
type member struct {
	c        *data.Call
	key      []byte
	stream   *store.Stream
	group    *store.Group
	consumer *store.Consumer
}

// join finds or makes the consumer, and reports whether it is new.
func (m *member) join(name string) (isNew bool) {
	nowMs := m.c.Server.NowMs()
	if m.consumer, isNew = m.group.Join(name, nowMs); isNew {
		m.amended()
		m.c.Notify(notify.Stream, "xgroup-createconsumer", m.key)
	}
	m.consumer.SeenMs = nowMs
	return isNew
}

func (m member) amended() {
	m.c.Amended(m.key)
	m.c.Rewritten = true
}

// deliver hands out entries that are new to the group.
func (m member) deliver(entries []*store.Entry, noAck bool) {
	nowMs := m.c.Server.NowMs()
	for _, e := range entries {
		if m.group.Read != store.UnknownCount && !m.stream.HasGapFrom(e.ID) {
			m.group.Read++
		} else if m.stream.Added > 0 {
			m.group.Read = m.stream.CountUpTo(e.ID)
		}
		if m.group.LastID = e.ID; !noAck {
			p := m.group.Assign(e.ID, m.consumer)
			p.DeliveredMs, p.Deliveries, m.consumer.ActiveMs = nowMs, 1, nowMs
			m.propagateClaim(p)
		}
	}
	if m.amended(); len(entries) > 0 && (noAck || m.c.Has(dialect.ReplicatedLag)) {
		m.propagatePosition()
	}
}

// deliverAgain returns the consumer's pending entries, deleted ones too. Replicas do not hear of it.
func (m member) deliverAgain(from store.StreamID, count int64) (entries []*store.Entry) {
	for p := range m.consumer.Pending.From(from) {
		e := m.stream.Get(p.ID)
		if e == nil {
			e = &store.Entry{ID: p.ID, Deleted: true}
		} else {
			p.DeliveredMs, p.Deliveries = m.c.Server.NowMs(), p.Deliveries+1
		}
		if entries = append(entries, e); int64(len(entries)) == count {
			break
		}
	}
	m.amended()
	return entries
}

// propagateClaim makes a replica's pending entry the same as p, or drops it there if the entry is gone.
func (m member) propagateClaim(p *store.Pending) {
	if m.c.Server.Propagates() {
		m.c.PropagateAs([]byte("XCLAIM"), m.key, []byte(m.group.Name), []byte(p.Owner.Name), []byte("0"), idText(p.ID),
			[]byte("TIME"), numeric.Decimal(p.DeliveredMs), []byte("RETRYCOUNT"), numeric.Decimal(p.Deliveries),
			[]byte("FORCE"), []byte("JUSTID"), []byte("LASTID"), idText(m.group.LastID))
	}
}

func (m member) propagatePosition() {
	m.c.PropagateAs([]byte("XGROUP"), []byte("SETID"), m.key, []byte(m.group.Name), idText(m.group.LastID),
		[]byte("ENTRIESREAD"), numeric.Decimal(m.group.Read))
}
