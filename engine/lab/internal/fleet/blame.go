package fleet

import (
	"cmp"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
)

// pastNetwork is the network's faults as they were from some time on.
type pastNetwork struct {
	Network
	since time.Duration
}

// rememberNetwork keeps the recent states, since a timeout can run out after its cause was mended.
func (f *Fleet) rememberNetwork() {
	const kept = 16
	now := pastNetwork{f.Network, f.Now()}
	now.links = slices.Clone(now.links)
	f.networks = append(f.networks[max(0, len(f.networks)-kept):], now)
}

// faultBetween returns the event of what keeps node from hearing peer, or zero.
// What stops every byte comes before what only slows them.
func (f *Fleet) faultBetween(node, peer string) int {
	hearer, speaker := f.Members.byName[node], f.Members.byName[peer]
	if speaker != nil && !speaker.Running() {
		return speaker.FaultID
	}
	if id := f.ownDoingOf(speaker, node); id != 0 {
		return id
	}
	if peer == "" && hearer != nil && hearer.FaultID != 0 {
		return hearer.FaultID
	}
	if id := f.Network.blameCut(node, peer); id != 0 {
		return id
	}
	if speaker != nil {
		if setting := speaker.Misannounces(); setting != "" {
			return cmp.Or(f.orders.last[event.Order(peer, setting)], speaker.FaultID)
		}
	}
	// It has been mended since, or it was the hearer that had stopped.
	id, ended := f.lastBlamed(node, peer, (*Network).blameCut)
	own := 0
	for _, m := range []*Member{hearer, speaker} {
		if m == nil {
			continue
		}
		own = max(own, m.FaultID, f.Log.Latest(event.Ref{Kind: event.SlowCommand, Node: m.Name}))
		if at := f.faultEnded(m); at > ended {
			id, ended = m.FaultID, at
		}
	}
	if f.Now()-ended > f.aftermath(cmp.Or(hearer, speaker)) {
		id = 0
	}
	delay, delayEnded := f.lastBlamed(node, peer, (*Network).blame)
	if f.Now()-delayEnded > f.aftermath(cmp.Or(hearer, speaker)) {
		delay = 0
	}
	return cmp.Or(id, delay, own)
}

// lastBlamed finds the latest fault of the network between two ends, and when it ended.
func (f *Fleet) lastBlamed(a, b string, blame func(n *Network, a, b string) int) (id int, ended time.Duration) {
	ended = f.Now()
	for _, past := range slices.Backward(f.networks) {
		if id = blame(&past.Network, a, b); id != 0 {
			return id, ended
		}
		ended = past.since
	}
	return 0, 0
}

// FaultAt returns the event of the cut that stood between two ends at some
// time, or else of what stands between them now. A request can outlast the
// fault that spoiled its first try.
func (f *Fleet) FaultAt(node, peer string, t host.Time) []int {
	for _, past := range slices.Backward(f.networks) {
		if past.since <= t.Sub(f.Started) {
			if id := past.blameCut(node, peer); id != 0 {
				return []int{id}
			}
			break
		}
	}
	return f.Resolve(event.Fault(node, peer))
}

// faultEnded is when a node last started or thawed, or zero.
func (f *Fleet) faultEnded(m *Member) time.Duration {
	if e := f.Log.ByID(max(m.FaultID, f.Log.Latest(event.Ref{Kind: event.Thawed, Node: m.Name}))); e != nil {
		return e.At
	}
	return 0
}

// aftermath is how long a mended fault can still make a node's timeout run out. m may be nil.
func (f *Fleet) aftermath(m *Member) time.Duration {
	const least = 3 * time.Second
	if m == nil || m.Settings == nil || !m.Settings.Cluster.Enabled {
		return least
	}
	return max(least, time.Duration(m.Settings.Cluster.NodeTimeoutMs)*time.Millisecond)
}

// blameCut is blame without the delays.
func (n *Network) blameCut(a, b string) int {
	cuts := *n
	cuts.links = slices.DeleteFunc(slices.Clone(n.links), func(l Link) bool { return !l.IsCut() })
	return cuts.blame(a, b)
}

// InForce reports whether the partition, cut or delay that an event told of is still there.
func (n *Network) InForce(eventID int) bool {
	return eventID == n.partitionID || slices.ContainsFunc(n.links, func(l Link) bool { return l.eventID == eventID })
}

// LiveSettings are the settings that the node runs with, which CONFIG SET may
// have changed. They must not be changed, and are nil if unknown.
func (m *Member) LiveSettings() *config.Settings {
	if m.Node != nil {
		return m.Node.Settings()
	}
	return m.Settings
}

// KeysAtLastStop is how many keys the node had when its process last ended.
func (m *Member) KeysAtLastStop() int { return m.last.Keys }

// Misannounces names the setting that makes the node give an address which does not lead to it, if any does.
func (m *Member) Misannounces() (setting string) {
	s := m.LiveSettings()
	if s == nil || !s.Cluster.Enabled || m.fleet.backend.mode == Attached {
		return ""
	}
	c := &s.Cluster
	to := host.Addr{IP: cmp.Or(c.AnnounceIP, m.Addr.IP), Port: cmp.Or(c.AnnouncePort, m.Addr.Port)}
	switch leads := to == m.Addr || m.fleet.Members.Find("", to) == m; {
	case !leads && to.IP != m.Addr.IP:
		return "cluster-announce-ip"
	case !leads:
		return "cluster-announce-port"
	case c.AnnounceBusPort != 0 && c.AnnounceBusPort-m.busPort() != to.Port-m.Addr.Port:
		return "cluster-announce-bus-port"
	}
	return ""
}

// Outcome describes how a request ended, as an event with its causes.
func (f *Fleet) Outcome(q *record.Request) record.Event {
	e := f.Clients.outcome(q)
	if f.options.Explain != nil {
		e.Explain(f.options.Explain(f, q))
	}
	return e
}
