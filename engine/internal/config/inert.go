package config

import (
	"slices"
	"strings"
)

// inert lists settings that share a check. Each is "name=initial".
func inert(check func(string) (string, error), flags flags, list ...string) []*setting {
	settings := make([]*setting, len(list))
	for i, item := range list {
		name, initial, _ := strings.Cut(item, "=")
		settings[i] = &setting{name: name, check: check, initial: initial, flags: flags}
	}
	return settings
}

// inertSettings are Redis 7.0's settings that mean nothing here.
func inertSettings() []*setting {
	return slices.Concat(
		inert(yesOrNo, 0, "activedefrag=no", "activerehashing=yes", "aof-disable-auto-gc=no", "aof-rewrite-incremental-fsync=yes",
			"aof-timestamp-enabled=no", "aof-use-rdb-preamble=yes", "crash-log-enabled=yes", "crash-memcheck-enabled=yes", "dynamic-hz=yes",
			"jemalloc-bg-thread=yes", "latency-tracking=yes", "lazyfree-lazy-eviction=no", "lazyfree-lazy-expire=no",
			"lazyfree-lazy-server-del=no", "lazyfree-lazy-user-del=no", "lazyfree-lazy-user-flush=no", "no-appendfsync-on-rewrite=no",
			"rdb-del-sync-files=no", "rdb-save-incremental-fsync=yes", "rdbcompression=yes", "repl-disable-tcp-nodelay=no",
			"replica-ignore-disk-write-errors=no", "replica-ignore-maxmemory=yes", "replica-lazy-flush=no",
			"tls-prefer-server-ciphers=no", "tls-session-caching=yes"),
		inert(yesOrNo, fixed, "always-show-logo=no", "disable-thp=yes", "io-threads-do-reads=no", "rdbchecksum=yes", "set-proc-title=yes", "syslog-enabled=no"),
		inert(between(0, maxInt64), 0, "acllog-max-len=128", "active-defrag-cycle-max=25", "active-defrag-cycle-min=1",
			"active-defrag-max-scan-fields=1000", "active-defrag-threshold-lower=10", "active-defrag-threshold-upper=100",
			"active-expire-effort=1", "cluster-announce-tls-port=0", "hash-max-listpack-entries=512", "hz=10", "latency-monitor-threshold=0",
			"lfu-decay-time=1", "lfu-log-factor=10", "list-compress-depth=0", "maxmemory-eviction-tenacity=10", "maxmemory-samples=5",
			"repl-backlog-ttl=3600", "repl-diskless-sync-max-replicas=0", "set-max-intset-entries=512",
			"slowlog-max-len=128", "stream-node-max-entries=100", "tcp-keepalive=300", "tls-session-cache-size=20480",
			"tls-session-cache-timeout=300", "tracking-table-max-keys=1000000", "zset-max-listpack-entries=128"),
		inert(between(-maxInt32, maxInt64), 0, "list-max-listpack-size=-2", "slowlog-log-slower-than=10000"),
		inert(between(0, maxInt64), fixed, "io-threads=1", "socket-mark-id=0", "tcp-backlog=511", "unixsocketperm=0"),
		inert(bytesFrom(0), 0, "active-defrag-ignore-bytes=104857600", "hash-max-listpack-value=64", "hll-sparse-max-bytes=3000",
			"maxmemory=0", "stream-node-max-bytes=4096", "zset-max-listpack-value=64"),
		inert(oneOf("volatile-lru", "volatile-lfu", "volatile-random", "volatile-ttl", "allkeys-lru", "allkeys-lfu", "allkeys-random", "noeviction"),
			0, "maxmemory-policy=noeviction"),
		inert(anyText, 0, "acl-pubsub-default=resetchannels", "bind-source-addr=", "ignore-warnings=", "maxmemory-clients=0",
			"notify-keyspace-events=", "oom-score-adj=no", "proc-title-template={title} {listen-addr} {server-mode}",
			"propagation-error-behavior=ignore", "repl-diskless-load=disabled", "sanitize-dump-payload=no", "tls-auth-clients=yes",
			"tls-ciphers=", "tls-ciphersuites=", "tls-protocols="),
		inert(anyText, manyWords, "latency-tracking-info-percentiles=50 99 99.9", "oom-score-adj-values=0 200 800",
			"shutdown-on-sigint=default", "shutdown-on-sigterm=default"),
		inert(anyText, fixed, "aof_rewrite_cpulist=", "bgsave_cpulist=", "bio_cpulist=", "enable-module-command=no", "server_cpulist=",
			"supervised=no", "syslog-facility=local0", "syslog-ident=redis", "unixsocket="),
	)
}

func refusedSettings() []*setting {
	needing := func(what string, list ...string) []*setting {
		settings := inert(anyText, manyWords, list...)
		for _, s := range settings {
			s.needs = what
		}
		return settings
	}
	return slices.Concat(
		needing("TLS", "tls-port=0", "tls-cluster=no", "tls-replication=no", "tls-cert-file=", "tls-key-file=", "tls-key-file-pass=",
			"tls-client-cert-file=", "tls-client-key-file=", "tls-client-key-file-pass=", "tls-ca-cert-dir=", "tls-ca-cert-file=", "tls-dh-params-file="),
		needing("ACL users", "aclfile=", "masteruser="),
	)
}

// refusedDirectives are lines of redis.conf that are not settings, and what each needs.
var refusedDirectives = map[string]string{"user": "ACL users", "rename-command": "renamed commands", "loadmodule": "modules"}
