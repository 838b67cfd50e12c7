package spec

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

// Categories are the ACL categories that follow from the command's flags and group.
func (c *Command[C]) Categories() []string {
	var categories []string
	add := func(category string, applies bool) {
		if applies {
			categories = append(categories, category)
		}
	}
	add("@read", c.Is(ReadOnly) && c.Group != "scripting")
	add("@write", c.Is(Write))
	// Redis lists the groups of data before the other categories, and the rest after.
	group, holdsData := groupCategories[c.Group], !slices.Contains([]string{"connection", "transactions", "scripting"}, c.Group)
	add(group, group != "" && holdsData)
	add("@pubsub", c.Is(PubSub))
	add("@admin", c.Is(Admin))
	add("@fast", c.Is(Fast))
	add("@slow", !c.Is(Fast))
	add("@blocking", c.Is(Blocking))
	add("@dangerous", c.Is(Admin))
	add(group, !holdsData)
	return categories
}

// Movable keys cannot be found from first, last and step alone.
func (s *Keys) Movable() bool { return s.CountAt > 0 || s.Find != nil }

// WriteInfo writes the command's entry in COMMAND.
func (c *Command[C]) WriteInfo(out *resp.Writer) {
	var flags, tips []string
	for bit, name := range flagNames {
		if c.Is(1 << bit) {
			flags = append(flags, name)
		}
	}
	if c.Keys.Movable() {
		flags = append(flags, "movablekeys")
	}
	for i, prefix := range []string{"request_policy:", "response_policy:"} {
		if policy := policies[c.Name][i]; policy != "" {
			tips = append(tips, prefix+policy)
		}
	}
	out.Array(10)
	out.BulkString(c.Name)
	out.Int(c.Arity)
	writeSet(out, flags, out.Status)
	out.Int(c.Keys.First)
	out.Int(c.Keys.Last)
	out.Int(c.Keys.Step)
	writeSet(out, c.Categories(), out.Status)
	writeSet(out, tips, out.BulkString)
	c.writeKeySpecs(out)
	if len(c.Subcommands) == 0 {
		out.Set(0)
		return
	}
	out.Array(len(c.Subcommands))
	for _, sub := range c.Subcommands {
		sub.WriteInfo(out)
	}
}

func writeSet(out *resp.Writer, items []string, write func(string)) {
	out.Set(len(items))
	for _, item := range items {
		write(item)
	}
}

func (c *Command[C]) writeKeySpecs(out *resp.Writer) {
	keys := &c.Keys
	out.Set(min(keys.First, 1) + min(keys.CountAt, 1))
	if keys.First > 0 {
		last := keys.Last
		if last > 0 {
			last -= keys.First
		}
		c.beginKeySpec(out, keys.First, "range")
		out.Number("lastkey", int64(last))
		out.Number("keystep", int64(keys.Step))
		out.Number("limit", 0)
	}
	if keys.CountAt > 0 {
		c.beginKeySpec(out, keys.CountAt, "keynum")
		out.Number("keynumidx", 0)
		out.Number("firstkey", 1)
		out.Number("keystep", 1)
	}
}

// beginKeySpec leaves the three fields of find_keys to be written. The table
// does not say what is done to each key, so the flags are the most that may be.
func (c *Command[C]) beginKeySpec(out *resp.Writer, index int, kind string) {
	flags := []string{"RW", "access", "update"}
	if c.Is(ShardChannels) {
		flags = []string{"not_key"}
	} else if c.Is(ReadOnly) {
		flags = []string{"RO", "access"}
	}
	out.Map(3)
	writeSet(out.Key("flags"), flags, out.Status)
	out.Key("begin_search").Map(2)
	out.Text("type", "index")
	out.Key("spec").Map(1)
	out.Number("index", int64(index))
	out.Key("find_keys").Map(2)
	out.Text("type", kind)
	out.Key("spec").Map(3)
}

// WriteDocs writes the reply of COMMAND DOCS.
func WriteDocs[C any](out *resp.Writer, commands []*Command[C]) {
	out.Map(len(commands))
	for _, c := range commands {
		out.Key(c.Name).Map(2 + min(len(c.Subcommands), 1))
		out.Text("summary", c.Summary.String())
		out.Text("group", c.Group)
		if len(c.Subcommands) > 0 {
			WriteDocs(out.Key("subcommands"), c.Subcommands)
		}
	}
}

// WriteHelp writes the reply of a command's HELP.
func WriteHelp[C any](out *resp.Writer, parent string, subcommands []*Command[C]) error {
	out.Array(1 + 2*len(subcommands))
	out.Status(strings.ToUpper(parent) + " <subcommand> [<arg> [value] [opt] ...]. Subcommands are:")
	for _, sub := range subcommands {
		name := strings.ToUpper(strings.TrimPrefix(sub.Name, parent+"|"))
		out.Status(strings.TrimSpace(name + " " + sub.Usage))
		out.Status("    " + sub.Summary.String())
	}
	return nil
}
