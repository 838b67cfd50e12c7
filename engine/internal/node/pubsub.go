package node

import (
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/pubsub"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// channels joins the node to its subscribers.
type channels struct {
	pubsub.Hub[*client]
	// published waits for the node to settle before it goes on the bus.
	published []publication
}

type publication struct {
	channel, message []byte
	sharded          bool
}

func (c *client) subscribed() bool { return c.services.subscriptions.Any() }

// checkSubscribed refuses what a RESP2 subscriber may not send.
func (n *Node) checkSubscribed(c *call) error {
	if c.client.reply.RESP3 || !c.client.subscribed() {
		return nil
	}
	switch c.command.Name {
	case "subscribe", "psubscribe", "ssubscribe", "unsubscribe", "punsubscribe", "sunsubscribe", "ping", "quit", "reset":
		return nil
	}
	return resp.Errorf("ERR Can't execute '%s': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT / RESET are allowed in this context", c.command.Name)
}

func (c *client) unsubscribe(kind pubsub.Kind, name string) {
	c.node.services.pubsub.Unsubscribe(c, &c.services.subscriptions, kind, name)
}

// confirm tells the client of a change to its subscriptions. The name is nil
// when there was nothing to unsubscribe from.
func (c *client) confirm(kind pubsub.Kind, verb string, name *string) {
	own := &c.services.subscriptions
	c.sendPush(func(out *resp.Writer) {
		out.Push(3)
		out.BulkString(kind.Prefix() + verb)
		if name == nil {
			out.Null()
		} else {
			out.BulkString(*name)
		}
		if kind == pubsub.Shard {
			out.Int(own.Count(pubsub.Shard))
		} else {
			out.Int(own.Count(pubsub.Plain) + own.Count(pubsub.Pattern))
		}
	})
}

// broadcastPublished tells the cluster of the messages of commands that are now whole.
func (n *Node) broadcastPublished() {
	p := &n.services.pubsub
	for _, m := range p.published {
		n.broadcastMessage(m.channel, m.message, m.sharded)
	}
	p.published = nil
}

// announce publishes a keyspace notification. It stays on this node, even in a cluster.
func (n *Node) announce(event string, db int, key []byte) {
	if hub := &n.services.pubsub; hub.Len(pubsub.Plain)+hub.Len(pubsub.Pattern) > 0 {
		n.settings.Watch.Events.Publish(event, db, key, func(channel, message []byte) { n.deliverMessage(channel, message, false) })
	}
}

// deliverMessage gives a published message to this node's subscribers, and counts them.
func (n *Node) deliverMessage(channel, message []byte, sharded bool) int {
	if sharded {
		return n.deliver(pubsub.Shard, string(channel), []byte("smessage"), channel, message)
	}
	count := n.deliver(pubsub.Plain, string(channel), []byte("message"), channel, message)
	for _, pattern := range n.services.pubsub.Matching(string(channel)) {
		count += n.deliver(pubsub.Pattern, pattern, []byte("pmessage"), []byte(pattern), channel, message)
	}
	return count
}

func (n *Node) deliver(kind pubsub.Kind, name string, items ...[]byte) (count int) {
	write := func(out *resp.Writer) {
		out.Push(len(items))
		for _, item := range items {
			out.Bulk(item)
		}
	}
	// Only a plain PUBLISH is sure not to be half way through its reply.
	midReply := n.calls.depth > 0 && (!n.calls.frames[0].command.Is(spec.PubSub) || n.settings.Has(dialect.ReplyBeforeMessage))
	for c := range n.services.pubsub.Subscribers(kind, name) {
		count++
		if midReply {
			c.sendAfterReply(write)
		} else {
			c.sendPush(write)
		}
		if len(c.reply.Buf) > replyChunk {
			c.checkOutput()
		}
	}
	return count
}

// dropShardChannels unsubscribes everyone from the channels of a slot that has left.
func (n *Node) dropShardChannels(gone int) {
	for _, name := range n.services.pubsub.InSlot(gone) {
		for c := range n.services.pubsub.Subscribers(pubsub.Shard, name) {
			c.unsubscribe(pubsub.Shard, name)
			c.confirm(pubsub.Shard, "unsubscribe", &name)
		}
	}
}
