package node

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/glob"
	"github.com/slotscope/slotscope/engine/internal/pubsub"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

func pubsubFamily() family {
	const (
		asks      = spec.PubSub | anyTime
		listens   = asks | spec.NoScript
		publishes = asks | spec.Fast | spec.MayReplicate
	)
	return family{Group: "pubsub", Commands: []*command{
		{Name: "subscribe", Arity: -2, Flags: listens, Run: forKind(pubsub.Plain, subscribe),
			Summary: say.New("Receive what is published to these channels, on any node.")},
		{Name: "psubscribe", Arity: -2, Flags: listens, Run: forKind(pubsub.Pattern, subscribe),
			Summary: say.New("Receive what is published to the channels that match.")},
		{Name: "ssubscribe", Arity: -2, Flags: listens | spec.ShardChannels, Keys: spec.AllKeys, Run: forKind(pubsub.Shard, subscribe),
			Summary: say.New("Receive what is published to these channels in this shard.")},
		{Name: "unsubscribe", Arity: -1, Flags: listens, Run: forKind(pubsub.Plain, unsubscribe),
			Summary: say.New("Undo SUBSCRIBE.")},
		{Name: "punsubscribe", Arity: -1, Flags: listens, Run: forKind(pubsub.Pattern, unsubscribe),
			Summary: say.New("Undo PSUBSCRIBE.")},
		{Name: "sunsubscribe", Arity: -1, Flags: listens | spec.ShardChannels, Keys: spec.AllKeys, Run: forKind(pubsub.Shard, unsubscribe),
			Summary: say.New("Undo SSUBSCRIBE.")},
		{Name: "publish", Arity: 3, Flags: publishes, Run: forKind(pubsub.Plain, publish),
			Summary: say.New("Send a message to every node's subscribers, and count this node's.")},
		{Name: "spublish", Arity: 3, Flags: publishes | spec.ShardChannels, Keys: spec.OneKey, Run: forKind(pubsub.Shard, publish),
			Summary: say.New("Send a message within the shard that owns the channel's slot.")},
		{Name: "pubsub", Arity: -2, Summary: say.New("Inspect this node's subscriptions."), Subcommands: []*command{
			{Name: "channels", Arity: -2, Flags: asks, Run: forKind(pubsub.Plain, listChannels), Summary: say.New("List the channels that have subscribers.")},
			{Name: "numsub", Arity: -2, Flags: asks, Run: forKind(pubsub.Plain, countSubscribers), Summary: say.New("Count each channel's subscribers.")},
			{Name: "numpat", Arity: 2, Flags: asks, Run: countPatterns, Summary: say.New("Count the patterns that have subscribers.")},
			{Name: "shardchannels", Arity: -2, Flags: asks, Run: forKind(pubsub.Shard, listChannels),
				Summary: say.New("List the shard channels that have subscribers.")},
			{Name: "shardnumsub", Arity: -2, Flags: asks, Run: forKind(pubsub.Shard, countSubscribers),
				Summary: say.New("Count each shard channel's subscribers.")},
			helpSubcommand(),
		}},
	}}
}

func forKind(k pubsub.Kind, run func(*call, pubsub.Kind) error) func(*call) error {
	return func(c *call) error { return run(c, k) }
}

func subscribe(c *call, k pubsub.Kind) error {
	for _, arg := range c.args[1:] {
		name := string(arg)
		c.node.services.pubsub.Subscribe(c.client, &c.client.services.subscriptions, k, name)
		c.client.confirm(k, "subscribe", &name)
	}
	return nil
}

func unsubscribe(c *call, k pubsub.Kind) error {
	if !c.client.subscribed() && c.node.settings.Has(dialect.NoSub) {
		return resp.Errorf("NOSUB '%s' command executed not in subscribed mode", c.command.Name)
	}
	var names []string
	for _, arg := range c.args[1:] {
		names = append(names, string(arg))
	}
	if names == nil {
		names = c.client.services.subscriptions.Names(k)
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

func publish(c *call, k pubsub.Kind) error {
	n, channel, message := c.node, c.args[1], c.args[2]
	count := n.deliverMessage(channel, message, k == pubsub.Shard)
	if n.settings.Cluster.Enabled {
		p := &n.services.pubsub
		p.published = append(p.published, publication{slices.Clone(channel), slices.Clone(message), k == pubsub.Shard})
	} else {
		n.propagateToReplicas(c.client.db, c.args...)
	}
	c.reply.Int(count)
	return nil
}

func listChannels(c *call, k pubsub.Kind) error {
	if len(c.args) > 3 {
		return c.args.SubcommandSyntax()
	}
	names := c.node.services.pubsub.Names(k)
	if len(c.args) == 3 {
		names = slices.DeleteFunc(names, func(name string) bool { return !glob.Match(string(c.args[2]), name) })
	}
	c.reply.Strings(names...)
	return nil
}

func countSubscribers(c *call, k pubsub.Kind) error {
	c.reply.Array(2 * len(c.args[2:]))
	for _, name := range c.args[2:] {
		c.reply.Bulk(name)
		c.reply.Int(c.node.services.pubsub.Count(k, string(name)))
	}
	return nil
}

func countPatterns(c *call) error {
	c.reply.Int(c.node.services.pubsub.Len(pubsub.Pattern))
	return nil
}
