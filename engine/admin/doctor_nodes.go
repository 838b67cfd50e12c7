package admin

import (
	"fmt"
	"maps"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

func (d *doctor) handshakes() {
	var evidence, commands []string
	for _, v := range d.views {
		for _, e := range v.Entries {
			if e.Flags.Has(roster.Handshake) {
				evidence = append(evidence, fmt.Sprintf("%s has had no answer from %s on bus port %d", v.owner, resp.Printable(e.Addr.String()), e.BusPort))
				commands = append(commands, redisCLI(v.writer, meet(nil)))
			}
		}
	}
	if len(evidence) > 0 {
		d.find("handshake", "never-joins", "A node is stuck in its handshake", evidence,
			harmless("meet", "open that bus port in both directions, or correct the address, and meet it again", slices.Compact(commands)...))
	}
}

const costOfSync = "the master sends it a full copy, which takes memory and bandwidth"

func (d *doctor) unreplicated() {
	var evidence []string
	var first *procedure.Node
	for _, n := range slices.Backward(d.owners()) {
		if d.sound(n) && len(d.soundReplicasOf(n)) == 0 {
			evidence, first = slices.Insert(evidence, 0, fmt.Sprintf("%s owns %s, and no working node follows it", n, event.Count(n.SlotCount(), "slot"))), n
		}
	}
	if first != nil {
		d.find("no-replica", "replicas", "A master has no replica, so nothing can take over from it", evidence,
			disruptive("add-replica", "start a blank node, and join it as a replica", costOfSync,
				"slotscope cluster add-node NEW_ADDRESS "+shellWord(d.seed)+" --replica-of "+first.ID))
	}
}

func (d *doctor) placement() {
	hosts := map[string][]*procedure.Node{}
	for _, n := range d.Where(d.sound) {
		hosts[n.Addr.IP] = append(hosts[n.Addr.IP], n)
	}
	// A node that has met no other does not know its own address.
	if delete(hosts, ""); len(hosts) <= 1 {
		d.Notes = append(d.Notes, "Every node is on one host. That suits development; losing the host loses the cluster.")
		return
	}
	owners := d.owners()
	for _, n := range owners {
		replicas := d.soundReplicasOf(n)
		if len(replicas) > 0 && !slices.ContainsFunc(replicas, func(r *procedure.Node) bool { return r.Addr.IP != n.Addr.IP }) {
			d.find("shared-host", "machines", fmt.Sprintf("%s and its replicas would fail together", n),
				[]string{fmt.Sprintf("%s and %s are on one host", n, event.List(procedure.Names(replicas)))},
				disruptive("replicate", "have a replica on another host follow it", "that replica's present master loses a copy, and "+costOfSync,
					redisCLI(nil, "CLUSTER REPLICATE "+n.ID)))
		}
	}
	for _, ip := range slices.Sorted(maps.Keys(hosts)) {
		here := slices.DeleteFunc(hosts[ip], func(n *procedure.Node) bool { return len(n.Slots) == 0 })
		if len(here) == 0 || len(owners)-len(here) > len(owners)/2 {
			continue
		}
		repair := []Step{harmless("spread", "plan for masters on at least three hosts")}
		for _, replica := range d.soundReplicasOf(here[0]) {
			if replica.Addr.IP != ip && len(repair) == 1 {
				repair = append(repair, disruptive("failover", "move a master off that host", "writes to its slots pause until the replica has caught up", redisCLI(replica, "CLUSTER FAILOVER")))
			}
		}
		d.find("majority-host", "machines", "Losing the host "+resp.Printable(ip)+" leaves no majority to vote for a failover",
			[]string{fmt.Sprintf("it has %d of the %d masters: %s", len(here), len(owners), event.List(procedure.Names(here)))}, repair...)
	}
}
