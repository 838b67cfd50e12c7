package node

import (
	"maps"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/glob"
)

func pubsubFamily() family {
	const (
		asks      = flagPubSub | anyTime
		listens   = asks | flagNoScript
		publishes = asks | flagFast | flagMayReplicate
	)
	return family{group: "pubsub", commands: []*command{
		{name: "subscribe", arity: -2, flags: listens, run: plainChannel.subscribe,
			usage: "channel [channel ...]", summary: "Receive what is published to these channels, on any node."},
		{name: "psubscribe", arity: -2, flags: listens, run: patternChannel.subscribe,
			usage: "pattern [pattern ...]", summary: "Receive what is published to the channels that match."},
		{name: "ssubscribe", arity: -2, flags: listens | flagShardChannels, keys: allKeys, run: shardChannel.subscribe,
			usage: "channel [channel ...]", summary: "Receive what is published to these channels in this shard."},
		{name: "unsubscribe", arity: -1, flags: listens, run: plainChannel.unsubscribe,
			usage: "[channel ...]", summary: "Undo SUBSCRIBE."},
		{name: "punsubscribe", arity: -1, flags: listens, run: patternChannel.unsubscribe,
			usage: "[pattern ...]", summary: "Undo PSUBSCRIBE."},
		{name: "sunsubscribe", arity: -1, flags: listens | flagShardChannels, keys: allKeys, run: shardChannel.unsubscribe,
			usage: "[channel ...]", summary: "Undo SSUBSCRIBE."},
		{name: "publish", arity: 3, flags: publishes, run: plainChannel.publish,
			usage: "channel message", summary: "Send a message to every node's subscribers, and count this node's."},
		{name: "spublish", arity: 3, flags: publishes | flagShardChannels, keys: oneKey, run: shardChannel.publish,
			usage: "channel message", summary: "Send a message within the shard that owns the channel's slot."},
		{name: "pubsub", arity: -2, summary: "Inspect this node's subscriptions.", subcommands: []*command{
			{name: "channels", arity: -2, flags: asks, run: plainChannel.list, usage: "[pattern]", summary: "List the channels that have subscribers."},
			{name: "numsub", arity: -2, flags: asks, run: plainChannel.count, usage: "[channel ...]", summary: "Count each channel's subscribers."},
			{name: "numpat", arity: 2, flags: asks, run: countPatterns, summary: "Count the patterns that have subscribers."},
			{name: "shardchannels", arity: -2, flags: asks, run: shardChannel.list,
				usage: "[pattern]", summary: "List the shard channels that have subscribers."},
			{name: "shardnumsub", arity: -2, flags: asks, run: shardChannel.count,
				usage: "[channel ...]", summary: "Count each shard channel's subscribers."},
			helpSubcommand(),
		}},
	}}
}

func (k channelKind) subscribe(c *call) error {
	for _, arg := range c.args[1:] {
		name := string(arg)
		c.client.subscribe(k, name)
		c.client.confirm(k, "subscribe", &name)
	}
	return nil
}

func (k channelKind) unsubscribe(c *call) error {
	var names []string
	for _, arg := range c.args[1:] {
		names = append(names, string(arg))
	}
	if names == nil {
		names = c.client.subscribedTo(k)
	}
	if names == nil {
		c.client.confirm(k, "unsubscribe", nil)
	}
	for _, name := range names {
		c.client.unsubscribe(k, name)
		c.client.confirm(k, "unsubscribe", &name)
	}
	return nil
}

func (k channelKind) publish(c *call) error {
	n, channel, message := c.node, c.args[1], c.args[2]
	count := n.deliverMessage(channel, message, k == shardChannel)
	if n.settings.Cluster.Enabled {
		n.broadcastMessage(channel, message, k == shardChannel)
	} else {
		n.propagateToReplicas(c.client.db, c.args...)
	}
	c.reply.Int(count)
	return nil
}

func (k channelKind) list(c *call) error {
	if len(c.args) > 3 {
		return c.subcommandSyntax()
	}
	names := slices.Sorted(maps.Keys(c.node.services.pubsub.subscribers[k]))
	if len(c.args) == 3 {
		names = slices.DeleteFunc(names, func(name string) bool { return !glob.Match(string(c.args[2]), name) })
	}
	c.reply.Strings(names...)
	return nil
}

func (k channelKind) count(c *call) error {
	c.reply.Array(2 * len(c.args[2:]))
	for _, name := range c.args[2:] {
		c.reply.Bulk(name)
		c.reply.Int(len(c.node.services.pubsub.subscribers[k][string(name)]))
	}
	return nil
}

func countPatterns(c *call) error {
	c.reply.Int(len(c.node.services.pubsub.subscribers[patternChannel]))
	return nil
}
