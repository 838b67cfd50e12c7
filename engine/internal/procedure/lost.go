package procedure

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

// Search looks for the nodes that did not answer where the first node has them,
// and sets Elsewhere on each that it finds. It tries every address that any
// node knows, also those in the lists of the nodes that it comes across.
// The doubts are servers that run and would not say who they are.
func (s *Survey) Search(c client.Caller) (doubts []say.Message, err error) {
	lost := s.Where(func(n *Node) bool { return n.View == nil && !n.Flags.Has(roster.Handshake) })
	if len(lost) == 0 {
		return nil, nil
	}
	var queue []host.Addr
	seen := map[host.Addr]bool{}
	for _, n := range s.Nodes {
		// Nothing new is learned where a node has just answered, or has just been silent.
		if n.View != nil || n.Err != nil && !errors.Is(n.Err, errOtherNode) && !refused(n.Err) {
			seen[n.Addr] = true
		}
	}
	add := func(addr host.Addr) {
		if addr.Port != 0 && addr.IP != "" && !seen[addr] {
			seen[addr], queue = true, append(queue, addr)
		}
	}
	learnFrom := func(n *Node) {
		for _, e := range n.View.Entries {
			add(e.Addr)
		}
	}
	for _, n := range s.Heard() {
		learnFrom(n)
	}
	if err := s.addReplicationLinks(c, add); err != nil {
		return nil, err
	}
	for len(queue) > 0 {
		addr := queue[0]
		queue = queue[1:]
		found, err := Look(c, addr)
		if errors.Is(err, client.ErrInterrupted) {
			return nil, err
		}
		if refused(err) {
			doubts = append(doubts, say.New("%s (%v)", resp.Printable(addr.String()), err))
		}
		// A stranger's list is of another cluster, which is not ours to dial.
		if err != nil || s.ByID(found.ID) == nil {
			continue
		}
		learnFrom(found)
		if n := s.ByID(found.ID); slices.Contains(lost, n) && n.Elsewhere == nil {
			found.Addr, n.Elsewhere = addr, found
		}
	}
	return doubts, nil
}

func refused(err error) bool { return errors.As(err, new(refusal)) && !errors.Is(err, ErrNotClustered) }

// addReplicationLinks adds the addresses that outlive a noaddr flag: a replica
// keeps dialling its master's, and a master lists those of its replicas.
func (s *Survey) addReplicationLinks(c client.Caller, add func(host.Addr)) error {
	for _, n := range s.Heard() {
		replies, err := c.Pipeline(n.Addr, []string{"INFO", "replication"})
		if errors.Is(err, client.ErrInterrupted) {
			return err
		}
		if err != nil {
			continue
		}
		info := resp.InfoFields(replies[0].Str)
		port, _ := strconv.Atoi(info["master_port"])
		add(host.Addr{IP: info["master_host"], Port: port})
		for i := 0; info["slave"+strconv.Itoa(i)] != ""; i++ {
			// The line starts "ip=...,port=...,".
			ip, rest, _ := strings.Cut(strings.TrimPrefix(info["slave"+strconv.Itoa(i)], "ip="), ",port=")
			digits, _, _ := strings.Cut(rest, ",")
			port, _ = strconv.Atoi(digits)
			add(host.Addr{IP: ip, Port: port})
		}
	}
	return nil
}

func (s *Survey) silentOwners() []*Node {
	return s.Where(func(n *Node) bool { return n.View == nil && len(n.Slots) > 0 })
}

// lookAgain is the last step before masters are given up. One may have come
// back while the plan was being read, and one that has only just started at
// another address is known to nobody until its first ping.
func (o *Operator) lookAgain(seed host.Addr, before *Survey) error {
	gone := before.silentOwners()
	if len(gone) == 0 {
		return nil
	}
	if slices.ContainsFunc(gone, func(n *Node) bool { return n.Flags.Has(roster.NoAddr) || errors.Is(n.Err, errOtherNode) }) {
		o.tell("waiting %v, in case a master is starting at another address", settlePatience)
		if err := o.Sleep(settlePatience); err != nil {
			return err
		}
	}
	s, err := Take(o, seed)
	if err != nil {
		return err
	}
	for _, was := range gone {
		if n := s.ByID(was.ID); n != nil && (n.View != nil || len(n.Slots) == 0) {
			return say.Errorf("%s has come back or been replaced, and nothing was changed", n)
		}
	}
	return o.mayAbandon(s, true)
}

// mayAbandon decides whether a fix may take the slots of the masters that did
// not answer. A master that still runs would hear of it, and delete its keys.
func (o *Operator) mayAbandon(s *Survey, force bool) error {
	for _, n := range s.Masters() {
		// No claim of its own reaches a node that has lost its address.
		if len(n.Slots) > 0 && slices.ContainsFunc(s.Heard(), func(other *Node) bool { return other.lacksAddressOf(n) }) {
			return notLost(n)
		}
	}
	gone := s.silentOwners()
	if len(gone) == 0 {
		return nil
	}
	doubts, err := s.Search(o)
	if err != nil {
		return err
	}
	for _, n := range gone {
		if n.Elsewhere != nil {
			return notLost(n.Elsewhere)
		}
	}
	if !force {
		return say.Errorf("the slots of %s cannot be reached; restart it, or fail its replica over, or force the fix and lose its keys", say.List(Names(gone)))
	}
	if len(doubts) > 0 {
		return say.Errorf("%s may not be lost: a server that does not say which node it is runs at %s", say.List(Names(gone)), say.List(doubts))
	}
	return nil
}

func notLost(at *Node) error {
	return say.Errorf("%s is not lost: it answers at %s, with %s that taking its slots would delete; send CLUSTER MEET %s %d %d to the other nodes",
		at.ID, at, say.Count(at.Keys, "key"), resp.Printable(at.Addr.IP), at.Addr.Port, at.BusPort)
}

func (n *Node) lacksAddressOf(other *Node) bool {
	line := n.lineFor(other.ID)
	return line != nil && line.Flags.Has(roster.NoAddr)
}

// losses opens the plan of a forced fix with what it costs.
func (s *Survey) losses() (lines []say.Message) {
	for _, n := range s.silentOwners() {
		line := say.New("give up %s, and lose every key in its %s", n, say.Count(n.SlotCount(), "slot"))
		for _, replica := range s.ReplicasOf(n) {
			if replica.Elsewhere != nil {
				replica = replica.Elsewhere
			}
			if replica.Keys > 0 {
				line = say.New("%v; CLUSTER FAILOVER TAKEOVER on %s would keep %d instead", line, replica, replica.Keys)
			}
		}
		lines = append(lines, line)
	}
	return lines
}
