// Package procedure holds what an operator does to a cluster: create, check,
// reshard, fix and their like. Each is straight-line code that sends only
// Redis's own commands, so it runs in the simulator and against real Redis.
package procedure

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

// Node is one node of a Survey. Its Entry is its own account of itself or, if
// it did not answer, the best of the others'.
type Node struct {
	roster.Entry
	// View is its CLUSTER NODES. It is nil if the node was not heard from.
	View *roster.Roster
	// Err is why it did not answer.
	Err error
	// Keys is known only if it answered.
	Keys int
	// Elsewhere is the node as Search found it, at another address.
	Elsewhere *Node
}

// IsMaster reports whether the node is a master that has finished joining.
func (n *Node) IsMaster() bool { return n.Flags.Has(roster.Master) && !n.Flags.Has(roster.Handshake) }

// String is what sentences call the node.
func (n *Node) String() string {
	if n.Addr.Port == 0 {
		return n.ID
	}
	return resp.Printable(n.Addr.String())
}

// Survey is a cluster as its nodes describe it: masters first, by their slots.
type Survey struct {
	Nodes []*Node
	// First is the node that was asked first, if any was asked.
	First *Node
}

// ErrNotClustered is the answer of a server with cluster-enabled no.
var ErrNotClustered = say.Errorf("it is not in cluster mode: start it with cluster-enabled yes")

var errOtherNode = say.Errorf("another node answers at its address")

// refusal is the error of a server that runs, and will not say which node it is.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

// Explain puts the cause of an error reply in plain words.
func Explain(err error) error {
	var reply resp.Error
	switch {
	case !errors.As(err, &reply):
		return err
	case reply.Code() == "NOAUTH":
		return say.Errorf("it wants a password, and none was given (NOAUTH)")
	case reply.Code() == "WRONGPASS":
		return say.Errorf("the user or the password is wrong (WRONGPASS)")
	case strings.Contains(string(reply), "cluster support disabled"), strings.HasPrefix(strings.ToLower(string(reply)), "err unknown command 'cluster'"):
		return ErrNotClustered
	}
	return errors.New(resp.Printable(string(reply)))
}

// Look asks one node about itself.
func Look(c client.Caller, addr host.Addr) (*Node, error) {
	replies, err := c.Pipeline(addr, []string{"CLUSTER", "NODES"}, []string{"DBSIZE"})
	if err == nil {
		err = replies[0].Err()
	}
	if reply := resp.Error(""); errors.As(err, &reply) {
		return nil, refusal{Explain(err)}
	} else if err != nil {
		return nil, err
	}
	view, err := roster.Parse(replies[0].Str)
	if err != nil {
		return nil, say.Errorf("its CLUSTER NODES cannot be read: %w", err)
	}
	myself := view.Myself()
	if myself == nil {
		return nil, say.Errorf("its CLUSTER NODES has no line for itself")
	}
	n := &Node{Entry: *myself, View: &view, Keys: int(replies[1].Int)}
	if n.Addr.IP == "" {
		// A node learns its own address only from another.
		n.Addr.IP = addr.IP
	}
	return n, nil
}

// Take asks one node who is in its cluster, and then asks each of them.
func Take(c client.Caller, seed host.Addr) (*Survey, error) {
	first, err := Look(c, seed)
	if err != nil {
		return nil, say.Errorf("%s: %w", seed, err)
	}
	return canvass(c, first)
}

func (n *Node) visit(c client.Caller) {
	own, err := Look(c, n.Addr)
	if err == nil && own.ID != n.ID {
		err = say.Errorf("%w: %.8s", errOtherNode, own.ID)
	}
	if n.Err = err; err == nil {
		own.Addr = n.Addr
		*n = *own
	}
}

// FromRoster is a survey of one node's word, with nobody asked.
func FromRoster(view *roster.Roster) *Survey { return FromRosters(view) }

func (s *Survey) sort() {
	rank := func(n *Node) int {
		switch {
		case len(n.Slots) > 0:
			return n.Slots[0].First - 1<<20
		case n.IsMaster():
			return -1
		}
		return 0
	}
	slices.SortStableFunc(s.Nodes, func(a, b *Node) int {
		if order := rank(a) - rank(b); order != 0 {
			return order
		}
		if order := strings.Compare(a.Addr.IP, b.Addr.IP); order != 0 {
			return order
		}
		return cmp.Or(a.Addr.Port-b.Addr.Port, strings.Compare(a.ID, b.ID))
	})
}

// Where lists the nodes of which keep is true.
func (s *Survey) Where(keep func(*Node) bool) []*Node {
	return slices.DeleteFunc(slices.Clone(s.Nodes), func(n *Node) bool { return !keep(n) })
}

// Heard lists the nodes whose own view is known.
func (s *Survey) Heard() []*Node { return s.Where(func(n *Node) bool { return n.View != nil }) }

// Masters lists the masters that answered.
func (s *Survey) Masters() []*Node {
	return s.Where(func(n *Node) bool { return n.IsMaster() && n.View != nil })
}

// ReplicasOf lists the nodes that follow a master.
func (s *Survey) ReplicasOf(master *Node) []*Node {
	return s.Where(func(n *Node) bool { return n.MasterID == master.ID })
}

// ByID returns nil for an id that is not in the cluster.
func (s *Survey) ByID(id string) *Node {
	if i := slices.IndexFunc(s.Nodes, func(n *Node) bool { return n.ID == id }); i >= 0 {
		return s.Nodes[i]
	}
	return nil
}

// Find takes an address, an id, or the start of one.
func (s *Survey) Find(name string) (*Node, error) {
	addr, _ := host.ParseAddr(strings.Replace(name, "localhost:", host.Loopback+":", 1))
	found := s.Where(func(n *Node) bool {
		return addr.Port != 0 && n.Addr == addr || name != "" && strings.HasPrefix(n.ID, name)
	})
	switch len(found) {
	case 0:
		return nil, say.Errorf("no node of this cluster has the address or id %s", resp.Quote(name))
	case 1:
		return found[0], nil
	}
	return nil, say.Errorf("%s fits %d nodes; give a whole id", resp.Quote(name), len(found))
}

// Names lists what sentences call the nodes.
func Names(nodes []*Node) []string {
	names := make([]string, len(nodes))
	for i, n := range nodes {
		names[i] = n.String()
	}
	return names
}
