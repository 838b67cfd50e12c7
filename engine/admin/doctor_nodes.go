package admin

import (
	"maps"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/paste"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

func (d *doctor) handshakes() {
	var evidence []say.Message
	var commands []string
	for _, v := range d.views {
		for _, e := range v.Entries {
			if e.Flags.Has(roster.Handshake) {
				evidence = append(evidence, say.New("%s has had no answer from %s on bus port %d", v.owner, resp.Printable(e.Addr.String()), e.BusPort))
				commands = append(commands, d.redisCLI(v.writer, meet(nil)))
			}
		}
	}
	if len(evidence) > 0 {
		d.find("handshake", "never-joins", say.New("A node is stuck in its handshake"), evidence,
			harmless("meet", say.New("open that bus port in both directions, or correct the address, and meet it again"), slices.Compact(commands)...))
	}
}

var costOfSync = say.New("the master sends it a full copy, which takes memory and bandwidth")

func (d *doctor) unreplicated() {
	var evidence []say.Message
	var first *procedure.Node
	for _, n := range slices.Backward(d.owners()) {
		if d.sound(n) && len(d.soundReplicasOf(n)) == 0 {
			evidence, first = slices.Insert(evidence, 0, say.New("%s owns %s, and no working node follows it", n, say.Count(n.SlotCount(), "slot"))), n
		}
	}
	if first != nil {
		d.find("no-replica", "replicas", say.New("A master has no replica, so nothing can take over from it"), evidence,
			disruptive("add-replica", say.New("start a blank node, and join it as a replica"), costOfSync,
				"slotscope cluster add-node NEW_ADDRESS "+d.seedWord()+" --replica-of "+idWord(first)))
	}
}

func (d *doctor) placement() {
	if slices.ContainsFunc(d.Survey.Nodes, func(n *procedure.Node) bool { return paste.Masked(n.Addr.IP) }) {
		d.note(say.New("Addresses are masked, so which nodes share a host was not examined."))
		return
	}
	// A wrong address does not say which host a node is on.
	if d.found("loopback-address") || d.found("impossible-address") {
		return
	}
	hosts := map[string][]*procedure.Node{}
	for _, n := range d.Where(d.sound) {
		hosts[n.Addr.IP] = append(hosts[n.Addr.IP], n)
	}
	// A node that has met no other does not know its own address.
	if delete(hosts, ""); len(hosts) <= 1 {
		d.note(say.New("Every node is on one host. That suits development; losing the host loses the cluster."))
		if hosts[host.Loopback] != nil {
			d.note(say.New("They announce loopback, so clients on another machine or outside their container cannot follow a redirect. Those need cluster-announce-ip."))
		}
		return
	}
	owners := d.owners()
	for _, n := range owners {
		replicas := d.soundReplicasOf(n)
		if len(replicas) > 0 && !slices.ContainsFunc(replicas, func(r *procedure.Node) bool { return r.Addr.IP != n.Addr.IP }) {
			d.find("shared-host", "machines", say.New("%s and its replicas would fail together", n),
				[]say.Message{say.New("%s and %s are on one host", n, say.List(procedure.Names(replicas)))},
				disruptive("replicate", say.New("have a replica on another host follow it"), say.New("that replica's present master loses a copy, and %v", costOfSync),
					d.replicate(nil, n)))
		}
	}
	for _, ip := range slices.Sorted(maps.Keys(hosts)) {
		here := slices.DeleteFunc(hosts[ip], func(n *procedure.Node) bool { return len(n.Slots) == 0 })
		if len(here) == 0 || len(owners)-len(here) > len(owners)/2 {
			continue
		}
		repair := []Step{harmless("spread", say.New("plan for masters on at least three hosts"))}
		for _, replica := range d.soundReplicasOf(here[0]) {
			if replica.Addr.IP != ip && len(repair) == 1 {
				repair = append(repair, disruptive("failover", say.New("move a master off that host"), say.New("writes to its slots pause until the replica has caught up"), d.redisCLI(replica, "CLUSTER FAILOVER")))
			}
		}
		d.find("majority-host", "machines", say.New("Losing the host %s leaves no majority to vote for a failover", resp.Printable(ip)),
			[]say.Message{say.New("it has %d of the %d masters: %s", len(here), len(owners), say.List(procedure.Names(here)))}, repair...)
	}
}
