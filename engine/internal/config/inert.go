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
			"jemalloc-bg-thread=yes", "lazyfree-lazy-eviction=no", "lazyfree-lazy-expire=no",
			"lazyfree-lazy-server-del=no", "lazyfree-lazy-user-del=no", "lazyfree-lazy-user-flush=no", "no-appendfsync-on-rewrite=no",
			"rdb-del-sync-files=no", "rdb-save-incremental-fsync=yes", "rdbcompression=yes", "repl-disable-tcp-nodelay=no",
			"replica-ignore-disk-write-errors=no", "replica-lazy-flush=no",
			"tls-prefer-server-ciphers=no", "tls-session-caching=yes"),
		inert(yesOrNo, fixed, "always-show-logo=no", "disable-thp=yes", "io-threads-do-reads=no", "set-proc-title=yes", "syslog-enabled=no"),
		inertNumbers(), inertWords(), hiddenSettings(),
	)
}

func inertNumbers() []*setting {
	return slices.Concat(
		inert(between(0, maxInt64), 0, "hash-max-listpack-entries=512",
			"repl-backlog-ttl=3600", "set-max-intset-entries=512",
			"tracking-table-max-keys=1000000", "zset-max-listpack-entries=128"),
		inert(between(0, maxInt32), 0, "list-compress-depth=0", "repl-diskless-sync-max-replicas=0",
			"tcp-keepalive=300", "tls-session-cache-size=20480", "tls-session-cache-timeout=300"),
		inert(between(1, 99), 0, "active-defrag-cycle-max=25", "active-defrag-cycle-min=1"),
		inert(between(0, 1000), 0, "active-defrag-threshold-lower=10", "active-defrag-threshold-upper=100"),
		inert(between(1, maxInt64), 0, "active-defrag-max-scan-fields=1000"),
		inert(between(1, 10), 0, "active-expire-effort=1"),
		inert(between(0, maxPort), 0, "cluster-announce-tls-port=0"),
		inert(clamped(between(0, maxInt32), 1, 500), 0, "hz=10"),
		inert(between(0, 100), 0, "maxmemory-eviction-tenacity=10"),
		inert(anyInt32, 0, "list-max-listpack-size=-2"),
		inert(between(0, maxInt64), fixed, "io-threads=1", "socket-mark-id=0", "tcp-backlog=511", "unixsocketperm=0"),
		inert(bytesFrom(0), 0, "hash-max-listpack-value=64", "zset-max-listpack-value=64"),
		inert(bytesFrom(1), 0, "active-defrag-ignore-bytes=104857600"),
		inert(bytesOrPercent, 0, "maxmemory-clients=0"),
	)
}

func inertWords() []*setting {
	return slices.Concat(
		inert(oneOf("ignore", "panic", "panic-on-replicas"), 0, "propagation-error-behavior=ignore"),
		inert(oneOf("disabled", "on-empty-db", "swapdb"), 0, "repl-diskless-load=disabled"),
		inert(oneOf("no", "yes", "clients"), 0, "sanitize-dump-payload=no"),
		inert(oneOf("no", "yes", "optional"), 0, "tls-auth-clients=yes"),
		inert(oomMode, 0, "oom-score-adj=no"),
		inert(titleTemplate, 0, "proc-title-template={title} {listen-addr} {server-mode}"),
		inert(oomScores, manyWords, "oom-score-adj-values=0 200 800"),
		inert(shutdownFlags, manyWords, "shutdown-on-sigint=default", "shutdown-on-sigterm=default"),
		// TLS's files and options promise nothing until a refused setting turns it on.
		inert(anyText, 0, "bind-source-addr=", "ignore-warnings=", "tls-ciphers=", "tls-ciphersuites=", "tls-protocols=",
			"tls-cert-file=", "tls-key-file=", "tls-key-file-pass=", "tls-client-cert-file=", "tls-client-key-file=",
			"tls-client-key-file-pass=", "tls-ca-cert-dir=", "tls-ca-cert-file=", "tls-dh-params-file="),
		inert(anyText, fixed, "aof_rewrite_cpulist=", "bgsave_cpulist=", "bio_cpulist=", "enable-module-command=no", "server_cpulist=",
			"supervised=no", "syslog-facility=local0", "syslog-ident=redis", "unixsocket="),
	)
}

func hiddenSettings() []*setting {
	return slices.Concat(
		inert(between(0, maxInt32), hidden, "watchdog-period=0"),
		inert(yesOrNo, hidden, "use-exit-on-panic=no"),
		inert(yesOrNo, hidden|fixed, "lua-enable-deprecated-api=no"),
	)
}

func refusedSettings() []*setting {
	needing := func(what string, settings []*setting) []*setting {
		for _, s := range settings {
			s.needs = what
		}
		return settings
	}
	return slices.Concat(
		needing("TLS", inert(between(0, maxPort), 0, "tls-port=0")),
		needing("TLS", inert(yesOrNo, 0, "tls-cluster=no", "tls-replication=no")),
	)
}

// refusedDirectives are lines of redis.conf that are not settings, and what each needs.
var refusedDirectives = map[string]string{"rename-command": "renamed commands", "loadmodule": "modules"}
