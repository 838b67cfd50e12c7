package cluster

const (
	// Nodes that start together are all listening after a tick, and linked well within warmMs.
	listenMs = 100
	warmMs   = 500
)

// Warm skips the greeting on each link of a node that has just started, and
// takes the pongs as heard, staggered as a cold boot would leave them. For
// 1,000 nodes those first pings are more work than the next minute.
func (s *State) Warm() {
	now := s.now()
	s.warmUntilMs = now + warmMs
	// Those listed first start first, and would answer at the first tick; the rest at the second.
	heardMs := now + 2
	for _, p := range s.peers {
		if p == s.myself {
			heardMs += listenMs
		} else {
			p.pongMs = heardMs
		}
	}
}

func (s *State) startsWarm() bool { return s.now() < s.warmUntilMs }

// awaitsPeers saves dialling the half of them that have yet to start.
func (s *State) awaitsPeers() bool {
	return s.warmUntilMs != 0 && s.now() < s.warmUntilMs-warmMs+listenMs
}
