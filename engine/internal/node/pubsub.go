package node

import (
	"maps"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/glob"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/slot"
)

// channelKind is one of the three ways to subscribe.
type channelKind int

const (
	plainChannel channelKind = iota
	patternChannel
	shardChannel
	channelKinds
)

// prefix starts the names of the kind's commands and messages.
func (k channelKind) prefix() string { return [...]string{"", "p", "s"}[k] }

type pubsub struct {
	// subscribers are in order of arrival.
	subscribers [channelKinds]map[string][]*client
	// patterns are the sorted keys of their map, or nil when those have changed.
	patterns []string
	// published waits for the node to settle before it goes on the bus.
	published []publication
}

type publication struct {
	channel, message []byte
	sharded          bool
}

func (c *client) subscribed() bool {
	s := &c.services.subscriptions
	return len(s[plainChannel])+len(s[patternChannel])+len(s[shardChannel]) > 0
}

func (c *client) subscribedTo(kind channelKind) []string {
	if len(c.services.subscriptions[kind]) == 0 {
		return nil
	}
	return slices.Sorted(maps.Keys(c.services.subscriptions[kind]))
}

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

func (c *client) subscribe(kind channelKind, name string) {
	p, own := &c.node.services.pubsub, &c.services.subscriptions
	if own[kind][name] {
		return
	}
	if own[kind] == nil {
		own[kind] = map[string]bool{}
	}
	if p.subscribers[kind] == nil {
		p.subscribers[kind] = map[string][]*client{}
	}
	own[kind][name] = true
	p.subscribers[kind][name] = append(p.subscribers[kind][name], c)
	if kind == patternChannel {
		p.patterns = nil
	}
}

func (c *client) unsubscribe(kind channelKind, name string) {
	if p, own := &c.node.services.pubsub, c.services.subscriptions[kind]; own[name] {
		delete(own, name)
		removeClient(p.subscribers[kind], name, c)
	}
}

// confirm tells the client of a change to its subscriptions. The name is nil
// when there was nothing to unsubscribe from.
func (c *client) confirm(kind channelKind, verb string, name *string) {
	own := &c.services.subscriptions
	c.sendPush(func(out fields) {
		out.Push(3)
		out.BulkString(kind.prefix() + verb)
		if name == nil {
			out.Null()
		} else {
			out.BulkString(*name)
		}
		if kind == shardChannel {
			out.Int(len(own[shardChannel]))
		} else {
			out.Int(len(own[plainChannel]) + len(own[patternChannel]))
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

// deliverMessage gives a published message to this node's subscribers, and counts them.
func (n *Node) deliverMessage(channel, message []byte, sharded bool) int {
	p := &n.services.pubsub
	if sharded {
		return n.deliver(p.subscribers[shardChannel][string(channel)], []byte("smessage"), channel, message)
	}
	count := n.deliver(p.subscribers[plainChannel][string(channel)], []byte("message"), channel, message)
	if p.patterns == nil && len(p.subscribers[patternChannel]) > 0 {
		p.patterns = slices.Sorted(maps.Keys(p.subscribers[patternChannel]))
	}
	for _, pattern := range p.patterns {
		if glob.Match(pattern, string(channel)) {
			count += n.deliver(p.subscribers[patternChannel][pattern], []byte("pmessage"), []byte(pattern), channel, message)
		}
	}
	return count
}

func (n *Node) deliver(subscribers []*client, items ...[]byte) int {
	write := func(out fields) {
		out.Push(len(items))
		for _, item := range items {
			out.Bulk(item)
		}
	}
	// Closing a slow reader changes the list.
	for _, c := range slices.Clone(subscribers) {
		if n.calls.depth > 1 {
			c.sendAfterReply(write)
		} else {
			c.sendPush(write)
		}
		if len(c.reply.Buf) > replyChunk {
			c.checkOutput()
		}
	}
	return len(subscribers)
}

// dropShardChannels unsubscribes everyone from the channels of a slot that has left.
func (n *Node) dropShardChannels(gone int) {
	subscribers := n.services.pubsub.subscribers[shardChannel]
	var names []string
	for name := range subscribers {
		if slot.Of(name) == gone {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	for _, name := range names {
		for _, c := range slices.Clone(subscribers[name]) {
			c.unsubscribe(shardChannel, name)
			c.confirm(shardChannel, "unsubscribe", &name)
		}
	}
}
