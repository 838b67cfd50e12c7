package node

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/handover"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/slot"
)

// holdsField names a migration's hidden slots: as an aux field of a snapshot,
// and as a capability in a stream or an append-only file. Redis passes over both.
const holdsField = "slotscope-holds-1"

// handoverPart joins the node to its atomic slot migrations.
type handoverPart struct {
	// State is nil outside cluster mode.
	*handover.State
	// applier repeats a source's writes.
	applier  *client
	applying bool
}

func (n *Node) startHandover() {
	if n.cluster.State != nil {
		n.handover.State = handover.New(n.host, n.settings, n.events, n.cluster.State, handoverServer{clusterServer{n}})
	}
}

func (n *Node) tickHandover() {
	if n.handover.Busy() {
		n.handover.Tick()
	}
}

// settleHandover comes between commands, so a snapshot never has half of a transaction.
func (n *Node) settleHandover() {
	if n.handover.Busy() && !n.isLoading() {
		n.handover.Settle()
		n.flushEffects()
		n.settleCluster()
	}
}

// awaitsHandover is true of a command, even a read, on a slot that the node has
// given up and its target has yet to take. Each would redirect it to the other,
// so it waits out the pause, and is routed again.
func (n *Node) awaitsHandover(c *call) bool {
	return n.handover.Exporting() && n.writesPaused() && !c.nested && c.slot != noSlot && n.handover.Releasing(c.slot)
}

// holdsAux is what a snapshot says of hidden keys.
func (n *Node) holdsAux() [][2]string {
	if !n.handover.Busy() || n.handover.Holds() == "" {
		return nil
	}
	return [][2]string{{holdsField, n.handover.Holds()}}
}

func (n *Node) restoreHolds(text string) {
	if n.handover.State != nil {
		n.handover.Restore(text)
	}
}

// replayHolds follows a capability in REPLCONF.
func (c *call) replayHolds(capability []byte) {
	if text, found := strings.CutPrefix(string(capability), holdsField+":"); found && c.client.replaying() {
		c.node.restoreHolds(text)
		c.dirty = true
	}
}

// Migration describes the node's atomic slot migration that runs, or else its last. It may be nil.
func (n *Node) Migration() *status.Migration { return n.handover.Latest() }

// HiddenKeys counts the keys that a migration hides, and returns up to limit of them.
func (n *Node) HiddenKeys(limit int) (count int, keys []string) {
	for number := range n.keys.HiddenSlots() {
		keys = append(keys, n.database(0).KeysInSlot(number, limit-len(keys))...)
	}
	return n.keys.HiddenCount(), keys
}

// Hides reports whether a key is in a slot that a migration hides.
func (n *Node) Hides(key string) bool { return n.keys.Hidden(key) }

// handoverServer is the node as package handover sees it.
type handoverServer struct{ clusterServer }

func (s handoverServer) Keys() *store.DB                 { return s.node.database(0) }
func (s handoverServer) Hide(hidden func(slot int) bool) { s.node.keys.Hides = hidden }
func (s handoverServer) ResumeWrites()                   { s.node.resumeClients(pausedForHandover) }
func (s handoverServer) WritesPaused() bool              { return s.node.writesPaused() }
func (s handoverServer) CountAcked(offset int64) int     { return s.node.replication.CountAcked(offset) }

func (s handoverServer) PauseWrites(untilMs int64) {
	s.node.pauseClients(pausedForHandover, untilMs, false)
}

func (s handoverServer) AskReplicas() int64 {
	offset := s.node.replicationOffset()
	s.node.replication.AskForAcks()
	return offset
}

func (s handoverServer) Record(holds string) {
	n := s.node
	n.stats.changes++
	if n.propagate(anyDB, []byte("REPLCONF"), []byte("capa"), []byte(holdsField+":"+holds)); n.caller() == nil {
		n.flushEffects()
	}
}

func (s handoverServer) SlotOf(args [][]byte) int {
	command, err := s.node.commands.Find(args)
	if err != nil || !command.Is(spec.Write) || command.Name == "migrate" {
		return noSlot
	}
	var few [4][]byte
	keys := command.Keys.Append(few[:0], args)
	if len(keys) == 0 || slices.ContainsFunc(keys[1:], func(key []byte) bool { return slot.Of(key) != slot.Of(keys[0]) }) {
		return noSlot
	}
	return slot.Of(keys[0])
}

func (s handoverServer) Apply(args [][]byte) error {
	n := s.node
	if err := n.checkDisk(); err != nil {
		return err
	}
	if n.makeRoom(); n.keys.memory.full {
		return errOutOfMemory
	}
	if n.handover.applier == nil {
		n.handover.applier = n.newClient(nil, fromFile)
	}
	applier := n.handover.applier
	n.handover.applying = true
	n.dispatch(applier, args)
	n.handover.applying = false
	if failure := applier.replication.failure; failure != nil {
		applier.replication.failure = nil
		return failure
	}
	return nil
}

// importCaller is the connection of a source.
type importCaller struct{ client *client }

func (c importCaller) Gone() bool { return c.client.closed }

func (c importCaller) Answer(text string, err error) {
	switch {
	case c.client.wait == nil:
	case err != nil:
		c.client.failWait(err)
	default:
		c.client.push().BulkString(text)
		c.client.unblock()
	}
}

func (importCaller) expire(reply *resp.Writer) { reply.Error("UNBLOCKED the step was broken off") }
