package node

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// MIGRATE keeps this many connections, each for this long after its last use.
const (
	mostMigrateTargets = 64
	migrateIdleMs      = 10000
)

// migrateTarget is a connection to a node that keys are moved to.
type migrateTarget struct {
	node            *Node
	addr            host.Addr
	conn            host.Conn
	inbox           resp.Inbox
	reader          resp.ReplyReader
	opened, refused bool
	// db is the database that the connection has selected, if that is known.
	db       int64
	selected bool
	usedMs   int64
	// migration is nil while the connection is idle.
	migration *migration
}

func (n *Node) migrateTarget(addr host.Addr) *migrateTarget {
	for _, t := range n.keys.targets {
		if t.addr == addr {
			return t
		}
	}
	if len(n.keys.targets) == mostMigrateTargets {
		n.keys.targets[0].close()
	}
	t := &migrateTarget{node: n, addr: addr}
	t.conn = n.loop.urgent().Dial(addr, t)
	n.keys.targets = append(n.keys.targets, t)
	return t
}

func (n *Node) closeIdleTargets() {
	for i := len(n.keys.targets) - 1; i >= 0; i-- {
		if t := n.keys.targets[i]; n.nowMs-t.usedMs > migrateIdleMs {
			t.close()
		}
	}
}

func (t *migrateTarget) close() {
	t.conn.Abort()
	t.node.keys.targets = slices.DeleteFunc(t.node.keys.targets, func(other *migrateTarget) bool { return other == t })
}

func (t *migrateTarget) Opened() { t.opened = true }

func (t *migrateTarget) Closed(error) {
	t.refused = !t.opened
	if t.migration != nil {
		t.migration.broken()
	} else {
		t.close()
	}
}

func (t *migrateTarget) Received(data []byte) {
	t.inbox.Add(data)
	defer t.inbox.Keep()
	// Its last reply may start the transaction's next MIGRATE, which these bytes cannot answer.
	for m := t.migration; m != nil && t.migration == m; {
		reply, whole, err := t.reader.Next(&t.inbox)
		switch {
		case err != nil:
			t.migration.fail()
			return
		case !whole:
			return
		}
		t.migration.heard(reply)
	}
	// Bytes that nobody asked for would be taken for the next command's replies.
	if len(t.inbox.Bytes()) > 0 {
		t.close()
	}
}

func (m *migration) startTimer() {
	m.unsent = m.target.conn.Unsent()
	m.timer.Reset(m.timeout)
}

// timedOut ends a MIGRATE that is getting nowhere. Redis gives the timeout to each
// piece that it writes, and then to each reply. What its system has taken counts as
// written, so it may give up on a key that the target goes on to receive.
func (m *migration) timedOut() {
	const pieceBytes = 64 << 10
	if left := m.target.conn.Unsent(); m.unsent > host.SocketBufferBytes && m.unsent-left >= pieceBytes {
		m.startTimer()
		return
	}
	m.fail()
}
