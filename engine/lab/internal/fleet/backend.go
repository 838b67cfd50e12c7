package fleet

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/sim"
)

// Mode says what kind of cluster a Lab is over.
type Mode string

// The modes.
const (
	Simulated Mode = "simulated"
	// Local is real nodes that the lab started on this machine.
	Local Mode = "local"
	// Attached is someone else's cluster, which the lab only reads.
	Attached Mode = "attached"
)

// Backend is what differs between a simulated, a local and an attached cluster.
type Backend struct {
	mode Mode
	// firstPort is the port of n1.
	firstPort int
	// ip is where the lab reaches its nodes. announce is empty unless they tell clients of another host than loopback.
	ip, announce string
	newWorld     func(seed uint64) host.World
	launch       func(*Fleet, *Member) (instance, error)
	// freshPort finds a port that is not used, for the node at an index to move to.
	freshPort func(index int, used func(port int) bool) (int, error)
	// The rest is optional. configure changes the defaults of every node.
	configure func(*config.Settings) error
	// formed follows the forming of the nodes.
	formed func(*Fleet)
	// refuse says why a statement cannot be carried out here.
	refuse func(Order) error
	// polled is true when the nodes are not ours, and are known only by asking
	// them, as user. polledOne follows each answer.
	polled    bool
	user      string
	polledOne func(*Fleet, *poller)
	// discover finds the nodes of an attached cluster, and restore starts those that were saved.
	discover func(*Fleet)
	restore  func(*Fleet) (*Formation, error)
	// save keeps the nodes for a later run, and releases are called at the end.
	save     func(*Fleet) error
	releases []func()
}

func (b *Backend) release() {
	for _, release := range slices.Backward(b.releases) {
		release()
	}
	b.releases = nil
}

// Simulator returns the back end whose world is a seeded queue of events.
func Simulator(firstPort int) *Backend {
	b := &Backend{mode: Simulated, firstPort: firstPort, ip: host.Loopback, launch: launchNode, newWorld: func(seed uint64) host.World { return sim.New(seed) }}
	b.freshPort = b.simulatedPort
	return b
}

// Restores reports whether the back end holds a saved cluster, for Restore.
func (b *Backend) Restores() bool { return b.restore != nil }

// Restore starts the saved cluster again.
func (f *Fleet) Restore() (*Formation, error) { return f.backend.restore(f) }

// Discover starts to poll the nodes of an attached cluster.
func (f *Fleet) Discover() { f.backend.discover(f) }

// Mode says what kind of nodes these are.
func (f *Fleet) Mode() Mode { return f.backend.mode }

// Polled is true when the nodes are not ours, and are known only by asking them.
func (f *Fleet) Polled() bool { return f.backend.polled }

// Order is what a back end needs to know of a statement to refuse it.
type Order struct {
	Verb, Text string
	Passive    bool
}

// Refuse says why a statement cannot be carried out on these nodes, or returns nil.
func (f *Fleet) Refuse(o Order) error {
	if f.backend.refuse == nil {
		return nil
	}
	return f.backend.refuse(o)
}
