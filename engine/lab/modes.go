package lab

import "github.com/slotscope/slotscope/engine/lab/internal/fleet"

// Mode says what kind of cluster a Lab is over.
type Mode string

// The modes.
const (
	Simulated Mode = Mode(fleet.Simulated)
	// Local is real nodes that the lab started on this machine.
	Local Mode = Mode(fleet.Local)
	// Attached is someone else's cluster, which the lab only reads.
	Attached Mode = Mode(fleet.Attached)
)

// State says whether a node's process is running.
type State string

// The states.
const (
	Running State = State(fleet.Running)
	Frozen  State = State(fleet.Frozen)
	Killed  State = State(fleet.Killed)
	// Silent is a node of an attached cluster that does not answer.
	Silent State = State(fleet.Silent)
)

// Role is a node's part in the cluster.
type Role string

// The roles.
const (
	Master   Role = Role(fleet.Master)
	Replica  Role = Role(fleet.Replica)
	Sentinel Role = Role(fleet.Sentinel)
)

// Belief is what one node thinks of another.
type Belief string

// The beliefs.
const (
	BeliefOK        Belief = Belief(fleet.BeliefOK)
	BeliefPFail     Belief = Belief(fleet.BeliefPFail)
	BeliefFail      Belief = Belief(fleet.BeliefFail)
	BeliefUnknown   Belief = Belief(fleet.BeliefUnknown)
	BeliefHandshake Belief = Belief(fleet.BeliefHandshake)
	// A sentinel says subjectively and objectively down for PFAIL and FAIL.
	BeliefSDown Belief = Belief(fleet.BeliefSDown)
	BeliefODown Belief = Belief(fleet.BeliefODown)
)
