package fleet

import (
	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

// configFile is where CONFIG REWRITE writes.
const configFile = "redis.conf"

// State says whether a node's process is running.
type State string

// The states.
const (
	Running State = "running"
	Frozen  State = "frozen"
	Killed  State = "killed"
	// Silent is a node of an attached cluster that does not answer.
	Silent State = "silent"
)

// Member is one node through its restarts.
type Member struct {
	Name    string
	Addr    host.Addr
	Machine string
	// Settings are what it starts with, as its redis.conf would be.
	Settings *config.Settings
	disk     host.Disk
	State    State
	// formed is true from the writing of its nodes.conf to its first start.
	formed bool
	// Removed is true once it has been taken out of the cluster on purpose.
	Removed bool
	// Destroyed is true once its machine is gone for good.
	Destroyed bool
	// Foreign is true for a node of another cluster.
	Foreign bool
	// Left is the address that it last gave up, and MovedID the event of its coming to Addr.
	Left    host.Addr
	MovedID int
	// moving is true from the change of its address to its next start.
	moving bool
	// NAT is nil unless it is behind the gateway.
	NAT *NAT

	// instance is nil while it is killed. node is also nil for a server that is not ours.
	instance instance
	Node     *node.Node
	// last is its status when it stopped.
	last status.Node
	seen seen
	// stoppedBy is the error with which it last stopped by itself.
	stoppedBy error
	// FaultID is the event of the last thing that was done to it.
	FaultID int
	// Hue numbers its shard, or is NoHue.
	Hue int
	// dataBytes is its weight at the budget's last survey.
	dataBytes int64

	fleet *Fleet
}

// instance is a running server.
type instance interface {
	Kill()
	Freeze()
	Thaw()
	Status() status.Node
	Beliefs() []roster.Entry
	Notes() []status.Note
}

func (m *Member) stop() {
	if m.instance != nil {
		m.last = m.instance.Status()
		m.instance.Kill()
		if c := m.last.Cluster; c != nil && len(c.Myself.Slots) > 0 {
			m.fleet.MastersStopped = append(m.fleet.MastersStopped, m.fleet.Now())
		}
	}
	m.instance, m.Node, m.State = nil, nil, Killed
}

// IsSentinel reports whether the node was started as a sentinel.
func (m *Member) IsSentinel() bool { return m.Settings != nil && m.Settings.SentinelFile != "" }

// Running is false for a node that is frozen, killed or silent.
func (m *Member) Running() bool { return m.State == Running }

// Alive reports whether the node still has its memory, frozen or not.
func (m *Member) Alive() bool { return m.instance != nil }

// Status is the node's own account of itself, or its last one.
func (m *Member) Status() status.Node {
	if m.instance == nil {
		return m.last
	}
	return m.liveStatus()
}

// Entry is the node's own line of CLUSTER NODES.
func (m *Member) Entry() roster.Entry {
	if cluster := m.Status().Cluster; cluster != nil {
		return cluster.Myself
	}
	return roster.Entry{}
}

// Beliefs is the node's CLUSTER NODES, or what a sentinel watches.
func (m *Member) Beliefs() []roster.Entry {
	if m.instance == nil {
		return nil
	}
	if m.IsSentinel() {
		if s := m.instance.Status().Sentinel; s != nil {
			return watchedBy(m, s)
		}
	}
	return m.instance.Beliefs()
}

// Notes are what the node says is wrong, and what it waits for.
func (m *Member) Notes() []status.Note {
	if m.instance == nil {
		return nil
	}
	return m.instance.Notes()
}

func (m *Member) busPort() int {
	if m.Settings != nil && (m.Settings.Cluster.Port != 0 || !m.Settings.Cluster.Enabled) {
		return m.Settings.Cluster.Port
	}
	return m.Addr.Port + roster.BusPortOffset
}

func (m *Member) String() string { return m.Name }

// IsMaster reports whether the node says that it is a master.
func (m *Member) IsMaster() bool { return m.Role() == Master }

// Holding implements record.Holder.
func (m *Member) Holding(key string) (digest uint64, expiresMs int64, ok bool) {
	if m.Node == nil {
		return 0, 0, false
	}
	digest, expiresMs = m.Node.KeyDigest(0, key)
	return digest, expiresMs, true
}

// ClusterState is "ok" or "fail". Outside cluster mode there is nothing to fail.
func (m *Member) ClusterState() string {
	if cluster := m.Status().Cluster; cluster != nil && !cluster.OK {
		return "fail"
	}
	return "ok"
}

// KeyCount is zero for a killed node, whose memory is gone.
func (m *Member) KeyCount() int {
	if !m.Alive() {
		return 0
	}
	return m.Status().Keys
}

// Knows leaves out nodes that are still in a handshake.
func (m *Member) Knows() int {
	known := 0
	for _, e := range m.Beliefs() {
		if (&Opinion{Entry: e}).Belief() != BeliefHandshake {
			known++
		}
	}
	return known
}

// Digest is zero if the node does not have the key, or is killed.
func (m *Member) Digest(key string) uint64 {
	digest, _, _ := m.Holding(key)
	return digest
}

// Role is what the node says it is.
func (m *Member) Role() Role { return RoleOf(m.Status()) }

// Says is the state as a word.
func (s State) Says() say.Message {
	switch s {
	case Running:
		return say.New("running##state")
	case Frozen:
		return say.New("frozen##state")
	case Killed:
		return say.New("killed##state")
	}
	return say.New("silent##state")
}
