//go:build !js

package lab

import (
	"time"

	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
)

// LocalOptions place a cluster on this machine's ports.
type LocalOptions struct {
	// Port is that of n1. Zero picks free ports for up to 32 nodes.
	Port int
	// Dir, if set, keeps the nodes and their data. If it holds a cluster, that
	// one is started, on its own ports, and the scenario is not played.
	Dir string
	// Server, if set, is a program such as redis-server to run for each node.
	Server string
	// Settings apply to every node. Each is "name=value", as in a statement.
	Settings []string
	// Sealed is for statements from a page or a stranger: no node can be made to
	// dial anything but another node.
	Sealed bool

	// Bind is the IPv4 address to listen on, in place of 127.0.0.1. One that other
	// machines can reach needs the setting requirepass, or else NoPassword.
	// Announce is the host to which clients are redirected, if that is not Bind.
	// Whatever is accepted and may not work is told in a "warning" event.
	Bind, Announce string
	NoPassword     bool
}

// OpenLocal starts a scenario on real sockets and the real clock. Time passes
// from now until Close.
func OpenLocal(scenario *Scenario, options Options, local LocalOptions) (*Lab, error) {
	b, err := fleet.OnLoopback(fleet.LocalOptions(local))
	if err != nil {
		return nil, err
	}
	if b.Restores() {
		restore := &driver.Statement{Verb: "restore", Action: func(j *driver.Job) error { return j.AwaitForming(j.Restore()) }}
		scenario = &Scenario{statements: []*driver.Statement{restore}}
	}
	l := open(scenario, options, b)
	go l.keepTime()
	return l, nil
}

// ErrPortBusy matches the error of a node whose port another program has.
var ErrPortBusy = fleet.ErrPortBusy

// Addrs lists what a client is to be given, each as host:port: every node, or
// the sentinels if there are any.
func (l *Lab) Addrs() []string {
	defer l.lock()()
	r := l.run
	return each(r.Members.Where(func(m *fleet.Member) bool {
		return !m.Removed && !m.Foreign && m.IsSentinel() == (r.Shape == fleet.SentinelShape)
	}), func(m *fleet.Member) string { return m.Advertised().String() })
}

// MasterName is what the sentinels call the master.
const MasterName = fleet.GroupName

// keepTime does what falls due while no caller is waiting for it.
func (l *Lab) keepTime() {
	const lookEvery = 25 * time.Millisecond
	defer l.lock()()
	r := l.run
	for !r.Log.Closed() {
		r.Advance(r.World.Now().Add(lookEvery), func() bool { return r.Log.Closed() })
	}
}
