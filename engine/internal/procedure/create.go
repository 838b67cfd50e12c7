package procedure

import (
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// blank looks at a node that is about to join a cluster.
func (o *Operator) blank(addr host.Addr) (*Node, error) {
	n, err := Look(o, addr)
	switch {
	case err != nil:
		return nil, say.Errorf("%s: %w", addr, err)
	case len(n.View.Entries) > 1:
		return nil, say.Errorf("%s already knows %s; CLUSTER RESET makes it forget", addr, say.Count(len(n.View.Entries)-1, "other node"))
	case n.Keys > 0:
		return nil, say.Errorf("%s holds %s, and only an empty node can join", addr, say.Count(n.Keys, "key"))
	case len(n.Slots) > 0:
		return nil, say.Errorf("%s already owns slots; CLUSTER RESET gives them up", addr)
	}
	n.Addr = addr
	return n, nil
}

// Create joins blank nodes into a cluster.
func (o *Operator) Create(addrs []host.Addr, replicas int) (say.Message, error) {
	count := len(addrs) / (1 + replicas)
	if count == 0 {
		return say.Message{}, say.Errorf("a master with %s takes %d nodes, and there are %d", say.Count(replicas, "replica"), 1+replicas, len(addrs))
	}
	var nodes []*Node
	for _, addr := range addrs {
		n, err := o.blank(addr)
		if err != nil {
			return say.Message{}, err
		}
		if slices.ContainsFunc(nodes, func(other *Node) bool { return other.ID == n.ID }) {
			return say.Message{}, say.Errorf("%s is named twice", n)
		}
		nodes = append(nodes, n)
	}
	nodes = acrossHosts(nodes)
	masters, ranges := nodes[:count], slot.Split(count)
	follows := assignReplicas(masters, nodes[count:])
	var plan []say.Message
	for i, n := range nodes {
		if i < count {
			plan = append(plan, say.New("%s is master of slots %s", n, ranges[i]))
		} else {
			plan = append(plan, say.New("%s follows %s", n, follows[n]))
		}
	}
	if count < 3 {
		plan = append(plan, say.New("with fewer than 3 masters, no majority is left to fail one over"))
	}
	if err := o.confirm(plan); err != nil {
		return say.Message{}, err
	}
	for i, n := range nodes {
		if i < count {
			if err := o.do(n, "CLUSTER", "ADDSLOTSRANGE", strconv.Itoa(ranges[i].First), strconv.Itoa(ranges[i].Last)); err != nil {
				return say.Message{}, err
			}
		}
		// Distinct epochs only save the nodes a round of collisions, so a refusal does no harm.
		_ = o.do(n, "CLUSTER", "SET-CONFIG-EPOCH", strconv.Itoa(i+1))
	}
	if err := o.join(nodes[0], nodes[1:], follows); err != nil {
		return say.Message{}, err
	}
	return say.New("cluster created: %s and %s", say.Count(count, "master"), say.Count(len(nodes)-count, "replica")), o.awaitOK(nodes)
}

// acrossHosts takes one node from each host in turn, so that the masters,
// which come first, share as few hosts as they can.
func acrossHosts(nodes []*Node) []*Node {
	turn, seen := map[*Node]int{}, map[string]int{}
	for _, n := range nodes {
		turn[n] = seen[n.Addr.IP]
		seen[n.Addr.IP]++
	}
	nodes = slices.Clone(nodes)
	slices.SortStableFunc(nodes, func(a, b *Node) int { return turn[a] - turn[b] })
	return nodes
}

// assignReplicas deals replicas out in turn, and then swaps any that shares its master's host.
func assignReplicas(masters, replicas []*Node) map[*Node]*Node {
	follows := map[*Node]*Node{}
	for i, n := range replicas {
		follows[n] = masters[i%len(masters)]
	}
	apart := func(replica, master *Node) bool { return replica.Addr.IP != master.Addr.IP }
	for _, a := range replicas {
		for _, b := range replicas {
			if !apart(a, follows[a]) && apart(a, follows[b]) && apart(b, follows[a]) {
				follows[a], follows[b] = follows[b], follows[a]
			}
		}
	}
	return follows
}

func (o *Operator) awaitOK(nodes []*Node) error {
	deadline := o.Now().Add(gossipPatience)
	for _, n := range nodes {
		for {
			replies, err := o.send(n, []string{"CLUSTER", "INFO"})
			if err != nil {
				return err
			}
			if stateOf(replies[0]) == "ok" {
				break
			}
			if o.Now() >= deadline {
				return say.Errorf("%s still says that the cluster is down", n)
			}
			if err := o.Sleep(lookEvery); err != nil {
				return err
			}
		}
	}
	return nil
}
