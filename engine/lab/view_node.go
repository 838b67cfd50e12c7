package lab

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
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
	// Server is the release that it is or behaves as, such as "Valkey 8.0.1", and Dialect the nearest to that:
	// "redis-7.0" or "valkey-8". Both are empty until a server that is not ours has answered.
	Server  string `json:"server,omitempty"`
	Dialect string `json:"dialect,omitempty"`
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

func nodeViews(f *fleet.Fleet) []Node {
	nodes, verdicts := []Node{}, f.WorstBeliefs()
	for _, m := range f.Members.All() {
		if m.Removed {
			continue
		}
		s := m.Status()
		n := Node{
			Name: m.Name, Addr: resp.Printable(m.Addr.String()), Machine: m.Machine, State: State(m.State), Role: Role(fleet.RoleOf(s)), Hue: m.Hue,
			LinkUp: m.Alive() && s.Replication.LinkUp, LagBytes: f.Members.LagOf(m), Offset: s.Replication.Offset,
			Ranges: []slot.Range{}, ClusterOK: true, Keys: m.KeyCount(), Believed: BeliefOK,
		}
		if s.Release != (dialect.Release{}) {
			n.Server, n.Dialect = resp.Printable(s.Release.String()), s.Release.Dialect().String()
		}
		if master := f.Members.MasterOf(m); master != nil {
			n.Master = master.Name
		}
		if c := s.Cluster; c != nil {
			n.ClusterOK, n.CurrentEpoch = c.OK, c.CurrentEpoch
			n.describe(&c.Myself)
		}
		if s.Sentinel != nil && len(s.Sentinel.Groups) > 0 {
			n.Epoch, n.CurrentEpoch = s.Sentinel.Groups[0].ConfigEpoch, s.Sentinel.CurrentEpoch
		}
		if verdict, ok := verdicts[m]; ok {
			n.Believed = Belief(verdict)
		}
		nodes = append(nodes, n)
	}
	return nodes
}

func (n *Node) describe(e *roster.Entry) {
	n.ID, n.Epoch, n.Slots, n.Ranges = e.ID, e.ConfigEpoch, e.SlotCount(), append([]slot.Range{}, e.Slots...)
}

// asNode rewrites a view as one node believes it, and returns that node's slot map.
func asNode(f *fleet.Fleet, v *View, observer *fleet.Member, lang say.Language) *fleet.Owners {
	if observer.Status().Cluster == nil && !observer.IsSentinel() {
		return f.Owners()
	}
	opinions := f.Members.BeliefsOf(observer)
	for i := range v.Nodes {
		n := &v.Nodes[i]
		m := f.Members.Named(n.Name)
		o := opinions[m]
		if n.Believed = Belief(o.Belief()); mistaken(observer, m, o.Belief()) {
			n.Wrong = say.New("in truth %v", explain.StatePhrase(m.Name, m.State)).In(lang)
		}
		if o == nil || n.Believed == BeliefHandshake || n.Role == Sentinel {
			continue
		}
		role, master := Master, ""
		if o.Flags.Has(roster.Replica) {
			role, master = Replica, f.Members.NameOfID(o.MasterID)
		}
		if role != n.Role || master != n.Master {
			n.Wrong = say.New("in truth %v", explain.RolePhrase(f, m)).In(lang)
		}
		if n.Role, n.Master = role, master; !observer.IsSentinel() {
			n.describe(&o.Entry)
		}
	}
	if observer.IsSentinel() {
		return f.Owners()
	}
	v.Open = slices.DeleteFunc(v.Open, func(o OpenSlot) bool {
		return (o.From != observer.Name || !o.Migrating) && (o.To != observer.Name || !o.Importing)
	})
	return f.Members.BelievedOwners(observer.Beliefs())
}

// asClient returns a client's slot cache, and marks the nodes that it is wrong about.
func asClient(f *fleet.Fleet, v *View, c *fleet.Client, lang say.Language) *fleet.Owners {
	believed, truth := new(fleet.Owners), f.Owners()
	for _, cached := range c.Cluster.Cache() {
		believed.Give([]slot.Range{cached.Range}, f.Members.Find("", cached.Owner))
	}
	stale := map[string]bool{}
	for s, owner := range believed {
		if owner != nil && owner != truth[s] {
			stale[owner.Name] = true
		}
	}
	for i := range v.Nodes {
		if n := &v.Nodes[i]; stale[n.Name] {
			n.Wrong = say.New("%v would send it slots that it no longer owns", c.Name).In(lang)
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

// Inspect looks closely at one node. While the Lab is blind, its error says that this is hidden.
func (l *Lab) Inspect(name string) (Inspection, error) {
	defer l.lock()()
	r := l.run
	m, err := r.Members.Lookup(name)
	if err != nil {
		return Inspection{}, l.worded(err)
	}
	if l.blind() {
		return Inspection{}, l.worded(say.Errorf(`on call, a node's state is hidden: ask it, as in "%s> INFO"`, m.Name))
	}
	s := m.Status()
	in := Inspection{ClusterNodes: []string{}, Named: []string{}, Keys: []string{}, ReplicationID: resp.Printable(s.Replication.ID)}
	for _, n := range nodeViews(r.Fleet) {
		if n.Name == name {
			in.Node = n
		}
	}
	if s.Cluster != nil {
		in.LastVoteEpoch = s.Cluster.LastVoteEpoch
	}
	for _, e := range m.Beliefs() {
		if m.IsSentinel() {
			in.Named = append(in.Named, r.Members.NameOf(e.ID, e.Addr)+" "+e.Addr.String()+" "+string((&fleet.Opinion{Entry: e, BySentinel: true}).Belief()))
			continue
		}
		line := resp.Printable(string(e.Append(nil)))
		named := fleet.NodeID.ReplaceAllStringFunc(strings.Replace(line, e.ID, r.Members.NameOf(e.ID, e.Addr), 1), r.Members.NameOfID)
		in.ClusterNodes, in.Named = append(in.ClusterNodes, line), append(in.Named, named)
	}
	if m.Node != nil {
		for _, key := range m.Node.SampleKeys(inspectedKeys) {
			in.Keys = append(in.Keys, resp.Quote(syntax.Shorten(key, 100)))
		}
	}
	return in, nil
}
