package procedure

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

func stateOf(info resp.Value) string { return resp.InfoFields(info.Str)["cluster_state"] }

// join introduces newcomers to a member, and gives those in follows their master.
func (o *Operator) join(member *Node, newcomers []*Node, follows map[*Node]*Node) error {
	for _, n := range newcomers {
		if err := o.do(n, "CLUSTER", "MEET", cmp.Or(o.Hosts[member.Addr.IP], member.Addr.IP), strconv.Itoa(member.Addr.Port), strconv.Itoa(member.BusPort)); err != nil {
			return err
		}
	}
	o.tell("CLUSTER MEET introduces %s to %s; gossip tells the rest", say.List(Names(newcomers)), member)
	if _, err := o.await(member.Addr, gossipPatience, func(s *Survey) say.Message { return stranger(s, newcomers) }); err != nil {
		return err
	}
	for _, n := range newcomers {
		if master := follows[n]; master != nil {
			if err := o.do(n, "CLUSTER", "REPLICATE", master.ID); err != nil {
				return err
			}
			o.tell("CLUSTER REPLICATE makes %s follow %s", n, master)
		}
	}
	_, err := o.await(member.Addr, gossipPatience, func(s *Survey) say.Message {
		for _, observer := range s.Heard() {
			for _, n := range newcomers {
				if line := observer.lineFor(n.ID); follows[n] != nil && (line == nil || line.MasterID == "") {
					return say.New("%s has not heard that %s is a replica", observer, n)
				}
			}
		}
		return say.Message{}
	})
	return err
}

// stranger finds two nodes, one of them new, that have yet to meet.
func stranger(s *Survey, newcomers []*Node) say.Message {
	for _, named := range newcomers {
		n := s.ByID(named.ID)
		if n == nil || n.View == nil {
			return say.New("%s has not joined; can the nodes reach each other's bus ports?", named)
		}
		for _, other := range s.Heard() {
			if !other.knows(n.ID) || !n.knows(other.ID) {
				return say.New("%s and %s have not met; can they reach each other's bus ports?", n, other)
			}
		}
	}
	return say.Message{}
}

// Joining says what a new node is to be.
type Joining struct {
	Replica bool
	// Master names a replica's master. If empty, it is the one with the fewest replicas.
	Master string
}

// AddNode brings a blank node into the cluster of seed.
func (o *Operator) AddNode(addr, seed host.Addr, as Joining) (say.Message, error) {
	s, err := Take(o, seed)
	if err != nil {
		return say.Message{}, err
	}
	n, err := o.blank(addr)
	if err != nil {
		return say.Message{}, err
	}
	role, follows := say.New("a master with no slots"), map[*Node]*Node{}
	if as.Replica {
		if follows[n], err = s.masterFor(as.Master, nil); err != nil {
			return say.Message{}, err
		}
		role = say.New("a replica of %s", follows[n])
	}
	member, err := s.Find(seed.String())
	if err != nil {
		member = s.Heard()[0]
	}
	var functions string
	if !as.Replica {
		if functions, err = o.functionsFor(n, member); err != nil {
			return say.Message{}, err
		}
	}
	if err := o.confirm([]say.Message{say.New("%s joins as %s", n, role)}); err != nil {
		return say.Message{}, err
	}
	if functions != "" {
		o.tell("copying the cluster's functions to %s", n)
		if err := o.do(n, "FUNCTION", "RESTORE", functions); err != nil {
			return say.Message{}, err
		}
	}
	if err = o.join(member, []*Node{n}, follows); err != nil {
		return say.Message{}, err
	}
	// A node that has only just started refuses keys for a moment, moved ones too.
	if info, failure := o.send(member, []string{"CLUSTER", "INFO"}); failure == nil && stateOf(info[0]) == "ok" {
		err = o.awaitOK([]*Node{n})
	}
	return say.New("%s joined as %s", n, role), err
}

// masterFor finds the named master, or else the owner of slots with the fewest replicas.
func (s *Survey) masterFor(name string, except *Node) (*Node, error) {
	if name != "" {
		return s.findMaster(name)
	}
	masters := slices.DeleteFunc(s.Masters(), func(n *Node) bool { return n == except || len(n.Slots) == 0 })
	if len(masters) == 0 {
		return nil, say.Errorf("no master with slots can be reached")
	}
	return slices.MinFunc(masters, func(a, b *Node) int { return len(s.ReplicasOf(a)) - len(s.ReplicasOf(b)) }), nil
}

func (s *Survey) findMaster(name string) (*Node, error) {
	n, err := s.Find(name)
	switch {
	case err != nil:
		return nil, err
	case !n.IsMaster():
		return nil, say.Errorf("%s is not a master", n)
	case n.View == nil:
		return nil, say.Errorf("%s cannot be reached: %w", n, n.Err)
	}
	return n, nil
}

// DelNode takes a node without slots out of the cluster, and leaves it blank.
func (o *Operator) DelNode(seed host.Addr, name string) (say.Message, error) {
	s, err := Take(o, seed)
	if err != nil {
		return say.Message{}, err
	}
	leaver, err := s.Find(name)
	if err != nil {
		return say.Message{}, err
	}
	if len(leaver.Slots) > 0 {
		return say.Message{}, say.Errorf("%s still owns %s; move them away first", leaver, say.Count(leaver.SlotCount(), "slot"))
	}
	others := slices.DeleteFunc(s.Heard(), func(n *Node) bool { return n == leaver })
	if err := o.confirm([]say.Message{say.New("%s forget %s, which is then reset", say.Count(len(others), "node"), leaver)}); err != nil {
		return say.Message{}, err
	}
	for _, n := range others {
		if err := o.forget(s, n, leaver); err != nil {
			return say.Message{}, err
		}
	}
	o.tell("CLUSTER FORGET was sent to %s", say.List(Names(others)))
	if leaver.View != nil {
		if err := o.do(leaver, "CLUSTER", "RESET", "SOFT"); err != nil {
			return say.Message{}, err
		}
	}
	outcome := say.New("%s was removed", leaver)
	if missed := s.Where(func(n *Node) bool { return n.Err != nil && n != leaver }); len(missed) > 0 {
		outcome = say.New("%v; %v could not be told, and may bring it back", outcome, say.List(Names(missed)))
	}
	return outcome, nil
}

func (o *Operator) forget(s *Survey, n, leaver *Node) error {
	// No replica can forget its own master.
	if n.MasterID == leaver.ID {
		master, err := s.masterFor("", leaver)
		if err != nil {
			return err
		}
		if err := o.do(n, "CLUSTER", "REPLICATE", master.ID); err != nil {
			return err
		}
		n.MasterID = master.ID
		o.tell("%s now follows %s", n, master)
	}
	if !n.knows(leaver.ID) {
		return nil
	}
	return o.do(n, "CLUSTER", "FORGET", leaver.ID)
}
