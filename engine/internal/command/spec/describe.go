package spec

import (
	"cmp"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/usage"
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
	"memory|stats": {"all_shards", "special"}, "memory|doctor": {"all_shards", "special"},
	"memory|malloc-stats": {"all_shards", "special"}, "memory|purge": {"all_shards", "all_succeeded"},
	"config|set": {"all_nodes", "all_succeeded"}, "script|load": {"all_nodes", "all_succeeded"},
	"script|flush": {"all_nodes", "all_succeeded"}, "script|exists": {"all_shards", "agg_logical_and"},
	"slowlog|get": {"all_nodes"}, "slowlog|len": {"all_nodes", "agg_sum"}, "slowlog|reset": {"all_nodes", "all_succeeded"},
	"latency|latest": {"all_nodes", "special"}, "latency|history": {"all_nodes", "special"}, "latency|doctor": {"all_nodes", "special"},
	"latency|histogram": {"all_nodes", "special"}, "latency|reset": {"all_nodes", "all_succeeded"},
	"waitaof": {"all_shards", "agg_min"}, "client|setinfo": {"all_nodes", "all_succeeded"}, "cluster|slot-stats": {"all_shards"},
	"script|kill": {"all_shards", "one_succeeded"}, "function|kill": {"all_shards", "one_succeeded"}, "function|stats": {"all_shards", "special"},
	"function|load": {"all_shards", "all_succeeded"}, "function|delete": {"all_shards", "all_succeeded"},
	"function|flush": {"all_shards", "all_succeeded"}, "function|restore": {"all_shards", "all_succeeded"},
}

// NoPolicy takes the usual ones away, when it is in Policies.
const NoPolicy = "none"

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
		if policy := cmp.Or(c.Policies, policies[c.Name])[i]; policy != "" && policy != NoPolicy {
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
	writeSet(out, c.Categories(), func(category string) { out.Status("@" + category) })
	writeSet(out, tips, out.BulkString)
	writeKeySpecs(out, keySpecs(c.Name, c.Flags, &c.Keys))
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

// WriteDocs writes the reply of COMMAND DOCS.
func WriteDocs[C any](out *resp.Writer, commands []*Command[C]) {
	out.Map(len(commands))
	for _, c := range commands {
		arguments := usage.Of(c.Name)
		out.Key(c.Name).Map(2 + min(len(arguments), 1) + min(len(c.Subcommands), 1))
		out.Text("summary", c.Summary.String())
		out.Text("group", c.Group)
		if len(arguments) > 0 {
			arguments.Write(out.Key("arguments"))
		}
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
		name := strings.TrimPrefix(sub.Name, parent+"|")
		out.Status(strings.TrimSpace(strings.ToUpper(name) + " " + usage.Of(parent+"|"+name).String()))
		out.Status("    " + sub.Summary.String())
	}
	return nil
}
