package event

// Sentinel's events. Node is the sentinel that decided. Its votes are Vote events.
var (
	// Discovered: Node learned of the replica or sentinel Peer.
	Discovered = define("discovered", Detail, Neutral)
	// AccessDenied: Peer will not take Node's password, or wants one.
	AccessDenied = define("access-denied", Notable, Bad)
	// SDown: Node alone thinks that Peer is down.
	SDown = define("sdown", Detail, Warning)
	// SDownCleared: Peer answers Node again.
	SDownCleared = define("sdown-cleared", Detail, Good)
	// ODown: Node counted a quorum of sentinels that think the master Peer is down.
	ODown = define("odown", Notable, Bad)
	// ODownCleared: Node no longer counts that quorum.
	ODownCleared = define("odown-cleared", Detail, Good)
	// FailoverTried: Node asks to lead the failover of Peer, in Epoch.
	FailoverTried = define("try-failover", Detail, Neutral)
	// FailoverHeld: Node would try to fail Peer over, but has to wait.
	FailoverHeld = define("failover-held", Detail, Neutral)
	// LeaderVoteRefused: Node would not vote for Peer in Epoch.
	LeaderVoteRefused = define("leader-vote-refused", Detail, Warning)
	// LeaderElected: Node may fail Peer over, in Epoch.
	LeaderElected = define("elected-leader", Notable, Neutral)
	// ReplicaSelected: Node picked Peer to be the next master.
	ReplicaSelected = define("selected-replica", Detail, Neutral)
	// PromotionSeen: Node saw that Peer has become a master, and announces it in Epoch.
	PromotionSeen = define("promotion-seen", Detail, Good)
	// Repointed: Node told Peer which master to follow.
	Repointed = define("repointed", Detail, Neutral)
	// FailoverAborted: Node gave up the failover of Peer.
	FailoverAborted = define("failover-aborted", Notable, Bad)
	// MasterSwitched: Node now watches Peer as the master.
	MasterSwitched = define("switch-master", Detail, Good)
	// Tilt: Node distrusts its own clock, and only watches.
	Tilt = define("tilt", Notable, Warning)
	// TiltEnded: Node acts again.
	TiltEnded = define("tilt-ended", Detail, Good)
)
