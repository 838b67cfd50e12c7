package node

import (
	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	// replyChunk is the largest reply buffer that an idle client keeps.
	replyChunk = 64 << 10
	// maxUnsentBytes is the limit where the settings give none. Redis has no
	// such limit, and a client that never reads can use all its memory.
	maxUnsentBytes = 1 << 30
)

// push returns the client's reply, and sees to it that it gets sent.
func (c *client) push() *resp.Writer {
	if !c.toFlush {
		c.toFlush = true
		c.node.clients.toFlush = append(c.node.clients.toFlush, c)
	}
	return &c.reply
}

func (n *Node) flushReplies() {
	for i := 0; i < len(n.clients.toFlush); i++ { //nolint:intrange // closing a client can add others
		n.clients.toFlush[i].flush()
	}
	clear(n.clients.toFlush)
	n.clients.toFlush = n.clients.toFlush[:0]
}

func (c *client) flush() {
	if c.toFlush = false; c == c.node.clients.protected {
		return
	}
	if c.conn != nil && !c.closed {
		c.checkOutput()
	}
	if c.conn != nil && !c.closed {
		if len(c.reply.Buf) > 0 {
			c.node.stats.output.count(len(c.reply.Buf), c.origin == fromReplica)
			c.conn.Send(c.reply.Buf)
		}
		if c.closing {
			c.conn.Close()
			c.release()
		}
	}
	c.services.muting.keptBytes = 0
	if c.reply.Buf = c.reply.Buf[:0]; cap(c.reply.Buf) > replyChunk {
		c.reply.Buf = nil
	}
}

// checkOutput closes a client that reads too slowly for its class.
func (c *client) checkOutput() {
	if c.conn == nil {
		return
	}
	n := c.node
	_, limit := c.outputLimit()
	if limit.HardBytes == 0 {
		limit.HardBytes = maxUnsentBytes
	}
	unsent := int64(len(c.reply.Buf) + c.conn.Unsent())
	n.stats.output.holds(int(unsent))
	if r := c.replication.replica; r != nil {
		unsent = int64(r.Buffered(int(unsent)))
	}
	if limit.SoftBytes == 0 || unsent < limit.SoftBytes {
		c.overSoftLimitMs = 0
	} else if c.overSoftLimitMs == 0 {
		c.overSoftLimitMs = n.nowMs
	}
	if unsent >= limit.HardBytes {
		c.closeOverOutputLimit(unsent, say.New("the hard limit is %d", limit.HardBytes))
	} else if c.overSoftLimitMs != 0 && n.nowMs-c.overSoftLimitMs > limit.SoftSeconds*1000 {
		c.closeOverOutputLimit(unsent, say.New("it has been over the soft limit of %d for more than %d s", limit.SoftBytes, limit.SoftSeconds))
	}
}

func (c *client) outputLimit() (class string, limit config.OutputLimit) {
	switch {
	case c.origin == fromReplica:
		// A partial sync may send the whole backlog at once.
		limit = c.node.settings.ReplicaOutput
		if limit.HardBytes != 0 {
			limit.HardBytes = max(limit.HardBytes, c.node.settings.Replication.BacklogSize)
		}
		return "replica", limit
	case c.subscribed():
		return "pubsub", c.node.settings.PubSubOutput
	default:
		return "normal", c.node.settings.NormalOutput
	}
}
