package dialect

// This is the table of rules, and docs/dialects.md is made from its comments:
//
//	go test ./engine/internal/dialect -update
//
// A group's comment is a heading there. A rule's comment names the release that
// brought it, says what it is, and after "Before:" what Redis 7.0 does.

const valkey8 = Rule(Valkey8)

// Settings and versions
const (
	// LaterSettings (Valkey 8.0): There are more settings, and `primaryauth` and `primaryuser` stand for `masterauth` and `masteruser`.
	// Before: They are unknown.
	LaterSettings = valkey8
	// LaterDefaults (Valkey 8.0): `repl-backlog-size` is 10 MB by default, and the `lazyfree` settings are `yes`.
	// Before: 1 MB, and `no`.
	LaterDefaults = valkey8
)

// Streams and snapshots
const (
	// RDB11 (Redis 7.2): Snapshots, full syncs and `DUMP` have version 11, which Redis 7.0 cannot read.
	// Before: Version 10.
	RDB11 = valkey8
	// ConsumerActivity (Redis 7.2): Any attempt to read or claim makes a consumer and resets its `idle`. `XINFO` adds `inactive` and
	// `active-time`, which count from its last success.
	// Before: Only a success does, and there are no such fields.
	ConsumerActivity = valkey8
	// StreamReadsRetry (Redis 7.2): A blocked stream read runs again when a key changes, so it fails as a new one would and is never
	// empty. A script may say `BLOCK`, and does not wait. Errors name the command, and a timeout that overflows is one.
	// Before: It gets at most 1,000 entries of that one key, or `UNBLOCKED` if a group's stream is gone. `BLOCK` in a script is an error.
	StreamReadsRetry = valkey8
	// ReplicatedLag (Valkey 8.0): Every `XREADGROUP` tells replicas the group's `entries-read`.
	// Before: Only one with `NOACK` does, so `lag` can be wrong on a replica and after a failover.
	ReplicatedLag = valkey8
	// ReadLastEntry (Valkey 8.0): `XREAD` takes `+` for a stream's last entry.
	// Before: It is an invalid ID.
	ReadLastEntry = valkey8
	// SetIDAboveDeleted (Valkey 8.0): `XSETID` refuses an ID below one that has been deleted.
	// Before: It takes it.
	SetIDAboveDeleted = valkey8
)
