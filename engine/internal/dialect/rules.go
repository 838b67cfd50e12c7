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
	// OwnName (Valkey 8.0): `HELLO` says `valkey` 8.0.1, `INFO` has `valkey_version` beside `redis_version` 7.2.4.
	// `extended-redis-compatibility yes` has it pose as Redis 7.2.4.
	// Before: Both say Redis 7.0.15.
	OwnName = valkey8
)

// The cluster bus
const (
	// NegotiatedExtensions (Valkey 8.0): Every ping says that its sender can read extensions, and they are sent only to a node that has
	// said so. A Redis 7.0 node says so only if it has a hostname.
	// Before: A hostname is sent to every node.
	NegotiatedExtensions = valkey8
	// ShardIDs (Redis 7.2): A master and its replicas share an id, which pings and `nodes.conf` carry and `CLUSTER MYSHARDID` shows.
	// `CLUSTER SHARDS` groups by it, so a replaced master stays in its shard.
	// Before: A shard is whoever follows a master, and a replaced master is listed as a shard of its own.
	ShardIDs = valkey8
	// MoreAliases (Valkey 8.0): Pings carry `cluster-announce-human-nodename`, and `cluster-announce-client-ipv4` and `-ipv6`, which
	// replace the node's address in what clients are told.
	// Before: Only the hostname.
	MoreAliases = valkey8
	// LightHeader (Valkey 8.0): `PUBLISH` and `SPUBLISH` cross the bus with a header of 16 bytes, between nodes that both can read it.
	// Before: Each has the full header of 2,256 bytes.
	LightHeader = valkey8
)

// Membership
const (
	// GossipedForget (Redis 7.2): While a `FORGET`'s ban lasts (`cluster-blacklist-ttl`, 60 s), pings carry it, and whoever hears it
	// forgets that node too, unless that is itself or its master.
	// Before: Every node must be told within 60 s, or gossip brings the forgotten one back.
	GossipedForget = valkey8
	// RepeatedMeet (Valkey 8.0): `MEET` is sent on each new link until it is answered.
	// Before: It is sent once, and a handshake whose first link breaks may leave only one side knowing the other.
	RepeatedMeet = valkey8
	// AnnouncedReplicate (Valkey 8.0): After `CLUSTER REPLICATE` a node tells all others at once.
	// Before: They learn it from its next ping.
	AnnouncedReplicate = valkey8
	// FreshShard (Valkey 8.0): A node that follows a master of another shard drops its shard subscriptions and its offset, and cannot
	// stand for election until it has synced.
	// Before: It keeps both, and the old shard's offset counts in its rank.
	FreshShard = valkey8
)

// Failover
const (
	// OnlyVotersAccuse (Valkey 8.0): Only masters that own slots count towards FAIL.
	// Before: Masters without slots count too.
	OnlyVotersAccuse = valkey8
	// LoneMasterFails (Redis 7.2): The only master with slots turns its own PFAIL into FAIL at once.
	// Before: It waits for another master's report, so its dead replicas stay in `CLUSTER SLOTS`.
	LoneMasterFails = valkey8
	// RankByID (Valkey 8.0): Of replicas with equal offsets, the smaller id has the better rank and stands 1 s earlier.
	// Before: They have the same rank, and chance decides.
	RankByID = valkey8
	// FreshElection (Valkey 8.0): A replica that follows a new master may stand at once if that one fails too.
	// Before: It first waits out the four node timeouts since its last attempt.
	FreshElection = valkey8
	// EmptyShardFailover (Valkey 8.0): A master without slots is failed over too, as a new shard's may be while it imports its first.
	// Before: Its replicas do not stand.
	EmptyShardFailover = valkey8
	// ShardSuccession (Valkey 8.0): A master that turns up as the replica of a node of its own shard has been failed over: its slots
	// stay in the map until the winner claims them, and its replicas follow the winner at once.
	// Before: Its slots have no owner until the winner is heard.
	ShardSuccession = valkey8
)

// Moving slots
const (
	// ReplicatedSetSlot (Valkey 8.0): A master sends `SETSLOT` to its replicas, and obeys only when those of this dialect have
	// acknowledged it; after `TIMEOUT` ms (2,000) it answers `NOREPLICAS`. A snapshot carries the open slots. So a promoted replica goes
	// on with a move, and gives `ASK` to `READONLY` clients before that.
	// Before: Only the master knows of a move, and a failover forgets it.
	ReplicatedSetSlot = valkey8
	// MarksFollowFailover (Valkey 8.0): When the other end of a move fails over, the open slot points to the new master. It closes when
	// another shard claims the slot, and an importer takes a slot that its source has stopped claiming.
	// Before: An open slot changes only by `SETSLOT`, and an importer ignores all claims on it.
	MarksFollowFailover = valkey8
	// LoadedStraysDropped (Valkey 8.0): A master that starts with keys in another's slot deletes them.
	// Before: It marks the slot as importing.
	LoadedStraysDropped = valkey8
)

// Commands and replies
const (
	// WaitAOF (Redis 7.2): `WAITAOF` waits until writes are in the append-only files of the node and its replicas, which say in
	// `REPLCONF ACK` how far they have synced.
	// Before: There is only `WAIT`, which counts copies in memory.
	WaitAOF = valkey8
	// SlotStats (Valkey 8.0): `CLUSTER SLOT-STATS` ranks a shard's slots by keys, and with `cluster-slot-stats-enabled` by CPU time and
	// by bytes in and out.
	// Before: There is only `CLUSTER COUNTKEYSINSLOT`, for one slot.
	SlotStats = valkey8
	// ClusterWhileLoading (Valkey 8.0): A node that is loading answers `CLUSTER INFO`, `MYID`, `NODES`, `SHARDS` and `SLOTS`.
	// Before: It answers `LOADING`.
	ClusterWhileLoading = valkey8
	// ClientInfo (Redis 7.2): `CLIENT SETINFO` names a client's library, and `CLIENT LIST` shows it, and how many keys each watches.
	// Before: It is an unknown subcommand, which libraries pass over.
	ClientInfo = valkey8
	// NoTouch (Redis 7.2): After `CLIENT NO-TOUCH ON`, only `TOUCH` counts as a use of a key.
	// Before: Every read and write does.
	NoTouch = valkey8
	// ReplicaRedirects (Valkey 8.0): Outside a cluster, a replica answers `REDIRECT host:port` to a client that has sent `CLIENT CAPA
	// redirect`: for writes, and for reads until `READONLY`.
	// Before: It serves reads, and answers `READONLY` to writes.
	ReplicaRedirects = valkey8
	// PrimaryNames (Valkey 8.0): `primary` may stand for `master` in a client's `TYPE` and in `SENTINEL`'s subcommands.
	// Before: It may not.
	PrimaryNames = valkey8
	// NestingAborts (Valkey 8.0): `MULTI` or `WATCH` inside a transaction makes its `EXEC` fail.
	// Before: It is an error, and the transaction goes on.
	NestingAborts = valkey8
	// ScriptsMayNotWait (Redis 7.2): A script may call `WAIT`, `BLPOP` and their like, which then answer at once.
	// Before: They are refused there.
	ScriptsMayNotWait = valkey8
	// RankWithScore (Redis 7.2): `ZRANK` and `ZREVRANK` take `WITHSCORE`.
	// Before: They do not.
	RankWithScore = valkey8
	// ShortDoubles (Redis 7.2): A score has the fewest digits that read back the same: `0.1`.
	// Before: It has 17: `0.10000000000000001`.
	ShortDoubles = valkey8
	// SortInSlot (Valkey 8.0): In a cluster, `SORT` takes `BY` and `GET` patterns whose hash tag is in the key's slot.
	// Before: It refuses them all.
	SortInSlot = valkey8
	// LaterArguments (Valkey 8.0): `HSCAN` takes `NOVALUES`, `ZSCAN` takes `NOSCORES`, `CLIENT KILL` takes `MAXAGE`, and `BITCOUNT`
	// needs no end.
	// Before: They are syntax errors.
	LaterArguments = valkey8
	// LaterWording (Valkey 8.0): Some errors have other words, and `LOADING`, `BUSY` and `MISCONF` name Valkey.
	// Before: They are Redis 7.0's.
	LaterWording = valkey8
	// CheckedArguments (Valkey 8.0): `BITCOUNT` and `BITPOS` check their range before they look at the key, and `SCAN` refuses an
	// unknown `TYPE`.
	// Before: A missing key hides the mistake, and the scan is empty.
	CheckedArguments = valkey8
	// LaterTips (Redis 7.2): `COMMAND` tells cluster clients to send `ACL SETUSER`, `CLIENT SETNAME`, `CONFIG REWRITE` and `CONFIG RESETSTAT` to every
	// node, and not to split `MSETNX`.
	// Before: It gives no advice on those, and has `MSETNX` split.
	LaterTips = valkey8
	// ServerInScripts (Valkey 8.0): Scripts have `server` as another name for `redis`, with `SERVER_NAME` and `VALKEY_VERSION`, and
	// `SCRIPT SHOW` gives a script's text.
	// Before: There is only `redis`.
	ServerInScripts = valkey8
	// ScriptsActForCaller (Redis 7.2): Client-side caching tracks the keys that a script reads, and `SLOWLOG` names the client that ran
	// it.
	// Before: It tracks the keys that the script declares, and names no client.
	ScriptsActForCaller = valkey8
	// ReplyBeforeMessage (Redis 7.2): A client that publishes to its own channel gets the reply first.
	// Before: It gets the message first.
	ReplyBeforeMessage = valkey8
	// NoSub (Valkey 8.0): `UNSUBSCRIBE` and its like answer `NOSUB` to a client that has no subscription.
	// Before: They confirm, with a count of 0.
	NoSub = valkey8
	// QueuedWhenFull (Redis 7.2): At `maxmemory`, a transaction may still queue commands that need no memory.
	// Before: It may queue none.
	QueuedWhenFull = valkey8
	// ExpiredSetDeletes (Valkey 8.0): `SET` with a time that has passed only deletes the key.
	// Before: It stores a key that has expired.
	ExpiredSetDeletes = valkey8
)

// Users
const (
	// RefusalRecords (Redis 7.2): An entry of `ACL LOG` has `entry-id`, `timestamp-created` and `timestamp-last-updated`, and `INFO` counts
	// refusals in `acl_access_denied_auth`, `_cmd`, `_key` and `_channel`.
	// Before: An entry has only its age.
	RefusalRecords = valkey8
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
	// SequenceOverflow (Valkey 8.0): `XADD` with `ms-*`, when that millisecond has no sequence number left, says that the ID is too small.
	// Before: It says that the elements are too large.
	SequenceOverflow = valkey8
)
