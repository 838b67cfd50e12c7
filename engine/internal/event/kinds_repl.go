package event

// Replication's events. Node is who decided.
var (
	// ReplicaOf: Node was told by REPLICAOF to follow Peer.
	ReplicaOf = define("replicaof", Detail, Neutral)
	// SnapshotNeeded: Node cannot let its replica Peer go on from where it was.
	SnapshotNeeded = define("snapshot-needed", Detail, Neutral)
	// BacklogSent: Node sent its replica Peer only what it had missed.
	BacklogSent = define("backlog-sent", Detail, Neutral)
	// FullSync: Node replaced its data with a snapshot from its master Peer.
	FullSync = define("full-sync", Detail, Neutral)
	// PartialSync: Node took up its master Peer's stream where it had left off.
	PartialSync = define("partial-sync", Detail, Neutral)
	// LinkDown: Node lost the link to its master Peer, or could not make it.
	LinkDown = define("link-down", Detail, Warning)
	// ApplyFailed: Node could not apply what its master Peer, or its append-only file, gave it.
	ApplyFailed = define("apply-failed", Notable, Bad)
	// ReplicaLost: Node no longer feeds its replica Peer.
	ReplicaLost = define("replica-lost", Detail, Warning)
	// TooFewReplicas: Node began to refuse writes under min-replicas-to-write.
	TooFewReplicas = define("too-few-replicas", Notable, Bad)
	// EnoughReplicas: Node takes writes again.
	EnoughReplicas = define("enough-replicas", Detail, Good)
)

// Persistence's events.
var (
	// Saved: Node wrote a snapshot, or rewrote its append-only file.
	Saved = define("saved", Detail, Neutral)
	// NewerSnapshot: Node has loaded a snapshot that the server of its dialect could not.
	NewerSnapshot = define("newer-snapshot", Notable, Warning)
	// Loaded: Node started with the data on its disk.
	Loaded = define("loaded", Detail, Neutral)
	// Loading: Node began a load that takes time.
	Loading = define("loading", Notable, Warning)
	// LogRepaired: Node cut a half-written end off its append-only file.
	LogRepaired = define("aof-repaired", Notable, Warning)
	// DiskError: Node could not write its data.
	DiskError = define("disk-error", Notable, Bad)
	// DiskRecovered: Node can write its data again.
	DiskRecovered = define("disk-recovered", Detail, Good)
)
