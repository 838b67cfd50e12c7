package node

import (
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/cluster"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

const setSlotTimeoutMs = 2000

func clusterSetSlot(c *call) error {
	n := c.node
	replicated := n.settings.Has(dialect.ReplicatedSetSlot)
	order, options, err := slotOrder(c, replicated)
	switch {
	case c.client.origin == fromMaster:
		// A replica that cannot obey still has all the data, so it goes on.
		if replicated && err == nil {
			_ = n.cluster.Obey(order)
		}
		return c.ok()
	case n.cluster.IsReplica():
		return resp.Error("ERR Please use SETSLOT only with masters.")
	case err != nil:
		return err
	case n.handover.Moving(order.Slot):
		return resp.Errorf("ERR Slot %d is in an atomic migration", order.Slot)
	}
	if err := n.cluster.Refusal(order); err != nil {
		return err
	}
	timeoutMs := int64(setSlotTimeoutMs)
	for i := options; i < len(c.args) && err == nil; i++ {
		switch {
		case !c.argIs(i, "timeout"):
		case i+1 == len(c.args):
			err = resp.Error("ERR Missing timeout value")
		default:
			timeoutMs, err = c.timeoutArg(i + 1)
		}
	}
	if err != nil {
		return err
	}
	if replicas := n.replication.CountTakingSetSlot(); replicated && replicas > 0 {
		// Valkey 8.0.1 crashes if it has to wait inside a transaction. Here that does without the wait.
		if n.propagateToReplicas(c.client.db, c.args...); c.mayBlock() {
			awaitReplicas(c, order, replicas, timeoutMs)
			return nil
		}
	}
	return c.okUnless(n.cluster.Obey(order))
}

// slotOrder also says at which argument the options start.
func slotOrder(c *call, takesOptions bool) (order cluster.SlotOrder, options int, err error) {
	if order.Slot, err = c.slotArg(2); err != nil {
		return order, 0, err
	}
	switch order.Action = cluster.SlotAction(strings.ToUpper(c.word(3))); order.Action {
	case cluster.Stable:
		options = 4
	case cluster.Importing, cluster.Migrating, cluster.Give:
		options = 5
	}
	if options == 0 || len(c.args) < options || len(c.args) > options && !takesOptions {
		return order, 0, resp.Error("ERR Invalid CLUSTER SETSLOT action or number of arguments. Try CLUSTER HELP")
	}
	if order.Action != cluster.Stable {
		order.ID = string(c.args[4])
	}
	return order, options, nil
}

// awaitReplicas obeys only once the replicas have, so that whichever of them
// takes this node's place knows at least as much of the move.
func awaitReplicas(c *call, order cluster.SlotOrder, replicas int, timeoutMs int64) {
	n, client, what := c.node, c.client, c.node.cluster.Describe(order)
	because := []event.Ref{event.Order(n.events.Self, "slot "+strconv.Itoa(order.Slot))}
	if n.cluster.Newsworthy(order) {
		n.events.Report(event.Event{Kind: event.SetSlotSent, Because: because},
			"%s sends %v to %s, and waits for that to be acknowledged before it obeys", n.events.Self, what, say.Count(replicas, "replica"))
	}
	c.awaitAcks(timeoutMs, func(offset int64) bool { return n.replication.CountAcked(offset) >= replicas }, func(reply *resp.Writer, reached bool) {
		err := error(errNoReplicas)
		if reached {
			err = n.cluster.Obey(order)
		} else {
			offset := client.replication.offset
			n.events.Report(event.Event{Kind: event.SetSlotRefused, Because: append(n.replication.WhyUnacked(offset), because...)},
				"%s refuses %v with NOREPLICAS: %d of %s acknowledged it within %s",
				n.events.Self, what, n.replication.CountAcked(offset), say.Count(replicas, "replica"), say.Span(timeoutMs))
		}
		if err != nil {
			n.writeError(reply, err)
		} else {
			reply.OK()
		}
	})
}

// withMarks adds to the fields of a snapshot for replicas the slots that are being moved.
func (n *Node) withMarks(aux [][2]string) [][2]string {
	if n.cluster.State != nil && n.settings.Has(dialect.ReplicatedSetSlot) && n.cluster.Marks() != "" {
		return append(aux, [2]string{cluster.MarksField, n.cluster.Marks()})
	}
	return aux
}

func (n *Node) adoptMarks(aux map[string]string) {
	if n.cluster.State != nil && n.settings.Has(dialect.ReplicatedSetSlot) {
		n.cluster.AdoptMarks(aux[cluster.MarksField])
	}
}
