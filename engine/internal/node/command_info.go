package node

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// flagNames are in the order of the flags' bits.
var flagNames = strings.Fields("write readonly denyoom admin pubsub noscript blocking loading stale skip_monitor skip_slowlog " +
	"asking fast no_auth no_mandatory_keys no_async_loading no_multi allow_busy")

// policies tell a cluster client where to send a command, and how to join the replies.
var policies = map[string][2]string{
	"ping": {"all_shards", "all_succeeded"}, "info": {"all_shards", "special"}, "wait": {"all_shards", "agg_min"},
	"flushall": {"all_shards", "all_succeeded"}, "flushdb": {"all_shards", "all_succeeded"}, "dbsize": {"all_shards", "agg_sum"},
	"keys": {"all_shards"}, "randomkey": {"all_shards"}, "scan": {"special"},
	"del": {"multi_shard", "agg_sum"}, "unlink": {"multi_shard", "agg_sum"},
	"exists": {"multi_shard", "agg_sum"}, "touch": {"multi_shard", "agg_sum"},
	"mget": {"multi_shard"}, "mset": {"multi_shard", "all_succeeded"}, "msetnx": {"multi_shard", "agg_min"},
	"config|set": {"all_nodes", "all_succeeded"}, "script|load": {"all_nodes", "all_succeeded"},
	"script|flush": {"all_nodes", "all_succeeded"}, "script|exists": {"all_shards", "agg_logical_and"},
	"script|kill": {"all_shards", "one_succeeded"},
}

var groupCategories = map[string]string{
	"generic": "@keyspace", "string": "@string", "bitmap": "@bitmap", "hash": "@hash", "list": "@list", "set": "@set",
	"sorted-set": "@sortedset", "connection": "@connection", "transactions": "@transaction", "scripting": "@scripting",
}

// categories are the ACL categories that follow from the command's flags and group.
func (c *command) categories() []string {
	var categories []string
	add := func(category string, applies bool) {
		if applies {
			categories = append(categories, category)
		}
	}
	add("@read", c.is(flagReadOnly) && c.group != "scripting")
	add("@write", c.is(flagWrite))
	// Redis lists the groups of data before the other categories, and the rest after.
	group, holdsData := groupCategories[c.group], !slices.Contains([]string{"connection", "transactions", "scripting"}, c.group)
	add(group, group != "" && holdsData)
	add("@pubsub", c.is(flagPubSub))
	add("@admin", c.is(flagAdmin))
	add("@fast", c.is(flagFast))
	add("@slow", !c.is(flagFast))
	add("@blocking", c.is(flagBlocking))
	add("@dangerous", c.is(flagAdmin))
	add(group, !holdsData)
	return categories
}

// movable keys cannot be found from first, last and step alone.
func (s *keySpec) movable() bool { return s.countAt > 0 || s.find != nil }

// writeInfo writes the command's entry in COMMAND.
func (c *command) writeInfo(out *resp.Writer) {
	var flags, tips []string
	for bit, name := range flagNames {
		if c.is(1 << bit) {
			flags = append(flags, name)
		}
	}
	if c.keys.movable() {
		flags = append(flags, "movablekeys")
	}
	for i, prefix := range []string{"request_policy:", "response_policy:"} {
		if policy := policies[c.name][i]; policy != "" {
			tips = append(tips, prefix+policy)
		}
	}
	out.Array(10)
	out.BulkString(c.name)
	out.Int(c.arity)
	writeSet(out, flags, out.Status)
	out.Int(c.keys.first)
	out.Int(c.keys.last)
	out.Int(c.keys.step)
	writeSet(out, c.categories(), out.Status)
	writeSet(out, tips, out.BulkString)
	c.writeKeySpecs(fields{out})
	if len(c.subcommands) == 0 {
		out.Set(0)
		return
	}
	out.Array(len(c.subcommands))
	for _, sub := range c.subcommands {
		sub.writeInfo(out)
	}
}

func writeSet(out *resp.Writer, items []string, write func(string)) {
	out.Set(len(items))
	for _, item := range items {
		write(item)
	}
}

func (c *command) writeKeySpecs(out fields) {
	keys := &c.keys
	out.Set(min(keys.first, 1) + min(keys.countAt, 1))
	if keys.first > 0 {
		last := keys.last
		if last > 0 {
			last -= keys.first
		}
		c.beginKeySpec(out, keys.first, "range")
		out.number("lastkey", int64(last))
		out.number("keystep", int64(keys.step))
		out.number("limit", 0)
	}
	if keys.countAt > 0 {
		c.beginKeySpec(out, keys.countAt, "keynum")
		out.number("keynumidx", 0)
		out.number("firstkey", 1)
		out.number("keystep", 1)
	}
}

// beginKeySpec leaves the three fields of find_keys to be written. The table
// does not say what is done to each key, so the flags are the most that may be.
func (c *command) beginKeySpec(out fields, index int, kind string) {
	flags := []string{"RW", "access", "update"}
	if c.is(flagShardChannels) {
		flags = []string{"not_key"}
	} else if c.is(flagReadOnly) {
		flags = []string{"RO", "access"}
	}
	out.Map(3)
	writeSet(out.key("flags").Writer, flags, out.Status)
	out.key("begin_search").Map(2)
	out.text("type", "index")
	out.key("spec").Map(1)
	out.number("index", int64(index))
	out.key("find_keys").Map(2)
	out.text("type", kind)
	out.key("spec").Map(3)
}
