package fleet

import (
	"cmp"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

var errHasNodes = syntax.Mistakef(`there are nodes already; "add" and "nodes" make more`)

// StartCluster starts a formed cluster with the slots evenly shared.
func (f *Fleet) StartCluster(masters, replicas int, changes []syntax.Setting) (*Formation, error) {
	if len(f.Members.all) > 0 {
		return nil, errHasNodes
	}
	settings, err := f.settingsWith(changes)
	if err != nil {
		return nil, err
	}
	if err := f.Budget.admitNodes(masters*(1+replicas), true); err != nil {
		return nil, err
	}
	if err := f.writeCluster(masters, replicas, settings); err != nil {
		return nil, err
	}
	return f.form(f.Members.all, say.New("cluster formed: %s with %s each, node timeout %s",
		say.Count(masters, "master"), say.Count(replicas, "replica"), say.Span(settings.Cluster.NodeTimeoutMs)), f.ready), nil
}

// writeCluster adds nodes whose nodes.conf files describe a finished cluster.
func (f *Fleet) writeCluster(masters, replicas int, settings *config.Settings) error {
	count := masters * (1 + replicas)
	ids, addrs := make([]string, count), make([]host.Addr, count)
	for i := range count {
		ids[i], addrs[i] = host.NewID(f.own.Rand()), f.nextAddr(i)
	}
	return f.writeRoster(roster.Form(ids, addrs, masters), settings)
}

// writeRoster adds a node for each entry, which must have its nextAddr.
func (f *Fleet) writeRoster(formed roster.Roster, settings *config.Settings) error {
	for i, e := range formed.Entries {
		formed.Entries[i].Addr.IP = cmp.Or(f.backend.announce, e.Addr.IP)
	}
	for i, e := range formed.Entries {
		m, err := f.addMember(settings)
		if err != nil {
			return err
		}
		if err := m.disk.Replace(settings.Cluster.ConfigFile, formed.FileFor(i)); err != nil {
			return err
		}
		m.formed, f.Members.byID[e.ID] = true, m
	}
	return nil
}

// Place is a node's part in a topology. A master follows zero.
type Place struct {
	Follows int
	Slots   []slot.Range
	// Changes are settings of its own.
	Changes []syntax.Setting
}

// StartTopology starts a formed cluster of any layout. covered says that every slot has an owner.
func (f *Fleet) StartTopology(places []Place, covered bool, changes []syntax.Setting) (*Formation, error) {
	if len(f.Members.all) > 0 {
		return nil, errHasNodes
	}
	settings, err := f.settingsWith(changes)
	if err != nil {
		return nil, err
	}
	if err := f.Budget.admitNodes(len(places), true); err != nil {
		return nil, err
	}
	formed := roster.Roster{Entries: make([]roster.Entry, len(places)), CurrentEpoch: uint64(len(places))}
	for i, at := range places {
		addr := f.nextAddr(i)
		formed.Entries[i] = roster.Entry{
			ID: host.NewID(f.own.Rand()), Addr: addr, BusPort: addr.Port + roster.BusPortOffset,
			Flags: roster.Master, ConfigEpoch: uint64(i + 1), Slots: at.Slots, Connected: true,
		}
	}
	masters := len(places)
	for i, at := range places {
		if e := &formed.Entries[i]; at.Follows > 0 {
			e.Flags, e.MasterID, e.ConfigEpoch = roster.Replica, formed.Entries[at.Follows-1].ID, uint64(at.Follows)
			masters--
		}
	}
	if err := f.writeRoster(formed, settings); err != nil {
		return nil, err
	}
	for i, m := range f.Members.all {
		if m.Settings, err = syntax.Apply(m.Settings, places[i].Changes); err != nil {
			return nil, err
		}
	}
	ready := f.ready
	if !covered {
		// With a gap in the slots it will never be ok.
		ready = Linked
	}
	return f.form(f.Members.all, say.New("cluster formed: %s and %s, node timeout %s",
		say.Count(masters, "master"), say.Count(len(places)-masters, "replica"), say.Span(settings.Cluster.NodeTimeoutMs)), ready), nil
}

// StartBlank starts nodes that have no slots and know no other node.
func (f *Fleet) StartBlank(count int, changes []syntax.Setting) ([]*Member, error) {
	if total := len(f.Members.all) + count; total > syntax.MaxNodes {
		return nil, syntax.Mistakef("that would be %d nodes, and the most is %d", total, syntax.MaxNodes)
	}
	settings, err := f.settingsWith(changes)
	if err != nil {
		return nil, err
	}
	if err := f.Budget.admitNodes(count, f.Shape == ClusterShape); err != nil {
		return nil, err
	}
	added := make([]*Member, count)
	for i := range added {
		if added[i], err = f.addMember(settings); err == nil {
			err = f.start(added[i])
		}
		if err != nil {
			return nil, err
		}
	}
	return added, nil
}
