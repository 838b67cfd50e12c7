package event

// Membership. Node is who decided, here and below.
var (
	// Handshake: Node was told to meet an address, or was met from one.
	Handshake = define("handshake", Detail, Neutral)
	// HandshakeExpired: nobody answered Node at that address.
	HandshakeExpired = define("handshake-expired", Notable, Warning)
	// Joined: Node added Peer to its list, after a handshake or from gossip.
	Joined = define("joined", Detail, Good)
	// Forgot: Node was told to forget Peer, or everyone.
	Forgot = define("forgot", Detail, Warning)
	// AddressChanged: Node has a new address for Peer, or none.
	AddressChanged = define("address-changed", Detail, Warning)
)

// Failure detection.
var (
	// PFail: Node has had no answer from Peer for the node timeout.
	PFail = define("pfail", Detail, Warning)
	// Fail: Node counted a majority of reports against Peer.
	Fail = define("fail", Notable, Bad)
	// FailHeard: another node told Node that Peer has failed.
	FailHeard = define("fail-heard", Detail, Warning)
	// Cleared: Node no longer flags Peer.
	Cleared = define("cleared", Detail, Good)
	// ClusterDown: Node stopped serving keys.
	ClusterDown = define("cluster-down", Detail, Bad)
	// ClusterOK: Node serves keys.
	ClusterOK = define("cluster-ok", Detail, Good)
)

// Elections.
var (
	// ElectionRefused: Node will not stand for its failed master Peer's place.
	ElectionRefused = define("election-refused", Notable, Bad)
	// ElectionPlanned: Node will stand after a delay.
	ElectionPlanned = define("election-planned", Detail, Neutral)
	// Election: Node asks for votes in Epoch.
	Election = define("election", Notable, Neutral)
	// ElectionLost: Node's attempt in Epoch ran out.
	ElectionLost = define("election-lost", Notable, Bad)
	// Vote: Node voted for Peer in Epoch.
	Vote = define("vote", Detail, Neutral)
	// VoteDenied: Node would not vote for Peer in Epoch.
	VoteDenied = define("vote-denied", Detail, Warning)
	// Promoted: Node took the place of its master Peer, in Epoch.
	Promoted = define("promoted", Notable, Good)
	// ManualFailover is a step of CLUSTER FAILOVER, and ManualTimeout its failure.
	ManualFailover = define("manual-failover", Detail, Neutral)
	ManualTimeout  = define("manual-timeout", Notable, Bad)
)

// Slots and roles.
var (
	// Demoted: Node was a master, and now follows Peer.
	Demoted = define("demoted", Notable, Warning)
	// Follows: Node is now a replica of Peer, by command or because Peer took its master's slots.
	Follows = define("follows", Detail, Neutral)
	// ReplicaMigrated: Node left its master for Peer, which had no replica.
	ReplicaMigrated = define("replica-migrated", Notable, Good)
	// SlotsLearned: Node accepted Peer's claim on slots, in Epoch.
	SlotsLearned = define("slots-learned", Detail, Neutral)
	// UpdateSent: Node told Peer that its claim is stale.
	UpdateSent = define("update", Detail, Neutral)
	// KeysDropped: Node deleted the keys of slots that it lost to Peer.
	KeysDropped = define("keys-dropped", Notable, Bad)
	// EpochCollision: Node took Epoch because Peer had the same one as it.
	EpochCollision = define("epoch-collision", Detail, Neutral)
)

// What only later dialects do.
var (
	// ShardJoined: Node has left its shard for that of its new master, Peer.
	ShardJoined = define("shard-joined", Detail, Neutral)
	// SuccessionSeen: Node takes Peer for a master, since Peer's old master follows it.
	SuccessionSeen = define("succession-seen", Detail, Neutral)
	// SetSlotSent: Node holds a CLUSTER SETSLOT back until its replicas have it.
	SetSlotSent = define("setslot-sent", Detail, Neutral)
	// SetSlotCopied: Node has an open slot, or the end of one, from its master Peer.
	SetSlotCopied = define("setslot-copied", Detail, Neutral)
	// SetSlotRefused: Node's replicas did not acknowledge a CLUSTER SETSLOT in time.
	SetSlotRefused = define("setslot-refused", Notable, Bad)
	// MoveRepointed: the other end of Node's open slot has failed over to Peer.
	MoveRepointed = define("move-repointed", Notable, Good)
	// MoveClosed: Node has closed an open slot because of what Peer claims.
	MoveClosed = define("move-closed", Detail, Neutral)
)
