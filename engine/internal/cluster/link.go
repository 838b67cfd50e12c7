package cluster

import (
	"cmp"
	"sync"

	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// link is one bus connection. Two nodes have two: each pings on the one that it
// dialled, and answers on the other.
type link struct {
	state *State
	conn  host.Conn
	// peer is nil on an inbound link until a known node speaks on it.
	peer *peer
	// partial holds the start of a frame. It is rarely needed.
	partial   *resp.Inbox
	createdMs int64

	inbound, open, closed bool
}

func (s *State) accept(conn host.Conn) host.Handler {
	return &link{state: s, conn: conn, createdMs: s.now(), inbound: true, open: true}
}

// tickLinks dials whoever has no link, and gives up on old handshakes.
func (s *State) tickLinks() {
	s.suspects = s.suspects[:0]
	for i := 0; i < len(s.peers); i++ {
		p := s.peers[i]
		switch {
		case p.is(roster.Myself | roster.NoAddr):
			continue
		case p.is(roster.Handshake) && s.expireHandshake(p):
			i--
			continue
		case p.is(roster.PFail):
			s.suspects = append(s.suspects, p)
		}
		if p.link == nil && !s.awaitsPeers() {
			p.link = &link{state: s, peer: p, createdMs: s.now()}
			p.link.conn = s.host.Dial(host.Addr{IP: p.addr.IP, Port: p.busPort}, p.link)
		}
	}
}

// Opened greets the peer. A ping that was already unanswered keeps its time:
// reconnecting must not give a silent node a fresh timeout.
func (l *link) Opened() {
	p, unanswered := l.peer, l.peer.pingSentMs
	l.open = true
	if p.is(roster.Meet) {
		// Where MEET is repeated, the flag stays until the pong.
		p.set(roster.Meet, l.state.settings.Has(dialect.RepeatedMeet))
		l.state.sendGossip(l, bus.Meet)
	} else if unanswered != 0 || !l.state.startsWarm() {
		l.state.ping(l)
	}
	if unanswered != 0 {
		p.pingSentMs = unanswered
	}
}

// Closed forgets the link. The next tick dials again.
func (l *link) Closed(error) { l.close() }

// Received handles each frame that data completes.
func (l *link) Received(data []byte) {
	var in resp.Inbox
	if l.partial != nil {
		in, l.partial = *l.partial, nil
	}
	for in.Add(data); len(in.Bytes()) > 0 && !l.closed; {
		size, err := bus.FrameSize(in.Bytes())
		if err != nil {
			l.close()
			return
		}
		if size == 0 {
			kept := in
			kept.Keep()
			l.partial = &kept
			return
		}
		var m bus.Message
		if m.Decode(in.Bytes()[:size]) == nil {
			l.state.receive(l, &m)
		}
		in.Skip(size)
	}
}

// close does nothing to a nil link.
func (l *link) close() {
	if l == nil || l.closed {
		return
	}
	l.closed = true
	l.conn.Abort()
	switch p := l.peer; {
	case p == nil:
	case l.inbound:
		p.inbound = nil
	default:
		p.link = nil
	}
}

// maxUnsentBytes applies where cluster-link-sendbuf-limit is not set.
const maxUnsentBytes = 1 << 30

// send completes the message's header and sends it, if there is a link.
func (s *State) send(l *link, m bus.Message) { s.sendIn(spare.Get().(*buffers), l, m) }

// buffers are where a message is built. They carry nothing from one message to
// the next, so simulated nodes share them and find them in the cache.
type buffers struct {
	frame, names, shardID []byte
	gossip                bus.GossipList
	slots                 slot.Set
}

var spare = sync.Pool{New: func() any { return new(buffers) }}

func (s *State) sendIn(b *buffers, l *link, m bus.Message) {
	defer spare.Put(b)
	// What a message says must survive a crash that follows it.
	if s.persist(); l == nil || l.closed || s.broken {
		return
	}
	me, shard := s.myself, s.myself.shardMaster()
	names := append(append(append(b.names[:0], me.id()...), shard.id()...), s.announcedIP...)
	m.Sender, m.IP = names[:host.IDLength], names[2*host.IDLength:]
	if shard != me {
		m.Master = names[host.IDLength : 2*host.IDLength]
	}
	m.Port, m.BusPort, m.Flags = me.addr.Port, me.busPort, me.flags
	m.CurrentEpoch, m.ConfigEpoch, m.Slots = s.currentEpoch, shard.configEpoch, s.slotsOf(shard, &b.slots)
	m.Offset, m.Down = s.server.Offset(), !s.health.ok
	m.Light = (m.Type == bus.Publish || m.Type == bus.ShardPublish) && me.is(roster.TakesLightHeader) && l.peer.is(roster.TakesLightHeader)
	m.Paused = me.is(roster.Master) && s.manual.untilMs != 0

	frame := m.Append(b.frame[:0])
	l.conn.Send(frame)
	s.stats.sent[m.Type]++
	s.stats.bytesSent += int64(len(frame))
	if b.names = names; len(m.Payload) < 1<<16 {
		b.frame = frame
	}
	if limit, unsent := s.settings.Cluster.LinkSendbufLimit, int64(l.conn.Unsent()); unsent > maxUnsentBytes || limit != 0 && unsent > limit {
		s.stats.linksOverLimit++
		l.reportOverLimit(unsent, min(cmp.Or(limit, maxUnsentBytes), maxUnsentBytes))
		l.close()
	}
}

func (l *link) reportOverLimit(unsent, limit int64) {
	s, e, name := l.state, event.Event{Kind: event.LimitReached}, l.conn.Remote().String()
	if l.peer != nil {
		name = s.name(l.peer)
		e.Peer, e.Because = name, []event.Ref{event.Fault(s.events.Self, name)}
	}
	s.events.Report(e, "%s closes its bus link with %s (cluster-link-sendbuf-limit): it has %s to send, and the limit is %d",
		s.events.Self, name, say.Count(unsent, "byte"), limit)
}

func (s *State) broadcast(m bus.Message) {
	for _, p := range s.peers {
		if !p.is(roster.Myself | roster.Handshake) {
			s.send(p.link, m)
		}
	}
}

// Publish passes a message to every node, or to those of this node's shard.
func (s *State) Publish(channel, payload []byte, sharded bool) {
	if !sharded {
		s.broadcast(bus.Message{Type: bus.Publish, Channel: channel, Payload: payload})
		return
	}
	master := s.myself.shardMaster()
	for _, p := range append([]*peer{master}, master.replicas...) {
		s.send(p.link, bus.Message{Type: bus.ShardPublish, Channel: channel, Payload: payload})
	}
}

// CloseLinks closes the links to or from one node, or all nodes if id is empty.
func (s *State) CloseLinks(id string, to, from bool) error {
	peers := s.peers
	if id != "" {
		p, err := s.known(id)
		if err != nil {
			return err
		}
		peers = []*peer{p}
	}
	for _, p := range peers {
		if to {
			p.link.close()
		}
		if from {
			p.inbound.close()
		}
	}
	return nil
}
