package client

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Transaction keeps commands that are typed one at a time on one connection
// from MULTI to EXEC, which a Cluster alone would spread over many.
type Transaction struct {
	// node holds the open transaction, if there is one.
	node host.Addr
	// opening is MULTI and what followed it, until a key settles the node.
	opening [][]string
}

// Do is Cluster.Do outside a transaction. Inside one it follows no redirect.
func (t *Transaction) Do(c *Cluster, caller Caller, s int, command []string, seen func(Hop)) (resp.Value, error) {
	name := strings.ToUpper(command[0])
	if t.node.Port == 0 {
		reply, err := c.Do(caller, s, command, seen)
		if name == "MULTI" && err == nil && reply.Err() == nil {
			t.node, t.opening = c.current, [][]string{command}
		}
		return reply, err
	}
	if t.opening != nil && s == NoSlot {
		t.opening = append(t.opening, command)
	} else if t.opening != nil {
		if err := t.moveToOwner(c, caller, s, seen); err != nil {
			*t = Transaction{}
			return resp.Value{}, err
		}
	}
	hop := Send(caller, Hop{To: t.node}, command)
	seen(hop)
	if code, target := hop.Redirect(); code == "MOVED" {
		c.heardMoved(caller, target, seen)
	}
	if hop.Err != nil || name == "EXEC" || name == "DISCARD" || name == "RESET" {
		*t = Transaction{}
	}
	return hop.Reply, hop.Err
}

// moveToOwner opens the transaction again where its first key lives. A library
// gets the same effect by holding MULTI back until it knows the keys.
func (t *Transaction) moveToOwner(c *Cluster, caller Caller, s int, seen func(Hop)) error {
	opening := t.opening
	t.opening = nil
	if cached := c.rangeOf(s); !c.Smart || cached != nil && cached.Owner == t.node {
		return nil
	}
	if _, err := caller.Pipeline(t.node, []string{"DISCARD"}); err != nil {
		return err
	}
	owner, err := c.Locate(caller, s, seen)
	if err != nil {
		return err
	}
	t.node, c.current = owner.To, owner.To
	_, err = caller.Pipeline(t.node, opening...)
	return err
}
