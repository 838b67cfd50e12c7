package cluster

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

// MyID returns the node's id.
func (s *State) MyID() string { return s.myself.id() }

// Beliefs lists every node, at the address that other nodes use.
func (s *State) Beliefs() []roster.Entry {
	entries := make([]roster.Entry, len(s.peers))
	for i, p := range s.peers {
		entries[i] = s.entry(p)
	}
	return entries
}

// Nodes returns the text of CLUSTER NODES.
func (s *State) Nodes() string {
	var text []byte
	for _, p := range s.peers {
		text = append(s.appendLine(text, p), '\n')
	}
	return string(text)
}

func (s *State) appendLine(b []byte, p *peer) []byte {
	e := s.entry(p)
	e.Addr.IP = s.clientIP(p)
	return e.Append(b)
}

// Replicas returns the lines of CLUSTER REPLICAS.
func (s *State) Replicas(id string) ([]string, error) {
	master, err := s.known(id)
	if err != nil {
		return nil, err
	}
	if master.is(roster.Replica) {
		return nil, resp.Error("ERR The specified node is not a master")
	}
	var lines []string
	for _, r := range master.replicas {
		lines = append(lines, string(s.appendLine(nil, r)))
	}
	return lines, nil
}

// Info returns the text of CLUSTER INFO.
func (s *State) Info() string {
	var suspected, failed int
	for _, r := range s.slots.runs {
		if r.owner.is(roster.Fail) {
			failed += r.Len()
		} else if r.owner.is(roster.PFail) {
			suspected += r.Len()
		}
	}
	var info resp.Info
	info.Add("cluster_state", map[bool]string{true: "ok", false: "fail"}[s.health.ok])
	info.Add("cluster_slots_assigned", s.slots.assigned)
	info.Add("cluster_slots_ok", s.slots.assigned-suspected-failed)
	info.Add("cluster_slots_pfail", suspected)
	info.Add("cluster_slots_fail", failed)
	info.Add("cluster_known_nodes", len(s.peers))
	info.Add("cluster_size", s.health.size)
	info.Add("cluster_current_epoch", s.currentEpoch)
	info.Add("cluster_my_epoch", s.myself.shardMaster().configEpoch)
	addCounts(&info, "sent", &s.stats.sent)
	addCounts(&info, "received", &s.stats.received)
	info.Add("total_cluster_links_buffer_limit_exceeded", s.stats.linksOverLimit)
	return info.String()
}

func addCounts(info *resp.Info, direction string, counts *[bus.Types]int64) {
	var total int64
	for kind, count := range counts {
		if total += count; count > 0 {
			info.Add("cluster_stats_messages_"+bus.Type(kind).StatName()+"_"+direction, count)
		}
	}
	info.Add("cluster_stats_messages_"+direction, total)
}

func (s *State) offsetOf(p *peer) int64 {
	if p == s.myself {
		return s.server.Offset()
	}
	return p.offset
}

// WriteSlots answers CLUSTER SLOTS. It leaves out a replica that has failed or
// has yet to receive anything, since clients send reads to those listed.
func (s *State) WriteSlots(w *resp.Writer) {
	w.Array(len(s.slots.runs))
	for _, r := range s.slots.runs {
		replicas := slices.DeleteFunc(slices.Clone(r.owner.replicas), func(p *peer) bool { return p.is(roster.Fail) || s.offsetOf(p) == 0 })
		w.Array(3 + len(replicas))
		w.Int(r.First)
		w.Int(r.Last)
		s.writeSlotNode(w, r.owner)
		for _, replica := range replicas {
			s.writeSlotNode(w, replica)
		}
	}
}

func (s *State) writeSlotNode(w *resp.Writer, p *peer) {
	kind := s.settings.Cluster.PreferredEndpointType
	w.Array(4)
	if kind == "unknown-endpoint" {
		w.Null()
	} else {
		w.BulkString(s.endpoint(p))
	}
	w.Int(p.addr.Port)
	w.BulkString(p.id())
	var others []any
	if kind != "ip" {
		others = append(others, "ip", s.clientIP(p))
	}
	if hostname := p.aliases().hostname; kind != "hostname" && hostname != "" {
		others = append(others, "hostname", hostname)
	}
	writeMap(w, others...)
}

// writeMap writes names and values, which are strings or integers.
func writeMap(w *resp.Writer, pairs ...any) {
	w.Map(len(pairs) / 2)
	for _, item := range pairs {
		switch item := item.(type) {
		case string:
			w.BulkString(item)
		case int:
			w.Int(item)
		case int64:
			w.Int64(item)
		}
	}
}

// WriteShards answers CLUSTER SHARDS.
func (s *State) WriteShards(w *resp.Writer) {
	shards := s.shards()
	w.Array(len(shards))
	for _, nodes := range shards {
		master := nodes[max(0, slices.IndexFunc(nodes, func(p *peer) bool { return p.slotCount > 0 }))]
		w.Map(2)
		w.BulkString("slots")
		ranges := s.slots.rangesOf(master)
		w.Array(2 * len(ranges))
		for _, r := range ranges {
			w.Int(r.First)
			w.Int(r.Last)
		}
		w.BulkString("nodes")
		w.Array(len(nodes))
		for _, p := range nodes {
			s.writeShardNode(w, p)
		}
	}
}

func (s *State) writeShardNode(w *resp.Writer, p *peer) {
	role, health := "master", "online"
	if p.is(roster.Replica) {
		role = "replica"
	}
	if p.is(roster.Fail) {
		health = "fail"
	} else if p.is(roster.Replica) && s.offsetOf(p) == 0 {
		health = "loading"
	}
	pairs := []any{"id", p.id(), "port", p.addr.Port, "ip", s.clientIP(p), "endpoint", s.endpoint(p)}
	if hostname := p.aliases().hostname; hostname != "" {
		pairs = append(pairs, "hostname", hostname)
	}
	writeMap(w, append(pairs, "role", role, "replication-offset", s.offsetOf(p), "health", health)...)
}

// WriteLinks answers CLUSTER LINKS.
func (s *State) WriteLinks(w *resp.Writer) {
	var links []*link
	for _, p := range s.peers {
		links = append(links, p.link, p.inbound)
	}
	links = slices.DeleteFunc(links, func(l *link) bool { return l == nil })
	w.Array(len(links))
	for _, l := range links {
		direction, events, unsent := "to", "r", l.conn.Unsent()
		if l.inbound {
			direction = "from"
		}
		if unsent > 0 {
			events = "rw"
		}
		writeMap(w, "direction", direction, "node", l.peer.id(), "create-time", l.createdMs, "events", events,
			"send-buffer-allocated", unsent, "send-buffer-used", unsent)
	}
}
