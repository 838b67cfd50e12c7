package admin

import (
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/paste"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

// replicate is the command that has a replica follow a master. A pasted id may be shortened.
func (d *doctor) replicate(replica, master *procedure.Node) string {
	return d.redisCLI(replica, "CLUSTER REPLICATE "+idWord(master))
}

// headOf is the master at the end of a chain of replicas, or nil if it has none.
func (d *doctor) headOf(n *procedure.Node) *procedure.Node {
	for range d.Survey.Nodes {
		if n == nil || n.IsMaster() {
			return n
		}
		n = d.ByID(n.MasterID)
	}
	return nil
}

func (d *doctor) chains() {
	for _, n := range d.Where(d.sound) {
		middle := d.ByID(n.MasterID)
		if middle == nil || !middle.Flags.Has(roster.Replica) {
			continue
		}
		head := d.headOf(n)
		evidence := say.New("%s follows %s, and no master is at the end of that chain", n.String(), middle.String())
		if head != nil {
			evidence = say.New("%s follows %s, whose data comes from %s", n.String(), middle.String(), head.String())
		}
		d.find("chained-replica", "replicas", say.New("%s is a replica of a replica, so it can never take over", n.String()), []say.Message{evidence},
			disruptive("replicate", say.New("have it follow a master"), costOfSync, d.replicate(n, head)))
	}
}

// replicaLink judges a replica by its INFO replication.
func (d *doctor) replicaLink(n *procedure.Node, info map[string]string) {
	master := d.ByID(n.MasterID)
	if master == nil || info["master_link_status"] != "down" || master.View == nil && (d.live || !d.sound(master)) {
		return
	}
	port, _ := strconv.Atoi(info["master_port"])
	if dials := (host.Addr{IP: info["master_host"], Port: port}); port != 0 && dials != master.Addr && master.Addr.IP != "" && !paste.Masked(master.Addr.IP) {
		commands := []string{d.replicate(n, master)}
		if e := (view{Roster: n.View}).lineFor(master); e == nil || e.Addr != master.Addr {
			// It copies the address from its own list of nodes.
			commands = slices.Insert(commands, 0, d.redisCLI(n, meet(master)), "sleep 2")
		}
		d.find("replica-address", "replicas", say.New("%s dials its master at an old address", n.String()),
			[]say.Message{say.New("its INFO says that the link to %s is down", resp.Printable(dials.String())), say.New("its master is at %s", master.String())},
			disruptive("replicate", say.New("name its master again, so that it takes the present address"), costOfSync, commands...))
		return
	}
	evidence := say.New("its INFO says master_link_status:down, and it has its master's present address")
	steps := []Step{harmless("wait", say.New("let a first sync end; otherwise its log names the cause"))}
	if info["master_sync_in_progress"] == "1" {
		evidence = say.New("it has been let in, and is receiving a full copy")
	} else {
		steps = append(steps, disruptive("masterauth", say.New("often that is the password"),
			say.New("once it is let in, its data is replaced by the master's"), d.redisCLI(n, "CONFIG SET masterauth PASSWORD")))
	}
	d.find("replica-link", "no-masterauth", say.New("%s is not in sync with its master %s", n.String(), master.String()), []say.Message{evidence}, steps...)
}

// voters finds a cluster that has masters enough for a failover only if those without slots are counted.
func (d *doctor) voters() {
	owners := d.owners()
	empty := d.Where(func(n *procedure.Node) bool { return n.IsMaster() && len(n.Slots) == 0 && d.sound(n) })
	down := len(owners) - len(d.ableVoters())
	needed, left := len(owners)/2+1, len(owners)-max(down, 1)
	if len(owners) == 0 || len(empty) == 0 || left >= needed {
		return
	}
	evidence := []say.Message{
		say.New("without slots, and so without a vote: %v", say.List(procedure.Names(empty))),
		say.New("a failover needs %v, and %d can be had while a master with slots is down", say.Count(needed, "vote"), left),
	}
	steps := []Step{disruptive("rebalance", say.New("once every master is up, give slots to at least three of them"), costOfMoving, d.tool("rebalance", ""))}
	if down > 0 {
		steps = append(steps, harmless("restart", say.New("bring the failed master back, since no replica can be elected in its place")))
	}
	d.find("cannot-vote", "elections", say.New("Masters without slots do not vote, so no failover can win a majority"), evidence, steps...)
}

func (d *doctor) ableVoters() []*procedure.Node {
	return slices.DeleteFunc(d.owners(), func(n *procedure.Node) bool { return len(d.flaggedBy(n, roster.Missed)) > 0 })
}

// shardIDs compares each replica's with its master's. Only a nodes.conf has them.
func (d *doctor) shardIDs(views []*paste.View) {
	var evidence []say.Message
	for _, v := range views {
		for _, e := range v.Entries {
			own, masters := v.ShardIDs[e.ID], v.ShardIDs[e.MasterID]
			if own == "" || masters == "" || own == masters || d.ByID(e.ID) == nil || d.ByID(e.MasterID) == nil {
				continue
			}
			line := say.New("%s has shard-id=%s, and its master %s has shard-id=%s", d.ByID(e.ID).String(), own, d.ByID(e.MasterID).String(), masters)
			if !slices.ContainsFunc(evidence, line.Equal) {
				evidence = append(evidence, line)
			}
		}
	}
	if len(evidence) > 0 {
		d.find("shard-id", "replicas", say.New("A replica's shard id is not its master's: CLUSTER SHARDS may list it apart, and some versions refuse to start from such a file"), evidence,
			disruptive("edit", say.New("stop the node whose file this is, keep a copy, give the replica's line its master's shard-id, and start it"),
				say.New("the node is down meanwhile; if it is a master, fail it over first")))
	}
}
