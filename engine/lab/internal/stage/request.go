package stage

import (
	"bytes"
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/scene"
)

// request is the command that the stage is about.
type request struct {
	*record.Request
	keys []string
	// typed is false for one out of the background traffic.
	typed bool
	// process sends its packets, and client is who that is on stage.
	process, client string
	// pending is the hop that the client has yet to record, as seen on the wire.
	pending hop
	// recorded is how many hops it had recorded when that one left.
	recorded int
	copies   []*flight
}

// hop is one exchange. Its flights are known only while it is under way.
type hop struct {
	client.Hop
	out, back *flight
	answered  bool
}

func (q *request) name() string {
	return strings.ToUpper(syntax.Shorten(resp.Printable(q.Command[0]), 20))
}

// justRan is true while a node may still be passing the command on.
func (q *request) justRan(now host.Time) bool {
	return q.typed && (!q.Done || now.Sub(q.Ended) < time.Millisecond)
}

func (q *request) hops() []hop {
	hops := make([]hop, len(q.Hops), len(q.Hops)+1)
	for i, h := range q.Hops {
		hops[i] = hop{Hop: h, answered: h.Err == nil}
	}
	if q.pending.out != nil && q.recorded == len(q.Hops) && !q.Done {
		hops = append(hops, q.pending)
	}
	return hops
}

// parts lists, for a command that the client split, the first key of each part that went to each node.
func (q *request) parts() map[host.Addr][]string {
	parts := map[host.Addr][]string{}
	for _, h := range q.Hops {
		if h.Part != nil && !slices.Contains(parts[h.To], h.Part[1]) {
			parts[h.To] = append(parts[h.To], h.Part[1])
		}
	}
	return parts
}

func (s *Stage) follow(q *record.Request, typed bool) *request {
	r := &request{Request: q, keys: s.keysOf(q), typed: typed, process: q.Client, client: q.Client}
	if s.fleet.Members.Named(q.Client) != nil {
		r.process, r.client = syntax.ConsoleName, scene.You
	}
	return r
}

// keysOf gives EXEC the keys of its transaction, which stand or fall together.
func (s *Stage) keysOf(q *record.Request) (keys []string) {
	switch c := q.Command; {
	case len(c) == 3 && strings.EqualFold(c[0]+" "+c[1], "cluster keyslot"):
		return c[2:]
	case !strings.EqualFold(c[0], "exec"):
		return node.KeysOf(c)
	}
	for _, earlier := range slices.Backward(s.fleet.Requests.Typed) {
		if earlier.Client != q.Client || earlier == q {
			continue
		}
		switch strings.ToUpper(earlier.Command[0]) {
		case "MULTI":
			return keys
		case "EXEC", "DISCARD":
			return nil
		}
		keys = append(node.KeysOf(earlier.Command), keys...)
	}
	return nil
}

// Asked hears that a typed command is about to be sent.
func (s *Stage) Asked(q *record.Request) { s.feature(s.follow(q, true)) }

// feature makes a request the subject. Keys that were hashed a moment ago are not hashed again.
func (s *Stage) feature(q *request) {
	s.freezeIfDue()
	again := s.request != nil && slices.Equal(s.request.keys, q.keys)
	s.request, s.flights = q, nil
	s.name(q.keys)
	s.tell(beat{kind: "request", life: forever, caption: func() caption { return s.requestCaption(q) }}, 0)
	if len(q.keys) > 0 && !again && s.fleet.Shape == fleet.ClusterShape {
		s.hold = hold{hashTime, hashTime}
		s.freezeHashing()
	}
}

// located shows the hashing of a key that "where" was asked about.
func (s *Stage) located(key string) {
	q := &record.Request{ID: -s.fleet.Log.LastID(), Command: []string{"where", key}, Done: true, Began: s.now()}
	s.feature(&request{Request: q, keys: []string{key}, typed: true, client: scene.You})
}

// Ended hears of each background request. The first to be redirected gets the
// stage, unless the learner's own command has it.
func (s *Stage) Ended(q *record.Request) {
	if q.Command[0] == "SET" && q.Reply.Err() == nil && s.fleet.Network.HasCuts() {
		if hop := q.LastHop(); hop != nil && s.cutOffFromReplicas(s.fleet.Members.Find("", hop.To)) {
			s.lastWrite = s.follow(q, false)
		}
	}
	if len(q.Hops) < 2 || s.request != nil && s.request.typed {
		return
	}
	for i := range q.Hops {
		if code, _ := q.Hops[i].Redirect(); code != "" && s.fresh(code, 1) {
			featured := s.follow(q, false)
			s.request = featured
			s.tell(beat{kind: "request", life: linger, caption: func() caption { return s.requestCaption(featured) }}, 2*readTime)
			return
		}
	}
}

// sentByClient follows the request's hops on the wire, since a client records one only when it is over.
func (s *Stage) sentByClient(p *host.Packet, id int) {
	if p.From == syntax.AdminName {
		s.sentByAdmin(p)
	}
	q := s.request
	if q == nil || q.Done {
		return
	}
	// The packets of a client's background traffic cannot be told from the request's.
	if c := s.fleet.Clients.Named(q.Client); c == nil || s.fleet.Traffic.RateOf(c) > 0 {
		return
	}
	h := &q.pending
	if to := s.fleet.Members.Named(p.To); p.From == q.process && to != nil {
		commands := values(p.Data)
		if len(commands) > 0 && commands[0].Type == resp.TypeArray && strings.EqualFold(commands[0].Strings()[0], "auth") && q.name() != "AUTH" {
			return
		}
		ownCommand := len(commands) == 0 || slices.Equal(commands[len(commands)-1].Strings(), q.Command)
		asking := len(commands) > 1 && bytes.Contains(p.Data[:min(len(p.Data), 20)], []byte("ASKING"))
		refresh := !ownCommand && (mentions(p.Data, "SLOTS") || to.IsSentinel())
		if !ownCommand && !refresh && !asking {
			return
		}
		*h, q.recorded = hop{Hop: client.Hop{To: to.Addr, Sent: p.Sent, Asking: asking, Refresh: refresh}}, len(q.Hops)
		h.out = h.flight().carrying(p, id)
		s.cue(h.out)
	} else if p.To == q.process && h.out != nil && h.back == nil && p.From == h.out.to {
		if replies := values(p.Data); len(replies) > 0 {
			h.Reply = replies[len(replies)-1]
		}
		h.back, h.answered = h.flight().carrying(p, id), true
		s.cue(h.back)
	}
}

func (h *hop) flight() flight {
	if h.Refresh {
		return flight{takes: asideTime}
	}
	if h.Reply.Err() != nil {
		return flight{takes: newsTime}
	}
	return flight{takes: hopTime}
}
