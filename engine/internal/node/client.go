package node

import (
	"cmp"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// origin says where a client's commands come from.
type origin int

const (
	fromUser origin = iota
	// fromReplica is a connection that has asked for the replication stream.
	fromReplica
	// fromMaster and fromFile repeat history: they are never refused or answered.
	fromMaster
	fromFile
)

// client is a source of commands, usually a connection.
type client struct {
	library library
	node    *Node
	id      int64
	origin  origin
	// conn is nil for a client that is not a connection.
	conn   host.Conn
	inbox  resp.Inbox
	reader resp.CommandReader
	// reply is sent when the node settles. Use push to write to a client other
	// than the caller.
	reply resp.Writer
	db    int

	createdMs, activeMs int64
	last                *command
	// overSoftLimitMs is when its unsent output passed the soft limit, or zero.
	overSoftLimitMs int64

	wait *wait
	// postponed is set while a pause keeps its next command waiting.
	postponed bool
	// pipelined is set while more input follows the command that is running.
	pipelined bool
	// closing is set once it is to be closed after its replies are sent.
	closing, closed bool
	woken, toFlush  bool

	cluster     clusterClient
	replication replicationClient
	services    servicesClient
}

// clientList holds a node's clients, and those with work outstanding.
type clientList struct {
	// all is in order of id.
	all     []*client
	lastID  int64
	woken   []*client
	toFlush []*client
	// protected is in the middle of a script that keeps the node busy, and is neither read nor answered.
	protected *client
}

func (l *clientList) anyWoken() bool { return len(l.woken) > 0 }

func (l *clientList) index(id int64) (int, bool) {
	return slices.BinarySearchFunc(l.all, id, func(c *client, id int64) int { return cmp.Compare(c.id, id) })
}

// byID returns nil if the client has gone.
func (l *clientList) byID(id int64) *client {
	if i, ok := l.index(id); ok {
		return l.all[i]
	}
	return nil
}

// newClient makes a client, and lists it if it is a connection.
func (n *Node) newClient(conn host.Conn, from origin) *client {
	n.clients.lastID++
	c := &client{node: n, id: n.clients.lastID, origin: from, conn: conn, createdMs: n.nowMs, activeMs: n.nowMs}
	c.reply.ShortDoubles = n.settings.Has(dialect.ShortDoubles)
	if conn != nil {
		n.clients.all = append(n.clients.all, c)
	}
	return c
}

func (n *Node) accept(conn host.Conn) host.Handler {
	c := n.newClient(conn, fromUser)
	if err := n.admit(c); err != nil {
		n.stats.rejectedConnections++
		c.push().Error(err.Error())
		c.closing = true
	} else {
		n.stats.connections++
	}
	return c
}

// replaying reports whether the client repeats what has already been decided.
func (c *client) replaying() bool { return c.origin == fromMaster || c.origin == fromFile }

// Opened is never called: a client's connection is open from the start.
func (c *client) Opened() {}

// Closed drops the client.
func (c *client) Closed(error) { c.close() }

// Received runs the commands that data completes.
func (c *client) Received(data []byte) {
	n := c.node
	n.stats.input.count(len(data), c.origin == fromMaster)
	c.activeMs = n.nowMs
	if c.closing || c.closed {
		return
	}
	if r := c.replication.replica; r != nil && r.Syncing() {
		n.replication.Alive(r)
	}
	c.inbox.Add(data)
	n.stats.input.holds(len(c.inbox.Bytes()))
	c.process()
	if !c.replaying() && int64(len(c.inbox.Bytes())) > n.settings.ClientQueryBufferLimit {
		c.closeOverQueryLimit(int64(len(c.inbox.Bytes())))
	}
}

// process runs the commands in the inbox until one has to wait.
func (c *client) process() {
	n, prefetched := c.node, 0
	if c == n.clients.protected {
		return
	}
	c.dropLateReply()
	for c.wait == nil && !c.postponed && !c.closing && !c.closed && !n.loop.stalled {
		unread := c.inbox.Bytes()
		args, size, err := c.reader.Next(unread, c.limits())
		if err != nil && c.origin == fromMaster {
			n.replication.Halt(err)
		} else if err != nil {
			c.refuseProtocol(err)
		}
		if size == 0 {
			break
		}
		c.pipelined = size < len(unread)
		if prefetched--; prefetched <= 0 && c.pipelined {
			prefetched = n.prefetch(c.db, unread)
		}
		if len(args) > 0 && !n.dispatch(c, args) {
			c.postponed = true
			break
		}
		c.inbox.Skip(size)
		if c.origin == fromMaster {
			n.appliedFromMaster(c, unread[:size])
		}
		if len(c.reply.Buf) > replyChunk {
			c.checkOutput()
		}
	}
	n.endLap()
	c.inbox.Keep()
}

func (c *client) limits() resp.Limits {
	limits := resp.DefaultLimits
	switch {
	case c.replaying():
	case c.needsAuth():
		limits = resp.GuestLimits
	default:
		limits.MaxBulk = c.node.settings.ProtoMaxBulkLen
	}
	return limits
}

// wake sends the client's replies and goes on with its commands, once the
// current input has been handled.
func (c *client) wake() {
	c.push()
	if !c.woken {
		c.woken = true
		c.node.clients.woken = append(c.node.clients.woken, c)
	}
}

func (n *Node) resumeWoken() {
	// A client's commands may wake others, so the list grows as it is walked.
	for i := 0; i < len(n.clients.woken); i++ { //nolint:intrange // range would fix the length
		c := n.clients.woken[i]
		c.woken = false
		c.process()
	}
	clear(n.clients.woken)
	n.clients.woken = n.clients.woken[:0]
}

// close drops the client at once, with any replies it has not been sent. Set
// closing instead to send them first.
func (c *client) close() {
	if !c.closed && c.conn != nil {
		c.conn.Abort()
	}
	c.release()
}

func (c *client) release() {
	if c.closed {
		return
	}
	c.closed = true
	n := c.node
	if i, ok := n.clients.index(c.id); ok {
		n.clients.all = slices.Delete(n.clients.all, i, i+1)
	}
	c.stopWaiting()
	n.releaseServices(c)
	n.releaseReplication(c)
}
