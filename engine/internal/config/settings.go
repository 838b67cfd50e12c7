// Package config holds a server's settings, and reads and writes them as
// redis.conf does.
package config

import "github.com/slotscope/slotscope/engine/internal/dialect"

// Settings are the values of the settings that have an effect. A field is
// named after its setting, with the unit where it has one.
type Settings struct {
	// Dialect changes only through SetDialect.
	Dialect dialect.Dialect
	// PosesAsRedis is extended-redis-compatibility.
	PosesAsRedis     bool
	AvailabilityZone string

	Port          int
	Bind          []string
	ProtectedMode bool
	Dir           string
	Daemonize     bool
	PidFile       string
	LogFile       string
	LogLevel      string
	Databases     int
	RequirePass   string
	// SentinelFile makes the server a sentinel. It names the config file on the
	// node's disk, whose "sentinel" lines the sentinel reads and rewrites itself.
	SentinelFile string

	MaxClients             int
	TimeoutSeconds         int64
	ProtoMaxBulkLen        int64
	StreamNodeMaxBytes     int64
	StreamNodeMaxEntries   int64
	ClientQueryBufferLimit int64
	NormalOutput           OutputLimit
	ReplicaOutput          OutputLimit
	PubSubOutput           OutputLimit
	BusyReplyThresholdMs   int64
	ShutdownTimeoutSeconds int64
	// These two are "no", "yes" or "local".
	EnableDebugCommand     string
	EnableProtectedConfigs string

	Memory      Memory
	ACL         ACL
	Persistence Persistence
	Replication Replication
	Cluster     Cluster
	Watch       Watch

	// File is the config file that CONFIG REWRITE writes, if there is one.
	File string
	// inert holds the values of the settings that have no effect, and of capped ones in full.
	inert map[string]string
}

// OutputLimit is one class of client-output-buffer-limit. Zero is no limit.
type OutputLimit struct {
	HardBytes, SoftBytes, SoftSeconds int64
}

// Persistence governs snapshots and the append-only file.
type Persistence struct {
	DBFilename              string
	Save                    []SavePoint
	StopWritesOnBgsaveError bool
	RDBChecksum             bool
	AppendOnly              bool
	AppendFilename          string
	AppendDirname           string
	// AppendFsync is "always", "everysec" or "no".
	AppendFsync              string
	AOFLoadTruncated         bool
	AutoAOFRewritePercentage int64
	AutoAOFRewriteMinSize    int64
	// KeySaveDelay and KeyLoadDelay are microseconds for each key.
	KeySaveDelay, KeyLoadDelay int64
	LoadingIntervalBytes       int64
}

// SavePoint asks for a snapshot once both numbers are reached.
type SavePoint struct {
	Seconds, Changes int64
}

// MinBacklogBytes is the floor under repl-backlog-size.
const MinBacklogBytes = 16 << 10

// Replication governs both ends of a replication link.
type Replication struct {
	// MasterHost and MasterPort are replicaof.
	MasterHost               string
	MasterPort               int
	MasterUser               string
	MasterAuth               string
	BacklogSize              int64
	TimeoutSeconds           int64
	PingPeriodSeconds        int64
	DisklessSync             bool
	DisklessSyncDelaySeconds int64
	ReadOnly                 bool
	ServeStaleData           bool
	Priority                 int
	Announced                bool
	AnnounceIP               string
	AnnouncePort             int
	MinReplicasToWrite       int
	MinReplicasMaxLagSeconds int64
}

// Cluster holds the cluster-* settings.
type Cluster struct {
	Enabled                  bool
	ConfigFile               string
	Port                     int
	NodeTimeoutMs            int64
	ReplicaValidityFactor    int64
	MigrationBarrier         int
	AllowReplicaMigration    bool
	RequireFullCoverage      bool
	AllowReadsWhenDown       bool
	AllowPubSubShardWhenDown bool
	ReplicaNoFailover        bool
	LinkSendbufLimit         int64
	AnnounceIP               string
	AnnouncePort             int
	AnnounceBusPort          int
	AnnounceHostname         string
	AnnounceNodename         string
	AnnounceClientIPv4       string
	AnnounceClientIPv6       string
	BlacklistSeconds         int64
	SlotStats                bool
	// PreferredEndpointType is "ip", "hostname" or "unknown-endpoint".
	PreferredEndpointType string
}

// Default returns Redis 7.0's defaults, except that it binds loopback only.
func Default() *Settings {
	return &Settings{
		Port: 6379, Bind: []string{"127.0.0.1"}, ProtectedMode: true, Dir: ".", LogLevel: "notice", Databases: 16,
		MaxClients: 10000, ProtoMaxBulkLen: 512 << 20, ClientQueryBufferLimit: 1 << 30,
		StreamNodeMaxBytes: 4096, StreamNodeMaxEntries: 100,
		ReplicaOutput:        OutputLimit{256 << 20, 64 << 20, 60},
		PubSubOutput:         OutputLimit{32 << 20, 8 << 20, 60},
		BusyReplyThresholdMs: 5000, ShutdownTimeoutSeconds: 10, EnableDebugCommand: "no", EnableProtectedConfigs: "no",
		Watch: defaultWatch(), Memory: defaultMemory(),
		ACL: ACL{LogMaxLen: 128, PubSubDefault: "resetchannels"},
		Persistence: Persistence{
			DBFilename: "dump.rdb", Save: []SavePoint{{3600, 1}, {300, 100}, {60, 10000}}, StopWritesOnBgsaveError: true, RDBChecksum: true,
			AppendFilename: "appendonly.aof", AppendDirname: "appendonlydir", AppendFsync: "everysec", AOFLoadTruncated: true,
			AutoAOFRewritePercentage: 100, AutoAOFRewriteMinSize: 64 << 20, LoadingIntervalBytes: 2 << 20,
		},
		Replication: Replication{
			BacklogSize: 1 << 20, TimeoutSeconds: 60, PingPeriodSeconds: 10, DisklessSync: true, DisklessSyncDelaySeconds: 5,
			ReadOnly: true, ServeStaleData: true, Priority: 100, Announced: true, MinReplicasMaxLagSeconds: 10,
		},
		Cluster: Cluster{
			ConfigFile: "nodes.conf", NodeTimeoutMs: 15000, ReplicaValidityFactor: 10, MigrationBarrier: 1, BlacklistSeconds: 60,
			AllowReplicaMigration: true, RequireFullCoverage: true, AllowPubSubShardWhenDown: true, PreferredEndpointType: "ip",
		},
	}
}
