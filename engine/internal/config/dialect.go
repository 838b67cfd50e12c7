package config

import (
	"net/netip"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// dialectSetting is Slotscope's own. It is hidden, so that CONFIG GET * lists what the real server would.
var dialectSetting = live("dialect", oneOf(dialect.Names()...), func(s *Settings) any { return dialectField{s} }, fixed, hidden)

func laterSettings() []*setting {
	settings := slices.Concat([]*setting{
		live("availability-zone", anyText, func(s *Settings) any { return &s.AvailabilityZone }),
		live("extended-redis-compatibility", yesOrNo, func(s *Settings) any { return &s.PosesAsRedis }),
		live("cluster-blacklist-ttl", between(0, maxInt64), func(s *Settings) any { return &s.Cluster.BlacklistSeconds }, capped),
		live("cluster-slot-stats-enabled", yesOrNo, func(s *Settings) any { return &s.Cluster.SlotStats }),
		live("cluster-announce-human-nodename", nodename, func(s *Settings) any { return &s.Cluster.AnnounceNodename }),
		live("cluster-announce-client-ipv4", clientIP("IPv4", netip.Addr.Is4), func(s *Settings) any { return &s.Cluster.AnnounceClientIPv4 }),
		live("cluster-announce-client-ipv6", clientIP("IPv6", netip.Addr.Is6), func(s *Settings) any { return &s.Cluster.AnnounceClientIPv6 }),
	},
		inert(yesOrNo, 0, "dual-channel-replication-enabled=no", "hide-user-data-from-log=yes"),
		inert(yesOrNo, hidden|fixed, "enable-debug-assert=no"),
		inert(between(0, maxInt32), 0, "events-per-io-thread=2"),
		inert(between(1, 1000), 0, "max-new-connections-per-cycle=10", "max-new-tls-connections-per-cycle=1"),
		inert(between(0, 128), 0, "prefetch-batch-max-size=16"),
		inert(between(0, maxInt64), 0, "set-max-listpack-entries=128", "set-max-listpack-value=64"),
		inert(between(0, maxInt64), hidden, "cluster-ping-interval=0"),
		inert(anyText, 0, "locale-collate="),
		inert(anyText, hidden, "debug-context="),
		inert(anyText, fixed, "unixsocketgroup="),
	)
	for _, s := range settings {
		s.rule = dialect.LaterSettings
	}
	return settings
}

// laterNames are what later servers also call a setting.
var laterNames = map[string]string{
	"primaryauth": "masterauth", "primaryuser": "masteruser", "server-cpulist": "server_cpulist", "bio-cpulist": "bio_cpulist",
	"aof-rewrite-cpulist": "aof_rewrite_cpulist", "bgsave-cpulist": "bgsave_cpulist",
}

// laterChecks replace those of the table.
var laterChecks = map[string]func(string) (string, error){
	"loglevel": oneOf("debug", "verbose", "notice", "warning", "nothing"), "maxmemory-samples": between(1, 64),
}

// laterDefaults holds each default that has changed: the old one, and the new.
var laterDefaults = map[string][2]string{
	"repl-backlog-size": {"1048576", "10485760"}, "syslog-ident": {"redis", "valkey"}, "io-threads-do-reads": {"no", "yes"},
	"lazyfree-lazy-eviction": {"no", "yes"}, "lazyfree-lazy-expire": {"no", "yes"}, "lazyfree-lazy-server-del": {"no", "yes"},
	"lazyfree-lazy-user-del": {"no", "yes"}, "lazyfree-lazy-user-flush": {"no", "yes"}, "replica-lazy-flush": {"no", "yes"},
}

// Has reports whether the node's dialect follows the rule.
func (s *Settings) Has(r dialect.Rule) bool { return s.Dialect.Has(r) }

// Knows reports whether the dialect has a setting of this name, in any letter case.
func (s *Settings) Knows(name string) bool {
	name = strings.ToLower(name)
	return byName[name] != nil && s.Has(byName[name].rule) && (laterNames[name] == "" || s.Has(dialect.LaterSettings))
}

// Names lists the names that the real server of the dialect has, in order.
func (s *Settings) Names() []string {
	return slices.DeleteFunc(Names(), func(name string) bool { return !s.Knows(name) || name == dialectSetting.name })
}

// DefaultIn is Default for any dialect.
func DefaultIn(d dialect.Dialect) *Settings {
	s := Default()
	s.SetDialect(d)
	return s
}

// SetDialect is like starting another server on the same config file: what is
// at its default takes the new default, and what the dialect lacks is dropped.
func (s *Settings) SetDialect(d dialect.Dialect) {
	if s.Has(dialect.LaterDefaults) != d.Has(dialect.LaterDefaults) {
		for name, values := range laterDefaults {
			if s.Has(dialect.LaterDefaults) {
				slices.Reverse(values[:])
			}
			if s.Get(name) == values[0] {
				_ = s.Set(name, values[1])
			}
		}
	}
	if d < s.Dialect {
		defaults := Default()
		for _, row := range table {
			if _, refused := row.check(s.Get(row.name)); !d.Has(row.rule) || refused != nil && laterChecks[row.name] != nil {
				_ = s.Set(row.name, defaults.Get(row.name))
			}
		}
	}
	s.Dialect = d
}

type dialectField struct{ *Settings }

func (f dialectField) String() string { return f.Dialect.String() }

func (f dialectField) set(words []string) error {
	f.SetDialect(dialect.Dialect(slices.Index(dialect.Names(), words[0])))
	return nil
}

// ValidNodename reports whether a name can be a field of nodes.conf.
func ValidNodename(name string) bool {
	return !strings.ContainsFunc(name, func(r rune) bool { return r <= ',' || r == 0x7f || strings.ContainsRune(`;<=>?@[]^{|}~\`, r) })
}

func nodename(value string) (string, error) {
	if !ValidNodename(value) {
		return "", resp.Error("Announced human node name contained invalid character")
	}
	return value, nil
}

func clientIP(kind string, is func(netip.Addr) bool) func(string) (string, error) {
	return func(value string) (string, error) {
		if ip, _ := netip.ParseAddr(value); value != "" && (!is(ip) || ip.Zone() != "") {
			return "", resp.Errorf("Invalid %s address", kind)
		}
		return value, nil
	}
}
