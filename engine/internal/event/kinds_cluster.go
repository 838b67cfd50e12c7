package event

// The cluster's events. Node is who decided.
var (
	// PFail: Node has had no answer from Peer for the node timeout.
	PFail = define("pfail", Detail, Warning)
	// Fail: Node counted a majority of reports against Peer.
	Fail = define("fail", Notable, Bad)
	// Vote: Node voted for Peer in Epoch.
	Vote = define("vote", Detail, Neutral)
	// Promoted: Node took the place of its master Peer, in Epoch.
	Promoted = define("promoted", Notable, Good)
	// Demoted: Node was a master, and now follows Peer.
	Demoted = define("demoted", Notable, Warning)
	// ClusterDown: Node stopped serving keys.
	ClusterDown = define("cluster-down", Detail, Bad)
	// ClusterOK: Node serves keys.
	ClusterOK = define("cluster-ok", Detail, Good)
)
