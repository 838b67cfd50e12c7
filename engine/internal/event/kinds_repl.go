package event

// Replication's events. Node is who decided.
var (
	// FullSync: Node replaced its data with a snapshot from its master Peer.
	FullSync = define("full-sync", Detail, Neutral)
	// PartialSync: Node took up its master Peer's stream where it had left off.
	PartialSync = define("partial-sync", Detail, Neutral)
	// LinkDown: Node lost the link to its master Peer, or could not make it.
	LinkDown = define("link-down", Detail, Warning)
)
