package event

// Atomic slot migration. Peer is the other end of the job.
var (
	// MigrationStarted: Node, the source, copies a snapshot of slots to Peer.
	MigrationStarted = define("migration-started", Detail, Neutral)
	// MigrationStreaming: Peer has the snapshot, and Node sends it the later writes.
	MigrationStreaming = define("migration-streaming", Detail, Neutral)
	// MigrationPaused: Node holds its writes back, so that Peer can draw level.
	MigrationPaused = define("migration-paused", Detail, Warning)
	// MigrationReleased: Node has stopped claiming the slots, and tells Peer to take them.
	MigrationReleased = define("migration-released", Detail, Neutral)
	// MigrationTaken: Node, the target, claims the slots in Epoch.
	MigrationTaken = define("migration-taken", Notable, Good)
	// MigrationDone: Node, the source, has deleted its copy.
	MigrationDone = define("migration-done", Detail, Good)
	// MigrationInDoubt: Node lost touch with Peer during the hand-over, and keeps its copy until it knows.
	MigrationInDoubt = define("migration-in-doubt", Notable, Warning)
	// MigrationFailed: the job failed or was cancelled, and Node, the source, keeps the slots.
	MigrationFailed = define("migration-failed", Notable, Warning)
	// MigrationDiscarded: Node, the target, deleted what it had been sent.
	MigrationDiscarded = define("migration-discarded", Detail, Neutral)
)
