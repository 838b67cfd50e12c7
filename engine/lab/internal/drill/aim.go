//go:build !js

package drill

import (
	"cmp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/conduct"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/slot"
)

func shardsOf(f *fleet.Fleet) (shards []conduct.Shard) {
	for s, owner := range f.Owners() {
		if owner == nil {
			continue
		}
		i := slices.IndexFunc(shards, func(shard conduct.Shard) bool { return shard.Master == owner.Name })
		if i < 0 {
			i, shards = len(shards), append(shards, conduct.Shard{Master: owner.Name})
		}
		shards[i].Slots.Add(s)
	}
	return shards
}

// aimAt picks the master that the program uses most, so that a drill cannot miss it.
func aimAt(f *fleet.Fleet, usual *conduct.Baseline) aim {
	shards := slices.DeleteFunc(shardsOf(f), func(s conduct.Shard) bool { return !f.Members.Named(s.Master).Running() })
	if len(shards) == 0 {
		return aim{}
	}
	slices.SortStableFunc(shards, func(a, b conduct.Shard) int { return cmp.Compare(usual.In(&b.Slots), usual.In(&a.Slots)) })
	at := aim{"master": shards[0].Master, "slots": busySlots(&shards[0].Slots, usual)}
	if len(shards) > 1 {
		at["other"] = shards[len(shards)-1].Master
	}
	if replicas := f.Members.ReplicasOf(f.Members.Named(at["master"])); len(replicas) > 0 {
		at["replica"] = replicas[0].Name
	}
	return at
}

// busySlots lists slots that the program will use again. One that seldom repeats
// a key needs a wide net. The master keeps some, or it would become a replica.
func busySlots(owned *slot.Set, usual *conduct.Baseline) string {
	const narrow, wide = 64, 1024
	slots := slices.Collect(owned.All())
	slices.SortStableFunc(slots, func(a, b int) int { return cmp.Compare(usual.Hits[b], usual.Hits[a]) })
	count, busiest := wide, 0
	for _, s := range slots[:min(narrow, len(slots))] {
		if usual.Recurs(s) {
			busiest += usual.Hits[s]
		}
	}
	if 2*busiest > usual.In(owned) {
		count = narrow
	}
	var chosen slot.Set
	for _, s := range slots[:min(count, (len(slots)+1)/2)] {
		chosen.Add(s)
	}
	var ranges []string
	for _, r := range chosen.Ranges() {
		ranges = append(ranges, r.String())
	}
	return strings.Join(ranges, ",")
}

// layout is where the slots were served at some time.
type layout struct {
	owners *fleet.Owners
	open   slot.Set
	places map[*fleet.Member]place
}

type place struct {
	addr    host.Addr
	faultID int
}

func layoutOf(f *fleet.Fleet) *layout {
	l := &layout{owners: f.Owners(), places: map[*fleet.Member]place{}}
	for m := range l.owners.Counts() {
		if m != nil {
			l.places[m] = place{m.Addr, m.FaultID}
		}
	}
	for _, open := range f.Members.OpenSlots() {
		if open.Importing && open.Migrating {
			l.open.Add(open.Slot)
		}
	}
	return l
}

func serves(m *fleet.Member) bool { return m != nil && m.Running() && m.ClusterState() == "ok" }

// whole reports whether a client that knew the truth would have every command served.
func whole(f *fleet.Fleet) bool {
	for m := range f.SlotCounts() {
		if !serves(m) {
			return false
		}
	}
	return true
}

// changeTo compares it with a later layout, which must be whole.
func (l *layout) changeTo(now *layout) (c conduct.Change) {
	cut := map[*fleet.Member]bool{}
	for m, was := range l.places {
		cut[m] = m.FaultID != was.faultID && !m.Removed || !serves(m) && !m.Removed
	}
	for s, owner := range l.owners {
		if owner == nil {
			continue
		}
		if now.owners[s].Addr != l.places[owner].addr {
			c.Moved.Add(s)
		}
		if now.open.Has(s) && !l.open.Has(s) {
			c.Open.Add(s)
		}
		if cut[owner] {
			c.Cut.Add(s)
			c.Gone, c.Readdressed = owner.Name, owner.Addr != l.places[owner].addr
		}
	}
	return c
}
