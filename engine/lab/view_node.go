package lab

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/slot"
)

// Node is one node in a View. Of a killed node it gives what was last true.
type Node struct {
	Name    string `json:"name"`
	ID      string `json:"id"`
	Addr    string `json:"addr"`
	Machine string `json:"machine,omitempty"`
	State   State  `json:"state"`
	Role    Role   `json:"role"`
	// Master, LinkUp and LagBytes are about a replica.
	Master   string `json:"master,omitempty"`
	LinkUp   bool   `json:"link_up"`
	LagBytes int64  `json:"lag_bytes"`
	// Hue is its shard's, or -1.
	Hue int `json:"hue"`
	// Slots counts those that it claims.
	Slots  int          `json:"slots"`
	Ranges []slot.Range `json:"ranges"`
	// ClusterOK is false while it answers CLUSTERDOWN.
	ClusterOK    bool   `json:"cluster_ok"`
	Epoch        uint64 `json:"epoch"`
	CurrentEpoch uint64 `json:"current_epoch"`
	Keys         int    `json:"keys"`
	Offset       int64  `json:"offset"`
	// Believed is the worst that a running node thinks of it, leaving out nodes
	// that suspect most others. In one node's view, it is what that node thinks.
	Believed Belief `json:"believed"`
	// Wrong says how a believed view is mistaken about this node.
	Wrong string `json:"wrong,omitempty"`
}

func (r *run) nodeViews() []Node {
	nodes, verdicts := []Node{}, r.worstBeliefs()
	for _, m := range r.members.all {
		if m.removed {
			continue
		}
		s := m.status()
		n := Node{
			Name: m.name, Addr: resp.Printable(m.addr.String()), Machine: m.machine, State: m.state, Role: roleOf(s), Hue: m.hue,
			LinkUp: m.alive() && s.Replication.LinkUp, LagBytes: r.lagOf(m), Offset: s.Replication.Offset,
			Ranges: []slot.Range{}, ClusterOK: true, Keys: m.keyCount(), Believed: BeliefOK,
		}
		if master := r.masterOf(m); master != nil {
			n.Master = master.name
		}
		if c := s.Cluster; c != nil {
			n.ClusterOK, n.CurrentEpoch = c.OK, c.CurrentEpoch
			n.describe(&c.Myself)
		}
		if s.Sentinel != nil && len(s.Sentinel.Groups) > 0 {
			n.Epoch, n.CurrentEpoch = s.Sentinel.Groups[0].ConfigEpoch, s.Sentinel.CurrentEpoch
		}
		if verdict, ok := verdicts[m]; ok {
			n.Believed = verdict
		}
		nodes = append(nodes, n)
	}
	return nodes
}

func (n *Node) describe(e *roster.Entry) {
	n.ID, n.Epoch, n.Slots, n.Ranges = e.ID, e.ConfigEpoch, e.SlotCount(), append([]slot.Range{}, e.Slots...)
}

// asNode rewrites a view as one node believes it, and returns that node's slot map.
func (r *run) asNode(v *View, observer *member) *owners {
	if observer.status().Cluster == nil && !observer.isSentinel() {
		return r.owners()
	}
	opinions := r.beliefsOf(observer)
	for i := range v.Nodes {
		n := &v.Nodes[i]
		m := r.members.byName[n.Name]
		o := opinions[m]
		if n.Believed = o.belief(); r.mistaken(observer, m, n.Believed) {
			n.Wrong = "in truth " + statePhrase(m.name, m.state).String()
		}
		if o == nil || n.Believed == BeliefHandshake || n.Role == Sentinel {
			continue
		}
		role, master := Master, ""
		if o.Flags.Has(roster.Replica) {
			role, master = Replica, r.nameOfID(o.MasterID)
		}
		if role != n.Role || master != n.Master {
			n.Wrong = "in truth " + r.rolePhrase(m).String()
		}
		if n.Role, n.Master = role, master; !observer.isSentinel() {
			n.describe(&o.Entry)
		}
	}
	if observer.isSentinel() {
		return r.owners()
	}
	v.Open = slices.DeleteFunc(v.Open, func(o OpenSlot) bool {
		return (o.From != observer.name || !o.Migrating) && (o.To != observer.name || !o.Importing)
	})
	return r.believedOwners(observer.beliefs())
}

// asClient returns a client's slot cache, and marks the nodes that it is wrong about.
func (r *run) asClient(v *View, c *labClient) *owners {
	believed, truth := new(owners), r.owners()
	for _, cached := range c.cluster.Cache() {
		believed.give([]slot.Range{cached.Range}, r.members.find("", cached.Owner))
	}
	stale := map[string]bool{}
	for s, owner := range believed {
		if owner != nil && owner != truth[s] {
			stale[owner.name] = true
		}
	}
	for i := range v.Nodes {
		if n := &v.Nodes[i]; stale[n.Name] {
			n.Wrong = c.name + " would send it slots that it no longer owns"
		}
	}
	v.Open = []OpenSlot{}
	return believed
}

// Inspection is a close look at one node.
type Inspection struct {
	Node Node `json:"node"`
	// ClusterNodes is its CLUSTER NODES. Named is the same with names for ids,
	// or what a sentinel watches.
	ClusterNodes []string `json:"cluster_nodes"`
	Named        []string `json:"named"`
	// Keys are some of its keys, quoted for display.
	Keys          []string `json:"keys"`
	ReplicationID string   `json:"replication_id"`
	LastVoteEpoch uint64   `json:"last_vote_epoch"`
}

const inspectedKeys = 50

// Inspect looks closely at one node.
func (l *Lab) Inspect(name string) (Inspection, error) {
	defer l.lock()()
	r := l.run
	m, err := r.member(name)
	if err != nil {
		return Inspection{}, err
	}
	s := m.status()
	in := Inspection{ClusterNodes: []string{}, Named: []string{}, Keys: []string{}, ReplicationID: resp.Printable(s.Replication.ID)}
	for _, n := range r.nodeViews() {
		if n.Name == name {
			in.Node = n
		}
	}
	if s.Cluster != nil {
		in.LastVoteEpoch = s.Cluster.LastVoteEpoch
	}
	for _, e := range m.beliefs() {
		if m.isSentinel() {
			in.Named = append(in.Named, r.Name(e.ID, e.Addr)+" "+e.Addr.String()+" "+string((&opinion{e, true}).belief()))
			continue
		}
		line := resp.Printable(string(e.Append(nil)))
		named := nodeID.ReplaceAllStringFunc(strings.Replace(line, e.ID, r.Name(e.ID, e.Addr), 1), r.nameOfID)
		in.ClusterNodes, in.Named = append(in.ClusterNodes, line), append(in.Named, named)
	}
	if m.node != nil {
		for _, key := range m.node.SampleKeys(inspectedKeys) {
			in.Keys = append(in.Keys, resp.Quote(shorten(key, 100)))
		}
	}
	return in, nil
}
