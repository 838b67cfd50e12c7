package config

import (
	"math"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/dialect"
)

// setting is one row of the table.
type setting struct {
	name string
	// check returns a value as CONFIG GET would show it, or says what is wrong.
	check func(value string) (string, error)
	// field points into Settings. It is nil for a setting that has no effect,
	// whose value is only remembered, starting from initial.
	field   func(*Settings) any
	initial string
	flags   flags
	// needs names what Slotscope lacks, for a setting that may only keep its
	// initial value: ignoring another would leave a server less safe than asked.
	needs string
	// rule is what a dialect must have to know the setting.
	rule dialect.Rule
}

type flags int

const (
	// fixed settings cannot change while the server runs.
	fixed flags = 1 << iota
	// protected ones can only if enable-protected-configs allows.
	protected
	// manyWords ones take several words on a line of redis.conf.
	manyWords
	// hidden ones match no pattern of CONFIG GET.
	hidden
	// capped ones take any number, and act as if it were maxMs at most.
	capped
)

const (
	maxInt32 = math.MaxInt32
	maxInt64 = math.MaxInt64
	maxPort  = math.MaxUint16
	// maxMs keeps sums and multiples of a time from overflowing.
	maxMs = 1 << 40
)

func live(name string, check func(string) (string, error), field func(*Settings) any, more ...flags) *setting {
	s := &setting{name: name, check: check, field: field}
	for _, flag := range more {
		s.flags |= flag
	}
	return s
}

var permission = oneOf("no", "yes", "local")

var serverSettings = []*setting{
	live("port", between(0, maxPort), func(s *Settings) any { return &s.Port }),
	live("bind", addresses, func(s *Settings) any { return &s.Bind }, manyWords),
	live("protected-mode", yesOrNo, func(s *Settings) any { return &s.ProtectedMode }),
	live("dir", anyText, func(s *Settings) any { return &s.Dir }, protected),
	live("daemonize", yesOrNo, func(s *Settings) any { return &s.Daemonize }, fixed),
	live("pidfile", anyText, func(s *Settings) any { return &s.PidFile }, fixed),
	live("logfile", anyText, func(s *Settings) any { return &s.LogFile }, fixed),
	live("loglevel", oneOf("debug", "verbose", "notice", "warning"), func(s *Settings) any { return &s.LogLevel }),
	live("databases", between(1, 1024), func(s *Settings) any { return &s.Databases }, fixed),
	live("requirepass", anyText, func(s *Settings) any { return &s.RequirePass }),
	live("maxclients", between(1, math.MaxUint32), func(s *Settings) any { return &s.MaxClients }),
	live("timeout", between(0, maxInt32), func(s *Settings) any { return &s.TimeoutSeconds }),
	live("proto-max-bulk-len", bytesFrom(1<<20), func(s *Settings) any { return &s.ProtoMaxBulkLen }),
	live("stream-node-max-bytes", bytesFrom(0), func(s *Settings) any { return &s.StreamNodeMaxBytes }),
	live("stream-node-max-entries", between(0, maxInt64), func(s *Settings) any { return &s.StreamNodeMaxEntries }),
	live("client-query-buffer-limit", bytesFrom(1<<20), func(s *Settings) any { return &s.ClientQueryBufferLimit }),
	live("client-output-buffer-limit", anyText, func(s *Settings) any { return outputLimits{s} }, manyWords),
	live("busy-reply-threshold", between(0, maxInt64), func(s *Settings) any { return &s.BusyReplyThresholdMs }, capped),
	live("shutdown-timeout", between(0, maxInt32), func(s *Settings) any { return &s.ShutdownTimeoutSeconds }),
	live("enable-debug-command", permission, func(s *Settings) any { return &s.EnableDebugCommand }, fixed),
	live("enable-protected-configs", permission, func(s *Settings) any { return &s.EnableProtectedConfigs }, fixed),
}

var persistenceSettings = []*setting{
	live("dbfilename", fileName("dbfilename"), func(s *Settings) any { return &s.Persistence.DBFilename }, protected),
	live("save", anyText, func(s *Settings) any { return savePoints{&s.Persistence.Save} }, manyWords),
	live("stop-writes-on-bgsave-error", yesOrNo, func(s *Settings) any { return &s.Persistence.StopWritesOnBgsaveError }),
	live("rdbchecksum", yesOrNo, func(s *Settings) any { return &s.Persistence.RDBChecksum }, fixed),
	live("appendonly", yesOrNo, func(s *Settings) any { return &s.Persistence.AppendOnly }),
	live("appendfilename", fileName("appendfilename"), func(s *Settings) any { return &s.Persistence.AppendFilename }, fixed),
	live("appenddirname", fileName("appenddirname"), func(s *Settings) any { return &s.Persistence.AppendDirname }, fixed),
	live("appendfsync", oneOf("everysec", "always", "no"), func(s *Settings) any { return &s.Persistence.AppendFsync }),
	live("aof-load-truncated", yesOrNo, func(s *Settings) any { return &s.Persistence.AOFLoadTruncated }),
	live("rdb-key-save-delay", anyInt32, func(s *Settings) any { return &s.Persistence.KeySaveDelay }, hidden),
	live("key-load-delay", anyInt32, func(s *Settings) any { return &s.Persistence.KeyLoadDelay }, hidden),
	live("loading-process-events-interval-bytes", between(1024, maxInt32), func(s *Settings) any { return &s.Persistence.LoadingIntervalBytes }, hidden),
	live("auto-aof-rewrite-percentage", between(0, maxInt32), func(s *Settings) any { return &s.Persistence.AutoAOFRewritePercentage }),
	live("auto-aof-rewrite-min-size", bytesFrom(0), func(s *Settings) any { return &s.Persistence.AutoAOFRewriteMinSize }),
}

var replicationSettings = []*setting{
	live("replicaof", anyText, func(s *Settings) any { return masterAddress{&s.Replication} }, fixed, manyWords),
	live("masteruser", anyText, func(s *Settings) any { return &s.Replication.MasterUser }),
	live("masterauth", anyText, func(s *Settings) any { return &s.Replication.MasterAuth }),
	live("repl-backlog-size", clamped(bytesFrom(1), MinBacklogBytes, maxInt64), func(s *Settings) any { return &s.Replication.BacklogSize }),
	live("repl-timeout", between(1, maxInt32), func(s *Settings) any { return &s.Replication.TimeoutSeconds }),
	live("repl-ping-replica-period", between(1, maxInt32), func(s *Settings) any { return &s.Replication.PingPeriodSeconds }),
	live("repl-diskless-sync", yesOrNo, func(s *Settings) any { return &s.Replication.DisklessSync }),
	live("repl-diskless-sync-delay", between(0, maxInt32), func(s *Settings) any { return &s.Replication.DisklessSyncDelaySeconds }),
	live("replica-read-only", yesOrNo, func(s *Settings) any { return &s.Replication.ReadOnly }),
	live("replica-serve-stale-data", yesOrNo, func(s *Settings) any { return &s.Replication.ServeStaleData }),
	live("replica-priority", between(0, maxInt32), func(s *Settings) any { return &s.Replication.Priority }),
	live("replica-announced", yesOrNo, func(s *Settings) any { return &s.Replication.Announced }),
	live("replica-announce-ip", anyText, func(s *Settings) any { return &s.Replication.AnnounceIP }),
	live("replica-announce-port", between(0, maxPort), func(s *Settings) any { return &s.Replication.AnnouncePort }),
	live("min-replicas-to-write", between(0, maxInt32), func(s *Settings) any { return &s.Replication.MinReplicasToWrite }),
	live("min-replicas-max-lag", between(0, maxInt32), func(s *Settings) any { return &s.Replication.MinReplicasMaxLagSeconds }),
}

var clusterSettings = []*setting{
	live("cluster-enabled", yesOrNo, func(s *Settings) any { return &s.Cluster.Enabled }, fixed),
	live("cluster-config-file", anyText, func(s *Settings) any { return &s.Cluster.ConfigFile }, fixed),
	live("cluster-port", between(0, maxPort), func(s *Settings) any { return &s.Cluster.Port }, fixed),
	live("cluster-node-timeout", between(0, maxInt64), func(s *Settings) any { return &s.Cluster.NodeTimeoutMs }, capped),
	live("cluster-replica-validity-factor", between(0, maxInt32), func(s *Settings) any { return &s.Cluster.ReplicaValidityFactor }),
	live("cluster-migration-barrier", between(0, maxInt32), func(s *Settings) any { return &s.Cluster.MigrationBarrier }),
	live("cluster-allow-replica-migration", yesOrNo, func(s *Settings) any { return &s.Cluster.AllowReplicaMigration }),
	live("cluster-require-full-coverage", yesOrNo, func(s *Settings) any { return &s.Cluster.RequireFullCoverage }),
	live("cluster-allow-reads-when-down", yesOrNo, func(s *Settings) any { return &s.Cluster.AllowReadsWhenDown }),
	live("cluster-allow-pubsubshard-when-down", yesOrNo, func(s *Settings) any { return &s.Cluster.AllowPubSubShardWhenDown }),
	live("cluster-replica-no-failover", yesOrNo, func(s *Settings) any { return &s.Cluster.ReplicaNoFailover }),
	live("cluster-link-sendbuf-limit", anyBytes, func(s *Settings) any { return &s.Cluster.LinkSendbufLimit }, capped),
	live("cluster-announce-ip", announcedIP, func(s *Settings) any { return &s.Cluster.AnnounceIP }),
	live("cluster-announce-port", between(0, maxPort), func(s *Settings) any { return &s.Cluster.AnnouncePort }),
	live("cluster-announce-bus-port", between(0, maxPort), func(s *Settings) any { return &s.Cluster.AnnounceBusPort }),
	live("cluster-announce-hostname", hostname, func(s *Settings) any { return &s.Cluster.AnnounceHostname }),
	live("cluster-preferred-endpoint-type", oneOf("ip", "hostname", "unknown-endpoint"), func(s *Settings) any { return &s.Cluster.PreferredEndpointType }),
}

var table = slices.Concat([]*setting{dialectSetting}, laterSettings(), serverSettings, aclSettings, watchSettings, memorySettings, persistenceSettings, replicationSettings, clusterSettings, inertSettings(), refusedSettings())

// oldName returns the name that a setting had before, if it had another.
func oldName(name string) string {
	switch {
	case name == "busy-reply-threshold":
		return "lua-time-limit"
	case strings.Contains(name, "-listpack-") && !strings.HasPrefix(name, "set-"):
		return strings.Replace(name, "listpack", "ziplist", 1)
	case slices.Contains([]string{"replica-announced", "replica-ignore-disk-write-errors", "repl-diskless-sync-max-replicas", "cluster-allow-replica-migration"}, name):
		return ""
	case strings.Contains(name, "replica-"), strings.Contains(name, "-replicas-"), name == "replicaof":
		return strings.Replace(name, "replica", "slave", 1)
	}
	return ""
}

var byName = func() map[string]*setting {
	index := map[string]*setting{}
	for _, s := range table {
		index[s.name] = s
		if old := oldName(s.name); old != "" {
			index[old] = s
		}
	}
	for later, name := range laterNames {
		index[later] = index[name]
	}
	return index
}()
