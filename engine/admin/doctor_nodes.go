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

func (d *doctor) failures() {
	for _, n := range d.Survey.Nodes {
		failed, suspected := d.flaggedBy(n, roster.Fail), d.flaggedBy(n, roster.PFail)
		forget := d.tool("del-node", n.ID)
		switch {
		case n.Flags.Has(roster.Handshake):
		case n.Flags.Has(roster.NoAddr):
			d.find("no-address", "came-back-empty", "A node has no address: another node answered where it used to be",
				[]string{fmt.Sprintf("%s is flagged noaddr by %s", n.ID, event.List(d.flaggedBy(n, roster.NoAddr)))}, d.replacement(n, forget)...)
		case len(failed)+len(suspected) > 0:
			d.failure(n, failed, suspected, forget)
		case n.Err != nil:
			d.find("unreachable", "never-joins", fmt.Sprintf("%s cannot be reached from here, and clients are sent to that address", n),
				[]string{resp.Printable(n.Err.Error()), "no node flags it as failed"},
				"# if it has only just stopped, ask again. Otherwise, on that node:",
				"CONFIG SET cluster-announce-ip ADDRESS cluster-announce-port PORT")
		}
	}
}

func (d *doctor) failure(n *procedure.Node, failed, suspected []string, forget string) {
	var evidence []string
	if len(failed) > 0 {
		evidence = append(evidence, "flagged fail by "+event.List(failed))
	}
	if len(suspected) > 0 {
		evidence = append(evidence, "flagged fail? by "+event.List(suspected))
	}
	if n.Err != nil {
		evidence = append(evidence, "from here: "+resp.Printable(n.Err.Error()))
	}
	problem, lesson := fmt.Sprintf("%s has failed", n), "pfail-to-fail"
	if len(failed) == 0 {
		problem = fmt.Sprintf("%s is suspected of having failed", n)
	}
	if len(n.Slots) > 0 {
		problem, lesson = problem+", and nobody has taken over its "+event.Count(n.SlotCount(), "slot"), "two-masters-died"
	}
	d.find("failed-node", lesson, problem, evidence, append([]string{"# start it again, or open its bus port. If it is gone for good:"}, d.replacement(n, forget)...)...)
}

// replacement is the way to do without a node.
func (d *doctor) replacement(n *procedure.Node, forget string) []string {
	switch replicas := d.soundReplicasOf(n); {
	case len(n.Slots) == 0:
		return []string{forget}
	case len(replicas) > 0:
		return []string{redisCLI(replicas[0], "CLUSTER FAILOVER TAKEOVER"), forget}
	}
	return []string{"# it has no replica, so this loses its keys:", d.tool("fix", "--force"), forget}
}

func (d *doctor) handshakes() {
	var evidence []string
	for _, v := range d.views {
		for _, e := range v.Entries {
			if e.Flags.Has(roster.Handshake) {
				evidence = append(evidence, fmt.Sprintf("%s has had no answer from %s on bus port %d", v.owner, resp.Printable(e.Addr.String()), e.BusPort))
			}
		}
	}
	if len(evidence) > 0 {
		d.find("handshake", "never-joins", "A node is stuck in its handshake", evidence,
			"# open that bus port in both directions, then:", "CLUSTER MEET ADDRESS PORT")
	}
}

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
			"slotscope cluster add-node NEW_ADDRESS "+shellWord(d.seed)+" --replica-of "+first.ID)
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
				"# on a replica that is on another host:", "CLUSTER REPLICATE "+n.ID)
		}
	}
	for _, ip := range slices.Sorted(maps.Keys(hosts)) {
		here := slices.DeleteFunc(hosts[ip], func(n *procedure.Node) bool { return len(n.Slots) == 0 })
		if len(here) == 0 || len(owners)-len(here) > len(owners)/2 {
			continue
		}
		repair := []string{"# spread the masters over at least three hosts"}
		for _, replica := range d.soundReplicasOf(here[0]) {
			if replica.Addr.IP != ip && len(repair) == 1 {
				repair = append(repair, redisCLI(replica, "CLUSTER FAILOVER"))
			}
		}
		d.find("majority-host", "machines", "Losing the host "+resp.Printable(ip)+" leaves no majority to vote for a failover",
			[]string{fmt.Sprintf("it has %d of the %d masters: %s", len(here), len(owners), event.List(procedure.Names(here)))}, repair...)
	}
}
