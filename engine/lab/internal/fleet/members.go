package fleet

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/host"
)

// Members is every node of a run, and what each says of itself and of the others.
type Members struct {
	all    []*Member
	byName map[string]*Member
	byAddr map[host.Addr]*Member
	// tenancies says who had an address before each change, oldest first.
	tenancies []tenancy
	// byID keeps a node's old ids too, since others may still speak of them.
	byID      map[string]*Member
	sentinels int
	fleet     *Fleet
}

// All lists the nodes in the order of their adding, removed ones too. It must not be changed.
func (ms *Members) All() []*Member { return ms.all }

// Named returns the node of this name, or nil.
func (ms *Members) Named(name string) *Member { return ms.byName[name] }

// WithID returns the node that has or once had this id, or nil.
func (ms *Members) WithID(id string) *Member { return ms.byID[id] }

func (ms *Members) add(m *Member) {
	if ms.byName == nil {
		ms.byName, ms.byAddr, ms.byID = map[string]*Member{}, map[host.Addr]*Member{}, map[string]*Member{}
	}
	m.Hue, m.fleet = NoHue, ms.fleet
	ms.all, ms.byName[m.Name], ms.byAddr[m.Addr] = append(ms.all, m), m, m
}

// Find returns the node with this id or address, or nil.
func (ms *Members) Find(id string, addr host.Addr) *Member {
	if m := ms.byID[id]; m != nil {
		return m
	}
	return ms.at(addr)
}

// Where lists the nodes for which keep is true.
func (ms *Members) Where(keep func(*Member) bool) []*Member {
	return slices.DeleteFunc(slices.Clone(ms.all), func(m *Member) bool { return !keep(m) })
}

// Running lists the cluster's nodes that run.
func (ms *Members) Running() []*Member {
	return ms.Where(func(m *Member) bool { return m.Running() && !m.Foreign })
}

// Machines lists the names of the machines.
func (ms *Members) Machines() []string {
	var names []string
	for _, m := range ms.all {
		if m.Machine != "" && !slices.Contains(names, m.Machine) {
			names = append(names, m.Machine)
		}
	}
	return names
}

// NamesOf lists the nodes' names.
func NamesOf(ms []*Member) []string {
	names := make([]string, len(ms))
	for i, m := range ms {
		names[i] = m.Name
	}
	return names
}

func (ms *Members) rememberID(m *Member) {
	if id := m.Entry().ID; id != "" {
		ms.byID[id] = m
	}
}

// MasterOf returns the node that m follows, or nil.
func (ms *Members) MasterOf(m *Member) *Member {
	s := m.Status()
	switch {
	case RoleOf(s) != Replica:
		return nil
	case s.Cluster != nil:
		return ms.Find(s.Cluster.Myself.MasterID, s.Replication.Master)
	}
	return ms.Find("", s.Replication.Master)
}

// ReplicasOf returns the nodes that follow m and are not killed.
func (ms *Members) ReplicasOf(m *Member) []*Member {
	return ms.Where(func(other *Member) bool { return other.Alive() && ms.MasterOf(other) == m })
}

// LagOf is how many bytes of its master's stream a replica lacks.
func (ms *Members) LagOf(m *Member) int64 {
	master := ms.MasterOf(m)
	if master == nil {
		return 0
	}
	return max(0, master.Status().Replication.Offset-m.Status().Replication.Offset)
}
