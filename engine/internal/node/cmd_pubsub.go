package node

import (
	"maps"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/glob"
)

func pubsubFamily() family {
	const (
		asks      = spec.PubSub | anyTime
		listens   = asks | spec.NoScript
		publishes = asks | spec.Fast | spec.MayReplicate
	)
	return family{Group: "pubsub", Commands: []*command{
		{Name: "subscribe", Arity: -2, Flags: listens, Run: plainChannel.subscribe,
			Usage: "channel [channel ...]", Summary: "Receive what is published to these channels, on any node."},
		{Name: "psubscribe", Arity: -2, Flags: listens, Run: patternChannel.subscribe,
			Usage: "pattern [pattern ...]", Summary: "Receive what is published to the channels that match."},
		{Name: "ssubscribe", Arity: -2, Flags: listens | spec.ShardChannels, Keys: spec.AllKeys, Run: shardChannel.subscribe,
			Usage: "channel [channel ...]", Summary: "Receive what is published to these channels in this shard."},
		{Name: "unsubscribe", Arity: -1, Flags: listens, Run: plainChannel.unsubscribe,
			Usage: "[channel ...]", Summary: "Undo SUBSCRIBE."},
		{Name: "punsubscribe", Arity: -1, Flags: listens, Run: patternChannel.unsubscribe,
			Usage: "[pattern ...]", Summary: "Undo PSUBSCRIBE."},
		{Name: "sunsubscribe", Arity: -1, Flags: listens | spec.ShardChannels, Keys: spec.AllKeys, Run: shardChannel.unsubscribe,
			Usage: "[channel ...]", Summary: "Undo SSUBSCRIBE."},
		{Name: "publish", Arity: 3, Flags: publishes, Run: plainChannel.publish,
			Usage: "channel message", Summary: "Send a message to every node's subscribers, and count this node's."},
		{Name: "spublish", Arity: 3, Flags: publishes | spec.ShardChannels, Keys: spec.OneKey, Run: shardChannel.publish,
			Usage: "channel message", Summary: "Send a message within the shard that owns the channel's slot."},
		{Name: "pubsub", Arity: -2, Summary: "Inspect this node's subscriptions.", Subcommands: []*command{
			{Name: "channels", Arity: -2, Flags: asks, Run: plainChannel.list, Usage: "[pattern]", Summary: "List the channels that have subscribers."},
			{Name: "numsub", Arity: -2, Flags: asks, Run: plainChannel.count, Usage: "[channel ...]", Summary: "Count each channel's subscribers."},
			{Name: "numpat", Arity: 2, Flags: asks, Run: countPatterns, Summary: "Count the patterns that have subscribers."},
			{Name: "shardchannels", Arity: -2, Flags: asks, Run: shardChannel.list,
				Usage: "[pattern]", Summary: "List the shard channels that have subscribers."},
			{Name: "shardnumsub", Arity: -2, Flags: asks, Run: shardChannel.count,
				Usage: "[channel ...]", Summary: "Count each shard channel's subscribers."},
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
		p := &n.services.pubsub
		p.published = append(p.published, publication{slices.Clone(channel), slices.Clone(message), k == shardChannel})
	} else {
		n.propagateToReplicas(c.client.db, c.args...)
	}
	c.reply.Int(count)
	return nil
}

func (k channelKind) list(c *call) error {
	if len(c.args) > 3 {
		return c.args.SubcommandSyntax()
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
