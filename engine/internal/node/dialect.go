package node

import (
	"cmp"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/acl"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// revision is how a rule changes rows of the table.
type revision struct {
	rule        dialect.Rule
	commands    string
	add, remove spec.Flags
	arity       int
	policies    [2]string
}

var revisions = []revision{
	{rule: dialect.ClusterWhileLoading, commands: "cluster|info cluster|myid cluster|nodes cluster|shards cluster|slots", add: spec.Loading},
	{rule: dialect.ReplicatedSetSlot, commands: "cluster|setslot", add: spec.MayReplicate},
	{rule: dialect.NestingAborts, commands: "multi watch", add: spec.NoMulti},
	{rule: dialect.ScriptsMayNotWait, commands: "blmove blpop brpop brpoplpush bzpopmax bzpopmin wait", add: spec.Blocking, remove: spec.NoScript},
	{rule: dialect.RankWithScore, commands: "zrank zrevrank", arity: -3},
	{rule: dialect.LaterArguments, commands: "command|getkeys command|getkeysandflags", arity: -3},
	{rule: dialect.LaterTips, commands: "acl|setuser acl|deluser acl|save client|setname config|rewrite config|resetstat", policies: [2]string{"all_nodes", "all_succeeded"}},
	{rule: dialect.LaterTips, commands: "latency|reset", policies: [2]string{"all_nodes", "agg_sum"}},
	{rule: dialect.LaterTips, commands: "randomkey", policies: [2]string{"all_shards", "special"}},
	{rule: dialect.LaterTips, commands: "scan", policies: [2]string{"special", "special"}},
	{rule: dialect.LaterTips, commands: "msetnx", policies: [2]string{spec.NoPolicy}},
}

func revise(d dialect.Dialect, table *spec.Table[*call]) *spec.Table[*call] {
	for _, r := range revisions {
		for name := range strings.FieldsSeq(r.commands) {
			if c := table.ByName[name]; c != nil && d.Has(r.rule) {
				c.Flags, c.Arity, c.Policies = c.Flags&^r.remove|r.add, cmp.Or(r.arity, c.Arity), cmp.Or(r.policies, c.Policies)
			}
		}
	}
	return table
}

// forkedFrom is the version of Redis that Valkey gives to clients that look for one.
const forkedFrom = "7.2.4"

// greeting is the server that HELLO names.
func (n *Node) greeting() dialect.Release {
	if n.settings.PosesAsRedis {
		return dialect.Release{Product: "Redis", Version: forkedFrom}
	}
	return n.settings.Dialect.Release()
}

// addIdentity starts INFO. Whatever the dialect, server_name tells the truth.
func (n *Node) addIdentity(info *resp.Info) {
	own, mode := n.settings.Dialect.Release().Version, "redis_mode"
	if !n.settings.Has(dialect.OwnName) {
		info.Add("redis_version", own)
		info.Add("server_name", "slotscope")
		info.Add(mode, n.mode())
		return
	}
	if !n.settings.PosesAsRedis {
		mode = "server_mode"
	}
	info.Add("redis_version", forkedFrom)
	info.Add("server_name", "slotscope")
	info.Add("valkey_version", own)
	info.Add(mode, n.mode())
	info.Add("availability_zone", resp.Printable(n.settings.AvailabilityZone))
}

// laterWords are the starts of errors, each followed by what a later server says.
var laterWords = []string{
	"ERR Unknown Redis command called", "ERR Unknown command called",
	"ERR Wrong number of args calling Redis command", "ERR Wrong number of args calling command",
	"ERR Please specify at least one argument for this redis lib call", "ERR Please specify at least one argument for this call",
	"ERR Lua redis lib command arguments", "ERR Command arguments",
	"ERR redis.setresp()", "ERR server.setresp()",
	"ERR redis.log()", "ERR server.log()",
	"ERR redis.set_repl() requires two arguments", "ERR server.set_repl() requires one argument",
	"ERR redis.register_function", "ERR server.register_function",
	"ERR Invalid command passed to redis.", "ERR Invalid command passed to server.",
	"ERR Invalid debug level", "ERR Invalid log level",
	"ERR Invalid TCP ", "ERR Invalid ",
	"ERR Copying to another database is not allowed in cluster mode", "ERR DB index is out of range",
	"ERR WAIT cannot be used with replica instances. Please also note that since Redis 4.0", "ERR WAIT cannot be used with replica instances. Please also note that",
	"NOSCRIPT No matching script. Please use EVAL.", "NOSCRIPT No matching script.",
	"NOAUTH HELLO must be called with the client already authenticated, otherwise the HELLO AUTH",
	"NOAUTH HELLO must be called with the client already authenticated, otherwise the HELLO <proto> AUTH",
}

// reword gives an error, which the handlers write in Redis 7.0's words, in the dialect's.
func (n *Node) reword(text string) string {
	if !n.settings.Has(dialect.LaterWording) {
		return text
	}
	if code, _, _ := strings.Cut(text, " "); code == "LOADING" || code == "BUSY" || code == "MISCONF" {
		return strings.ReplaceAll(text, "Redis", n.greeting().Product)
	}
	if strings.HasPrefix(text, "ERR Error registering functions: ERR ") {
		return strings.NewReplacer("redis.register_function", "server.register_function", "redis.log()", "server.log()").Replace(text)
	}
	for i := 0; i < len(laterWords); i += 2 {
		if rest, found := strings.CutPrefix(text, laterWords[i]); found {
			return laterWords[i+1] + rest
		}
	}
	return text
}

// laterRefusal is a later server's error for what a user may not do, by where the command was sent.
func laterRefusal(reason acl.Reason, context, user, command string) error {
	start := "NOPERM "
	if context == "lua" {
		start = "ERR ACL failure in script: "
	}
	if reason == acl.ByCommand {
		return resp.Errorf("%sUser %s has no permissions to run the '%s' command", start, user, command)
	}
	return resp.Error(start + "No permissions to access a " + reason.String())
}
