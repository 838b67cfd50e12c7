package node

import (
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// muting is what CLIENT REPLY sets. It drops replies, and never pushes.
type muting struct {
	off bool
	// skips is the number of replies to drop, counting that of CLIENT REPLY SKIP.
	skips int
	// late is set while a command whose reply is to be dropped has yet to give
	// it. What the client's output holds past keptBytes is then that reply.
	late      bool
	keptBytes int
}

func clientReply(c *call) error {
	switch muting := &c.client.services.muting; c.word(2) {
	case "on":
		muting.off, muting.skips = false, 0
		c.reply.OK()
	case "off":
		muting.off = true
	case "skip":
		muting.skips = 2
	default:
		return argv.ErrSyntax
	}
	return nil
}

func (m *muting) active() bool { return m.off || m.skips > 0 || m.late }

// next says whether the reply of the command that has just run is dropped.
func (m *muting) next() bool {
	if m.skips > 0 {
		m.skips--
		return true
	}
	return m.off
}

// dropReply discards the output from byte start on, and the reply that a
// blocked or slow command gives later.
func (c *client) dropReply(start int) {
	m := &c.services.muting
	c.reply.Buf = c.reply.Buf[:min(start, len(c.reply.Buf))]
	m.late, m.keptBytes = c.wait != nil || c.node.loop.stalled, len(c.reply.Buf)
}

func (c *client) dropLateReply() {
	if m := &c.services.muting; m.late {
		c.dropReply(m.keptBytes)
	}
}

// sendPush sends a pub/sub message or confirmation, where muting cannot reach it.
func (c *client) sendPush(write func(out *resp.Writer)) {
	if c.services.muting.active() {
		c.sendAfterReply(write)
	} else {
		write(c.push())
	}
}
