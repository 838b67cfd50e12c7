package explain

import (
	"fmt"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/say"
)

// oldMaster finds a replica that dials an address which its master has left.
func oldMaster(f *fleet.Fleet, m *fleet.Member) []finding {
	dialled := m.Status().Replication.Master
	master, there := f.Members.WhoLeft(dialled), f.Members.Find("", dialled)
	if m.Status().Cluster != nil {
		master = f.Members.WithID(m.Entry().MasterID)
	} else if there != nil && !there.Foreign {
		return nil
	}
	if master == nil || master == there || master.Left.Port == 0 {
		return nil
	}
	found := finding{Says: say.New("%s still dials %s, and its master %s is now at %s", m.Name, dialled.String(), master.Name, master.Addr.String()), Causes: []int{master.MovedID}}
	if there != nil {
		found.Says, found.Causes = say.New("%v; it copies %s, which has that address", found.Says, there.Name), append(found.Causes, there.MovedID)
	}
	repoint := fmt.Sprintf("%s> REPLICAOF $%s.ip $%[2]s.port", m.Name, master.Name)
	if m.Status().Cluster != nil {
		repoint = fmt.Sprintf("%s> CLUSTER REPLICATE $%s", m.Name, master.Name)
	}
	if master.Running() {
		found.Advice = advise(say.New("to point it at its master"), repoint)
	}
	return []finding{found}
}

// deadEnd explains a hop that had no reply because the node has left its address.
func deadEnd(f *fleet.Fleet, hop *client.Hop) []finding {
	there, former := f.Members.Find("", hop.To), f.Members.WhoLeft(hop.To)
	if there != nil || former == nil {
		return nil
	}
	findings := []finding{{
		Says:   say.New("%s has left %s, and is now at %s", former.Name, hop.To.String(), former.Addr.String()),
		Causes: append([]int{former.MovedID}, f.Resolve(event.Ref{Kind: event.Killed, Node: former.Name})...),
	}}
	return append(findings, misplaced(f, former)...)
}
